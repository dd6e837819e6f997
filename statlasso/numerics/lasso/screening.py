"""Watches the columns that a solver is not working on, in single precision.

Most candidates never enter a lasso. They only need their slopes compared with their penalties,
and any that come close are handed to the solver, which decides in double precision.

A standardized column's slope moves no further than the scores do, in the root mean square. So a
slope is computed again only when the scores have drifted far enough to take it to its penalty.
"""

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats, Ints, Mask
from statlasso.numerics.design import Design
from statlasso.numerics.kernel import vector_kernel
from statlasso.numerics.lasso.columns import Columns
from statlasso.numerics.lasso.folds import Splits
from statlasso.numerics.lasso.standardization import Standardization
from statlasso.numerics.packed import Packed
from statlasso.numerics.workers import Workers, spans

_ROUNDING = 2e-5  # a generous bound on a slope's error, for scores with a mean square of 1
_BLOCK_CELLS = 500_000


class Screen:
    def __init__(self, design: Design, columns: Columns, splits: Splits, workers: Workers) -> None:
        self._workers = workers
        self._splits = splits
        self.packed = Packed.of(
            design, *columns.packing(design), workers, splits.order, dtype=np.float32
        )
        means, scales = Standardization.of_rows(self.packed, splits, workers)
        self._means, self._scales = means.astype(np.float32), scales.astype(np.float32)
        self._scores = np.zeros(splits.weights.shape)
        self._size = 0.0
        self._slopes = np.zeros(design.n_columns)
        self._drifts = np.zeros(design.n_columns)  # of the scores, since each slope was computed

    def update(self, scores: Floats, penalty_scales: Floats) -> None:
        """Note the new scores. A slope must exceed its fit's multiple of the penalty."""
        move, self._size = _replace_scores(
            self._scores, scores, penalty_scales, self._splits.weights
        )
        self._drifts += move

    def slopes(self, penalties: Floats) -> Floats:
        """Each column's steepest slope in any fit: an upper bound, or else below its penalty."""
        is_stale = (self._drifts > 0) & (self._slopes + self._drifts >= penalties)
        if is_stale.any():
            self._refresh(is_stale)
        return self._slopes

    def _refresh(self, is_stale: Mask) -> None:
        packed, size = self.packed, self._size or 1.0
        unit_scores = np.empty(self._scores.shape, np.float32)
        np.divide(self._scores, size, out=unit_scores, casting="same_kind")
        totals = unit_scores.sum(axis=1, dtype=np.float64)

        def note(columns: Ints, products: Floats) -> None:
            steepest = _steepest(products, totals, columns, self._means, self._scales)
            self._slopes[columns], self._drifts[columns] = size * (steepest + _ROUNDING), 0

        def refresh_dense(chosen: Ints) -> None:
            note(packed.dense_places[chosen], packed.dense_products(unit_scores, chosen))

        chosen = np.flatnonzero(is_stale[packed.dense_places])
        step = 4 * max(_BLOCK_CELLS // packed.n_rows // 4, 4)  # the kernel takes four at a time
        blocks = [chosen[block] for block in spans(len(chosen), step)]
        self._workers.map(refresh_dense, blocks, len(chosen) * packed.n_rows * 10)
        if len(chosen) < np.count_nonzero(is_stale):
            others = np.delete(np.arange(packed.n_columns), packed.dense_places)
            no_dense = np.zeros((len(totals), len(packed.dense)))
            note(others, packed.with_factor_products(no_dense, unit_scores).take(others, axis=1))


@vector_kernel
def _steepest(
    products: Floats, totals: Floats, columns: Ints, means: AnyArray, scales: AnyArray
) -> Floats:
    """For each column, the largest |z'v| = |x'v - mean 1'v| scale of any fit."""
    steepest = np.zeros(len(columns))
    for fit in range(len(products)):
        for i, j in enumerate(columns):
            slope = (products[fit, i] - means[fit, j] * totals[fit]) * scales[fit, j]
            steepest[i] = max(steepest[i], abs(slope))
    return steepest


@vector_kernel
def _replace_scores(
    old: Floats, new: Floats, scales: Floats, weights: Floats
) -> tuple[float, float]:
    """Set old = new / scales. Gives the largest change and size, in the norm sqrt(sum v^2 / w)."""
    move, size = 0.0, 0.0
    for fit in range(len(old)):
        moves, squares = 0.0, 0.0
        for i in range(old.shape[1]):
            score = new[fit, i] * (1 / scales[fit])
            inverse = 1 / weights[fit, i] if weights[fit, i] > 0 else 0.0
            moves += (score - old[fit, i]) ** 2 * inverse
            squares += score**2 * inverse
            old[fit, i] = score
        move, size = max(move, moves), max(size, squares)
    return np.sqrt(move), np.sqrt(size)
