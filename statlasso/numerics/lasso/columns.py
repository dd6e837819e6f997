"""The mean and spread of each column, and which columns a lasso sets aside before it starts."""

import itertools
from dataclasses import dataclass

import numpy as np

from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.design import Design, FactorBlock
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.packed import map_dense_groups
from statlasso.numerics.workers import Workers


@dataclass(frozen=True, eq=False)
class Columns:
    means: Floats
    deviations: Floats  # standard deviations with divisor N; 0 for a constant column
    is_multiple: Mask  # of an earlier column

    def take(self, columns: Ints) -> "Columns":
        return Columns(self.means[columns], self.deviations[columns], self.is_multiple[columns])

    def packing(self, design: Design) -> tuple[Floats, Floats]:
        """Shifts and scales that standardize the dense columns and leave factors as they are."""
        shifts, scales = np.zeros(design.n_columns), np.ones(design.n_columns)
        places = design.dense_places
        shifts[places], scales[places] = self.means[places], 1 / self.deviations[places]
        return shifts, scales


def describe_columns(problem: Problem, workers: Workers) -> Columns:
    design, shares = problem.design, problem.shares
    means, variances, probes = np.zeros((3, design.n_columns))
    # Multiples of one another have the same product, up to scale, with any vector.
    probe = np.sin(np.arange(design.n_rows, dtype=np.float64) ** 1.5)
    vectors = np.column_stack([shares, probe - probe.mean()])

    def describe(group: slice, block: Floats) -> None:
        places, first = design.dense_places[group], block[:, 0].copy()
        block -= first[:, None]  # a constant column becomes exactly zero, and nothing cancels
        mean, probes[places] = (block @ vectors).T
        block *= block
        means[places], variances[places] = first + mean, block @ shares - mean**2

    map_dense_groups(design, describe, workers, slice(0, design.n_rows))
    for block, span in design.spans():
        if isinstance(block, FactorBlock):
            probes[span] = block.transpose_times(vectors[:, 1])
            means[span] = squares = block.transpose_times(shares)
            if block.scale is not None:
                squares = block.transpose_times(shares * block.scale)
            spread = squares - means[span] ** 2
            variances[span] = np.where(spread > 1e-10 * squares, spread, 0)
    deviations = np.sqrt(np.maximum(variances, 0))
    return Columns(
        means, deviations, _multiples(problem, deviations, np.abs(probes) + np.abs(means))
    )


def _multiples(problem: Problem, deviations: Floats, probes: Floats) -> Mask:
    """The candidates that are exact multiples of an earlier column."""
    design = problem.design
    is_multiple = np.zeros(design.n_columns, dtype=bool)
    if problem.is_plain is None:
        return is_multiple
    varying = np.flatnonzero(deviations)
    keys = probes[varying] / deviations[varying]
    order = np.argsort(keys)
    is_like_next = np.diff(keys[order]) <= 1e-10 * (1 + keys[order][1:])
    edges = np.flatnonzero(np.diff(is_like_next, prepend=False, append=False))
    for first, last in edges.reshape(-1, 2):
        places = np.sort(varying[order[first : last + 1]])
        alike = design.dense(places) / deviations[places]
        for earlier, later in itertools.combinations(range(len(places)), 2):
            if not (is_multiple[places[earlier]] or is_multiple[places[later]]):
                is_multiple[places[later]] = any(
                    np.allclose(alike[:, later], sign * alike[:, earlier], rtol=1e-11, atol=0)
                    for sign in (1, -1)
                )
    is_multiple[: problem.n_always] = False
    return is_multiple
