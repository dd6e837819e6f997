"""Linear lassos over thousands of indicators, by coordinate descent on a sparse X'WX.

Such columns are nearly orthogonal, so descent takes few sweeps, while a Cholesky factor of the
thousands that are selected would not fit in the cache, or in memory.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.design import Design, FactorBlock
from statlasso.numerics.lasso import sparse_descent
from statlasso.numerics.lasso.columns import Columns
from statlasso.numerics.lasso.fits import Fits, Point
from statlasso.numerics.lasso.gram_fits import CentredOutcome
from statlasso.numerics.lasso.sparse_descent import SparseGram
from statlasso.numerics.regression import NormalEquations


class _Fit(NamedTuple):
    gram: SparseGram
    linear: Floats
    mean: float  # of the centred outcome, on this fit's rows


class SparseFits(Fits):
    def _start(self) -> None:
        self._outcome = CentredOutcome.of(self.problem)
        self._explained = 0.0
        self._x = self.problem.shared(
            "sparse design", lambda: _sparse(self._design, self.columns.take(self.usable))
        )
        self._prepare()

    def held_out(self) -> tuple[Floats, Floats]:
        errors = []
        for k, (x, outcome, shares) in enumerate(self._held_out_rows, 1):
            b, (gram, _, mean) = self.coefficients[k, 1:], self._fits[k]
            errors.append(shares @ (outcome - x @ (b * gram.scales) - (mean - b @ gram.u)) ** 2)
        return np.array(errors), 1 - self.splits.shares[1:]

    def refit(self, columns: Ints) -> Point:
        shares, (outcome, mean, _) = self.problem.shares, self._outcome
        equations = NormalEquations(self.problem.design.take_columns(columns), shares, absorbs=True)
        b = equations.fit(outcome)
        error = float(shares @ (outcome - equations.fitted(b)) ** 2)
        values = (b[:-1] * self.columns.deviations[columns])[equations.is_kept]
        return Point(columns[equations.is_kept], values, mean, error)

    def _takes_all_columns(self, design: Design) -> bool:
        return True

    def _prepare(self) -> None:
        shares, outcome, x, splits = self.problem.shares, self._outcome.values, self._x, self.splits
        whole = self.problem.shared("sparse products", lambda: SparseGram.of(x, shares))
        self._fits = [_Fit(whole, (shares * outcome) @ x * whole.scales, 0.0)]
        self._variance = float(shares @ outcome**2)

        def without(rows: Mask) -> _Fit:
            weights = ~rows * shares / (1 - shares @ rows)
            gram, mean = SparseGram.of(x, weights), float(weights @ outcome)
            return _Fit(gram, (weights * (outcome - mean)) @ x * gram.scales, mean)

        folds = [splits.parts == fold for fold in range(splits.n_fits - 1)]
        self._fits += self.workers.map(without, folds)
        self._held_out_rows = [(x[rows], outcome[rows], shares[rows]) for rows in folds]

    def _solve(self, l1: Floats, l2: Floats) -> bool:
        def solve(k: int) -> tuple[bool, float]:
            (gram, linear, _), b = self._fits[k], self.coefficients[k, 1:]
            return sparse_descent.minimize(gram, linear, l1[1:], l2[1:], self._outcome.noise, b)

        is_converged, self._explained = self.workers.map(solve, range(self.splits.n_fits))[0]
        return is_converged

    def _slopes(self) -> Floats:
        slopes = np.zeros(self.coefficients.shape)
        for k, (gram, linear, _) in enumerate(self._fits):
            slopes[k, 1:] = sparse_descent.slopes(gram, linear, self.coefficients[k, 1:])
        return slopes

    def _intercept_and_deviance(self) -> tuple[float, float]:
        return self._outcome.mean, max(self._variance - self._explained, 0.0)

    def _set_coefficients(self, coefficients: Floats) -> None:
        self.coefficients = coefficients


def _sparse(design: Design, columns: Columns) -> Any:
    """Dense columns are centred, or large means would cancel."""
    blocks = []
    for block, span in design.spans():
        if isinstance(block, FactorBlock):
            blocks.append(block.sparse())
        else:
            dense = Design((block,), design.n_rows).dense() - columns.means[span]
            blocks.append(scipy.sparse.csr_array(dense))
    return scipy.sparse.hstack([block.tocsc() for block in blocks], format="csc")
