"""One penalized quadratic problem for each fit, on that fit's standardized columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.numerics.kernel import vector_kernel
from statlasso.numerics.lasso.active_set import UNFACTORED, minimize, set_slopes
from statlasso.numerics.workers import Workers

_CONSTANT = 1e-12  # a variance this small, beside the whole sample's mean square, is none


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
        self._active = np.empty((len(grams), width + 1), dtype=np.intp)
        self._factors = np.empty((len(grams), (width + 1) * (width + 2) // 2))
        self._sizes = [UNFACTORED] * len(grams)
        self._l2 = np.zeros(width)

    def forget(self, fit: int | None = None) -> None:
        """Call this when a fit's coefficients have been changed from outside."""
        for each in range(len(self._sizes)) if fit is None else (fit,):
            self._sizes[each] = UNFACTORED

    def minimize(
        self, linear: Floats, l1: Floats, l2: Floats, b: Floats, fits: Sequence[int]
    ) -> None:
        """Improve the given rows of `b`, in place."""
        if not np.array_equal(l2, self._l2):
            self._l2 = l2
            self.forget()

        def solve(fit: int) -> None:
            state = self.slopes[fit], self._active[fit], self._factors[fit], self._sizes[fit]
            self._sizes[fit] = minimize(
                self.grams[fit], linear[fit], l1, l2, self._noise, b[fit], *state
            )

        n_nonzero = int(np.count_nonzero(b[0]))
        self._workers.map(solve, fits, work=5 * len(fits) * n_nonzero * (len(l1) + n_nonzero))

    def linear_term(self, slopes: Floats, b: Floats) -> Floats:
        """The c at which the problems have these slopes at b."""
        linear = np.empty_like(slopes)
        for gram, slope, opposite, row in zip(self.grams, slopes, -b, linear, strict=True):
            set_slopes(gram, slope, opposite, row)
        return linear
