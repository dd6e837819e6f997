"""What logit, probit, poisson and stcox share: the fit, its results, and their header."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from statlasso.commands.estimation.coefficient_table import Coefficients
from statlasso.commands.estimation.estimator import Estimator, Fitted, Regressors
from statlasso.commands.estimation.index_prediction import MEANINGS, IndexPrediction
from statlasso.commands.estimation.models import (
    IndexModel,
    LinearIndex,
    Predicted,
    Prediction,
)
from statlasso.commands.estimation.regress_prediction import index_variances
from statlasso.commands.estimation.stubs import column_named
from statlasso.commands.estimation.variance_options import Variance
from statlasso.data.formats import formatted
from statlasso.errors import StataError
from statlasso.language.kinds import integer
from statlasso.language.syntax import flag, option, toggle
from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.likelihood import Likelihood, maximize
from statlasso.numerics.symmetric import wald_statistic
from statlasso.numerics.tails import chi2_p
from statlasso.output.statistics import Statistic, Statistics
from statlasso.output.text import Beside, Block
from statlasso.runtime.results import Estimates, Result
from statlasso.runtime.sample import Sample
from statlasso.runtime.state import State

_TABLE_WIDTH = 78


class _LikelihoodPrediction(IndexPrediction):
    stdp: bool = flag("stdp", "the standard error of the linear prediction")

    def predicted(self, state: State, estimates: Estimates, rows: Mask) -> Predicted:
        model = estimates.model
        assert isinstance(model, LikelihoodModel)
        if self.statistic([*MEANINGS, "stdp"]) == "stdp":
            known = ~np.isnan(model.index.values(state.data, rows))
            errors = np.sqrt(index_variances(state, estimates, model, known))
            return Predicted(errors, "S.E. of the prediction")
        for name, value in model.only_where:
            only = LinearIndex((column_named(name),), np.ones(1))
            rows = rows & (only.values(state.data, rows) == value)
        statistic, values = self.from_index(state, estimates, model.family, model.index, rows)
        meaning = MEANINGS[statistic].format(model.outcome.name)
        note = "" if self.statistic(MEANINGS) else f"(option {statistic} assumed; {meaning})"
        return Predicted(values, meaning[0].upper() + meaning[1:], note)


@dataclass(frozen=True, eq=False)
class LikelihoodModel(IndexModel):
    # Columns that predicted the outcome perfectly wherever they had another value than this.
    only_where: tuple[tuple[str, float], ...] = ()

    def prediction(self) -> type[Prediction]:
        return _LikelihoodPrediction


class LikelihoodEstimator(Estimator):
    log: bool = toggle("LOg", "show the iteration log", default=True)
    max_iterations: int = option("ITERate", integer(0, 16_000), "most iterations", default=300)
    is_difficult: bool = flag("DIFficult", "accepted; these likelihoods are concave")

    def maximized(
        self,
        state: State,
        likelihood: Likelihood,
        regressors: tuple[Regressors, Regressors],
        sample: Sample,
        variance: Variance,
        clusters: Ints | None,
        null_value: float | None,
        *,
        has_constant: bool,
    ) -> tuple[Fitted, dict[str, Result | None]]:
        """`regressors` are the columns before and after the collinear ones were marked."""
        b, history, is_converged = maximize(likelihood, self.max_iterations)
        if self.log:
            state.out.show("", *_iteration_log(history, variance))
        if not is_converged:
            raise StataError("convergence not achieved", 430)
        covariance = _covariance(likelihood, b, sample, variance, clusters)
        df = len(regressors[1].estimable)
        chi2, rank = wald_statistic(b[:-1], covariance[:-1, :-1])
        is_wald = variance.is_robust or null_value is None
        if not is_wald and null_value is not None:
            chi2, rank = max(2 * (history[-1] - null_value), 0), df
        fitted = Fitted(*regressors, b, covariance, has_constant)
        return fitted, {
            "N": sample.n_observations,
            "ic": len(history) - 1,
            "k": len(regressors[1].columns) + has_constant,
            "converged": 1,
            "rank": df + has_constant,
            "ll": history[-1],
            "ll_0": null_value,
            "df_m": rank,
            "chi2": chi2 if rank == df else math.nan,
            "p": chi2_p(chi2, df) if rank == df else math.nan,
            "r2_p": max(1 - history[-1] / null_value, 0) if null_value else None,
            "cmdline": self.line,
            "chi2type": "Wald" if is_wald else "LR",
            **variance.results(clusters),
            "properties": "b V",
        }

    def show_fit(self, state: State, estimates: Estimates, heading: str, baseline: str) -> None:
        """`heading` is that of the exponentiated coefficients, if they are to be shown."""
        assert isinstance(estimates.model, IndexModel)
        shown = Coefficients.of(estimates, estimates.model.index.columns)
        self.show_coefficients(state, dataclasses.replace(shown, exponentiated_as=heading))
        if heading and shown.names[-1].endswith("_cons"):
            state.out.show(f"Note: _cons estimates baseline {baseline}.")


def _iteration_log(history: Sequence[float], variance: Variance) -> Iterator[str]:
    name = "Log pseudolikelihood" if variance.is_robust else "Log likelihood"
    for number, value in enumerate(history):
        yield f"Iteration {number}:".ljust(14) + f"{name} = {formatted(value, '%10.0g')}"


def _covariance(
    likelihood: Likelihood, b: Floats, sample: Sample, variance: Variance, clusters: Ints | None
) -> Floats:
    if not variance.is_robust:
        return likelihood.inverse_information(b)
    units = sample.n_observations if clusters is None else int(clusters.max()) + 1
    counts = sample.weights if sample.weight_type == "fweight" else None
    return units / max(units - 1, 1) * likelihood.sandwich(b, clusters, counts)


def model_test(estimates: Estimates) -> list[Statistic]:
    name = f"{estimates.text('chi2type')} chi2({estimates.number('df_m'):.0f})"
    return [
        Statistic(name, estimates.number("chi2"), "%10.2f"),
        Statistic("Prob > chi2", estimates.number("p"), "%6.4f"),
    ]


def likelihood_line(estimates: Estimates) -> str:
    name = "Log pseudolikelihood" if estimates.text("vcetype") else "Log likelihood"
    return f"{name} = {formatted(estimates.number('ll'), '%10.0g').strip()}"


def header(left: Block, items: Sequence[Statistic | None]) -> Beside:
    statistics = Statistics(items, 13, 6)
    return Beside(left, statistics, _TABLE_WIDTH - statistics.width)
