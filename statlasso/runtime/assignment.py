"""Assigns an expression to a variable, with the result of Stata's one row after another.

Whole columns give that result unless a row depends on what an earlier one left behind, as in
`replace x = x[_n-1] if missing(x)`.
"""

import dataclasses
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from statlasso.data.missing import MISSING
from statlasso.data.storage import DOUBLE, FLOAT, NumericType, StringType, promoted
from statlasso.data.variable import Variable
from statlasso.errors import type_mismatch
from statlasso.language.expression_tree import (
    Binary,
    Call,
    Constant,
    Expression,
    Name,
    OperatedName,
    Subscripted,
    Unary,
    called_functions,
    walk,
)
from statlasso.language.syntax import Subset
from statlasso.numerics.arrays import AnyArray, Ints
from statlasso.runtime.design.terms import resolve_terms, series_of
from statlasso.runtime.evaluation import as_column, evaluate, evaluate_column
from statlasso.runtime.functions import (
    CAPTURE_MAKERS,
    CAPTURE_READERS,
    RANDOM_FUNCTIONS,
    find_function,
)
from statlasso.runtime.sample import rows_in_range, selected_rows
from statlasso.runtime.scope import Scope
from statlasso.runtime.state import State
from statlasso.runtime.values import Value, apply_binary, apply_unary, as_numbers, is_text
from statlasso.runtime.variables import lookup_variable

_MIN_WAVE = 50  # rows; in narrower waves numpy's overhead outweighs its speed
_ALWAYS = Constant(1.0)
_FUNCTIONS_WITH_MEMORY = frozenset({"sum", *CAPTURE_MAKERS, *CAPTURE_READERS, *RANDOM_FUNCTIONS})
_FUNCTIONS_OF_NAMES = frozenset({"scalar", "matrix", "nullmat"})

_RowFunction: TypeAlias = Callable[[int], Value]


def assigned(
    state: State, target: Variable, expression: Expression, subset: Subset, *, promote: bool
) -> Variable:
    """`target` with new values in the subset. With `promote`, its type widens to hold them."""
    draft = _Draft(state, target, promote)
    condition = subset.condition or _ALWAYS
    calls = called_functions(expression) + called_functions(condition)
    is_read_across = draft.is_read_across(expression) or draft.is_read_across(condition)
    if not (is_read_across or _leaves_state_for(condition, expression)):
        rows = selected_rows(state, subset)
        places = None if rows.all() else np.flatnonzero(rows)
        draft.write(places, evaluate_column(state, expression, places))
        return draft.finished()
    candidates = np.flatnonzero(rows_in_range(state, subset.rows))
    runs = state.by_runs
    is_wide = runs is not None and len(candidates) > _MIN_WAVE * runs.sizes.max(initial=0)
    # A lag may reach into another by-group, and a function with memory needs the rows in order.
    has_lags = any(isinstance(n, OperatedName) for n in (*walk(expression), *walk(condition)))
    if is_wide and not has_lags and _FUNCTIONS_WITH_MEMORY.isdisjoint(calls):
        _assign_in_waves(draft, expression, condition)
    else:
        _assign_row_by_row(draft, expression, condition, candidates)
    return draft.finished()


def _leaves_state_for(condition: Expression, expression: Expression) -> bool:
    """Whether each row's test must come just before its value, for regexs() or random draws."""
    in_test, in_value = set(called_functions(condition)), set(called_functions(expression))
    both_draw = in_test & RANDOM_FUNCTIONS.keys() and in_value & RANDOM_FUNCTIONS.keys()
    return bool(both_draw or in_value & CAPTURE_READERS)


class _Draft:
    """A variable being rewritten. Later rows read what its type made of the earlier ones."""

    def __init__(self, state: State, target: Variable, promote: bool) -> None:
        self.state = state
        self.target = target
        self.values = target.values().copy()
        self._storage = target.storage
        self._promote = promote
        self._totals: dict[tuple[int, int], float] = {}

    def scope(self, rows: Ints | int) -> Scope:
        unfinished = {self.target.name: self.values}
        return Scope(self.state, rows, self.state.by_runs, unfinished, self._totals)

    def is_target(self, node: Expression) -> bool:
        if not (isinstance(node, Name) and self.target.name.startswith(node.text)):
            return False
        variable = lookup_variable(self.state, node.text)
        return variable is not None and variable.name == self.target.name

    def is_read_across(self, expression: Expression) -> bool:
        """Whether the expression may read the variable in a row other than its own."""
        for node in walk(expression):
            if isinstance(node, Subscripted) and self.is_target(node.target):
                return True
            if isinstance(node, OperatedName):
                series = series_of(resolve_terms(self.state, node.varlist))
                if any(each.operator and each.variable == self.target.name for each in series):
                    return True
        return False

    def write(self, rows: Ints | None, values: AnyArray) -> None:
        if is_text(values) != self.target.is_string:
            raise type_mismatch()
        if self._promote:
            self._storage = promoted(self._storage, values)
        stored = Variable.of(self.target.name, values, self._storage)
        self.values[slice(None) if rows is None else rows] = stored.values()

    def write_one(self, row: int, value: Value) -> None:
        storage = self._storage
        if isinstance(value, float) and isinstance(storage, NumericType):
            is_in_range = storage.minimum <= value < storage.missing
            if storage is FLOAT and is_in_range:
                self.values[row] = np.float32(value)
                return
            if storage is DOUBLE or value >= MISSING or (is_in_range and value.is_integer()):
                self.values[row] = value
                return
        if isinstance(value, str) and isinstance(storage, StringType):
            size = len(value.encode(errors="replace"))
            if storage.width is None or size <= storage.width:
                self.values[row] = value
                return
        self.write(np.array([row]), as_column(value, 1))

    def finished(self) -> Variable:
        return self.target.with_values(self.values, self._storage)


def _assign_in_waves(draft: _Draft, expression: Expression, condition: Expression) -> None:
    """Subscripts stay within a by-group, so the k-th rows of all groups can go together."""
    runs = draft.state.by_runs
    assert runs is not None
    for offset in range(runs.sizes.max()):
        rows = runs.starts[runs.sizes > offset] + offset
        holds = as_numbers(evaluate(draft.scope(rows), condition))
        rows = rows[as_column(holds, len(rows)) != 0]
        draft.write(rows, as_column(evaluate(draft.scope(rows), expression), len(rows)))


def _assign_row_by_row(
    draft: _Draft, expression: Expression, condition: Expression, rows: Ints
) -> None:
    if not (_leaves_state_for(condition, expression) or draft.is_read_across(condition)):
        holds = as_numbers(evaluate(draft.scope(rows), condition))
        rows, condition = rows[as_column(holds, len(rows)) != 0], _ALWAYS
    # One draw per row comes out the same whether it is made now or when its row is reached.
    n_draws = sum(name in RANDOM_FUNCTIONS for name in called_functions(expression))
    must_wait = _FUNCTIONS_WITH_MEMORY
    if condition is _ALWAYS and n_draws == 1:
        must_wait = must_wait.difference(RANDOM_FUNCTIONS)
    compiler = _Compiler(draft, rows, must_wait)
    passes, value = compiler.compiled(condition), compiler.compiled(expression)
    for place, row in enumerate(rows.tolist()):
        if as_numbers(passes(place)):
            draft.write_one(row, value(place))


class _Compiler:
    """Turns an expression into a function of a place in `rows`.

    Whatever does not depend on the order of the rows is computed beforehand, as a column.
    """

    def __init__(self, draft: _Draft, rows: Ints, must_wait: frozenset[str]) -> None:
        self._draft = draft
        self._rows = rows
        self._must_wait = must_wait

    def compiled(self, node: Expression) -> _RowFunction:
        if self._is_known_beforehand(node):
            value = evaluate(self._draft.scope(self._rows), node)
            return value.item if isinstance(value, np.ndarray) else lambda place: value
        match node:
            case Binary(symbol, left, right):
                first, second = self.compiled(left), self.compiled(right)
                return lambda place: apply_binary(symbol, first(place), second(place))
            case Unary(symbol, operand):
                inner = self.compiled(operand)
                return lambda place: apply_unary(symbol, inner(place))
            case Call("sum", (argument,)):
                return self._running_sum(node, self.compiled(argument))
            case Call(name) if name not in RANDOM_FUNCTIONS and name not in _FUNCTIONS_OF_NAMES:
                return self._call(node)
        return (
            self._copy_of_another_row(node)
            if self._has_fixed_source(node)
            else self._interpreted(node)
        )

    def _interpreted(self, node: Expression) -> _RowFunction:
        return lambda place: evaluate(self._scope(place), node)

    def _scope(self, place: int) -> Scope:
        return self._draft.scope(self._rows.item(place))

    def _is_known_beforehand(self, node: Expression) -> bool:
        return self._must_wait.isdisjoint(
            called_functions(node)
        ) and not self._draft.is_read_across(node)

    def _call(self, node: Call) -> _RowFunction:
        function = find_function(node.function, len(node.arguments))
        if function.takes_matrices:
            return self._interpreted(node)
        arguments = [self.compiled(each) for each in node.arguments]
        return lambda place: function.call(self._scope(place), [each(place) for each in arguments])

    def _running_sum(self, node: Expression, term: _RowFunction) -> _RowFunction:
        return lambda place: self._scope(place).add_to_sum(id(node), float(as_numbers(term(place))))

    def _has_fixed_source(self, node: Expression) -> bool:
        """Whether the node is one value of the target, from a row that is known beforehand."""
        match node:
            case Subscripted(target, (index,)) if self._draft.is_target(target):
                reads_target = any(map(self._draft.is_target, walk(index)))
                return self._is_known_beforehand(index) and not reads_target
            case OperatedName(varlist):
                factor, *others = [f for t in resolve_terms(self._draft.state, varlist) for f in t]
                is_derived = factor.series.differences or factor.series.seasons
                return not (others or factor.is_categorical or is_derived)
        return False

    def _copy_of_another_row(self, node: Expression) -> _RowFunction:
        draft = self._draft
        blank = draft.target.blanks(1).item()
        # Evaluated on a column of row numbers, the node yields the row that it would read.
        row_numbers = {draft.target.name: np.arange(len(draft.values), dtype=np.float64)}
        scope = dataclasses.replace(draft.scope(self._rows), unfinished=row_numbers)
        found = as_column(evaluate(scope, node), len(self._rows))
        sources = np.where(found == blank, -1, found).astype(np.intp).tolist()
        return lambda place: blank if sources[place] < 0 else draft.values.item(sources[place])
