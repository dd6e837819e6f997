"""Watches the columns that a solver is not working on, in single precision.

Most candidates never enter a lasso. They only need their slopes compared with their penalties,
and any that come close are handed to the solver, which decides in double precision.
"""

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.numerics.design import Design
from statlasso.numerics.lasso.columns import Columns
from statlasso.numerics.lasso.folds import Splits
from statlasso.numerics.lasso.quadratic import Standardization, training_sums
from statlasso.numerics.packed import Packed, thin_product
from statlasso.numerics.workers import Workers, spans

_ROUNDING = 2e-5  # a generous bound on a slope's error, for scores with a mean square of 1
_BLOCK_CELLS = 1_000_000
_SMALLEST_BLOCK = 64  # columns; numpy keeps the GIL during a product with under 500 results
# Each enlargement makes the solver start its matrices anew, so it comes with room to spare.
_GROWTH, _SMALLEST_GROWTH, _LARGEST_GROWTH = 1.4, 24, 4


def fit_standardization(packed: Packed, splits: Splits, workers: Workers) -> Standardization:
    """For the rows of `packed`, which are in the order of `splits`."""
    parts = map(slice, splits.bounds[:-1].tolist(), splits.bounds[1:].tolist())
    by_part = np.array(
        workers.map(
            lambda rows: packed.sums_and_squares(splits.weights[0, rows], rows),
            parts,
            packed.dense.size,
        ),
        dtype=np.float64,
    )
    training = training_sums(np.concatenate([by_part.sum(axis=0)[None], by_part]), splits.n_fits)
    return Standardization.of(training[:, 0], training[:, 1], splits.shares)


class Screen:
    def __init__(self, design: Design, columns: Columns, splits: Splits, workers: Workers) -> None:
        self._workers = workers
        self._splits = splits
        self.packed = Packed.of(
            design, *columns.packing(design), workers, splits.order, dtype=np.float32
        )
        means, scales = fit_standardization(self.packed, splits, workers)
        self._means, self._scales = means.astype(np.float32), scales.astype(np.float32)
        self._slopes = np.zeros(design.n_columns)

    def update(self, scores: Floats, penalty_scales: Floats) -> None:
        """Note each column's steepest slope in any fit, in units of that fit's penalty."""
        weights = self._splits.weights[0]
        size = float(np.sqrt((scores[0] ** 2 / weights).sum())) or 1.0
        unit_scores = (scores / (size * penalty_scales[:, None])).astype(np.float32)
        slopes = self._products(unit_scores)
        slopes -= unit_scores.sum(axis=1, keepdims=True) * self._means
        slopes *= self._scales
        steepest = np.maximum(slopes.max(axis=0), -slopes.min(axis=0)).astype(np.float64)
        self._slopes = size * (steepest + _ROUNDING / penalty_scales.min())

    def steepest(self, penalties: Floats) -> float:
        """The largest ratio of a slope to a penalty that is not zero."""
        is_penalized = penalties > 0
        return float((self._slopes[is_penalized] / penalties[is_penalized]).max(initial=0))

    def enlarged(self, working: Ints, kept: Ints, penalties: Floats) -> Ints | None:
        """A new working set around `kept`, if a column outside this one may want to enter."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            urgency = np.where(penalties > 0, self._slopes / penalties, np.inf)
        if (urgency >= 1).sum() == (urgency[working] >= 1).sum():
            return None
        urgency[kept] = -1
        n_spare = int((_GROWTH - 1) * len(kept)) + _SMALLEST_GROWTH
        n_added = int((urgency >= 1).sum()) + n_spare
        n_added = min(n_added, _LARGEST_GROWTH * (len(kept) + _SMALLEST_GROWTH))
        n_added = max(n_added, int(np.isinf(urgency).sum()))
        if len(kept) + n_added > 0.8 * len(urgency):
            return np.arange(len(urgency))
        # Interchangeable columns must arrive together, so that the first of them can win.
        cut = np.partition(urgency, -n_added)[-n_added] * (1 - 100 * _ROUNDING)
        return np.union1d(kept, np.flatnonzero((urgency >= cut) & (urgency > 0)))

    def _products(self, vectors: AnyArray) -> AnyArray:
        packed = self.packed
        dense = np.empty((len(vectors), len(packed.dense)), dtype=np.float32)

        def multiply(block: slice) -> None:
            dense[:, block] = thin_product(vectors, packed.dense[block])

        blocks = spans(len(packed.dense), max(_BLOCK_CELLS // packed.n_rows, _SMALLEST_BLOCK))
        self._workers.map(multiply, blocks, packed.dense.size)
        return packed.with_factor_products(dense, vectors, slice(0, packed.n_rows))
