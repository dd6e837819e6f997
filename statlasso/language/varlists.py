"""The syntax tree of a variable list. Names are looked up later, against the data."""

import dataclasses
import functools
from dataclasses import dataclass
from typing import Literal, TypeAlias

from lark import Token, v_args

from statlasso.errors import StataError, syntax_error
from statlasso.language.numlists import parse_numlist
from statlasso.language.parser import Builder, Grammar
from statlasso.language.spelling import Spelling


@dataclass(frozen=True)
class Base:
    """How a factor's base level is chosen: by value, by rank, as the last or commonest, or not."""

    rule: Literal["level", "rank", "last", "frequent", "none"]
    number: int = 0


@dataclass(frozen=True)
class Shift:
    """A time-series operator: lag, forward, difference or seasonal difference."""

    letter: str  # L, F, D or S
    orders: tuple[int, ...]


@dataclass(frozen=True)
class Operator:
    """Everything that stands before a dot."""

    is_categorical: bool | None = None  # None: neither i. nor c.
    levels: tuple[int, ...] | None = None  # None: all of them
    base: Base | None = None
    omitted: tuple[int, ...] | None = None  # the empty tuple omits the variable itself
    shifts: tuple[Shift, ...] = ()


@dataclass(frozen=True)
class Pattern:
    """A name, an abbreviation, or a name with the wildcards *, ? and ~."""

    text: str


@dataclass(frozen=True)
class Span:
    first: str
    last: str


@dataclass(frozen=True)
class Operated:
    operator: Operator
    operand: "Element"


@dataclass(frozen=True)
class Group:
    elements: "Varlist"


@dataclass(frozen=True)
class Interaction:
    left: "Element"
    right: "Element"
    is_factorial: bool  # ## rather than #


@dataclass(frozen=True)
class Instrumented:
    """(endogenous = instruments)"""

    endogenous: "Varlist"
    instruments: "Varlist"


Element: TypeAlias = Pattern | Span | Operated | Group | Interaction | Instrumented
Varlist: TypeAlias = tuple[Element, ...]


@v_args(inline=True)
class _VarlistBuilder(Builder):
    def varlist(self, *elements: Element) -> Varlist:
        return elements

    def pattern(self, text: Token) -> Element:
        return Pattern(str(text))

    def span(self, first: Token, last: Token) -> Element:
        return Span(str(first), str(last))

    def operated(self, operator: Token, operand: Element) -> Element:
        outer = _parse_operator(operator[:-1])
        if outer.levels and isinstance(operand, Operated) and operand.operator.levels:
            raise syntax_error(f"{operator[:-1]}: operator invalid", hint="a level is an integer")
        return Operated(outer, operand)

    def group(self, elements: Varlist) -> Element:
        return Group(elements)

    def cross(self, left: Element, right: Element) -> Element:
        return Interaction(left, right, is_factorial=False)

    def factorial(self, left: Element, right: Element) -> Element:
        return Interaction(left, right, is_factorial=True)

    def instrumented(self, endogenous: Varlist, instruments: Varlist) -> Element:
        return Instrumented(endogenous, instruments)


_NAMED_BASES = {
    "first": Base("rank", 1),
    "last": Base("last"),
    **dict.fromkeys(Spelling.of("FREQuent").forms(), Base("frequent")),
}
_MARKED_LEVEL = Base("level", -1)  # the b of 2b.group, until its level is known


@v_args(inline=True)
class _OperatorBuilder(Builder):
    """Each modifier is an Operator with one thing set, and `operator` merges them."""

    def operator(self, levels: str | None, *modifiers: Operator) -> Operator:
        merged = self.indicator(levels) if levels else Operator()
        for modifier in modifiers:
            merged = merge_operators(merged, modifier)
        if merged.base == _MARKED_LEVEL:
            if not merged.levels:
                raise ValueError("a base needs a level")
            merged = dataclasses.replace(merged, base=Base("level", merged.levels[0]))
        return merged

    def indicator(self, levels: str | None) -> Operator:
        return Operator(True, levels=_whole_numbers(levels) if levels else None)

    def continuous(self) -> Operator:
        return Operator(False)

    def no_base(self) -> Operator:
        return Operator(True, base=Base("none"))

    def base(self, choice: str | None) -> Operator:
        if choice is None:
            return Operator(True, base=_MARKED_LEVEL)
        if choice in _NAMED_BASES:
            return Operator(True, base=_NAMED_BASES[choice])
        (number,) = _whole_numbers(choice.removeprefix("#"))
        return Operator(True, base=Base("rank" if choice.startswith("#") else "level", number))

    def omitted(self, levels: str | None) -> Operator:
        return Operator(True, omitted=_whole_numbers(levels)) if levels else Operator(omitted=())

    def shift(self, letter: Token, orders: str | None) -> Operator:
        return Operator(shifts=(Shift(letter.upper(), _whole_numbers(orders or "1")),))

    def selector(self, text: Token) -> str:
        return text.strip("() ")


def merge_operators(outer: Operator, inner: Operator) -> Operator:
    """Both operators at once, as in i.(L.x). The inner one wins where they disagree."""
    return Operator(
        outer.is_categorical if inner.is_categorical is None else inner.is_categorical,
        inner.levels or outer.levels,
        inner.base or outer.base,
        outer.omitted if inner.omitted is None else inner.omitted,
        outer.shifts + inner.shifts,
    )


def _whole_numbers(text: str) -> tuple[int, ...]:
    numbers = (float(text),) if text.isdigit() else parse_numlist(text)
    if not numbers or not all(0 <= number < 2**31 and number.is_integer() for number in numbers):
        raise ValueError("levels and lags are whole numbers")
    return tuple(int(number) for number in numbers)


def _invalid_varlist(text: str, position: int) -> StataError:
    if text.count("(") != text.count(")"):
        return StataError("parentheses unbalanced", 132)
    start = text.rfind(" ", 0, position) + 1
    word = (text[start:].split() or text.split())[0]
    return syntax_error(f"{word} invalid name", word=word)


_VARLIST = Grammar("varlist", ["varlist"], _VarlistBuilder(), _invalid_varlist)
_OPERATOR = Grammar("operator", ["operator"], _OperatorBuilder())


@functools.lru_cache(maxsize=256)
def _parse_operator(text: str) -> Operator:
    try:
        operator: Operator = _OPERATOR.parse("operator", text)
    except (StataError, ValueError):
        raise syntax_error(f"{text}: operator invalid", word=f"{text}.") from None
    return operator


def parse_varlist(text: str) -> Varlist:
    varlist: Varlist = _VARLIST.parse("varlist", text)
    return varlist
