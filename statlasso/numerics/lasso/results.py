"""A fitted lasso. It never changes; postestimation only reads it."""

import dataclasses
import enum
from dataclasses import dataclass

import numpy as np

from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.lasso.spec import Adaptive, LassoSpec


class Ending(enum.Enum):
    """Why a path went no further."""

    MINIMUM = "minimum"
    STOP_RULE = "stop rule"
    GRID = "grid"
    NOT_CONVERGED = "not converged"


class Criterion(enum.Enum):
    """What chose a lambda, as e(sel_criterion) words it."""

    CV = "CV min."
    SE_RULE = "serule"
    BIC = "BIC min."
    STOP_RULE = "stop"
    GRID_END = "grid min."
    PLUGIN = "plugin"
    USER = "user"


@dataclass(frozen=True, eq=False)
class Path:
    """The fits at one alpha, or of one adaptive step. Each array has a row for each lambda."""

    alpha: float
    grid: Floats  # as planned; the path may end early
    first_fitted: float  # the first fit is made a little above the grid
    columns: Ints  # those that are ever nonzero
    coefficients: Floats  # standardized
    intercepts: Floats
    deviances: Floats  # weighted means
    log_likelihoods: Floats
    bics: Floats
    ending: Ending
    cv_function: Floats | None = None
    cv_deviations: Floats | None = None  # the standard deviation of the folds' means
    is_whole: bool = False  # it was fitted without regard to any minimum
    takes_lowest: bool = False  # and its lowest point counts, identified or not
    minimum: int | None = None  # the criterion's lowest point, if that may be chosen

    @property
    def lambdas(self) -> Floats:
        return self.grid[: len(self.deviances)]

    @property
    def within_one_se(self) -> int | None:
        """The largest lambda whose CV function is within a standard error of the minimum."""
        if self.cv_function is None or self.cv_deviations is None or self.minimum is None:
            return None
        bar = self.cv_function[self.minimum] + self.cv_deviations[self.minimum]
        return int(np.argmax(self.cv_function <= bar))


@dataclass(frozen=True)
class Choice:
    path: int
    point: int
    criterion: Criterion


@dataclass(frozen=True, eq=False)
class Coefficients:
    """eta = constant + X[:, columns] values + offset"""

    columns: Ints
    values: Floats
    constant: float


@dataclass(frozen=True, eq=False)
class LassoFit:
    spec: LassoSpec
    family: str
    n_observations: float
    has_constant: bool
    n_always: int
    # For each column of the problem:
    means: Floats
    deviations: Floats
    is_usable: Mask
    null_deviance: float
    paths: tuple[Path, ...]
    choice: Choice | None = None
    postselection: Coefficients | None = None
    # The plugin's lambda and number of nonzero coefficients, iteration by iteration.
    iterations: tuple[tuple[float, int], ...] = ()

    @property
    def is_dropped(self) -> Mask:
        """The candidates that were set aside as constant, or as multiples of another."""
        return ~self.is_usable & (np.arange(len(self.is_usable)) >= self.n_always)

    @property
    def final_paths(self) -> range:
        """Those that a lambda may be chosen from: every alpha's, or the last adaptive step's."""
        is_adaptive = isinstance(self.spec.rule, Adaptive)
        return range(len(self.paths) - 1 if is_adaptive else 0, len(self.paths))

    @property
    def main_path(self) -> int:
        """The path that holds the choice; failing that, the last step or the first alpha."""
        return self.choice.path if self.choice else self.final_paths[0]

    def first_id(self, path: int) -> int:
        """IDs count from 1, and run on across paths."""
        return 1 + sum(len(each.lambdas) for each in self.paths[:path])

    def is_nonzero(self, path: int) -> Mask:
        """For each lambda, which of the path's columns are in the model."""
        is_nonzero: Mask = self.paths[path].coefficients != 0
        return is_nonzero

    def n_nonzero(self, path: int) -> Ints:
        return np.asarray(np.count_nonzero(self.paths[path].coefficients, axis=1))

    def deviance_ratios(self, path: int) -> Floats:
        return 1 - self.paths[path].deviances / self.null_deviance

    def unstandardized(self, path: int) -> Floats:
        return self.paths[path].coefficients / self.deviations[self.paths[path].columns]

    def selected(self, choice: Choice) -> Ints:
        """Every always-included column, estimable or not, and the chosen candidates."""
        path = self.paths[choice.path]
        return np.union1d(
            np.arange(self.n_always), path.columns[path.coefficients[choice.point] != 0]
        )

    def standardized(self, choice: Choice) -> Coefficients:
        path, columns = self.paths[choice.path], self.selected(choice)
        values = np.zeros(len(self.means))
        values[path.columns] = path.coefficients[choice.point]
        # A linear model's outcome counts as centred.
        intercept = 0.0 if self.family == "linear" else float(path.intercepts[choice.point])
        return Coefficients(columns, values[columns], intercept)

    def penalized(self, choice: Choice) -> Coefficients:
        intercept = float(self.paths[choice.path].intercepts[choice.point])
        standardized = dataclasses.replace(self.standardized(choice), constant=intercept)
        return self.on_original_scale(standardized)

    def on_original_scale(self, standardized: Coefficients) -> Coefficients:
        columns = standardized.columns
        deviations = self.deviations[columns]
        values = standardized.values / np.where(deviations > 0, deviations, 1)
        constant = standardized.constant - float(values @ self.means[columns])
        return Coefficients(columns, values, constant if self.has_constant else 0.0)

    def with_choice(self, choice: Choice, postselection: Coefficients | None = None) -> "LassoFit":
        return dataclasses.replace(self, choice=choice, postselection=postselection)
