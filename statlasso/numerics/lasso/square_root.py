"""The square-root lasso:  sqrt(mean squared error) + sum(l1 |b|) / n,  by Stata's own sweep."""

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.numerics.kernel import vector_kernel
from statlasso.numerics.lasso.active_set import set_slopes, subtract_multiple
from statlasso.numerics.lasso.descent_fits import DescentFits, has_converged

_MAX_SWEEPS = 20_000


class SquareRootFits(DescentFits):
    def _descend(self, fit: int, l1: Floats, l2: Floats) -> bool:
        thresholds = l1 / self.splits.n_observations[fit]
        state = self.coefficients[fit], self._slopes()[fit]
        tolerances = self.tolerance, self.deviance_tolerance
        return _sweep(self._grams[fit], self._linear[fit], thresholds, *state, *tolerances)

    def _finish(self, fits: list[int], l1: Floats, l2: Floats) -> bool:
        """No other solver has Stata's fixed point. A fold that is all but there may stand."""
        return 0 not in fits

    def _penalty_scales(self) -> Floats:
        errors = np.maximum(self._mean_squared_errors(), self._noise**2)
        return np.sqrt(errors) / self.splits.n_observations


@vector_kernel
def _sweep(
    gram: Floats,
    linear: Floats,
    t: Floats,
    b: Floats,
    slopes: Floats,
    tolerance: float,
    deviance_tolerance: float,
) -> bool:
    """Coordinate descent. With a = z_j'r / n and q = r'r / n for the residual r without column j,

        b_j = a - sign(a) t sqrt((q - a^2) / (1 - t^2))   if |a| > t sqrt(q),  and else 0.

    For a coefficient that is 0, Stata keeps the q of the last nonzero column. That holds some
    columns back from the true optimum, and its results cannot be matched otherwise.
    """
    variance = gram[-1, -1]
    set_slopes(gram, linear, b, slopes)
    for _ in range(_MAX_SWEEPS):
        error = variance
        for j in range(len(b)):
            error -= b[j] * (linear[j] + slopes[j])
        q, largest, error_before = max(error, 0.0), 0.0, error
        for j in range(len(b)):
            a, new = slopes[j] + b[j], 0.0
            if b[j] != 0:
                q = max(error + b[j] * (2 * slopes[j] + b[j]), 0.0)
            if t[j] < 1 and a * a > t[j] * t[j] * q * (1 + 1e-12):
                new = a - np.sign(a) * t[j] * np.sqrt(max(q - a * a, 0.0) / (1 - t[j] * t[j]))
            change = new - b[j]
            if change != 0:
                error += change * (change - 2 * slopes[j])
                subtract_multiple(slopes, change, gram[j])
                largest = max(largest, abs(change) / (abs(b[j]) + 1))
                b[j] = new
        if has_converged(largest, tolerance, error, error_before, deviance_tolerance):
            return True
    return False
