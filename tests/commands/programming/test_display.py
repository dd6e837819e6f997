"""`display`, with its formats and markup."""

import pytest


@pytest.mark.parametrize(
    ("items", "printed"),
    [
        ("1/3", ".33333333"),
        ("-2/3", "-.66666667"),
        ("12345678.9", "12345679"),
        ("123456789", "1.235e+08"),
        ("1e-5", ".00001"),
        ("1e-6", "1.000e-06"),
        ("1e100", "1.00e+100"),
        (".a", ".a"),
        ('"a" 1 "b"', "a1b"),
        ('"a", "b",, "c"', "a bc"),
        ("1 -1", "0"),
        ("(1) (-1)", "1-1"),
        ('"slope " -2*3 + 1', "slope -5"),
        ('"a" _column(5) "b" _col(2) "c"', "a   bc"),
        ('"a" _skip(2) _dup(3) "-" _char(65)', "a  ---A"),
        ('"a" _newline(2) "b" _n "c"', "a\n\nb\nc"),
        ('"a" _continue\ndisplay "b"', "ab"),
        ('as text "a" as res 1 in red "b" in smcl "c"', "a1bc"),
        ("%4.1f 1 2", " 1.02"),
        ("%4.2f(1/3)", "0.33"),
    ],
)
def test_items(stata, items, printed):
    assert stata(f"display {items}") == printed


@pytest.mark.parametrize(
    ("item", "printed"),
    [
        ("%9.2f 1234.567", "  1234.57"),
        ("%-9.2f 1", "1.00     "),
        ("%05.1f 2.5", "002.5"),
        ("%3.0f 2.5", "  2"),
        ("%9.2f .", "        ."),
        ("%9.2f 1e10", " 1.00e+10"),
        ("%12.2fc 1234567.891", "1,234,567.89"),
        ("%9,2fc 1234.5", " 1.234,50"),
        ("%9.0g 1234567.8", "  1234568"),
        ("%9.0g 12345678", " 1.23e+07"),
        ("%9g 3.7", "      3.7"),
        ("%9.3g _pi", "     3.14"),
        ("%9.0gc 12345", "   12,345"),
        ("%10.3e 12345.678", " 1.235e+04"),
        ("%21x 1.5", "+1.8000000000000X+000"),
        ('%5s "ab"', "   ab"),
        ('%-5s "ab"', "ab   "),
        ('%~6s "ab"', "  ab  "),
        ('%2s "abc"', "abc"),
        ('%s "ab"', "ab"),
        ("%td -1", "31dec1959"),
        ("%tdCCYY-NN-DD 22000", "2020-03-26"),
        ("%tc 61000", "01jan1960 00:01:01"),
        ("%tw 61", "1961w10"),
        ("%tm 11", "1960m12"),
        ("%tq 5", "1961q2"),
        ("%th 3", "1961h2"),
        ("%ty 2000", "2000"),
    ],
)
def test_formats(stata, item, printed):
    assert stata(f'display {item} "|"') == f"{printed}|"


@pytest.mark.parametrize(
    ("markup", "printed"),
    [
        ("{txt}a{res}b{err:c}", "abc"),
        ("{hline 3}{c +}{c |}{c -(}", "---+|{"),
        ("{hline}", "-" * 79),
        ("a{col 4}b{space 2}c{tab}d", "a  b  c d"),
        ("{ralign 4:a}{lalign 3:b}{center 3:c}{dup 2:d}", "   ab   c dd"),
        ("a{right:b}", "a" + " " * 77 + "b"),
        ("{bf:{ul:a}}{ralign 3:{res:b}}", "a  b"),
        ("{title:a}{p 0 4}b{p_end}{help regress:c}", "abc"),
        ("{1, 2} {unknown}", "{1, 2} {unknown}"),
    ],
)
def test_markup(stata, markup, printed):
    assert stata(f'display "{markup}"') == printed
    assert stata(f'display _asis "{markup}"') == markup


def test_long_lines_wrap(stata):
    assert stata('set linesize 40\ndisplay _dup(45) "a"') == "a" * 40 + "\n> aaaaa"


@pytest.mark.parametrize(
    ("items", "rc"), [("%9s 1", 109), ("%2.5f 1", 120), ("hello", 111), ('as pink "a"', 198)]
)
def test_errors(stata, items, rc):
    assert stata.error(f"display {items}").rc == rc
