"""Chooses the columns that a solver should hold matrices for."""

import numpy as np

from statlasso.numerics.arrays import Floats, Ints

# Each enlargement makes the solver start its matrices anew, so it comes with room to spare.
_GROWTH, _SMALLEST_GROWTH, _LARGEST_GROWTH = 1.4, 24, 4
_NEAR_TIE = 2e-3  # relative; far more than single precision can blur


def enlarged(slopes: Floats, penalties: Floats, working: Ints, kept: Ints) -> Ints | None:
    """A new working set around `kept`, if a column outside this one may want to enter.

    `slopes` are absolute values.
    """
    is_urgent = slopes >= penalties
    if np.count_nonzero(is_urgent) == np.count_nonzero(is_urgent[working]):
        return None
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        urgency = np.where(penalties > 0, slopes / penalties, np.inf)
    urgency[kept], is_urgent[kept] = -1, False
    n_added = int(is_urgent.sum() + (_GROWTH - 1) * len(kept)) + _SMALLEST_GROWTH
    n_added = min(n_added, _LARGEST_GROWTH * (len(kept) + _SMALLEST_GROWTH))
    n_added = max(n_added, int(np.isinf(urgency).sum()))
    if len(kept) + n_added >= len(urgency):
        return np.arange(len(urgency))
    # Interchangeable columns must arrive together, so that the first of them can win.
    cut = np.partition(urgency, -n_added)[-n_added] * (1 - _NEAR_TIE)
    is_chosen = (urgency >= cut) & (urgency > 0)
    is_chosen[kept] = True
    return np.flatnonzero(is_chosen)
