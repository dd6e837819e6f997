"""`expand`."""

import numpy as np

from statlasso.commands.data.columns import compact_variable
from statlasso.commands.data.observations import check_room
from statlasso.data.missing import MISSING
from statlasso.language.expression_tree import Expression
from statlasso.language.kinds import EXPRESSION, NAME, Kind
from statlasso.language.syntax import Subset, argument, if_in, option
from statlasso.numerics.arrays import Floats
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_numbers
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import add_variable

_COUNT = Kind("[=]exp", lambda text: EXPRESSION.read(text.removeprefix("=")), "variables")


@command("expand", example="expand 2 if female, generate(copy)")
class Expand(Command):
    """Add copies of rows at the end, so that there are as many of each as an expression says."""

    count: Expression = argument(_COUNT)
    subset: Subset = if_in()
    marker: str | None = option("GENerate", NAME, "mark the copies in this variable")

    def run(self, state: State) -> None:
        n_rows, rows = state.data.n_rows, np.flatnonzero(selected_rows(state, self.subset))
        counts = np.floor(evaluate_numbers(state, self.count, rows) + 0.5)
        _report_ignored(state, counts)
        n_copies = np.where((counts > 1) & (counts < MISSING), counts - 1, 0)
        check_room(state.data, n_rows + float(n_copies.sum()))
        copies = np.repeat(rows, n_copies.astype(np.intp))
        if len(copies):
            state.data = state.data.take(np.append(np.arange(n_rows), copies))
        if self.marker:
            is_copy = np.arange(state.data.n_rows) >= n_rows
            add_variable(state, compact_variable(self.marker, is_copy))
        state.out.show(f"({counted(len(copies), 'observation')} created)")


def _report_ignored(state: State, counts: Floats) -> None:
    kinds = {"missing": counts >= MISSING, "negative": counts < 0, "zero": counts == 0}
    for kind, is_ignored in kinds.items():
        if count := int(is_ignored.sum()):
            rows = "observation" if count == 1 else "observations"
            state.out.show(f"({counted(count, f'{kind} count')} ignored; {rows} not deleted)")
