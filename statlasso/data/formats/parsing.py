"""From `%fmt` text to a Format."""

import re
from functools import lru_cache

from statlasso.data.formats.base import Format, StringFormat, invalid_format
from statlasso.data.formats.dates import date_format
from statlasso.data.formats.numbers import (
    HexadecimalFormat,
    NumberFormat,
    exponential,
    fixed,
    general,
)

_MAX_WIDTH = 2045
_NOTATIONS = {"g": general, "f": fixed, "e": exponential}
_NUMBER = re.compile(r"%(-?)(0?)([1-9][0-9]{0,3})(?:([.,])([0-9]{1,4}))?(e|[fg]c?)")
_STRING = re.compile(r"%([-~]?)([1-9][0-9]{0,3})s")
_DATE = re.compile(r"%(-?)(?:t([cCdwmqhyg])|d)(.*)")


@lru_cache(maxsize=1024)
def parse_format(text: str) -> Format:
    """The format that `text` spells; r(120) if it spells none."""
    if match := _NUMBER.fullmatch(text):
        return _number_format(match)
    if (match := _STRING.fullmatch(text)) and int(match[2]) <= _MAX_WIDTH:
        return StringFormat(int(match[2]), match[1] == "-", centered=match[1] == "~")
    if match := _DATE.fullmatch(text):
        return date_format(match[2] or "d", match[3], left_aligned=bool(match[1]))
    if text in ("%21x", "%-21x"):
        return HexadecimalFormat(21, "-" in text)
    raise invalid_format()


def formatted(value: float | str, format_text: str) -> str:
    """`value` in the format, padded to its width."""
    return parse_format(format_text).apply(value)


def _number_format(match: re.Match[str]) -> NumberFormat:
    minus, zero, width_digits, point, precision_digits, letters = match.groups()
    width, precision = int(width_digits), int(precision_digits or 0)
    if not precision <= width <= _MAX_WIDTH:
        raise invalid_format()
    return NumberFormat(
        width,
        left_aligned=bool(minus),
        notation=_NOTATIONS[letters[0]],
        precision=precision,
        commas=letters.endswith("c"),
        zero_filled=bool(zero),
        decimal_comma=point == ",",
    )
