"""A matrix with named rows and columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from statlasso.data.missing import MISSING
from statlasso.numerics.arrays import Floats


@dataclass(frozen=True, eq=False)
class Matrix:
    """Values use Stata's missing codes. A name with an equation is written `equation:name`."""

    values: Floats
    rows: tuple[str, ...]
    columns: tuple[str, ...]

    @classmethod
    def of(
        cls,
        values: ArrayLike,
        rows: Sequence[str] | None = None,
        columns: Sequence[str] | None = None,
    ) -> Self:
        """A vector becomes one row, NaN becomes missing, and names default to r1, c1 and so on."""
        table = np.atleast_2d(np.array(values, dtype=np.float64))
        table[~np.isfinite(table)] = MISSING
        table.flags.writeable = False
        n_rows, n_columns = table.shape
        return cls(
            table,
            tuple(f"r{i + 1}" for i in range(n_rows)) if rows is None else tuple(rows),
            tuple(f"c{j + 1}" for j in range(n_columns)) if columns is None else tuple(columns),
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def is_symmetric(self) -> bool:
        return bool(np.array_equal(self.values, self.values.T))

    def transposed(self) -> "Matrix":
        return Matrix(self.values.T, self.columns, self.rows)
