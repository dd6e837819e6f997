"""predict, lassoknots, lassocoef, lassogof, lassoinfo and lassoselect."""

import csv
from pathlib import Path

import numpy as np
import pytest
from scipy import special

from statlasso.data.missing import MISSING, MISSING_BY_NAME


@pytest.fixture
def data(survey):
    survey("keep in 1/300\ngenerate half = 1 + mod(id, 2)\nstset time, failure(died)")
    return survey


@pytest.fixture
def fitted(data):
    data("lasso linear score x1-x9 if half == 1, selection(plugin)\nestimates store plugin")
    data("lasso linear score x1-x9 if half == 1, rseed(1)\nestimates store cv")
    return data


def index(stata, name="b"):
    b = stata.state.e[name]
    columns = [np.ones(300) if each == "_cons" else stata.column(each) for each in b.columns]
    return np.column_stack(columns) @ b.values[0]


def table(stata):
    matrix = stata.state.r["table"]
    return dict(zip(matrix.columns, matrix.values.T, strict=True))


@pytest.mark.parametrize("scale", ["penalized", "postselection"])
@pytest.mark.parametrize(
    ("model", "option", "statistic", "expected"),
    [
        ("linear score", "", "", lambda xb, exposure: xb),
        ("logit insured", "", "", lambda xb, exposure: special.expit(xb)),
        ("probit insured", "", "pr", lambda xb, exposure: special.ndtr(xb)),
        ("logit insured", "offset(exposure)", "xb", lambda xb, exposure: xb + exposure),
        ("logit insured", "offset(exposure)", "xb nooffset", lambda xb, exposure: xb),
        ("poisson visits", "exposure(exposure)", "", lambda xb, exposure: np.exp(xb) * exposure),
        ("poisson visits", "exposure(exposure)", "ir", lambda xb, exposure: np.exp(xb)),
        ("cox", "", "", lambda xb, exposure: np.exp(xb)),
        ("cox", "", "xb", lambda xb, exposure: xb),
    ],
)
def test_predictions_reach_beyond_the_sample(data, model, option, statistic, expected, scale):
    data(f"lasso {model} (age) x1-x5 in 1/200, selection(bic) grid(20) {option}")
    data(f"predict double found, {statistic} {scale}")
    xb = index(data, "b" if scale == "penalized" else "b_postselection")
    assert data.column("found") == pytest.approx(expected(xb, data.column("exposure")))


@pytest.mark.parametrize("statistic", ["basesurv", "basechazard", "basehc"])
def test_baselines_of_the_refit_are_those_of_stcox(data, statistic):
    data(f"""
        lasso cox age x1-x5, selection(bic)
        predict double found, {statistic} postselection
        stcox `e(allvars_sel)'
        predict double expected, {statistic}
    """)
    assert data.column("found") == pytest.approx(data.column("expected"), rel=1e-5)


@pytest.mark.parametrize("model", ["logit insured", "probit insured", "poisson visits"])
def test_the_refit_is_the_plain_estimators(data, model):
    data(f"lasso {model} (i.region) i.(q3 q4) x1-x5, selection(bic)\npredict double found, post")
    data(f"{model.split()[0]} `e(post_sel_vars)'\npredict double expected")
    assert data.column("found") == pytest.approx(data.column("expected"), rel=1e-6)


def test_knots_are_where_the_selection_changes(fitted):
    fitted("lassoknots, alllambdas display(nonzero cvmpe osr2)")
    every, selections = table(fitted), [""]
    best = int(fitted.value("e(ID_sel)")) - 1
    assert every["ID"].tolist() == list(range(1, int(fitted.value("e(n_lambda)")) + 1))
    assert every["cvmpe"].min() == every["cvmpe"][best] == fitted.value("e(cvm_min)")
    assert every["osr2"] == pytest.approx(1 - every["cvmpe"] / fitted.column("score")[1::2].var())
    for number in every["ID"]:
        fitted(f"lassoselect id = {number:g}")
        selections.append(fitted.state.r.get("varlist", ""))
    assert every["nonzero"].tolist() == [len(each.split()) for each in selections[1:]]
    fitted(f"lassoselect id = {best + 1}\nlassoknots")
    changes = {n for n in range(1, len(selections)) if selections[n] != selections[n - 1]}
    assert table(fitted)["ID"].tolist() == sorted(changes | {best + 1})


def test_knots_layout(data):
    data("""
        set linesize 125
        rename x1 currentagefourth
        lasso linear score (x2 x3 x4 currentagefourth) x5, selection(none) grid(2)
    """)
    lines = data("lassoknots").splitlines()
    assert lines[0] == "-" * 125
    assert lines[2].endswith("|" + " " * 27 + "Variables (A)dded, (R)emoved,")
    assert lines[5].endswith("| A x2                  x3                  x4")
    assert lines[6].endswith("|   currentagefourth")


def test_knots_number_the_steps_as_the_log_does(data):
    assert "step 2 of 2" in data("lasso linear score x1-x9, selection(adaptive, unpen) rseed(1)")
    assert "\n2            |" in data("lassoknots, steps")


def test_an_empty_model_explains_nothing(data):
    assert "-0.0000" not in data("elasticnet probit insured x1-x5, selection(bic)\nlassoknots, all")


def test_lassoselect_takes_the_nearest_lambda(data):
    data("elasticnet linear score x1-x9, alphas(.5 1) lambda(1 .5 .1) selection(none)")
    data("lassoselect alpha = .5 lambda = .4")
    assert [data.value(f"e({name}_sel)") for name in ("ID", "alpha", "lambda")] == [5, 0.5, 0.5]


@pytest.mark.parametrize(
    ("scale", "name"),
    [("", "b_standardized"), ("penalized", "b"), ("postselection", "b_postselection")],
)
def test_lassocoef_shows_the_stored_coefficients(fitted, scale, name):
    fitted(f"lassocoef, display(coef, {scale})")
    assert fitted.state.r["coef"].values[:, 0] == pytest.approx(fitted.state.e[name].values[0])


def test_lassocoef_sorts_by_the_first_model(fitted):
    fitted("lassocoef cv plugin, display(coef) sort(coef)")
    values = fitted.state.r["coef"].values
    assert (np.diff(np.abs(values[:-1, 0])) < 0).all()
    fitted("lassocoef cv plugin, sort(coef)")
    marks = np.where(values < MISSING, MISSING_BY_NAME[".x"], MISSING)
    assert MISSING in marks
    assert np.array_equal(fitted.state.r["coef"].values, marks)
    assert fitted.value("r(names)") == "cv plugin"


def test_lassocoef_layout(data):
    data("lasso cox (i.female) x1, selection(bic)")
    for name in ("cvLASSOCOX", "minBICLASSOCOX", "adaptiveLASSOCOX"):
        data(f"estimates store {name}")
    assert data("lassocoef *, sort(coef) nofvlabel nolegend").splitlines()[1:-1] == [
        "             | cvLASSOCOX minBICLASSOCOX  adaptiveLASSOCOX",
        "-------------+---------------------------------------------",
        "          x1 |     x             x                x",
        "             |",
        "      female |",
        "          1  |     x             x                x",
        "          0  |     e             e                e",
    ]


def test_lassogof_judges_each_group_about_its_own_mean(fitted):
    fitted("lassogof plugin cv, over(half)")
    y, errors = fitted.column("score"), fitted.column("score") - index(fitted)
    groups = [fitted.column("half") == level for level in (1, 2)]
    expected = [
        [np.mean(errors[g] ** 2), 1 - np.mean(errors[g] ** 2) / y[g].var(), 150] for g in groups
    ]
    assert fitted.state.r["table"].values[2:] == pytest.approx(np.array(expected))
    assert [fitted.value(f"r({n})") for n in ("over_var", "over_levels")] == ["half", "1 2"]


def test_lassogof_of_a_logit_is_its_deviance_and_pseudo_r2(data):
    data("logit insured age x1\nlassogof")
    expected = [-2 * data.value("e(ll)") / 300, data.value("e(r2_p)"), 300]
    assert data.state.r["table"].values[0] == pytest.approx(expected)


def test_lassoinfo(fitted):
    assert "CV min." in fitted("lassoinfo")
    expected = {
        "lambda": fitted.value("e(lambda_sel)"),
        "nonzero": fitted.value("e(k_nonzero_sel)"),
    }
    assert {name: values[0] for name, values in table(fitted).items()} == expected


@pytest.mark.parametrize(
    ("command", "result"),
    [
        ("lassoknots, display(nonzero bic)", "e(lambda_sel)"),
        ("lassocoef, display(coef, penalized)", "_b[x1]"),
        ("lassogof cv, over(half)", "el(r(table), 2, 1)"),
        ("lassoinfo cv,", "e(lambda_sel)"),
    ],
)
def test_export(fitted, command, result):
    fitted(f"{command} export(table.csv)")
    cells = [cell for row in csv.reader(Path("table.csv").read_text().splitlines()) for cell in row]
    numbers = [float(cell) for cell in cells if cell.replace(".", "", 1).isdigit()]
    assert pytest.approx(fitted.value(result), rel=1e-6) in numbers
    assert fitted.error(f"{command} export(table.csv)").rc == 602


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("predict new, pr", 198),
        ("predict new, penalized postselection", 198),
        ("lassoknots, display(nonzero bic l1 l2)", 198),
        ("lassoknots, steps", 198),
        ("lassoselect id = 999", 198),
        ("estimates restore plugin\nlassoselect id = 1", 198),
        ("estimates restore plugin\nlassoknots, display(cvmpe)", 198),
        ("lassocoef nothing", 111),
        ("lassogof if half == 3", 2000),
        ("regress score x1\nlassoknots", 301),
    ],
)
def test_bad_input(fitted, command, rc):
    assert fitted.error(command).rc == rc
