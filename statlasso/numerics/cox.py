"""Cox's partial likelihood, with Breslow's rule for ties and with delayed entry."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.numerics.families import LARGEST_EXPONENT, Family, weighted_sums
from statlasso.numerics.kernel import kernel
from statlasso.numerics.workers import spans

_TINY = 1e-300
_BLOCK_COLUMNS = 16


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

    @cached_property
    def _failures(self) -> tuple[Ints, Ints]:
        """The rows that fail, and the numbers of their times."""
        rows = np.flatnonzero(self.outcome)
        return rows, self.spells[1][rows] - 1

    def evaluate(self, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """The deviance is 2 sum_t d_t ln(S_t / d_t) - 2 sum_i w_i y_i eta_i.

        Here d_t is the weight that fails at time t, and S_t the sum of w exp(eta) at risk.
        """
        eta = eta - eta.max(axis=1, keepdims=True)
        risks = np.exp(eta)
        risks *= weights
        deaths, hazards = self._deaths_and_hazards(weights, risks)
        failing = weights * self.outcome
        gains = weighted_sums(failing, eta)
        _subtract_expected(*self.spells, hazards, risks, failing)
        logs = np.log(np.maximum(hazards, _TINY, out=hazards), out=hazards)
        return -2 * (weighted_sums(deaths, logs) + gains), failing

    def curvature(self, eta: Floats, weights: Floats) -> Floats:
        """The diagonal part only; `coupling` gives the rest."""
        risks, opposite = (weights * np.exp(eta - eta.max()))[None], np.zeros((1, len(eta)))
        hazards = self._deaths_and_hazards(weights[None], risks)[1]
        _subtract_expected(*self.spells, hazards, risks, opposite)
        return -opposite[0]

    def coupling(self, columns: AnyArray, eta: Floats, weights: Floats) -> AnyArray:
        """M M' such that the Hessian is X' diag(curvature) X - M M', for X' = `columns`.

        Column t of M is sqrt(d_t) times the mean of x among those at risk.
        """
        risks = weights * np.exp(eta - eta.max())
        deaths, hazards = self._deaths_and_hazards(weights[None], risks[None])
        multiples = hazards / np.sqrt(np.maximum(deaths, _TINY))
        m = np.empty((len(columns), len(self.failure_times)), columns.dtype)
        for block in spans(len(columns), _BLOCK_COLUMNS):
            m[block] = self.sums_at_risk(columns[block] * risks) * multiples
        return m @ m.T

    def sums_at_risk(self, values: Floats) -> Floats:
        """For each row of `values` and each failure time, its sum over those at risk."""
        return _sums_at_risk(*self.spells, values, len(self.failure_times))

    def baseline_hazards(self, eta: Floats, weights: Floats) -> Floats:
        """Breslow's estimate of the hazard at each failure time, where eta is 0."""
        return self._deaths_and_hazards(weights[None], (weights * self.mean(eta))[None])[1][0]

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

    def held_out(
        self, eta: Floats, weights: Floats, bounds: Ints, trained: Floats
    ) -> tuple[Floats, Floats]:
        """What each fold adds to the deviance of the other rows, and its weight of failures.

        A fold alone has too few rows at risk to be judged by its own partial likelihood.
        """
        added = self.evaluate(eta, np.tile(weights, (len(eta), 1)))[0] - trained
        return added, np.add.reduceat(weights * self.outcome, bounds[:-1])

    def _deaths_and_hazards(self, weights: Floats, risks: Floats) -> tuple[Floats, Floats]:
        """d_t and d_t / S_t, for each fit."""
        deaths = _sums_of_failures(*self._failures, weights, len(self.failure_times))
        at_risk = self.sums_at_risk(risks)
        return deaths, np.divide(deaths, np.maximum(at_risk, _TINY, out=at_risk), out=at_risk)


# Indices are cast to unsigned, which spares the test for counting from the end.


@kernel
def _sums_of_failures(rows: Ints, times: Ints, values: Floats, n_times: int) -> Floats:
    """For each failure time, the sum of `values` over the rows that fail then."""
    sums = np.zeros((len(values), n_times))
    for k in range(len(values)):
        for i in range(len(rows)):
            sums[k, np.uintp(times[i])] += values[k, np.uintp(rows[i])]
    return sums


@kernel
def _sums_at_risk(first: Ints, last: Ints, values: Floats, n_times: int) -> Floats:
    """For each failure time, the sum of `values` over the rows at risk. Time runs backwards."""
    sums, changes = np.empty((len(values), n_times)), np.zeros(n_times + 1)
    for k in range(len(values)):
        for i in range(len(last)):
            changes[np.uintp(last[i])] += values[k, i]
            if first[i] > 0:
                changes[np.uintp(first[i])] -= values[k, i]
        total = 0.0
        for t in range(n_times, 0, -1):
            total += changes[np.uintp(t)]
            sums[k, np.uintp(t - 1)], changes[np.uintp(t)] = total, 0
    return sums


@kernel
def _subtract_expected(
    first: Ints, last: Ints, hazards: Floats, risks: Floats, failures: Floats
) -> None:
    """failures -= each row's risk times the hazard that accumulates during its spell"""
    cumulative = np.zeros(hazards.shape[1] + 1)
    for k in range(len(risks)):
        total = 0.0
        for t in range(hazards.shape[1]):
            total += hazards[k, t]
            cumulative[t + 1] = total
        for i in range(len(first)):
            hazard = cumulative[np.uintp(last[i])] - cumulative[np.uintp(first[i])]
            failures[k, i] -= risks[k, i] * hazard
