"""Minimizes  b'Gb / 2 - c'b + sum(l1 |b|) + sum(l2 b^2) / 2,  exactly to rounding.

Given the nonzero ("active") columns A and their signs s, the minimum solves the linear system
(G + l2)_AA b_A = c_A - l1_A s. So the search is for A, with an updated Cholesky factor of that
matrix. Columns are tried in their listed order, and of two that are interchangeable the first
wins, as in Stata. G may have further rows and columns, which are ignored.
"""

from typing import cast

import numpy as np

from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.dense_kernels import subtract_rows
from statlasso.numerics.kernel import vector_kernel
from statlasso.numerics.lasso.cholesky import remove, row_of, solve_lower, solve_upper

UNFACTORED, OUT_OF_ROOM = -1, -2
_COLLINEAR = 1e-11  # the share of a column's variance that the active ones leave unexplained
_SLACK = 1e-9  # relative; a smaller excess of a slope over its penalty is a tie
_SMALLEST_PIVOT = 1e-7
_LARGE_SET = 96
# Typed, or numba compiles whatever they are passed to a second time, for the literal.
_ZERO, _NONE = cast(tuple[int, int], (np.intp(0), np.intp(-1)))


@vector_kernel
def minimize_each(
    fits: Ints,
    grams: Floats,
    linear: Floats,
    l1: Floats,
    l2: Floats,
    noise: float,
    b: Floats,
    slopes: Floats,
    active: Ints,
    factors: Floats,
    sizes: Ints,
) -> None:
    """Several problems with the same penalties. Every other array has a row for each fit."""
    for k in fits:
        sizes[k] = _minimize(
            grams[k], linear[k], l1, l2, noise, b[k], slopes[k], active[k], factors[k], sizes[k]
        )


@vector_kernel
def _minimize(
    gram: Floats,
    linear: Floats,
    l1: Floats,
    l2: Floats,
    noise: float,
    b: Floats,
    slopes: Floats,
    active: Ints,
    factor: Floats,
    size: int,
) -> int:
    """Improve `b` to the minimum, and set `slopes` to c - Gb.

    `active[:size]` and `factor` carry over from the last call, unless `size` is negative. The
    new size is returned, or OUT_OF_ROOM if `active` is too short. Slopes and coefficients below
    `noise` are rounding error.
    """
    if size < 0:
        n_nonzero, has_ridge = 0, False
        for j in range(len(b)):
            n_nonzero, has_ridge = n_nonzero + int(b[j] != 0), has_ridge or l2[j] > 0
        # A ridge penalty changes the matrix at every lambda. It also speeds up coordinate
        # descent, which gets as long as a new factorization would take.
        if n_nonzero > _LARGE_SET and has_ridge:
            set_slopes(gram, linear, b, slopes)
            if _descend(gram, l1, l2, 10 * noise, b, slopes, n_nonzero // 5):
                return UNFACTORED
        size = _ZERO
        for j in range(len(b)):
            if b[j] != 0 and size == len(active):
                return OUT_OF_ROOM
            if b[j] != 0 and _append(gram, l2, j, active, factor, size):
                size += 1
            else:
                b[j] = 0
    signs = np.empty(len(b))
    is_settled = np.empty(len(b), dtype=np.bool_)  # active, or unable to enter
    for j in range(len(b)):
        signs[j], is_settled[j] = np.sign(b[j]), False
    for i in range(size):
        is_settled[active[i]] = True
    for _ in range(100 + 10 * len(b)):
        size = _solve_active(linear, l1, noise, b, signs, is_settled, active, factor, size)
        set_slopes(gram, linear, b, slopes)
        size_before, collinear = size, _NONE
        for j in range(len(b)):
            if is_settled[j] or abs(slopes[j]) <= l1[j] * (1 + _SLACK) + noise:
                continue
            if size == len(active):
                return OUT_OF_ROOM
            signs[j] = np.sign(slopes[j])
            if _append(gram, l2, j, active, factor, size):
                is_settled[j] = True
                size += 1
            elif l1[j] == 0:
                is_settled[j] = True
            elif collinear < 0:
                collinear = j
        if size == size_before:
            if collinear < 0:
                break
            size = _swap_in(gram, l1, l2, collinear, b, signs, is_settled, active, factor, size)
    return size


@vector_kernel
def set_slopes(gram: Floats, linear: Floats, b: Floats, slopes: Floats) -> None:
    """slopes = c - Gb, reading only the rows of G whose coefficient is not zero."""
    for j in range(len(b)):
        slopes[j] = linear[j]
    subtract_rows(slopes, b, gram, 0)


@vector_kernel
def slopes_of_each(grams: Floats, linear: Floats, b: Floats) -> Floats:
    """c - Gb for each fit."""
    slopes = np.empty_like(b)
    for k in range(len(b)):
        set_slopes(grams[k], linear[k], b[k], slopes[k])
    return slopes


@vector_kernel
def subtract_multiple(target: Floats, multiple: float, row: Floats) -> None:
    for j in range(len(target)):
        target[j] -= multiple * row[j]


@vector_kernel
def _append(gram: Floats, l2: Floats, j: int, active: Ints, factor: Floats, size: int) -> bool:
    """Add column j to the factor, unless it is a combination of the active columns."""
    row = row_of(factor, size)
    for i in range(size):
        row[i] = gram[j, active[i]]
    solve_lower(factor, size, row)
    unexplained = gram[j, j] + l2[j]
    for i in range(size):
        unexplained -= row[i] * row[i]
    if not unexplained > _COLLINEAR * abs(gram[j, j]):
        return False
    row[size] = np.sqrt(unexplained)
    active[size] = j
    return True


@vector_kernel
def _drop(place: int, b: Floats, is_settled: Mask, active: Ints, factor: Floats, size: int) -> int:
    b[active[place]] = 0
    is_settled[active[place]] = False
    remove(factor, size, place)
    for i in range(place, size - 1):
        active[i] = active[i + 1]
    return size - 1


@vector_kernel
def _solve_active(
    linear: Floats,
    l1: Floats,
    noise: float,
    b: Floats,
    signs: Floats,
    is_settled: Mask,
    active: Ints,
    factor: Floats,
    size: int,
) -> int:
    """Move b towards the solution of the linear system, dropping each column that reaches zero."""
    target = np.empty(size)
    while True:
        for i in range(size):
            target[i] = linear[active[i]] - l1[active[i]] * signs[active[i]]
        solve_lower(factor, size, target)
        solve_upper(factor, size, target)
        step, blocking, size_before = 1.0, _NONE, size
        for i in range(size - 1, -1, -1):
            j = active[i]
            if l1[j] > 0 and signs[j] * target[i] <= noise / 1000:
                if b[j] == 0:  # it has just entered, beside others that do its work
                    size = _drop(i, b, is_settled, active, factor, size)
                    continue
                reach = b[j] / (b[j] - target[i]) if signs[j] * target[i] < 0 else 1.0
                if reach <= step:
                    step, blocking = reach, i
        if size < size_before:
            continue
        for i in range(size):
            b[active[i]] += step * (target[i] - b[active[i]])
        if blocking < 0:
            return size
        size = _drop(blocking, b, is_settled, active, factor, size)


@vector_kernel
def _swap_in(
    gram: Floats,
    l1: Floats,
    l2: Floats,
    j: int,
    b: Floats,
    signs: Floats,
    is_settled: Mask,
    active: Ints,
    factor: Floats,
    size: int,
) -> int:
    """Let x_j = X_A w take over from the active columns, until one of them reaches zero.

    Along that direction the fit stays the same and the penalty falls.
    """
    w = np.empty(size)
    for i in range(size):
        w[i] = gram[j, active[i]] * signs[j]
    solve_lower(factor, size, w)
    solve_upper(factor, size, w)
    step, blocking = np.inf, _NONE
    for i in range(size):
        k = active[i]
        if l1[k] > 0 and w[i] * signs[k] > _SMALLEST_PIVOT and b[k] / w[i] < step:
            step, blocking = b[k] / w[i], i
    is_settled[j] = True
    if blocking < 0:
        return size
    for i in range(size):
        b[active[i]] -= step * w[i]
    size = _drop(blocking, b, is_settled, active, factor, size)
    if not _append(gram, l2, j, active, factor, size):
        return size
    b[j] = step * signs[j]
    return size + 1


@vector_kernel
def _descend(
    gram: Floats, l1: Floats, l2: Floats, noise: float, b: Floats, slopes: Floats, n_sweeps: int
) -> bool:
    """Cyclic coordinate descent. Tells whether it converged."""
    for _ in range(n_sweeps):
        largest = 0.0
        for j in range(len(b)):
            curvature = gram[j, j] + l2[j]
            pull = slopes[j] + gram[j, j] * b[j]
            excess = abs(pull) - l1[j]
            new = np.sign(pull) * excess / curvature if excess > noise and curvature > 0 else 0.0
            if new != b[j]:
                subtract_multiple(slopes, new - b[j], gram[j])
                largest = max(largest, abs(new - b[j]) * curvature)
                b[j] = new
        if largest <= noise:
            return True
    return False
