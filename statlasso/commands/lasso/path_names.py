"""Which coefficient paths a plot has room to name."""

import numpy as np

from statlasso.numerics.arrays import Floats

_CROWDED = 0.07  # of the plot's height: three names this close would stray from their lines


def largest_first(paths: Floats) -> list[int]:
    """The rows of `paths`, by the size of their last coefficients."""
    order: list[int] = np.argsort(-np.abs(paths[:, -1]), kind="stable").tolist()
    return order


def named_paths(paths: Floats) -> list[int]:
    """The rows whose names fit beside their ends. The larger coefficients have first claim."""
    ends = paths[:, -1].tolist()
    reach = _CROWDED * (paths.max(initial=0) - paths.min(initial=0))
    named: list[int] = []
    for row in largest_first(paths):
        if sum(abs(ends[row] - ends[other]) <= reach for other in named) < 2:
            named.append(row)
    return named
