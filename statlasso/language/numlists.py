"""Lists of numbers, and the row range of `in`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from lark import Token, v_args

from statlasso.data.missing import MISSING_BY_NAME, number_or_missing
from statlasso.errors import StataError, syntax_error
from statlasso.language.parser import Builder, Grammar

MAX_NUMLIST_LENGTH = 1_000_000


@dataclass(frozen=True)
class Progression:
    """first(step)last. A step of None is taken from the number before `first`."""

    first: float
    step: float | None
    last: float

    def count(self) -> int:
        if not self.step or not math.isfinite(steps := (self.last - self.first) / self.step):
            raise _invalid_numlist()
        return max(0, math.floor(steps + 1e-9) + 1)

    def value(self, index: int) -> float:
        # Rounding keeps .1(.1)1 from yielding .30000000000000004.
        exact = self.first + index * (self.step or 0)
        return exact if exact.is_integer() else round(exact, 15 - len(str(int(abs(exact)))))


@dataclass(frozen=True)
class RowRange:
    """Rows counted from 1; a negative number counts back from the last row."""

    first: int
    last: int


def parse_number(text: str) -> float:
    """The value of a NUMBER terminal, whose exponent may be written with d."""
    return number_or_missing(float(text.lower().replace("d", "e")))


@v_args(inline=True)
class _NumlistBuilder(Builder):
    def numlist(self, *items: Progression) -> tuple[Progression, ...]:
        return items

    def single(self, value: float) -> Progression:
        return Progression(value, 1, value)

    def consecutive(self, first: float, last: float) -> Progression:
        return Progression(first, 1 if last >= first else -1, last)

    def stepped(self, first: float, step: float, last: float) -> Progression:
        return Progression(first, step, last)

    def continued(self, first: float, last: float) -> Progression:
        return Progression(first, None, last)

    def value(self, *tokens: Token) -> float:
        text = "".join(tokens)
        return MISSING_BY_NAME.get(text) or parse_number(text)

    def row_range(self, first: int, last: int | None) -> RowRange:
        return RowRange(first, first if last is None else last)

    def row(self, *tokens: Token) -> int:
        text = "".join(tokens).lower()
        number = {"f": 1.0, "l": -1.0}.get(text) or parse_number(text)
        if not number or not number.is_integer():
            raise syntax_error(f"'{text}' invalid observation number")
        return int(number)


def _invalid_numlist(text: str = "", position: int = 0) -> StataError:
    return StataError("invalid numlist", 121)


_GRAMMAR = Grammar("numlist", ["numlist", "row_range"], _NumlistBuilder(), _invalid_numlist)


def parse_progressions(text: str) -> Sequence[Progression]:
    """The parts of a numlist, not yet spelled out."""
    parts: list[Progression] = []
    for part in _GRAMMAR.parse("numlist", text):
        if part.step is None:
            if not parts:
                raise _invalid_numlist()
            part = Progression(part.first, part.first - parts[-1].last, part.last)
        parts.append(part)
    return parts


def parse_numlist(text: str) -> tuple[float, ...]:
    parts = parse_progressions(text)
    if sum(part.count() for part in parts) > MAX_NUMLIST_LENGTH:
        raise StataError("invalid numlist has too many elements", 123)
    return tuple(
        part.value(index) if index else part.first
        for part in parts
        for index in range(part.count())
    )


def parse_row_range(text: str) -> RowRange:
    try:
        row_range: RowRange = _GRAMMAR.parse("row_range", text)
    except StataError:
        raise syntax_error(f"'{text}' invalid observation number", word=text) from None
    return row_range
