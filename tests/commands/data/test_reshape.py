import numpy as np
import pytest


def names(stata):
    return " ".join(stata.state.data.variables)


def test_wide_agrees_with_pandas_and_long_undoes_it(stata, panel, numbers):
    stata('label variable x "Output"\nlabel variable year "Year"')
    stata("reshape wide x k w, i(firm) j(year)")
    for year, column in panel.pivot(index="firm", columns="year", values="x").items():
        np.testing.assert_array_equal(numbers(f"x{year}"), column)
    stata("reshape long\ndrop if missing(k)")
    expected = panel.sort_values(["firm", "year"])
    for name in ("firm", "year", "x", "k"):
        np.testing.assert_array_equal(numbers(name), expected[name])
    assert names(stata) == "firm year x k w sector"
    assert (stata.state.data["x"].label, stata.state.data["year"].label) == ("Output", "Year")


def test_long_with_gaps_mixed_types_and_a_marked_place(stata, enter, values):
    enter("id byte a2 double a10 str2 q2r sex", "2 1 .5 x 0", "1 .a 1e9 yy 1")
    printed = stata("reshape long a q@r, i(id) j(t)")
    assert printed.startswith("(j = 2 10)\n(variable q10r not found)\n")
    assert names(stata) == "id t a qr sex"
    assert (values("t"), values("sex")) == ([2, 10, 2, 10], [1, 1, 0, 0])
    assert (values("a"), values("qr")) == ([".a", 1e9, 1, 0.5], ["yy", "", "x", ""])
    stata("reshape wide")
    assert names(stata) == "id a2 q2r a10 q10r sex"


def test_text_values_and_two_identifiers(stata, enter, values):
    enter("h str1 p inc_m inc_f", "1 a 1 2", "1 b 3 4")
    stata("reshape long inc_, i(h p) j(sex) string")
    assert (values("sex"), values("inc_")) == (["f", "m", "f", "m"], [2, 1, 4, 3])
    stata("reshape wide inc*, i(h sex) j(p) string")
    assert (values("inc_a"), values("inc_b")) == ([2, 1], [4, 3])


def test_listed_values(stata, enter, values):
    enter("id x1 x2 x3", "1 4 5 6")
    stata("reshape long x, i(id) j(t 1/2)")
    assert (values("x"), values("x3")) == ([4, 5], [6, 6])
    stata("reshape wide x, i(id) j(t 0/2)")
    assert values("x0") + values("x1") + values("x2") == [".", 4, 5]


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("reshape wide x, i(firm) j(year)", 9),
        ("reshape wide x k w, i(sector) j(year)", 9),
        ("reshape wide x k w, i(firm) j(year 2001)", 9),
        ("reshape wide k w, i(firm) j(x)", 498),
        ("reshape wide x k w, i(firm year) j(sector)", 109),
        ("reshape wide x k w, i(firm year) j(year)", 198),
        ("reshape wide x, j(year)", 198),
        ("reshape long x, i(firm year) j(t)", 111),
        ("reshape long x, i(firm) j(year)", 110),
        ("rename x x1\nreshape long x, i(firm) j(t)", 9),
        ("generate x1 = 1\nreshape long x, i(firm year) j(t)", 110),
        ("drop if 1\nreshape wide x k w, i(firm) j(year)", 2000),
        ("reshape long", 111),
    ],
)
def test_errors(stata, panel, command, rc):
    assert stata.error(command).rc == rc
