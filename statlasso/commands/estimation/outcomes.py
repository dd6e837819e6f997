"""Reads and checks the outcome of a model."""

import numpy as np

from statlasso.commands.survival.settings import ENTRY, FAILED, TIME, SurvivalSettings
from statlasso.data.dataset import Dataset
from statlasso.errors import StataError, numerical_overflow
from statlasso.numerics.arrays import Mask
from statlasso.numerics.families import FAMILIES, Family
from statlasso.runtime.design.columns import Series
from statlasso.runtime.design.series import series_values

_LARGEST_TO_SQUARE = 1e150


def read_outcome(data: Dataset, family: str, outcome: Series, rows: Mask) -> Family:
    """For logit and probit, every value but 0 is a success."""
    if family == "cox":
        from statlasso.numerics.cox import Cox

        settings = SurvivalSettings.of(data)
        return Cox(*(settings.data[name].numbers(rows) for name in (FAILED, TIME, ENTRY)))
    values = series_values(data, outcome)[rows]
    if family in ("logit", "probit"):
        values = (values != 0).astype(np.float64)
    if family == "poisson" and (values < 0).any():
        raise StataError(f"{outcome.name} must be greater than or equal to zero", 459)
    if np.abs(values).max(initial=0) > _LARGEST_TO_SQUARE:
        raise numerical_overflow()
    return FAMILIES[family](values)


def require_variation(family: Family, name: str) -> None:
    """Refuse an outcome from which nothing can be learnt."""
    values = family.outcome
    if family.name == "cox":
        if not values.any():
            raise StataError("no failures in the estimation sample", 2000)
    elif values.min() == values.max():
        hint = f"{name} is the same in every row of the sample"
        if family.name in ("logit", "probit"):
            hint = f"0 is a failure and every other value of {name} a success"
        raise StataError("outcome does not vary", 2000, hint=hint)
