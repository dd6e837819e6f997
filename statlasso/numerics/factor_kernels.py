"""Products with factor variables, straight from their codes.

In each kernel, row i holds `values[f, i]` in column `codes[f, i]` for every factor f, and a code
of -1 stands for no column. Rows `first` to `last - 1` take part. Indices are cast to
unsigned where that spares the test for counting from the end.
"""

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.numerics.kernel import count_bits, kernel, vector_kernel

_STRIP, _WORD = 32, 64


@kernel
def add_lookups(codes: AnyArray, values: Floats | None, table: Floats, out: Floats) -> None:
    """out += values * table[codes], for one factor."""
    for i in range(len(codes)):
        out[i] += table[codes[i]] if values is None else table[codes[i]] * values[i]


@kernel
def sums_by_code(codes: AnyArray, terms: Floats, width: int) -> Floats:
    """X' terms, for the indicators of one factor."""
    sums = np.zeros(width)
    for i in range(len(codes)):
        if codes[i] >= 0:
            sums[np.uintp(codes[i])] += terms[i]
    return sums


@kernel
def add_times(
    codes: Ints, values: Floats, first: int, last: int, coefficients: Floats, out: Floats
) -> None:
    """out[k, first:last] += X coefficients[k]"""
    for k in range(len(coefficients)):
        for f in range(len(codes)):
            for i in range(first, last):
                if codes[f, i] >= 0:
                    out[k, i] += values[f, i] * coefficients[k, codes[f, i]]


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
def add_sums_and_squares(
    codes: Ints, values: Floats, first: int, weights: Floats, sums: Floats, squares: Floats
) -> None:
    """sums += X'w and squares += (X * X)'w, with a weight for each row from `first` on."""
    for f in range(len(codes)):
        for i in range(first, first + len(weights)):
            if codes[f, i] >= 0:
                sums[codes[f, i]] += weights[i - first] * values[f, i]
                squares[codes[f, i]] += weights[i - first] * values[f, i] ** 2


@kernel
def add_cross_tabulation(
    codes: Ints, values: Floats, first: int, last: int, weights: Floats, out: Floats
) -> None:
    """Add the entries of X'WX between factors, on and above the diagonal."""
    for f in range(len(codes)):
        own, own_values = codes[f, first:last], values[f, first:last]
        for g in range(f, len(codes)):
            other, other_values = codes[g, first:last], values[g, first:last]
            for i in range(len(own)):
                if own[i] >= 0 and other[i] >= 0:
                    term = weights[i] * own_values[i] * other_values[i]
                    out[np.uintp(own[i]), np.uintp(other[i])] += term


@kernel
def add_counts(codes: Ints, first: int, last: int, out: Floats) -> None:
    """`add_cross_tabulation` where every value and weight is 1, and factors have few levels.

    For 64 rows at a time, a word marks those in a column. Two columns share the bits of their AND.
    """
    for start in range(first, last, _WORD):
        words = np.zeros(len(out), dtype=np.uint64)
        for f in range(len(codes)):
            for bit, code in enumerate(codes[f, start : min(start + _WORD, last)]):
                if code >= 0:
                    words[np.uintp(code)] |= np.uint64(1) << np.uint64(bit)
        for j in range(len(out)):
            word, others, row = words[j], words[j:], out[j, j:]
            for k in range(len(row) if word else 0):
                row[k] += count_bits(word & others[k])


@vector_kernel
def add_products_with_dense(
    codes: Ints, values: Floats, first: int, dense_rows: Floats, dense_places: Ints, out: Floats
) -> None:
    """Add the entries of X'WX between a factor and a dense column, above the diagonal.

    `dense_rows` holds the weighted dense columns of the rows from `first` on.
    """
    sums = np.zeros((len(out), len(dense_places)))
    for f in range(len(codes)):
        own, own_values = codes[f, first:], values[f, first:]
        for i in range(len(dense_rows)):
            if own[i] < 0:
                continue
            if len(dense_places) == 1:  # the constant alone is not worth starting a loop for
                sums[np.uintp(own[i]), 0] += own_values[i] * dense_rows[i, 0]
                continue
            code, value = np.uintp(own[i]), own_values[i]
            for d in range(len(dense_places)):
                sums[code, d] += value * dense_rows[i, d]
    for j in range(len(out)):
        for d, place in enumerate(dense_places):
            out[min(j, place), max(j, place)] += sums[j, d]


@kernel
def mirror(matrix: Floats) -> None:
    """Copy the upper triangle to the lower, a strip at a time to stay in the cache."""
    for left in range(0, len(matrix), _STRIP):
        for i in range(left, len(matrix)):
            for j in range(np.uintp(left), np.uintp(min(left + _STRIP, i))):
                matrix[i, j] = matrix[j, i]
