"""What `irlslasso` can print and plot."""

from collections.abc import Callable, Iterator

import numpy as np

from statlasso.commands.irlslasso.model import ReweightedModel
from statlasso.commands.lasso.path_names import largest_first, named_paths
from statlasso.data.formats import formatted
from statlasso.data.names import abbreviate
from statlasso.numerics.reweighted_lasso import Solution
from statlasso.output.plots.model import Axis, Captions, HeatMap, Plot, Reference, Series
from statlasso.output.statistics import Statistic, Statistics
from statlasso.output.table import Column, Row, Table
from statlasso.output.text import Beside, Block, Text
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

_Blocks = Iterator[Block | str]


def _penalty(solution: Solution) -> str:
    return f"lambda = {formatted(solution.penalty, '%9.0g').strip()}"


def _stub(heading: str, labels: list[str]) -> Column:
    return Column(heading, max([12, *map(len, labels)]), pad=1, bar=True)


def _coefficients(model: ReweightedModel, solution: Solution) -> Table:
    labels, errors = [*model.labels, "_cons"], np.sqrt(np.abs(np.diag(solution.variance)))
    standardized = [*solution.standardized, None], [*solution.standardized_errors, None]
    headings = ("Coefficient", "Std. err.", "Standardized\ncoefficient", "Std. err.")
    rows = list(zip(labels, solution.coefficients, errors, *standardized, strict=True))
    return Table(
        [_stub(model.outcome.name, labels), *(Column(h, 14) for h in headings)], rows, True
    )


def _best(state: State, estimates: Estimates, model: ReweightedModel) -> _Blocks:
    solution = model.solutions[model.best]
    table = _coefficients(model, solution)
    statistics = Statistics(
        [
            Statistic("No. of obs", estimates.number("N")),
            Statistic("Best lambda", solution.penalty, "%9.0g"),
            Statistic(estimates.text("criterion"), model.criteria[model.best], "%9.0g"),
            Statistic("Effective parameters", solution.n_parameters, "%9.2f"),
            Statistic("Shrinkage factor", solution.shrinkage, "%9.4f"),
        ],
        value_width=9,
    )
    yield from (
        Beside(Text(estimates.text("title")), statistics, table.width - statistics.width),
        "",
        table,
    )


def _estimates(state: State, estimates: Estimates, model: ReweightedModel) -> _Blocks:
    for solution in model.solutions:
        yield from (f"Estimates at {_penalty(solution)}", _coefficients(model, solution))


def _validation(state: State, estimates: Estimates, model: ReweightedModel) -> _Blocks:
    columns = [
        Column("ID", 6, pad=1, bar=True),
        Column("lambda", 11),
        Column(estimates.text("criterion"), 14),
        Column("Effective\nparameters", 13, "%9.2f"),
        Column("Shrinkage\nfactor", 12, "%9.4f"),
    ]
    rows: list[Row] = [
        [
            "* " * (place == model.best) + str(place + 1),
            s.penalty,
            value,
            s.n_parameters,
            s.shrinkage,
        ]
        for place, (s, value) in enumerate(zip(model.solutions, model.criteria, strict=True))
    ]
    yield from (Table(columns, rows, framed=True), "* best lambda.")


def _progress(state: State, estimates: Estimates, model: ReweightedModel) -> _Blocks:
    for solution, value in zip(model.solutions, model.criteria, strict=True):
        criterion = f"{estimates.text('criterion')} = {formatted(value, '%9.0g').strip()}"
        yield f"{_penalty(solution):20}{len(solution.changes):4} cycles   {criterion}"


def _monitoring(state: State, estimates: Estimates, model: ReweightedModel) -> _Blocks:
    for number, coefficients in enumerate(model.replicates, 1):
        yield f"Bootstrap sample {number:4}: sum of |b| = {np.abs(coefficients[:-1]).sum():.6g}"


def _correlation(state: State, estimates: Estimates, model: ReweightedModel) -> _Blocks:
    labels = model.labels
    stub = _stub("Correlation", labels)
    per_panel = max((state.out.line_size - stub.width - 2) // 9, 1)
    for first in range(0, len(labels), per_panel):
        columns = [Column(abbreviate(label, 8), 9, "%8.4f") for label in labels[first:][:per_panel]]
        rows = [
            [labels[row], *model.correlations[row, first : row + 1][:per_panel]]
            for row in range(first, len(labels))
        ]
        yield Table([stub, *columns], rows, framed=True)


def _fitted(state: State, estimates: Estimates, model: ReweightedModel) -> _Blocks:
    rows = state.data.marked_rows(estimates.sample)
    names = {"xb": "Fitted", "residuals": "Residual"}
    if len(model.replicates) > 1:
        names |= {"stdp": "Std. err.", "lower": "Lower limit", "upper": "Upper limit"}
    values = [model.statistic(state, name, rows)[rows] for name in names]
    columns = [Column("Obs", 7, pad=1, bar=True), *(Column(text, 13) for text in names.values())]
    yield Table(columns, list(zip(np.flatnonzero(rows) + 1.0, *values, strict=True)), framed=True)


# In the order in which they are shown.
REPORTS: dict[str, Callable[[State, Estimates, ReweightedModel], _Blocks]] = {
    "correlation": _correlation,
    "monitoring": _monitoring,
    "progress": _progress,
    "estimates": _estimates,
    "crossvalidation": _validation,
    "best": _best,
    "fitted": _fitted,
}


def coefficient_plot(model: ReweightedModel) -> Plot:
    shrinkages = np.array([solution.shrinkage for solution in model.solutions])
    paths = np.array([solution.standardized for solution in model.solutions]).T
    labels, named = model.labels, named_paths(paths)
    series = [
        Series("line", shrinkages, paths[row], end_label=labels[row] * (row in named))
        for row in largest_first(paths)
    ]
    penalty = _penalty(model.solutions[model.best]).replace("lambda", "λ")
    best = Reference("x", shrinkages[model.best], f"Best: {penalty}")
    axes = Axis("Shrinkage factor"), Axis("Standardized coefficients")
    return Plot(tuple(series), *axes, (best,), Captions("Coefficient paths"))


def correlation_plot(model: ReweightedModel) -> Plot:
    heat_map = HeatMap(model.correlations, tuple(model.labels))
    return Plot(heat_map=heat_map, captions=Captions("Correlations"))
