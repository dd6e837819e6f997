"""The mean and spread of each column, and which columns a lasso sets aside before it starts."""

from dataclasses import dataclass

import numpy as np

from statlasso.errors import numerical_overflow
from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.design import Design
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.packed import map_dense_groups, pack_factors
from statlasso.numerics.workers import Workers, spans

_FACTOR_CELLS = 200_000  # in memory at one time


@dataclass(frozen=True, eq=False)
class Columns:
    means: Floats
    deviations: Floats  # standard deviations with divisor N; 0 for a constant column
    is_multiple: Mask  # of an earlier column
    is_copy: Mask  # of an earlier column once both are standardized, as 1.female is of 0.female

    @classmethod
    def of(cls, moments: Floats, n_always: int) -> "Columns":
        """From four rows: the means, the variances, and the products with the two probes."""
        means, variances = moments[:2]
        if not np.isfinite(variances).all():
            raise numerical_overflow()
        deviations = np.sqrt(np.maximum(variances, 0))
        varying = np.flatnonzero(deviations)
        keys = moments[[2, 3, 0]][:, varying] * np.sign(moments[2, varying]) / deviations[varying]
        is_copy, is_multiple = np.zeros((2, len(means)), dtype=bool)
        is_copy[varying], is_multiple[varying] = _repeats(keys)[1:]
        is_copy[:n_always] = is_multiple[:n_always] = False
        return cls(means.copy(), deviations, is_multiple, is_copy)

    def take(self, columns: Ints) -> "Columns":
        return Columns(*(each[columns] for each in vars(self).values()))

    def packing(self, design: Design) -> tuple[Floats, Floats]:
        """Shifts and scales that standardize the dense columns and leave factors as they are."""
        shifts, scales = np.zeros(design.n_columns), np.ones(design.n_columns)
        places = design.dense_places
        shifts[places], scales[places] = self.means[places], 1 / self.deviations[places]
        return shifts, scales


def probe_vectors(problem: Problem) -> Floats:
    """The rows' shares, and two arbitrary centred vectors.

    Two standardized columns that have the same products with those two are the same.
    """
    probes = np.sin(np.arange(1.0, problem.design.n_rows + 1) ** np.array([[1.5], [1.3]]))
    return np.vstack([problem.shares, probes - probes.mean(axis=1, keepdims=True)])


@np.errstate(over="ignore", invalid="ignore")
def describe_columns(problem: Problem, workers: Workers) -> Columns:
    design, vectors = problem.design, probe_vectors(problem)
    moments = np.zeros((4, design.n_columns))

    @np.errstate(over="ignore", invalid="ignore")
    def describe(group: slice, block: Floats) -> None:
        first = block[:, 0].copy()
        block -= first[:, None]  # a constant column becomes exactly zero, and nothing cancels
        mean, *products = vectors @ block.T
        block *= block
        variance = block @ problem.shares - mean**2
        moments[:, design.dense_places[group]] = first + mean, variance, *products

    map_dense_groups(design, describe, workers, slice(0, design.n_rows))
    if len(design.dense_places) < design.n_columns:
        (means, *products), squares = _factor_sums(design, vectors)
        spread = squares - means**2
        variances = np.where(spread > 1e-10 * squares, spread, 0 * spread)  # keeps NaN
        moments += means, variances, *products
    return Columns.of(moments, problem.n_always)


def _factor_sums(design: Design, vectors: Floats) -> tuple[Floats, Floats]:
    """X'v for each vector, and the squares of X times the first. Dense columns get zeros."""
    from statlasso.numerics.factor_kernels import add_sums_and_squares, add_transpose_times

    sums, squares = np.zeros((len(vectors), design.n_columns)), np.zeros(design.n_columns)
    for rows in spans(design.n_rows, _FACTOR_CELLS // len(design.blocks)):
        codes, values = pack_factors(design, rows)
        own = np.ascontiguousarray(vectors[:, rows])
        add_sums_and_squares(codes, values, 0, own[0], sums[0], squares)
        add_transpose_times(codes, values, 0, rows.stop - rows.start, own[1:], sums[1:])
    return sums, squares


def _repeats(keys: Floats) -> list[Mask]:
    """For k = 1, 2, ...: which columns agree with an earlier one in their first k keys."""
    places, groups, repeats = np.arange(keys.shape[1]), np.zeros(keys.shape[1], dtype=np.intp), []
    for key in keys:
        order = np.lexsort([key[places], groups]) if groups.any() else key[places].argsort()
        places, groups, values = places[order], groups[order], key[places[order]]
        is_first = np.diff(values, prepend=-np.inf) > 1e-10 * (1 + np.abs(values))
        is_first |= np.diff(groups, prepend=0) > 0
        repeats.append(np.zeros(keys.shape[1], dtype=bool))
        repeats[-1][places] = True
        repeats[-1][np.minimum.reduceat(places, np.flatnonzero(is_first))] = False
        has_company = ~(is_first & np.append(is_first[1:], True))  # the rest need no more keys
        places, groups = places[has_company], np.cumsum(is_first)[has_company]
    return repeats
