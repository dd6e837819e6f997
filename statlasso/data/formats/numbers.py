"""The numeric formats: general, fixed, exponential and hexadecimal."""

import struct
from collections.abc import Callable
from dataclasses import dataclass

from statlasso.data.formats.base import Format
from statlasso.data.missing import MISSING, missing_name

_MACRO_WIDTH = 18
# Below this, e-notation shows more significant digits than plain notation, whatever the width.
_SMALLEST_PLAIN = 1e-5
_SHORTEST_EXPONENTIAL = len("1.0e+00")
_SWAP_SEPARATORS = str.maketrans(".,", ",.")


def exponential(value: float, width: int, decimals: int = 0, commas: bool = False) -> str:
    """`%w.de`: as many decimals as fit beside a sign, and no more than d unless d is 0."""
    room = width - len("-1.e+00") - (value != 0 and not 1e-99 <= abs(value) < 1e100)
    return f"{value:.{max(1, min(room, decimals or room))}e}"


def general(value: float, width: int, digits: int = 0, commas: bool = False) -> str:
    """`%w.dg`: w - 2 digits, since a sign and a point always have their place.

    A nonzero d limits the significant digits, but never rounds to the left of the point.
    """
    if value == 0:
        return "0"
    plain = _plain(abs(value), width, digits, commas)
    if plain is None:
        return exponential(value, width, digits and max(digits - 1, 1))
    return "-" + plain if value < 0 else plain


def _plain(size: float, width: int, digits: int, commas: bool) -> str | None:
    """A positive number for `general`, or None if it calls for e-notation."""
    if size < _SMALLEST_PLAIN and float(exponential(size, width)) < _SMALLEST_PLAIN:
        return None
    places = max(width - 2, 1)
    whole_digits = len(str(int(size))) if size >= 1 else 0
    separators = (whole_digits - 1) // 3 if commas and whole_digits else 0
    if whole_digits + separators >= width:
        separators = 0
    decimals = places - whole_digits - separators
    if digits:
        exponent = int(f"{size:.{digits - 1}e}".partition("e")[2])
        decimals = min(decimals, digits - 1 - exponent)
    grouping = "," if separators else ""
    if decimals > 0:
        return f"{size:{grouping}.{decimals}f}".strip("0").rstrip(".") or None
    # A format too narrow for e-notation gains nothing by it until the number is as long.
    longest = places if width > _SHORTEST_EXPONENTIAL else _SHORTEST_EXPONENTIAL - 1
    return f"{size:{grouping}.0f}" if 0 < round(size) < 10**longest else None


def fixed(value: float, width: int, decimals: int, commas: bool = False) -> str:
    """`%w.df`. A number that does not fit loses its commas, then turns to e-notation if large."""
    if commas and len(text := f"{value:,.{decimals}f}") <= width:
        return text
    text = f"{value:.{decimals}f}"
    if len(text) <= width or abs(value) < 1000:
        return text
    return min(text, exponential(value, width), key=len)


def macro_text(value: float) -> str:
    """A number as `local x = exp` stores it."""
    if -1e15 < value < 1e15 and (whole := int(value)) == value:
        return str(whole)
    number = float(value)
    return general(number, _MACRO_WIDTH) if -MISSING < number < MISSING else missing_name(number)


@dataclass(frozen=True)
class NumberFormat(Format):
    """`%w.dg`, `%w.df` and `%w.de`."""

    notation: Callable[[float, int, int, bool], str]
    precision: int
    commas: bool
    zero_filled: bool
    decimal_comma: bool

    def _number(self, value: float) -> str:
        # Adding zero turns -0.0 into 0.0.
        text = self.notation(value + 0.0, self.width, self.precision, self.commas)
        if self.decimal_comma:
            text = text.translate(_SWAP_SEPARATORS)
        return text.zfill(self.width) if self.zero_filled and not self.left_aligned else text


@dataclass(frozen=True)
class HexadecimalFormat(Format):
    """`%21x`: every bit of a double, missing values included."""

    def _number(self, value: float) -> str:
        (bits,) = struct.unpack(">Q", struct.pack(">d", value))
        sign = "-" if bits >> 63 else "+"
        exponent = (bits >> 52) & 0x7FF
        return f"{sign}{min(exponent, 1)}.{bits % 2**52:013x}X{exponent - 1023:+04x}"

    def _missing(self, value: float) -> str:
        return self._number(value if MISSING <= value < float("inf") else MISSING)
