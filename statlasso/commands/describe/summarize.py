"""`summarize` and `count`."""

from collections.abc import Iterator

import numpy as np

from statlasso.commands.estimation.stubs import NARROWEST, Stub, stubs_of
from statlasso.data.missing import MISSING
from statlasso.data.variable import Variable
from statlasso.language.kinds import VARLIST, integer
from statlasso.language.syntax import Subset, Weight, argument, flag, if_in, option, weights
from statlasso.language.varlists import Pattern, Span, Varlist
from statlasso.numerics.arrays import Floats
from statlasso.numerics.summaries import Summaries
from statlasso.output.table import Cell, Entry, Row, Rule, Table
from statlasso.output.table import Column as TableColumn
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.build import linear_prediction
from statlasso.runtime.design.columns import Column, plain_column
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import complete_rows, resolve_terms, series_of
from statlasso.runtime.sample import Sample, select_sample, selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables

_PERCENTS = (1, 5, 10, 25, 50, 75, 90, 95, 99)
_COLUMNS = (
    TableColumn("Variable", NARROWEST, pad=1, bar=True),
    TableColumn("Obs", 11, "%10.0gc"),
    TableColumn("Mean", 12),
    TableColumn("Std. dev.", 12, pad=1),
    TableColumn("Min", 10),
    TableColumn("Max", 11),
)
_WEIGHTED_COLUMNS = (
    TableColumn("Variable", NARROWEST, pad=1, bar=True),
    TableColumn("Obs", 8, "%10.0gc"),
    TableColumn("Weight", 12, "%11.0g"),
    TableColumn("Mean", 12),
    TableColumn("Std. dev.", 11, pad=1),
    TableColumn("Min", 10),
    TableColumn("Max", 11),
)


def summaries_of(values: Floats, sample: Sample) -> Summaries:
    """`values` are those of the sample's rows; the missing ones are left out."""
    weights, is_known = sample.weights, values < MISSING
    if not is_known.all():
        values, weights = values[is_known], None if weights is None else weights[is_known]
    return Summaries(values, weights, is_analytic=sample.weight_type in ("aweight", "iweight"))


@command("SUmmarize", example="summarize age income")
class Summarize(Command):
    """Show the mean, standard deviation and range of variables. r() holds those of the last."""

    under_by = "each group"

    varlist: Varlist | None = argument(VARLIST, default=None)
    subset: Subset = if_in()
    weight: Weight | None = weights("aweight", "fweight", "iweight")
    detail: bool = flag("Detail", "add percentiles, skewness and kurtosis")
    is_silent: bool = flag("MEANonly", "show nothing, and skip the variance")
    uses_formats: bool = flag("Format", "use the variables' own formats")
    separator: int = option("SEParator", integer(0), "draw a rule after # rows", default=5)

    def run(self, state: State) -> None:
        sample = select_sample(state, self.subset, self.weight)
        columns = list(self._columns(state, sample))
        is_shown = not (self.is_silent or state.out.is_quiet)
        shown = columns if is_shown else columns[-1:]
        summaries = [summaries_of(_values(state, column, sample), sample) for column in shown]
        if is_shown and self.detail:
            for column, own in zip(columns, summaries, strict=True):
                variable = state.data[column.parts[0].series.variable]
                title = variable.label if column.label == variable.name else ""
                state.out.show("", *self._detail(title or column.label, variable, own))
        elif is_shown and columns:
            state.out.show("", self._table(state, columns, summaries))
        state.post_r(self._results(summaries[-1]) if summaries else {})

    def _columns(self, state: State, sample: Sample) -> Iterator[Column]:
        for element in self.varlist or [Pattern("_all")]:
            if isinstance(element, Pattern | Span):
                yield from (plain_column(each.name) for each in find_variables(state, (element,)))
            else:
                terms = resolve_terms(state, (element,))
                rows = sample.rows & complete_rows(state.data, series_of(terms))
                yield from expand_terms(state.data, terms, rows, all_levels=True)

    def _results(self, own: Summaries) -> dict[str, float]:
        results = {"N": own.count, "sum_w": own.total_weight}
        if own.n_rows[0]:
            results["mean"] = own.mean
            if not self.is_silent:
                results |= {"Var": own.variance, "sd": own.deviation}
            if self.detail:
                results |= {"skewness": own.skewness, "kurtosis": own.kurtosis, "sum": own.total}
            results |= {"min": own.minimum, "max": own.maximum}
            results |= {f"p{p}": own.percentile(p) for p in _PERCENTS if self.detail}
        return {name: float(value[0]) for name, value in (results | {"sum": own.total}).items()}

    def _format(self, variable: Variable) -> str:
        return variable.format if self.uses_formats and not variable.is_string else "%9.0g"

    @property
    def _shows_weight(self) -> bool:
        return self.weight is not None and self.weight.type != "fweight"

    def _table(self, state: State, columns: list[Column], summaries: list[Summaries]) -> Table:
        stubs = stubs_of(list(enumerate(columns)), state.data)
        if len(set(columns)) < len(columns):  # a variable may be listed twice in a row
            stubs = [Stub(column.label, place) for place, column in enumerate(columns)]
        rows: list[Row] = []
        for stub in stubs:
            *above, label = stub.cells(NARROWEST)
            if stub.place and self.separator and stub.place % self.separator == 0:
                rows.append(Rule.CROSSED)
            rows += [[cell] for cell in above]
            if stub.place is None:
                rows.append([label])
            else:
                variable = state.data[columns[stub.place].parts[0].series.variable]
                rows.append([label, *self._entries(summaries[stub.place], variable)])
        layout = _WEIGHTED_COLUMNS if self._shows_weight else _COLUMNS
        headings = [Cell(each.heading, pad=None if each.bar else 0) for each in layout]
        return Table(layout, rows, headings=[headings, Rule.CROSSED])

    def _entries(self, own: Summaries, variable: Variable) -> Iterator[Entry]:
        yield own.count[0]
        if self._shows_weight:
            yield own.total_weight[0]
        if own.n_rows[0]:
            for values in (own.mean, own.deviation, own.minimum, own.maximum):
                yield Cell(values[0], self._format(variable))

    def _detail(self, title: str, variable: Variable, own: Summaries) -> Iterator[str | Table]:
        yield from (" " * ((61 - len(title)) // 2) + title, "-" * 61)
        if not own.n_rows[0]:
            yield "no observations"
            return
        gaps = np.full(4, np.nan)
        smallest = np.append(own.sorted_values[:4], gaps)[:4]
        largest = np.append(gaps, own.sorted_values[-4:])[-4:]
        p = {percent: (f"{percent}%", own.percentile(percent)[0]) for percent in _PERCENTS}
        rows: list[Row] = [
            ["", Cell("Percentiles      Smallest", span=2)],
            [*p[1], smallest[0]],
            [*p[5], smallest[1]],
            [*p[10], smallest[2], "Obs", Cell(own.count[0], "%11.0gc")],
            [*p[25], smallest[3], "Sum of wgt.", Cell(own.total_weight[0], "%11.0gc")],
            [],
            [*p[50], "", "Mean", own.mean[0]],
            ["", "", "Largest", "Std. dev.", own.deviation[0]],
            [*p[75], largest[0]],
            [*p[90], largest[1], "Variance", own.variance[0]],
            [*p[95], largest[2], "Skewness", own.skewness[0]],
            [*p[99], largest[3], "Kurtosis", own.kurtosis[0]],
        ]
        columns = [
            TableColumn("", 3),
            TableColumn("", 13, self._format(variable)),
            TableColumn("", 15, self._format(variable), pad=7),
            TableColumn("", 11, align="<"),
            TableColumn("", 12),
        ]
        yield Table(columns, rows, headings=[])


def _values(state: State, column: Column, sample: Sample) -> Floats:
    if column.label in state.data:
        variable = state.data[column.label]
        if variable.is_string:
            return np.full(sample.n_rows, MISSING)
        return variable.values(None if sample.rows.all() else sample.rows)
    values = linear_prediction(state.data, [column], np.ones(1), sample.rows)[sample.rows]
    return np.nan_to_num(values, nan=MISSING)


@command("COUnt", example="count if age > 40")
class Count(Command):
    """Count the rows that satisfy a condition."""

    under_by = "each group"

    subset: Subset = if_in()

    def run(self, state: State) -> None:
        count = int(selected_rows(state, self.subset).sum())
        state.post_r({"N": count})
        state.out.show(f"  {count:,}")
