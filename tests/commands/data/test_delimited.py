import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from statlasso import StataError
from statlasso.data.io import delimited, large_delimited
from statlasso.data.missing import MISSING

CLEAN = 'id,city,share\n1,Zürich,0.25\n2,"Rome, Lazio",\n3,Oslo,-1.5\n'
EXPECTED = {
    "id": ("byte", [1, 2, 3]),
    "city": ("str11", ["Zürich", "Rome, Lazio", "Oslo"]),
    "share": ("float", [0.25, MISSING, -1.5]),
}
SEMICOLONS = "id;city;share\n1;Zürich;0.25\n2;Rome, Lazio;\n3;Oslo;-1.5\n"
SAME_DATA = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.rstrip(),
    "semicolons": SEMICOLONS,
    "declared delimiter": "sep=;\n" + SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t"),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "blank rows": "\n" + CLEAN.replace("\n2", "\n\n   \n,,\n2") + "\n\n",
    "short row": CLEAN.replace('",', '"'),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "title": "Shares by city\n\n" + CLEAN,
    "padded title": "Shares by city,,\n,,\n" + CLEAN,
    "spaced headers": CLEAN.replace("id,city", " ID , Ci ty"),
    "quoted numbers": CLEAN.replace("0.25", '"0.25"'),
    "dot for missing": CLEAN.replace('",', '",.'),
}


def contents(stata):
    variables = stata.state.data.variables
    return {name: (v.storage.name, v.values().tolist()) for name, v in variables.items()}


@pytest.fixture(params=["small", "large"])
def load(request, stata, monkeypatch):
    """Imports some text, by each of the two parsers."""
    stata("set linesize 255")
    if request.param == "large":
        monkeypatch.setattr(delimited, "_LARGE_FILE", 0)

    def run(content, options=""):
        Path("my data.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return stata(f'import delimited "my data", clear {options}')

    return run


@pytest.mark.parametrize("content", SAME_DATA.values(), ids=SAME_DATA)
def test_the_data_are_the_same_however_they_were_saved(stata, load, content):
    load(content)
    assert contents(stata) == EXPECTED


def test_a_clean_file_gets_no_hint(load):
    assert load(CLEAN) == "(encoding automatically selected: UTF-8)\n(3 vars, 3 obs)"


def test_a_stray_byte_does_not_garble_utf8(stata, load):
    load("city\nZürich\nMalmö\n".encode() + b"Orl\xe9ans\n")
    assert stata.column("city").tolist() == ["Zürich", "Malmö", "Orléans"]


def test_names(stata, load):
    load("Net Income,x,x,2020,Cafe\u0301,if,\n1,2,3,4,5,6,7\n")
    assert list(contents(stata)) == ["netincome", "x", "v3", "v4", "café", "v6", "v7"]
    assert stata.state.data["v4"].label == "2020"


def test_a_file_without_names(stata, load):
    load("1,a\n2,b\n")
    assert contents(stata) == {"v1": ("byte", [1, 2]), "v2": ("str1", ["a", "b"])}


def test_quotes(stata, load):
    load('n,text\n1,"two\nlines"\n2,"say ""hi"""\n3,5" disk\n')
    assert stata.column("text").tolist() == ["two\nlines", 'say "hi"', '5" disk']


@pytest.mark.parametrize("rest", ["2,b\n", '2,"b\n3,c\n'])
def test_an_unmatched_quote_is_an_error(stata, load, rest):
    with pytest.raises(StataError, match="unmatched quote in row 2"):
        load('n,text\n1,"a\n' + rest)


@pytest.mark.parametrize(
    "cell", ["NA", "nan", "inf", "True", "#DIV/0!", "Total", "\u22121.5", "(1.5)", "1.5-", "$5"]
)
def test_the_cell_that_makes_a_column_text_is_named(stata, load, cell):
    text = f"id,x\n1,10\n2,{cell}\n3,30\n"
    assert f'x is text because it holds "{cell}"' in load(text)
    assert stata.column("x").tolist() == ["10", cell, "30"]
    load(text, "numericcols(2)")
    assert stata.column("x").tolist() == [10, MISSING, 30]


@pytest.mark.parametrize("cell", ["52,000.5", "52.000,5", "52\u00a0000,5", "52'000.5"])
def test_the_hint_about_thousands_gives_options_that_work(stata, load, cell):
    text = f"id;x\n1;{cell}\n2;7\n"
    load(text, load(text).rpartition("; add ")[2])
    assert stata.column("x").tolist() == [52000.5, 7]


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("id;x\n1;1,234\n", 'decimalseparator(",") or groupseparator(",")'),
        ("id,zip\n1,90210\n2,02134\n", "zip has lost its leading zeros"),
        ("zip,id\n02134,1\n", "zip has lost its leading zeros"),
        ("id,n\n12345678901234567891,1\n", "id has numbers too long"),
        ("id,x\n1,2\n3,4,5\n", "more cells than the header"),
        ("id,x\n1,2\n,\n3,4\n", "emptylines(include)"),
        ("id, city\n1, Rome\n", "begin with a blank"),
        ("Title\nid,x\n1,2\n", "names were read from row 2"),
        ("id,mass\n,kg\n1,70\n2,81\n", 'holds "kg"'),
    ],
)
def test_a_doubtful_reading_gets_a_hint(load, text, hint):
    assert hint in load(text)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("stringcols(1)", {"a": ["01", "2"], "b": [0.5, 4]}),
        ("rowrange(3) colrange(2:2)", {"b": [4]}),
        ("rowrange(:2) case(preserve)", {"A": [1], "b": [0.5]}),
        ("varnames(nonames)", {"v1": ["A", "01", "2"], "v2": ["b", ".5", "4"]}),
        ("varnames(2)", {"v1": [2], "v2": [4]}),
        ("emptylines(include)", {"a": [1, 2, MISSING], "b": [0.5, 4, MISSING]}),
    ],
)
def test_options(stata, load, options, expected):
    load("A,b\n01,.5\n2,4\n,\n", options)
    assert {name: values for name, (_, values) in contents(stata).items()} == expected


def test_a_delimiter_of_several_characters(stata, load):
    load('a||b\n1||"x||y"\n', 'delimiters("||", asstring)')
    assert stata.column("b").tolist() == ["x||y"]


def test_long_whole_numbers_are_exact(stata, load):
    load("a,b\n16777217,123456789012345\n")
    assert contents(stata) == {"a": ("long", [16777217]), "b": ("double", [123456789012345])}


def test_the_two_parsers_agree_on_random_files(stata, monkeypatch):
    cells = ["", " ", ".", ".a", "1", "-2", " 3 ", "+4", "07", "1.5", "1e3", "1e999", "1d2", "NaN"]
    cells += ["True", "a", '"b,c"', '"5"', 'd"e', '"f"g', '"h\ni"', "9" * 25, "1_0", "0x1", "1e"]
    generator, quick_readings, read = random.Random(1), [], large_delimited.read_even_columns

    def recorded_read(*arguments):
        quick_readings.append(read(*arguments))
        return quick_readings[-1]

    monkeypatch.setattr(large_delimited, "read_even_columns", recorded_read)
    for _ in range(200):
        few = generator.sample(cells, 3)
        rows = (generator.choices(few, k=generator.choice([3] * 9 + [0, 2, 4])) for _ in range(3))
        Path("a.csv").write_text(text := "x,y,z\n" + "\n".join(map(",".join, rows)), "utf-8")
        results = []
        for size in (0, 1000):
            monkeypatch.setattr(delimited, "_LARGE_FILE", size)
            printed = stata("capture noisily import delimited a, clear delimiter(comma)")
            results.append((printed, contents(stata)))
        assert results[0] == results[1], text
    assert sum(map(bool, quick_readings)) > 100


@pytest.mark.parametrize(
    ("line", "rc"),
    [
        ("import delimited absent", 601),
        ("import delimited a.dta", 610),
        ("import delimited a, encoding(klingon)", 198),
        ("import delimited a, delimiter(ab)", 198),
        ("import delimited p q r using a", 103),
        ("import delimited y using a", 110),
        ("replace x = 2\nimport delimited a", 4),
        ("export delimited a", 602),
    ],
)
def test_errors(stata, line, rc):
    stata("set obs 1\ngenerate x = 1\ngenerate y = 2\nsave a\nexport delimited a")
    assert stata.error(line).rc == rc
    assert list(contents(stata)) == ["x", "y"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("export delimited a", 'n,x,day,s\none,.1,02jan1960,"a,""b"""\n2,,.a,c\n'),
        ("export delimited n x using a in 1, nolabel novarnames", "1,.1\n"),
        ("export delimited n s using a if n == 2, quote delimiter(tab)", 'n\ts\n2\t"c"\n'),
        ("export delimited x using a in 1, datafmt", "x\n0.10\n"),
        ("export delimited x using a if 0", "x\n"),
        ("outsheet n s using a.csv in 2, comma nonames", '2,"c"\n'),
    ],
)
def test_export(stata, line, expected):
    stata("""
        set obs 2
        generate n = _n
        label define numbers 1 "one"
        label values n numbers
        generate x = .1 in 1
        format x %4.2f
        generate day = cond(_n == 1, 1, .a)
        format day %td
        generate s = cond(_n == 1, `"a,"b""', "c")
    """)
    assert stata(line) == "file a.csv saved"
    assert Path("a.csv").read_text() == expected


def test_a_large_file_keeps_every_digit(stata):
    stata("""
        set obs 60000
        set seed 1
        generate long id = _n
        generate double d = rnormal() * 10^runiformint(-30, 30) if mod(_n, 7)
        generate f = rnormal() * 10^runiformint(-9, 9)
        export delimited a
    """)
    before = contents(stata)
    assert Path("a.csv").stat().st_size > delimited._LARGE_FILE
    assert pd.read_csv("a.csv")["f"].astype(np.float32).tolist() == before["f"][1]
    stata("import delimited a, clear asdouble\nrecast float f, force")
    assert contents(stata) == before
