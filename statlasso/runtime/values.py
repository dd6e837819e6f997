"""The values that expressions compute, and the operators on them.

A number or string is either one Python value, the same for every row, or a column: an array of
doubles with Stata's missing codes, or an object array of str.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from statlasso.data.missing import MISSING, from_nan, number_or_missing
from statlasso.errors import conformability_error, type_mismatch
from statlasso.numerics.arrays import AnyArray, Floats
from statlasso.runtime import matrix_algebra
from statlasso.runtime.matrix import Matrix

Value: TypeAlias = float | str | AnyArray | Matrix
Numbers: TypeAlias = float | Floats

MAX_STRING_LENGTH = 100_000_000

_ARITHMETIC: dict[str, tuple[Callable[[float, float], float], np.ufunc]] = {
    "+": (operator.add, np.add),
    "-": (operator.sub, np.subtract),
    "*": (operator.mul, np.multiply),
    "/": (operator.truediv, np.divide),
    "^": (math.pow, np.power),
}
_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def is_text(value: Value) -> bool:
    return isinstance(value, str) or (isinstance(value, np.ndarray) and value.dtype == object)


def as_numbers(value: Value) -> Numbers:
    if isinstance(value, Matrix):
        return matrix_algebra.only_element(value)
    if isinstance(value, str) or is_text(value):
        raise type_mismatch()
    return value


def for_each(function: Callable[..., Any], *values: Any) -> Value:
    """`function` of single values, applied row by row. A column comes back as objects."""
    if any(isinstance(value, np.ndarray) for value in values):
        function = np.frompyfunc(function, len(values), 1)
    results: Value = function(*values)
    return results


def truth(condition: Any) -> Numbers:
    """A bool or array of bools as 1 and 0."""
    if isinstance(condition, np.ndarray) and condition.ndim > 0:
        return condition.astype(np.float64)
    return float(condition)


def apply_unary(symbol: str, operand: Value) -> Value:
    if isinstance(operand, Matrix) and symbol != "!":
        return matrix_algebra.apply_unary(symbol, operand)
    number = as_numbers(operand)
    if symbol == "!":
        return truth(number == 0)
    return _arithmetic("-", 0.0, number) if symbol == "-" else number


def apply_binary(symbol: str, left: Value, right: Value) -> Value:
    if symbol in (",", "\\", "#") or (
        symbol in _ARITHMETIC and (isinstance(left, Matrix) or isinstance(right, Matrix))
    ):
        return matrix_algebra.apply_binary(symbol, _matrix_operand(left), _matrix_operand(right))
    if is_text(left) or is_text(right):
        return _text_operation(symbol, left, right)
    first, second = as_numbers(left), as_numbers(right)
    if symbol in _ARITHMETIC:
        return _arithmetic(symbol, first, second)
    if symbol in _COMPARISONS:
        return truth(_COMPARISONS[symbol](first, second))
    return truth((first != 0) & (second != 0) if symbol == "&" else (first != 0) | (second != 0))


def _arithmetic(symbol: str, left: Numbers, right: Numbers) -> Numbers:
    on_numbers, on_columns = _ARITHMETIC[symbol]
    if isinstance(left, float) and isinstance(right, float):
        if left >= MISSING or right >= MISSING:
            return MISSING
        try:
            return number_or_missing(on_numbers(left, right))
        except (ArithmeticError, ValueError):
            return MISSING
    with np.errstate(all="ignore"):
        result = from_nan(on_columns(left, right))
    result[np.maximum(left, right) >= MISSING] = MISSING
    return result


def _text_operation(symbol: str, left: Value, right: Value) -> Value:
    if is_text(left) and is_text(right):
        if symbol in _COMPARISONS:
            return truth(_COMPARISONS[symbol](left, right))
        if symbol == "+":
            joined: Value = operator.add(left, right)
            return joined
    elif symbol == "*":
        text, count = (left, right) if is_text(left) else (right, left)
        return for_each(_repeat, text, as_numbers(count))
    raise type_mismatch()


def _repeat(text: str, count: float) -> str:
    if count >= MISSING:
        return ""
    if len(text) * count > MAX_STRING_LENGTH:
        raise MemoryError
    return text * int(count) if text and count > 0 else ""


def _matrix_operand(value: Value) -> Matrix | float:
    if isinstance(value, Matrix | float):
        return value
    raise type_mismatch() if is_text(value) else conformability_error()
