"""Watches the columns that a solver is not working on, in single precision.

Most candidates never enter a lasso. They only need their slopes compared with their penalties,
and any that come close are handed to the solver, which decides in double precision.

A standardized column's slope moves no further than the scores do, in the root mean square. So a
slope is computed again only when the scores have drifted far enough to take it to its penalty.
"""

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.numerics.design import Design
from statlasso.numerics.kernel import vector_kernel
from statlasso.numerics.lasso.columns import Columns
from statlasso.numerics.lasso.folds import Splits
from statlasso.numerics.lasso.standardization import Standardization
from statlasso.numerics.packed import Packed, thin_product
from statlasso.numerics.workers import Workers, spans

_ROUNDING = 2e-5  # a generous bound on a slope's error, for scores with a mean square of 1
_BLOCK_CELLS = 250_000
_SMALLEST_BLOCK = 64  # columns; numpy keeps the GIL during a product with under 500 results
_MOST_GATHERED = 0.6  # beyond this share of the columns, it is quicker to take them all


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
        stale = np.flatnonzero((self._drifts > 0) & (self._slopes + self._drifts >= penalties))
        if len(stale):
            is_few = len(stale) < _MOST_GATHERED * len(penalties) and not self.packed.has_factors
            self._refresh(stale if is_few else slice(None))
        return self._slopes

    def _refresh(self, columns: Ints | slice) -> None:
        size, unit_scores = self._size or 1.0, np.empty(self._scores.shape, np.float32)
        np.divide(self._scores, size, out=unit_scores, casting="same_kind")
        slopes = self._products(unit_scores, columns)
        slopes -= unit_scores.sum(axis=1, keepdims=True) * self._means[:, columns]
        slopes *= self._scales[:, columns]
        steepest = np.abs(slopes, out=slopes).max(axis=0).astype(np.float64)
        self._slopes[columns], self._drifts[columns] = size * (steepest + _ROUNDING), 0

    def _products(self, vectors: AnyArray, columns: Ints | slice) -> AnyArray:
        packed = self.packed
        count = len(packed.dense if isinstance(columns, slice) else columns)
        dense = np.zeros((len(vectors), count), dtype=np.float32)

        def multiply(block: slice) -> None:
            chosen = block if isinstance(columns, slice) else columns[block]
            for rows in spans(packed.n_rows, _BLOCK_CELLS // _SMALLEST_BLOCK):
                dense[:, block] += thin_product(vectors[:, rows], packed.dense[chosen, rows])

        blocks = spans(count, max(_BLOCK_CELLS // packed.n_rows, _SMALLEST_BLOCK))
        self._workers.map(multiply, blocks, count * packed.n_rows)
        return packed.with_factor_products(dense, vectors, slice(0, packed.n_rows))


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
