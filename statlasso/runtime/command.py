"""How a command is declared.

    @command("COUnt", example="count if age > 40")
    class Count(Command):
        '''Count the rows that satisfy a condition.'''

        subset: Subset = if_in()

        def run(self, state: State) -> None: ...

The fields are those of `statlasso.language.syntax`. The docstring is the command's help.
"""

from collections.abc import Callable
from typing import ClassVar, Literal, TypeVar

from statlasso.language.syntax import Syntax
from statlasso.runtime.state import State


class Command(Syntax):
    names: ClassVar[tuple[str, ...]] = ()
    example: ClassVar[str] = ""
    # A failed command's changes to the data are undone, unless it only ran other commands.
    runs_commands: ClassVar[bool] = False
    # Under `by`, the command is run on each group, or once with `state.by_runs` set.
    under_by: ClassVar[Literal["refused", "each group", "once"]] = "refused"

    @property
    def inner(self) -> str:
        """The command that this one is a prefix to, if any."""
        return ""

    def run(self, state: State) -> None:
        raise TypeError(f"{type(self).__name__} declares a command but does not define run()")


C = TypeVar("C", bound=Command)


def command(*names: str, example: str) -> Callable[[type[C]], type[C]]:
    """Name a command, with its shortest abbreviation in capitals, and any synonyms.

    A name of two words is a subcommand. `example` is do-file text that runs after
    `sysuse survey`. The registry finds commands by reading this decorator in the source, so its
    names must be plain string literals.
    """

    def declare(declaration: type[C]) -> type[C]:
        declaration.names = names
        declaration.example = example
        return declaration

    return declare
