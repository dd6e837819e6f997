"""One penalized quadratic problem for each fit, on that fit's standardized columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.numerics.kernel import vector_kernel
from statlasso.numerics.lasso.active_set import (
    OUT_OF_ROOM,
    UNFACTORED,
    minimize_each,
    slopes_of_each,
)
from statlasso.numerics.workers import Workers

_CONSTANT = 1e-12  # a variance this small, beside the whole sample's mean square, is none
_FIRST_ROOM = 256  # active columns; few lassos come near their width


class Standardization(NamedTuple):
    """z = (x - mean) * scale, with one row for each fit. A constant column has scale 0."""

    means: Floats
    scales: Floats

    @classmethod
    def of(cls, sums: Floats, squares: Floats, totals: Floats) -> "Standardization":
        """From each fit's weighted sums of x, of x squared, and of 1."""
        means, mean_squares = sums / totals[:, None], squares / totals[:, None]
        variances = mean_squares - means**2
        varies = variances > _CONSTANT * mean_squares[0]
        return cls(means, varies / np.sqrt(np.where(varies, variances, 1)))


def training_sums(by_part: Floats, n_fits: int) -> Floats:
    """From sums over the whole sample and then each fold, those over each fit's rows."""
    sums: Floats = by_part[0] - by_part[:n_fits]
    sums[0] = by_part[0]
    return sums


def standardize_cross_products(
    by_part: Floats, standardization: Standardization, totals: Floats, workers: Workers
) -> Floats:
    """Turn `CrossProducts`, in place, into each fit's Z'WZ / total. Column 0 must be all ones."""
    means, scales = standardization

    def standardize(fit: int) -> None:
        _standardize(by_part[0], by_part[fit], fit > 0, means[fit], scales[fit], 1 / totals[fit])

    workers.map(standardize, range(1, len(totals)), by_part.size)
    standardize(0)
    return by_part[: len(totals)]


@vector_kernel
def _standardize(
    whole: Floats, own: Floats, is_fold: bool, means: Floats, scales: Floats, multiple: float
) -> None:
    """With R = whole - own for a fold:  own = (R - m r' - r m' + m m' R_00) scaled, r = R_0."""
    keep = -1.0 if is_fold else 0.0
    sums = whole[0] + keep * own[0]
    for i in range(len(own)):
        whole_row, row = whole[i], own[i]
        mean, scale, centred_sum = means[i], scales[i] * multiple, sums[i] - means[i] * sums[0]
        for j in range(len(row)):
            raw = whole_row[j] + keep * row[j]
            row[j] = (raw - mean * sums[j] - centred_sum * means[j]) * scale * scales[j]


class Quadratics:
    """Keeps each fit's Cholesky factor from one lambda to the next."""

    def __init__(self, grams: Floats, width: int, noise: float, workers: Workers) -> None:
        """The problems are in the first `width` columns of `grams`."""
        self.grams = grams
        self.slopes = np.zeros((len(grams), width))  # c - Gb, at the last solution
        self._noise = noise
        self._workers = workers
        self._l2 = np.zeros(width)
        self._make_room(_FIRST_ROOM)

    def forget(self, fit: int | None = None) -> None:
        """Call this when a fit's coefficients have been changed from outside."""
        self._sizes[slice(None) if fit is None else fit] = UNFACTORED

    def minimize(
        self, linear: Floats, l1: Floats, l2: Floats, b: Floats, fits: Sequence[int]
    ) -> None:
        """Improve the given rows of `b`, in place."""
        if (l2 != self._l2).any():
            self._l2 = l2
            self.forget()

        def solve(share: Sequence[int]) -> None:
            state = b, self.slopes, self._active, self._factors, self._sizes
            minimize_each(np.array(share), self.grams, linear, l1, l2, self._noise, *state)

        while fits:
            n_nonzero = int(np.count_nonzero(b[0]))
            self._workers.share(solve, fits, 2 * len(fits) * n_nonzero * (len(l1) + n_nonzero))
            fits = (self._sizes == OUT_OF_ROOM).nonzero()[0].tolist()
            if fits:
                self._make_room(2 * self._active.shape[1])

    def linear_term(self, slopes: Floats, b: Floats) -> Floats:
        """The c at which the problems have these slopes at b."""
        return slopes_of_each(self.grams, slopes, -b)

    def _make_room(self, n_active: int) -> None:
        n_fits, width = self.slopes.shape
        n_active = min(n_active, width)
        self._active = np.empty((n_fits, n_active), dtype=np.intp)
        self._factors = np.empty((n_fits, n_active * (n_active + 1) // 2))
        self._sizes = np.full(n_fits, UNFACTORED)
