"""Resolves a varlist into model terms: `a##c.x` is the terms i.a, c.x and i.a#c.x."""

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from statlasso.data.dataset import Dataset
from statlasso.data.missing import MISSING
from statlasso.errors import StataError, syntax_error
from statlasso.language.varlists import (
    Base,
    Element,
    Group,
    Instrumented,
    Interaction,
    Operated,
    Operator,
    Varlist,
    merge_operators,
    parse_varlist,
)
from statlasso.numerics.arrays import Mask
from statlasso.runtime.design.columns import Series
from statlasso.runtime.design.series import series_values
from statlasso.runtime.state import State
from statlasso.runtime.variables import matching_names, require_numeric

MAX_COLUMNS = 500_000
MAX_INTERACTION_ORDER = 8


class Factor(NamedTuple):
    series: Series
    is_categorical: bool | None = None  # None: continuous alone, categorical in an interaction
    levels: tuple[int, ...] | None = None  # None: every level in the sample
    base: Base | None = None
    omitted: tuple[int, ...] | None = None


Term: TypeAlias = tuple[Factor, ...]  # categorical factors come first


def resolve_terms(state: State, varlist: Varlist) -> list[Term]:
    """The terms in their listed order. Repeats are merged later, when columns are made."""
    terms = _resolve_all(state, varlist, Operator())
    variables = state.data.variables
    for factor in itertools.chain.from_iterable(terms):
        if (variable := variables[factor.series.variable]).is_string:
            if factor.is_categorical:
                message = "string variables may not be used as factor variables"
                raise StataError(f"{variable.name}: {message}", 109, word=variable.name)
            require_numeric(variable)
    return terms


def split_dependent(state: State, varlist: Varlist) -> tuple[Series, Varlist]:
    """A model's outcome, and the rest of its list. `y*` may name the outcome and more."""
    if not varlist:
        raise StataError("varlist required", 100)
    first, *others = resolve_terms(state, varlist[:1]) or [()]
    if any(len(term) != 1 or term[0].is_categorical for term in (first, *others)):
        raise syntax_error("depvar may not be a factor variable")
    rest = parse_varlist(" ".join(term[0].series.name for term in others)) if others else ()
    return first[0].series, rest + varlist[1:]


def complete_rows(data: Dataset, series: Iterable[Series]) -> Mask:
    """The rows in which none of these series is missing."""
    complete = np.ones(data.n_rows, dtype=bool)
    for each in dict.fromkeys(series):
        variable = data.variables.get(each.variable)
        if variable is None or each.operator:
            complete &= series_values(data, each) < MISSING
        elif variable.has_missing:
            complete &= ~variable.is_missing()
    return complete


def series_of(terms: Iterable[Term]) -> Iterator[Series]:
    return (factor.series for term in terms for factor in term)


def term_text(term: Term) -> str:
    """The term in factor-variable notation."""

    def spelled(factor: Factor) -> str:
        prefix, base = "i" if factor.is_categorical else "c" * (len(term) > 1), factor.base
        if factor.levels:
            prefix += f"({' '.join(map(str, factor.levels))})"
        if base:
            rules = {
                "none": "n",
                "last": "(last)",
                "frequent": "(freq)",
                "rank": f"(#{base.number})",
            }
            prefix += "b" + rules.get(base.rule, str(base.number))
        prefix += factor.series.operator
        return f"{prefix}.{factor.series.variable}" if prefix else factor.series.variable

    return "#".join(map(spelled, term))


def check_size(n_columns: int) -> None:
    if n_columns > MAX_COLUMNS:
        hint = f"the model would have {n_columns:,} columns; the limit is {MAX_COLUMNS:,}"
        raise StataError("too many variables specified", 103, hint=hint)


def _resolve_all(state: State, varlist: Varlist, operator: Operator) -> list[Term]:
    return [term for element in varlist for term in _resolve(state, element, operator)]


def _resolve(state: State, element: Element, operator: Operator) -> list[Term]:
    match element:
        case Group():
            return _resolve_all(state, element.elements, operator)
        case Operated():
            return _resolve(state, element.operand, merge_operators(operator, element.operator))
        case Interaction():
            left, right = (
                [_as_interacted(term) for term in _resolve(state, side, operator)]
                for side in (element.left, element.right)
            )
            check_size(len(left) * len(right))
            crossed = [_crossed(a, b) for a in left for b in right]
            return left + right + crossed if element.is_factorial else crossed
        case Instrumented():
            raise syntax_error("invalid '='", word="=")
    settings = operator.is_categorical, operator.levels, operator.base, operator.omitted
    shifts = _shifts(operator)
    names = matching_names(state, element)
    return [(Factor(Series(name, *shift), *settings),) for name in names for shift in shifts]


def _shifts(operator: Operator) -> list[tuple[int, int, tuple[int, ...]]]:
    """The lag, differences and seasons of each series that L(1/2)D. and the like stand for."""
    shifts = []
    letters = [shift.letter for shift in operator.shifts]
    for orders in itertools.product(*(shift.orders for shift in operator.shifts)):
        by = {
            key: [n for n, of in zip(orders, letters, strict=True) if of == key] for key in "LFDS"
        }
        seasons = tuple(sorted(filter(None, by["S"])))
        shifts.append((sum(by["L"]) - sum(by["F"]), sum(by["D"]), seasons))
    return shifts


def _as_interacted(term: Term) -> Term:
    return tuple(each._replace(is_categorical=each.is_categorical is not False) for each in term)


def _crossed(left: Term, right: Term) -> Term:
    categorical = {each.series: each for each in (*left, *right) if each.is_categorical}
    if len(categorical) > MAX_INTERACTION_ORDER:
        raise syntax_error(f"interactions may hold at most {MAX_INTERACTION_ORDER} factors")
    return (*categorical.values(), *(each for each in (*left, *right) if not each.is_categorical))
