"""Products with factor variables, straight from their codes.

In each kernel, row i holds `values[f, i]` in column `codes[f, i]` for every factor f, and a code
of -1 stands for no column. Rows `first` to `last - 1` take part. Indices are cast to
unsigned where that spares the test for counting from the end.
"""

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.numerics.kernel import kernel

_TILE = 32


@kernel
def add_times(
    codes: Ints, values: Floats, first: int, last: int, coefficients: Floats, out: Floats
) -> None:
    """out[k] += X coefficients[k]"""
    for k in range(len(coefficients)):
        for f in range(len(codes)):
            for i in range(first, last):
                if codes[f, i] >= 0:
                    out[k, i - first] += values[f, i] * coefficients[k, codes[f, i]]


@kernel
def add_transpose_times(
    codes: Ints, values: Floats, first: int, last: int, vectors: AnyArray, out: AnyArray
) -> None:
    """out[k] += X' vectors[k]"""
    for k in range(len(vectors)):
        for f in range(len(codes)):
            for i in range(first, last):
                if codes[f, i] >= 0:
                    out[k, codes[f, i]] += values[f, i] * vectors[k, i - first]


@kernel
def add_cross_tabulation(
    codes: Ints,
    values: Floats,
    dense: Floats,
    dense_places: Ints,
    first: int,
    last: int,
    weights: Floats,
    out: Floats,
) -> None:
    """Add the entries of X'WX that involve a factor, each on one side of the diagonal only."""
    for f in range(len(codes)):
        own = codes[f, first:last]
        weighted = values[f, first:last] * weights
        for g in range(f, len(codes)):
            other, other_values = codes[g, first:last], values[g, first:last]
            for i in range(len(own)):
                if own[i] >= 0 and other[i] >= 0:
                    out[np.uintp(own[i]), np.uintp(other[i])] += weighted[i] * other_values[i]
        for d in range(len(dense)):
            column, sums = dense[d, first:last], out[dense_places[d]]
            for i in range(len(own)):
                if own[i] >= 0:
                    sums[np.uintp(own[i])] += weighted[i] * column[i]


@kernel
def mirror(matrix: Floats) -> None:
    """Give both sides of the diagonal the sum of the two, tile by tile to stay in the cache."""
    size = len(matrix)
    for top in range(0, size, _TILE):
        for left in range(top, size, _TILE):
            for i in range(np.uintp(top), np.uintp(min(top + _TILE, size))):
                for j in range(np.uintp(max(left, int(i) + 1)), np.uintp(min(left + _TILE, size))):
                    matrix[i, j] = matrix[j, i] = matrix[i, j] + matrix[j, i]
