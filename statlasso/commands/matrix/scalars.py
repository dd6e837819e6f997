"""`scalar`."""

from statlasso.data.formats import formatted
from statlasso.errors import StataError, syntax_error
from statlasso.language.expressions import Assignment
from statlasso.language.kinds import ASSIGNMENT, WORDS
from statlasso.language.syntax import argument, whole_line
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_scalar
from statlasso.runtime.state import State


def _known(state: State, names: tuple[str, ...]) -> list[str]:
    if names in ((), ("_all",)):
        return list(reversed(state.scalars))
    for name in names:
        if name not in state.scalars:
            raise StataError(f"scalar {name} not found", 111, word=name)
    return list(names)


@command("SCAlar", "SCAlar DEFine", example="scalar root = sqrt(2)")
class Scalar(Command):
    """Keep a number, in full precision, or a string under a name."""

    definition: Assignment = whole_line(ASSIGNMENT)

    def run(self, state: State) -> None:
        if self.definition.storage or self.definition.value_label:
            raise syntax_error()
        state.scalars[self.definition.name] = evaluate_scalar(state, self.definition.expression)
        state.matrices.pop(self.definition.name, None)


@command("SCAlar List", "SCAlar DIr", example="scalar root = sqrt(2)\nscalar list")
class ScalarList(Command):
    """Show scalars."""

    listed: tuple[str, ...] = argument(WORDS, default=())

    def run(self, state: State) -> None:
        for name in _known(state, self.listed):
            value = state.scalars[name]
            state.out.show(
                f"{name:>10} = {value if isinstance(value, str) else formatted(value, '%10.0g')}"
            )


@command("SCAlar drop", example="scalar drop _all")
class ScalarDrop(Command):
    """Forget scalars."""

    listed: tuple[str, ...] = argument(WORDS)

    def run(self, state: State) -> None:
        for name in _known(state, self.listed):
            state.scalars.pop(name, None)
