"""The kinds of value that an argument or option can take, and how each is read from text."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, Literal, TypeAlias, TypeVar

from statlasso.data.formats import parse_format
from statlasso.data.missing import MISSING, MISSING_BY_NAME
from statlasso.data.names import check_variable_name, is_name
from statlasso.data.storage import StorageType, storage_type_named
from statlasso.errors import StataError, syntax_error
from statlasso.language.expressions import parse_assignment, parse_expression
from statlasso.language.numlists import parse_numlist
from statlasso.language.spelling import Spelling
from statlasso.language.varlists import Pattern, parse_varlist
from statlasso.language.words import split_words, unquoted

if TYPE_CHECKING:
    from statlasso.language.syntax import Syntax

T_co = TypeVar("T_co", covariant=True)

Suggestions: TypeAlias = Literal["variables", "files", "estimates", "matrices", "commands"]


class InvalidValue(Exception):
    """Raised by a reader, with what it expected. The binder words it as Stata would."""


@dataclass(frozen=True)
class Kind(Generic[T_co]):
    placeholder: str  # stands for the value in syntax diagrams
    read: Callable[[str], T_co]
    suggests: Suggestions | None = None
    keywords: tuple[Spelling, ...] = ()
    # The syntax inside the parentheses, by the keyword that selects it ("" if there is none).
    suboptions: "Mapping[str, type[Syntax]] | None" = None


@dataclass(frozen=True)
class NewVariable:
    name: str
    storage: StorageType | None = None


@dataclass(frozen=True)
class NewVariables:
    names: tuple[str, ...]  # not yet checked; one may be a stub*
    storage: StorageType | None = None


def real(
    minimum: float = -math.inf, maximum: float = math.inf, *, exclusive: bool = False
) -> Kind[float]:
    """A number within the bounds, or strictly between them if `exclusive`."""

    def read(text: str) -> float:
        number = _number(text)
        on_bound = number in (minimum, maximum)
        if not minimum <= number <= maximum or (exclusive and on_bound):
            raise InvalidValue(f"a number{_range_words(minimum, maximum, exclusive)}")
        return number

    return Kind("#", read)


def integer(minimum: float = -math.inf, maximum: float = math.inf) -> Kind[int]:
    def read(text: str) -> int:
        number = _number(text)
        if not number.is_integer() or not minimum <= number <= maximum:
            raise InvalidValue(f"an integer{_range_words(minimum, maximum, exclusive=False)}")
        return int(number)

    return Kind("#", read)


def choice(*declared: str) -> Kind[str]:
    """One of some keywords, which may be abbreviated. The value is the keyword in full."""
    keywords = tuple(Spelling.of(each) for each in declared)
    names = [keyword.name for keyword in keywords]

    def read(text: str) -> str:
        for keyword in keywords:
            if keyword.accepts(text):
                return keyword.name
        raise InvalidValue("one of " + ", ".join(names))

    return Kind("|".join(names), read, keywords=keywords)


def list_of(item: Kind[T_co]) -> Kind[tuple[T_co, ...]]:
    """Words that are each of the kind `item`."""

    def read(text: str) -> tuple[T_co, ...]:
        return tuple(item.read(word) for word in split_words(text))

    return Kind(f"{item.placeholder} ...", read, item.suggests, item.keywords)


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        raise InvalidValue("a number") from None
    if not abs(number) < MISSING or "_" in text:
        raise InvalidValue("a number")
    return number


def _range_words(minimum: float, maximum: float, exclusive: bool) -> str:
    above, below = ("greater than", "less than") if exclusive else ("at least", "at most")
    bounds = [(above, minimum), (below, maximum)]
    phrases = [f" {words} {bound:.12g}" for words, bound in bounds if math.isfinite(bound)]
    return " and".join(phrases)


def _name(text: str) -> str:
    if not is_name(text):
        raise syntax_error(f"{text} invalid name", word=text)
    return text


def _variable(text: str) -> str:
    match parse_varlist(text):
        case (Pattern(text=name),):
            return name
        case (_,):
            raise StataError("factor-variable and time-series operators not allowed", 101)
    raise StataError("too many variables specified", 103)


def _new_variable(text: str) -> NewVariable:
    *type_names, name = text.split()
    storage = storage_type_named(" ".join(type_names))
    if type_names and storage is None:
        raise StataError("too many variables specified", 103)
    check_variable_name(name)
    return NewVariable(name, storage)


def _new_variables(text: str) -> NewVariables:
    words = text.split()
    storage = storage_type_named(words[0]) if len(words) > 1 else None
    return NewVariables(tuple(words[storage is not None :]), storage)


def _format(text: str) -> str:
    parse_format(unquoted(text))
    return unquoted(text)


RAW = Kind("text", str)
TEXT = Kind("text", unquoted)
WORDS = list_of(TEXT)
NAME = Kind("name", _name)
NUMBER_OR_MISSING = Kind("#", lambda text: MISSING_BY_NAME.get(text) or _number(text))
FORMAT = Kind("%fmt", _format)
FILENAME = Kind("filename", unquoted, "files")
NUMLIST = Kind("numlist", parse_numlist)
EXPRESSION = Kind("exp", parse_expression, "variables")
ASSIGNMENT = Kind("[type] name = exp", parse_assignment, "variables")
VARIABLE = Kind("varname", _variable, "variables")
VARLIST = Kind("varlist", parse_varlist, "variables")
NEW_VARIABLE = Kind("[type] newvar", _new_variable)
NEW_VARIABLES = Kind("[type] newvar", _new_variables)
LEVEL = real(10, 99.99)
