import pytest


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("(1 2 = 0) (2/9 = 1)", [-9, 0, 0, 1, ".", ".a"]),
        ("(1,2=0)(else=7)", [7, 0, 0, 7, 7, 7]),
        ("(min / 1 = 0) (2/max = 1)", [0, 0, 1, 1, ".", ".a"]),
        ("(-9/-1 = .) (. = 0)", [".", 1, 2, 5, 0, ".a"]),
        ("(1 thru 2 = max) (mis = min)", [-9, 5, 5, 5, -9, -9]),
        ("(nonmissing = 1) (* = 0)", [1, 1, 1, 1, 0, 0]),
        ("(1=2 2=1)", [-9, 2, 1, 5, ".", ".a"]),
        ("-9=.b 1 2=1000", [".b", 1000, 1000, 5, ".", ".a"]),
        ("missing = 0", [-9, 1, 2, 5, 0, 0]),
        ("(1/5 = 0) in 3/l", [-9, 1, 0, 0, ".", ".a"]),
    ],
)
def test_rules(stata, enter, values, rules, expected):
    enter("byte x", -9, 1, 2, 5, ".", ".a")
    stata(f"recode x {rules}")
    assert values("x") == expected


def test_fractions_match_float_variables(stata, enter, values):
    enter("x", 0.1, 0.7, 0.3)
    assert stata("recode x (.1 = 1) (.7/max = 2) (.3 = .3)") == "(2 changes made to x)"
    assert values("x")[:2] == [1, 2]


def test_new_variables_with_labels(stata, enter, values):
    enter("a b", "1 2", "2 3", "3 1")
    stata('recode a - b (1 = 0 Low) (2/3 = 1 "Mid = high, a/b") if _n < 3, pre(r_) label(level)')
    assert (values("r_a"), values("r_b")) == ([0, 1, "."], [1, 1, "."])
    assert stata.state.data.labels_of("r_b") == {0: "Low", 1: "Mid = high, a/b"}
    assert stata("recode a (1 = 9) in 1/2, gen(c) copyrest") == "(1 difference between a and c)"
    assert values("c") == [9, 2, 3]


def test_mvdecode_and_mvencode(stata, enter, values):
    enter("byte x str1 s", "-9 a", "-8 b", "99 c", "1 d", ". e")
    printed = stata(r"mvdecode _all, mv(-9/-8 = .a \ 99)")
    assert (
        printed == "           x: 3 missing values generated\n           s: string variable ignored"
    )
    assert values("x") == [".a", ".a", ".", 1, "."]
    stata(r"mvencode x in 2/4, mv(.a = -1 \ else = 999)")
    assert values("x") == [".a", -1, 999, 1, "."]
    assert stata.error("mvencode x, mv(1)").rc == 9
    stata("mvencode x, mv(1) override")
    assert values("x") == [1, -1, 999, 1, 1]


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("recode k", 198),
        ("recode k (1)", 198),
        ("recode k (a = 1)", 198),
        ("recode k (1/2/3 = 1)", 198),
        ('recode k (1 = 2 "Two")', 198),
        ('recode k (1 = 2.5 "Half"), generate(y)', 198),
        ("recode k w (1 = 2), generate(y)", 198),
        ("recode k (1 = 2), generate(w)", 110),
        ("recode sector (1 = 2)", 109),
        ("mvdecode k, mv(1 = 2)", 198),
        ("mvencode k, mv(.a)", 198),
    ],
)
def test_errors(stata, panel, command, rc):
    assert stata.error(command).rc == rc
