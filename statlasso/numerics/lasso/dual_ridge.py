"""Linear ridge regression with far more columns than rows, solved in the space of the rows.

With Z the penalized columns over the roots of their loadings, W the weights, and P the projection
off the unpenalized columns, b = Z' W^(1/2) a, where (P W^(1/2) Z Z' W^(1/2) P + lambda) a =
P W^(1/2) y. One eigendecomposition for each fit then serves every lambda.
"""

from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.families import Linear
from statlasso.numerics.lasso.fits import EXCLUDED, Fits, Point
from statlasso.numerics.lasso.gram_fits import is_much_wider
from statlasso.numerics.workers import spans

_BLOCK_COLUMNS = 1000


class _Spectrum(NamedTuple):
    """With c = targets / (values + lambda), the fit is start + fitted c; W^(1/2) a = duals c."""

    values: Floats
    targets: Floats
    duals: Floats
    start: Floats
    fitted: Floats


def suits_dual_ridge(fits: Fits) -> bool:
    problem = fits.problem
    is_wide = is_much_wider(len(fits.usable), problem.design.n_rows)
    return is_wide and isinstance(problem.family, Linear)


class DualRidge:
    """Takes the place of `fits` along one ridge path."""

    def __init__(self, fits: Fits, loadings: Floats) -> None:
        self.problem, self.usable, self.refit = fits.problem, fits.usable, fits.refit
        problem, splits = fits.problem, fits.splits
        self._is_free, self._is_shrunk = loadings == 0, (loadings > 0) & (loadings < EXCLUDED)
        self._loadings = loadings[self._is_shrunk]
        self._free, self._z = (
            _standardized(fits, fits.usable[each]) for each in (self._is_free, self._is_shrunk)
        )
        self._outcome = problem.family.outcome - (0 if problem.offset is None else problem.offset)
        self._is_held_out = np.arange(-1, splits.n_fits - 1)[:, None] == splits.parts
        self._weights = ~self._is_held_out * problem.shares / splits.shares[:, None]
        self._spectra = fits.workers.map(self._spectrum, self._weights)
        self._penalty = np.inf

    def fit(self, l1: Floats, l2: Floats) -> bool:
        self._penalty = float(l2[self._is_shrunk][0] / self._loadings[0])
        return True

    def point(self) -> Point:
        spectrum, shares = self._spectra[0], self._weights[0]
        b, residuals = np.zeros(len(self.usable)), self._residuals(spectrum)
        b[self._is_shrunk] = spectrum.duals @ self._mix(spectrum) @ self._z / self._loadings
        intercept = float(shares @ self._outcome)
        if self._is_free.any():
            rest = self._outcome - residuals - intercept - self._z @ b[self._is_shrunk]
            b[self._is_free] = np.linalg.lstsq(self._free, rest)[0]
        return Point(self.usable[b != 0], b[b != 0], intercept, float(shares @ residuals**2))

    def held_out(self) -> tuple[Floats, Floats]:
        shares = self._is_held_out[1:] * self.problem.shares
        squares = np.array([self._residuals(each) for each in self._spectra[1:]]) ** 2
        return (shares * squares).sum(axis=1), shares.sum(axis=1)

    def _mix(self, spectrum: _Spectrum) -> Floats:
        return spectrum.targets / (spectrum.values + self._penalty)

    def _residuals(self, spectrum: _Spectrum) -> Floats:
        return self._outcome - spectrum.start - spectrum.fitted @ self._mix(spectrum)

    def _spectrum(self, weights: Floats) -> _Spectrum:
        kernel, roots = np.zeros((len(weights),) * 2), np.sqrt(weights)[:, None]
        for columns in spans(len(self._loadings), _BLOCK_COLUMNS):
            block = self._z[:, columns] - weights @ self._z[:, columns]
            variances = weights @ block**2
            block /= np.sqrt(
                np.where(variances > 1e-12, variances * self._loadings[columns], np.inf)
            )
            kernel += block @ block.T
        free = np.column_stack([np.ones(len(weights)), self._free])
        explained = free @ (np.linalg.pinv(roots * free) * roots.T)
        projected = roots * (np.eye(len(weights)) - explained)
        values, vectors = np.linalg.eigh(projected @ kernel @ projected.T)
        duals = projected.T @ vectors
        fitted = kernel @ duals
        start = explained @ self._outcome
        return _Spectrum(
            values.clip(min=0), self._outcome @ duals, duals, start, fitted - explained @ fitted
        )


def _standardized(fits: Fits, columns: Ints) -> Floats:
    matrix = fits.problem.design.dense(columns)
    matrix -= fits.columns.means[columns]
    matrix /= fits.columns.deviations[columns]
    return matrix
