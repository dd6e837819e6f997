"""Products of a dense design with a handful of vectors, and copies of some of its rows.

BLAS cannot skip columns, and numpy keeps the GIL during a product with few results. `columns`
holds one column of the design in each row. Indices are cast to unsigned where that spares the test
for counting from the end.
"""

from typing import TypeAlias

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.numerics.kernel import kernel, vector_kernel

_STRIP = 1024  # observations; their sums stay in the fastest cache
_LONGEST_SUM = 4096  # observations, before a sum moves on in double precision

_Four: TypeAlias = tuple[float, float, float, float]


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
def add_times(
    columns: AnyArray, places: Ints, first: int, last: int, coefficients: Floats, out: Floats
) -> None:
    """out[k, first:last] += X coefficients[k, places], where most of those may be zero."""
    opposites = np.empty((len(out), len(places)), columns.dtype)
    for k in range(len(out)):
        for j in range(len(places)):
            opposites[k, j] = -coefficients[k, places[j]]
    for start in range(first, last, _STRIP):
        for k in range(len(out)):
            target = out[k, start : min(start + _STRIP, last)]
            strip = np.zeros(len(target), columns.dtype)
            subtract_rows(strip, opposites[k], columns, start)
            for i in range(len(target)):
                target[i] += strip[i]


@vector_kernel
def transpose_times(columns: AnyArray, chosen: Ints, first: int, vectors: AnyArray) -> Floats:
    """out[k, j] = sum_i vectors[k, i] columns[chosen[j], first + i]

    Four vectors meet four columns at a time, so that each number loaded is used four times.
    Where fewer are left, the last is repeated.
    """
    out, length = np.zeros((len(vectors), len(chosen))), vectors.shape[1]
    zero, offset = columns.dtype.type(0), np.uintp(first)
    for start in range(0, length, _LONGEST_SUM):
        for j in range(0, len(chosen), 4):
            p, q, r, s = _four_from(j, len(chosen))
            p, q, r, s = chosen[p], chosen[q], chosen[r], chosen[s]
            for k in range(0, len(vectors), 4):
                t, u, v, w = _four_from(k, len(vectors))
                of_t = of_u = of_v = of_w = zero, zero, zero, zero
                for i in range(np.uintp(start), np.uintp(min(start + _LONGEST_SUM, length))):
                    at = offset + i
                    x = columns[p, at], columns[q, at], columns[r, at], columns[s, at]
                    of_t, of_u = _plus(of_t, vectors[t, i], x), _plus(of_u, vectors[u, i], x)
                    of_v, of_w = _plus(of_v, vectors[v, i], x), _plus(of_w, vectors[w, i], x)
                sums = of_t, of_u, of_v, of_w
                for a in range(min(4, len(vectors) - k)):
                    for b in range(min(4, len(chosen) - j)):
                        out[k + a, j + b] += sums[a][b]
    return out


@vector_kernel
def _four_from(first: int, count: int) -> tuple[int, int, int, int]:
    return first, min(first + 1, count - 1), min(first + 2, count - 1), min(first + 3, count - 1)


@vector_kernel
def _plus(sums: _Four, v: float, x: _Four) -> _Four:
    return sums[0] + v * x[0], sums[1] + v * x[1], sums[2] + v * x[2], sums[3] + v * x[3]
