"""Making, naming, annotating and dropping variables."""

import pytest


def test_input_reads_types_quotes_and_commas(stata, enter, values):
    enter("byte(a b) str s str3 t", '1,2,"x, y",abcd', '-3 .z "" `"a"b"\'')
    stata("input\n4 5 z z\nend\ninput c\n9\nend")
    assert (values("a"), values("b"), values("c")) == ([1, -3, 4], [2, ".z", 5], [9, ".", "."])
    assert (values("s"), values("t")) == (["x, y", "", "z"], ["abc", 'a"b', "z"])


def test_generate_and_replace_say_what_they_did(stata, enter, values):
    enter("byte x", 1, 2, ".")
    assert stata('gen s = "a" * x if x < ., before(x)') == "(1 missing value generated)"
    assert list(stata.state.data.variables) == ["s", "x"]
    assert stata("replace x = cond(x == 1, ., 500) in 1/2").splitlines() == [
        "variable x was byte now int",
        "(2 real changes made, 1 to missing)",
    ]
    assert (values("x"), values("s")) == ([".", 500, "."], ["a", "aa", ""])


def test_drop_and_keep(stata, panel, values):
    stata("keep if x > 0\ndrop in 1/2\ndrop if missing(x)\nkeep f* k-w\ndrop k")
    expected = panel[~(panel.x <= 0)].iloc[2:].dropna()
    assert values("firm") == expected.firm.tolist()
    assert list(stata.state.data.variables) == ["firm", "w"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("Age years", "years q1 q2 q10_old"),
        ("(q1 q2) (q2 q1)", "Age q2 q1 q10_old"),
        ("q* item*", "Age item1 item2 item10_old"),
        ("*_old *", "Age q1 q2 q10"),
        ("q# v#_a", "Age v1_a v2_a q10_old"),
        ("q*_* .*", "Age q1 q2 old"),
        ("(Age q?) pre_=", "pre_Age pre_q1 pre_q2 q10_old"),
        ("q1-q2 (a b)", "Age a b q10_old"),
        ("q* v#, addnumber(5)", "Age v5 v6 v7"),
        ("*, upper", "AGE Q1 Q2 Q10_OLD"),
        ("_all, l", "age q1 q2 q10_old"),
    ],
)
def test_rename(stata, enter, arguments, expected):
    enter("Age q1 q2 q10_old")
    stata(f"rename {arguments}")
    assert " ".join(stata.state.data.variables) == expected


def test_clonevar_copies_the_annotations(stata, enter, values):
    enter("int x", 1, 2)
    stata('label variable x "X"\nnotes x: raw\nformat x %3.0f\nclonevar y = x if x > 1')
    copy = stata.state.data["y"]
    assert (copy.storage.name, copy.label, copy.format) == ("int", "X", "%3.0f")
    assert (values("y"), stata("notes y")) == ([".", 2], "y:\n  1.  raw")


def test_value_labels(stata, enter):
    enter("byte(a b)")
    stata("""
        la def answer -1"Refused" 0 No 1 "Yes, often" .a `"Said "no""'
        la val a b answer
        label define answer 0 "" 2 "Yes, all the time", modify
        label values b .
    """)
    assert stata("label list answer").splitlines() == [
        "answer:",
        "          -1 Refused",
        "           1 Yes, often",
        "           2 Yes, all the time",
        '          .a Said "no"',
    ]
    assert [stata.value(f"r({name})") for name in ("k", "min", "max", "hasemiss")] == [4, -1, 2, 1]
    assert (stata.state.data["a"].format, stata.state.data["b"].value_label) == ("%17.0g", "")
    assert stata("label copy answer reply\nlabel drop answer\nlabel dir") == "reply"


def test_notes_and_characteristics(stata, enter):
    enter("x")
    stata("note: first, if any\nnote: second: more\nnotes drop _dta in 1\nchar x[unit] kg")
    assert stata("notes") == "_dta:\n  2.  second: more"
    assert stata("display `\"`x[unit]'\"'") == "kg"
    assert stata("char list x[]").split() == ["x[unit]:", "kg"]
    assert stata("char x[unit]\nnotes drop _all\nchar list") == ""


def test_preserve_and_restore(stata, enter, values):
    enter("x", 1, 2)
    stata("preserve\ndrop in 1\nrestore, preserve")
    assert values("x") == [1, 2]
    stata("drop in 2\nrestore, not")
    stata("program shrink\npreserve\ndrop _all\nend\nshrink")
    assert values("x") == [1]


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("generate x = 1", 110),
        ('replace x = "a"', 109),
        ("drop", 100),
        ("drop x if k", 198),
        ("keep in 1/9999", 198),
        ("rename x k", 110),
        ("rename (x k) y", 198),
        ("rename x 1x", 198),
        ("rename z* y*", 111),
        ("clonevar y = x + 1", 198),
        ("input y z\n1\nend", 198),
        ("input y\nabc\nend", 198),
        ('label define a 1.5 "x"', 198),
        ('label define a 1 "x"\nlabel define a 2 "y"', 110),
        ('label define a 1 "x"\nlabel define a 1 "y", add', 180),
        ("label values sector a", 181),
        ("label list a", 111),
        ("restore", 622),
        ("preserve\npreserve", 621),
    ],
)
def test_errors(stata, panel, command, rc):
    assert stata.error(command).rc == rc
