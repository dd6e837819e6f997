"""`stset`."""

import numpy as np
import pytest

from statlasso.data.missing import to_nan


@pytest.fixture
def visits(stata):
    stata("""
        input id time event born joined w
        1  4 0 1 2 2
        1  9 1 1 2 2
        1 12 1 1 2 2
        2  7 2 3 0 1
        3  2 0 2 5 3
        3 10 0 2 5 3
        4  . 1 0 0 1
        end
    """)
    return stata


def spells(stata):
    """(_t0, _t, _d) for each row in use, and None for the others."""
    rows = np.column_stack([to_nan(stata.column(name)) for name in ("_t0", "_t", "_d")])
    assert np.array_equal(np.isnan(rows).all(axis=1), stata.column("_st") == 0)
    return [None if np.isnan(row).any() else tuple(row) for row in rows]


BY_ID = "time, failure(event) id(id)"


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("time if id < 3", [(0, 4, 1), (0, 9, 1), (0, 12, 1), (0, 7, 1), None, None]),
        ("time if id < 3, f(event==2)", [(0, 4, 0), (0, 9, 0), (0, 12, 0), (0, 7, 1), None, None]),
        (BY_ID, [(0, 4, 0), (4, 9, 1), None, (0, 7, 1), (0, 2, 0), (2, 10, 0)]),
        (
            f"{BY_ID} exit(time .)",
            [(0, 4, 0), (4, 9, 1), (9, 12, 1), (0, 7, 1), (0, 2, 0), (2, 10, 0)],
        ),
        (f"{BY_ID} exit(time 8)", [(0, 4, 0), (4, 8, 0), None, (0, 7, 1), (0, 2, 0), (2, 8, 0)]),
        (f"{BY_ID} origin(time born)", [(0, 3, 0), (3, 8, 1), None, (0, 4, 1), None, (0, 8, 0)]),
        (f"{BY_ID} enter(time joined)", [(2, 4, 0), (4, 9, 1), None, (0, 7, 1), None, (5, 10, 0)]),
        (
            f"{BY_ID} origin(born) enter(joined) scale(2)",
            [(0.5, 1.5, 0), (1.5, 4, 1), None, (0, 2, 1), None, (1.5, 4, 0)],
        ),
        (f"{BY_ID} origin(event==0)", [None, (0, 5, 1), None, None, None, (0, 8, 0)]),
        (f"{BY_ID} if(time > 5)", [None, (4, 9, 1), None, (0, 7, 1), None, (2, 10, 0)]),
        ("time if time > 5, f(event) id(id)", [None, (0, 9, 1), None, (0, 7, 1), None, (0, 10, 0)]),
        ("time if id > 1, f(event) time0(joined)", [*[None] * 3, (0, 7, 1), None, (5, 10, 0)]),
        ("time [iweight=w - 1]", [(0, 4, 1), (0, 9, 1), (0, 12, 1), None, (0, 2, 1), (0, 10, 1)]),
    ],
)
def test_spells(visits, settings, expected):
    visits(f"stset {settings}")
    assert spells(visits) == [*expected, None]


def test_the_order_of_the_rows_does_not_matter(visits):
    visits(f"stset {BY_ID}")
    expected = spells(visits)
    visits(f"generate row = _n\ngsort -time\nstset {BY_ID}\nsort row")
    assert spells(visits) == expected


def test_report(visits):
    visits("replace w = . if id == 2\nreplace time = 0 in 5")
    assert visits("stset time [iweight=w], id(id) failure(event==1)").splitlines() == [
        "Survival-time data settings",
        "",
        "           ID variable: id",
        "         Failure event: event==1",
        "Observed time interval: (time[_n-1], time]",
        "     Exit on or before: failure",
        "                Weight: [iweight=w]",
        "",
        "-" * 74,
        "          7  total observations",
        "          1  event time missing (time>=.)                   PROBABLE ERROR",
        "          1  observation ends on or before enter()",
        "          1  observation begins on or after (first) failure",
        "          1  weights invalid                                PROBABLE ERROR",
        "-" * 74,
        "          3  observations remaining, representing",
        "          2  subjects",
        "          1  failure in single-failure-per-subject data",
        "         19  total analysis time at risk and under observation",
        "                                                At risk from t =         0",
        "                                     Earliest observed entry t =         0",
        "                                          Last observed exit t =        10",
    ]


def test_frequency_weights_multiply_the_totals(visits):
    printed = visits("stset time [fweight=w], id(id) failure(event)")
    for line in ("11  weighted observations", "6  subjects", "3  failures", "55  total analysis"):
        assert f" {line}" in printed


def test_settings_are_saved_repeated_and_cleared(visits):
    visits(f"stset {BY_ID} scale(2)\nsave declared\nclear\nuse declared")
    visits("replace time = 6 in 1\nstset")
    assert spells(visits)[:2] == [(0, 3, 0), (3, 4.5, 1)]
    visits("stset, clear")
    assert visits.error("stcox born").rc == visits.error("stset").rc == 119


@pytest.mark.parametrize(
    ("settings", "rc"),
    [
        ("time, id(id)", 198),
        ("time, failure(nothing)", 111),
        ("time, origin(time nothing)", 111),
        ("time, scale(0)", 198),
        ("time [aweight=w]", 101),
    ],
)
def test_bad_input_keeps_the_old_settings(visits, settings, rc):
    visits(f"stset {BY_ID}")
    before = visits.state.data
    assert (visits.error(f"stset {settings}").rc, visits.state.data) == (rc, before)
