"""Least squares on a few indicators needs only the mean outcome of each distinct row."""

import math

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.numerics.design import Design, FactorBlock

_ROWS_PER_CELL = 4  # with fewer, collapsing saves nothing


def collapsed(
    design: Design, outcome: Floats, weights: Floats | None
) -> tuple[Design, Floats, Floats | None]:
    """A shorter regression with the same coefficients, or else this one."""
    factors = [b for b in design.blocks if isinstance(b, FactorBlock) and b.scale is None]
    shape = [factor.width + 1 for factor in factors]  # the extra place is for code -1
    n_cells = math.prod(shape)
    if not 0 < len(factors) == len(design.blocks) or n_cells * _ROWS_PER_CELL > design.n_rows:
        return design, outcome, weights
    codes = factors[0].codes + 1
    for factor in factors[1:]:
        codes = codes * (factor.width + 1) + (factor.codes + 1)
    cells, origin = FactorBlock(codes, n_cells, weights), outcome[0]
    totals = cells.transpose_times(np.ones(design.n_rows))
    occupied = np.flatnonzero(totals)
    means = origin + cells.transpose_times(outcome - origin)[occupied] / totals[occupied]
    blocks = [
        FactorBlock(places.astype(np.int32) - 1, factor.width)
        for factor, places in zip(factors, np.unravel_index(occupied, shape), strict=True)
    ]
    return Design(blocks, len(occupied)), means, totals[occupied]
