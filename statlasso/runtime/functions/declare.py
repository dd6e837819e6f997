"""How a function of the expression language is declared.

Each decorator takes the function's names. Its Python signature gives the number of arguments.
"""

import inspect
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from statlasso.data.missing import MISSING, from_nan, number_or_missing, to_nan
from statlasso.errors import type_mismatch
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.scope import Scope
from statlasso.runtime.values import Value, as_numbers, for_each, is_text

F = TypeVar("F", bound=Callable[..., Any])
Call = Callable[[Scope, Sequence[Value]], Value]

_MANY = 10_000


@dataclass(frozen=True)
class Function:
    arity: range
    call: Call
    takes_matrices: bool = False  # then a name means a matrix rather than a variable, if it can


FUNCTIONS: dict[str, Function] = {}


def _declarer(
    names: Sequence[str], adapt: Callable[[Any], Call], skipped: int = 0, matrices: bool = False
) -> Callable[[F], F]:
    def declare(function: F) -> F:
        code = function.__code__
        most = code.co_argcount - skipped
        least = most - len(function.__defaults__ or ())
        arity = range(least, _MANY if code.co_flags & inspect.CO_VARARGS else most + 1)
        FUNCTIONS.update(dict.fromkeys(names, Function(arity, adapt(function), matrices)))
        return function

    return declare


def simplified(result: Any) -> Value:
    """A result without rows as a Python value, and truth values as numbers."""
    if isinstance(result, str):
        return str(result)
    array = np.asarray(result)
    if array.dtype.kind in "OU":
        return array.astype(object) if array.ndim else str(array.item())
    return array.astype(np.float64, copy=False) if array.ndim else float(array)


def general(*names: str) -> Callable[[F], F]:
    """The function takes the scope and then values of any type, with Stata's missing codes."""
    return _declarer(names, lambda f: lambda scope, values: simplified(f(scope, *values)), 1)


def numeric(*names: str) -> Callable[[F], F]:
    """The function works on arrays. A missing argument, NaN or an overflow gives missing."""

    def adapt(function: Callable[..., Any]) -> Call:
        def call(scope: Scope, values: Sequence[Value]) -> Value:
            numbers = [np.asarray(as_numbers(value)) for value in values]
            with np.errstate(all="ignore"):
                result = from_nan(np.asarray(function(*map(to_nan, numbers)), dtype=np.float64))
            for each in numbers:
                result = np.where(each < MISSING, result, MISSING)
            return simplified(result)

        return call

    return _declarer(names, adapt)


def elementwise(*names: str) -> Callable[[F], F]:
    """The function takes single values, of the types that its annotations name: str or float."""

    def adapt(function: Callable[..., Any]) -> Call:
        *parameters, result_type = function.__annotations__.values()

        def one(*values: Any) -> Any:
            result = function(*values)
            return result if result_type is str or result >= MISSING else number_or_missing(result)

        def call(scope: Scope, values: Sequence[Value]) -> Value:
            for value, wanted in zip(values, parameters, strict=False):
                if is_text(value) != (wanted in (str, str | None)):
                    raise type_mismatch()
            plain = [value if is_text(value) else as_numbers(value) for value in values]
            if not any(isinstance(value, np.ndarray) for value in plain):
                return simplified(
                    np.array(one(*plain), dtype=object if result_type is str else float)
                )
            columns = [
                v.tolist() if isinstance(v, np.ndarray) else itertools.repeat(v) for v in plain
            ]
            rows = list(zip(*columns, strict=False))
            results = {row: one(*row) for row in dict.fromkeys(rows)}
            return np.array([results[row] for row in rows], object if result_type is str else float)

        return call

    return _declarer(names, adapt)


def on_matrices(*names: str) -> Callable[[F], F]:
    """The function takes single values, of the types that its annotations name."""

    def adapt(function: Callable[..., Any]) -> Call:
        *parameters, _ = function.__annotations__.values()

        def argument(value: Value, wanted: type) -> Value:
            if wanted is Matrix and isinstance(value, float):
                return Matrix.of(value)
            value = as_numbers(value) if wanted is float else value
            if not isinstance(value, wanted):
                raise type_mismatch()
            return value

        def call(scope: Scope, values: Sequence[Value]) -> Value:
            with np.errstate(all="ignore"):
                if any(isinstance(value, np.ndarray) for value in values):  # el(A, _n, 1)
                    numbers = for_each(lambda *row: as_numbers(call(scope, row)), *values)
                    return np.asarray(numbers, dtype=np.float64)
                result = function(*map(argument, values, parameters))
            return result if isinstance(result, Matrix) else number_or_missing(result)

        return call

    return _declarer(names, adapt, matrices=True)
