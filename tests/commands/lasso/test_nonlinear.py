"""Logit, probit, Poisson and Cox lassos: against statsmodels, and on hard data."""

import numpy as np
import pytest
import statsmodels.api as sm

from statlasso.data.missing import MISSING

COVARIATES = ["age", "treated", "x1", "x5"]
MODELS = ["logit insured", "probit insured", "poisson visits", "cox"]


@pytest.fixture
def data(survey):
    survey("keep in 1/250\ngenerate w = 1 + mod(id, 3)\nstset time, failure(died)")
    return survey


def coefficients(stata, name="b"):
    return stata.state.e[name].values[0]


def unpenalized(stata, model, offset):
    x = np.column_stack([stata.column(name) for name in COVARIATES])
    if model == "cox":
        return sm.PHReg(stata.column("time"), x, stata.column("died"), offset=offset).fit()
    family, outcome = model.split()
    fitter = {"logit": sm.Logit, "probit": sm.Probit, "poisson": sm.Poisson}[family]
    return fitter(stata.column(outcome), sm.add_constant(x, False), offset=offset).fit(disp=0)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("offset", ["", "offset(exposure)"])
def test_the_unpenalized_limit_is_maximum_likelihood(data, model, offset):
    data(f"lasso {model} {' '.join(COVARIATES)}, lambda(1e-10) selection(none) {offset}")
    data("lassoselect id = 1")
    fit = unpenalized(data, model, data.column("exposure") if offset else None)
    assert coefficients(data) == pytest.approx(fit.params, rel=1e-5)
    assert coefficients(data, "b_postselection") == pytest.approx(fit.params, rel=1e-5)
    assert data.value("e(ll_sel)") == pytest.approx(fit.llf)


@pytest.mark.parametrize("alpha", [1, 0.4])
def test_a_cox_fit_meets_the_optimality_conditions(data, alpha):
    data("generate start = floor(time/3) + .5\nstset time, failure(died) enter(start)")
    data(f"elasticnet cox x1-x9, alpha({alpha}) lambda(.06) selection(none)\nlassoselect id = 1")
    x = np.column_stack([data.column(f"x{j}") for j in range(1, 10)])
    found = dict(zip(data.state.e["b"].columns, coefficients(data, "b_standardized"), strict=True))
    b = np.array([found.get(f"x{j}", 0) for j in range(1, 10)])
    time, died, start = map(data.column, ("time", "died", "start"))
    score = sm.PHReg(time, x / x.std(axis=0), died, entry=start).score(b) / 250
    pull = (score - 0.06 * (1 - alpha) * b) / (0.06 * alpha)
    assert 0 < len(found) < 9
    assert pull[b != 0] == pytest.approx(np.sign(b[b != 0]), abs=1e-5)
    assert np.abs(pull[b == 0]).max() < 1


def test_cox_frequency_weights_equal_repeated_rows(data):
    fit = "lasso cox (age) x1-x11, selection(bic)\nlassogof"
    data(f"stset time [fweight=w], failure(died)\n{fit}")
    weighted, bic, goodness = coefficients(data), data.value("e(bic_min)"), data.state.r["table"]
    data(f"expand w\nstset time, failure(died)\n{fit}")
    assert coefficients(data) == pytest.approx(weighted, rel=1e-6)
    assert data.value("e(bic_min)") == pytest.approx(bic)
    assert data.state.r["table"].values == pytest.approx(goodness.values)


def test_a_cox_lasso_repeats_the_settings(data):
    reminder = ["", "        Failure _d: died", "  Analysis time _t: time", ""]
    assert data("lasso cox x1-x3, rseed(1)").splitlines()[:3] == reminder[1:]
    printed = data("lasso cox x1-x3, rseed(1) selection(adaptive)").splitlines()
    assert printed[:6] == ["Lasso step 1 of 2:", "", *reminder]
    data("stset time, failure(died) noshow")
    assert "Failure" not in data("lasso cox x1-x3, rseed(1)")


def assert_finite(stata, printed):
    stata("predict double index, xb")
    assert not {"nan", "inf", "."} & set(printed.split())
    for values in (coefficients(stata), stata.column("index"), stata.value("e(ll_sel)")):
        assert (np.abs(values) < MISSING).all()


SEARCHES = ["cv, folds(3) gridminok", "bic, gridminok"]


@pytest.mark.parametrize("method", [*SEARCHES, "plugin"])
@pytest.mark.parametrize(
    ("family", "outcome"),
    [
        ("logit", "x1 > 0"),
        ("probit", "x1 + x2 > 0"),
        ("logit", "_n <= 3"),
        ("probit", "_n == 1"),
        ("poisson", "round(exp(20 + 3*x1))"),
        ("poisson", "1e9*(_n == 1)"),
        ("poisson", "visits*(x1 > 1)"),
    ],
)
def test_separated_rare_and_huge_outcomes(data, family, outcome, method):
    data(f"generate double y = {outcome}")
    assert_finite(data, data(f"lasso {family} y x1-x6, selection({method}) grid(25) rseed(1)"))


@pytest.mark.parametrize("method", SEARCHES)
def test_times_that_a_covariate_orders_perfectly(data, method):
    data("generate double y = exp(-x1)\nstset y")
    assert_finite(data, data(f"lasso cox x1-x6, selection({method}) grid(25) rseed(1)"))


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("lasso cox x1-x3, noconstant", 198),
        ("lasso cox x1-x3, cluster(region)", 198),
        ("lasso cox x1-x3, selection(plugin)", 198),
        ("lasso cox x1-x3 [iweight=w]", 101),
        ("lasso cox x1-x3 if !died", 2000),
        ("stset, clear\nlasso cox x1-x3", 119),
        ("lasso poisson visits x1-x3, offset(x4) exposure(exposure)", 198),
    ],
)
def test_bad_input(data, command, rc):
    assert data.error(command).rc == rc
