"""Small linear lassos, by the very steps that Stata takes.

Stata runs cyclic coordinate descent from the last lambda's solution, and stops a little short of
the optimum. Stopping at the same place reproduces its last printed digit, and its choice among
solutions that fit equally well.
"""

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.numerics.kernel import vector_kernel
from statlasso.numerics.lasso.active_set import set_slopes, subtract_multiple
from statlasso.numerics.lasso.fits import EXCLUDED
from statlasso.numerics.lasso.gram_fits import GramFits

_MAX_SWEEPS = 5_000


class DescentFits(GramFits):
    tolerance = 1e-7  # for |change| / (|b| + 1) in every coefficient
    deviance_tolerance = 0.0  # if not 0, for the relative change of the deviance instead

    def start_afresh(self) -> None:
        self.coefficients[:] = 0

    def _solve(self, l1: Floats, l2: Floats) -> bool:
        self._quadratics.forget()
        if ((l1 == 0) | (l1 >= EXCLUDED)).all():  # least squares or ridge, which Stata solves too
            return super()._solve(l1, l2)
        fits = range(self.splits.n_fits)
        work = 20 * int(np.count_nonzero(self.coefficients)) * len(l1)
        converged = self.workers.map(lambda fit: self._descend(fit, l1, l2), fits, work)
        return self._finish([fit for fit in fits if not converged[fit]], l1, l2)

    def _descend(self, fit: int, l1: Floats, l2: Floats) -> bool:
        state = self.coefficients[fit], self._slopes()[fit]
        tolerances = self._noise, self.tolerance, self.deviance_tolerance
        return _sweep(self._grams[fit], self._linear[fit], l1, l2, *state, *tolerances)

    def _finish(self, fits: list[int], l1: Floats, l2: Floats) -> bool:
        """Where descent crawls, the exact solver takes over."""
        if fits:
            self._quadratics.minimize(self._linear, l1, l2, self.coefficients, fits)
        return True


@vector_kernel
def _sweep(
    gram: Floats,
    linear: Floats,
    l1: Floats,
    l2: Floats,
    b: Floats,
    slopes: Floats,
    noise: float,
    tolerance: float,
    deviance_tolerance: float,
) -> bool:
    """b_j = S(slope_j + b_j, l1_j) / (1 + l2_j), where S shrinks towards 0."""
    set_slopes(gram, linear, b, slopes)
    error = gram[-1, -1] - (b * (linear + slopes)).sum()
    for _ in range(_MAX_SWEEPS):
        largest, error_before = 0.0, error
        for j in range(len(b)):
            pull = slopes[j] + b[j]
            excess = abs(pull) - l1[j]
            new = np.sign(pull) * excess / (1 + l2[j]) if excess > noise else 0.0
            change = new - b[j]
            if change != 0:
                error += change * (change - 2 * slopes[j])
                subtract_multiple(slopes, change, gram[j])
                largest = max(largest, abs(change) / (abs(b[j]) + 1))
                b[j] = new
        if has_converged(largest, tolerance, error, error_before, deviance_tolerance):
            return True
    return False


@vector_kernel
def has_converged(
    change: float, tolerance: float, error: float, error_before: float, deviance_tolerance: float
) -> bool:
    if deviance_tolerance > 0:
        return abs(error - error_before) < deviance_tolerance * (error_before + 1)
    return change < tolerance
