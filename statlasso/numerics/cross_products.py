"""X'WX, for a whole sample or for each of its parts. Indicators are never made dense."""

import numpy as np

from statlasso.errors import StataError, numerical_overflow
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.design import DenseBlock, Design
from statlasso.numerics.packed import Packed
from statlasso.numerics.workers import Workers, spans

MAX_CROSS_PRODUCT_BYTES = 8 * 2**30
_CHUNK_CELLS = 8_000_000  # of the design, in memory as doubles at one time
_WEIGHTED_CELLS, _FEWEST_ROWS = 250_000, 700  # in the copy that weighting makes
_VECTOR_GAIN = 10  # these products cost that much less than a plain operation
_FEW_LEVELS = 10  # columns for each factor


class CrossProducts:
    """Sums X'WX over batches of rows, separately for each part of the sample."""

    def __init__(self, n_parts: int, n_columns: int, dense_places: Ints) -> None:
        n_matrices = n_parts + (n_parts > 1)
        needed = 8 * n_matrices * n_columns**2
        if needed > MAX_CROSS_PRODUCT_BYTES:
            hint = f"{n_columns:,} columns in one model would need {needed / 2**30:,.0f} GB"
            raise StataError("op. sys. refuses to provide memory", 909, hint=hint)
        self._matrices = np.zeros((n_matrices, n_columns, n_columns))
        self._dense_places = dense_places
        self._has_factors = len(dense_places) < n_columns
        self._dense = self._parts = self._matrices[-n_parts:]
        self._is_empty = True
        if self._has_factors:
            self._dense = np.zeros((n_parts, len(dense_places), len(dense_places)))

    def add(self, packed: Packed, bounds: Ints, weights: Floats | None, workers: Workers) -> None:
        """Rows bounds[k] to bounds[k + 1] of `packed` belong to part k."""

        step = max(_WEIGHTED_CELLS // max(len(packed.dense), 1), _FEWEST_ROWS)

        def add_part(part: int) -> None:
            first, last = int(bounds[part]), int(bounds[part + 1])
            for run in spans(last - first, last - first if weights is None else step):
                block = packed.dense[:, first:last][:, run]
                if weights is not None:
                    block = block * np.sqrt(weights[first:last][run]).astype(block.dtype)
                if self._is_empty and run.start == 0:
                    np.matmul(block, block.T, out=self._dense[part])
                else:
                    self._dense[part] += block @ block.T
            if packed.has_factors:
                _add_factor_products(packed, slice(first, last), weights, self._parts[part])

        work = packed.n_rows * (len(packed.dense) + len(packed.codes)) ** 2 / _VECTOR_GAIN
        workers.map(add_part, range(len(bounds) - 1), work)
        self._is_empty = False

    def finish(self, workers: Workers) -> Floats:
        """The matrix of the whole sample, followed by that of each part if there are several."""
        whole, parts = self._matrices[0], self._parts

        def complete(part: int) -> None:
            from statlasso.numerics.factor_kernels import mirror

            mirror(parts[part])
            parts[part][np.ix_(self._dense_places, self._dense_places)] = self._dense[part]

        def total(rows: slice) -> None:
            np.sum(parts[:, rows], axis=0, out=whole[rows])

        if self._has_factors:
            workers.map(complete, range(len(parts)), parts.size)
        if len(parts) > 1:
            workers.map(total, spans(len(whole), 64), parts.size)
        return self._matrices


def _add_factor_products(packed: Packed, rows: slice, weights: Floats | None, out: Floats) -> None:
    """The entries on and above the diagonal that involve a factor."""
    from statlasso.numerics import factor_kernels

    codes, values = packed.codes, packed.values
    own = np.ones(rows.stop - rows.start) if weights is None else weights[rows].copy()
    has_few_levels = packed.n_columns <= _FEW_LEVELS * len(codes)
    if has_few_levels and weights is None and (values[:, rows] == 1).all():
        factor_kernels.add_counts(codes, rows.start, rows.stop, out)
    else:
        factor_kernels.add_cross_tabulation(codes, values, rows.start, rows.stop, own, out)
    dense_rows = np.multiply(packed.dense[:, rows].T, own[:, None], order="C")
    factor_kernels.add_products_with_dense(
        codes, values, rows.start, dense_rows, packed.dense_places, out
    )


def cross_products_by_part(
    design: Design,
    shifts: Floats,
    scales: Floats,
    weights: Floats | None,
    parts: Ints,
    workers: Workers,
) -> Floats:
    """`CrossProducts` of a design, rescaled as `Packed.of` does. Row i is in part `parts[i]`."""
    n_parts = int(parts.max(initial=0)) + 1
    sums = CrossProducts(n_parts, design.n_columns, design.dense_places)
    width = len(design.dense_places) + 2 * len(design.blocks)
    n_chunks = -(-design.n_rows * width // _CHUNK_CELLS)
    for rows in spans(design.n_rows, -(-design.n_rows // max(n_chunks, 1))):
        order, bounds = order_by_part(parts[rows], n_parts)
        packed = Packed.of(design, shifts, scales, workers, order, rows)
        own = weights if weights is None else weights[rows]
        sums.add(packed, bounds, own if own is None or order is None else own[order], workers)
    return sums.finish(workers)


def order_by_part(parts: Ints, n_parts: int) -> tuple[Ints | None, Ints]:
    """The order that brings each part's rows together, if they are not yet, and their bounds."""
    if n_parts == 1:
        return None, np.array([0, len(parts)])
    bounds = np.concatenate([[0], np.cumsum(np.bincount(parts, minlength=n_parts))])
    if (parts[1:] >= parts[:-1]).all():
        return None, bounds
    return np.argsort(parts.astype(np.min_scalar_type(n_parts)), kind="stable"), bounds


def centered_cross_products(design: Design, weights: Floats | None = None) -> tuple[Floats, Floats]:
    """The weighted mean of each column, and the sum of w (x - mean)(x - mean)'."""
    # Dense columns are shifted before they are multiplied, or large means would cancel.
    shifts = np.zeros(design.n_columns + 1)
    shifts[design.dense_places] = [_central_value(column) for column in design.dense_columns]
    ones = Design((DenseBlock([np.ones(design.n_rows)]),), design.n_rows)
    whole = np.zeros(design.n_rows, dtype=np.intp)
    with np.errstate(over="ignore", invalid="ignore"):
        raw = cross_products_by_part(
            design.joined(ones), shifts, np.ones(len(shifts)), weights, whole, Workers()
        )[0]
    if not np.isfinite(raw.diagonal()).all():
        raise numerical_overflow()
    means = raw[-1, :-1] / raw[-1, -1]
    return means + shifts[:-1], raw[:-1, :-1] - raw[-1, -1] * np.outer(means, means)


def _central_value(column: Floats) -> float:
    """One of the column's own values, so that a constant column becomes exactly zero."""
    sample = np.sort(column[:: max(len(column) // 31, 1)])
    return float(sample[len(sample) // 2])
