"""`tabulate`, `tab1` and `tab2`."""

import itertools
import textwrap

import numpy as np

from statlasso.commands.describe.crosstab import CrossTabOptions
from statlasso.commands.describe.frequencies import Categories, centred
from statlasso.commands.matrix.define import set_matrix
from statlasso.data.missing import MISSING
from statlasso.data.storage import BYTE
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error, unsupported
from statlasso.language.kinds import NAME, VARIABLE, VARLIST
from statlasso.language.syntax import Subset, Weight, argument, flag, if_in, option, weights
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats
from statlasso.numerics.summaries import Summaries
from statlasso.output.table import Cell, Column, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import (
    check_new_variable,
    find_numeric_variable,
    find_variable,
    find_variables,
)

_MAX_ROWS, _MAX_CELLS = 12_000, 96_000


class _Tabulation(Command, CrossTabOptions):
    under_by = "each group"

    varlist: Varlist = argument(VARLIST)
    subset: Subset = if_in()
    weight: Weight | None = weights("fweight", "aweight", "iweight")
    counts_missing: bool = flag("Missing", "count missing values as a category")
    hides_labels: bool = flag("NOLabel", "show numbers instead of value labels")
    by_frequency: bool = flag("sort", "put the commonest values first (one-way)")
    indicators: str | None = option("Generate", NAME, "make an indicator for each value (one-way)")
    summarized: str | None = option("SUmmarize", VARIABLE, "show this variable's means (one-way)")
    cell_matrix: str | None = option("matcell", NAME, "save the frequencies")
    row_matrix: str | None = option("matrow", NAME, "save the rows' values")
    column_matrix: str | None = option("matcol", NAME, "save the columns' values")

    def tabulate(self, state: State, variables: list[Variable]) -> None:
        needed = [] if self.counts_missing else [variable.name for variable in variables]
        needed += [find_numeric_variable(state, self.summarized).name] if self.summarized else []
        sample = select_sample(state, self.subset, self.weight, needed)
        if sample.n_rows == 0:
            state.out.show("no observations")
            state.post_r({"N": 0, "r": 0})
            return
        labelled = not self.hides_labels
        axes = [
            Categories.of(state.data, each, sample.rows, labelled=labelled) for each in variables
        ]
        shape = [len(axis.values) for axis in axes]
        if shape[0] > _MAX_ROWS or np.prod(shape) > _MAX_CELLS:
            raise StataError("too many values", 134)
        cells = np.ravel_multi_index([axis.codes for axis in axes], shape)
        counts = (
            np.bincount(cells, sample.weights, np.prod(shape)).reshape(shape).astype(np.float64)
        )
        if sample.weight_type == "aweight":
            counts *= sample.n_rows / counts.sum()
        results = {"N": float(counts.sum()), **dict(zip("rc", map(float, shape), strict=False))}
        if len(axes) == 2:
            if self.by_frequency or self.indicators or self.summarized:
                raise unsupported("a two-way table with sort, generate() or summarize()")
            results |= self.show_crosstab(state, axes[0], axes[1], counts)
        else:
            self.refuse_two_way_options()
            self._one_way(state, axes[0], counts, sample)
        self._save_matrices(state, axes, counts)
        state.post_r(results)

    def _one_way(self, state: State, axis: Categories, counts: Floats, sample: Sample) -> None:
        order = np.argsort(-counts if self.by_frequency else np.arange(len(counts)), kind="stable")
        width = axis.width(11, 40)
        stub = Column("\n".join(axis.title_lines(width)), width, pad=1, bar=True)
        labels = [axis.labels[place][:width] for place in order]
        if self.summarized:
            state.out.show(
                "", _means(stub, labels, axis, find_variable(state, self.summarized), sample)
            )
        elif not self.hides_frequencies:
            percents = 100 * counts[order] / counts.sum()
            rows: list[Row] = [
                *zip(labels, counts[order], percents, np.cumsum(percents), strict=True)
            ]
            rows += [Rule.CROSSED, ["Total", counts.sum(), 100]]
            columns = [Column("Freq.", 11, "%11.0gc"), Column("Percent", 12, "%9.2f")]
            state.out.show("", Table([stub, *columns, Column("Cum.", 12, "%9.2f")], rows))
        if self.indicators:
            made = []
            for place, label in enumerate(axis.labels):
                name, values = f"{self.indicators}{place + 1}", np.full(state.data.n_rows, MISSING)
                check_new_variable(state, name)
                values[sample.rows] = axis.codes == place
                made.append(Variable.of(name, values, BYTE, f"{axis.variable.name}=={label}"[:80]))
            state.data = state.data.with_variables(*made)

    def _save_matrices(self, state: State, axes: list[Categories], counts: Floats) -> None:
        if self.cell_matrix:
            set_matrix(state, self.cell_matrix, Matrix.of(counts.reshape(len(counts), -1)))
        for name, axis, shape in zip(
            (self.row_matrix, self.column_matrix), axes, ((-1, 1), (1, -1)), strict=False
        ):
            if name and axis.variable.is_string:
                raise syntax_error("options matrow() and matcol() not allowed with strings")
            if name:
                set_matrix(state, name, Matrix.of(axis.values.reshape(shape)))


def _means(
    stub: Column, labels: list[str], axis: Categories, variable: Variable, sample: Sample
) -> Table:
    values, is_analytic = variable.numbers(sample.rows), sample.weight_type == "aweight"
    by_group = Summaries(values, sample.weights, axis.codes, len(labels), is_analytic=is_analytic)
    overall = Summaries(values, sample.weights, is_analytic=is_analytic)

    def lines(names: list[str], own: Summaries) -> list[Row]:
        return [*zip(names, own.mean, np.nan_to_num(own.deviation), own.total_weight, strict=True)]

    titles = textwrap.wrap(f"Summary of {variable.label or variable.name}", 35)
    right: list[list[Cell]] = [[Cell(centred(line, 36), span=3)] for line in titles]
    right.append([Cell("Mean"), Cell("Std. dev."), Cell("Freq.")])
    left = stub.heading.split("\n")
    paired = list(itertools.zip_longest(reversed(left), reversed(right)))
    headings: list[Row] = [[text, *(cells or [])] for text, cells in reversed(paired)]
    columns = [stub, Column("", 12, "%10.0g"), Column("", 12, "%10.0g"), Column("", 12, "%11.0gc")]
    rows = [*lines(axis.labels, by_group), Rule.CROSSED, *lines(["Total"], overall)]
    return Table(columns, rows, headings=[*headings, Rule.CROSSED])


@command("TAbulate", example="tabulate region female, row chi2")
class Tabulate(_Tabulation):
    """Count the values of one variable, or of each pair of values of two."""

    def run(self, state: State) -> None:
        variables = find_variables(state, self.varlist)
        if len(variables) > 2:
            raise StataError("too many variables specified", 103, hint="tab1 tabulates each")
        self.tabulate(state, variables)


@command("tab1", example="tab1 region education")
class TabulateEach(_Tabulation):
    """Tabulate each variable."""

    def run(self, state: State) -> None:
        for variable in find_variables(state, self.varlist):
            state.out.show("", f"-> tabulation of {variable.name}")
            self.tabulate(state, [variable])


@command("tab2", example="tab2 region female married")
class TabulatePairs(_Tabulation):
    """Tabulate each pair of variables."""

    def run(self, state: State) -> None:
        for first, second in itertools.combinations(find_variables(state, self.varlist), 2):
            state.out.show("", f"-> tabulation of {first.name} by {second.name}")
            self.tabulate(state, [first, second])
