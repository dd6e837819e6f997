"""Expressions in a model's coefficients, with their derivatives."""

import dataclasses
import re

import numpy as np

from statlasso.commands.estimation.stubs import column_named
from statlasso.data.formats import formatted
from statlasso.data.missing import MISSING, to_nan
from statlasso.errors import StataError
from statlasso.language.clauses import split_pieces
from statlasso.language.expression_tree import (
    Binary,
    Coefficient,
    Expression,
    Name,
    OperatedName,
    Unary,
    walk,
)
from statlasso.language.kinds import EXPRESSION
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import complete_rows, resolve_terms, series_of
from statlasso.runtime.evaluation import evaluate_number
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.matrix_algebra import find_name
from statlasso.runtime.state import State
from statlasso.runtime.variables import lookup_variable

_EQUATION_PREFIX = re.compile(r"(?<![\w\]])\[(\w+)\](?!_b\[)([\w.#]+)")
_UNUSUAL_NAME = re.compile(r"(?<![\w.#:\[])(?:r\d+vs\d+\.|[\w.#]+@)[\w.#]+")


class Combinations:
    """Of the active estimates."""

    def __init__(self, state: State) -> None:
        self._state, self.estimates = state, state.active_estimates()
        b, variance = self.estimates.matrix("b"), self.estimates.matrix("V")
        if b is None or variance is None:
            hint = "a prediction lasso has no standard errors; see dsregress"
            raise StataError("last estimates do not have a variance matrix", 321, hint=hint)
        self.names, self.b = b.columns, b.values[0]
        self.variance = np.nan_to_num(to_nan(variance.values))
        self.df = self.estimates.number("df_r") if "df_r" in self.estimates.results else None

    def places_of(self, varlist: Varlist) -> list[int]:
        """The coefficients that a list stands for, without base levels."""
        places = [find_name(self.names, label) for label in self._labels(varlist)]
        return [p for p in dict.fromkeys(places) if p is not None and not _is_base(self.names[p])]

    def linear(self, node: Expression) -> Floats:
        """The multiple of each coefficient, and last the constant."""
        terms = np.zeros(len(self.b) + 1)
        if (place := self._place(node)) is not None:
            terms[place] = 1
            return terms
        match node:
            case Unary("-" | "+" as sign, operand):
                return self.linear(operand) * (-1 if sign == "-" else 1)
            case Binary("+", first, second):
                return self.linear(first) + self.linear(second)
            case Binary("-", first, second):
                return self.linear(first) - self.linear(second)
            case Binary("*", first, second):
                left, right = self.linear(first), self.linear(second)
                if _is_number(left):
                    return float(left[-1]) * right
                if _is_number(right):
                    return left * float(right[-1])
            case Binary("/", first, second):
                divisor = self.linear(second)
                if _is_number(divisor) and divisor[-1]:
                    return self.linear(first) / float(divisor[-1])
            case _ if all(self._place(each) is None for each in walk(node)):
                terms[-1] = evaluate_number(self._state, node)
                if terms[-1] < MISSING:
                    return terms
        raise StataError("not possible with test", 131, hint="nlcom takes nonlinear expressions")

    def nonlinear(self, node: Expression) -> tuple[float, Floats]:
        """The value, and its gradient by a fourth-order central difference."""
        used = {self._place(each) for each in walk(node) if isinstance(each, Coefficient)}
        value, gradient = self._value_at(node, self.b), np.zeros(len(self.b))
        for place in (each for each in used if each is not None and self.variance[each, each] > 0):
            step = np.zeros(len(self.b))
            error = self.variance[place, place] ** 0.5
            step[place] = 1e-3 * min(error, abs(self.b[place]) or error)
            near, far = (
                self._value_at(node, self.b + k * step) - self._value_at(node, self.b - k * step)
                for k in (1, 2)
            )
            gradient[place] = (8 * near - far) / (12 * step[place])
        return value, gradient

    def equation(self, terms: Floats) -> str:
        """As Stata writes it: equal to zero, with the constant moved to the right."""
        text = ""
        for name, multiple in zip(self.names, terms[:-1].tolist(), strict=True):
            if multiple:
                size = "" if abs(multiple) == 1 else f"{_number(abs(multiple))}*"
                text += f" {'-' if multiple < 0 else '+'} {size}{self._spelled(name)}"
        return f"{text.removeprefix(' +').strip() or 0} = {_number(0 - terms[-1])}"

    def _labels(self, varlist: Varlist) -> list[str]:
        data, terms = self._state.data, resolve_terms(self._state, varlist)
        rows = complete_rows(data, series_of(terms))
        return [column.label for column in expand_terms(data, terms, rows, all_levels=True)]

    def _spelled(self, name: str) -> str:
        equation, _, own = name.rpartition(":")
        return f"[{equation}]{own}" if equation and self.estimates.text("cmd") != "stcox" else own

    def _value_at(self, node: Expression, b: Floats) -> float:
        active = self._state.estimates
        assert active is not None
        moved = Matrix(b[None], ("y1",), self.names)
        changed = dataclasses.replace(active, results={**active.results, "b": moved})
        value = evaluate_number(dataclasses.replace(self._state, estimates=changed), node)
        if value >= MISSING:
            raise StataError("expression evaluates to missing", 498)
        return value

    def _place(self, node: Expression) -> int | None:
        match node:
            case Coefficient(name, is_standard_error=False) | Name(name):
                place = find_name(self.names, name)
                if place is None and name in self._state.scalars and isinstance(node, Name):
                    return None
                if place is None and (variable := lookup_variable(self._state, name)):
                    place = find_name(self.names, variable.name)
                if place is None:
                    raise StataError(f"{name} not found", 111, word=name)
                return place
            case OperatedName(varlist):
                return self._place(Coefficient(" ".join(self._labels(varlist)), False))
        return None


def read_expression(text: str) -> Expression:
    """Coefficients may also be written as [equation]name, r1vs0.treated or c.age@1.female."""
    text = _EQUATION_PREFIX.sub(r"_b[\1:\2]", text)
    return EXPRESSION.read(_UNUSUAL_NAME.sub(r"_b[\g<0>]", text))


def parenthesized(text: str) -> list[str]:
    """What stands in each pair of parentheses, if the text is nothing but such pairs."""
    pieces = split_pieces(text)
    return [each[1:-1] for each in pieces] if all(each[0] == "(" for each in pieces) else [text]


def _is_number(terms: Floats) -> bool:
    return not terms[:-1].any()


def _is_base(name: str) -> bool:
    return column_named(name.rpartition(":")[2]).is_base


def _number(value: float) -> str:
    return formatted(value, "%9.0g").strip()
