"""The coefficients and statistics of several models, lined up by name."""

import fnmatch
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from statlasso.commands.estimation.stubs import column_named
from statlasso.data.missing import MISSING, to_nan
from statlasso.errors import StataError
from statlasso.numerics.tails import critical_value, two_sided_p
from statlasso.runtime.design.columns import Column
from statlasso.runtime.results import Estimates

CONSTANT = "_cons"


class Coefficient(NamedTuple):
    equation: str
    column: Column
    b: float
    se: float
    t: float
    p: float
    low: float
    high: float

    @property
    def key(self) -> object:
        """The same in every model, whatever its bases."""
        return self.equation, self.column.identity

    def matches(self, pattern: str) -> bool:
        """A pattern is `name`, `equation:name` or `equation:`, with any wildcards."""
        equation, _, name = pattern.rpartition(":")
        spellings = self.column.label, self.column.name, self.column.term_name
        return fnmatch.fnmatchcase(self.equation, equation or "*") and any(
            fnmatch.fnmatchcase(spelling, name or "*") for spelling in spellings
        )


Model: TypeAlias = dict[object, Coefficient]  # by key


def keyed(coefficients: Iterable[Coefficient]) -> Model:
    return {each.key: each for each in coefficients}


def coefficients_of(
    estimates: Estimates, *, exponentiates: bool = False, level: float = 95
) -> Model:
    b, variance = estimates.matrix("b"), estimates.matrix("V")
    if b is None:
        return {}
    values = to_nan(b.values[0])
    variances = to_nan(np.diag(variance.values)) if variance else np.zeros(len(values))
    errors = np.sqrt(np.where(variances > 0, variances, np.nan))
    df = estimates.number("df_r") if "df_r" in estimates.results else None
    t, reach = values / errors, critical_value(level, df) * errors
    low, high = values - reach, values + reach
    if exponentiates:
        with np.errstate(over="ignore"):
            values, low, high = np.exp([values, low, high])
        errors = errors * values
    numbers = np.column_stack([values, errors, t, two_sided_p(t, df), low, high])
    found = []
    for full_name, own in zip(b.columns, numbers.tolist(), strict=True):
        equation, _, name = full_name.rpartition(":")
        found.append(Coefficient(equation, column_named(name), *own))
    return keyed(found)


def first_equation(model: Model) -> str:
    return next((each.equation for each in model.values()), "")


def with_first_equation(model: Model, name: str) -> Model:
    """Renaming the first equation of every model lines those equations up."""
    first = first_equation(model)
    return keyed(
        each._replace(equation=name) if each.equation == first else each for each in model.values()
    )


def lined_up(
    models: Sequence[Model],
    keep: Sequence[str] = (),
    drop: Sequence[str] = (),
    order: Sequence[str] = (),
) -> list[Coefficient]:
    """One coefficient for each row: in order of appearance, but with the constant last."""
    first_seen: Model = {}
    for model in models:
        for key, each in model.items():
            first_seen.setdefault(key, each)
    rows = sorted(first_seen.values(), key=lambda each: each.column.label == CONSTANT)
    kept = _matching(rows, keep) if keep else keyed(rows)
    wanted = kept.keys() - _matching(rows, drop).keys()
    ordered = _matching(rows, order) | keyed(rows)
    return [each for key, each in ordered.items() if key in wanted]


def by_equation(rows: Iterable[Coefficient]) -> dict[str, list[Coefficient]]:
    equations: dict[str, list[Coefficient]] = {}
    for each in rows:
        equations.setdefault(each.equation, []).append(each)
    return equations


def _matching(rows: Sequence[Coefficient], patterns: Sequence[str]) -> Model:
    found: Model = {}
    for pattern in patterns:
        matches = keyed(each for each in rows if each.matches(pattern))
        if not matches:
            raise StataError(f"coefficient {pattern} not found", 111, word=pattern)
        found |= matches
    return found


def model_statistic(estimates: Estimates, name: str) -> float | str | None:
    """A scalar or macro of e(), or aic or bic."""
    value = estimates.results.get(name)
    if isinstance(value, float | str):
        return value
    likelihood, rank = estimates.number("ll"), estimates.number("rank")
    if name in ("aic", "bic") and max(likelihood, rank) < MISSING:
        price = 2 if name == "aic" else math.log(estimates.number("N"))
        return -2 * likelihood + price * rank
    return None
