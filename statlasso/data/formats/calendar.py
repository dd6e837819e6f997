"""From Stata's counts of time since 1960 to the calendar."""

import math
from datetime import datetime, timedelta
from typing import NamedTuple

_EPOCH = datetime(1960, 1, 1)
_FIRST_YEAR = 100
_PERIODS_PER_YEAR = {"m": 12, "q": 4, "h": 2}
_JUNE_LEAP_SECONDS = (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)
_DECEMBER_LEAP_SECONDS = (*range(1972, 1980), 1987, 1989, 1990, 1995, 1998, 2005, 2008, 2016)
# The %tc value of the midnight that follows each leap second.
_LEAP_MIDNIGHTS = sorted(
    (midnight - _EPOCH) // timedelta(milliseconds=1)
    for midnight in (
        *(datetime(year, 7, 1) for year in _JUNE_LEAP_SECONDS),
        *(datetime(year + 1, 1, 1) for year in _DECEMBER_LEAP_SECONDS),
    )
)


class Moment(NamedTuple):
    """A point in time. `datetime` has no 23:59:60, so a leap second is 23:59:59 and a flag."""

    time: datetime
    is_leap_second: bool = False


def moment_of(value: float, unit: str) -> Moment | None:
    """When period `value` of a `%t` unit begins; None outside the years 100 to 9999."""
    count = math.floor(value)
    try:
        moment = _with_leap_seconds(count) if unit == "C" else Moment(_start(count, unit))
    except (OverflowError, ValueError):
        return None
    return moment if moment.time.year >= _FIRST_YEAR else None


def _start(count: int, unit: str) -> datetime:
    if unit == "c":
        return _EPOCH + timedelta(milliseconds=count)
    if unit == "d":
        return _EPOCH + timedelta(days=count)
    if unit == "y":
        return datetime(count, 1, 1)
    if unit == "w":
        years, weeks = divmod(count, 52)
        return datetime(_EPOCH.year + years, 1, 1) + timedelta(weeks=weeks)
    years, months = divmod(count * 12 // _PERIODS_PER_YEAR[unit], 12)
    return datetime(_EPOCH.year + years, months + 1, 1)


def _with_leap_seconds(milliseconds: int) -> Moment:
    for midnight in _LEAP_MIDNIGHTS:
        if milliseconds < midnight:
            break
        milliseconds -= 1000
        if milliseconds < midnight:
            return Moment(_start(milliseconds, "c"), is_leap_second=True)
    return Moment(_start(milliseconds, "c"))
