"""`collapse` and `contract`."""

import dataclasses
import re
from typing import NamedTuple

import numpy as np

from statlasso.data.dataset import Dataset
from statlasso.data.missing import from_nan
from statlasso.data.names import check_variable_name
from statlasso.data.storage import DOUBLE, FLOAT, LONG, smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.errors import no_observations, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import NAME, VARLIST, Kind
from statlasso.language.syntax import Subset, Weight, argument, flag, if_in, option, weights
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Ints
from statlasso.numerics.summaries import STATISTICS, Summaries, statistic
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import codes_of, first_rows
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables, require_numeric

_PICKS = ("first", "last", "firstnm", "lastnm")


class _Item(NamedTuple):
    statistic: str
    target: str  # empty if the variables keep their names
    sources: Varlist


def _read_items(text: str) -> list[_Item]:
    items, name = [], "mean"
    for piece in split_pieces(re.sub(r"\s*([=-])\s*", r"\1", text)):
        if piece.startswith("("):
            name = piece[1:-1].strip()
            if name not in (*STATISTICS, *_PICKS, "rawsum", "percent") and not re.fullmatch(
                r"p[1-9]\d?", name
            ):
                raise syntax_error(f"invalid statistic ({name})", word=name)
        else:
            target, _, source = piece.rpartition("=")
            items.append(_Item(name, target, VARLIST.read(source)))
    return items


def _one_row_each(
    data: Dataset, keys: list[Variable], rows: Ints, added: list[Variable]
) -> Dataset:
    variables = [*(each.take(rows) for each in keys), *added]
    names = [each.name for each in variables]
    for name in names:
        check_variable_name(name)
        if names.count(name) > 1:
            raise syntax_error(
                f"{name} is named more than once", hint="write newname=oldname", word=name
            )
    by = tuple(each.name for each in keys)
    return dataclasses.replace(
        Dataset.of(variables), label=data.label, value_labels=data.value_labels, sorted_by=by
    )


@command("collapse", example="collapse (mean) age (sd) spread=age (count) n=id, by(region)")
class Collapse(Command):
    """Replace the data with statistics of their groups.

    They are mean, median, p1 to p99, sd, semean, sum, rawsum, count, percent, min, max, iqr,
    first, last, firstnm and lastnm.
    """

    items: list[_Item] = argument(Kind("[(stat)] [newvar=]varname ...", _read_items, "variables"))
    subset: Subset = if_in()
    weight: Weight | None = weights("aweight", "fweight", "iweight", "pweight")
    by: Varlist = option("by", VARLIST, "the groups", default=())
    is_casewise: bool = flag("cw", "use only the rows that have every variable")
    is_fast: bool = flag("fast", "accepted; has no effect")

    def run(self, state: State) -> None:
        wanted = [
            (item, each) for item in self.items for each in find_variables(state, item.sources)
        ]
        complete = [each.name for _, each in wanted if self.is_casewise]
        sample = select_sample(state, self.subset, self.weight, complete)
        if sample.n_rows == 0:
            raise no_observations()
        rows, keys = np.flatnonzero(sample.rows), find_variables(state, self.by)
        groups = codes_of([each.take(rows) for each in keys], len(rows))
        made = [
            dataclasses.replace(
                _collapsed(item.statistic, each.take(rows), groups, sample),
                name=item.target or each.name,
                label=f"({item.statistic}) {each.name}",
            )
            for item, each in wanted
        ]
        state.data = _one_row_each(state.data, keys, rows[first_rows(groups)], made)


def _collapsed(name: str, variable: Variable, groups: Ints, sample: Sample) -> Variable:
    n_groups, known = int(groups.max()) + 1, np.flatnonzero(~variable.is_missing())
    if name in _PICKS:
        rows = known if name.endswith("nm") else np.arange(len(groups))
        rows, picked = rows[::-1] if name.startswith("first") else rows, np.full(n_groups, -1)
        picked[groups[rows]] = rows
        return variable.at(picked)
    require_numeric(variable)
    weights = None if sample.weights is None or name == "rawsum" else sample.weights[known]
    is_analytic = sample.weight_type == "aweight"
    own = Summaries(
        variable.numbers(known), weights, groups[known], n_groups, is_analytic=is_analytic
    )
    values = statistic(own, {"rawsum": "sum", "percent": "count"}.get(name, name))
    if name == "percent":
        values = 100 * values / (values.sum() or np.nan)
    values = from_nan(values)
    if name in ("min", "max"):
        return variable.with_values(values, variable.storage)
    if name in ("count", "percent"):
        return Variable.of(variable.name, values, LONG if LONG.holds(values) else DOUBLE)
    storage = DOUBLE if "sum" in name or variable.storage in (LONG, DOUBLE) else FLOAT
    return dataclasses.replace(variable.with_values(values, storage), value_label="")


@command("contract", example="contract region female")
class Contract(Command):
    """Replace the data with the combinations of some variables, and their frequencies."""

    varlist: Varlist = argument(VARLIST)
    subset: Subset = if_in()
    weight: Weight | None = weights("fweight")
    name: str = option("Freq", NAME, "the name of the frequencies", default="_freq")
    skips_missing: bool = flag("nomiss", "leave out the rows with missing values")

    def run(self, state: State) -> None:
        keys = find_variables(state, self.varlist)
        sample = select_sample(
            state, self.subset, self.weight, [k.name for k in keys if self.skips_missing]
        )
        if sample.n_rows == 0:
            raise no_observations()
        rows = np.flatnonzero(sample.rows)
        groups = codes_of([each.take(rows) for each in keys], len(rows))
        counts = np.bincount(groups, sample.weights).astype(np.float64)
        frequency = Variable.of(self.name, counts, smallest_numeric_type(counts), "Frequency")
        state.data = _one_row_each(state.data, keys, rows[first_rows(groups)], [frequency])
