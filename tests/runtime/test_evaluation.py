"""Operators, missing values, subscripts and names in expressions."""

import pytest

from statlasso.data.missing import MISSING, MISSING_BY_NAME


@pytest.mark.parametrize(
    ("left", "rest", "value"),
    [
        ("2", "+ 3 * 4", 14),
        ("2", "- 3 - 4", -5),
        ("2", "^3^2", 64),
        ("2", "^-1", 0.5),
        ("0", "+ -2^2", -4),
        ("0", "+ !0 + ~5", 1),
        ("3", "> 2 > 1", 0),
        ("1", "| 0 & 0", 1),
        ("1", "~= 2 & 1 != 1", 0),
        ("0", "^0", 1),
        ("1.5e1", "+ 1d1 + .5 + 1.", 26.5),
        ("1", "/ 0", MISSING),
        ("-8", "^(1/3)", MISSING),
        ("8e307", "* 2", MISSING),
        ("-8e307", "* 2", MISSING),
        (".", "* 0", MISSING),
        (".", "^0", MISSING),
        (".a", "+ 0", MISSING),
        (".", "> 8e307", 1),
        (".", "== .", 1),
        (".a", "== .", 0),
        (".a", "> . & .z > .a", 1),
        (".", "& 1", 1),
        ("5", "<.&1", 1),
        ('"a"', '+ "b"', "ab"),
        ('"ab"', "* 2", "abab"),
        ('"B"', '< "a"', 1),
        ('""', '< "a"', 1),
    ],
)
def test_operators_on_single_values_and_on_columns(stata, left, rest, value):
    stata(f"set obs 2\nset type double\ngenerate x = {left}\ngenerate y = x {rest}")
    assert stata.value(f"({left}) {rest}") == value
    assert stata.column("y").tolist() == [value, value]


@pytest.mark.parametrize(
    ("expression", "message", "rc"),
    [
        ('"a" + 1', "type mismatch", 109),
        ('"a" == 1', "type mismatch", 109),
        ('!"a"', "type mismatch", 109),
        ('sqrt("a")', "type mismatch", 109),
        ("length(1)", "type mismatch", 109),
        ("nope", "nope not found", 111),
        ("nope(1)", "unknown function nope()", 133),
        ("sqrt(1, 2)", "invalid syntax", 198),
        ("(1 + 2", "too few ')' or ']'", 132),
        ("1 + 2)", "too many ')' or ']'", 132),
        ("1 +", "invalid syntax", 198),
        ("_b[x]", "last estimates not found", 301),
    ],
)
def test_errors(stata, expression, message, rc):
    error = stata.error(f"scalar s = {expression}")
    assert (str(error), error.rc) == (message, rc)


def test_subscripts(stata):
    stata("set obs 3\ngenerate x = 10 * _n\ngenerate s = string(x)\nreplace x = .a in 2")
    expressions = ["x", "x[_N]", "x[1.9]", "x[2]", "x[0]", "x[4]", "x[.]", "s[x[1]/5]", "s[4]"]
    expected = [10, 30, 10, MISSING_BY_NAME[".a"], MISSING, MISSING, MISSING, "20", ""]
    assert [stata.value(each) for each in expressions] == expected


def test_a_float_equals_only_its_rounded_literal(stata):
    stata("set obs 1\ngenerate x = .1")
    assert (stata.value("x == .1"), stata.value("x == float(.1)")) == (0, 1)


def test_a_label_stands_for_its_value(stata):
    stata('label define side 3 "left" 7 "right"')
    assert stata.value('"right":side + 1') == 8
    assert stata.value('"up":side') == MISSING


def test_indicators_are_missing_where_their_factor_is(stata):
    stata("set obs 3\ngenerate g = _n in 1/2\ngenerate x = 5\ngenerate y = 2.g#c.x + 1.g")
    assert stata.column("y").tolist() == [1, 5, MISSING]
    assert stata.error("generate z = i.g").rc == 198


@pytest.mark.parametrize(
    "name",
    [
        "_b[1.female#c.age]",
        "_b[c.age#1.female]",
        "_b[i1.fem#c.ag]",
        '_coef["1.female#c.age"]',
        "_b[insured:1.female#c.age]",
        "[insured]_b[1.female#c.age]",
        "[#1]_b[1.female#c.age]",
    ],
)
def test_spellings_of_a_coefficient(stata, name):
    stata("sysuse survey\nlogit insured female##c.age")
    assert stata.value(name) == stata.value("e(b)[1, 5]") != 0
    assert stata.value("_se[age]") == stata.value("sqrt(e(V)[3, 3])")
    assert stata.error("display _b[income]").rc == 111


def test_absent_results_are_missing(stata):
    assert {stata.value(each) for each in ("r(no)", "e(no)", "r(table)[1, 1]")} == {MISSING}


def test_system_values(stata, monkeypatch):
    monkeypatch.setenv("LOGNAME", "analyst")
    stata("set obs 3\ngenerate x = 1")
    names = ("N", "k", "type", "maxbyte", "username")
    assert [stata.value(f"c({name})") for name in names] == [3, 1, "float", 100, "analyst"]


def test_a_sum_of_thousands_of_terms(stata):
    assert stata.value("+".join(["1"] * 5000)) == 5000
