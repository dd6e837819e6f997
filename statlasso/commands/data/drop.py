"""`drop` and `keep`."""

from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import VARLIST
from statlasso.language.syntax import Subset, argument, if_in
from statlasso.language.varlists import Pattern, Varlist
from statlasso.numerics.arrays import Mask
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables


class _Selection(Command):
    under_by = "once"

    varlist: Varlist | None = argument(VARLIST, default=None)
    subset: Subset = if_in()

    def __post_init__(self) -> None:
        if self.varlist is None and self.subset == Subset():
            raise StataError("varlist or in range required", 100)
        if self.varlist is not None and self.subset != Subset():
            raise syntax_error(hint="name either variables or rows, in separate commands")

    def named(self, state: State) -> set[str]:
        if state.by_runs is not None:
            raise StataError("varlist may not be combined with by", 190)
        if not state.data.variables and self.varlist == (Pattern("*"),):
            return set()
        return {variable.name for variable in find_variables(state, self.varlist)}


def _drop_rows(state: State, rows: Mask) -> None:
    n_dropped = int(rows.sum())
    if n_dropped:
        state.data = state.data.take(~rows)
    state.out.show(f"({counted(n_dropped, 'observation')} deleted)")


@command("drop", example="drop if missing(income)")
class Drop(_Selection):
    """Delete the listed variables, or the rows that `if` and `in` select."""

    def run(self, state: State) -> None:
        if self.varlist is None:
            _drop_rows(state, selected_rows(state, self.subset))
        else:
            state.data = state.data.without(self.named(state))


@command("keep", example="keep id age income")
class Keep(_Selection):
    """Delete all but the listed variables, or all but the rows that `if` and `in` select."""

    def run(self, state: State) -> None:
        if self.varlist is None:
            _drop_rows(state, ~selected_rows(state, self.subset))
        else:
            state.data = state.data.without(state.data.variables.keys() - self.named(state))
