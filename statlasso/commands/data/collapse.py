"""`collapse` and `contract`."""

import dataclasses
from collections import Counter
from typing import NamedTuple

import numpy as np

from statlasso.commands.data.columns import closed_up, compact_variable
from statlasso.commands.data.observations import check_room
from statlasso.data.dataset import DATASET, Dataset
from statlasso.data.missing import from_nan
from statlasso.data.names import check_variable_name
from statlasso.data.storage import DOUBLE, FLOAT, LONG
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import FORMAT, NAME, VARLIST, InvalidValue, Kind, choice
from statlasso.language.syntax import Subset, Weight, argument, flag, if_in, option, weights
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.summaries import Summaries, statistic
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import codes_in_rows, factorize, first_rows
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables

_PICKS = ("first", "last", "firstnm", "lastnm")
_ERRORS = ("semean", "sebinomial", "sepoisson")
_PERCENTILES = {f"p{percent}" for percent in range(1, 100)}
_STATISTIC = choice(
    *("mean", "MEDian", "sd", "SEMean", "SEBinomial", "SEPoisson", "iqr", "min", "max"),
    *("sum", "rawsum", "count", "percent", *_PICKS),
)
_REFUSED_BY_WEIGHT = {"pweight": ("sd", *_ERRORS), "iweight": _ERRORS}


class _Item(NamedTuple):
    statistic: str
    target: str  # empty if the variables keep their names
    sources: Varlist


def _read_statistic(word: str) -> str:
    try:
        name = word if word in _PERCENTILES else _STATISTIC.read(word)
    except InvalidValue:
        raise syntax_error(f"invalid statistic ({word})", word=word) from None
    return "p50" if name == "median" else name


def _read_items(text: str) -> list[_Item]:
    items, name = [], "mean"
    for piece in split_pieces(closed_up(text, "=-")):
        if piece.startswith("("):
            name = _read_statistic(piece[1:-1].replace(" ", ""))
        else:
            target, _, source = piece.rpartition("=")
            items.append(_Item(name, target, VARLIST.read(source)))
    if not items:
        raise StataError("varlist required", 100)
    return items


def _sample(
    state: State, subset: Subset, weight: Weight | None, complete: list[Variable]
) -> Sample:
    sample = select_sample(state, subset, weight, [each.name for each in complete])
    if sample.n_rows == 0:
        raise no_observations()
    return sample


def _summary_data(data: Dataset, keys: list[Variable], added: list[Variable]) -> Dataset:
    """A dataset of groups, in the order of their keys, that keeps the annotations of `data`."""
    variables = [*keys, *added]
    for name, count in Counter(each.name for each in variables).items():
        check_variable_name(name)
        if count > 1:
            hint = "give each result a name of its own: newname=oldname"
            raise syntax_error(f"name conflict: {name} is named twice", hint=hint, word=name)
    by = tuple(each.name for each in keys)
    return dataclasses.replace(
        Dataset.of(variables),
        label=data.label,
        value_labels=data.value_labels,
        characteristics={k: v for k, v in data.characteristics.items() if k in (DATASET, *by)},
        sorted_by=by,
    )


@command("collapse", example="collapse (mean) age (sd) spread=age (count) n=id, by(region)")
class Collapse(Command):
    """Replace the data with statistics of their groups.

    They are mean, median, p1 to p99, sd, semean, sebinomial, sepoisson, sum, rawsum, count,
    percent, min, max, iqr, first, last, firstnm and lastnm.
    """

    items: list[_Item] = argument(Kind("[(stat)] [newvar=]varname ...", _read_items, "variables"))
    subset: Subset = if_in()
    weight: Weight | None = weights("aweight", "fweight", "iweight", "pweight")
    by: Varlist = option("by", VARLIST, "the groups", default=())
    is_casewise: bool = flag("cw", "use only the rows that have every variable")
    is_fast: bool = flag("fast", "accepted; has no effect")

    def __post_init__(self) -> None:
        for item in self.items:
            if self.weight and item.statistic in _REFUSED_BY_WEIGHT.get(self.weight.type, ()):
                raise StataError(f"{item.statistic} not allowed with {self.weight.type}s", 135)

    def run(self, state: State) -> None:
        wanted = [
            (item, source) for item in self.items for source in find_variables(state, item.sources)
        ]
        complete = [source for _, source in wanted] if self.is_casewise else []
        sample = _sample(state, self.subset, self.weight, complete)
        rows, keys = np.flatnonzero(sample.rows), find_variables(state, self.by)
        groups = codes_in_rows(keys, rows)
        made = [_collapsed(item, source.take(rows), groups, sample) for item, source in wanted]
        firsts = rows[first_rows(groups)]
        state.data = _summary_data(state.data, [key.take(firsts) for key in keys], made)


def _collapsed(item: _Item, source: Variable, groups: Ints, sample: Sample) -> Variable:
    name = item.statistic
    if name in _PICKS:
        result = _picked(name, source, groups)
    else:
        result = _stored(name, source, from_nan(_computed(name, source, groups, sample)))
    shown = f"p {name[1:]}" if name in _PERCENTILES else name
    label = f"({shown}) {source.name}"
    return dataclasses.replace(result, name=item.target or source.name, label=label)


def _picked(name: str, source: Variable, groups: Ints) -> Variable:
    rows = np.flatnonzero(~source.is_missing()) if name.endswith("nm") else np.arange(len(groups))
    if name.startswith("first"):
        rows = rows[::-1]
    picked = np.full(groups.max() + 1, -1)
    picked[groups[rows]] = rows  # the last one assigned stays
    return source.at(picked)


def _computed(name: str, source: Variable, groups: Ints, sample: Sample) -> Floats:
    if source.is_string:
        hint = f"{source.name} is text, which has only first, last, firstnm and lastnm"
        raise StataError("type mismatch", 109, hint=hint)
    known = np.flatnonzero(~source.is_missing())
    weights = None if sample.weights is None or name == "rawsum" else sample.weights[known]
    values, n_groups = source.numbers(known), int(groups.max()) + 1
    is_analytic = sample.weight_type == "aweight"
    own = Summaries(values, weights, groups[known], n_groups, is_analytic=is_analytic)
    with np.errstate(invalid="ignore", divide="ignore"):
        match name:
            case "rawsum":
                return own.total
            case "percent":
                return 100 * own.count / float(own.count.sum())
            case "sepoisson":
                return np.sqrt(own.mean / own.count)
            case "sebinomial":
                n_others = np.bincount(groups[known], (values != 0) & (values != 1), n_groups)
                return np.where(n_others, np.nan, np.sqrt(own.mean * (1 - own.mean) / own.count))
    return statistic(own, name)


def _stored(name: str, source: Variable, values: Floats) -> Variable:
    if name in ("min", "max"):
        return source.with_values(values, source.storage)
    if name == "count" and LONG.holds(values):
        return Variable.of(source.name, values, LONG)
    if name in ("count", "percent"):
        return Variable.of(source.name, values, DOUBLE)
    needs_double = name in ("sum", "rawsum") or source.storage in (LONG, DOUBLE)
    result = source.with_values(values, DOUBLE if needs_double else FLOAT)
    return dataclasses.replace(result, value_label="")


@command("contract", example="contract region female, percent(share)")
class Contract(Command):
    """Replace the data with the combinations of some variables, and their frequencies."""

    varlist: Varlist = argument(VARLIST)
    subset: Subset = if_in()
    weight: Weight | None = weights("fweight")
    name: str = option("Freq", NAME, "the name of the frequencies", default="_freq")
    running: str | None = option("CFreq", NAME, "add the cumulative frequencies")
    percent: str | None = option("Percent", NAME, "add the percentages")
    running_percent: str | None = option("CPercent", NAME, "add the cumulative percentages")
    as_float: bool = flag("float", "store percentages as floats, not doubles")
    percent_format: str = option("FORMat", FORMAT, "the format of percentages", default="%8.2f")
    adds_absent: bool = flag("Zero", "include the combinations that do not occur")
    skips_missing: bool = flag("nomiss", "leave out the rows with missing values")

    def run(self, state: State) -> None:
        keys = find_variables(state, self.varlist)
        sample = _sample(state, self.subset, self.weight, keys if self.skips_missing else [])
        rows = np.flatnonzero(sample.rows)
        if self.adds_absent:
            cells, groups = _all_combinations([key.take(rows) for key in keys])
        else:
            groups = codes_in_rows(keys, rows)
            cells = [key.take(rows[first_rows(groups)]) for key in keys]
        counts = np.bincount(groups, sample.weights, len(cells[0].stored))
        state.data = _summary_data(state.data, cells, self._frequencies(counts.astype(np.float64)))

    def _frequencies(self, counts: Floats) -> list[Variable]:
        running, total = np.cumsum(counts), float(counts.sum())
        made = [compact_variable(self.name, counts, "Frequency")]
        if self.running:
            made.append(compact_variable(self.running, running, "Cumulative frequency"))
        if self.percent:
            made.append(self._percentages(self.percent, counts / total, "Percent"))
        if self.running_percent:
            label = "Cumulative percent"
            made.append(self._percentages(self.running_percent, running / total, label))
        return made

    def _percentages(self, name: str, shares: Floats, label: str) -> Variable:
        variable = Variable.of(name, 100 * shares, FLOAT if self.as_float else DOUBLE, label)
        return dataclasses.replace(variable, format=self.percent_format)


def _all_combinations(keys: list[Variable]) -> tuple[list[Variable], Ints]:
    """The keys with a row for each combination of their values, and the combination of each row."""
    codes = [factorize(key.stored)[1] for key in keys]
    levels = [key.take(first_rows(own)) for key, own in zip(keys, codes, strict=True)]
    shape = [len(each.stored) for each in levels]
    check_room(Dataset.of(keys), float(np.prod(shape, dtype=np.float64)))
    grid = np.indices(shape).reshape(len(keys), -1)
    cells = [each.take(places) for each, places in zip(levels, grid, strict=True)]
    return cells, np.ravel_multi_index(codes, shape)
