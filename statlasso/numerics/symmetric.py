"""Solves with a symmetric matrix that may be singular."""

import numpy as np

from statlasso.numerics.arrays import Floats, Mask

_BLOCK = 64
_COLLINEAR = 1e-11  # the share of a column's sum of squares that the earlier ones leave


class InOrderCholesky:
    """Factors a positive semidefinite matrix, leaving out each column that earlier ones span.

    Solutions are zero for the columns left out, as in Stata. LAPACK's pivoting would choose others.
    """

    def __init__(self, matrix: Floats, wanted: Mask | None = None) -> None:
        diagonal = np.diag(matrix)
        is_usable = diagonal > 0 if wanted is None else (diagonal > 0) & wanted
        self._scales = is_usable / np.sqrt(np.where(is_usable, diagonal, 1))
        factor = matrix * self._scales * self._scales[:, None]
        for start in range(0, len(factor), _BLOCK):
            end = min(start + _BLOCK, len(factor))
            panel = factor[start:, start:end]
            panel -= factor[start:, :start] @ factor[start:end, :start].T
            for j in range(end - start):
                column = panel[j:, j] - panel[j:, :j] @ panel[j, :j]
                panel[j:, j] = column / np.sqrt(column[0]) if column[0] > _COLLINEAR else 0
        self.is_kept: Mask = np.diag(factor) > 0
        self._lower = np.tril(factor[np.ix_(self.is_kept, self.is_kept)])

    def solve(self, right: Floats) -> Floats:
        """For a vector, or for each column of a matrix."""
        from scipy.linalg import cho_solve

        scales = self._scales.reshape(-1, *[1] * (right.ndim - 1))
        solution = np.zeros(right.shape)
        if self.is_kept.any():
            scaled = (right * scales)[self.is_kept]
            solution[self.is_kept] = cho_solve((self._lower.T, False), scaled, check_finite=False)
        return solution * scales

    def inverse(self) -> Floats:
        return symmetrized(self.solve(np.eye(len(self.is_kept))))


def symmetrized(matrix: Floats) -> Floats:
    return (matrix + matrix.T) / 2


def generalized_inverse(matrix: Floats) -> Floats:
    return InOrderCholesky(matrix).inverse()


def wald_statistic(estimates: Floats, variance: Floats) -> tuple[float, int]:
    """b' inverse(V) b, and the rank of V."""
    factor = InOrderCholesky(variance)
    return float(estimates @ factor.solve(estimates)), int(factor.is_kept.sum())
