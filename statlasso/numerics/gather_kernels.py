"""Copies chosen rows of a design, shifting and scaling them on the way."""

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.numerics.kernel import kernel


@kernel
def gather_columns(
    columns: Floats, rows: Ints, shifts: Floats, scales: Floats, out: AnyArray
) -> None:
    """out[j, i] = (columns[j, rows[i]] - shifts[j]) scales[j]"""
    for j in range(len(columns)):
        column, target, shift, scale = columns[j], out[j], shifts[j], scales[j]
        for i in range(len(rows)):
            target[i] = (column[np.uintp(rows[i])] - shift) * scale
