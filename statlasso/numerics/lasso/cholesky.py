"""A Cholesky factor L that gains and loses columns.

L is packed by rows: row i is the i + 1 numbers from position i (i + 1) / 2.
"""

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.numerics.kernel import vector_kernel


@vector_kernel
def row_of(factor: Floats, i: int) -> Floats:
    start = i * (i + 1) // 2
    return factor[start : start + i + 1]


@vector_kernel
def solve_lower(factor: Floats, size: int, vector: Floats) -> None:
    """vector = inverse(L) vector"""
    for i in range(size):
        row, known = row_of(factor, i), 0.0
        for j in range(i):
            known += row[j] * vector[j]
        vector[i] = (vector[i] - known) / row[i]


@vector_kernel
def solve_upper(factor: Floats, size: int, vector: Floats) -> None:
    """vector = inverse(L') vector"""
    for i in range(size - 1, -1, -1):
        row = row_of(factor, i)
        value = vector[i] / row[i]
        vector[i] = value
        for j in range(i):
            vector[j] -= value * row[j]


@vector_kernel
def remove(factor: Floats, size: int, place: int) -> None:
    """Factor the matrix without its row and column `place`.

    The rows below move up, and Givens rotations fold away the entry that each has too many.
    """
    cosines, sines = np.empty(size), np.empty(size)
    for i in range(place + 1, size):
        old, new = row_of(factor, i), row_of(factor, i - 1)
        for j in range(place):
            new[j] = old[j]
        carried = old[place]
        for j in range(place, i - 1):
            new[j] = cosines[j] * carried + sines[j] * old[j + 1]
            carried = cosines[j] * old[j + 1] - sines[j] * carried
        length = np.sqrt(carried * carried + old[i] * old[i])
        cosines[i - 1], sines[i - 1] = carried / length, old[i] / length
        new[i - 1] = length
