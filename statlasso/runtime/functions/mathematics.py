"""Mathematical functions."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from statlasso.data.missing import MISSING, from_nan, to_nan
from statlasso.data.storage import FLOAT
from statlasso.numerics.arrays import Floats
from statlasso.runtime.functions.declare import general, numeric
from statlasso.runtime.scope import Scope
from statlasso.runtime.values import Value, as_numbers

_OF_ONE_NUMBER: dict[str, Callable[[Floats], Any]] = {
    "abs": np.abs,
    "sign": np.sign,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "expm1": np.expm1,
    "ln log": np.log,
    "log10": np.log10,
    "ln1p log1p": np.log1p,
    "ln1m log1m": lambda x: np.log1p(-x),
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{
        f"a{name}": getattr(np, f"arc{name}")
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
    "logit": lambda p: np.log(p / (1 - p)),
    "invlogit": lambda x: 1 / (1 + np.exp(-x)),
    "cloglog": lambda p: np.log(-np.log1p(-p)),
    "invcloglog": lambda x: -np.expm1(-np.exp(x)),
}
# These pass an extended missing value through unchanged.
_ROUNDINGS: dict[str, Callable[[Floats], Any]] = {
    "floor": np.floor,
    "ceil": np.ceil,
    "int trunc": np.trunc,
    "float": lambda x: FLOAT.decode(FLOAT.encode(np.atleast_1d(x))).reshape(x.shape),
}


def _declare_tables() -> None:
    def of_one_number(operation: Callable[[Floats], Any]) -> Callable[[Floats], Any]:
        return lambda x: operation(x)

    def rounding(operation: Callable[[Floats], Any]) -> Callable[[Scope, Value], Any]:
        return lambda scope, x: operation(np.asarray(as_numbers(x))) + 0.0

    for names, operation in _OF_ONE_NUMBER.items():
        numeric(*names.split())(of_one_number(operation))
    for names, operation in _ROUNDINGS.items():
        general(*names.split())(rounding(operation))


_declare_tables()


@general("round")
def _round(scope: Scope, value: Value, unit: Value = 1.0) -> Floats:
    """Halves go up: round(-2.5) is -2."""
    x, step = np.asarray(as_numbers(value)), to_nan(np.asarray(as_numbers(unit)))
    with np.errstate(all="ignore"):
        rounded = np.where(step == 0, x, np.floor(x / step + 0.5) * step)
    return np.where(x < MISSING, from_nan(rounded), x)


@numeric("mod")
def _modulus(x: Floats, y: Floats) -> Floats:
    return np.where(y > 0, np.mod(x, y), np.nan)


@numeric("atan2")
def _angle(y: Floats, x: Floats) -> Floats:
    return np.arctan2(y, x)


@general("reldif")
def _relative_difference(scope: Scope, first: Value, second: Value) -> Floats:
    x, y = np.asarray(as_numbers(first)), np.asarray(as_numbers(second))
    return np.where(x == y, 0.0, from_nan(np.abs(to_nan(x) - to_nan(y)) / (np.abs(y) + 1)))


@general("min")
def _least(scope: Scope, first: Value, *others: Value) -> Any:
    """Missing values are the largest, so they are ignored unless all are missing."""
    return functools.reduce(np.minimum, map(as_numbers, others), as_numbers(first))


@general("max")
def _greatest(scope: Scope, *values: Value) -> Floats:
    known = (to_nan(np.asarray(as_numbers(value))) for value in values)
    return from_nan(np.asarray(functools.reduce(np.fmax, known, np.asarray(np.nan))))


@general("sum")
def _running_sum(scope: Scope, value: Value) -> Value:
    numbers = np.broadcast_to(as_numbers(value), scope.size)
    terms = np.where(numbers < MISSING, numbers, 0.0)
    if scope.runs is None:
        with np.errstate(all="ignore"):
            return scope.result(from_nan(np.cumsum(terms)))
    import pandas as pd

    groups = scope.runs.codes[scope.indices()]
    return scope.result(from_nan(pd.Series(terms).groupby(groups, sort=False).cumsum().to_numpy()))
