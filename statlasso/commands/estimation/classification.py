"""How well a binary model classifies: `estat classification`, `lroc` and `roctab`."""

import math
from typing import Literal, NamedTuple

import numpy as np

from statlasso.commands.estimation.models import IndexModel, weight_of
from statlasso.commands.graphs.options import GraphOptions
from statlasso.data.formats import formatted, macro_text
from statlasso.errors import StataError, no_observations
from statlasso.language.kinds import LEVEL, VARIABLE, real
from statlasso.language.syntax import Subset, Weight, argument, flag, if_in, option, toggle, weights
from statlasso.numerics.arrays import Floats, Mask
from statlasso.numerics.families import FAMILIES
from statlasso.numerics.roc import RocCurve
from statlasso.numerics.tails import critical_value
from statlasso.output.plots.model import Axis, Captions, Look, Plot, Series
from statlasso.output.table import Column, Rule, Table
from statlasso.output.text import Text
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.series import series_values
from statlasso.runtime.design.terms import complete_rows
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.sample import select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variable

_FITTED = "logit insured age x1\n"


class _AfterBinaryModel(Command):
    subset: Subset = if_in()
    uses_all: bool = flag("all", "use all rows, not only the estimation sample")

    def predictions(self, state: State) -> tuple[Mask, Floats, Floats]:
        """Shows the title, and returns the outcomes, their probabilities and their weights."""
        estimates, data = state.active_estimates(), state.data
        model = estimates.model
        if not isinstance(model, IndexModel) or model.family not in ("logit", "probit"):
            raise StataError("last estimates not found", 301, hint="it follows logit or probit")
        if estimates.text("wtype") not in ("", "fweight"):
            raise StataError(f"not allowed after estimation with {estimates.text('wtype')}s", 101)
        rows = data.marked_rows(estimates.sample)
        if self.uses_all or self.subset != Subset():
            rows = np.ones(data.n_rows, dtype=bool)
        eta = model.index.values(data, rows)
        usable = ~np.isnan(eta) & complete_rows(data, [model.outcome])
        sample = select_sample(state, self.subset, weight_of(estimates)).restricted_to(usable)
        if sample.n_rows == 0:
            raise no_observations()
        name = "Logistic" if model.family == "logit" else "Probit"
        state.out.show("", f"{name} model for {model.outcome.name}", "")
        counts = np.ones(sample.n_rows) if sample.weights is None else sample.weights
        return (
            series_values(data, model.outcome)[sample.rows] != 0,
            FAMILIES[model.family].mean(eta[sample.rows]),
            counts,
        )


@command("estat CLASsification", "lstat", example=_FITTED + "estat classification")
class Classification(_AfterBinaryModel):
    """After logit or probit: compare the outcomes with those that the model predicts."""

    cutoff: float = option("CUToff", real(0, 1), "predict a success from this chance", default=0.5)

    def run(self, state: State) -> None:
        is_true, chances, counts = self.predictions(state)
        places = 2 * (chances < self.cutoff) + ~is_true
        cells = np.bincount(places, counts, 4).astype(np.float64).reshape(2, 2)
        table = np.pad(cells, (0, 1))
        table[-1] = table.sum(axis=0)
        table[:, -1] = table.sum(axis=1)
        state.out.show(" " * 14 + "-------- True --------", _counts_table(table), "")
        state.out.show(f"Classified + if predicted Pr(D) >= {macro_text(self.cutoff)}")
        state.out.show(f"True D defined as {state.active_estimates().text('depvar')} != 0")
        rule, rates = Text("-" * 50, "rule"), _rates(cells)
        for place, rate in enumerate(rates):
            if place % 4 == 0:
                state.out.show(rule)
            state.out.show(f"{rate.label:<32}{rate.formula:<9}{formatted(rate.percent, '%8.2f')}%")
        state.out.show(rule)
        state.post_r({**{rate.name: rate.percent for rate in rates}, "ctable": Matrix.of(table)})


def _counts_table(table: Floats) -> Table:
    columns = [
        Column("Classified", 10, align="^", pad=1, bar=True),
        Column("D", 10),
        Column("~D", 14, pad=2, bar=True),
        Column("Total", 11),
    ]
    positive, negative, total = table.tolist()
    return Table(columns, [["+", *positive], ["-", *negative], Rule.CROSSED, ["Total", *total]])


class _Rate(NamedTuple):
    name: str  # in r()
    label: str
    formula: str
    part: float
    rest: float

    @property
    def percent(self) -> float:
        return 100 * self.part / (self.part + self.rest) if self.part + self.rest else math.nan


def _rates(cells: Floats) -> list[_Rate]:
    (hit, false_alarm), (miss, rejection) = cells.tolist()
    return [
        _Rate("P_p1", "Sensitivity", "Pr( +| D)", hit, miss),
        _Rate("P_n0", "Specificity", "Pr( -|~D)", rejection, false_alarm),
        _Rate("P_1p", "Positive predictive value", "Pr( D| +)", hit, false_alarm),
        _Rate("P_0n", "Negative predictive value", "Pr(~D| -)", rejection, miss),
        _Rate("P_p0", "False + rate for true ~D", "Pr( +|~D)", false_alarm, rejection),
        _Rate("P_n1", "False - rate for true D", "Pr( -| D)", miss, hit),
        _Rate("P_0p", "False + rate for classified +", "Pr(~D| +)", false_alarm, hit),
        _Rate("P_1n", "False - rate for classified -", "Pr( D| -)", miss, rejection),
        _Rate("P_corr", "Correctly classified", "", hit + rejection, miss + false_alarm),
    ]


def _roc_plot(curve: RocCurve) -> Plot:
    diagonal = Series("line", np.array([0.0, 1]), np.array([0.0, 1]), look=Look("#999999", 1))
    kind: Literal["connected", "line"] = "connected" if len(curve.sensitivity) < 60 else "line"
    return Plot(
        (Series(kind, curve.false_alarms, curve.sensitivity), diagonal),
        Axis("1 - specificity"),
        Axis("Sensitivity"),
        captions=Captions(note=f"Area under ROC curve = {curve.area:.4f}"),
    )


def _curve(is_true: Mask, scores: Floats, counts: Floats) -> RocCurve:
    if is_true.all() or not is_true.any():
        raise StataError("outcome does not vary", 2000)
    return RocCurve(is_true, scores, counts)


@command("lroc", example=_FITTED + "lroc")
class ModelRoc(_AfterBinaryModel, GraphOptions):
    """After logit or probit: draw the ROC curve, and give the area under it."""

    draws: bool = toggle("Graph", "draw the curve", default=True)

    def run(self, state: State) -> None:
        is_true, chances, counts = self.predictions(state)
        curve = _curve(is_true, chances, counts)
        state.out.show(
            f"Number of observations = {counts.sum():8.0f}",
            f"Area under ROC curve   = {curve.area:8.4f}",
        )
        state.post_r({"N": counts.sum(), "area": curve.area})
        if self.draws:
            self.show(state, _roc_plot(curve))


@command("roctab", example="roctab insured x1")
class RocTable(Command, GraphOptions):
    """Give the area under the ROC curve of a rating, with DeLong's standard error."""

    truth: str = argument(VARIABLE)
    rating: str = argument(VARIABLE)
    subset: Subset = if_in()
    weight: Weight | None = weights("fweight")
    level: float | None = option("Level", LEVEL, "confidence level, in percent")
    draws: bool = flag("Graph", "draw the curve")
    summarizes: bool = flag("SUMmary", "with graph: show the table too")

    def run(self, state: State) -> None:
        variables = [find_numeric_variable(state, name) for name in (self.truth, self.rating)]
        sample = select_sample(state, self.subset, self.weight, [each.name for each in variables])
        truth, rating = (each.numbers(sample.rows) for each in variables)
        if not np.isin(truth, (0, 1)).all():
            raise StataError(f"true status variable {variables[0].name} must be 0 or 1", 198)
        curve = _curve(
            truth == 1, rating, np.ones(len(truth)) if sample.weights is None else sample.weights
        )
        level, n = self.level or state.settings.level, sample.n_observations
        reach = critical_value(level, None) * curve.error
        low, high = max(curve.area - reach, 0), min(curve.area + reach, 1)
        if self.summarizes or not self.draws:
            state.out.show(
                "",
                "                      ROC                    -Asymptotic Normal--",
                f"{'Obs':>14}{'Area':>11}{'Std. Err.':>14}      [{level:g}% Conf. Interval]",
                Text("     " + "-" * 60, "rule"),
                f"{n:14,.0f}{curve.area:11.4f}{curve.error:13.4f}{low:15.5f}{high:12.5f}",
            )
        state.post_r(
            {"N": n, "area": curve.area, "se": curve.error, "lb": low, "ub": high, "level": level}
        )
        if self.draws:
            self.show(state, _roc_plot(curve))
