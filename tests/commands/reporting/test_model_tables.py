import csv
import html
import re
from pathlib import Path

import pytest

AWKWARD = "=1+1 <b> 50% & $x_1$ [red], a_b"


@pytest.fixture
def models(survey):
    """Their estimates are checked against statsmodels in the tests of each command."""
    survey("""
        set linesize 200
        eststo a: regress score treated age, robust
        eststo b: regress score treated age i.region, robust
        estadd local effects "Yes"
    """)
    return survey


@pytest.fixture
def labelled(models):
    models('label variable age `"' + AWKWARD.replace("$", r"\$") + "\"'")
    return models


def rows(printed):
    """The words of each line that is not a rule or a gap."""
    return [line.split() for line in printed.splitlines() if line.strip("-+ ")]


def test_numbers_stars_and_notes(models):
    b, se, r2 = (models.value(each) for each in ("_b[treated]", "_se[treated]", "e(r2)"))
    line = "esttab b, keep(treated) b(2) se(4) star(+ 0.10 ** 0.05) stats(effects r2, fmt(0 3))"
    assert rows(models(line)) == [
        ["(1)"],
        ["score"],
        ["treated", f"{b:.2f}**"],
        [f"({se:.4f})"],
        ["effects", "Yes"],
        ["r2", f"{r2:.3f}"],
        ["Standard", "errors", "in", "parentheses"],
        ["+", "p<0.10,", "**", "p<0.05"],
    ]


def test_cells(models):
    b, se = models.value("_b[age]"), models.value("_se[age]")
    shown = rows(models('esttab b, keep(age) cells("b(fmt(3)) se(par fmt(3))") noobs nonum nomti'))
    assert shown == [["b", "se"], ["age", f"{b:.3f}", f"({se:.3f})"]]


@pytest.mark.parametrize(
    ("options", "labels"),
    [
        ("keep(age treated)", "treated age"),
        ("drop(*.region _cons) order(age)", "age treated"),
        ("drop(*.region other, relax) nocons", "treated age"),
        ("keep(*.region) nobase", "2.region 3.region 4.region"),
        ("rename(age years) keep(years)", "years"),
        ("keep(age) refcat(age Controls, nolabel)", "Controls age"),
        ('indicate("Regions = *.region")', "treated age _cons Regions"),
        ("eform keep(age _cons) coeflabels(age Age)", "Age"),
    ],
)
def test_choosing_the_rows(models, options, labels):
    shown = rows(models(f"esttab, not noobs nonotes nonumbers nomtitles {options}"))
    assert [row[0] for row in shown] == labels.split()


def test_indicators_and_headings(models):
    shown = rows(models('esttab, indicate("FE = *.region") nodepvars mgroups(A B, pattern(1 1))'))
    assert shown[:3] == [["A", "B"], ["(1)", "(2)"], ["a", "b"]]
    assert ["FE", "No", "Yes"] in shown


def test_lasso_results_line_up_with_others(models):
    models("eststo ds: dsregress score treated, controls(x1-x9)")
    effect = models.value("_b[treated]")
    models("eststo te: telasso (score x1-x9) (treated x1-x9)")
    mean = models.value("_b[POmean:0.treated]")
    models("eststo las: lasso linear score x1-x9, selection(plugin)")
    slope = models.value("_b[x1]")
    shown = rows(models("esttab ds te las, b(3) not nostar"))
    assert shown[2:4] == [["main"], ["treated", f"{effect:.3f}"]]
    assert ["x1", f"{slope:.3f}"] in shown
    assert shown[-3:-1] == [["POmean"], ["0.treated", f"{mean:.3f}"]]
    shown = rows(models("estimates table ds te, b(%7.3f)"))
    assert ["ATE", "|"] in shown
    assert ["treated", "|", f"{effect:.3f}"] in shown


def test_estimates_table_matches_equations_on_request(models):
    models("eststo c: logit insured age")
    models("estimates table a c, keep(age)")
    assert models.state.r["coef"].shape == (2, 4)
    models("estimates table a c, keep(age) equations(1) stats(N)")
    assert models.state.r["coef"].values[0, 2] == models.value("_b[age]")
    assert models.state.r["stats"].values.tolist() == [[1000, 1000]]


def test_estadd_reaches_stored_models(models):
    models("estadd scalar same = (1 == 1) + e(df_m): a b")
    assert ["same", "3", "6"] in rows(models("esttab, scalars(same)"))
    assert models.error("estadd scalar same = 0: a").rc == 110


def test_eststo_under_by_stores_each_group(survey):
    survey("bysort female: eststo: regress score age")
    assert ["N", "478", "522"] in rows(survey("esttab"))


def test_csv_keeps_text_as_text(labelled):
    labelled("esttab using t.csv, label ci\nesttab using plain.csv, label plain")
    table = list(csv.reader(Path("t.csv").read_text().splitlines()))
    assert f'="{AWKWARD}"' in [row[0] for row in table]
    assert max(map(len, table)) == 3
    assert AWKWARD in [row[0] for row in csv.reader(Path("plain.csv").read_text().splitlines())]


def test_labels_are_literal_in_documents(labelled):
    for suffix in ("html", "md", "rtf", "txt"):
        labelled(f"esttab using t.{suffix}, label varwidth(40)")
    assert f"<td>{html.escape(AWKWARD)}</td>" in Path("t.html").read_text()
    assert "<b>" not in Path("t.md").read_text()
    assert AWKWARD in re.sub(r"\\(.)", r"\1", Path("t.md").read_text())
    assert AWKWARD in Path("t.rtf").read_text()
    assert AWKWARD in Path("t.txt").read_text()


def test_latex_escapes_only_underscores(labelled):
    printed = labelled(r"esttab, tex label title(a_b\label{t_1}) coeflabels(treated [red])")
    assert r"=1+1 <b> 50% & $x_1$ [red], a\_b" in printed
    assert r"\caption{a\_b\label{t_1}}" in printed
    assert "\n{}[red]" in printed


def test_latex_groups_and_own_lines(models):
    lines = models(
        r'esttab, booktabs wide fragment prehead("\begin{x}{@span}") postfoot(\end{x}) '
        r"mgroups(A B, pattern(1 1) span prefix(\multicolumn{@span}{l}{) suffix(}) "
        r"erepeat(\cmidrule(lr){@span})) substitute(\_cons Constant)"
    ).splitlines()
    assert (lines[0], lines[-1]) == (r"\begin{x}{5}", r"\end{x}")
    assert lines[1].strip() == (
        r"&\multicolumn{2}{l}{A}&\multicolumn{2}{l}{B}\\\cmidrule(lr){2-3}\cmidrule(lr){4-5}"
    )
    assert any(line.startswith("Constant") for line in lines)


def test_a_file_is_replaced_or_extended_only_on_request(models):
    models("esttab using t.rtf, title(First)")
    assert models.error("esttab using t.rtf").rc == 602
    models("esttab using t.rtf, title(Second) append")
    text = Path("t.rtf").read_text()
    assert re.findall(r"rtf1|First|Second", text) == ["rtf1", "First", "Second"]
    assert text.count("{") == text.count("}")


def test_a_matrix(stata):
    shown = rows(stata("matrix A = (1, 2.5)\nesttab matrix(A, fmt(0 2)), nomtitles"))
    assert shown == [["c1", "c2"], ["r1", "1", "2.50"]]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("esttab, keep(x9)", 111),
        ("esttab none", 111),
        ("esttab, se p", 198),
        ("esttab, cells(x)", 198),
    ],
)
def test_errors(models, line, code):
    assert models.error(line).rc == code
