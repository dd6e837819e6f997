"""One penalized quadratic problem for each fit, on that fit's standardized columns."""

from collections.abc import Sequence

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.numerics.lasso.active_set import (
    OUT_OF_ROOM,
    UNFACTORED,
    minimize_each,
    slopes_of_each,
)
from statlasso.numerics.workers import Workers

_FIRST_ROOM = 200  # active columns; few lassos come near their width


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
