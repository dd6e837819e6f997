"""Macro expansion."""

import pytest


@pytest.mark.parametrize(
    ("reference", "text"),
    [
        ("`i'", "1"),
        ("[`undefined'$undefined]", "[]"),
        ("`x`i''", "one"),
        ("``name''", "one"),
        ("$g`i'", "first"),
        ("${g`i'}st", "firstst"),
        ("${g}1", "G1"),
        ("${g$n}", "first"),
        ("`x$n'", "one"),
        ("$g.txt", "G.txt"),
        ("`=`i' + 1'", "2"),
        ('`="a" + "b"\'', "ab"),
        ("`=upper(\"`x1'\")'", "ONE"),
        ("`: word `=`i'+1' of a b'", "b"),
        ("`c(pi)'", "3.141592653589793"),
        ("[`r(nothing)']", "[]"),
        ("it's 5$ or $ 5", "it's 5$ or $ 5"),
        (r"\$g \`i'", "$g `i'"),
        (r"D:\work\\$g\\`i'", r"D:\work\G\1"),
        ("`++i' `i++' `i' `--i' `i--' `i'", "2 2 3 2 2 1"),
    ],
)
def test_references(stata, reference, text):
    stata("local i 1\nlocal x1 one\nlocal name x1\nglobal g G\nglobal g1 first\nglobal n 1")
    assert stata(f'display `"{reference}"\'') == text


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        ("1/3", ".3333333333333333"),
        ("-1/3", "-.3333333333333333"),
        ("100/3", "33.33333333333334"),
        (".1 + .2", ".3"),
        ("2^53", "9007199254740992"),
        ("1e20", "1.00000000000e+20"),
        ("1e-7/3", "3.33333333333e-08"),
        ("1/0", "."),
        (".b", ".b"),
    ],
)
def test_numbers_as_macro_text(stata, expression, text):
    assert stata(f'local x = {expression}\ndisplay "`x\'"') == text


def test_an_escaped_reference_is_expanded_at_each_use(stata):
    stata("global late \\$inner\nglobal inner 1")
    assert stata("display $late\nglobal inner 2\ndisplay $late") == "1\n2"


def test_macval_expands_one_level(stata):
    stata("global g 1\nlocal a \\$g")
    assert stata("display \"`a' `macval(a)'\"") == "1 $g"


def test_compound_quotes_nest_and_hold_macros(stata):
    stata('local a `"say "hi""\'')
    assert stata('display `"<`"`a\'"\'>"\'') == '<`"say "hi""\'>'


def test_a_macro_may_supply_a_command_or_a_comment(stata):
    assert stata("local do display\nlocal skip *\n`do' 1\n`skip' display 2\n`none'") == "1"


def test_a_macro_that_refers_to_itself_is_stopped(stata):
    assert stata.error("global a \\$a\ndisplay $a").rc == 920
    assert stata.error("local a \\`a'\ndisplay `a'").rc == 920
