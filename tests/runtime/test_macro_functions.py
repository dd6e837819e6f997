"""The extended macro functions."""

import pytest

SETUP = """
    set obs 1
    generate byte side = 1
    label variable side "Which side"
    label data "Sides"
    label define sides 1 "left" .a "refused"
    label values side sides
    local a x y z y
    local b z w
    local quoted `""b c" `"a"' `"say "d""'"'
    local accent é a
    global g1 y z
    scalar number = 1
    scalar text = "a"
    matrix M = (1, 2, 3)
    matrix colnames M = one:u one:v w
    summarize side, meanonly
"""


@pytest.mark.parametrize(
    ("function", "text"),
    [
        ("word count `a'", "4"),
        ("word count `quoted'", "3"),
        ("word count", "0"),
        ("word 2 of `a'", "y"),
        ("word 1 of `quoted'", "b c"),
        ("word 9 of `a'", ""),
        ('piece 2 10 of "the quick brown fox"', "brown fox"),
        ('piece 1 3 of "quick fox"', "qui"),
        ('piece 1 3 of "quick fox", nobreak', "quick"),
        ("list a | b", "x y z y w"),
        ("list a & b", "z"),
        ("list a - global(g1)", "x y"),
        ("list a-b", "x y y"),
        ("list a == a", "1"),
        ("list a === b", "0"),
        ("list global(g1) in a", "1"),
        ("list b in a", "0"),
        ("list uniq a", "x y z"),
        ("list dups a", "y"),
        ("list sort a", "x y y z"),
        ("list sizeof quoted", "3"),
        ('list posof "z" in a', "3"),
        ('list posof "b c" in quoted', "1"),
        ('list posof "q" in a', "0"),
        ("list sort quoted", '`"a"\' "b c" `"say "d""\''),
        ("list clean quoted", '"b c" a `"say "d""\''),
        ("list retok quoted", '"b c" `"a"\' `"say "d""\''),
        ('subinstr local a "y" "Y"', "x Y z y"),
        ('subinstr local a " " ", ", all', "x, y, z, y"),
        ('subinstr global g1 "y" "", word', " z"),
        ("copy local b", "z w"),
        ("strlen local accent", "4"),
        ("length global g1", "3"),
        ("ustrlen local accent", "3"),
        ("udstrlen local accent", "3"),
        ("display %6.2f _pi", "  3.14"),
        ('di "a" _skip(2) 1 + 1 " "', "a  2 "),
        ("type side", "byte"),
        ("format si", "%8.0g"),
        ("variable label side", "Which side"),
        ("var l side", "Which side"),
        ("value label side", "sides"),
        ("data label", "Sides"),
        ("sortedby", ""),
        ("char side[none]", ""),
        ("label sides 1", "left"),
        ("label (side) .a", "refused"),
        ("label sides 1 2", "le"),
        ("label sides 2", "2"),
        ("label sides 2, strict", ""),
        ("label sides maxlength", "7"),
        ("permname side", "side1"),
        ("permname abcdefghij, length(8)", "abcdefgh"),
        ('all globals "g*"', "g1"),
        ("all scalars", "text number"),
        ("all numeric scalars", "number"),
        ("all string scalars", "text"),
        ("all matrices", "M"),
        ("colnames M", "u v w"),
        ("colfullnames M", "one:u one:v w"),
        ("coleq M", "one one _"),
        ("coleq M, quoted", '"one" "one" "_"'),
        ("rown M", "r1"),
        ("colsof M", "3"),
        ("colnumb M v", "2"),
        ('rownumb M "none"', "."),
        ("r(macros)", ""),
    ],
)
def test_functions(stata, function, text):
    stata(f"{SETUP}    local result : {function}")
    assert stata.state.frame.locals.get("result", "") == text


def test_substitutions_are_counted(stata):
    stata('local a ab b b\nlocal a : subinstr local a "b" "c", al wo cou(local n)')
    assert stata("display \"`a' `n'\"") == "ab c c 2"


def test_names_of_stored_results(stata):
    stata("sysuse survey\nregress score age")
    assert stata('display "`: colnames e(b)\'"') == "age _cons"
    assert {"b", "V"} <= set(stata('display "`: e(matrices)\'"').split())


def test_folders_and_environment(stata, tmp_path, monkeypatch):
    monkeypatch.setenv("STUDY", "pilot")
    for name in ("b.csv", "a b.csv", "c.txt"):
        (tmp_path / name).touch()
    (tmp_path / "sub").mkdir()
    stata("""
        local files : dir . files "*.csv"
        local folders : dir "." dirs "*"
        local nothing : dir absent files "*", nofail
        local study : environment STUDY
        local here : pwd
    """)
    expected = {"files": '"a b.csv" "b.csv"', "folders": '"sub"', "study": "pilot"}
    assert stata.state.frame.locals == expected | {"here": str(tmp_path)}


@pytest.mark.parametrize(
    ("function", "rc"),
    [
        ("nonsense", 101),
        ("word 0 of a", 198),
        ("word 1 a", 198),
        ("list a + b", 198),
        ("subinstr local a b", 198),
        ('subinstr local a "b" "c", every', 198),
        ("label sides 1, loose", 198),
        ("type nope", 111),
        ("colnames nope", 111),
        ("colnames e(b)", 111),
        ('dir absent files "*"', 601),
    ],
)
def test_errors(stata, function, rc):
    assert stata.error(f"local result : {function}").rc == rc
