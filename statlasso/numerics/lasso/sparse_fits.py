"""Linear lassos over thousands of indicators, by coordinate descent on a sparse X'WX.

Such columns are nearly orthogonal, so descent takes few sweeps, while a Cholesky factor of the
thousands that are selected would not fit in the cache, or in memory.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.design import Design, FactorBlock
from statlasso.numerics.kernel import vector_kernel
from statlasso.numerics.lasso.columns import Columns
from statlasso.numerics.lasso.fits import EXCLUDED, Fits, Point
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.regression import NormalEquations
from statlasso.numerics.workers import Workers

_GAP = 2e-8  # relative to the smallest penalty
_NOISE = 1e-12  # of the outcome's standard deviation
_SWEEPS_PER_ROUND, _MAX_ROUNDS = 6, 2000


class _Gram(NamedTuple):
    """The standardized matrix of one fit is S - u u', where S is sparse."""

    starts: Ints
    places: Ints
    values: Floats
    u: Floats
    scales: Floats


class SparseFits(Fits):
    def __init__(
        self,
        problem: Problem,
        columns: Columns,
        usable: Ints,
        folds: Ints | None,
        workers: Workers,
    ) -> None:
        super().__init__(problem, columns, usable, folds, workers)
        self._outcome = problem.family.outcome - (0 if problem.offset is None else problem.offset)
        self._x = problem.shared(
            "sparse design", lambda: _sparse(self._design, columns.take(usable))
        )
        self._prepare()

    def held_out(self) -> tuple[Floats, Floats]:
        errors = []
        for fit, (x, outcome, shares) in enumerate(self._held_out_rows, 1):
            b, gram = self.coefficients[fit, 1:], self._grams[fit]
            fitted = x @ (b * gram.scales) + (self._mean_outcomes[fit] - b @ gram.u)
            errors.append(shares @ (outcome - fitted) ** 2)
        return np.array(errors), 1 - self.splits.shares[1:]

    def refit(self, columns: Ints) -> Point:
        shares = self.problem.shares
        equations = NormalEquations(self.problem.design.take_columns(columns), shares, absorbs=True)
        b = equations.fit(self._outcome)
        error = float(shares @ (self._outcome - equations.fitted(b)) ** 2)
        values = (b[:-1] * self.columns.deviations[columns])[equations.is_kept]
        return Point(columns[equations.is_kept], values, float(self._mean_outcomes[0]), error)

    def _takes_all_columns(self, design: Design) -> bool:
        return True

    def _prepare(self) -> None:
        problem, splits, x = self.problem, self.splits, self._x
        is_held_out = np.arange(-1, splits.n_fits - 1)[:, None] == splits.parts
        weights = ~is_held_out * problem.shares / splits.shares[:, None]
        self._grams = [problem.shared("sparse products", lambda: _gram(x, weights[0]))]
        self._grams += self.workers.map(lambda own: _gram(x, own), weights[1:])
        self._held_out_rows = [
            (x[rows], self._outcome[rows], problem.shares[rows]) for rows in is_held_out[1:]
        ]
        self._mean_outcomes = weights @ self._outcome
        centred = self._outcome - self._mean_outcomes[:, None]
        self._variance = float(weights[0] @ centred[0] ** 2)
        self._linear = (weights * centred) @ x * np.array([gram.scales for gram in self._grams])
        self._partial_slopes = self._linear.copy()  # c - Sb

    def _solve(self, l1: Floats, l2: Floats) -> bool:
        penalties = (l1 + l2)[(l1 + l2 > 0) & (l1 < EXCLUDED / 1e20)]
        smallest = float(penalties.min()) if len(penalties) else 0.0
        tolerance = max(_GAP * smallest, _NOISE * self._variance**0.5)

        def solve(fit: int) -> bool:
            state = self.coefficients[fit, 1:], self._partial_slopes[fit]
            return _minimize(*self._grams[fit][:4], l1[1:], l2[1:], tolerance, *state)

        return self.workers.map(solve, range(self.splits.n_fits))[0]

    def _slopes(self) -> Floats:
        return np.array([np.append(0, self._slopes_of(fit)) for fit in range(self.splits.n_fits)])

    def _slopes_of(self, fit: int) -> Floats:
        u = self._grams[fit].u
        return self._partial_slopes[fit] + u * (u @ self.coefficients[fit, 1:])

    def _intercept_and_deviance(self) -> tuple[float, float]:
        explained = float(self.coefficients[0, 1:] @ (self._linear[0] + self._slopes_of(0)))
        return float(self._mean_outcomes[0]), max(self._variance - explained, 0.0)

    def _set_coefficients(self, coefficients: Floats) -> None:
        self.coefficients = coefficients
        for fit, (starts, places, values, _, _) in enumerate(self._grams):
            matrix = scipy.sparse.csr_array((values, places, starts))
            self._partial_slopes[fit] = self._linear[fit] - matrix @ coefficients[fit, 1:]


def _sparse(design: Design, columns: Columns) -> Any:
    """Dense columns are centred, or large means would cancel."""
    blocks = []
    for block, span in design.spans():
        if isinstance(block, FactorBlock):
            blocks.append(block.sparse())
        else:
            dense = Design((block,), design.n_rows).dense() - columns.means[span]
            blocks.append(scipy.sparse.csr_array(dense))
    return scipy.sparse.hstack(blocks, format="csr")


def _gram(x: Any, weights: Floats) -> _Gram:
    raw = (x.T @ (scipy.sparse.diags_array(weights) @ x)).tocsr()
    means, squares = weights @ x, raw.diagonal()
    varies = squares - means**2 > 1e-10 * squares
    scales = varies / np.sqrt(np.where(varies, squares - means**2, 1))
    values = raw.data * scales[raw.indices] * np.repeat(scales, np.diff(raw.indptr))
    return _Gram(
        raw.indptr.astype(np.intp), raw.indices.astype(np.uint32), values, means * scales, scales
    )


@vector_kernel
def _minimize(
    starts: Ints,
    places: Ints,
    values: Floats,
    u: Floats,
    l1: Floats,
    l2: Floats,
    tolerance: float,
    b: Floats,
    partial: Floats,
) -> bool:
    """Sweeps of  b_j = S(slope_j + b_j, l1_j) / (1 + l2_j),  where slope = partial + u (u'b)."""
    bs, partials = np.empty((2, _SWEEPS_PER_ROUND, len(b)))
    for _ in range(_MAX_ROUNDS):
        for sweep in range(_SWEEPS_PER_ROUND):
            mean, largest = (u * b).sum(), 0.0
            for j in range(len(b)):
                pull = partial[j] + u[j] * mean + b[j]
                excess = abs(pull) - l1[j]
                if excess <= 0 and b[j] == 0:  # as for most columns
                    continue
                new = np.sign(pull) * excess / (1 + l2[j]) if excess > tolerance / 100 else 0.0
                change = new - b[j]
                if change != 0:
                    for k in range(np.uintp(starts[j]), np.uintp(starts[j + 1])):
                        partial[places[k]] -= change * values[k]
                    mean += change * u[j]
                    largest, b[j] = max(largest, abs(change)), new
            if largest <= tolerance:
                return True
            for j in range(len(b)):
                bs[sweep, j], partials[sweep, j] = b[j], partial[j]
        _extrapolate(bs, partials, u, l1, l2, b, partial)
    return False


@vector_kernel
def _extrapolate(
    bs: Floats, partials: Floats, u: Floats, l1: Floats, l2: Floats, b: Floats, partial: Floats
) -> None:
    """Anderson's step: the mix of the last sweeps whose moves cancel best, if it is an advance.

    It removes the one slow direction, in which all levels of a factor rise together.
    """
    moves = bs[1:] - bs[:-1]
    products = moves @ moves.T
    products = products / np.trace(products) + 1e-12 * np.eye(len(moves))
    mix = np.linalg.solve(products, np.ones(len(moves)))
    mix /= mix.sum()
    step, partial_step = mix @ (bs[1:] - b), mix @ (partials[1:] - partial)
    mean_slopes = partial + partial_step / 2 + u * (u @ (b + step / 2))
    rise = l1 @ (np.abs(b + step) - np.abs(b)) + step @ (l2 * (b + step / 2) - mean_slopes)
    if rise < 0:
        b += step
        partial += partial_step
