"""`do` and `run`."""

from statlasso.language.kinds import FILENAME, WORDS
from statlasso.language.syntax import argument
from statlasso.runtime.command import Command, command
from statlasso.runtime.do_files import run_do_file
from statlasso.runtime.state import State


@command("do", example='capture do "analysis.do" 2024')
class Do(Command):
    """Run a do-file, showing its commands. Its arguments become the locals `1', `2' and so on."""

    runs_commands = True

    filename: str = argument(FILENAME)
    arguments: tuple[str, ...] = argument(WORDS, default=())

    def run(self, state: State) -> None:
        run_do_file(state, self.filename, self.arguments)


@command("RUn", example='capture run "analysis.do"')
class Run(Do):
    """Run a do-file without any output."""

    def run(self, state: State) -> None:
        with state.out.quiet():
            super().run(state)
