"""Spellings that public do-files use, and that a tidy grammar would miss."""

import pytest

FIT = "quietly lasso linear score x1-x3, selection(plugin)\n"

CASES = {
    "space in the directive": (
        "# delimit ;\ndisplay\n1;\n#delimit cr\n#delimit;\ndisplay 2;",
        "1\n2",
    ),
    "braces and comments under a semicolon": (
        '#delimit ;\n* note;\nforeach v in a b {;\ndisplay "`v\'";\n};',
        "a\nb",
    ),
    "comment opener in a commented string": ('* save "out/*x"\ndisplay 1', "1"),
    "doubled backslash before a macro": (
        'global year 2020\ndisplay "D:\\work\\\\$year"',
        "D:\\work\\2020",
    ),
    "string ending in a backslash": ('global d "D:\\data\\"\ndisplay "$d"', "D:\\data\\"),
    "unquoted Windows path": (
        "mkdir a\nmkdir a\\b\nquietly cd a\\b\ndisplay substr(c(pwd), -3, .)",
        "a/b",
    ),
    "no closing quote": ('label variable age "Text\ndisplay "`: variable label age\'"', "Text"),
    "value glued to its label": ('label define yn 1"Yes" 0"No"\ndisplay "`: label yn 0\'"', "No"),
    "weight glued to a name": ("quietly summarize age[fweight=region]\ndisplay r(N) > _N", "1"),
    "space before a parenthesis": (
        "quietly elasticnet linear score x1-x3, alpha (0) rseed (1)\ndisplay e(alpha_sel)",
        "0",
    ),
    "replace for clear": (
        "quietly save f\ndrop age\nquietly use f.dta, replace\ndisplay age > 0",
        "1",
    ),
    "seed with a leading zero": (
        "quietly splitsample, gen(a) rseed(0123)\n"
        "quietly splitsample, gen(b) rseed(123)\ncount if a != b",
        "  0",
    ),
    "prose in a dead block": ("if 0 {\nThis isn't code (at all\n}\ndisplay 1", "1"),
    "one-line if and else": ('if (1==2) display ""\nelse local k 1\ndisplay `k\'', "1"),
    "fractional descending loop": ("forvalues p = 0.3(-0.1)0.1{\ndisplay `p'\n}", ".3\n.2\n.1"),
    "undefined global in a list": (
        "quietly lasso linear score ($none) x1-x3, sel(plugin)\ndisplay e(k_allvars)",
        "3",
    ),
    "lists inside operators": (
        "global x x1 x2\nglobal d q1\n"
        "quietly lasso linear score c.($x)##c.($x) i.($d) c.($x)#i.($d), sel(plugin)\n"
        "display e(k_allvars)",
        "11",
    ),
    "ranges and wildcards in groups": (
        "quietly lasso linear score (x1-x3) i.(q1-q2) *ercise, sel(plugin)\ndisplay e(k_allvars)",
        "8",
    ),
    "repeated terms": (
        "global a x1 x2\nquietly dsregress score treated, controls($a $a)\ndisplay e(k_controls)",
        "2",
    ),
    "space and abbreviation in an interaction": (
        "quietly regress score 1.female#  c.inc\ndisplay e(df_m)",
        "1",
    ),
    "vl list without a dollar": (
        'keep q1 x1\nquietly vl set\nvl substitute f = i.vlcategorical\ndisplay "$f"',
        "i.q1",
    ),
    "old version": ("quietly version 13\n" + FIT + "display e(cmd)", "lasso"),
    "wildcards over estimates": (
        FIT
        + "estimates store m_1\nestimates store m_2\nquietly estimates table m_*\ndisplay r(names)",
        "m_1 m_2",
    ),
    "subscripted result": (
        "quietly regress score age\nscalar d1 = r(table)[1,1]\ndisplay scalar(d1) == _b[age]",
        "1",
    ),
    "abbreviated program header": ("prog f\ndisplay 1\nend\nf", "1"),
    "old function names": (
        "generate u = uniform() < 2\negen total = sum(u)\ndisplay total",
        "1000",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_spelling(survey, name):
    commands, expected = CASES[name]
    assert survey(commands) == expected
