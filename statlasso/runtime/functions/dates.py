"""Dates and times, counted from the start of 1960."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from statlasso.data.formats.dates import MONTH_NAMES
from statlasso.data.missing import MISSING
from statlasso.errors import syntax_error
from statlasso.numerics.arrays import AnyArray, Floats
from statlasso.runtime.functions.declare import elementwise, numeric

_EPOCH_DAY, _EPOCH_MONTH = np.datetime64("1960-01-01"), np.datetime64("1960-01")
_FIRST_DAY, _LAST_DAY = -679_350, 2_936_549  # of the years 100 to 9999
_DAY = 86_400_000
_PER_YEAR = {"w": 52, "m": 12, "q": 4, "h": 2}
_MONTH_NUMBERS = {
    spelled.lower(): number
    for number, name in enumerate(MONTH_NAMES, 1)
    for spelled in (name, name[:3])
} | {"sept": 9}


def _whole(values: Floats, limit: int) -> AnyArray:
    return np.floor(np.clip(np.nan_to_num(values), -limit, limit)).astype(np.int64)


def _month_of_day(days: Floats) -> Floats:
    months = (_EPOCH_DAY + _whole(days, 10**7)).astype("datetime64[M]") - _EPOCH_MONTH
    return np.where((days >= _FIRST_DAY) & (days < _LAST_DAY + 1), months.astype(np.int64), np.nan)


def _day_of_month(months: Floats) -> Floats:
    days = (_EPOCH_MONTH + _whole(months, 10**6)).astype("datetime64[D]") - _EPOCH_DAY
    count = days.astype(np.int64)
    return np.where(
        (count >= _FIRST_DAY) & (count <= _LAST_DAY) & (months == months), count, np.nan
    )


def _year(days: Floats) -> Floats:
    return 1960 + _month_of_day(days) // 12


def _day_in_year(days: Floats) -> Floats:
    return np.asarray(np.floor(days) + 1 - _day_of_month(_month_of_day(days) // 12 * 12))


def _last_day_of_month(days: Floats) -> Floats:
    return _day_of_month(_month_of_day(days) + 1) - 1


def _week(days: Floats) -> Floats:
    return np.minimum((_day_in_year(days) + 6) // 7, 52)


_OF_ONE_NUMBER: dict[str, Callable[[Floats], Any]] = {
    "year yofd": _year,
    "month": lambda d: _month_of_day(d) % 12 + 1,
    "day": lambda d: np.floor(d) + 1 - _day_of_month(_month_of_day(d)),
    "quarter": lambda d: _month_of_day(d) % 12 // 3 + 1,
    "halfyear": lambda d: _month_of_day(d) % 12 // 6 + 1,
    "week": _week,
    "doy": _day_in_year,
    "dow": lambda d: (np.floor(d) + 5) % 7,
    "firstdayofmonth": lambda d: _day_of_month(_month_of_day(d)),
    "lastdayofmonth": _last_day_of_month,
    "daysinmonth": lambda d: _last_day_of_month(d) + 1 - _day_of_month(_month_of_day(d)),
    "isleapyear": lambda y: (y % 4 == 0) & ((y % 100 != 0) | (y % 400 == 0)),
    "mofd": _month_of_day,
    "qofd": lambda d: _month_of_day(d) // 3,
    "hofd": lambda d: _month_of_day(d) // 6,
    "wofd": lambda d: (_year(d) - 1960) * 52 + _week(d) - 1,
    "dofm": _day_of_month,
    "dofq": lambda q: _day_of_month(np.floor(q) * 3),
    "dofh": lambda h: _day_of_month(np.floor(h) * 6),
    "dofy": lambda y: _day_of_month((np.floor(y) - 1960) * 12),
    "dofw": lambda w: _day_of_month(w // 52 * 12) + np.floor(w) % 52 * 7,
    "dofc": lambda t: t // _DAY,
    "cofd": lambda d: np.floor(d) * _DAY,
    "hh": lambda t: t % _DAY // 3_600_000,
    "mm": lambda t: t % 3_600_000 // 60_000,
    "ss": lambda t: t % 60_000 / 1000,
    "hours": lambda t: t / 3_600_000,
    "minutes": lambda t: t / 60_000,
    "seconds": lambda t: t / 1000,
    "msofhours": lambda h: h * 3_600_000,
    "msofminutes": lambda m: m * 60_000,
    "msofseconds": lambda s: s * 1000,
}


@numeric("mdy")
def _date(month: Floats, day: Floats, year: Floats) -> Floats:
    months = _period(year, month, 12)
    days = _day_of_month(months) + day - 1
    return np.where((_month_of_day(days) == months) & (day == np.floor(day)), days, np.nan)


@numeric("hms")
def _time(hour: Floats, minute: Floats, second: Floats) -> Floats:
    is_valid = (
        (hour >= 0) & (hour < 24) & (minute >= 0) & (minute < 60) & (second >= 0) & (second < 60)
    )
    return np.where(is_valid, np.round(1000 * (3600 * hour + 60 * minute + second)), np.nan)


@numeric("dhms")
def _day_and_time(days: Floats, hour: Floats, minute: Floats, second: Floats) -> Floats:
    return days * _DAY + _time(hour, minute, second)


@numeric("mdyhms")
def _date_and_time(m: Floats, d: Floats, y: Floats, h: Floats, n: Floats, s: Floats) -> Floats:
    return _day_and_time(_date(m, d, y), h, n, s)


def _period(year: Floats, number: Floats, per_year: int) -> Floats:
    is_valid = (year >= 100) & (year < 10_000) & (number >= 1) & (number < per_year + 1)
    return np.where(is_valid, (np.floor(year) - 1960) * per_year + np.floor(number) - 1, np.nan)


def _fields(text: str, mask: str, last_year: float) -> dict[str, Any] | None:
    """The numbers in `text`, by the letters of `mask`. None if the two do not fit."""
    codes = re.findall(r"\d\dY|[A-Za-z#]", mask)
    text, half_day = text.lower(), None
    if "h" in codes and (marker := re.search(r"(?<![a-z])([ap])\.?m\b\.?", text)):
        text, half_day = text.replace(marker[0], ""), marker[1]
    words = re.findall(r"(?<=:)\d+\.\d+|\d+|[a-z]+", text)
    if len(words) == 1 < len(codes):  # run together, as in 20240131
        short = len(words[0]) == 2 * len(codes)
        widths = [4 if code == "Y" and not short else 2 for code in codes]
        split = re.fullmatch("".join(rf"(\d{{{width}}})" for width in widths), words[0])
        words = list(split.groups()) if split else []
    if len(words) < len(codes) or (len(words) > len(codes) and codes[-1:] != ["#"]):
        return None
    found: dict[str, Any] = {"Y": 1960, "M": 1, "D": 1, "h": 0, "m": 0, "s": 0}
    for code, word in zip(codes, words, strict=False):
        if code != "#":
            found[code[-1]] = (
                float(word) if word[0].isdigit() else _MONTH_NUMBERS.get(word, math.nan)
            )
        if code.endswith("Y") and len(word) <= 2:
            century = (
                last_year - (last_year - found["Y"]) % 100 if last_year < MISSING else math.nan
            )
            found["Y"] = 100 * int(code[:2]) + found["Y"] if len(code) > 1 else century
    if half_day:
        found["h"] = found["h"] % 12 + 12 * (half_day == "p")
    return {letter: np.float64(value) for letter, value in found.items()}


@elementwise("date", "daily")
def _read_date(text: str, mask: str, last_year: float = MISSING) -> float:
    found = _fields(text, mask, last_year)
    return float(_date(found["M"], found["D"], found["Y"])) if found else MISSING


@elementwise("clock")
def _read_time(text: str, mask: str, last_year: float = MISSING) -> float:
    found = _fields(text, mask, last_year)
    return float(_date_and_time(*(found[letter] for letter in "MDYhms"))) if found else MISSING


@elementwise("yearly")
def _read_year(text: str, mask: str, last_year: float = MISSING) -> float:
    return float(_year(np.asarray(_read_date(text, mask, last_year))))


def _literal(value: float, text: str) -> float:
    if not value < MISSING:
        raise syntax_error(f"{text} invalid date")
    return value


@elementwise("td")
def _date_literal(text: str) -> float:
    return _literal(_read_date(text, "DMY"), text)


@elementwise("tc")
def _time_literal(text: str) -> float:
    mask = "DMY" * bool(re.search("[A-Za-z]{3}", text)) + "hms"[: text.count(":") + 1]
    return _literal(_read_time(text, mask), text)


def _declare_period(letter: str, reader: str) -> None:
    @numeric(f"y{letter}")
    def from_year(year: Floats, number: Floats) -> Floats:
        return _period(year, number, _PER_YEAR[letter])

    @elementwise(reader)
    def read(text: str, mask: str, last_year: float = MISSING) -> float:
        found = _fields(re.sub(rf"(?i)(?<![a-z]){letter}(?=\d)", " ", text), mask, last_year)
        if not found or letter.upper() not in found:
            return MISSING
        return float(from_year(found["Y"], found[letter.upper()]))

    @elementwise(f"t{letter}")
    def literal(text: str) -> float:
        return _literal(read(text, f"Y{letter.upper()}"), text)


def _declare_tables() -> None:
    def of_one_number(operation: Callable[[Floats], Any]) -> Callable[[Floats], Any]:
        return lambda x: operation(x)

    for names, operation in _OF_ONE_NUMBER.items():
        numeric(*names.split())(of_one_number(operation))
    for reader in ("weekly", "monthly", "quarterly", "halfyearly"):
        _declare_period(reader[0], reader)


_declare_tables()
