"""`duplicates` and `isid`."""

import dataclasses

import numpy as np

from statlasso.commands.data.columns import compact_variable, required_rows, spread
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import NAME, VARLIST
from statlasso.language.syntax import REQUIRED, Subset, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Ints
from statlasso.output.table import Column, Table
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import (
    codes_in_rows,
    codes_of,
    factorize,
    first_rows,
    sorted_data,
    stable_order,
)
from statlasso.runtime.interpreter import run_command
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_variables

_NONE = "(0 observations are duplicates)"


class _Duplicates(Command):
    varlist: Varlist | None = argument(VARLIST, default=None)
    subset: Subset = if_in()

    def groups(self, state: State) -> tuple[Ints, Ints]:
        """The selected rows, and the group of copies that each is in."""
        variables = find_variables(state, self.varlist)
        rows = required_rows(state, self.subset)
        listed = " ".join(each.name for each in variables) if self.varlist else "all variables"
        state.out.show("", f"Duplicates in terms of {listed}")
        return rows, codes_in_rows(variables, rows)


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


class _Listing(_Duplicates):
    hides_labels: bool = flag("NOLabel", "show numbers, not their labels")
    separating: Varlist = option("SEPBY", VARLIST, "draw a line where these change", default=())

    def copies(self, state: State) -> tuple[Ints, Ints]:
        """The rows that have copies, group by group, and their groups numbered afresh."""
        rows, groups = self.groups(state)
        order = stable_order(groups)
        order = order[np.bincount(groups)[groups[order]] > 1]
        return rows[order], factorize(groups[order])[1]

    def show(self, state: State, rows: Ints, groups: Ints, leading: dict[str, Ints]) -> None:
        """List the rows, after columns of numbers that are given by their headings."""
        if not len(rows):
            state.out.show("", _NONE)
            return
        if groups.any():
            leading = {"Group": groups + 1, **leading}
        added = [compact_variable(_unused(state, name), own) for name, own in leading.items()]
        names = " ".join(each.name for each in (*added, *find_variables(state, self.varlist)))
        separating = " ".join(each.name for each in find_variables(state, self.separating))
        labelling = "nolabel" if self.hides_labels else ""
        shown = dataclasses.replace(state, data=state.data.take(rows).with_variables(*added))
        run_command(shown, f"list {names}, noobs sepby({separating}) {labelling}")


def _unused(state: State, name: str) -> str:
    while name in state.data:
        name += "_"
    return name


@command("duplicates List", example="duplicates list age district region female")
class ListDuplicates(_Listing):
    """List the rows that have copies, group by group."""

    def run(self, state: State) -> None:
        rows, groups = self.copies(state)
        self.show(state, rows, groups, {"Obs": rows + 1})


@command("duplicates Examples", example="duplicates examples region female")
class Examples(_Listing):
    """List the first row of each group of copies, with the size of the group."""

    def run(self, state: State) -> None:
        rows, groups = self.copies(state)
        firsts = first_rows(groups)
        leading = {"Copies": np.bincount(groups), "Obs": rows[firsts] + 1}
        self.show(state, rows[firsts], groups[firsts], leading)


@command("duplicates Tag", example="duplicates tag age region, generate(copies)")
class Tag(_Duplicates):
    """Make a variable of the number of other rows that are the same."""

    name: str = option("Generate", NAME, "the new variable", default=REQUIRED)

    def run(self, state: State) -> None:
        check_new_variable(state, self.name)
        rows, groups = self.groups(state)
        n_others = spread(np.bincount(groups)[groups] - 1, rows, state.data.n_rows)
        state.data = state.data.with_variables(compact_variable(self.name, n_others))


@command("duplicates drop", example="duplicates drop age region, force")
class Drop(_Duplicates):
    """Keep only the first of rows that are the same."""

    forces: bool = flag("force", "needed with a varlist, since the other variables may differ")

    def __post_init__(self) -> None:
        if self.varlist and not self.forces:
            raise syntax_error("force option required with duplicates drop varlist")

    def run(self, state: State) -> None:
        rows, groups = self.groups(state)
        is_kept = np.ones(state.data.n_rows, dtype=bool)
        is_kept[rows] = False
        is_kept[rows[first_rows(groups)]] = True
        if n_dropped := int((~is_kept).sum()):
            state.data = state.data.take(is_kept)
            state.out.show("", f"({counted(n_dropped, 'observation')} deleted)")
        else:
            state.out.show("", _NONE)
        state.post_r({"N": len(rows) - n_dropped, "N_drop": n_dropped})


@command("isid", example="isid id")
class IsId(Command):
    """Fail unless the variables identify each row."""

    varlist: Varlist = argument(VARLIST)
    sorts: bool = flag("Sort", "sort by them too")
    allows_missing: bool = flag("Missok", "allow missing values")

    def run(self, state: State) -> None:
        data, variables = state.data, find_variables(state, self.varlist)
        names = [each.name for each in variables]
        listed = " ".join(names)
        noun, verb = ("variables", "do") if len(names) > 1 else ("variable", "does")
        if not self.allows_missing and any(each.has_missing for each in variables):
            raise StataError(f"{noun} {listed} should never be missing", 459)
        if len(first_rows(codes_of(variables, data.n_rows))) < data.n_rows:
            raise StataError(f"{noun} {listed} {verb} not uniquely identify the observations", 459)
        if self.sorts:
            state.data = sorted_data(data, names)
            state.out.show(
                f"(data {'already' if state.data is data else 'now'} sorted by {listed})"
            )
