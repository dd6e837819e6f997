"""Lassos for the nonlinear families, by proximal Newton steps.

A step minimizes the penalty plus a quadratic model of the loss. The model's slopes are exact, and
come for all folds from one pass over the rows. Its Hessian only sets the pace, so it is kept
across steps and lambdas until progress slows, and at first the folds borrow the full sample's
curvature, which lets one pass serve them all.

In a large cross-validation the columns are held in single precision, and multiply only the changes
of the coefficients and of the scores. The sums of those changes are kept in double precision, so
rounding is relative to a step and not to the solution.
"""

import dataclasses
from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.numerics.cox import Cox
from statlasso.numerics.cross_products import CrossProducts
from statlasso.numerics.design import Design
from statlasso.numerics.families import Family
from statlasso.numerics.kernel import kernel
from statlasso.numerics.lasso.fits import EXCLUDED, Fits, Point
from statlasso.numerics.lasso.quadratic import Quadratics
from statlasso.numerics.lasso.secants import Secants
from statlasso.numerics.lasso.standardization import Standardization
from statlasso.numerics.packed import Packed
from statlasso.numerics.workers import Workers, spans

_MAX_STEPS, _MAX_HALVINGS = 100, 40
_FEW_COLUMNS = 48
_MANY_CELLS = 1_000_000  # from this size of design on, single precision pays
_MOST_INEXACT_SOLVES = 3  # before the rounding of its steps comes near the full sample's gap
_TILE_ROWS, _TILE_FITS = 5000, 6
_SLOW = 0.15  # a step that leaves more of the gap than this calls for a new Hessian
# The gap in the optimality conditions, relative to the penalty. A fold only feeds the CV function.
_FULL_SAMPLE_GAP, _FOLD_GAP = 3e-8, 1e-6
_NOISE, _LARGEST_GAP = 1e-12, 1e-8  # relative to the size of the scores


class _Tile(NamedTuple):
    """A share of one evaluation."""

    fits: slice
    rows: slice
    family: Family


class NewtonFits(Fits):
    def _start(self) -> None:
        problem, splits, n_rows = self.problem, self.splits, self.problem.design.n_rows
        self._family = family = problem.family.take(splits.order)
        self._offset = None if problem.offset is None else problem.offset[splits.order]
        self._has_intercept = problem.has_constant and family.has_intercept
        if self._has_intercept:
            self.coefficients[:, 0] = family.starting_intercept(splits.weights[0], self._offset)
        if family.is_rowwise:
            every_fit = slice(0, splits.n_fits)
            self._tiles = [_Tile(every_fit, r, family.take(r)) for r in spans(n_rows, _TILE_ROWS)]
        else:
            every_row = slice(0, n_rows)
            self._tiles = [_Tile(f, every_row, family) for f in spans(splits.n_fits, _TILE_FITS)]
        self._eta, self._row_scores = np.empty((2, splits.n_fits, n_rows))
        self._deviances = np.zeros(splits.n_fits)
        self._borrows_curvature = True
        self._is_single = splits.n_fits > 1 and n_rows * len(self.usable) >= _MANY_CELLS
        self._n_inexact_solves = 0
        self._score_size = 0.0
        self._prepare()

    def held_out(self) -> tuple[Floats, Floats]:
        splits, trained = self.splits, (self._deviances * self.splits.shares)[1:]
        return self._family.held_out(self._eta[1:], splits.weights[0], splits.bounds, trained)

    def refit(self, columns: Ints) -> Point:
        # With every column always included, there is nothing to screen.
        problem = dataclasses.replace(self.problem, n_always=self.problem.design.n_columns)
        alone = NewtonFits(problem, self.columns, columns, None, self.workers)
        alone.fit(np.zeros(len(columns)), np.zeros(len(columns)))
        return alone.point()

    def release(self) -> None:
        self._free("_screen", "_packed", "_quadratics", "_secants")

    def _takes_all_columns(self, design: Design) -> bool:
        return design.n_columns <= _FEW_COLUMNS or self.usable[-1] < self.problem.n_always

    def _most_screened(self) -> float:
        """Where Hessians are smaller than X, they soon cost less than a second copy of columns."""
        is_long = self.splits.n_fits * len(self.usable) <= self.problem.design.n_rows
        return 1 / 3 if is_long else super()._most_screened()

    def _prepare(self) -> None:
        design, shifts, scales = self._working_design()
        self._free("_packed", "_quadratics", "_secants")
        dtype = np.float32 if self._is_single else np.float64
        if self._is_single and self._screen and not self._screen.packed.has_factors:
            self._packed = self._screen.packed.with_constant(self.working)
        else:
            self._packed = Packed.of(
                design, shifts, scales, self.workers, self.splits.order, dtype=dtype
            )
        self._standardization = Standardization.of_rows(self._packed, self.splits, self.workers)
        if self._is_single:  # dense columns are packed standardized; summing them only adds error
            self._standardization.means[0, design.dense_places] = 0
            self._standardization.scales[0, design.dense_places] = 1
        self._standardization.means[:, 0] = 0
        self._standardization.scales[:, 0] = self._has_intercept
        self._start_sums()
        self._evaluate()
        if self._is_single:
            self._make_exact()
        if not self._score_size:
            mean_square = (self._row_scores[0] ** 2 / self.splits.weights[0]).sum()
            self._score_size = float(np.sqrt(mean_square)) or 1.0
        self._build_hessians()

    def _solve(self, l1: Floats, l2: Floats) -> bool:
        if self._is_single and self._n_inexact_solves >= _MOST_INEXACT_SOLVES:
            self._make_exact()
        self._n_inexact_solves += 1
        tolerances = self._tolerances(l1 + l2)
        gaps = self._gaps(l1, l2)
        is_stuck, is_fresh = np.zeros(len(gaps), dtype=bool), False
        for step in range(_MAX_STEPS):
            is_pending = (gaps > tolerances) & ~is_stuck
            if not is_pending.any():
                break
            self._step(l1, l2, np.flatnonzero(is_pending).tolist())
            before, gaps = gaps, self._gaps(l1, l2)
            is_slow = (gaps > tolerances) & (gaps > _SLOW * before) & is_pending
            if is_fresh:
                # Next to the optimum, rounding error or collinearity can leave a gap for good.
                is_stuck |= is_slow & (gaps > 0.9 * before) & (gaps < 1e-6 * self._score_size)
                if is_slow[1:].any() and not is_slow[0] and (gaps > 0.4 * before)[is_slow].any():
                    self._borrows_curvature = False
            is_fresh = bool((is_slow & ~is_stuck).any())
            if is_fresh:
                self._borrows_curvature &= step < 10
                if self._is_single and step >= 10:  # the columns are too nearly collinear for it
                    self._is_single = False
                    self._prepare()
                else:
                    self._build_hessians()
        return bool(gaps[0] <= tolerances[0] or is_stuck[0])

    def _step(self, l1: Floats, l2: Floats, fits: list[int]) -> None:
        """Go to the quadratic model's minimum, or as far towards it as lowers the objective."""
        start, ceiling = self.coefficients.copy(), self._objectives(l1, l2)
        ceiling += 1e-11 * (np.abs(ceiling) + self._score_size)
        linear = self._quadratics.linear_term(self._gradient, start)
        self._quadratics.minimize(linear, l1, l2, self.coefficients, fits)
        gradient = self._gradient
        if (correction := self._secants.model_error(self.coefficients - start)) is not None:
            self._quadratics.minimize(linear + correction, l1, l2, self.coefficients, fits)
        for halvings in range(_MAX_HALVINGS + 1):
            self._evaluate(only_first=self._is_single and fits == [0])
            too_far = np.flatnonzero(~(self._objectives(l1, l2) <= ceiling))
            if len(too_far) == 0:
                if self._is_single:  # on a small problem, a step costs less than this saves
                    self._secants.add(self.coefficients - start, self._gradient - gradient)
                return
            if self._is_single:  # the scores of a step too far may be huge, and swamp the sums
                self._is_single = False
                self._prepare()
            share = 0.5 if halvings < _MAX_HALVINGS - 1 else 0.0
            for fit in too_far.tolist():
                self.coefficients[fit] = start[fit] + share * (self.coefficients[fit] - start[fit])
                self._quadratics.forget(fit)

    def _start_sums(self) -> None:
        """Forget the sums of changes, so that the next evaluation starts from zero."""
        self._eta[:] = 0 if self._offset is None else self._offset
        self._row_scores[:] = 0
        self._raw, self._products = np.zeros((2, *self.coefficients.shape))

    def _evaluate(self, *, only_first: bool = False) -> None:
        """Bring eta, the scores, the deviances and the gradient up to date.

        The full sample, whose tolerance is the tightest, often takes a last step alone.
        """
        tiles = self._tiles
        if only_first:
            tiles = [tile._replace(fits=slice(0, 1)) for tile in tiles if tile.fits.start == 0]
        if not self._is_single:
            self._start_sums()
        raw = self._standardization.raw(self.coefficients)
        change, self._raw = raw - self._raw, raw

        def evaluate(tile: _Tile) -> tuple[Floats, Floats]:
            fits, rows, family = tile
            self._packed.add_times(change[fits], rows, self._eta[fits])
            deviances, scores = family.evaluate(
                self._eta[fits, rows], self.splits.weights[fits, rows]
            )
            added = np.empty(scores.shape, self._packed.dense.dtype)
            _replace(self._row_scores[fits], rows.start, scores, added)
            return deviances, self._packed.transpose_times(added, rows.start)

        results = self.workers.map(evaluate, tiles, self._eta.size * (40 + raw.shape[1]))
        self._deviances[: 1 if only_first else None] = 0
        for tile, (deviances, partial) in zip(tiles, results, strict=True):
            self._deviances[tile.fits] += deviances
            self._products[tile.fits] += partial
        self._gradient = self._standardization.slopes(self._products)

    def _make_exact(self) -> None:
        """Rid the full sample's sums of their rounding, with the columns as they were given."""
        design, shifts, scales = self._working_design()
        self._n_inexact_solves = 0
        order, raw = self.splits.order, self._raw[0] * scales
        eta = design.times(raw)[order] - raw @ shifts
        self._eta[0] = eta if self._offset is None else eta + self._offset
        self._row_scores[0] = self._family.evaluate(self._eta[:1], self.splits.weights[:1])[1][0]
        scores = np.empty(len(order))
        scores[order] = self._row_scores[0]
        self._products[0] = (design.transpose_times(scores) - shifts * scores.sum()) * scales
        self._evaluate(only_first=True)

    def _build_hessians(self) -> None:
        splits, (means, scales) = self.splits, self._standardization
        self._free("_quadratics", "_secants")
        if self._borrows_curvature:
            by_part = self._raw_hessians(0, splits.bounds, self.workers)
            hessians = self._standardization.applied_to(by_part, splits.shares, self.workers)
        else:
            whole, alone = splits.bounds[[0, -1]], self.workers.alone()

            def own_hessian(fit: int) -> Floats:
                own = Standardization(means[fit : fit + 1], scales[fit : fit + 1])
                raw = self._raw_hessians(fit, whole, alone)
                hessian: Floats = own.applied_to(raw, np.ones(1), alone)[0]
                return hessian

            work = self._eta.size * means.shape[1] ** 2
            hessians = np.array(self.workers.map(own_hessian, range(splits.n_fits), work))
        noise = _NOISE * self._score_size / 10
        self._quadratics = Quadratics(hessians, means.shape[1], noise, self.workers)
        self._secants = Secants(self._quadratics)

    def _raw_hessians(self, fit: int, bounds: Ints, workers: Workers) -> Floats:
        packed, eta, weights = self._packed, self._eta[fit], self.splits.weights[fit]
        sums = CrossProducts(len(bounds) - 1, packed.n_columns, packed.dense_places)
        # The floor keeps a step finite where the data are separated.
        curvature = np.maximum(self._family.curvature(eta, weights), 1e-12 * weights)
        sums.add(packed, bounds, curvature, workers)
        by_part = sums.finish(workers)
        if isinstance(self._family, Cox):
            columns = packed.dense
            if packed.has_factors:
                columns = packed.times(np.eye(packed.n_columns))
            coupling = self._family.coupling(columns, eta, weights)
            shares = np.append(1.0, np.add.reduceat(curvature, bounds[:-1]) / curvature.sum())
            for matrix, share in zip(by_part, shares, strict=False):
                matrix -= share * coupling
        return by_part

    def _objectives(self, l1: Floats, l2: Floats) -> Floats:
        b = self.coefficients
        return self._deviances / 2 + np.abs(b) @ l1 + b**2 @ l2 / 2

    def _gaps(self, l1: Floats, l2: Floats) -> Floats:
        """How far each fit is from its optimality conditions."""
        b = self.coefficients
        pull = self._gradient - l2 * b
        gaps: Floats = np.where(b != 0, np.abs(pull - l1 * np.sign(b)), np.abs(pull) - l1).max(1)
        return gaps

    def _tolerances(self, penalties: Floats) -> Floats:
        real = penalties[(penalties > 0) & (penalties < EXCLUDED / 1e20)]
        relative = np.full(self.splits.n_fits, _FOLD_GAP)
        relative[0] = _FULL_SAMPLE_GAP
        wanted = relative * (real.min() if len(real) else 0.0)
        return np.clip(wanted, _NOISE * self._score_size, _LARGEST_GAP * self._score_size)

    def _slopes(self) -> Floats:
        return self._gradient

    def _scores(self) -> Floats:
        return self._row_scores

    def _intercept_and_deviance(self) -> tuple[float, float]:
        return float(self.coefficients[0, 0]), float(self._deviances[0])

    def _set_coefficients(self, coefficients: Floats) -> None:
        if not np.array_equal(coefficients, self.coefficients):
            self.coefficients = coefficients
            self._evaluate()
            self._build_hessians()


@kernel
def _replace(old: Floats, first: int, new: Floats, changes: AnyArray) -> None:
    """old[:, first:] = new, noting changes = new - old."""
    for k in range(len(new)):
        row = old[k, first:]
        for i in range(new.shape[1]):
            changes[k, i], row[i] = new[k, i] - row[i], new[k, i]
