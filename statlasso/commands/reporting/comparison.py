"""The coefficients and statistics of several models, lined up by name."""

import fnmatch
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from statlasso.commands.estimation.stubs import column_named
from statlasso.data.missing import MISSING, to_nan
from statlasso.errors import StataError
from statlasso.numerics.tails import critical_value, two_sided_p
from statlasso.runtime.design.columns import Column, plain_column
from statlasso.runtime.results import Estimates


class Coefficient(NamedTuple):
    column: Column
    b: float
    se: float
    t: float
    p: float
    low: float
    high: float


def coefficients_of(
    estimates: Estimates, *, exponentiates: bool, level: float
) -> dict[object, Coefficient]:
    """By an identity that is the same in every model, whatever its bases and its equation."""
    b, variance = estimates.matrix("b"), estimates.matrix("V")
    if b is None:
        return {}
    values = to_nan(b.values[0])
    errors = (
        np.sqrt(to_nan(np.diag(variance.values)).clip(min=0))
        if variance
        else np.full(len(values), np.nan)
    )
    errors[errors == 0] = np.nan
    df = estimates.number("df_r") if "df_r" in estimates.results else None
    t, reach = values / errors, critical_value(level, df) * errors
    low, high = values - reach, values + reach
    if exponentiates:
        with np.errstate(over="ignore"):
            values, low, high = np.exp([values, low, high])
        errors = errors * values
    has_equations = len({name.rpartition(":")[0] for name in b.columns}) > 1
    columns = [
        plain_column(name) if has_equations else column_named(name.rpartition(":")[2])
        for name in b.columns
    ]
    rows = zip(columns, values, errors, t, two_sided_p(t, df), low, high, strict=True)
    return {row[0].identity: Coefficient(*row) for row in rows}


def lined_up(
    models: Sequence[dict[object, Coefficient]],
    keep: Sequence[str] = (),
    drop: Sequence[str] = (),
    order: Sequence[str] = (),
) -> list[Column]:
    """Every model's columns, in order of appearance but with the constant last."""
    found = {key: each.column for model in reversed(models) for key, each in model.items()}
    keys = dict.fromkeys(key for model in models for key in model)
    columns = sorted((found[key] for key in keys), key=lambda column: column.label == "_cons")

    def matching(patterns: Sequence[str]) -> list[Column]:
        matches = []
        for pattern in patterns:
            own = [
                c
                for c in columns
                if any(fnmatch.fnmatchcase(n, pattern) for n in (c.label, c.name, c.term_name))
            ]
            if not own:
                raise StataError(f"coefficient {pattern} not found", 111, word=pattern)
            matches += own
        return matches

    kept = set(matching(keep) if keep else columns) - set(matching(drop))
    return [column for column in dict.fromkeys([*matching(order), *columns]) if column in kept]


def model_statistic(estimates: Estimates, name: str) -> float | str | None:
    """A scalar or macro of e(), or aic or bic."""
    value = estimates.results.get(name)
    if (
        value is None
        and name in ("aic", "bic")
        and max(map(estimates.number, ("ll", "rank"))) < MISSING
    ):
        price = 2 if name == "aic" else math.log(estimates.number("N"))
        return -2 * estimates.number("ll") + price * estimates.number("rank")
    return value if isinstance(value, float | str) else None
