import numpy as np
import pytest


@pytest.fixture
def pair(stata, enter):
    enter("id x str1 s", "4 40 d", "2 20 b", "1 11 a", "5 . e")
    stata("save other")
    enter("byte id x", "3 3", "1 1", "2 .", "5 5")


def test_many_to_one_agrees_with_pandas(stata, panel, numbers):
    stata("""
        preserve
        collapse (sum) total=w if k > 0, by(sector year)
        replace year = year + 1
        tempfile totals
        save `totals'
        restore
        merge m:1 sector year using `totals'
        sort sector year firm
    """)
    totals = panel[panel.k > 0].groupby(["sector", "year"]).w.sum().rename("total").reset_index()
    joined = panel.merge(totals.assign(year=totals.year + 1), how="outer", indicator=True)
    joined = joined.sort_values(["sector", "year", "firm"])
    for name in ("firm", "year", "x", "total"):
        np.testing.assert_array_equal(numbers(name), joined[name])
    np.testing.assert_array_equal(numbers("_merge"), joined["_merge"].cat.codes + 1)


@pytest.mark.parametrize(
    ("options", "x", "results"),
    [
        ("", [1, ".", 3, 5, 40], [3, 3, 1, 3, 2]),
        ("update", [1, 20, 3, 5, 40], [5, 4, 1, 3, 2]),
        ("update replace", [11, 20, 3, 5, 40], [5, 4, 1, 3, 2]),
        ("keep(master match) keepus(s)", [1, ".", 3, 5], [3, 3, 1, 3]),
        ("keep(2) assert(1 2 matched)", [40], [2]),
    ],
)
def test_which_side_wins(stata, pair, values, options, x, results):
    stata(f"merge 1:1 id using other, {options}")
    assert (values("x"), values("_merge")) == (x, results)


def test_the_report_counts_the_rows_that_are_kept(stata, pair):
    printed = stata("merge 1:1 id using other, keep(1 3) nogen").splitlines()
    assert printed[0] == "(variable id was byte, now float to accommodate using data's values)"
    assert [line.split()[-1] for line in printed[4:7]] == ["1", "1", "0"]
    assert "_merge" not in stata.state.data
    assert stata.state.data.sorted_by == ("id",)


def test_merge_by_row_number(stata, pair, values):
    stata("keep in 1/2\nmerge 1:1 _n using other, generate(how)")
    assert (values("id"), values("s")) == ([3, 1, 1, 5], ["d", "b", "a", "e"])
    assert values("how") == [3, 3, 2, 2]


def test_further_matches_follow_the_data(stata, enter, values):
    enter("id b", "1 10", "1 11", "1 12", "2 20", ". 30")
    stata("save other")
    enter("id a", "2 3", "1 1", ". 5")
    stata("merge 1:m id using other")
    assert (values("a"), values("b")) == ([1, 3, 5, 1, 1], [10, 20, 30, 11, 12])
    assert stata.state.data.sorted_by == ()
    enter("id a", "1 1", "1 2", "2 3", "2 4")
    stata("merge m:m id using other, keep(match)")
    assert (values("a"), values("b")) == ([1, 2, 3, 4, 2], [10, 11, 20, 20, 12])


def test_either_side_may_be_empty(stata, pair, values):
    stata("drop if 1\nsave empty\nmerge 1:1 id using other, nogen\nmerge 1:1 id using empty")
    assert (values("id"), values("_merge")) == ([1, 2, 4, 5], [1] * 4)


@pytest.mark.parametrize(
    ("commands", "rc", "message"),
    [
        ("merge 1:1 id using other, assert(3)", 9, "not all observations matched"),
        ("expand 2\nmerge 1:1 id using other", 459, "observations in the master data"),
        ("gen _merge = 1\nmerge 1:1 id using other", 110, "_merge already defined"),
        ("gen s = 1\nmerge 1:1 s using other", 106, "key variable s is float in master but str1"),
        ("gen s = 1\nappend using other", 106, "variable s is float in master but str1"),
        ("gen z = _n\nmerge 1:1 z using other", 111, "variable z not found"),
        ("merge 1:1 id using other, replace", 198, "requires option update"),
        ("merge id using other", 198, "1:1, m:1, 1:m or m:m"),
        ("append using other nowhere", 601, "nowhere.dta not found"),
    ],
)
def test_errors_change_nothing(stata, pair, commands, rc, message):
    *setup, command = commands.splitlines()
    stata("\n".join(setup))
    before, error = stata.state.data, stata.error(command)
    assert (error.rc, message in str(error)) == (rc, True)
    assert stata.state.data is before


def test_append_fills_in_and_marks_sources(stata, pair, values):
    stata('keep in 1\nappend using other "other.dta", gen(source) keep(s x)')
    assert values("id") == [3, *"." * 8]
    assert values("s") == ["", *"dbaedbae"]
    assert values("source") == [0, 1, 1, 1, 1, 2, 2, 2, 2]


def test_append_to_nothing_and_by_force(stata, pair, values):
    stata("clear\nappend using other\ndrop s\ngenerate s = 7\nappend using other, force")
    assert values("s") == [7, 7, 7, 7, *"...."]


def test_labels_and_notes_come_along_but_the_data_s_own_stay(stata, enter):
    enter("a b", "1 1")
    stata('label define a 1 "theirs"\nlabel define b 1 "new"\nlabel values a a\nlabel values b b')
    stata("notes a: from the file\nsave other")
    enter("a", "1")
    stata('label define a 1 "ours"\nnotes a: at home\nappend using other other')
    assert stata.state.data.value_labels == {"a": {1: "ours"}, "b": {1: "new"}}
    assert stata("notes a") == "a:\n  1.  at home\n  2.  from the file"


def test_the_estimation_sample_follows_its_rows(stata, pair, values):
    stata("regress x id\nmerge 1:1 id using other\nappend using other\ngenerate used = e(sample)")
    assert values("used") == [1, 0, 1, 1, 0, 0, 0, 0, 0]
