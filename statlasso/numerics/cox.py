"""Cox's partial likelihood, with Breslow's rule for ties and with delayed entry."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.families import LARGEST_EXPONENT, Family
from statlasso.numerics.kernel import kernel

_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Cox(Family):
    """Row i is at risk on (entry, time], and fails at its end if its outcome is 1."""

    time: Floats
    entry: Floats

    name = "cox"
    has_intercept = False
    is_rowwise = False

    @cached_property
    def failure_times(self) -> Floats:
        return np.unique(self.time[self.outcome > 0])

    @cached_property
    def spells(self) -> tuple[Ints, Ints]:
        """Row i is at risk at the failure times numbered first[i] to last[i] - 1."""
        first, last = (
            np.searchsorted(self.failure_times, end, side="right")
            for end in (self.entry, self.time)
        )
        return first, last

    def evaluate(self, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """The deviance is 2 sum_t d_t ln(S_t / d_t) - 2 sum_i w_i y_i eta_i.

        Here d_t is the weight that fails at time t, and S_t the sum of w exp(eta) at risk.
        """
        eta = eta - eta.max(axis=1, keepdims=True)
        failing, risks = weights * self.outcome, weights * np.exp(eta)
        deaths, hazards = self._deaths_and_hazards(failing, risks)
        scores = failing - _expected_failures(*self.spells, hazards, risks)
        fitted = np.einsum("ft,ft->f", deaths, np.log(np.maximum(hazards, _TINY)))
        return -2 * (fitted + np.einsum("fi,fi->f", failing, eta)), scores

    def curvature(self, eta: Floats, weights: Floats) -> Floats:
        """The diagonal part only; `coupling` gives the rest."""
        risks = (weights * np.exp(eta - eta.max()))[None]
        hazards = self._deaths_and_hazards((weights * self.outcome)[None], risks)[1]
        expected: Floats = _expected_failures(*self.spells, hazards, risks)[0]
        return expected

    def coupling(self, columns: Floats, eta: Floats, weights: Floats) -> Floats:
        """M such that the Hessian is X' diag(curvature) X - M M', for X' = `columns`.

        Column t of M is sqrt(d_t) times the mean of x among those at risk.
        """
        risks = weights * np.exp(eta - eta.max())
        deaths, hazards = self._deaths_and_hazards((weights * self.outcome)[None], risks[None])
        sums = self.sums_at_risk(columns * risks)
        sums *= hazards / np.sqrt(np.maximum(deaths, _TINY))
        return sums

    def sums_at_risk(self, values: Floats) -> Floats:
        """For each row of `values` and each failure time, its sum over those at risk."""
        return _sums_at_risk(*self.spells, values, len(self.failure_times))

    def baseline_hazards(self, eta: Floats, weights: Floats) -> Floats:
        """Breslow's estimate of the hazard at each failure time, where eta is 0."""
        risks = weights * self.mean(eta)
        hazards: Floats = self._deaths_and_hazards((weights * self.outcome)[None], risks[None])[1][
            0
        ]
        return hazards

    def conditional_survival(self, eta: Floats, weights: Floats) -> Floats:
        """Kalbfleisch and Prentice's chance of surviving each failure time, where eta is 0.

        It is the a that solves  sum over failures of w r / (1 - a^r) = sum at risk of w r.
        """
        ratios, n_times = self.mean(eta), len(self.failure_times)
        at_risk = self.sums_at_risk((weights * ratios)[None])[0]
        failed = self.outcome > 0
        times, ratios, risks = (
            self.spells[1][failed] - 1,
            ratios[failed],
            (weights * ratios)[failed],
        )
        # Bisection on ln(-ln a), which Breslow's hazard bounds from below.
        low = np.log(np.maximum(self.baseline_hazards(eta, weights), _TINY))
        high = low + 40
        for _ in range(60):
            middle = (low + high) / 2
            chances = -np.expm1(-np.exp(np.minimum(middle[times] + np.log(ratios), 700)))
            is_low = np.bincount(times, risks / chances, n_times) >= at_risk * (1 - 1e-13)
            low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
        return np.exp(-np.exp(np.minimum(low, 700)))

    @staticmethod
    def mean(eta: Floats) -> Floats:
        """The hazard ratio."""
        return np.exp(np.minimum(eta, LARGEST_EXPONENT))

    def log_likelihood(self, mean_deviance: Floats, weights: Floats, n: float) -> Floats:
        # Inside the logarithm, Stata leaves the weights as they were given.
        deaths = np.bincount(self.spells[1], weights * self.outcome)
        saturated = -deaths @ np.log(np.maximum(deaths, _TINY)) / weights.sum()
        return n * (float(saturated) - mean_deviance / 2)

    def take(self, rows: Ints | slice) -> Self:
        return dataclasses.replace(
            self, outcome=self.outcome[rows], time=self.time[rows], entry=self.entry[rows]
        )

    def held_out(self, eta: Floats, weights: Floats, bounds: Ints) -> tuple[Floats, Floats]:
        """What each fold adds to the deviance of the other rows, and its weight of failures.

        A fold alone has too few rows at risk to be judged by its own partial likelihood.
        """
        everyone = np.tile(weights, (len(eta), 1))
        training = everyone.copy()
        for fold, row in enumerate(training):
            row[bounds[fold] : bounds[fold + 1]] = 0
        added = self.evaluate(eta, everyone)[0] - self.evaluate(eta, training)[0]
        return added, np.add.reduceat(weights * self.outcome, bounds[:-1])

    def _deaths_and_hazards(self, failing: Floats, risks: Floats) -> tuple[Floats, Floats]:
        """d_t and d_t / S_t, for each fit."""
        first, last = self.spells
        deaths = _sums_at_end(last, failing, len(self.failure_times))
        at_risk = _sums_at_risk(first, last, risks, len(self.failure_times))
        return deaths, deaths / np.maximum(at_risk, _TINY)


@kernel
def _sums_at_end(last: Ints, values: Floats, n_times: int) -> Floats:
    """For each failure time, the sum of `values` over the rows for which it is the last."""
    sums = np.zeros((len(values), n_times))
    for k in range(len(values)):
        for i in range(len(last)):
            if last[i] > 0:
                sums[k, last[i] - 1] += values[k, i]
    return sums


@kernel
def _sums_at_risk(first: Ints, last: Ints, values: Floats, n_times: int) -> Floats:
    """For each failure time, the sum of `values` over the rows at risk. Time runs backwards."""
    sums = _sums_at_end(last, values, n_times)
    for k in range(len(values)):
        for i in range(len(first)):
            if first[i] > 0:
                sums[k, first[i] - 1] -= values[k, i]
        for t in range(n_times - 2, -1, -1):
            sums[k, t] += sums[k, t + 1]
    return sums


@kernel
def _expected_failures(first: Ints, last: Ints, hazards: Floats, risks: Floats) -> Floats:
    """Each row's risk times the hazard that accumulates during its spell."""
    expected = np.empty_like(risks)
    cumulative = np.zeros(hazards.shape[1] + 1)
    for k in range(len(risks)):
        for t in range(hazards.shape[1]):
            cumulative[t + 1] = cumulative[t] + hazards[k, t]
        for i in range(len(first)):
            expected[k, i] = risks[k, i] * (cumulative[last[i]] - cumulative[first[i]])
    return expected
