"""Linear lassos, solved from cross-products alone.

One pass over the rows gives the matrix of [1 X y] for each fold. A training matrix is the total
less the fold's, and the standardization and the held-out error come from the same matrices.
"""

from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.cross_products import cross_products_by_part
from statlasso.numerics.design import DenseBlock, Design
from statlasso.numerics.kernel import brief_kernel
from statlasso.numerics.lasso.fits import Fits, Point
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.lasso.quadratic import Quadratics
from statlasso.numerics.lasso.spectral_ridge import SpectralRidge, suits_spectral_ridge
from statlasso.numerics.lasso.standardization import Standardization, training_sums
from statlasso.numerics.packed import Packed

MOST_UNSCREENED = 1000  # dense columns
_NOISE = 1e-12  # of the outcome's standard deviation


def is_much_wider(n_columns: int, n_rows: int) -> bool:
    """Whether working from the rows beats the cross-products of all the columns."""
    return n_columns > max(2 * n_rows, 400)


class CentredOutcome(NamedTuple):
    values: Floats  # less any offset
    mean: float
    noise: float  # the size of rounding error in a slope

    @classmethod
    def of(cls, problem: Problem) -> "CentredOutcome":
        outcome = problem.family.outcome - (0 if problem.offset is None else problem.offset)
        mean = float(problem.shares @ outcome)
        outcome -= mean
        return cls(outcome, mean, _NOISE * float(np.sqrt(problem.shares @ outcome**2)))


class GramFits(Fits):
    """y is centred within each fit, so the intercept in `coefficients` stays 0."""

    def _start(self) -> None:
        self._outcome, self._mean_outcome, self._noise = CentredOutcome.of(self.problem)
        self._prepare()

    def held_out(self) -> tuple[Floats, Floats]:
        shares = self.splits.shares[1:]
        overall = _overall_errors(self._grams[0], self.coefficients, *self._standardization)
        return overall - shares * self._mean_squared_errors()[1:], 1 - shares

    def refit(self, columns: Ints) -> Point:
        wanted = np.searchsorted(self.usable, columns)
        while not np.isin(wanted, self.working).all():
            penalties = np.full(len(self.usable), np.inf)
            penalties[wanted] = 0
            self._enlarge(penalties)
        places = 1 + np.searchsorted(self.working, wanted)
        gram, linear = self._grams[0][np.ix_(places, places)], self._linear[:1, places].copy()
        b, unpenalized = np.zeros((1, len(places))), np.zeros(len(places))
        Quadratics(gram[None], len(places), self._noise, self.workers).minimize(
            linear, unpenalized, unpenalized, b, [0]
        )
        error = max(float(self._grams[0, -1, -1] - b[0] @ linear[0]), 0.0)
        return Point(columns[b[0] != 0], b[b != 0], self._mean_outcome, error)

    def _takes_all_columns(self, design: Design) -> bool:
        n_columns, n_dense = design.n_columns, len(design.dense_places)
        is_affordable = (
            n_dense <= MOST_UNSCREENED and n_columns**2 * max(self.splits.n_fits, 6) <= 6e7
        )
        return is_affordable and not is_much_wider(n_columns, design.n_rows)

    def _prepare(self) -> None:
        problem, splits = self.problem, self.splits
        self._free("_grams", "_quadratics")
        self._ridge: SpectralRidge | None = None
        design, shifts, scales = self._working_design()
        if self._screen is not None:
            self._packed = Packed.of(design, shifts, scales, self.workers, splits.order)
        weights = problem.shares if problem.is_weighted else None

        def products() -> Floats:
            with_outcome = design.joined(Design((DenseBlock([self._outcome]),), design.n_rows))
            packing = np.append(shifts, 0.0), np.append(scales, 1.0)
            return cross_products_by_part(
                with_outcome, *packing, weights, splits.parts, self.workers
            )

        if splits.n_fits == 1 and self._screen is None and problem.has_siblings:
            by_part = problem.shared("products", lambda: products()[:1]).copy()
            by_part[0, -1] = by_part[0, :, -1] = self._outcome_products(
                design, shifts, scales, weights
            )
        elif splits.n_fits > 1 and self._screen is None and problem.fold_products:
            by_part = problem.fold_products(self.usable)
        else:
            by_part = products()
        sums = training_sums(by_part[:, 0], splits.n_fits)
        squares = training_sums(np.diagonal(by_part, axis1=1, axis2=2), splits.n_fits)
        totals = sums[:, 0].copy()
        self._standardization = Standardization.of(sums, squares, totals)
        self._standardization.scales[:, -1] = 1  # y is never scaled
        self._grams = self._standardization.applied_to(by_part, totals, self.workers)
        self._linear = self._grams[:, -1, :-1].copy()
        self._quadratics = Quadratics(self._grams, design.n_columns, self._noise, self.workers)

    def _outcome_products(
        self, design: Design, shifts: Floats, scales: Floats, weights: Floats | None
    ) -> Floats:
        """The last row of the matrix: the only one that differs among lassos on the same rows."""
        weighted = self._outcome if weights is None else self._outcome * weights
        products = (design.transpose_times(weighted) - shifts * weighted.sum()) * scales
        return np.append(products, weighted @ self._outcome)

    def _solve(self, l1: Floats, l2: Floats) -> bool:
        if not l1.any() and suits_spectral_ridge(l2):
            if not (self._ridge and self._ridge.serves(l2)):
                self._ridge = SpectralRidge(self._grams, self._linear, l2, self.workers)
            self._set_coefficients(self._ridge.coefficients(l2))
            self._quadratics.slopes[:] = l2 * self.coefficients
        else:
            fits = range(self.splits.n_fits)
            self._quadratics.minimize(self._linear, l1, l2, self.coefficients, fits)
        return True

    def _slopes(self) -> Floats:
        return self._quadratics.slopes

    def _scores(self) -> Floats:
        means, scales = self._standardization
        raw = self.coefficients * scales[:, :-1]
        raw[:, 0] = means[:, -1] - np.einsum("fj,fj->f", raw, means[:, :-1])
        fitted = self._packed.times(raw)
        return (self._outcome[self.splits.order] - fitted) * self.splits.weights

    def _intercept_and_deviance(self) -> tuple[float, float]:
        return self._mean_outcome, float(self._mean_squared_errors()[0])

    def _set_coefficients(self, coefficients: Floats) -> None:
        self.coefficients = coefficients
        self._quadratics.forget()

    def _mean_squared_errors(self) -> Floats:
        return _own_errors(self._grams, self._slopes(), self.coefficients)


@brief_kernel
def _own_errors(grams: Floats, slopes: Floats, b: Floats) -> Floats:
    """Each fit's mean squared error, y'y - 2 b'c + b'Gb, in which Gb is c less the slopes."""
    errors = np.empty(len(b))
    for fit in range(len(b)):
        linear, explained = grams[fit, -1], 0.0
        for j in range(b.shape[1]):
            explained += b[fit, j] * (linear[j] + slopes[fit, j])
        errors[fit] = max(linear[-1] - explained, 0.0)
    return errors


@brief_kernel
def _overall_errors(gram: Floats, coefficients: Floats, means: Floats, scales: Floats) -> Floats:
    """The mean squared error of each fold's fit on the whole sample, whose matrix is `gram`.

    The residual is (Z y) v for v = (-b, 1), and its mean square is v'Gv plus its mean squared.
    """
    errors = np.empty(len(coefficients))
    places, v = np.empty(len(gram), dtype=np.uintp), np.empty(len(gram))
    for fit in range(1, len(coefficients)):
        size, mean = 0, 0.0
        for j in range(len(gram)):
            raw = -coefficients[fit, j] * scales[fit, j] if j < len(gram) - 1 else 1.0
            if raw != 0:
                places[size], v[size] = j, raw / scales[0, j]
                mean += raw * (means[0, j] - means[fit, j])
                size += 1
        errors[fit] = mean * mean
        for a in range(size):
            row, product = gram[places[a]], 0.0
            for c in range(a):
                product += row[places[c]] * v[c]
            errors[fit] += v[a] * (2 * product + row[places[a]] * v[a])
    return errors[1:]
