"""Functions that test, choose and classify."""

import functools
import math
import os
from typing import Any

import numpy as np

from statlasso.data.missing import MISSING, from_nan
from statlasso.errors import type_mismatch
from statlasso.runtime.functions.declare import elementwise, general
from statlasso.runtime.scope import Scope
from statlasso.runtime.system_values import system_value
from statlasso.runtime.values import Value, as_numbers, is_text


def _alike(*values: Value) -> list[Any]:
    """Values that must all be text, or all numbers."""
    if len({is_text(value) for value in values}) > 1:
        raise type_mismatch()
    return [
        np.asarray(v, dtype=object) if is_text(v) else np.asarray(as_numbers(v)) for v in values
    ]


@general("cond")
def _choose(scope: Scope, test: Value, yes: Value, no: Value, unknown: Value | None = None) -> Any:
    condition = np.asarray(as_numbers(test))
    if_true, if_false, if_missing = _alike(yes, no, yes if unknown is None else unknown)
    return np.where(condition >= MISSING, if_missing, np.where(condition != 0, if_true, if_false))


@general("missing", "mi")
def _any_missing(scope: Scope, first: Value, *others: Value) -> Any:
    tests = [v == "" if is_text(v) else as_numbers(v) >= MISSING for v in (first, *others)]
    return np.asarray(functools.reduce(np.logical_or, tests), dtype=bool)


@general("inlist")
def _is_listed(scope: Scope, value: Value, first: Value, *others: Value) -> Any:
    wanted, *listed = _alike(value, first, *others)
    return np.asarray(functools.reduce(np.logical_or, [wanted == each for each in listed]), bool)


@general("inrange")
def _is_in_range(scope: Scope, value: Value, low: Value, high: Value) -> Any:
    """A missing bound is no bound, and a missing value is in no range."""
    x, a, b = _alike(value, low, high)
    if is_text(value):
        return np.asarray((x >= a) & (x <= b), dtype=bool)
    return (x < MISSING) & ((a >= MISSING) | (x >= a)) & (x <= b)


@general("clip")
def _clip(scope: Scope, value: Value, low: Value, high: Value) -> Any:
    x, a, b = (np.asarray(as_numbers(each)) for each in (value, low, high))
    a = np.where(a < MISSING, a, -np.inf)
    return np.where(x < MISSING, np.where(a <= b, np.minimum(np.maximum(x, a), b), MISSING), x)


@general("recode")
def _round_up_to(scope: Scope, value: Value, first: Value, *others: Value) -> Any:
    x, *bounds = (np.asarray(as_numbers(each)) for each in (value, first, *others))
    result = bounds[-1]
    for bound in reversed(bounds):
        result = np.where(x <= bound, bound, result)
    return np.where(x < MISSING, result, x)


@general("irecode")
def _interval_number(scope: Scope, value: Value, first: Value, *others: Value) -> Any:
    x = np.asarray(as_numbers(value))
    return np.where(x < MISSING, sum(x > as_numbers(each) for each in (first, *others)), MISSING)


@elementwise("autocode")
def _interval_top(x: float, count: float, low: float, high: float) -> float:
    if max(x, count, low, high) >= MISSING or count < 1 or low >= high:
        return MISSING
    share = (min(max(x, low), high) - low) / (high - low)
    return low + (high - low) / int(count) * max(math.ceil(share * int(count) - 1e-12), 1)


@general("fileexists")
def _file_exists(scope: Scope, filename: Value) -> Any:
    if not is_text(filename):
        raise type_mismatch()
    exists = np.frompyfunc(lambda name: os.path.isfile(scope.state.path(name)), 1, 1)  # noqa: PTH113
    return from_nan(np.asarray(exists(np.asarray(filename, dtype=object)), dtype=np.float64))


def _declare_limits() -> None:
    def constant(name: str) -> Any:
        return lambda scope: system_value(scope.state, name)

    for end in ("min", "max"):
        for storage in ("byte", "int", "long", "float", "double"):
            general(end + storage)(constant(end + storage))
    for name in ("epsfloat", "epsdouble", "smallestdouble"):
        general(name)(constant(name))


_declare_limits()
