"""`quietly`, `noisily` and `capture`."""

from statlasso.errors import StataError
from statlasso.language.kinds import Kind
from statlasso.language.statements import Body
from statlasso.language.syntax import block, whole_line
from statlasso.runtime.command import Command, command
from statlasso.runtime.interpreter import BREAK, Jump, run_command, show_error
from statlasso.runtime.state import State

_COMMAND = Kind("command", lambda text: text.removeprefix(":").strip(), "commands")


class _Prefix(Command):
    runs_commands = True

    rest: str = whole_line(_COMMAND)
    body: Body | None = block()

    @property
    def inner(self) -> str:
        return self.rest


@command("QUIetly", example="quietly summarize age\ndisplay r(mean)")
class Quietly(_Prefix):
    """Run a command or a block without its output."""

    def run(self, state: State) -> None:
        with state.out.quiet():
            run_command(state, self.rest, self.body)


@command("Noisily", example="quietly {\n    noisily summarize age\n}")
class Noisily(_Prefix):
    """Show the output of a command or a block inside `quietly` or `capture`."""

    def run(self, state: State) -> None:
        with state.out.quiet(False):
            try:
                run_command(state, self.rest, self.body)
            except StataError as error:
                error.is_noisy = True
                raise


@command("CAPture", example="capture drop nothing\ndisplay _rc")
class Capture(_Prefix):
    """Run a command or a block silently, and put its return code in _rc instead of failing."""

    def run(self, state: State) -> None:
        state.capture_depth += 1
        try:
            with state.out.quiet():
                run_command(state, self.rest, self.body)
        except StataError as error:
            if isinstance(error, Jump) or error.rc == BREAK:
                raise
            if error.is_noisy:
                with state.out.quiet(False):
                    show_error(state, error)
            state.rc = error.rc
        else:
            state.rc = 0
        finally:
            state.capture_depth -= 1
