"""What looks like a formula or like markup comes out as it was typed."""

import ast
import html
from pathlib import Path

import openpyxl
import pytest

import statlasso

TEXTS = ["=1+1", "<b>", "50% & $x_1$", "[red]", "#N/A"]
LATEX = ["=1+1", r"\textless{}b\textgreater{}", r"50\% \& \$x\_1\$", "{[}red{]}", r"\#N/A"]


@pytest.fixture
def labelled(stata):
    """The texts as strings, and as the labels of g and of its values."""
    stata(f"set obs {20 * len(TEXTS)}\ngenerate g = mod(_n, {len(TEXTS)})")
    for value, text in enumerate(TEXTS):
        stata(f'label define texts {value} "{text.replace("$x", chr(92) + "$x")}", add')
    stata('label values g texts\ndecode g, generate(s)\nlabel variable g "=1+1"')
    stata("generate y = g^2 + sin(_n)")
    return stata


def texts_in(filename):
    cells = [cell for row in openpyxl.load_workbook(filename).active for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "inlineStr"}
    return [cell.value for cell in cells]


@pytest.mark.parametrize("name", ["g", "s"])
def test_export_excel(labelled, name):
    labelled(f"export excel {name} using a, firstrow(varlabels)")
    assert set(texts_in("a.xlsx")) >= set(TEXTS)


def test_exported_tables(labelled):
    labelled("lasso linear y ibn.g, selection(none)\nlassoselect lambda = 0.001")
    for suffix in ("xlsx", "html", "tex"):
        labelled(f"lassocoef, display(coef) export(a.{suffix})")
    cells = texts_in("a.xlsx")
    shown = [place for place, text in enumerate(TEXTS) if text in cells]
    assert len(shown) >= len(TEXTS) - 1  # one level may be left out of the model
    for place in shown:
        assert f"<td>{html.escape(TEXTS[place])}</td>" in Path("a.html").read_text()
        assert f"\n{LATEX[place]} &" in Path("a.tex").read_text()


@pytest.mark.parametrize("line", ["list s in 1/5", "tabulate g", "label list", "regress y ibn.g"])
def test_the_screen(labelled, line):
    printed = labelled(line)
    assert [text for text in TEXTS if text not in printed] == []


def test_plots(labelled):
    import matplotlib as mpl

    labelled('label variable y "50% & \\$x_1$ <b>"\nscatter y g')
    with mpl.rc_context({"svg.fonttype": "none"}):
        labelled("graph export a.svg")
    assert html.escape("50% & $x_1$ <b>") in Path("a.svg").read_text("utf-8")


@pytest.mark.parametrize("line", ["shell echo a > b", "!echo a > b", "python: open('b', 'w')"])
def test_no_command_reaches_a_shell(stata, line):
    assert stata.error(line).rc == 199
    assert not Path("b").exists()


def test_the_source_has_no_means_to_run_text():
    forbidden = {"eval", "exec", "compile", "subprocess", "pickle", "os.system", "os.popen"}
    for path in Path(statlasso.__file__).parent.rglob("*.py"):
        used = set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            match node:
                case ast.Call(func=ast.Name(id=name)) | ast.alias(name=name):
                    used.add(name)
                case ast.ImportFrom(module=name):
                    used.add(name)
                case ast.Attribute(value=ast.Name(id="os"), attr=name):
                    used.add(f"os.{name}")
        assert not used & forbidden, path
