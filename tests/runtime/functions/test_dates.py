"""Date functions, against Python's datetime."""

import calendar
from datetime import date, datetime, timedelta

import pytest

from statlasso.data.missing import MISSING

EPOCH = datetime(1960, 1, 1)


def days(*parts):
    return (date(*parts) - EPOCH.date()).days


def clock(*parts):
    return (datetime(*parts) - EPOCH) / timedelta(milliseconds=1)


def week(day):
    return min((day.timetuple().tm_yday + 6) // 7, 52)


def month_length(day):
    return calendar.monthrange(day.year, day.month)[1]


OF_A_DAY = {
    "year(d)": lambda d: d.year,
    "yofd(d)": lambda d: d.year,
    "month(d)": lambda d: d.month,
    "day(d)": lambda d: d.day,
    "quarter(d)": lambda d: (d.month + 2) // 3,
    "halfyear(d)": lambda d: 1 + (d.month > 6),
    "week(d)": week,
    "doy(d)": lambda d: d.timetuple().tm_yday,
    "dow(d)": lambda d: d.isoweekday() % 7,
    "mofd(d)": lambda d: 12 * (d.year - 1960) + d.month - 1,
    "daysinmonth(d)": month_length,
    "isleapyear(year(d))": lambda d: calendar.isleap(d.year),
    "lastdayofmonth(d)": lambda d: days(d.year, d.month, month_length(d)),
    "firstdayofmonth(d)": lambda d: days(d.year, d.month, 1),
    "dofm(mofd(d))": lambda d: days(d.year, d.month, 1),
    "dofq(qofd(d))": lambda d: days(d.year, (d.month - 1) // 3 * 3 + 1, 1),
    "dofh(hofd(d))": lambda d: days(d.year, 7 if d.month > 6 else 1, 1),
    "dofw(wofd(d))": lambda d: days(d.year, 1, 1) + 7 * (week(d) - 1),
    "dofy(year(d))": lambda d: days(d.year, 1, 1),
    "mdy(month(d), day(d), year(d))": lambda d: (d - EPOCH).days,
    "dofc(cofd(d) + 1)": lambda d: (d - EPOCH).days,
}


@pytest.mark.parametrize("expression", OF_A_DAY)
def test_three_centuries_of_days(stata, expression):
    stata(f"set obs 3000\ngenerate d = 37 * _n - 55000\ngenerate y = {expression}")
    expected = [OF_A_DAY[expression](EPOCH + timedelta(n)) for n in stata.column("d")]
    assert stata.column("y").tolist() == expected


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("mdy", [2, 29, 2023], MISSING),
        ("mdy", [13, 1, 2023], MISSING),
        ("year", [1e9], MISSING),
        ("ym", [1961, 2], 13),
        ("yq", [1959, 4], -1),
        ("yh", [1961, 2], 3),
        ("yw", [1961, 1], 52),
        ("yq", [1960, 5], MISSING),
        ("hms", [1, 2, 3.5], 3_723_500),
        ("hms", [24, 0, 0], MISSING),
        ("dhms", [1, 0, 0, 1], 86_401_000),
        ("mdyhms", [5, 6, 2024, 7, 8, 9], clock(2024, 5, 6, 7, 8, 9)),
        ("hh", [clock(1950, 5, 6, 7, 8, 9)], 7),
        ("mm", [clock(1950, 5, 6, 7, 8, 9)], 8),
        ("ss", [clock(1950, 5, 6, 7, 8, 9)], 9),
        ("hours", [5_400_000], 1.5),
        ("minutes", [90_000], 1.5),
        ("seconds", [1500], 1.5),
        ("msofhours", [1.5], 5_400_000),
        ("msofminutes", [1.5], 90_000),
        ("msofseconds", [1.5], 1500),
        ("date", ["05jan2020", "DMY"], days(2020, 1, 5)),
        ("daily", ["January 5, 2020", "MDY"], days(2020, 1, 5)),
        ("date", ["20200105", "YMD"], days(2020, 1, 5)),
        ("date", ["1/5/20", "MD20Y"], days(2020, 1, 5)),
        ("date", ["1/5/51", "MDY", 2050], days(1951, 1, 5)),
        ("date", ["1/5/20", "MDY"], MISSING),
        ("date", ["2020-01-05 10:30", "YMD#"], days(2020, 1, 5)),
        ("date", ["2020-01-05 10:30", "YMD"], MISSING),
        ("date", ["30feb2020", "DMY"], MISSING),
        ("date", ["", "DMY"], MISSING),
        ("clock", ["2020-01-05T10:30:01.5", "YMD#hms"], clock(2020, 1, 5, 10, 30, 1) + 500),
        ("clock", ["12:30 am", "hm"], 1_800_000),
        ("clock", ["1:00 p.m.", "hm"], 13 * 3_600_000),
        ("weekly", ["1961w2", "YW"], 53),
        ("monthly", ["Feb 1961", "MY"], 13),
        ("quarterly", ["1961Q2", "YQ"], 5),
        ("halfyearly", ["1961-2", "YH"], 3),
        ("yearly", ["61", "19Y"], 1961),
    ],
)
def test_values(check, name, arguments, expected):
    check(name, arguments, expected)


def test_literals(stata):
    literals = ["td(5jan1960)", "d(5jan1960)", "tw(1961w2)", "tm(1961m2)", "tq(1961q2)"]
    literals += ["th(1961h2)", "tc(00:01)", "tc(2jan1960 00:00:01)"]
    assert [stata.value(each) for each in literals] == [4, 4, 53, 13, 5, 3, 60_000, 86_401_000]
    assert stata.error("display td(30feb2020)").rc == 198
