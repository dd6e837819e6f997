"""Coordinate descent on a standardized X'WX that is sparse but for its centring.

The matrix is G = D + L + L' - u u', with D = 1 + u^2 on the diagonal. Each pair of columns that
share a row is stored once, in the row of L of whichever meets fewer columns. So a step on a firm
touches its few years, and a step on a year touches nothing: `inflow` = L'b holds what it needs.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.kernel import kernel

_GAP = 2e-8  # relative to the smallest penalty
_SWEEPS_PER_ROUND, _MAX_ROUNDS = 5, 2500


class SparseGram(NamedTuple):
    starts: Ints  # of the rows of L, in the next two
    places: Ints
    values: Floats
    reach: Floats  # the sum of each row's absolute values
    u: Floats
    scales: Floats  # that standardize the columns

    @classmethod
    def of(cls, x: Any, weights: Floats) -> "SparseGram":
        """For a scipy matrix stored by columns, and weights that sum to 1."""
        weighted = scipy.sparse.csc_array(
            (x.data * weights[x.indices], x.indices, x.indptr), x.shape
        )
        raw = x.T @ weighted.tocsr()
        means, squares, lengths = weights @ x, raw.diagonal(), np.diff(raw.indptr)
        varies = squares - means**2 > 1e-10 * squares
        scales = varies / np.sqrt(np.where(varies, squares - means**2, 1))
        ranks, rows = (
            lengths.argsort(kind="stable").argsort(),
            np.arange(len(means)).repeat(lengths),
        )
        is_stored = ranks[rows] < ranks[raw.indices]
        rows, places = rows[is_stored], raw.indices[is_stored]
        values = raw.data[is_stored] * scales[rows] * scales[places]
        starts = np.append(0, np.bincount(rows, minlength=len(means)).cumsum()).astype(np.uintp)
        reach = np.bincount(rows, np.abs(values), len(means)).astype(np.float64)
        return cls(starts, places.astype(np.uint32), values, reach, means * scales, scales)


@kernel
def minimize(
    gram: SparseGram, linear: Floats, l1: Floats, l2: Floats, noise: float, b: Floats
) -> tuple[bool, float]:
    """Improve `b`. Tells whether it converged, and the variance 2 c'b - b'Gb that it explains."""
    columns = _marked(b != 0)
    inflow, history = _inflow(gram, columns, b[columns]), np.empty((_SWEEPS_PER_ROUND + 1, len(b)))
    is_converged = False
    for _ in range(_MAX_ROUNDS):
        columns = _candidates(gram, linear, l1, columns, b, inflow)
        tolerance = max(_GAP * _smallest_penalty(l1, l2, columns), noise)
        is_converged = _sweep(gram, linear, l1, l2, tolerance, columns, b, inflow)
        columns = columns[b[columns] != 0]
        if is_converged:
            break
        for sweep in range(len(history)):
            if sweep and _sweep(gram, linear, l1, l2, tolerance, columns, b, inflow):
                break
            for i, j in enumerate(columns):
                history[sweep, i] = b[j]
        else:
            _try_step(
                gram, linear, l1, l2, columns, _extrapolation(history, len(columns)), b, inflow
            )
    explained, mean, u = 0.0, 0.0, gram.u
    for j in columns:
        explained += b[j] * (2 * (linear[j] - inflow[j]) - (1 + u[j] ** 2) * b[j])
        mean += u[j] * b[j]
    return is_converged, explained + mean**2


@kernel
def slopes(gram: SparseGram, linear: Floats, b: Floats) -> Floats:
    """c - Gb"""
    starts, places, values, _, u, _ = gram
    columns = _marked(b != 0)
    out, mean = _inflow(gram, columns, b[columns]), u @ b
    for j in range(len(b)):
        out[j] = linear[j] - out[j] - (1 + u[j] ** 2) * b[j] + u[j] * mean
        for k in range(starts[j], starts[j + 1] if len(columns) else starts[j]):
            out[j] -= values[k] * b[places[k]]
    return out


@kernel
def _marked(is_marked: Mask) -> Ints:
    """Unsigned, which spares each use the test for counting from the end."""
    places, count = np.empty(len(is_marked), dtype=np.uintp), 0
    for j in range(len(is_marked)):
        if is_marked[j]:
            places[count] = j
            count += 1
    return places[:count]


@kernel
def _smallest_penalty(l1: Floats, l2: Floats, columns: Ints) -> float:
    """Of those that are not zero."""
    smallest = np.inf
    for j in columns:
        if 0 < l1[j] + l2[j] < smallest:
            smallest = l1[j] + l2[j]
    return smallest if smallest < np.inf else 0.0


@kernel
def _inflow(gram: SparseGram, columns: Ints, coefficients: Floats) -> Floats:
    """L'b, for the b that has these coefficients in these columns."""
    starts, places, values, _, u, _ = gram
    inflow = np.zeros(len(u))
    for i, j in enumerate(columns):
        for k in range(starts[j], starts[j + 1]):
            inflow[places[k]] += values[k] * coefficients[i]
    return inflow


@kernel
def _candidates(
    gram: SparseGram, linear: Floats, l1: Floats, active: Ints, b: Floats, inflow: Floats
) -> Ints:
    """The columns that may be nonzero, given that |(Lb)_j| <= reach_j max|b|."""
    u, reach, mean, largest = gram.u, gram.reach, 0.0, 0.0
    for j in active:
        mean, largest = mean + u[j] * b[j], max(largest, abs(b[j]))
    is_candidate = np.empty(len(b), dtype=np.bool_)
    for j in range(len(b)):
        is_candidate[j] = abs(linear[j] - inflow[j] + u[j] * mean) + reach[j] * largest > l1[j]
    is_candidate[active] = True
    return _marked(is_candidate)


@kernel
def _sweep(
    gram: SparseGram,
    linear: Floats,
    l1: Floats,
    l2: Floats,
    tolerance: float,
    columns: Ints,
    b: Floats,
    inflow: Floats,
) -> bool:
    """b_j = S(slope_j + b_j, l1_j) / (1 + l2_j), where S shrinks. Tells whether none moved."""
    starts, places, values, _, u, _ = gram
    mean, largest = 0.0, 0.0
    for j in columns:
        mean += u[j] * b[j]
    for j in columns:
        pull = linear[j] - inflow[j]
        for k in range(starts[j], starts[j + 1]):
            pull -= values[k] * b[places[k]]
        pull += u[j] * (mean - u[j] * b[j])
        excess = abs(pull) - l1[j]
        new = np.copysign(excess, pull) * (1 / (1 + l2[j])) if excess > tolerance / 100 else 0.0
        change = new - b[j]
        if change != 0:
            for k in range(starts[j], starts[j + 1]):
                inflow[places[k]] += values[k] * change
            mean += change * u[j]
            largest, b[j] = max(largest, abs(change)), new
    return largest <= tolerance


@kernel
def _extrapolation(history: Floats, size: int) -> Floats:
    """Anderson's step: to the mix of the last sweeps whose moves cancel best.

    It removes the slow directions, in which all levels of a factor rise together.
    """
    moves = history[1:, :size] - history[:-1, :size]
    products = moves @ moves.T
    products = products / np.trace(products) + 1e-12 * np.eye(len(moves))
    mix = np.linalg.solve(products, np.ones(len(moves)))
    return (mix / mix.sum()) @ (history[1:, :size] - history[-1, :size])


@kernel
def _try_step(
    gram: SparseGram,
    linear: Floats,
    l1: Floats,
    l2: Floats,
    columns: Ints,
    step: Floats,
    b: Floats,
    inflow: Floats,
) -> None:
    """Take the step if it lowers the objective, whose smooth part rises by step'(Gm - c).

    Here m is the midpoint of the step.
    """
    u, added = gram.u, _inflow(gram, columns, step)
    rise, mean_step, mean_middle = 0.0, 0.0, 0.0
    for i, j in enumerate(columns):
        middle = b[j] + step[i] / 2
        own = (1 + u[j] ** 2 + l2[j]) * middle + inflow[j] + added[j] / 2 - linear[j]
        rise += step[i] * own + middle * added[j] + l1[j] * (abs(b[j] + step[i]) - abs(b[j]))
        mean_step, mean_middle = mean_step + u[j] * step[i], mean_middle + u[j] * middle
    if rise < mean_step * mean_middle:
        for i, j in enumerate(columns):
            b[j] += step[i]
        inflow += added
