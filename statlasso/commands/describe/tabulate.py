"""`tabulate`, `tab1` and `tab2`."""

import itertools
import math

import numpy as np

from statlasso.commands.describe.crosstab import CrossTabOptions
from statlasso.commands.describe.frequencies import Categories
from statlasso.commands.describe.group_means import MeansOptions
from statlasso.commands.matrix.define import set_matrix
from statlasso.data.missing import MISSING
from statlasso.data.storage import BYTE
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import NAME, VARLIST
from statlasso.language.syntax import Subset, Weight, argument, flag, if_in, option, weights
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats
from statlasso.output.table import Column, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import (
    check_new_variable,
    find_numeric_variable,
    find_variables,
)

_MAX_ROWS, _MAX_CELLS = 12_000, 96_000


class _Tabulation(Command, CrossTabOptions, MeansOptions):
    under_by = "each group"

    varlist: Varlist = argument(VARLIST)
    subset: Subset = if_in()
    weight: Weight | None = weights("fweight", "aweight", "iweight")
    counts_missing: bool = flag("Missing", "count missing values as a category")
    hides_labels: bool = flag("NOLabel", "show numbers instead of value labels")
    by_frequency: bool = flag("sort", "put the commonest values first (one-way)")
    indicators: str | None = option("Generate", NAME, "make an indicator for each value (one-way)")
    cell_matrix: str | None = option("matcell", NAME, "save the frequencies")
    row_matrix: str | None = option("matrow", NAME, "save the rows' values")
    column_matrix: str | None = option("matcol", NAME, "save the columns' values")

    def tabulate(self, state: State, variables: list[Variable]) -> None:
        self._check_options(len(variables))
        summarized = find_numeric_variable(state, self.summarized) if self.summarized else None
        needed = [] if self.counts_missing else [variable.name for variable in variables]
        if summarized:
            needed.append(summarized.name)
        sample = select_sample(state, self.subset, self.weight, needed)
        if sample.n_rows == 0:
            state.out.show("no observations")
            state.post_r({"N": 0, "r": 0})
            return
        labelled = not self.hides_labels
        axes = [
            Categories.of(state.data, each, sample.rows, labelled=labelled) for each in variables
        ]
        counts = _counts(axes, sample)
        results = {"N": float(counts.sum()), **dict(zip("rc", counts.shape, strict=False))}
        if summarized:
            self.show_means(state, axes, summarized, sample, self.has_frequencies)
        elif len(axes) == 2:
            results |= self.show_crosstab(state, axes[0], axes[1], counts)
        elif self.has_frequencies is not False:
            state.out.show("", self._one_way(axes[0], counts))
        if self.indicators:
            _add_indicators(state, self.indicators, axes[0], sample)
        self._save_matrices(state, axes, counts)
        state.post_r(results)

    def _check_options(self, n_variables: int) -> None:
        if n_variables == 1 or self.summarized:
            self.refuse_two_way_options()
        if self.by_frequency and (n_variables == 2 or self.summarized):
            raise syntax_error("option sort not allowed", word="sort")
        if self.indicators and n_variables == 2:
            raise syntax_error("option generate() not allowed")
        if not self.summarized and (self.has_means, self.has_deviations) != (None, None):
            raise syntax_error("option summarize() required")

    def _one_way(self, axis: Categories, counts: Floats) -> Table:
        order = np.argsort(-counts, kind="stable") if self.by_frequency else np.arange(len(counts))
        width, percents = axis.width(11, 40), 100 * counts[order] / counts.sum()
        labels = [axis.labels[place][:width] for place in order]
        rows: list[Row] = [*zip(labels, counts[order], percents, np.cumsum(percents), strict=True)]
        columns = [
            Column("\n".join(axis.title_lines(width)), width, pad=1, bar=True),
            Column("Freq.", 11, "%11.0gc"),
            Column("Percent", 12, "%9.2f"),
            Column("Cum.", 12, "%9.2f"),
        ]
        return Table(columns, [*rows, Rule.CROSSED, ["Total", counts.sum(), 100]])

    def _save_matrices(self, state: State, axes: list[Categories], counts: Floats) -> None:
        if self.cell_matrix:
            set_matrix(state, self.cell_matrix, Matrix.of(counts.reshape(len(counts), -1)))
        if self.row_matrix:
            set_matrix(state, self.row_matrix, Matrix.of(_values_of(axes[0])[:, None]))
        if self.column_matrix and len(axes) == 2:
            set_matrix(state, self.column_matrix, Matrix.of(_values_of(axes[1])))


def _counts(axes: list[Categories], sample: Sample) -> Floats:
    shape = [len(axis.values) for axis in axes]
    if shape[0] > _MAX_ROWS or math.prod(shape) > _MAX_CELLS:
        raise StataError("too many values", 134)
    cells = np.ravel_multi_index([axis.codes for axis in axes], shape)
    counts = np.bincount(cells, sample.weights, math.prod(shape)).astype(np.float64)
    if sample.weight_type == "aweight":
        counts *= sample.n_rows / counts.sum()
    return counts.reshape(shape)


def _values_of(axis: Categories) -> Floats:
    if axis.variable.is_string:
        raise syntax_error("options matrow() and matcol() not allowed with strings")
    return axis.values


def _add_indicators(state: State, stub: str, axis: Categories, sample: Sample) -> None:
    made = []
    for place, label in enumerate(axis.labels):
        name, values = f"{stub}{place + 1}", np.full(state.data.n_rows, MISSING)
        check_new_variable(state, name)
        values[sample.rows] = axis.codes == place
        made.append(Variable.of(name, values, BYTE, f"{axis.variable.name}=={label}"[:80]))
    state.data = state.data.with_variables(*made)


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
