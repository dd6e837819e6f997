"""Least squares with a factor of many levels, whose block of X'WX is diagonal."""

import numpy as np

from statlasso.numerics.arrays import Floats, Mask
from statlasso.numerics.cross_products import centered_cross_products
from statlasso.numerics.design import Design, FactorBlock
from statlasso.numerics.symmetric import InOrderCholesky, symmetrized

_MANY_LEVELS = 300


def factor_to_absorb(design: Design) -> tuple[FactorBlock, slice] | None:
    """The widest factor and its columns, if it is wide enough to be worth the trouble."""
    factors = [(block, span) for block, span in design.spans() if isinstance(block, FactorBlock)]
    widest = max(factors, key=lambda each: each[0].width, default=None)
    return widest if widest and widest[0].width > _MANY_LEVELS else None


class AbsorbingSolver:
    """Solves with the centred X'WX, as `InOrderCholesky` would, without ever forming it.

    With D for the factor's diagonal block and C for its products with the constant and the other
    columns R, only the Schur complement R'WR - C' inverse(D) C is factored. Of collinear
    columns, those outside the factor are left out.
    """

    def __init__(
        self,
        design: Design,
        factor: tuple[FactorBlock, slice],
        weights: Floats,
        wanted: Mask | None,
    ) -> None:
        block, self._span = factor
        self._rest = np.delete(np.arange(design.n_columns), self._span)
        self.is_kept: Mask = np.ones(design.n_columns, bool) if wanted is None else wanted.copy()
        rest, total = design.take_columns(self._rest), float(weights.sum())
        means, centred = centered_cross_products(rest, weights)
        scaled = weights if block.scale is None else weights * block.scale
        totals, diagonal = block.transpose_times(weights), block.transpose_times(scaled)

        is_used = self.is_kept[self._span]
        is_used &= diagonal > 0
        if block.scale is None and np.append(is_used, False)[block.codes].all():
            is_used[np.flatnonzero(is_used)[-1]] = False  # the levels add up to the constant
        self._inverse_diagonal = is_used / np.where(is_used, diagonal, 1)
        self._products = np.column_stack(
            [totals, block.products_with(rest, weights) - np.outer(totals, means)]
        )

        matrix = np.pad(centred, (1, 0))
        matrix[0, 0] = total
        schur = matrix - self._products.T @ (self._products * self._inverse_diagonal[:, None])
        is_left = np.diag(schur) > 1e-10 * np.diag(matrix)
        self._schur = InOrderCholesky(schur, is_left & np.append(True, self.is_kept[self._rest]))
        self.is_kept[self._rest] = self._schur.is_kept[1:]

        self.means = np.empty(design.n_columns)
        self.means[self._rest], self.means[self._span] = means, totals / total

    def solve(self, right: Floats) -> Floats:
        """For a vector, or for each column of a matrix."""
        columns = right.reshape(len(right), -1)
        within = columns[self._span] * self._inverse_diagonal[:, None]
        outer = np.pad(columns[self._rest], ((1, 0), (0, 0))) - self._products.T @ within
        outer = self._schur.solve(outer)
        solution = np.empty(columns.shape)
        solution[self._rest] = outer[1:]
        solution[self._span] = within - (self._products @ outer) * self._inverse_diagonal[:, None]
        return solution.reshape(right.shape)

    def inverse(self) -> Floats:
        return symmetrized(self.solve(np.eye(len(self.is_kept))))
