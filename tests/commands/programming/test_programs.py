from pathlib import Path

import pytest


def test_a_program_has_its_own_locals_and_leaves_results(stata):
    stata("""
        local kept outer
        prog twice, rclass
            args number
            local kept inner
            return scalar value = 2*`number'
            return local words "`*'"
            exit
            return scalar value = 0
        end
        twice 21 "a b"
    """)
    assert (stata.value("r(value)"), stata.value("r(words)")) == (42, "21 a b")
    assert stata('display "`kept\'"') == "outer"
    assert stata.error("program twice\nend").rc == 110
    assert stata.error("program bad\nreturn scalar x = 1\nend\nbad").rc == 151


def test_temporaries_and_preserved_data_end_with_the_program_even_if_it_fails(survey):
    survey("""
        program fail
            tempvar v
            tempname s
            tempfile f
            generate `v' = 1
            scalar `s' = 1
            save `f'
            global file `f'
            preserve
            drop in 1/10
            exit 459
        end
    """)
    before = list(survey.state.data.variables)
    assert survey.error("fail").rc == 459
    assert (list(survey.state.data.variables), survey.value("_N")) == (before, 1000)
    assert not survey.state.scalars
    assert not Path(survey.state.globals["file"]).exists()


def test_sortpreserve_and_byable(survey):
    survey("""
        program rows, byable(recall) sortpreserve
            syntax [if]
            marksample touse
            quietly count if `touse'
            global total = ${total} + r(N)
        end
        program shuffle, sortpreserve
            sort age
        end
        global total 0
        shuffle
        assert id == _n
        bysort region: rows if female
        count if female
    """)
    assert survey.value("r(N)") == float(survey.state.globals["total"])


def test_an_ado_file_in_the_working_folder_is_found(stata):
    Path("hello.ado").write_text('*! 1.0\nprogram hello\n version 16\n display "hi `0\'"\nend\n')
    assert stata("hello there") == "hi there"


@pytest.mark.parametrize(
    ("description", "call", "expected"),
    [
        ("varlist(min=2)", "ag fem", {"varlist": "age female"}),
        (
            "varlist(fv) [if/] [in]",
            "i.region if age>3 in 1/5",
            {"varlist": "i.region", "if": "age>3", "in": "in 1/5"},
        ),
        (
            "[varlist(default=none)] [aw fw]",
            "[fweight=age]",
            {"varlist": None, "weight": "fweight", "exp": "= age"},
        ),
        ("newvarname =/exp", "new = age + 1", {"varlist": "new", "exp": "age + 1"}),
        (
            "anything(name=rest) using/",
            'a (b) using "my file"',
            {"rest": "a (b)", "using": "my file"},
        ),
        (
            ", Count(integer) [Rate(real .5) noCONStant Detail]",
            ", c(3) nocons",
            {"count": "3", "rate": ".5", "constant": "noconstant", "detail": None},
        ),
        (
            "[, BY(varname) Title(string) AT(numlist) *]",
            ', by(reg) t("a b") at(1/3) x(1) y',
            {"by": "region", "title": "a b", "at": "1 2 3", "options": "x(1) y"},
        ),
    ],
)
def test_syntax_fills_locals(survey, description, call, expected):
    survey(f'local 0 `"{call}"\'\nsyntax {description}')
    assert {name: survey.state.frame.locals.get(name) for name in expected} == expected


@pytest.mark.parametrize(
    ("description", "call", "rc"),
    [
        ("varlist", "", 100),
        ("varname", "age id", 103),
        ("varlist(numeric)", "interviewer", 109),
        ("varlist", "age if 1", 101),
        ("[, a]", ", b", 198),
        (", n(integer)", ", n(1.5)", 198),
        (", n(integer)", "", 198),
    ],
)
def test_syntax_refuses(survey, description, call, rc):
    assert survey.error(f'local 0 "{call}"\nsyntax {description}').rc == rc


def test_tokens(stata):
    stata("""
        tokenize `"a "b c"+d"', parse(" +")
        local list `"(x y), "q r" z"'
        gettoken group list : list, match(found)
        gettoken comma list : list, parse(" ,")
        gettoken quoted rest : list
    """)
    macros = stata.state.frame.locals
    assert [macros[n] for n in "1234"] == ["a", "b c", "+", "d"]
    assert [macros[n] for n in ("group", "found", "comma", "quoted", "rest")] == [
        "x y",
        "(",
        ",",
        "q r",
        " z",
    ]


@pytest.mark.parametrize(
    ("claim", "rc"),
    [
        ("confirm variable age", 0),
        ("confirm v nothing", 111),
        ("confirm variable ag, exact", 111),
        ("confirm new variable age", 110),
        ("confirm string variable age", 7),
        ("confirm byte variable age", 0),
        ("confirm file none.txt", 601),
        ("confirm integer number 1.5", 7),
        ("confirm number -1e3", 0),
        ("confirm matrix A", 111),
        ("assert age > 30", 9),
        ("bysort region (id): assert _n <= _N", 0),
        ("error 2000", 2000),
        ("which lasso", 0),
        ("which reghdfe", 111),
        ("ssc install estout", 0),
        ("ssc install reghdfe", 199),
        ("cd nowhere", 170),
        ("erase none.txt", 601),
    ],
)
def test_return_codes(survey, claim, rc):
    survey(f"capture {claim}")
    assert survey.value("_rc") == rc


def test_text_files_are_written_and_read(stata):
    stata("""
        file open f using t.txt, write
        file write f "a {b} " %4.1f (1/4) _tab "c " _n "last"
        file close f
        file open f using t.txt, read
        file read f first
        file read f second
        file read f third
    """)
    assert Path("t.txt").read_text() == "a {b}  0.2\tc \nlast"
    assert (stata.state.frame.locals["second"], stata.value("r(eof)")) == ("last", 1)
    assert stata.error("file open g using t.txt, write").rc == 602


def test_postfile(stata):
    stata('postfile p str3 name double(a b) using out\npost p ("x") (1/3) (.)')
    assert stata.error("post p (1) (2) (3)").rc == 109
    stata("postclose p\nuse out")
    assert (stata.value("name"), stata.value("a"), stata.value("missing(b)")) == ("x", 1 / 3, 1)


def test_logs_hold_what_was_shown_while_they_were_on(stata):
    stata(
        'log using a.log\ndisplay "one"\nlog off\n'
        'display "two"\nlog on\ndisplay "{three}"\nlog close'
    )
    text = Path("a.log").read_text()
    assert [word in text for word in ("one\n", "two", "{three}", "closed on")] == [
        True,
        False,
        True,
        True,
    ]
    assert (stata.error("log using a.log").rc, stata.error("log close").rc) == (602, 606)


def test_include_shares_locals_and_nostop_goes_on(stata):
    Path("part.do").write_text("local made yes\nnonsense\nglobal reached 1\n")
    assert "r(199);" in stata("do part, nostop")
    assert ("reached" in stata.state.globals, "made" in stata.state.frame.locals) == (True, False)
    stata("capture include part.do")
    assert stata.state.frame.locals["made"] == "yes"
