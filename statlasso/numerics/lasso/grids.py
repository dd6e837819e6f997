"""The lambdas that a path visits."""

import itertools
from collections.abc import Sequence

import numpy as np

from statlasso.errors import StataError
from statlasso.numerics.arrays import Floats
from statlasso.numerics.lasso.spec import Grid

_RIDGE_ALPHA = 0.001  # no lambda empties a ridge, so its grid is that of a nearby elastic net


def lambda_grids(
    grid: Grid, entry_penalty: float, alphas: Sequence[float], is_wide: bool
) -> list[Floats]:
    """One falling grid for each alpha. At `entry_penalty` a lasso selects its first column."""
    if grid.values:
        return [np.unique(grid.values)[::-1]] * len(alphas)
    own = [_single(grid, entry_penalty / (alpha or _RIDGE_ALPHA), is_wide) for alpha in alphas]
    if grid.crossing == "different" or len(own) == 1:
        return own
    if grid.crossing == "union":
        return [np.unique(np.concatenate(own))[::-1]] * len(own)
    # Each smaller alpha adds only the part of its grid that lies above the next one's.
    above = [wide[wide > narrow[0] * (1 + 1e-12)] for narrow, wide in itertools.pairwise(own)]
    return [np.concatenate([*reversed(above), own[0]])] * len(own)


def _single(grid: Grid, largest: float, is_wide: bool) -> Floats:
    if grid.size == 1:
        return np.array([grid.minimum or largest])
    ratio = grid.minimum / largest if grid.minimum else grid.ratio or (1e-2 if is_wide else 1e-4)
    if ratio >= 1:
        hint = f"no variable is selected at or above lambda = {largest:.7g}"
        raise StataError("min() must be less than the largest lambda of the grid", 198, hint=hint)
    return largest * ratio ** (np.arange(grid.size) / (grid.size - 1))
