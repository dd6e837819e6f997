import numpy as np
import pandas as pd
import pytest


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("mean(x)", lambda x: x.transform("mean")),
        ("total(x)", lambda x: x.transform("sum")),
        ("sum(x)", lambda x: x.transform("sum")),
        ("count(x)", lambda x: x.transform("count")),
        ("sd(x)", lambda x: x.transform("std")),
        ("min(x)", lambda x: x.transform("min")),
        ("max(x)", lambda x: x.transform("max")),
        ("median(x)", lambda x: x.transform("median")),
        ("std(x)", lambda x: x.transform(lambda v: (v - v.mean()) / v.std())),
        ("pc(x)", lambda x: x.transform(lambda v: 100 * v / v.sum())),
        ("mad(x)", lambda x: x.transform(lambda v: (v - v.median()).abs().median())),
        ("mdev(x)", lambda x: x.transform(lambda v: (v - v.mean()).abs().mean())),
        ("rank(x)", lambda x: x.rank()),
        ("seq()", lambda x: x.cumcount() + 1),
    ],
)
def test_group_statistics_agree_with_pandas(stata, panel, numbers, call, expected):
    stata(f"egen double y = {call}, by(sector year)")
    np.testing.assert_allclose(numbers("y"), expected(panel.groupby(["sector", "year"]).x))


def test_the_prefix_by_with_a_condition(stata, panel, numbers):
    stata("gen row = _n\nbysort firm: egen double y = mean(x * 2) if k > 0\nsort row")
    expected = 2 * panel[panel.k > 0].groupby("firm").x.transform("mean")
    np.testing.assert_allclose(numbers("y"), expected.reindex(panel.index))


def test_group_and_tag_agree_with_pandas(stata, panel, numbers):
    stata("egen g = group(sector k)\negen t = tag(sector k)")
    np.testing.assert_array_equal(numbers("g"), panel.groupby(["sector", "k"]).ngroup() + 1)
    np.testing.assert_array_equal(numbers("t"), ~panel.duplicated(["sector", "k"]))


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("rank(x)", [2.5, 1, 2.5, ".", 4]),
        ("rank(x), field", [2, 4, 2, ".", 1]),
        ("rank(x), track", [2, 1, 2, ".", 4]),
        ("rank(-x), unique", [2, 4, 3, ".", 1]),
        ("group(x)", [2, 1, 2, ".", 3]),
        ("group(x s), missing", [3, 1, 2, 5, 4]),
        ("group(s) in 2/5", [".", 1, ".", 1, 2]),
        ("tag(x) if _n > 1", [0, 1, 1, 0, 1]),
        ("pctile(x), p(25)", [3] * 5),
        ("iqr(x)", [4] * 5),
        ("count(s)", [4] * 5),
        ("total(x > 4 & x < .)", [3] * 5),
        ("total(x), by(x) missing", [10, 1, 10, ".", 9]),
        ("mode(x)", [5] * 5),
        ("mode(s)", [""] * 5),
        ("mode(s), minmode", ["a"] * 5),
        ("mode(s), maxmode", ["b c"] * 5),
        ("cut(x), at(0 5 9)", [5, 0, 5, ".", "."]),
        ("cut(x), at(0(5)10) icodes", [1, 0, 1, ".", 1]),
        ("cut(x), group(2)", [1, 0, 1, ".", 1]),
        ("seq(), f(3) t(1)", [3, 2, 1, 3, 2]),
        ("seq(), block(2)", [1, 1, 2, 2, 3]),
        ("concat(x s), p(_)", ["5_b c", "1_a", "5_", "._a", "9_b c"]),
        ('concat(s x) in 1/2, punct(", ") format(%02.0f)', ["b c, 05", "a, 01", "", "", ""]),
        ("ends(s)", ["b", "a", "", "a", "b"]),
        ("ends(s), last", ["c", "a", "", "a", "c"]),
        ("ends(s), tail", ["c", "", "", "", "c"]),
        ("anyvalue(x), v(1 9)", [".", 1, ".", ".", 9]),
    ],
)
def test_functions_with_ties_and_missing_values(stata, enter, values, call, expected):
    enter("x str3 s", '5 "b c"', "1 a", '5 ""', ". a", '9 "b c"')
    stata(f"egen y = {call}")
    assert values("y") == expected


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("rowtotal(a-c)", [6, 4, 0]),
        ("rsum(a b c), missing", [6, 4, "."]),
        ("rowmean(a-c)", [2, 4, "."]),
        ("rowsd(a-c)", [1, ".", "."]),
        ("rowmin(a-c)", [1, 4, "."]),
        ("rowmax(a-c)", [3, 4, "."]),
        ("rowmedian(a-c)", [2, 4, "."]),
        ("rowpctile(a-c), p(90)", [3, 4, "."]),
        ("rowfirst(a-c)", [1, 4, "."]),
        ("rowlast(a-c)", [2, 4, "."]),
        ("rowmiss(*)", [0, 3, 3]),
        ("rownonmiss(*), strok", [4, 1, 1]),
        ("anycount(a-c) in 1/2, values(1/3)", [3, 0, 0]),
        ("anymatch(a-c), values(4)", [0, 1, 0]),
        ("diff(a c)", [1, 0, 0]),
    ],
)
def test_row_functions(stata, enter, values, call, expected):
    enter("a b c str1 s", "1 3 2 x", '. 4 . ""', ". . . y")
    stata(f"egen y = {call}")
    assert values("y") == expected


def test_labels_of_groups_and_cuts(stata, enter):
    enter("x str5 s", "1 north", "7 south")
    stata("egen g = group(s x), label\negen c = cut(x), at(0 5 10) label")
    assert stata.state.data.labels_of("g") == {1: "north 1", 2: "south 7"}
    assert stata.state.data.labels_of("c") == {0: "0-", 1: "5-"}
    assert stata.state.data["g"].label == "group(s x)"


@pytest.mark.parametrize(
    "call",
    [
        *("mean(x)", "median(x)", "sd(x)", "std(x)", "rank(x)", "mode(x)", "count(x)", "seq()"),
        *("group(x), label", "cut(x), group(3) label", "rowmean(x k)", "rowfirst(x k)", "mad(x)"),
    ],
)
def test_no_selected_rows_give_missing_values(stata, panel, numbers, call):
    function, _, options = call.partition(",")
    printed = stata(f"egen y = {function} if 0, {options}")
    assert printed == f"({len(panel)} missing values generated)"
    assert pd.isna(numbers("y")).all()


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("egen y = average(x)", 133),
        ("egen x = mean(k)", 110),
        ("egen y = mean(sector)", 109),
        ("egen y = rowtotal(x sector)", 109),
        ("egen y = rownonmiss(x sector)", 109),
        ("egen y = diff(x sector)", 109),
        ("egen y = mean(x), p(5)", 198),
        ("egen y = pctile(x), p(100)", 198),
        ("egen y = cut(x)", 198),
        ("egen y = group()", 100),
        ("egen y = group(k), by(firm)", 190),
        ("bysort firm: egen y = mean(x), by(year)", 190),
    ],
)
def test_errors(stata, panel, command, rc):
    assert stata.error(command).rc == rc
