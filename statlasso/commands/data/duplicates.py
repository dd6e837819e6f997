"""`duplicates` and `isid`."""

import numpy as np

from statlasso.commands.describe.listing import List
from statlasso.data.missing import MISSING
from statlasso.data.storage import smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations, syntax_error
from statlasso.language.kinds import NAME, VARLIST
from statlasso.language.syntax import REQUIRED, Subset, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Ints
from statlasso.output.table import Column, Table
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import codes_of, first_rows, sorted_data, stable_order
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import add_variable, find_variables


class _Duplicates(Command):
    varlist: Varlist | None = argument(VARLIST, default=None)
    subset: Subset = if_in()

    def groups(self, state: State) -> tuple[Ints, Ints]:
        """The selected rows, and the group of copies that each is in."""
        variables, rows = (
            find_variables(state, self.varlist),
            np.flatnonzero(selected_rows(state, self.subset)),
        )
        if not len(rows):
            raise no_observations()
        listed = " ".join(each.name for each in variables) if self.varlist else "all variables"
        state.out.show("", f"Duplicates in terms of {listed}")
        return rows, codes_of([each.take(rows) for each in variables], len(rows))


@command("duplicates Report", example="duplicates report age region")
class Report(_Duplicates):
    """Count the rows that occur once, twice and so on."""

    def run(self, state: State) -> None:
        rows, groups = self.groups(state)
        sizes, counts = np.unique(np.bincount(groups), return_counts=True)
        columns = [
            Column("Copies", 9, pad=1, bar=True),
            Column("Observations", 13, "%12.0g"),
            Column("Surplus", 14, "%12.0g"),
        ]
        lines = np.column_stack([sizes, sizes * counts, (sizes - 1) * counts]).tolist()
        state.out.show("", Table(columns, lines, framed=True))
        state.post_r({"unique_value": int(counts.sum()), "N": len(rows)})


@command("duplicates List", example="duplicates list age district region female")
class ListDuplicates(_Duplicates):
    """List the rows that have copies, group by group."""

    def run(self, state: State) -> None:
        rows, groups = self.groups(state)
        order = stable_order(groups)
        order = order[np.bincount(groups)[groups[order]] > 1]
        if not len(order):
            state.out.show("", "(0 observations are duplicates)")
            return
        List().show_rows(state, find_variables(state, self.varlist), rows[order])


@command("duplicates Tag", example="duplicates tag age region, generate(copies)")
class Tag(_Duplicates):
    """Make a variable of the number of other rows that are the same."""

    name: str = option("Generate", NAME, "the new variable", default=REQUIRED)

    def run(self, state: State) -> None:
        (rows, groups), values = self.groups(state), np.full(state.data.n_rows, MISSING)
        values[rows] = np.bincount(groups)[groups] - 1
        add_variable(state, Variable.of(self.name, values, smallest_numeric_type(values)))


@command("duplicates drop", example="duplicates drop age region, force")
class Drop(_Duplicates):
    """Keep only the first of rows that are the same."""

    forces: bool = flag("force", "needed with a varlist, since the other variables may differ")

    def run(self, state: State) -> None:
        if self.varlist and not self.forces:
            raise syntax_error("force option required with duplicates drop varlist")
        (rows, groups), is_kept = self.groups(state), np.ones(state.data.n_rows, dtype=bool)
        is_kept[rows] = False
        is_kept[rows[first_rows(groups)]] = True
        n_dropped = int((~is_kept).sum())
        state.data = state.data.take(is_kept) if n_dropped else state.data
        state.out.show(
            "",
            f"({counted(n_dropped, 'observation')} {'deleted' if n_dropped else 'are duplicates'})",
        )
        state.post_r({"N": len(rows) - n_dropped, "N_drop": n_dropped})


@command("isid", example="isid id")
class IsId(Command):
    """Fail unless the variables identify each row."""

    varlist: Varlist = argument(VARLIST)
    sorts: bool = flag("Sort", "sort by them too")
    allows_missing: bool = flag("Missok", "allow missing values")

    def run(self, state: State) -> None:
        variables = find_variables(state, self.varlist)
        names = [each.name for each in variables]
        subject = f"variable{'s' * (len(names) > 1)} {' '.join(names)}"
        if not self.allows_missing and any(each.has_missing for each in variables):
            raise StataError(f"{subject} should never be missing", 459)
        if len(first_rows(codes_of(variables, state.data.n_rows))) < state.data.n_rows:
            verb = "do" if len(names) > 1 else "does"
            raise StataError(f"{subject} {verb} not uniquely identify the observations", 459)
        if self.sorts:
            state.data = sorted_data(state.data, names)
