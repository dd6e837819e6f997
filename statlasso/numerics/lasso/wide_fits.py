"""Cross-validated linear lassos with far more columns than rows.

The folds of a wide problem select largely different columns, so a matrix over all that any of them
needs would be many times too large for each. Here a fit has cross-products only for a subset of
its own. Its slopes on the rest of the working set come from its residuals.
"""

import dataclasses
from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.cross_products import CrossProducts
from statlasso.numerics.design import Design
from statlasso.numerics.lasso.fits import EXCLUDED, Fits, Point
from statlasso.numerics.lasso.gram_fits import CentredOutcome, GramFits
from statlasso.numerics.lasso.quadratic import Quadratics
from statlasso.numerics.lasso.standardization import Standardization
from statlasso.numerics.lasso.working_sets import enlarged
from statlasso.numerics.packed import Packed


class _Subproblem(NamedTuple):
    columns: Ints  # among the usable ones, counted from 1 after the constant
    linear: Floats
    quadratics: Quadratics


class WideFits(Fits):
    """y is centred within each fit, so the intercept in `coefficients` stays 0."""

    def _start(self) -> None:
        self._outcome = CentredOutcome.of(self.problem)
        values = self._outcome.values[self.splits.order]
        self._centred = values - (self.splits.weights @ values)[:, None]
        self._subproblems: dict[int, _Subproblem] = {}
        self._prepare()

    def held_out(self) -> tuple[Floats, Floats]:
        rows = np.arange(self._packed.n_rows)
        own_fits = 1 + self.splits.parts[self.splits.order]
        errors = self.splits.weights[0] * self._residuals[own_fits, rows] ** 2
        return np.add.reduceat(errors, self.splits.bounds[:-1]), 1 - self.splits.shares[1:]

    def refit(self, columns: Ints) -> Point:
        alone = dataclasses.replace(self.problem, has_siblings=False)  # its columns are its own
        return GramFits(alone, self.columns, columns, None, self.workers).refit(columns)

    def _takes_all_columns(self, design: Design) -> bool:
        return False

    def _prepare(self) -> None:
        # A subproblem outlives the working set. Those of its columns that left have the place -1.
        self._columns = np.append(0, 1 + self.working)
        self._places = np.full(1 + len(self.usable), -1)
        self._places[self._columns] = np.arange(len(self._columns))
        self._free("_packed")
        self._packed = Packed.of(*self._working_design(), self.workers, self.splits.order)
        self._standardization = Standardization.of_rows(self._packed, self.splits, self.workers)
        self._evaluate()

    def _solve(self, l1: Floats, l2: Floats) -> bool:
        """Each fit solves its subproblem, and enlarges it until no other column wants to enter."""
        subsets = {fit: self._new_subset(fit, l1) for fit in range(self.splits.n_fits)}
        while subsets:
            work = len(subsets) * 20 * int(np.count_nonzero(self.coefficients[0])) ** 2
            self.workers.map(lambda each: self._minimize(*each, l1, l2), subsets.items(), work)
            self._evaluate()
            wanted = {fit: self._new_subset(fit, l1) for fit in subsets}
            subsets = {fit: places for fit, places in wanted.items() if places is not None}
        return True

    def _new_subset(self, fit: int, l1: Floats) -> Ints | None:
        kept = np.flatnonzero((self.coefficients[fit] != 0) | (l1 == 0))
        own = self._subproblems.get(fit)
        places = self._places[own.columns] if own else kept[:0]
        return enlarged(np.abs(self._gradient[fit]), l1, places[places >= 0], kept)

    def _minimize(self, fit: int, new_subset: Ints | None, l1: Floats, l2: Floats) -> None:
        if new_subset is not None:
            self._subproblems.pop(fit, None)  # free it first
            self._subproblems[fit] = self._subproblem(fit, new_subset)
        columns, linear, quadratics = self._subproblems[fit]
        places = self._places[columns]
        is_working = places >= 0
        b = (self.coefficients[fit, places] * is_working)[None]
        quadratics.minimize(linear, np.where(is_working, l1[places], EXCLUDED), l2[places], b, [0])
        self.coefficients[fit, places[is_working]] = b[0, is_working]

    def _subproblem(self, fit: int, places: Ints) -> _Subproblem:
        packed, alone = self._packed.take(places), self.workers.alone()
        sums = CrossProducts(1, len(places), packed.dense_places)
        sums.add(packed, self.splits.bounds[[0, -1]], self.splits.weights[fit], alone)
        own = Standardization(*(each[fit, places][None] for each in self._standardization))
        grams = own.applied_to(sums.finish(alone), np.ones(1), alone)
        quadratics = Quadratics(grams, len(places), self._outcome.noise, alone)
        slopes, b = self._gradient[fit, places], self.coefficients[fit, places]
        linear = quadratics.linear_term(slopes[None], b[None])
        return _Subproblem(self._columns[places], linear, quadratics)

    def _evaluate(self) -> None:
        """Bring the residuals and the gradient up to date."""
        fitted = self._packed.times(self._standardization.raw(self.coefficients))
        self._residuals = self._centred - fitted
        products = self._packed.transpose_times(self._scores())
        self._gradient = self._standardization.slopes(products)

    def _slopes(self) -> Floats:
        return self._gradient

    def _scores(self) -> Floats:
        return self._residuals * self.splits.weights

    def _intercept_and_deviance(self) -> tuple[float, float]:
        return self._outcome.mean, float(self.splits.weights[0] @ self._residuals[0] ** 2)

    def _set_coefficients(self, coefficients: Floats) -> None:
        self.coefficients = coefficients
        self._subproblems.clear()
        self._evaluate()
