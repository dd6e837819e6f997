import numpy as np
import pytest


def test_sort_is_stable_and_agrees_with_pandas(stata, panel, values):
    stata("sort sector k")
    expected = panel.sort_values(["sector", "k"], kind="stable")
    assert values("firm") == expected.firm.tolist()
    assert values("year") == expected.year.tolist()


def test_missing_values_sort_last_and_empty_text_first(stata, enter, values):
    enter("x str1 s", '.b "b"', '2 ""', '. "B"', '-1 "a"')
    stata("sort x")
    assert values("x") == [-1, 2, ".", ".b"]
    stata("sort s")
    assert values("s") == ["", "B", "a", "b"]


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("gsort -x", [3, 4, 1, 2]),
        ("gsort - x, mfirst", [2, 3, 4, 1]),
        ("gsort -s +x", [1, 3, 4, 2]),
        ("gsort -s -x, mfirst", [2, 3, 1, 4]),
    ],
)
def test_gsort(stata, enter, values, command, expected):
    enter("id x str1 s", '1 1 "b"', '2 . ""', '3 3 "b"', '4 2 "a"')
    stata(command)
    assert values("id") == expected


def test_gsort_leaves_the_data_sorted_by_its_ascending_start(stata, panel, values):
    stata("gsort firm -year\nby firm: keep if _n == 1")
    assert values("year") == panel.groupby("firm").year.max().tolist()
    assert stata.error("gsort -firm\nby firm: generate n = _n").rc == 5


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("order b a", "b a x10 x2"),
        ("order x*, last", "a b x10 x2"),
        ("order b, before(x2)", "x10 b x2 a"),
        ("order x10, after(a)", "x2 a x10 b"),
        ("order _all, alphabetic", "a b x10 x2"),
        ("order *, seq", "a b x2 x10"),
    ],
)
def test_order(stata, enter, command, expected):
    enter("x10 x2 a b")
    stata(command)
    assert " ".join(stata.state.data.variables) == expected


def test_by_counts_and_subscripts_within_groups(stata, panel, numbers):
    stata("""
        bys firm (year): gen double lag = x[_n-1]
        by firm: gen size = _N
        quietly by firm (year), sort: gen total = sum(k)
        gen double filled = x
        by firm: replace filled = filled[_n-1] if missing(filled)
    """)
    firms = panel.sort_values(["firm", "year"]).groupby("firm")
    np.testing.assert_array_equal(numbers("lag"), firms.x.shift())
    np.testing.assert_array_equal(numbers("size"), firms.k.transform("size"))
    np.testing.assert_array_equal(numbers("total"), firms.k.cumsum())
    np.testing.assert_array_equal(numbers("filled"), firms.x.ffill())


def test_by_repeats_a_command_and_survives_an_empty_group(stata, enter):
    enter("g x", "1 .", "2 3", "2 5")
    assert stata("bysort g: count if x < .").count("-> g = ") == 2
    assert stata.value("r(N)") == 2


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("by firm: generate n = _n", 5),
        ("bysort firm: sort x", 190),
        ("bysort firm: generate n = 1 in 1", 190),
        ("bysort firm: drop x", 190),
        ("bysort firm: generate n = nothing", 111),
        ("bysort firm", 198),
        ("order x, first last", 198),
        ("order x k, after(k)", 198),
    ],
)
def test_a_refused_command_leaves_the_data_alone(stata, panel, command, rc):
    before = stata.state.data
    assert stata.error(command).rc == rc
    assert stata.state.data is before


@pytest.mark.parametrize(
    "command",
    [
        "sort sector x",
        "gsort -x firm, generate(g)",
        "bysort firm (year): generate n = _n",
        "bysort firm: count",
        "isid firm",
        "expand 2",
        "sample 50, by(firm)",
        "compress",
        "recode k (min/0 = 0) (else = max), generate(r)",
        "encode sector, generate(code)",
        "destring sector, replace",
        "tostring k, replace",
        "mvencode x, mv(0)",
        "clonevar copy = sector",
    ],
)
def test_commands_run_on_data_without_rows(stata, panel, command):
    stata(f"drop if 1\n{command}")
    assert {len(each.stored) for each in stata.state.data.variables.values()} == {0}
