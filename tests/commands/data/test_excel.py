from datetime import datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from statlasso.data.missing import MISSING

HEADER = ["Id", "Net income", "born"]
BODY = [[1, 0.1, datetime(1960, 1, 2)], [2, None, None], [3, -7, datetime(1959, 12, 31)]]
EXPECTED = {"Id": [1, 2, 3], "Netincome": [0.1, MISSING, -7], "born": [1, MISSING, -1]}


def write(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("a.xlsx")


def read():
    return {
        sheet.title: list(map(list, sheet.values)) for sheet in openpyxl.load_workbook("a.xlsx")
    }


def contents(stata):
    return {name: stata.column(name).tolist() for name in stata.state.data.variables}


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, *BODY],
        [["Incomes"], [], HEADER, *BODY],
        [HEADER, [], BODY[0], [" "], *BODY[1:], []],
        [[], *([None, *row] for row in (HEADER, *BODY))],
    ],
    ids=["clean", "title", "blank rows", "margins"],
)
def test_the_data_are_the_same_however_they_were_laid_out(stata, rows):
    write(data=rows)
    assert stata("import excel a, firstrow").startswith("(3 vars, 3 obs)")
    assert contents(stata) == EXPECTED
    data = stata.state.data
    assert (data["Netincome"].label, data["born"].format) == ("Net income", "%td")


def test_columns_without_a_usable_name_get_their_letter(stata):
    write(data=[["x", None, "x", 2020], [1, None, 3, 4]])
    stata("import excel a, firstrow")
    assert contents(stata) == {"x": [1], "B": [MISSING], "C": [3], "D": [4]}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("cellrange(B2:B3)", {"B": [0.1]}),
        ("cellrange(:A2) firstrow case(lower) allstring", {"id": ["1"]}),
        ("sheet(OTHER)", {"A": [86_400_500]}),
    ],
)
def test_options(stata, options, expected):
    write(data=[HEADER, *BODY], other=[[datetime(1960, 1, 2, 0, 0, 0, 500_000)]])
    stata(f"import excel using a.xlsx, {options}")
    assert contents(stata) == expected


@pytest.mark.parametrize(
    ("cells", "hint"),
    [
        (["007", "12"], "holds numbers stored as text"),
        ([1, 2, "Total"], 'holds "Total"'),
        ([1, "#N/A"], 'holds "#N/A"'),
        ([datetime(2001, 1, 1), "14/03/2001"], "not all its cells are dates"),
    ],
)
def test_a_column_that_is_text_by_accident_gets_a_hint(stata, cells, hint):
    write(data=[[cell] for cell in cells])
    assert hint in stata("import excel a")
    assert stata.column("A")[-1] == cells[-1]


def test_a_cover_sheet_gets_a_hint(stata):
    write(cover=[["Exported today"]], data=[HEADER, *BODY])
    assert "the sheets are cover, data" in stata("import excel a, firstrow")


def test_round_trip(survey):
    survey("keep in 1/40\nkeep id region income interviewer\nrecast double income")
    survey("generate day = id\nformat day %td\ngenerate double moment = 1e12 + 1000 * id")
    survey("format moment %tc\nreplace income = round(income, .25)")
    before = contents(survey)
    assert survey("export excel a, firstrow(variables) nolabel") == "file a.xlsx saved"
    assert pd.read_excel("a.xlsx")["day"][0] == datetime(1960, 1, 2)
    survey("import excel a, firstrow clear")
    assert contents(survey) == before


def test_what_the_cells_hold(stata):
    stata("""
        set obs 2
        generate x = .1 in 1
        label variable x "Share"
        generate n = _n
        label define numbers 1 "one"
        label values n numbers
        generate day = cond(_n == 1, td(01jan1850), 0)
        format day %d
        export excel a, firstrow(varlabels) missing("NA")
    """)
    assert read()["Sheet1"] == [
        ["Share", "n", "day"],
        [0.1, "one", "01jan1850"],
        ["NA", 2, datetime(1960, 1, 1)],
    ]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("replace", {"Sheet1": [[9]]}),
        ("sheet(new)", {"old": [[1, 2]], "new": [[9]]}),
        ("sheet(old, replace)", {"old": [[9]]}),
        ("sheet(OLD, modify) cell(B1)", {"old": [[1, 9]]}),
    ],
)
def test_an_existing_workbook(stata, options, expected):
    write(old=[[1, 2]])
    stata(f"set obs 1\ngenerate x = 9\nexport excel a, {options}")
    assert read() == expected


@pytest.mark.parametrize(
    ("line", "rc"),
    [
        ("export excel a, sheet(Old)", 602),
        ("export excel a, sheet(old, modify) replace", 184),
        ('export excel a, sheet("a/b")', 198),
        ("export excel a, cell(A1048576) firstrow(variables) replace", 198),
        ('generate s = "x" * 40000\nexport excel a, replace', 198),
        ("export excel a.xls", 198),
        ("import excel a, sheet(absent) clear", 601),
        ("import excel a, cellrange(what?) clear", 198),
        ("import excel a", 4),
        ("export delimited b.xlsx\nimport excel b, clear", 603),
    ],
)
def test_errors_leave_the_workbook_alone(stata, line, rc):
    write(old=[[1, 2]])
    before = Path("a.xlsx").read_bytes()
    assert stata.error(f"set obs 1\ngenerate x = 9\n{line}").rc == rc
    assert Path("a.xlsx").read_bytes() == before
