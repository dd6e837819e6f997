"""Walks down a grid of lambdas until a rule ends the walk."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeAlias, TypeVar

import numpy as np

from statlasso.errors import StataError
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.lasso.dual_ridge import DualRidge
from statlasso.numerics.lasso.fits import Fits, Point
from statlasso.numerics.lasso.results import Ending, Path
from statlasso.numerics.lasso.spec import Bic, CrossValidation, Fallback

Solver = TypeVar("Solver", Fits, DualRidge)
Progress: TypeAlias = Callable[[int, int], None]  # lambdas done, and lambdas in the grid

_ABOVE_GRID = 1e-10
_RIDGE_ABOVE_GRID = 1e5


@dataclass
class _MinimumSearch:
    """A minimum is identified once enough consecutive values lie clearly above it."""

    n_rises: int
    tolerance: float
    values: list[float] = field(default_factory=list)
    lowest: int = 0
    _risen: int = 0

    @property
    def is_identified(self) -> bool:
        return self._risen >= self.n_rises

    def add(self, value: float) -> None:
        self.values.append(value)
        if self.is_identified:
            return
        best = self.values[self.lowest]
        if value < best - 1e-13 * abs(best):  # equal fits may differ in their last digits
            self.lowest = len(self.values) - 1
        self._risen = self._risen + 1 if value - best > self.tolerance * abs(best) else 0

    def result(self, ending: Ending, fallback: Fallback) -> int | None:
        if self.is_identified or fallback == "gridminok" or len(self.values) == 1:
            return self.lowest
        return self.lowest if fallback == "stopok" and ending is not Ending.GRID else None


@dataclass
class Tracer(Generic[Solver]):
    fits: Solver
    null_deviance: float
    progress: Progress

    def trace(
        self,
        grid: Floats,
        alpha: float,
        loadings: Floats,
        rule: CrossValidation | Bic | None,
        stop: float,
        *,
        starts_empty: bool,
        takes_lowest: bool = False,
    ) -> Path:
        """With `takes_lowest`, the whole path is fitted and its lowest point always counts."""
        search = None
        if rule is not None:
            n_rises = len(grid) if takes_lowest else 2 if isinstance(rule, Bic) else 3
            search = _MinimumSearch(n_rises, rule.tolerance)
        is_whole = rule is None or rule.all_lambdas or takes_lowest
        fitted = grid.copy()
        if starts_empty:
            fitted[0] = grid[0] + _ABOVE_GRID if alpha else grid[0] * _RIDGE_ABOVE_GRID
        points: list[Point] = []
        fold_means, ending = [], Ending.GRID
        for penalty in fitted:
            if not self.fits.fit(penalty * alpha * loadings, penalty * (1 - alpha) * loadings):
                ending = Ending.NOT_CONVERGED
                break
            points.append(self.fits.point())
            self.progress(len(points), len(grid))
            if search and isinstance(rule, CrossValidation):
                deviances, weights = self.fits.held_out()
                search.add(float(deviances.sum() / weights.sum()))
                fold_means.append(deviances[weights > 0] / weights[weights > 0])
            elif search and isinstance(rule, Bic):
                search.add(self._criterion_bic(points, rule, search.values))
            if search and search.is_identified and not is_whole:
                ending = Ending.MINIMUM
                break
            if self._has_stalled(points, loadings, stop):
                ending = Ending.STOP_RULE
                break
        if not points:
            raise StataError("convergence not achieved", 430)
        criteria = np.array(search.values if search else [])
        has_cv = isinstance(rule, CrossValidation)
        minimum = None
        if search and rule:
            minimum = search.result(ending, "gridminok" if takes_lowest else rule.fallback)
        path = self.path_of(points, grid, alpha, ending)
        return dataclasses.replace(
            path,
            first_fitted=float(fitted[0]),
            cv_function=criteria if has_cv else None,
            cv_deviations=_standard_deviations(np.array(fold_means)) if has_cv else None,
            is_whole=is_whole,
            minimum=minimum,
            takes_lowest=takes_lowest,
            bics=criteria if isinstance(rule, Bic) else path.bics,
        )

    def path_of(self, points: list[Point], grid: Floats, alpha: float, ending: Ending) -> Path:
        columns = np.bincount(np.concatenate([point.columns for point in points])).nonzero()[0]
        coefficients = np.zeros((len(points), len(columns)))
        for row, point in zip(coefficients, points, strict=True):
            row[np.searchsorted(columns, point.columns)] = point.coefficients
        deviances = np.array([point.deviance for point in points])
        log_likelihoods = self._log_likelihoods(deviances)
        bics = self._bics(log_likelihoods, np.count_nonzero(coefficients, axis=1))
        intercepts = np.array([point.intercept for point in points])
        measures = deviances, log_likelihoods, bics
        return Path(alpha, grid, grid[0], columns, coefficients, intercepts, *measures, ending)

    def _criterion_bic(self, points: list[Point], rule: Bic, earlier: list[float]) -> float:
        point = points[-1]
        if rule.postselection:
            if earlier and np.array_equal(point.columns, points[-2].columns):
                return earlier[-1]
            point = self.fits.refit(point.columns)
        log_likelihood = self._log_likelihoods(np.array([point.deviance]))
        return float(self._bics(log_likelihood, len(points[-1].columns))[0])

    def _log_likelihoods(self, deviances: Floats) -> Floats:
        problem = self.fits.problem
        return problem.family.log_likelihood(deviances, problem.row_weights, problem.n_observations)

    def _bics(self, log_likelihoods: Floats, n_nonzero: Ints | int) -> Floats:
        problem = self.fits.problem
        n_parameters = n_nonzero + (problem.has_constant and problem.family.has_intercept)
        return -2 * log_likelihoods + n_parameters * math.log(problem.n_observations)

    def _has_stalled(self, points: list[Point], loadings: Floats, stop: float) -> bool:
        """Whether the deviance ratio has all but ceased to grow. Empty models do not count."""
        if len(points) < 2 or stop == 0:
            return False
        before, last = points[-2:]
        if not before.deviance - last.deviance < stop * (self.null_deviance - last.deviance):
            return False
        return bool(loadings[np.searchsorted(self.fits.usable, before.columns)].any())


def _standard_deviations(rows: Floats) -> Floats:
    return rows.std(axis=1, ddof=min(rows.shape[1] - 1, 1))
