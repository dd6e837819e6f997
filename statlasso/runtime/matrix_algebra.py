"""Operators and subscripts on matrices, with Stata's rules for the names of the result."""

import re
from collections.abc import Sequence

import numpy as np

from statlasso.data.missing import MISSING, to_nan
from statlasso.errors import StataError, conformability_error, type_mismatch
from statlasso.runtime.matrix import Matrix

_LEVEL_MARK = re.compile(r"(?<![^#:])(?:i?(\d+)(?:bn|b|o)?\.|(?:co|c|o)\.)")
_DEFAULT_NAME = re.compile(r"[rc]\d+")


def only_element(matrix: Matrix) -> float:
    if matrix.shape != (1, 1):
        raise StataError("matrix operators that return matrices not allowed in this context", 509)
    return float(matrix.values[0, 0])


def as_matrix(value: Matrix | float) -> Matrix:
    return value if isinstance(value, Matrix) else Matrix.of(value)


def apply_unary(symbol: str, matrix: Matrix) -> Matrix:
    if symbol == "'":
        return matrix.transposed()
    return _scaled(matrix, -1.0) if symbol == "-" else matrix


def apply_binary(symbol: str, left: Matrix | float, right: Matrix | float) -> Matrix:
    if symbol in (",", "\\"):
        return _joined(symbol, left, right)
    a, b = as_matrix(left), as_matrix(right)
    with np.errstate(all="ignore"):
        if symbol == "#":
            return _kronecker(a, b)
        if symbol == "*" and a.shape[1] == b.shape[0] and not isinstance(left, float):
            columns = b.columns if isinstance(right, Matrix) else a.columns
            return Matrix.of(to_nan(a.values) @ to_nan(b.values), a.rows, columns)
        if symbol == "*" and a.shape == (1, 1):
            return _scaled(b, to_nan(a.values)[0, 0])
        if symbol in "*/" and b.shape == (1, 1):
            operation = np.multiply if symbol == "*" else np.divide
            return Matrix.of(operation(to_nan(a.values), to_nan(b.values)), a.rows, a.columns)
        if symbol == "^" and a.shape == b.shape == (1, 1):
            return Matrix.of(to_nan(a.values) ** to_nan(b.values), a.rows, a.columns)
        if symbol in "+-" and a.shape == b.shape:
            sign = 1 if symbol == "+" else -1
            return Matrix.of(to_nan(a.values) + sign * to_nan(b.values), b.rows, b.columns)
    raise type_mismatch() if symbol == "^" else conformability_error()


def find_name(names: Sequence[str], wanted: str) -> int | None:
    """The place of a row or column. Its equation may be left out, and 1.g finds 1b.g or 1bn.g."""
    if wanted in names:
        return names.index(wanted)
    equation, _, name = wanted.rpartition(":")
    if re.fullmatch(r"#\d+", equation):
        equations = dict.fromkeys(each.rpartition(":")[0] for each in names)
        equation = {f"#{n}": each for n, each in enumerate(equations, 1)}.get(equation, equation)
    key = _name_key(name)
    for place, candidate in enumerate(names):
        own_equation, _, own_name = candidate.rpartition(":")
        if equation in ("", own_equation) and _name_key(own_name) == key:
            return place
    return None


def place_of(subscript: float | str, names: Sequence[str]) -> int | None:
    """The place, counted from 0, that a number or a name stands for."""
    return find_name(names, subscript) if isinstance(subscript, str) else int(subscript) - 1


def span_of(subscript: float | str, names: Sequence[str]) -> range:
    """The one place that a subscript stands for, or all the places of "equation:"."""
    if isinstance(subscript, str) and subscript.endswith(":"):
        places = [place for place, name in enumerate(names) if name.startswith(subscript)]
    else:
        places = [] if (place := place_of(subscript, names)) is None else [place]
    if not places:
        raise StataError(f"{subscript} not found", 111)
    return range(places[0], places[-1] + 1)


def element(matrix: Matrix, row: int | None, column: int | None) -> float:
    """The element at places counted from 0; missing outside the matrix."""
    n_rows, n_columns = matrix.shape
    if row is None or column is None or not (0 <= row < n_rows and 0 <= column < n_columns):
        return MISSING
    return float(matrix.values[row, column])


def submatrix(matrix: Matrix, rows: range, columns: range) -> Matrix:
    for places, size in zip((rows, columns), matrix.shape, strict=True):
        if not 0 <= places.start < places.stop <= size:
            raise conformability_error()
    down, across = slice(rows.start, rows.stop), slice(columns.start, columns.stop)
    return Matrix(matrix.values[down, across], matrix.rows[down], matrix.columns[across])


def _name_key(name: str) -> list[str]:
    return sorted(_LEVEL_MARK.sub(lambda mark: f"{mark[1]}." if mark[1] else "", name).split("#"))


def _scaled(matrix: Matrix, factor: float) -> Matrix:
    return Matrix.of(to_nan(matrix.values) * factor + 0.0, matrix.rows, matrix.columns)


def _kronecker(a: Matrix, b: Matrix) -> Matrix:
    rows = [f"{outer}:{inner}" for outer in a.rows for inner in b.rows]
    columns = [f"{outer}:{inner}" for outer in a.columns for inner in b.columns]
    return Matrix.of(np.kron(to_nan(a.values), to_nan(b.values)), rows, columns)


def _joined(symbol: str, left: Matrix | float, right: Matrix | float) -> Matrix:
    a, b = as_matrix(left), as_matrix(right)
    if a.values.size == 0 or b.values.size == 0:  # nullmat()
        return b if a.values.size == 0 else a
    if symbol == "\\":
        a, b = a.transposed(), b.transposed()
    if a.shape[0] != b.shape[0]:
        raise conformability_error()
    # Default names are numbered on, so that (1, 2 \\ 3, 4) has c1 c2 and r1 r2.
    added = [
        f"{name[0]}{len(a.columns) + place}" if _DEFAULT_NAME.fullmatch(name) else name
        for place, name in enumerate(b.columns, 1)
    ]
    joined = Matrix.of(np.hstack([a.values, b.values]), a.rows, [*a.columns, *added])
    return joined.transposed() if symbol == "\\" else joined
