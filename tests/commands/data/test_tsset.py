import numpy as np
import pytest


def test_lags_follow_the_declaration_even_after_a_rename(stata, panel, numbers):
    stata("xtset firm year\nrename year t\ngenerate double lag = L.x")
    earlier = panel.assign(year=panel.year + 1)[["firm", "year", "x"]]
    expected = panel[["firm", "year"]].merge(earlier, how="left").sort_values(["firm", "year"])
    np.testing.assert_array_equal(numbers("lag"), expected.x)
    assert "Time variable: t, 2001 to 2006, but with gaps" in stata("xtset")


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("xtset id", ["id (balanced)"]),
        ("xtset id t, delta(5) yearly", ["id (strongly balanced)", "t, 1990 to 1995", "5 years"]),
        ("tsset id n", ["id (weakly balanced)", "n, 0 to 4, but with a gap", "1 unit"]),
        ("tsset n, q", ["n, 1960q1 to 1961q1, but with a gap", "1 quarter"]),
    ],
)
def test_reports(stata, enter, command, expected):
    enter("id t n", "1 1990 0", "1 1995 1", "2 1995 4", "2 1990 2")
    assert [line.partition(": ")[2] for line in stata(command).splitlines()] == expected


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("tsset year", 451),
        ("xtset firm x", 451),
        ("xtset firm year, delta(2)", 451),
        ("xtset sector year", 109),
        ("xtset firm year k", 103),
        ("xtset", 459),
        ("xtset firm year\ntsset, clear\ngenerate lag = L.x", 111),
    ],
)
def test_errors(stata, panel, command, rc):
    assert stata.error(command).rc == rc
