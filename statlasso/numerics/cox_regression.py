"""The unpenalized Cox model, with Breslow's or Efron's rule for ties."""

import numpy as np

from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.cox import Cox
from statlasso.numerics.regression import cluster_totals
from statlasso.numerics.symmetric import InOrderCholesky, symmetrized


class CoxLikelihood:
    """Each failure is compared with those at risk. Efron discounts the others that fail with it.

    As for other models, the coefficients end with a constant, which here is always 0.
    """

    def __init__(
        self, model: Cox, x: Floats, weights: Floats, offset: Floats | None, *, efron: bool
    ) -> None:
        self._model, self._weights = model, weights
        self._x = np.column_stack([x - x[0], np.zeros(len(x))])
        self._x -= self._x.mean(axis=0)
        self._offset = np.zeros(len(x)) if offset is None else offset
        failures = np.flatnonzero(model.outcome > 0)
        self._failures = failures[np.argsort(model.time[failures], kind="stable")]
        self._times = times = model.spells[1][self._failures] - 1
        self._n_tied = np.bincount(times)
        ranks = np.arange(len(times)) - np.searchsorted(times, times)
        self._discounts = efron * ranks / self._n_tied[times]
        self.is_kept: Mask = InOrderCholesky(self._derivatives(self.start())[1]).is_kept

    def start(self) -> Floats:
        return np.zeros(self._x.shape[1])

    def null_value(self) -> float:
        return self.value(self.start())

    def value(self, coefficients: Floats) -> float:
        eta = self._eta(coefficients)
        at_risk = self._at_risk((self._weights * np.exp(eta))[:, None])[:, 0]
        terms = eta[self._failures] - np.log(np.maximum(at_risk, 1e-300))
        return float(self._weights[self._failures] @ terms)

    def newton_step(self, coefficients: Floats) -> Floats:
        scores, information = self._derivatives(coefficients)
        return InOrderCholesky(information, self.is_kept).solve(scores.sum(axis=0))

    def inverse_information(self, coefficients: Floats) -> Floats:
        return InOrderCholesky(self._derivatives(coefficients)[1], self.is_kept).inverse()

    def sandwich(
        self, coefficients: Floats, clusters: Ints | None, counts: Floats | None
    ) -> Floats:
        scores = cluster_totals(self._derivatives(coefficients)[0], clusters)
        if clusters is None and counts is not None:
            scores = scores / np.sqrt(counts)[:, None]
        influences = scores @ self.inverse_information(coefficients)
        return symmetrized(influences.T @ influences)

    def _eta(self, coefficients: Floats) -> Floats:
        eta = self._x @ coefficients + self._offset
        return eta - eta.max()

    def _derivatives(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """Each row's weighted score residuals, and the information."""
        x, failures = self._x, self._failures
        risks, failing = self._weights * np.exp(self._eta(coefficients)), self._weights[failures]
        totals = np.maximum(self._at_risk(risks[:, None]), 1e-300)
        means = self._at_risk(risks[:, None] * x) / totals
        hazards = failing[:, None] / totals
        expected = risks[:, None] * self._accumulated(hazards)
        scores = risks[:, None] * self._accumulated(hazards * means) - expected * x
        tied_means = (self._by_time(means) / self._n_tied[:, None])[self._times]
        scores[failures] += failing[:, None] * (x[failures] - tied_means)
        return scores, x.T @ (expected * x) - means.T @ (failing[:, None] * means)

    def _by_time(self, values: Floats) -> Floats:
        return np.add.reduceat(values, np.cumsum(self._n_tied) - self._n_tied)

    def _at_risk(self, values: Floats) -> Floats:
        """For each failure, the sum of the rows of `values` among those it is compared with."""
        sums = self._model.sums_at_risk(values.T.copy()).T[self._times]
        return sums - self._discounts[:, None] * self._by_time(values[self._failures])[self._times]

    def _accumulated(self, values: Floats) -> Floats:
        """The transpose of `_at_risk`: for each row, a sum over the failures it is compared in."""
        first, last = self._model.spells
        cumulative = np.vstack(
            [np.zeros(values.shape[1]), np.cumsum(self._by_time(values), axis=0)]
        )
        sums = cumulative[last] - cumulative[first]
        sums[self._failures] -= self._by_time(self._discounts[:, None] * values)[self._times]
        return sums
