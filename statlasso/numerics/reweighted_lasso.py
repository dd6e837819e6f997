"""The lasso by iteratively reweighted least squares, after Tibshirani (1996), sections 2.5 and 4.

It minimizes RSS / 2 + lambda sum |b| by treating |b| as b^2 / |b| at the last estimate. Columns
are standardized with divisor N.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.numerics.symmetric import InOrderCholesky


class Settings(NamedTuple):
    max_cycles: int = 200
    tolerance: float = 1e-4
    epsilon: float = 1e-8


@dataclass(frozen=True, eq=False)
class Solution:
    penalty: float
    standardized: Floats
    coefficients: Floats  # on the original scale, with the constant last
    variance: Floats  # of the coefficients
    standardized_errors: Floats
    n_parameters: float  # the trace of the hat matrix
    gcv: float
    shrinkage: float
    changes: Floats  # the relative change in each cycle


class ReweightedLasso:
    def __init__(self, x: Floats, y: Floats, settings: Settings) -> None:
        self._settings, self._n = settings, len(y)
        self._means, self._mean_outcome = x.mean(axis=0), float(y.mean())
        varies = np.ptp(x, axis=0) > 0
        self._scales = varies / np.where(varies, x.std(axis=0), 1)
        self._z, self._y = (x - self._means) * self._scales, y - self._mean_outcome
        self._gram, self._linear = self._z.T @ self._z, self._z.T @ self._y
        factor = InOrderCholesky(self._gram)
        self._start, rank = factor.solve(self._linear), int(factor.is_kept.sum())
        df = self._n - rank - 1
        self._error_variance = self._rss(self._start) / df if df > 0 else np.nan
        if rank < varies.sum():  # a zero would never leave zero, so start from a slight ridge
            ridge = 1e-3 * self._n * np.eye(len(varies))
            self._start = np.linalg.solve(self._gram + ridge, self._linear)

    def correlations(self) -> Floats:
        return self._gram / self._n

    def coefficients(self, penalty: float) -> Floats:
        return self._on_original_scale(self._iterate(penalty)[0])

    def solution(self, penalty: float) -> Solution:
        b, changes = self._iterate(penalty)
        inverse = np.linalg.inv(self._reweighted(b, penalty))
        smoother = inverse @ self._gram
        variance = self._error_variance * smoother @ inverse
        transform = np.vstack([np.diag(self._scales), -self._means * self._scales])
        original = transform @ variance @ transform.T
        original[-1, -1] += self._error_variance / self._n
        n_parameters = float(np.trace(smoother))
        return Solution(
            penalty,
            b,
            self._on_original_scale(b),
            (original + original.T) / 2,
            np.sqrt(np.abs(np.diag(variance))),
            n_parameters,
            self._rss(b) / (self._n * (1 - n_parameters / self._n) ** 2),
            float(np.abs(b).sum() / (np.abs(self._start).sum() or 1)),
            np.array(changes),
        )

    def _iterate(self, penalty: float) -> tuple[Floats, list[float]]:
        b, changes = self._start, []
        for _ in range(self._settings.max_cycles):
            before, b = b, np.linalg.solve(self._reweighted(b, penalty), self._linear)
            changes.append(float(np.abs(b - before).sum() / (np.abs(before).sum() or 1)))
            if changes[-1] < self._settings.tolerance:
                break
        return b, changes

    def _reweighted(self, b: Floats, penalty: float) -> Floats:
        weights = penalty / (np.abs(b) + self._settings.epsilon)
        return self._gram + np.diag(np.maximum(weights, 1e-12 * self._n))

    def _rss(self, b: Floats) -> float:
        return float(np.sum((self._y - self._z @ b) ** 2))

    def _on_original_scale(self, b: Floats) -> Floats:
        slopes = b * self._scales
        return np.append(slopes, self._mean_outcome - self._means @ slopes)
