"""Evaluates expressions, on whole columns at once."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from statlasso.data.missing import MISSING, from_nan, to_nan
from statlasso.errors import StataError, syntax_error, type_mismatch
from statlasso.language.expression_tree import (
    Binary,
    Call,
    Coefficient,
    Constant,
    Expression,
    IndexRange,
    Labelled,
    Name,
    OperatedName,
    StoredResult,
    Subscripted,
    Unary,
    called_functions,
    walk,
)
from statlasso.language.expressions import parse_expression
from statlasso.language.spelling import did_you_mean
from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.runtime import matrix_algebra
from statlasso.runtime.coefficients import coefficient
from statlasso.runtime.design.build import single_column
from statlasso.runtime.functions import (
    CAPTURE_MAKERS,
    CAPTURE_READERS,
    RANDOM_FUNCTIONS,
    find_function,
    random_request,
)
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Result
from statlasso.runtime.scope import Scope
from statlasso.runtime.state import State
from statlasso.runtime.system_values import system_value
from statlasso.runtime.values import Value, apply_binary, apply_unary, as_numbers, for_each, is_text
from statlasso.runtime.variables import lookup_variable

# Calls that the evaluator handles itself, and that are in no table of functions.
SPECIAL_FORMS = frozenset({"scalar", "matrix", "nullmat", *RANDOM_FUNCTIONS})


def evaluate_scalar(state: State, expression: Expression) -> float | str:
    """One value. As in Stata, a variable stands for its first row."""
    value = evaluate(Scope(state, 0), expression)
    return value if isinstance(value, str) else float(as_numbers(value))


def evaluate_number(state: State, expression: Expression) -> float:
    return float(as_numbers(evaluate_scalar(state, expression)))


def evaluate_matrix(state: State, expression: Expression) -> Matrix:
    value = _Evaluator(Scope(state, 0), prefers_matrices=True).value(expression)
    return value if isinstance(value, Matrix) else Matrix.of(as_numbers(value))


def named_matrix(state: State, name: str) -> Matrix:
    """A matrix of the user's, or a stored one such as e(b). It has to exist."""
    match parse_expression(name):
        case Name(text):
            found: Result | None = state.matrices.get(text)
        case StoredResult(store, text):
            found = stored_result(state, store, text)
        case expression:
            found = evaluate_matrix(state, expression)
    if not isinstance(found, Matrix):
        raise StataError(f"matrix {name} not found", 111, word=name)
    return found


def evaluate_column(state: State, expression: Expression, rows: Ints | None = None) -> AnyArray:
    """One value for each of `rows` (by default all), as doubles or as an object array of str."""
    scope = Scope(state, rows, state.by_runs)
    return as_column(evaluate(scope, expression), scope.size)


def evaluate_numbers(state: State, expression: Expression, rows: Ints | None = None) -> Floats:
    column = evaluate_column(state, expression, rows)
    if is_text(column):
        raise type_mismatch()
    return column


def as_column(value: Value, size: int) -> AnyArray:
    if isinstance(value, np.ndarray):
        return value
    return np.full(size, value, object) if is_text(value) else np.full(size, as_numbers(value))


def evaluate(scope: Scope, expression: Expression) -> Value:
    evaluator = _Evaluator(scope)
    if isinstance(scope.rows, int) or scope.size == 0:
        return evaluator.value(expression)
    # Stata finishes one row before it starts the next, which fixes the order of random draws.
    draws, calls = _random_calls(expression), set(called_functions(expression))
    passes_captures = calls & CAPTURE_MAKERS and calls & CAPTURE_READERS
    if passes_captures or any(len(_random_calls(draw)) > 1 for draw in draws):
        values = [
            evaluate(dataclasses.replace(scope, rows=row), expression)
            for row in scope.indices().tolist()
        ]
        return np.array(values, dtype=object if is_text(values[0]) else np.float64)
    evaluator.draw(draws)
    return evaluator.value(expression)


def stored_result(state: State, store: str, name: str) -> Result | None:
    """r(name), e(name), s(name) or c(name); None if there is no such result."""
    if store == "c":
        return system_value(state, name)
    return {"r": state.r, "e": state.e, "s": state.s}[store].get(name)


def _random_calls(expression: Expression) -> list[Call]:
    calls = (node for node in walk(expression) if isinstance(node, Call))
    return [call for call in calls if call.function in RANDOM_FUNCTIONS]


class _Evaluator:
    def __init__(self, scope: Scope, *, prefers_matrices: bool = False) -> None:
        self._scope = scope
        self._state = scope.state
        self._prefers_matrices = prefers_matrices
        self._drawn: dict[int, Value] = {}  # by the id of the call

    def value(self, node: Expression) -> Value:
        match node:
            case Constant():
                return node.value
            case Binary():
                return self._binary(node)
            case Name():
                return self._name(node.text)
            case Call():
                return self._call(node)
            case Unary():
                return apply_unary(node.operator, self.value(node.operand))
            case StoredResult():
                return self._stored(node)
            case Subscripted():
                return self._subscripted(node)
            case Coefficient():
                return coefficient(self._state, node)
            case Labelled():
                labels = self._state.data.value_labels.get(node.value_label, {})
                return float(min((n for n in labels if labels[n] == node.text), default=MISSING))
            case OperatedName():
                unfinished = self._scope.unfinished
                return self._scope.pick(single_column(self._state, node.varlist, unfinished))
        raise syntax_error()

    def draw(self, calls: Sequence[Call]) -> None:
        """Make the draws of several calls, taking turns within each row."""
        requests = [
            random_request(call.function, [to_nan(self._numbers(each)) for each in call.arguments])
            for call in calls
        ]
        columns = self._state.generator.draw(requests, self._scope.size) if calls else []
        for call, column in zip(calls, columns, strict=True):
            self._drawn[id(call)] = self._scope.result(from_nan(column))

    def _numbers(self, node: Expression) -> Floats:
        return np.asarray(as_numbers(self.value(node)))

    def _binary(self, node: Binary) -> Value:
        # A sum of thousands of terms leans to the left; a loop keeps it off the call stack.
        spine = [node]
        while isinstance(spine[-1].left, Binary):
            spine.append(spine[-1].left)
        value = self.value(spine[-1].left)
        for step in reversed(spine):
            value = apply_binary(step.operator, value, self.value(step.right))
        return value

    def _name(self, name: str) -> Value:
        state, scope = self._state, self._scope
        if self._prefers_matrices and name in state.matrices:
            return state.matrices[name]
        if name == "_n":
            return scope.result(scope.indices() - scope.group_starts() + 1.0)
        if name == "_N":
            sizes = scope.group_sizes()
            return float(sizes) if isinstance(sizes, int) else scope.result(sizes + 0.0)
        constants = {"_pi": math.pi, "_rc": float(state.rc), "_cons": 1.0}
        if name in constants:
            return constants[name]
        try:  # a variable, even abbreviated, hides a scalar
            if variable := lookup_variable(state, name):
                return scope.read(variable)
        except StataError:
            if name not in state.scalars and name not in state.matrices:
                raise
        return self._scalar_or_matrix(name)

    def _scalar_or_matrix(self, name: str) -> Value:
        state = self._state
        if name in state.scalars:
            return state.scalars[name]
        if name in state.matrices:
            return state.matrices[name]
        hint = did_you_mean(name, [*state.data.variables, *state.scalars, *state.matrices])
        raise StataError(f"{name} not found", 111, hint=hint, word=name)

    def _stored(self, node: StoredResult) -> Value:
        state = self._state
        if (node.store, node.name) == ("e", "sample"):
            if state.estimates is None:
                return 0.0
            return self._scope.pick(state.data.marked_rows(state.estimates.sample))
        result = stored_result(state, node.store, node.name)
        return MISSING if result is None else result

    def _call(self, node: Call) -> Value:
        if node.function in RANDOM_FUNCTIONS:
            if id(node) not in self._drawn:
                self.draw([node])
            return self._drawn[id(node)]
        match node.function, node.arguments:
            case "scalar", (Name(text=name),):
                return self._scalar_or_matrix(name)
            case "sum", (term,) if isinstance(self._scope.rows, int):
                return self._scope.add_to_sum(id(node), float(as_numbers(self.value(term))))
            case "nullmat", (Name(text=name),):
                return self._state.matrices.get(name) or Matrix.of(np.empty((0, 0)))
            case (("matrix" | "scalar"), (argument,)):
                return self._matrix_first(argument)
        function = find_function(node.function, len(node.arguments))
        evaluate_argument = self._matrix_first if function.takes_matrices else self.value
        return function.call(self._scope, [evaluate_argument(each) for each in node.arguments])

    def _matrix_first(self, node: Expression) -> Value:
        if isinstance(node, Name) and node.text in self._state.matrices:
            return self._state.matrices[node.text]
        return self.value(node)

    def _subscripted(self, node: Subscripted) -> Value:
        target = node.target
        if len(node.indices) == 1 and isinstance(target, Name):
            variable = lookup_variable(self._state, target.text)
            if variable is None:
                raise StataError(f"{target.text} not found", 111, word=target.text)
            return self._scope.read_at(variable, as_numbers(self.value(node.indices[0])))
        matrix = self._matrix_first(target)
        if isinstance(target, StoredResult) and not isinstance(matrix, Matrix):
            return MISSING
        if len(node.indices) != 2 or not isinstance(matrix, Matrix):
            raise syntax_error(hint="a variable takes one subscript, and a matrix two")
        return self._matrix_part(matrix, *node.indices)

    def _matrix_part(self, matrix: Matrix, row: Expression, column: Expression) -> Value:
        # Where a matrix is wanted, a name picks a part that keeps its names, as a range does.
        by_name = self._prefers_matrices and (_is_string(row) or _is_string(column))
        if by_name or isinstance(row, IndexRange) or isinstance(column, IndexRange):
            rows, columns = self._places(row, matrix.rows), self._places(column, matrix.columns)
            return matrix_algebra.submatrix(matrix, rows, columns)

        def element(row: float | str, column: float | str) -> float:
            places = map(matrix_algebra.place_of, (row, column), (matrix.rows, matrix.columns))
            return matrix_algebra.element(matrix, *places)

        elements = for_each(element, self.value(row), self.value(column))
        return elements.astype(np.float64) if isinstance(elements, np.ndarray) else elements

    def _places(self, index: Expression, names: Sequence[str]) -> range:
        first, last = (index.first, index.last) if isinstance(index, IndexRange) else (index, index)
        start = matrix_algebra.span_of(evaluate_scalar(self._state, first), names).start
        if last is None:
            return range(start, len(names))
        return range(start, matrix_algebra.span_of(evaluate_scalar(self._state, last), names).stop)


def _is_string(node: Expression) -> bool:
    return isinstance(node, Constant) and isinstance(node.value, str)
