"""What lasso commands keep for postestimation."""

import dataclasses
from dataclasses import dataclass
from typing import Self

from statlasso.commands.estimation.models import LinearIndex, PredictingModel, Prediction
from statlasso.commands.lasso.problems import Recipe
from statlasso.errors import StataError
from statlasso.numerics.lasso.results import Choice, Coefficients, Ending, LassoFit
from statlasso.runtime.design.columns import Column
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State


@dataclass(frozen=True, eq=False)
class Lasso:
    """One fitted lasso. An inference command has several, told apart by the last fields."""

    name: str  # of its outcome, as for() spells it
    columns: tuple[Column, ...]
    fit: LassoFit
    treatment_level: float | None = None
    cross_fit_fold: int | None = None
    resample: int | None = None

    @property
    def title(self) -> str:
        return self.name + ("" if self.treatment_level is None else f"({self.treatment_level:g})")

    @property
    def choice(self) -> Choice:
        if self.fit.choice is None:
            hint = "lassoknots lists the lambdas, and lassoselect chooses one"
            raise StataError("no lambda selected", 198, hint=hint)
        return self.fit.choice

    @property
    def selected(self) -> list[Column]:
        return [self.columns[place] for place in self.fit.selected(self.choice).tolist()]

    def coefficients(self, scale: str) -> Coefficients:
        """The standardized, penalized or postselection coefficients."""
        choice = self.choice
        if scale != "postselection":
            return getattr(self.fit, scale)(choice)  # type: ignore[no-any-return]
        if self.fit.postselection is None:
            hint = "load the data, mark the sample with estimates esample, and lassoselect again"
            raise StataError("postselection coefficients not available", 198, hint=hint)
        return self.fit.postselection

    def with_fit(self, fit: LassoFit) -> Self:
        return dataclasses.replace(self, fit=fit)


@dataclass(frozen=True, eq=False)
class ModelWithLassos(PredictingModel):
    lassos: tuple[Lasso, ...]

    def reselect(
        self, state: State, estimates: Estimates, lasso: Lasso, choice: Choice
    ) -> Estimates:
        """The estimates, with another lambda chosen in one of their lassos."""
        raise TypeError(f"{type(self).__name__} does not define reselect()")


@dataclass(frozen=True, eq=False)
class LassoModel(ModelWithLassos):
    """The result of lasso, elasticnet or sqrtlasso."""

    command: str
    recipe: Recipe

    @property
    def lasso(self) -> Lasso:
        return self.lassos[0]

    def index(self, scale: str) -> LinearIndex:
        coefficients = self.lasso.coefficients(scale)
        columns = [self.lasso.columns[place] for place in coefficients.columns.tolist()]
        return LinearIndex(
            tuple(columns), coefficients.values, coefficients.constant, self.recipe.offset
        )

    def prediction(self) -> type[Prediction]:
        from statlasso.commands.lasso.prediction import LassoPrediction

        return LassoPrediction

    def reselect(
        self, state: State, estimates: Estimates, lasso: Lasso, choice: Choice
    ) -> Estimates:
        from statlasso.commands.lasso.reselection import reselected

        return reselected(state, estimates, self, choice)


def lasso_model(estimates: Estimates, command: str) -> ModelWithLassos:
    if not isinstance(estimates.model, ModelWithLassos):
        hint = f"{command} follows lasso, elasticnet, sqrtlasso, or a lasso inference command"
        raise StataError("last estimates not found", 301, hint=hint)
    return estimates.model


def no_minimum(fit: LassoFit) -> StataError:
    """The error for a rule that chose nothing, with the options that would have let it."""
    method = fit.spec.method
    function = "BIC" if method == "bic" else "cross-validation"
    if any(path.minimum is None and path.ending is Ending.GRID for path in fit.paths):
        ratio = min(path.grid[-1] / path.grid[0] for path in fit.paths) / 10
        remedy = f"grid(, ratio({ratio:.1g})) or selection({method}, gridminok)"
    else:
        remedy = f"stop(0) or selection({method}, stopok)"
    hint = f"add {remedy}; or choose a lambda with lassoknots and lassoselect"
    return StataError(
        f"no minimum of {function} function found; no lambda selected", 430, hint=hint
    )
