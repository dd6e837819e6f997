"""`do`, `run`, `include`, `exit`, `error` and `version`."""

from statlasso.errors import StataError, syntax_error
from statlasso.language.expression_tree import Expression
from statlasso.language.kinds import EXPRESSION, FILENAME, RAW, WORDS
from statlasso.language.statements import Body
from statlasso.language.syntax import argument, block, flag, whole_line
from statlasso.runtime.command import Command, command
from statlasso.runtime.do_files import read_do_file, run_do_file
from statlasso.runtime.evaluation import evaluate_number
from statlasso.runtime.interpreter import Exit, run_command, run_text
from statlasso.runtime.state import State
from statlasso.runtime.system_values import STATA_VERSION

_WRITTEN = 'file open f using part.do, write replace\nfile write f "count" _n\nfile close f\n'
_MESSAGES = {
    1: "--Break--",
    4: "no; dataset in memory has changed since last saved",
    9: "assertion is false",
    100: "varlist required",
    102: "too few variables specified",
    103: "too many variables specified",
    109: "type mismatch",
    110: "already defined",
    111: "no variables defined",
    198: "invalid syntax",
    301: "last estimates not found",
    430: "convergence not achieved",
    459: "something that should be true of your data is not",
    503: "conformability error",
    601: "file not found",
    602: "file already exists",
    2000: "no observations",
    2001: "insufficient observations",
}


@command("do", example=_WRITTEN + "do part")
class Do(Command):
    """Run a do-file, showing its commands. Its arguments become the locals `1', `2' and so on."""

    runs_commands = True

    filename: str = argument(FILENAME)
    arguments: tuple[str, ...] = argument(WORDS, default=())
    keeps_going: bool = flag("nostop", "go on after a command fails")

    def run(self, state: State) -> None:
        run_do_file(state, self.filename, self.arguments, keeps_going=self.keeps_going)


@command("RUn", example=_WRITTEN + "run part")
class Run(Do):
    """Run a do-file without any output."""

    def run(self, state: State) -> None:
        with state.out.quiet():
            super().run(state)


@command("include", example=_WRITTEN + "include part.do")
class Include(Command):
    """Run a file as if its lines stood here, so that it shares the local macros."""

    runs_commands = True

    filename: str = argument(FILENAME)

    def run(self, state: State) -> None:
        text, shown_as = read_do_file(state, self.filename)
        with state.including():
            run_text(state, text, source=shown_as, echo=True)


def _return_code(state: State, expression: Expression | None) -> int:
    code = 0.0 if expression is None else evaluate_number(state, expression)
    if not 0 <= code < 2**31:
        raise syntax_error("invalid return code")
    return int(code)


@command("Exit", example="if _N < 10 exit")
class ExitCommand(Command):
    """Leave the do-file, the program or the session; with a return code, as a failure."""

    code: Expression | None = argument(EXPRESSION, default=None)
    discards_data: bool = flag("clear", "leave even if the data have not been saved")
    ends_session: bool = flag("stata", "end the session, even from a do-file")

    def run(self, state: State) -> None:
        if code := _return_code(state, self.code):
            raise StataError("", code)
        raise Exit(discards_data=self.discards_data, ends_session=self.ends_session)


@command("ERRor", example="if _N == 0 error 2000")
class Error(Command):
    """Fail with a return code and its usual message. The code 0 does nothing."""

    code: Expression = argument(EXPRESSION)

    def run(self, state: State) -> None:
        if code := _return_code(state, self.code):
            raise StataError(_MESSAGES.get(code, ""), code)


@command("VERSion", example="version 17")
class Version(Command):
    """Accept a version, alone or as a prefix. Results always follow the current Stata."""

    runs_commands = True

    text: str = whole_line(RAW)
    body: Body | None = block()

    @property
    def inner(self) -> str:
        return self.text.partition(":")[2].strip()

    def run(self, state: State) -> None:
        number = self.text.partition(":")[0].partition(",")[0].strip()
        if not number:
            state.out.show(f"version {STATA_VERSION}")
        elif not number.replace(".", "", 1).isdecimal():
            raise syntax_error(f"'{number}' found where a version expected", word=number)
        elif float(number) < 14:
            state.out.hint("random numbers follow Stata 14 and later, whatever the version")
        run_command(state, self.inner, self.body)
