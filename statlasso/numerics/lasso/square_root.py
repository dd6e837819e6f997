"""The square-root lasso:  sqrt(mean squared error) + sum(l1 |b|) / n,  by Stata's own sweep."""

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.numerics.kernel import vector_kernel
from statlasso.numerics.lasso.active_set import set_slopes, subtract_multiple
from statlasso.numerics.lasso.fits import EXCLUDED
from statlasso.numerics.lasso.gram_fits import GramFits

_MAX_SWEEPS = 20_000
_TOLERANCE = 1e-10  # of the outcome's standard deviation


class SquareRootFits(GramFits):
    def _solve(self, l1: Floats, l2: Floats) -> bool:
        if ((l1 == 0) | (l1 >= EXCLUDED)).all():  # least squares, which has an exact solver
            self._quadratics.forget()
            return super()._solve(l1, l2)

        def solve(fit: int) -> bool:
            thresholds = l1 / self.splits.n_observations[fit]
            arrays = self._linear[fit], thresholds, self.coefficients[fit], self._slopes()[fit]
            return _sweep(self._grams[fit], *arrays)

        work = 50 * int(np.count_nonzero(self.coefficients)) * len(l1)
        return self.workers.map(solve, range(self.splits.n_fits), work)[0]

    def _penalty_scales(self) -> Floats:
        errors = np.maximum(self._mean_squared_errors(), self._noise**2)
        return np.sqrt(errors) / self.splits.n_observations


@vector_kernel
def _sweep(gram: Floats, linear: Floats, t: Floats, b: Floats, slopes: Floats) -> bool:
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
        q, largest = max(error, 0.0), 0.0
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
                largest = max(largest, abs(change))
                b[j] = new
        if largest <= _TOLERANCE * np.sqrt(variance):
            return True
    return False
