"""Products and copies that skip most of a dense matrix, which BLAS cannot do.

Indices are cast to unsigned where that spares the test for counting from the end.
"""

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.numerics.kernel import kernel, vector_kernel

_STRIP = 1024  # observations; their sums stay in the fastest cache


@kernel
def gather_columns(
    columns: Floats, rows: Ints, shifts: Floats, scales: Floats, out: AnyArray
) -> None:
    """out[j, i] = (columns[j, rows[i]] - shifts[j]) scales[j]"""
    for j in range(len(columns)):
        column, target, shift, scale = columns[j], out[j], shifts[j], scales[j]
        for i in range(len(rows)):
            target[i] = (column[np.uintp(rows[i])] - shift) * scale


@vector_kernel
def subtract_rows(target: AnyArray, multiples: AnyArray, matrix: AnyArray, first: int) -> None:
    """target[i] -= sum_j multiples[j] matrix[j, first + i], four nonzero multiples at a time."""
    rows, start = np.nonzero(multiples)[0], np.uintp(first)
    n_odd = len(rows) % 4
    for p in rows[:n_odd]:
        a = multiples[p]
        for i in range(np.uintp(len(target))):
            target[i] -= a * matrix[p, start + i]
    for k in range(n_odd, len(rows), 4):
        p, q, r, s = rows[k], rows[k + 1], rows[k + 2], rows[k + 3]
        a, b, c, d = multiples[p], multiples[q], multiples[r], multiples[s]
        for i in range(np.uintp(len(target))):
            at = start + i
            target[i] -= (
                a * matrix[p, at] + b * matrix[q, at] + c * matrix[r, at] + d * matrix[s, at]
            )


@vector_kernel
def sparse_product(coefficients: AnyArray, columns: AnyArray, first: int, last: int) -> AnyArray:
    """coefficients @ columns[:, first:last], where most of the coefficients are zero."""
    out, opposites = np.zeros((len(coefficients), last - first), columns.dtype), -coefficients
    for start in range(0, last - first, _STRIP):
        for k in range(len(out)):
            subtract_rows(out[k, start : start + _STRIP], opposites[k], columns, first + start)
    return out
