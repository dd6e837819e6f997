"""What an estimator keeps for postestimation, and how it takes part in `predict`."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from statlasso.data.dataset import Dataset
from statlasso.data.missing import to_nan
from statlasso.errors import StataError, syntax_error
from statlasso.language.expressions import parse_expression
from statlasso.language.kinds import NEW_VARIABLES, VARIABLE, NewVariables
from statlasso.language.syntax import Subset, Syntax, Weight, argument, if_in, option
from statlasso.numerics.arrays import Floats, Mask
from statlasso.runtime.design.build import linear_prediction
from statlasso.runtime.design.columns import Column, Series
from statlasso.runtime.design.series import series_values
from statlasso.runtime.results import Estimates, Model
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variable


@dataclass(frozen=True)
class Offset:
    """A term whose coefficient is 1: a variable, or the log of an exposure."""

    variable: str
    is_exposure: bool = False

    @property
    def name(self) -> str:
        return f"ln({self.variable})" if self.is_exposure else self.variable

    def values(self, data: Dataset) -> Floats:
        """For every row; NaN where it is undefined."""
        values = to_nan(series_values(data, Series(self.variable)))
        return np.log(np.where(values > 0, values, np.nan)) if self.is_exposure else values

    def checked_values(self, data: Dataset, rows: Mask) -> Floats:
        """For the rows of an estimation sample."""
        values = self.values(data)[rows]
        if np.isnan(values).any():
            raise StataError("exposure() must be greater than zero", 459)
        return values


class OffsetOptions(Syntax):
    offset: str | None = option("OFFset", VARIABLE, "add this variable to the linear predictor")
    exposure: str | None = option("EXPosure", VARIABLE, "add its logarithm (poisson)")

    def offset_term(self, state: State, family: str) -> Offset | None:
        if self.exposure and family != "poisson":
            raise syntax_error("option exposure() not allowed", hint="only poisson has an exposure")
        if self.exposure and self.offset:
            raise syntax_error("only one of offset() or exposure() can be specified")
        name = self.exposure or self.offset
        return (
            Offset(find_numeric_variable(state, name).name, bool(self.exposure)) if name else None
        )


@dataclass(frozen=True, eq=False)
class LinearIndex:
    """constant + columns * coefficients + offset, on any data that hold the variables."""

    columns: tuple[Column, ...]
    coefficients: Floats
    constant: float = 0.0
    offset: Offset | None = None

    def values(self, data: Dataset, rows: Mask, *, with_offset: bool = True) -> Floats:
        """For every row; NaN outside `rows` and where a variable is missing."""
        index = self.constant + linear_prediction(data, self.columns, self.coefficients, rows)
        return index + self.offset.values(data) if self.offset and with_offset else index


def weight_of(estimates: Estimates) -> Weight | None:
    """The weights that a model was fitted with."""
    text = estimates.text("wexp").lstrip("= ")
    return Weight(estimates.text("wtype"), parse_expression(text), text) if text else None


class Predicted(NamedTuple):
    values: Floats  # for every row of the dataset; NaN is missing
    label: str
    note: str = ""  # such as "(option xb assumed; fitted values)"


class Prediction(Syntax):
    """The syntax of `predict` after one kind of model. Subclasses add their statistics."""

    counts_missing: ClassVar[bool] = True  # whether Stata reports the missing values it made

    targets: NewVariables = argument(NEW_VARIABLES)
    subset: Subset = if_in()

    def by_name(self, state: State, estimates: Estimates, rows: Mask) -> dict[str, Predicted]:
        """The new variables. Most models make one, and define `predicted` instead."""
        if len(self.targets.names) > 1:
            raise StataError("too many variables specified", 103)
        return {self.targets.names[0]: self.predicted(state, estimates, rows)}

    def predicted(self, state: State, estimates: Estimates, rows: Mask) -> Predicted:
        raise TypeError(f"{type(self).__name__} does not define predicted()")

    def statistic(self, names: Iterable[str]) -> str | None:
        """Which of these flags was typed."""
        typed = [name for name in names if getattr(self, name)]
        if len(typed) > 1:
            raise syntax_error("only one statistic may be specified")
        return typed[0] if typed else None


class PredictingModel(Model):
    def prediction(self) -> type[Prediction]:
        raise TypeError(f"{type(self).__name__} does not define prediction()")


@dataclass(frozen=True, eq=False)
class IndexModel(PredictingModel):
    """An unpenalized model whose fit depends on one linear index. `lassogof` reads these."""

    family: str  # linear, logit, probit, poisson or cox
    outcome: Series
    index: LinearIndex
