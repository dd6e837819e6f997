"""Loops, branches, and the prefixes `quietly`, `noisily` and `capture`."""

import pytest


@pytest.mark.parametrize(
    ("loop", "items"),
    [
        ("forvalues i = 1/3", "1|2|3|"),
        ("forv i=-1/0", "-1|0|"),
        ("forvalues i = 3/1", ""),
        ("forvalues i = 2/2", "2|"),
        ("forvalues i = 0(5)12", "0|5|10|"),
        ("forvalues i = 0.4(-0.1)0.1", ".4|.3|.2|.1|"),
        ("forvalues i = 1 3 to 7", "1|3|5|7|"),
        ("forvalues i = 3 2 : 1", "3|2|1|"),
        ("forvalues i = 1/`=_N'", "1|2|"),
        ('foreach i in a "b c" `"d"e"\' "" f,g', 'a|b c|d"e||f,g|'),
        ("foreach i in", ""),
        ("foreach i in for while if", "for|while|if|"),
        ("foreach i of local words", "a|b c|"),
        ("foreach i of glo words", "d|e|"),
        ("foreach i of local undefined", ""),
        ("foreach i of varlist y x*", "y|x1|x2|"),
        ("foreach i of var x2-y", "x2|y|"),
        ("foreach i of newlist z1-z3 w", "z1|z2|z3|w|"),
        ("foreach i of numlist 3/1 .5 .a", "3|2|1|.5|.a|"),
        ("while `++i' < 3", "1|2|"),
        ("while (0)", ""),
    ],
)
def test_loops(stata, loop, items):
    stata("set obs 2\ngenerate x1 = 1\ngenerate x2 = 1\ngenerate y = 1")
    stata('local words a "b c"\nglobal words d e')
    assert stata(loop + "{\ndisplay `\"`i'|\"' _continue\n}") == items


@pytest.mark.parametrize(
    ("loop", "rc"),
    [
        *[(f"forvalues i = {bad}", 198) for bad in ("1/", "5", "1 2 3", "1/.", "1(0)3", "1/_N")],
        ("forvalues i in 1/3", 198),
        ("foreach i a b", 198),
        ("foreach i of words a", 198),
        ("foreach i of varlist nope", 111),
        ("foreach i of numlist 1-3", 121),
        ('while "a"', 109),
    ],
)
def test_invalid_loops(stata, loop, rc):
    assert stata.error(loop + " {\ncontinue, break\n}").rc == rc


def test_a_list_is_fixed_when_its_loop_starts_and_its_macro_goes_when_it_ends(stata):
    stata("local list a b\nforeach x of local list {\nlocal list `list' `x'\n}")
    assert stata("display \"`list'[`x']\"") == "a b a b[]"


def test_continue_and_break_concern_the_innermost_loop(stata):
    printed = stata("""
        forvalues i = 1/3 {
            if `i' == 2 continue
            forvalues j = 1/9 {
                capture {
                    if `j' > 2 continue, break
                }
                display `i'`j'
            }
        }
    """)
    assert printed.split() == ["11", "12", "31", "32"]
    assert stata.error("continue").rc == 198


@pytest.mark.parametrize(("n", "word"), [(1, "one"), (2, "two"), (3, "many")])
def test_chains_of_branches(stata, n, word):
    blocks = """
        if n == 1 {
            if 0 display "inner"
            display "one"
        }
        * a comment between branches
        else if(n == 2){
            display "two"
        }
        else {
            display "many"
        }
    """
    lines = 'if n == 1 display "one"\nelse if (n == 2) display "two"\nelse display "many"'
    stata(f"scalar n = {n}")
    assert stata(blocks) == stata(lines) == word


def test_a_missing_value_is_true(stata):
    assert stata("if . display 1") == "1"


def test_a_dead_branch_is_not_read(stata):
    assert stata("if 0 {\nAny prose, even (unbalanced `=nope'\n}\nif 1 { }\ndisplay 1") == "1"


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("if 1", "{ required"),
        ("foreach x in a", "{ required"),
        ("if 1 { display 1 }", "program error:  code follows on the same line as open brace"),
        ("else display 1", "else without if"),
    ],
)
def test_misplaced_braces_and_branches(stata, command, message):
    assert str(stata.error(command)) == message


@pytest.mark.parametrize(
    ("commands", "printed"),
    [
        ("quietly display 1", ""),
        ("quietly: noisily: display 1", "1"),
        ("quietly {\ndisplay 1\nnoisily display 2\ndisplay 3\n}\ndisplay 4", "2\n4"),
        ("quietly forvalues i = 1/2 {\ndisplay 0\nnoisily display `i'\n}", "1\n2"),
        ("local i 0\nquietly while `i' < 2 {\nlocal ++i\n}\ndisplay `i'", "2"),
        ('quietly display as error "shown"', "shown"),
        ('capture display as error "hidden"', ""),
        ("capture nonsense\ndisplay _rc\ndisplay _rc", "199\n199"),
        ("capture nonsense\ncapture display 1\ndisplay _rc", "0"),
        ("capture {\nscalar a = 1\ndisplay nope\nscalar a = 2\n}\ndisplay a _rc", "1111"),
        ("capture noisily display 1", "1"),
        ('capture noisily display 1 + "a"\ndisplay _rc', "type mismatch\n109"),
        ("capture quietly nonsense\ndisplay 1", "1"),
    ],
)
def test_prefixes(stata, commands, printed):
    assert stata(commands) == printed


def test_output_resumes_after_a_quiet_failure(stata):
    assert stata.error("quietly nonsense").rc == 199
    assert stata("display 1") == "1"
