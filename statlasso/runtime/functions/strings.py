"""String functions. The classic ones count bytes and know ASCII only; the u ones, characters."""

import fnmatch
import re
import string
from collections.abc import Callable
from typing import TypeVar

from statlasso.data.formats import parse_format
from statlasso.data.missing import MISSING
from statlasso.data.names import MAX_NAME_LENGTH, abbreviate
from statlasso.data.numbers_in_text import number_in
from statlasso.errors import StataError
from statlasso.runtime.functions.declare import elementwise

S = TypeVar("S", str, bytes)

_UPPER = str.maketrans(string.ascii_lowercase, string.ascii_uppercase)
_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)
# Each punctuation mark is a word of its own, unless it stands inside one, as in it's or 1,000.
_UNICODE_WORD = re.compile(r"\w+(?:(?:['.]|(?<=\d),(?=\d))\w+)*|\S")

_OF_ONE_STRING: dict[str, Callable[[str], str]] = {
    "strupper upper": lambda s: s.translate(_UPPER),
    "strlower lower": lambda s: s.translate(_LOWER),
    "strproper proper": lambda s: re.sub("[A-Za-z]+", lambda word: word[0].capitalize(), s),
    "ustrupper": str.upper,
    "ustrlower": str.lower,
    "ustrtitle": str.title,
    "strtrim trim": lambda s: s.strip(" "),
    "strltrim ltrim": lambda s: s.lstrip(" "),
    "strrtrim rtrim": lambda s: s.rstrip(" "),
    "stritrim itrim": lambda s: re.sub(r"(?<=\S) +(?=\S)", " ", s),
    "ustrtrim": str.strip,
    "ustrltrim": str.lstrip,
    "ustrrtrim": str.rstrip,
    "strreverse reverse ustrreverse": lambda s: s[::-1],
}


def _declare_table() -> None:
    def declare(names: str, change: Callable[[str], str]) -> None:
        @elementwise(*names.split())
        def changed(text: str) -> str:
            return change(text)

    for names, change in _OF_ONE_STRING.items():
        declare(names, change)


_declare_table()


def _count(number: float) -> int:
    """A missing count means all."""
    return int(max(min(number, 2**40), -(2**40)))


def _part(text: S, start: float, length: float) -> S:
    first = _count(start) - 1 if start > 0 else len(text) + _count(start)
    return text[first : first + max(_count(length), 0)] if start and first >= 0 else text[:0]


@elementwise("substr")
def _bytes_part(text: str, start: float, length: float) -> str:
    return _part(text.encode(errors="replace"), start, length).decode(errors="replace")


@elementwise("usubstr", "udsubstr")
def _characters_part(text: str, start: float, length: float) -> str:
    return _part(text, start, length)


@elementwise("ustrleft")
def _left(text: str, count: float) -> str:
    return _part(text, 1, count)


@elementwise("ustrright")
def _right(text: str, count: float) -> str:
    return text[-_count(count) :] if count >= 1 else ""


@elementwise("strlen", "length")
def _n_bytes(text: str) -> float:
    return len(text.encode(errors="replace"))


@elementwise("ustrlen", "udstrlen")
def _n_characters(text: str) -> float:
    return len(text)


@elementwise("strpos", "index")
def _first_byte(text: str, part: str) -> float:
    return text.encode(errors="replace").find(part.encode(errors="replace")) + 1


@elementwise("strrpos")
def _last_byte(text: str, part: str) -> float:
    return text.encode(errors="replace").rfind(part.encode(errors="replace")) + 1


@elementwise("ustrpos")
def _first_character(text: str, part: str, start: float = 1.0) -> float:
    return text.find(part, max(_count(start) - 1, 0)) + 1


@elementwise("ustrrpos")
def _last_character(text: str, part: str) -> float:
    return text.rfind(part) + 1


@elementwise("indexnot")
def _first_other(text: str, allowed: str) -> float:
    return next((place for place, each in enumerate(text, 1) if each not in allowed), 0)


@elementwise("subinstr", "usubinstr")
def _substitute(text: str, old: str, new: str, count: float) -> str:
    return text.replace(old, new, max(_count(count), 0)) if old else text


@elementwise("subinword")
def substitute_words(text: str, old: str, new: str, count: float) -> str:
    if not old or count < 1:
        return text
    return re.sub(rf"(?<![^ ]){re.escape(old)}(?![^ ])", lambda _: new, text, count=_count(count))


def _nth(words: list[str], number: float) -> str:
    place = _count(number)
    return words[place - (place > 0)] if 0 < abs(place) <= len(words) else ""


@elementwise("word")
def _word(text: str, number: float) -> str:
    return _nth(text.split(), number)


@elementwise("wordcount")
def _n_words(text: str) -> float:
    return len(text.split())


@elementwise("ustrword")
def _unicode_word(text: str, number: float) -> str:
    return _nth(_UNICODE_WORD.findall(text), number)


@elementwise("ustrwordcount")
def _n_unicode_words(text: str) -> float:
    return len(_UNICODE_WORD.findall(text))


@elementwise("strmatch", "match")
def _matches(text: str, pattern: str) -> float:
    return fnmatch.fnmatchcase(text, pattern.replace("[", "[[]"))


@elementwise("abbrev")
def _abbreviated(text: str, width: float) -> str:
    return abbreviate(text, _count(width))


@elementwise("strtoname", "ustrtoname")
def _as_name(text: str, prefixes_digit: float = 1.0) -> str:
    name = re.sub(r"\W", "_", text)
    return ("_" * bool(prefixes_digit and name[:1].isdigit()) + name)[:MAX_NAME_LENGTH]


@elementwise("char", "uchar")
def _character(code: float) -> str:
    return chr(int(code)) if 0 < code < 0xD800 or 0xE000 <= code < 0x110000 else ""


@elementwise("real")
def _number(text: str) -> float:
    number = number_in(text)
    return MISSING if number is None else number


@elementwise("string", "strofreal")
def _text(number: float, display_format: str = "%9.0g") -> str:
    try:
        return parse_format(display_format).apply(number).strip()
    except StataError:
        return ""


@elementwise("fmtwidth")
def _format_width(display_format: str) -> float:
    try:
        return parse_format(display_format).width
    except StataError:
        return MISSING


@elementwise("plural")
def _plural(count: float, singular: str, other: str = "+s") -> str:
    if abs(count) == 1:
        return singular
    if other.startswith("-"):
        return singular.removesuffix(other[1:])
    return singular + other[1:] if other.startswith("+") else other
