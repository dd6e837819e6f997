"""What `regress` and `ivregress` share: their weights, variances and measures of fit."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from statlasso.commands.estimation.models import IndexModel, Prediction
from statlasso.commands.estimation.regress_prediction import RegressionPrediction
from statlasso.commands.estimation.variance_options import Variance
from statlasso.data.formats import formatted
from statlasso.data.missing import MISSING
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.regression import NormalEquations
from statlasso.numerics.symmetric import wald_statistic
from statlasso.numerics.tails import f_p
from statlasso.output.statistics import Statistic
from statlasso.runtime.results import Estimates
from statlasso.runtime.sample import Sample
from statlasso.runtime.state import State


@dataclass(frozen=True, eq=False)
class Regression(IndexModel):
    def prediction(self) -> type[Prediction]:
        return RegressionPrediction


def ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom > 0 else math.nan


class Observations(NamedTuple):
    """How the rows of a linear model count."""

    weights: Floats  # which sum to n
    n: float
    variance: Variance
    clusters: Ints | None
    counts: Floats | None  # frequency weights

    @classmethod
    def of(cls, state: State, sample: Sample, variance: Variance) -> Self:
        weights, n = _scaled_weights(state, sample, variance)
        counts = weights if sample.weight_type == "fweight" else None
        return cls(weights, n, variance, variance.clusters(state, sample.rows), counts)

    @property
    def n_clusters(self) -> int:
        return 0 if self.clusters is None else int(self.clusters.max()) + 1

    def residual_df(self, rank: int) -> float:
        """For tests."""
        return self.n_clusters - 1 if self.n_clusters else self.n - rank

    def sum_of_squares(self, values: Floats, *, centres: bool = False) -> float:
        """Like Stata, this adds in extended precision where the processor has it."""
        if centres:
            values = values - np.average(values, weights=self.weights)
        return float((self.weights * values**2).sum(dtype=np.longdouble))

    def covariance(self, equations: NormalEquations, residuals: Floats) -> Floats:
        """With the corrections for a small sample."""
        df, scores = self.n - equations.rank, self.weights * residuals
        if not self.variance.is_robust:
            return ratio(float(scores @ residuals), df) * equations.inverse()
        if self.n_clusters:
            factor = self.n_clusters / (self.n_clusters - 1) * ratio(self.n - 1, df)
            return factor * equations.sandwich(scores, self.clusters)
        if self.variance.type == "robust":
            return ratio(self.n, df) * equations.sandwich(scores, None, self.counts)
        room = 1 - equations.leverages() / (1 if self.counts is None else self.counts)
        power = 0.5 if self.variance.type == "hc2" else 1
        inflated = scores / np.where(room > 1e-10, room, np.inf) ** power
        return equations.sandwich(inflated, None, self.counts)


def _scaled_weights(state: State, sample: Sample, variance: Variance) -> tuple[Floats, float]:
    if sample.weights is None:
        return np.ones(sample.n_rows), sample.n_rows
    total = float(sample.weights.sum())
    is_importance = sample.weight_type == "iweight" and not variance.is_robust
    if sample.weight_type == "fweight" or is_importance:
        return sample.weights, math.floor(total + 1e-9)
    state.out.show(f"(sum of wgt is {formatted(total, '%18.0gc').strip()})")
    return sample.weights * (sample.n_rows / total), sample.n_rows


def slopes_test(b: Floats, covariance: Floats) -> tuple[float, int]:
    """Wald's statistic for all but the constant, and its degrees of freedom."""
    return wald_statistic(b[:-1], np.nan_to_num(covariance[:-1, :-1]))


class LeastSquares(NamedTuple):
    b: Floats
    covariance: Floats
    statistics: dict[str, float]  # as e() holds them


def least_squares(equations: NormalEquations, y: Floats, rows: Observations) -> LeastSquares:
    b, has_constant = equations.fit(y), equations.has_constant
    residuals = y - equations.fitted(b)
    covariance = rows.covariance(equations, residuals)
    df_m, df_r = equations.rank - has_constant, rows.n - equations.rank
    tss, rss = rows.sum_of_squares(y, centres=has_constant), rows.sum_of_squares(residuals)
    wald, rank = slopes_test(b, covariance)
    f = ratio(wald, rank) if rank == df_m else math.nan
    if df_m == 0:
        rss, f = tss, 0.0
    elif df_r <= 0:
        rss = 0.0
    statistics = {
        "N": rows.n,
        "df_m": rank if rows.variance.is_robust else df_m,
        "df_r": rows.residual_df(equations.rank),
        "F": f,
        "r2": 1 - ratio(rss, tss),
        "rmse": math.sqrt(ratio(rss, df_r)),
        "mss": tss - rss,
        "rss": rss,
        "r2_a": 1 - ratio(ratio(rss, df_r), ratio(tss, rows.n - has_constant)),
        "ll": _log_likelihood(rss, rows.n),
        "ll_0": _log_likelihood(tss, rows.n) if has_constant else math.nan,
        "rank": equations.rank,
    }
    return LeastSquares(b, covariance, statistics)


def _log_likelihood(sum_of_squares: float, n: float) -> float:
    if sum_of_squares <= 0:
        return math.nan
    return -n / 2 * (math.log(2 * math.pi * sum_of_squares / n) + 1)


def f_test(estimates: Estimates) -> list[Statistic]:
    df_m, df_r, f = map(estimates.number, ("df_m", "df_r", "F"))
    return [
        Statistic(f"F({df_m:.0f}, {df_r:.0f})", f, "%9.2f"),
        Statistic("Prob > F", f_p(f, df_m, df_r) if f < MISSING else math.nan, "%9.4f"),
    ]


def fit_statistics(
    estimates: Estimates, test: list[Statistic], *, adjusts: bool
) -> list[Statistic]:
    """The right side of a header. `adjusts` adds the adjusted R-squared."""
    items = [Statistic("Number of obs", estimates.number("N")), *test]
    items.append(Statistic("R-squared", estimates.number("r2"), "%9.4f"))
    if adjusts:
        items.append(Statistic("Adj R-squared", estimates.number("r2_a"), "%9.4f"))
    return [*items, Statistic("Root MSE", estimates.number("rmse"), "%7.0g")]
