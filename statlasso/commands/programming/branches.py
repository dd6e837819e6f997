"""`if` and `else`."""

from statlasso.errors import StataError, syntax_error
from statlasso.language.expressions import Conditional, parse_conditional
from statlasso.language.kinds import RAW, Kind
from statlasso.language.statements import Body
from statlasso.language.syntax import block, whole_line
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_number
from statlasso.runtime.interpreter import run_command
from statlasso.runtime.state import State


@command("if", example='if _N > 500 display "a large survey"')
class If(Command):
    """Run a command or a block if an expression is true."""

    runs_commands = True

    test: Conditional = whole_line(Kind("exp command", parse_conditional, "variables"))
    body: Body | None = block()

    @property
    def inner(self) -> str:
        return self.test.command

    def __post_init__(self) -> None:
        if not self.test.command and self.body is None:
            raise StataError("{ required", 100)

    def run(self, state: State) -> None:
        is_true = evaluate_number(state, self.test.condition) != 0
        if is_true:
            run_command(state, self.test.command, self.body)
        state.frame.branch_taken = is_true


@command("else", example='if _N > 5000 display "large"\nelse display "small"')
class Else(Command):
    """Run a command or a block if the `if` before it did not."""

    runs_commands = True

    rest: str = whole_line(RAW)
    body: Body | None = block()

    @property
    def inner(self) -> str:
        return self.rest

    def run(self, state: State) -> None:
        taken = state.frame.branch_taken
        if taken is None:
            raise syntax_error("else without if", word="else")
        continues_chain = self.rest.startswith(("if ", "if("))
        if not taken:
            run_command(state, self.rest, self.body)
        if not continues_chain:
            state.frame.branch_taken = None
