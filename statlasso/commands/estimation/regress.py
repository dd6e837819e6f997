"""`regress`."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from statlasso.commands.estimation.coefficient_table import Coefficients
from statlasso.commands.estimation.estimator import Estimator, Fitted, Regressors, weight_results
from statlasso.commands.estimation.models import IndexModel, Prediction
from statlasso.commands.estimation.regress_prediction import RegressionPrediction
from statlasso.commands.estimation.variance_options import Variance
from statlasso.data.formats import formatted
from statlasso.errors import StataError
from statlasso.language.syntax import Weight, flag, weights
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.regression import NormalEquations
from statlasso.numerics.symmetric import wald_statistic
from statlasso.numerics.tails import f_p
from statlasso.output.statistics import Statistic, Statistics
from statlasso.output.table import Cell, Column, Row, Rule, Table
from statlasso.output.text import Beside, Text
from statlasso.runtime.command import command
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.series import series_values
from statlasso.runtime.design.terms import resolve_terms, series_of, split_dependent
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates
from statlasso.runtime.sample import Sample
from statlasso.runtime.state import State


@dataclass(frozen=True, eq=False)
class Regression(IndexModel):
    def prediction(self) -> type[Prediction]:
        return RegressionPrediction


def ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom > 0 else math.nan


def scaled_weights(state: State, sample: Sample, variance: Variance) -> tuple[Floats, float]:
    """The weights of a linear model, and its number of observations, which they sum to."""
    if sample.weights is None:
        return np.ones(sample.n_rows), sample.n_rows
    total = float(sample.weights.sum())
    if sample.weight_type == "fweight" or (
        sample.weight_type == "iweight" and not variance.is_robust
    ):
        return sample.weights, math.floor(total + 1e-9)
    state.out.show(f"(sum of wgt is {formatted(total, '%18.0gc').strip()})")
    return sample.weights * (sample.n_rows / total), sample.n_rows


def regression_variance(
    equations: NormalEquations,
    residuals: Floats,
    weights: Floats,
    n: float,
    kind: str,
    clusters: Ints | None,
    counts: Floats | None = None,
) -> Floats:
    df, scores = n - equations.rank, weights * residuals
    if kind == "ols":
        return ratio(float(scores @ residuals), df) * equations.inverse()
    if clusters is not None:
        n_clusters = int(clusters.max()) + 1
        factor = n_clusters / (n_clusters - 1) * ratio(n - 1, df)
        return factor * equations.sandwich(scores, clusters)
    if kind == "robust":
        return ratio(n, df) * equations.sandwich(scores, None, counts)
    room = 1 - equations.leverages() / (1 if counts is None else counts)
    power = 0.5 if kind == "hc2" else 1
    return equations.sandwich(scores / np.where(room > 1e-10, room, np.inf) ** power, None, counts)


@command("REGress", example="regress score treated i.region c.age##c.age, vce(cluster district)")
class Regress(Estimator):
    """Fit a linear regression by least squares."""

    replays = ("regress",)
    variance_types = ("ols", "robust", "cluster", "hc2", "hc3")

    weight: Weight | None = weights("aweight", "fweight", "iweight", "pweight")
    no_constant: bool = flag("NOConstant", "leave out the constant")
    shows_betas: bool = flag("Beta", "show standardized coefficients")
    hides_table: bool = flag("NOTABle", "leave out the table of coefficients")

    def fit(self, state: State) -> None:
        outcome, listed = split_dependent(state, self.varlist)
        terms = resolve_terms(state, listed)
        sample, variance = self.sample(state, [outcome, *series_of(terms)], self.weight)
        rows, has_constant = sample.rows, not self.no_constant
        if sample.n_observations < 2:
            raise StataError("insufficient observations", 2001)
        w, n = scaled_weights(state, sample, variance)
        regressors = Regressors(expand_terms(state.data, terms, rows))
        design = build_design(state.data, regressors.estimable, rows)
        equations = NormalEquations(design, w if self.weight else None, has_constant=has_constant)
        if equations.rank == 0:
            raise StataError("too few variables specified", 102)
        y = series_values(state.data, outcome)[rows]
        b = equations.fit(y)
        residuals, clusters = y - equations.fitted(b), variance.clusters(state, rows)
        counts = w if sample.weight_type == "fweight" else None
        covariance = regression_variance(
            equations, residuals, w, n, variance.type, clusters, counts
        )
        after = regressors.without_collinear(state, equations.is_kept)
        fitted = Fitted(regressors, after, b, covariance, has_constant)

        spread = _sum_of_squares(y - np.average(y, weights=w), w)
        rss, tss = _sum_of_squares(residuals, w), spread if has_constant else _sum_of_squares(y, w)
        df_m, df_r = equations.rank - has_constant, n - equations.rank
        rss = tss if df_m == 0 else rss if df_r > 0 else 0.0
        wald, rank = wald_statistic(b[:-1], np.nan_to_num(covariance[:-1, :-1]))
        betas = fitted.spread(np.append(b[:-1] * np.sqrt(equations.sums_of_squares), 0))[:-1]
        results = {
            "N": n,
            "df_m": rank if variance.is_robust else df_m,
            "df_r": df_r if clusters is None else int(clusters.max()),
            "F": (ratio(wald, rank) if df_m else 0) if rank == df_m else math.nan,
            "r2": 1 - ratio(rss, tss),
            "rmse": math.sqrt(ratio(rss, df_r)),
            "mss": tss - rss,
            "rss": rss,
            "r2_a": 1 - ratio(ratio(rss, df_r), ratio(tss, n - has_constant)),
            "ll": _log_likelihood(rss, n),
            "ll_0": _log_likelihood(tss, n) if has_constant else math.nan,
            "rank": equations.rank,
            "cmdline": self.line,
            "title": "Linear regression",
            "marginsok": "XB default",
            **variance.results(clusters),
            "depvar": outcome.name,
            "cmd": "regress",
            "properties": "b V",
            "predict": "regres_p",
            "model": "ols",
            "estat_cmd": "regress_estat",
            **weight_results(self.weight),
            **fitted.matrices(),
        }
        if after.columns:
            names = [column.name for column in after.columns]
            results["beta"] = Matrix.of(betas * ratio(1, math.sqrt(spread)), ["y1"], names)
        state.post_e(results, rows, Regression("linear", outcome, fitted.index()))

    def report(self, state: State, estimates: Estimates) -> None:
        assert isinstance(estimates.model, Regression)
        if not self.hides_header and not state.out.is_quiet:
            state.out.show("", _header(estimates), "")
        shown = Coefficients.of(estimates, estimates.model.index.columns)
        if self.shows_betas and (betas := estimates.matrix("beta")):
            shown = dataclasses.replace(shown, betas=np.append(betas.values[0], np.nan))
        with state.out.quiet(state.out.is_quiet or self.hides_table):
            self.show_coefficients(state, shown)


def _sum_of_squares(values: Floats, weights: Floats) -> float:
    """Like Stata, this adds in extended precision where the processor has it."""
    return float((weights * values**2).sum(dtype=np.longdouble))


def _log_likelihood(sum_of_squares: float, n: float) -> float:
    if sum_of_squares <= 0:
        return math.nan
    return -n / 2 * (math.log(2 * math.pi * sum_of_squares / n) + 1)


def _header(estimates: Estimates) -> Beside:
    number = estimates.number
    df_m, df_r, f = number("df_m"), number("df_r"), number("F")
    statistics = [
        Statistic("Number of obs", number("N")),
        Statistic(f"F({df_m:.0f}, {df_r:.0f})", f, "%9.2f"),
        Statistic("Prob > F", f_p(f, df_m, df_r) if f < 1e300 else math.nan, "%9.4f"),
        Statistic("R-squared", number("r2"), "%9.4f"),
        Statistic("Adj R-squared", number("r2_a"), "%9.4f"),
        Statistic("Root MSE", number("rmse"), "%7.0g"),
    ]
    if estimates.text("vcetype"):
        del statistics[4]
        return Beside(Text("Linear regression"), Statistics(statistics, 17, 10), 48)
    sources = [
        ("Model", number("mss"), df_m),
        ("Residual", number("rss"), df_r),
        ("Total", number("mss") + number("rss"), df_m + df_r),
    ]
    rows: list[Row] = [[name, total, df, ratio(total, df)] for name, total, df in sources]
    rows.insert(2, Rule.CROSSED)
    columns = [
        Column("", 12, pad=1, bar=True),
        Column("", 12, "%11.0g"),
        Column("", 10, "%9.0gc"),
        Column("", 12, "%11.0g"),
    ]
    headings: list[Row] = [["Source", Cell("SS", pad=3), "df", Cell("MS", pad=3)], Rule.CROSSED]
    return Beside(Table(columns, rows, headings=headings), Statistics(statistics, 15, 9), 51)
