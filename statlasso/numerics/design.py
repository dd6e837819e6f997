"""The columns of a model, with each factor variable kept as one column of codes."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from statlasso.numerics.arrays import AnyArray, Floats, Ints, Mask


class _TakenRows(Sequence[AnyArray]):
    """Some rows of each column, which are copied only if the column is read."""

    def __init__(self, columns: Sequence[AnyArray], rows: Ints) -> None:
        self._n_columns = len(columns)
        self._taken = functools.cache(lambda index: columns[index].take(rows))

    def __len__(self) -> int:
        return self._n_columns

    def __getitem__(self, index: Any) -> Any:
        return self._taken(index)


@dataclass(frozen=True, eq=False)
class DenseBlock:
    """Columns in any numeric storage type, without missing values. They are never copied."""

    columns: Sequence[AnyArray]

    @property
    def width(self) -> int:
        return len(self.columns)

    def take_rows(self, rows: Ints) -> "DenseBlock":
        return DenseBlock(_TakenRows(self.columns, rows))

    def take_columns(self, indices: Ints) -> "DenseBlock":
        return DenseBlock([self.columns[index] for index in indices.tolist()])

    def write_to(self, target: Floats) -> None:
        for index, column in enumerate(self.columns):
            target[:, index] = column

    def add_times(self, coefficients: Floats, total: Floats) -> None:
        for index in np.flatnonzero(coefficients).tolist():
            total += np.multiply(self.columns[index], coefficients[index], dtype=np.float64)

    def transpose_times(self, vector: Floats) -> Floats:
        return np.array([column @ vector for column in self.columns], dtype=np.float64)


@dataclass(frozen=True, eq=False)
class FactorBlock:
    """`width` indicators. Row i holds `scale[i]`, or 1, in column `codes[i]` and 0 elsewhere.

    Code -1 is a row in none of the columns.
    """

    codes: NDArray[np.int32]
    width: int
    scale: Floats | None = None

    def take_rows(self, rows: Ints) -> "FactorBlock":
        scale = None if self.scale is None else self.scale[rows]
        return FactorBlock(self.codes[rows], self.width, scale)

    def take_columns(self, indices: Ints) -> "FactorBlock":
        """`indices` must be distinct, since a row has only one code."""
        new_code = np.full(self.width + 1, -1, dtype=np.int32)  # the last entry serves code -1
        new_code[indices] = np.arange(len(indices))
        return FactorBlock(new_code.take(self.codes), len(indices), self.scale)

    def write_to(self, target: Floats) -> None:
        rows = np.flatnonzero(self.codes >= 0)
        target[rows, self.codes[rows]] = 1.0 if self.scale is None else self.scale[rows]

    def add_times(self, coefficients: Floats, total: Floats) -> None:
        from statlasso.numerics.factor_kernels import add_lookups

        if coefficients.any():
            add_lookups(self.codes, self.scale, np.append(coefficients, 0.0), total)

    def transpose_times(self, vector: Floats) -> Floats:
        from statlasso.numerics.factor_kernels import sums_by_code

        return sums_by_code(self.codes, np.ascontiguousarray(self._scaled(vector)), self.width)

    def sparse(self) -> Any:
        """As a scipy matrix."""
        from scipy.sparse import csr_array

        is_used = self.codes >= 0
        values = self._scaled(np.ones(len(is_used)))[is_used]
        starts = np.append(0, np.cumsum(is_used))
        return csr_array((values, self.codes[is_used], starts), shape=(len(is_used), self.width))

    def products_with(self, other: "Design", weights: Floats) -> Floats:
        """F'WX, where F is this block and X the other design."""
        products = np.empty((self.width, other.n_columns))
        weighted = FactorBlock(self.codes, self.width, self._scaled(weights)).sparse().T
        for block, span in other.spans():
            if isinstance(block, FactorBlock):
                products[:, span] = (weighted @ block.sparse()).toarray()
            else:
                for place, column in enumerate(block.columns, span.start):
                    products[:, place] = weighted @ column
        return products

    def _scaled(self, vector: Floats) -> Floats:
        return vector if self.scale is None else vector * self.scale


Block: TypeAlias = DenseBlock | FactorBlock


@dataclass(frozen=True, eq=False)
class Design:
    """A matrix X made of blocks of columns, side by side. It has no constant."""

    blocks: Sequence[Block]
    n_rows: int

    @cached_property
    def starts(self) -> Ints:
        """The first column of each block, and then the number of columns."""
        return np.cumsum([0, *(block.width for block in self.blocks)])

    @property
    def n_columns(self) -> int:
        return int(self.starts[-1])

    @cached_property
    def dense_columns(self) -> list[AnyArray]:
        dense = (block for block in self.blocks if isinstance(block, DenseBlock))
        return [column for block in dense for column in block.columns]

    @cached_property
    def dense_places(self) -> Ints:
        """Where the `dense_columns` stand among all."""
        is_dense = np.array([isinstance(block, DenseBlock) for block in self.blocks], dtype=bool)
        return np.flatnonzero(np.repeat(is_dense, np.diff(self.starts)))

    def spans(self) -> Iterator[tuple[Block, slice]]:
        """Each block with the columns that it occupies."""
        for block, start in zip(self.blocks, self.starts.tolist(), strict=False):
            yield block, slice(start, start + block.width)

    def take_rows(self, rows: Ints | Mask) -> "Design":
        """`rows` ascend."""
        numbers = _as_indices(rows)
        if len(numbers) == self.n_rows:
            return self
        return Design(tuple(block.take_rows(numbers) for block in self.blocks), len(numbers))

    def take_columns(self, indices: Ints | Mask | Sequence[int]) -> "Design":
        """These columns, in the order given. Factors stay codes."""
        wanted = _as_indices(indices)
        owners = np.searchsorted(self.starts, wanted, side="right") - 1
        # A run ascends within one block, so it never names a column twice.
        breaks = np.flatnonzero((np.diff(owners) != 0) | (np.diff(wanted) <= 0)) + 1
        blocks = [
            self.blocks[owner[0]].take_columns(run - self.starts[owner[0]])
            for run, owner in zip(np.split(wanted, breaks), np.split(owners, breaks), strict=True)
            if len(run)
        ]
        return Design(tuple(blocks), self.n_rows)

    def joined(self, other: "Design") -> "Design":
        """These columns followed by those of `other`."""
        if other.n_rows != self.n_rows:
            raise ValueError(f"cannot join {self.n_rows} rows to {other.n_rows}")
        return Design((*self.blocks, *other.blocks), self.n_rows)

    def dense(self, indices: Ints | Mask | Sequence[int] | None = None) -> Floats:
        """All columns, or the given ones, as a new column-major matrix."""
        if indices is not None:
            return self.take_columns(indices).dense()
        matrix = np.zeros((self.n_rows, self.n_columns), order="F")
        for block, span in self.spans():
            block.write_to(matrix[:, span])
        return matrix

    def times(self, coefficients: Floats) -> Floats:
        """X b. Columns whose coefficient is 0 cost nothing."""
        total = np.zeros(self.n_rows)
        for block, span in self.spans():
            block.add_times(coefficients[span], total)
        return total

    def transpose_times(self, vector: Floats) -> Floats:
        """X'v."""
        vector = np.asarray(vector, dtype=np.float64)
        products = np.empty(self.n_columns)
        for block, span in self.spans():
            products[span] = block.transpose_times(vector)
        return products


def _as_indices(chosen: Ints | Mask | Sequence[int]) -> Ints:
    array = np.asarray(chosen)
    return np.flatnonzero(array) if array.dtype == np.bool_ else array.astype(np.intp, copy=False)
