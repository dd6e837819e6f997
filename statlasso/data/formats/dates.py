"""The `%t` formats and their detail codes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from statlasso.data.formats.base import Format, invalid_format
from statlasso.data.formats.calendar import Moment, moment_of
from statlasso.data.formats.numbers import general

MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_DEFAULT_DETAILS = {
    "c": "DDmonCCYY_HH:MM:SS",
    "C": "DDmonCCYY_HH:MM:SS",
    "d": "DDmonCCYY",
    "w": "CCYY!www",
    "m": "CCYY!mnn",
    "q": "CCYY!qq",
    "h": "CCYY!hh",
    "y": "CCYY",
}
_NUMBER_WIDTH = 9


class _Piece(NamedTuple):
    """One detail code: the most characters it can print, and how it prints."""

    width: int
    show: Callable[[Moment], str]


def _literal(text: str) -> _Piece:
    return _Piece(len(text), lambda _: text)


def _counter(filled: str, bare: str, read: Callable[[Moment], int]) -> dict[str, _Piece]:
    """The two codes for a number: with leading zeros and without."""
    width = len(filled)
    return {
        filled: _Piece(width, lambda moment: str(read(moment)).zfill(width)),
        bare: _Piece(width, lambda moment: str(read(moment))),
    }


def _month(width: int, case: Callable[[str], str] = str) -> _Piece:
    return _Piece(width, lambda moment: case(MONTH_NAMES[moment.time.month - 1][:width]))


def _weekday(width: int, case: Callable[[str], str] = str) -> _Piece:
    return _Piece(width, lambda moment: case(_DAY_NAMES[moment.time.weekday()][:width]))


def _fraction(digits: int) -> _Piece:
    return _Piece(digits + 1, lambda moment: f".{moment.time.microsecond:06}"[: digits + 1])


def _half_day(morning: str, afternoon: str) -> _Piece:
    return _Piece(len(morning), lambda moment: morning if moment.time.hour < 12 else afternoon)


def _day_of_year(moment: Moment) -> int:
    return moment.time.timetuple().tm_yday


_CODES = {
    **_counter("CC", "cc", lambda moment: moment.time.year // 100),
    **_counter("YY", "yy", lambda moment: moment.time.year % 100),
    **_counter("JJJ", "jjj", _day_of_year),
    **_counter("NN", "nn", lambda moment: moment.time.month),
    **_counter("DD", "dd", lambda moment: moment.time.day),
    **_counter("WW", "ww", lambda moment: min((_day_of_year(moment) + 6) // 7, 52)),
    **_counter("HH", "hH", lambda moment: moment.time.hour),
    **_counter("Hh", "hh", lambda moment: moment.time.hour % 12 or 12),
    **_counter("MM", "mm", lambda moment: moment.time.minute),
    **_counter("SS", "ss", lambda moment: moment.time.second + moment.is_leap_second),
    "h": _Piece(1, lambda moment: str((moment.time.month + 5) // 6)),
    "q": _Piece(1, lambda moment: str((moment.time.month + 2) // 3)),
    "Month": _month(9),
    "Mon": _month(3),
    "month": _month(9, str.lower),
    "mon": _month(3, str.lower),
    "DAYNAME": _weekday(9, lambda name: name.ljust(9)),
    "Dayname": _weekday(9),
    "Day": _weekday(3),
    "Da": _weekday(2),
    "day": _weekday(3, str.lower),
    "da": _weekday(2, str.lower),
    **{"." + "s" * digits: _fraction(digits) for digits in (1, 2, 3)},
    **{am: _half_day(am, "p" + am[1:]) for am in ("am", "a.m.")},
    **{am: _half_day(am, "P" + am[1:]) for am in ("AM", "A.M.")},
    **{mark: _literal(mark) for mark in ".,:-/\\'"},
    "_": _literal(" "),
    "+": _literal(""),
}
# The one-letter codes of Stata 9, which files still carry: %dD_m_Y.
_OLD_CODES = {
    **{letter: letter * 2 for letter in "CcYyNnDdWw"},
    **{"J": "JJJ", "j": "jjj", "M": "Month", "m": "Mon", "L": "month", "l": "mon"},
}
_CODES |= {old: _CODES[new] for old, new in _OLD_CODES.items()}
_CODE = "|".join(["!.", *map(re.escape, sorted(_CODES, key=len, reverse=True))])


@dataclass(frozen=True)
class DateFormat(Format):
    """A `%t` format. `unit` is the letter after the t."""

    unit: str
    pieces: tuple[_Piece, ...]

    def _number(self, value: float) -> str:
        moment = None if self.unit == "g" else moment_of(value, self.unit)
        if moment is None:
            return general(value, max(self.width, _NUMBER_WIDTH))
        return "".join(piece.show(moment) for piece in self.pieces)


def date_format(unit: str, details: str, *, left_aligned: bool) -> DateFormat:
    """The format `%t<unit><details>`."""
    if unit == "g":
        if details:
            raise invalid_format()
        return DateFormat(_NUMBER_WIDTH, left_aligned, unit, ())
    details = details or _DEFAULT_DETAILS[unit]
    codes = re.findall(_CODE, details)
    if "".join(codes) != details:
        raise invalid_format()
    pieces = tuple(_literal(code[1]) if code[0] == "!" else _CODES[code] for code in codes)
    return DateFormat(sum(piece.width for piece in pieces), left_aligned, unit, pieces)
