"""The full sample and every fold, fitted at one lambda after another.

All the fits move in lockstep, so that a rule which ends the path ends every fold's work too.
Each is on its own standardized columns.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.design import DenseBlock, Design
from statlasso.numerics.lasso.columns import Columns
from statlasso.numerics.lasso.folds import Splits
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.lasso.screening import Screen
from statlasso.numerics.lasso.working_sets import enlarged
from statlasso.numerics.workers import Workers

EXCLUDED = 1e100  # a penalty weight that keeps a column out


class Point(NamedTuple):
    """A fit of the full sample: eta = intercept + z'b + offset."""

    columns: Ints  # those with a nonzero coefficient
    coefficients: Floats
    intercept: float
    deviance: float  # the weighted mean


class Fits(ABC):
    """A solver holds matrices for a working set of columns, which grows as the path needs more.

    In `coefficients`, the intercept comes first and the working columns follow.
    """

    def __init__(
        self,
        problem: Problem,
        columns: Columns,
        usable: Ints,
        folds: Ints | None,
        workers: Workers,
    ) -> None:
        """Only the `usable` columns take part. Penalties are given for those alone."""
        self.problem = problem
        self.columns = columns
        self.usable = usable
        self.workers = workers
        is_whole = len(usable) == problem.design.n_columns
        self._design = problem.design if is_whole else problem.design.take_columns(usable)
        self.splits = Splits(problem, folds, len(usable))
        # A lasso cannot tell a column from its copy. Like Stata, it selects only one of them.
        self._copies = np.flatnonzero(columns.is_copy[usable] & (problem.penalty_weights is None))
        self._screen: Screen | None = None
        self.working: Ints = np.arange(len(usable))
        if not self._takes_all_columns(self._design):
            self._screen = Screen(self._design, columns.take(usable), self.splits, workers)
            self.working = np.flatnonzero(usable < problem.n_always)
        self.coefficients = np.zeros((self.splits.n_fits, 1 + len(self.working)))
        self._start()

    def fit(self, l1: Floats, l2: Floats) -> bool:
        """Minimize loss + sum(l1 |b|) + sum(l2 b^2) / 2. Tells whether that succeeded."""
        if len(self._copies) and not l2.any():
            l1 = l1.copy()
            l1[self._copies[l1[self._copies] > 0]] = EXCLUDED
        self._enlarge(l1, prunes=True)  # the last lambda's slopes foretell most entries
        while True:
            converged = self._solve(self._of_working(l1), self._of_working(l2))
            if self._screen is None or not converged:
                return converged
            self._screen.update(self._scores(), self._penalty_scales())
            if not self._enlarge(l1):
                return True

    def restart(self, loadings: Floats) -> float:
        """Fit the unpenalized columns alone, and return the penalty at which another enters."""
        penalized = self._of_working(loadings) > 0
        self._set_coefficients(np.where(penalized, 0, self.coefficients))
        barriers, no_ridge = np.where(loadings > 0, EXCLUDED, 0), np.zeros(len(loadings))
        self.fit(barriers, no_ridge)
        bar = self._entry_penalty(loadings)
        if self._screen is None:
            return bar
        # The screen's slopes are upper bounds. Take in the steepest, until none outside can win.
        if bar == 0:
            is_penalized = loadings > 0
            slopes = self._screen.slopes(np.zeros(len(loadings)))[is_penalized]
            bar = 0.7 * float((slopes / loadings[is_penalized]).max(initial=0))
        while self._enlarge(loadings * bar):
            self.fit(barriers, no_ridge)
            bar = self._entry_penalty(loadings)
        return self._entry_penalty(loadings)

    def start_afresh(self) -> None:
        """Begin the next fit from zero, if where this solver begins affects where it ends."""
        return

    def release(self) -> None:
        """No more lambdas will be fitted. Free whatever `refit` can do without."""
        return

    def point(self) -> Point:
        nonzero = (self.coefficients[0, 1:] != 0).nonzero()[0]
        values = self.coefficients[0, 1:][nonzero]
        return Point(self.usable[self.working[nonzero]], values, *self._intercept_and_deviance())

    @abstractmethod
    def held_out(self) -> tuple[Floats, Floats]:
        """Each fold's deviance under the fit that left it out, and the weight it stands for."""

    @abstractmethod
    def refit(self, columns: Ints) -> Point:
        """The full sample's unpenalized fit on some of the problem's columns."""

    @abstractmethod
    def _takes_all_columns(self, design: Design) -> bool:
        """Whether working on every column from the start is cheaper than screening."""

    @abstractmethod
    def _start(self) -> None:
        """Set up what this kind of solver keeps, and `_prepare` the first working set."""

    @abstractmethod
    def _prepare(self) -> None:
        """Build the matrices of the working set."""

    @abstractmethod
    def _solve(self, l1: Floats, l2: Floats) -> bool: ...

    @abstractmethod
    def _slopes(self) -> Floats:
        """-d(loss)/db for each fit and working column."""

    def _scores(self) -> Floats:
        """For the screen: each fit's weighted -d(loss)/d(eta), in the row order of the splits."""
        raise TypeError(f"{type(self).__name__} takes all columns, and has no screen")

    @abstractmethod
    def _intercept_and_deviance(self) -> tuple[float, float]: ...

    @abstractmethod
    def _set_coefficients(self, coefficients: Floats) -> None: ...

    def _penalty_scales(self) -> Floats:
        """The multiple of the penalty that a slope must exceed, in each fit."""
        return np.ones(self.splits.n_fits)

    def _most_screened(self) -> float:
        """The share of the columns beyond which the working set takes them all."""
        return 0.8

    def _free(self, *attributes: str) -> None:
        """Let go of large arrays before their successors are made."""
        for name in attributes:
            vars(self).pop(name, None)

    def _working_design(self) -> tuple[Design, Floats, Floats]:
        """A column of ones and the working columns, with the shifts and scales to pack them."""
        n_rows, design = self._design.n_rows, self._design
        if len(self.working) < design.n_columns:
            design = design.take_columns(self.working)
        shifts, scales = self.columns.take(self.usable[self.working]).packing(design)
        ones = Design((DenseBlock([np.ones(n_rows)]),), n_rows)
        return ones.joined(design), np.append(0.0, shifts), np.append(1.0, scales)

    def _of_working(self, penalties: Floats) -> Floats:
        own = np.zeros(1 + len(self.working))
        own[1:] = penalties if len(self.working) == len(penalties) else penalties[self.working]
        return own

    def _entry_penalty(self, loadings: Floats) -> float:
        working = self._of_working(loadings)
        ratios = np.abs(self._slopes()[0, working > 0]) / working[working > 0]
        return float(ratios.max(initial=0) / self._penalty_scales()[0])

    def _enlarge(self, l1: Floats, *, prunes: bool = False) -> bool:
        """Pruning, once for each lambda, lets unused columns make way for more promising ones."""
        if self._screen is None:
            return False
        is_kept = self.coefficients[:, 1:].any(axis=0) | (l1[self.working] == 0) | (not prunes)
        kept = self.working[is_kept]
        working = enlarged(self._screen.slopes(l1), l1, self.working, kept)
        if working is None:
            return False
        if len(working) > self._most_screened() * len(self.usable):
            working, self._screen = np.arange(len(self.usable)), None
        coefficients = np.zeros((self.splits.n_fits, 1 + len(working)))
        places = np.append(0, 1 + np.searchsorted(working, kept))
        coefficients[:, places] = self.coefficients[:, np.append(True, is_kept)]
        self.working, self.coefficients = working, coefficients
        self._prepare()
        return True
