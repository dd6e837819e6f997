"""A design copied into the layout in which products with it are fastest."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import DTypeLike

from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.numerics.design import Design, FactorBlock
from statlasso.numerics.workers import Workers, spans

_GROUP_CELLS = 100_000  # as doubles, a group of columns stays within the processor's cache


def map_dense_groups(
    design: Design, task: Callable[[slice, Floats], None], workers: Workers, rows: slice
) -> None:
    """Call `task` with each run of the design's dense columns, as the rows of a scratch array."""
    columns, n_rows = design.dense_columns, rows.stop - rows.start

    def run(group: slice) -> None:
        chosen = columns[group] if n_rows == design.n_rows else [c[rows] for c in columns[group]]
        task(group, np.array(chosen, dtype=np.float64))

    groups = spans(len(columns), _GROUP_CELLS // max(n_rows, 1))
    workers.map(run, groups, work=5 * n_rows * len(columns))


def pack_factors(design: Design, rows: slice | Ints) -> tuple[Ints, Floats]:
    """For each factor, the column of each row among all columns, or -1, and its value there."""
    factors = [(b, span.start) for b, span in design.spans() if isinstance(b, FactorBlock)]
    n_rows = rows.stop - rows.start if isinstance(rows, slice) else len(rows)
    codes, values = np.empty((len(factors), n_rows), np.int32), np.ones((len(factors), n_rows))
    for place, (block, _) in enumerate(factors):
        codes[place] = block.codes[rows]
        if block.scale is not None:
            values[place] = block.scale[rows]
    starts = np.array([start for _, start in factors], dtype=np.int32)
    codes += (codes >= 0) * starts[:, None]
    return codes, values


@dataclass(frozen=True, eq=False)
class Packed:
    """Dense columns as the rows of one array, and factors as rows of codes with their values."""

    n_columns: int
    dense: AnyArray
    dense_places: Ints  # of the dense columns, among all
    codes: Ints  # places among all columns, or -1
    values: Floats

    @classmethod
    def of(
        cls,
        design: Design,
        shifts: Floats,
        scales: Floats,
        workers: Workers,
        order: Ints | None = None,
        rows: slice | None = None,
        dtype: DTypeLike = np.float64,
    ) -> Self:
        """`rows` of the design, rearranged by `order`; a dense x becomes (x - shift) * scale."""
        rows = rows or slice(0, design.n_rows)
        n_rows, places = rows.stop - rows.start, design.dense_places
        dense = np.empty((len(places), n_rows), dtype)
        dense_shifts, dense_scales = shifts[places], scales[places]

        def fill(group: slice, block: Floats) -> None:
            if order is None:
                block -= dense_shifts[group, None]
                np.multiply(block, dense_scales[group, None], out=dense[group], casting="same_kind")
            else:
                from statlasso.numerics.dense_kernels import gather_columns

                gather_columns(block, order, dense_shifts[group], dense_scales[group], dense[group])

        map_dense_groups(design, fill, workers, rows)
        taken = rows if order is None else rows.start + order
        return cls(design.n_columns, dense, places, *pack_factors(design, taken))

    def with_constant(self, columns: Ints) -> "Packed":
        """A column of ones, and these columns. There must be no factors."""
        dense = np.empty((1 + len(columns), self.n_rows), self.dense.dtype)
        dense[0] = 1
        self.dense.take(columns, axis=0, out=dense[1:], mode="clip")
        return Packed(len(dense), dense, np.arange(len(dense)), self.codes, self.values)

    def take(self, columns: Ints) -> "Packed":
        """These columns, which ascend."""
        new_places = np.full(self.n_columns + 1, -1, dtype=np.int32)  # the last serves code -1
        new_places[columns] = np.arange(len(columns))
        places = new_places[self.dense_places].astype(np.intp)
        dense = self.dense[places >= 0]
        return Packed(len(columns), dense, places[places >= 0], new_places[self.codes], self.values)

    @property
    def n_rows(self) -> int:
        return int(self.dense.shape[1])

    @property
    def has_factors(self) -> bool:
        return len(self.codes) > 0

    def times(self, coefficients: Floats) -> Floats:
        """X b, for each row b of `coefficients`."""
        products = np.zeros((len(coefficients), self.n_rows))
        self.add_times(coefficients, slice(0, self.n_rows), products)
        return products

    def add_times(self, coefficients: Floats, rows: slice, totals: Floats) -> None:
        """Add `times` to some rows of the totals."""
        from statlasso.numerics import dense_kernels, factor_kernels

        task = rows.start, rows.stop, coefficients, totals
        dense_kernels.add_times(self.dense, self.dense_places, *task)
        if self.has_factors:
            factor_kernels.add_times(self.codes, self.values, *task)

    def transpose_times(self, vectors: AnyArray, first: int = 0) -> Floats:
        """X'v, for each row v of `vectors`, which has the rows of X from `first` on."""
        dense = self.dense_products(vectors, np.arange(len(self.dense)), first)
        return self.with_factor_products(dense, vectors, first)

    def dense_products(self, vectors: AnyArray, chosen: Ints, first: int = 0) -> Floats:
        """`transpose_times`, for some of the dense columns."""
        from statlasso.numerics.dense_kernels import transpose_times

        return transpose_times(self.dense, chosen, first, np.asarray(vectors, self.dense.dtype))

    def with_factor_products(self, dense: Floats, vectors: AnyArray, first: int = 0) -> Floats:
        """`transpose_times`, given its result for the dense columns."""
        if not self.has_factors:
            return dense
        from statlasso.numerics.factor_kernels import add_transpose_times

        products, last = np.zeros((len(vectors), self.n_columns)), first + vectors.shape[1]
        products[:, self.dense_places] = dense
        vectors = np.ascontiguousarray(vectors, dtype=np.float64)
        add_transpose_times(self.codes, self.values, first, last, vectors, products)
        return products

    def add_factor_sums(self, weights: Floats, rows: slice, sums: Floats, squares: Floats) -> None:
        """Add the weighted sum of each indicator on some rows, and of its square."""
        from statlasso.numerics.factor_kernels import add_sums_and_squares

        add_sums_and_squares(self.codes, self.values, rows.start, weights, sums, squares)
