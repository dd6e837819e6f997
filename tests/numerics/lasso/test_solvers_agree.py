"""Each solver for large problems finds what the plain one finds."""

import numpy as np
import pytest

from statlasso.numerics.lasso import gram_fits, newton_fits, selection, solvers


def path_of(stata, command):
    stata(command)
    fit = stata.state.estimates.model.lasso.fit
    path = fit.paths[fit.main_path]
    coefficients = np.zeros((len(path.lambdas), len(fit.means)))
    coefficients[:, path.columns] = path.coefficients
    return path.cv_function, path.deviances, coefficients, fit.postselection.constant


def assert_same(found, expected):
    for own, other in zip(found, expected, strict=True):
        assert own == pytest.approx(other, rel=1e-6, abs=2e-6)


@pytest.mark.parametrize("model", ["lasso linear score (age)", "elasticnet linear score"])
def test_the_sparse_solver(survey, monkeypatch, model):
    survey("generate pair = ceil(id/8)\nreplace score = score + 3*sin(pair)\nreplace x1 = x1 + 1e4")
    command = f"{model} i.pair i.district#c.x2 x1 [iweight=weight], rseed(1) tolerance(0) folds(3)"
    expected = path_of(survey, command)
    monkeypatch.setattr(solvers, "_is_mostly_indicators", lambda design, n_usable: True)
    assert_same(path_of(survey, command), expected)


@pytest.mark.parametrize("model", ["logit insured", "probit insured", "poisson visits", "cox"])
@pytest.mark.parametrize("candidates", ["(age) x* q1-q40", "x* i.(q1-q25) c.age##c.age##c.age"])
def test_single_precision_steps(survey, monkeypatch, model, candidates):
    survey("stset time, failure(died)")
    command = f"lasso {model} {candidates}, rseed(1) folds(4)"
    expected = path_of(survey, command)
    monkeypatch.setattr(newton_fits, "_MANY_CELLS", 0)
    assert_same(path_of(survey, command), expected)


def test_single_precision_steps_meet_the_optimality_conditions(survey, monkeypatch):
    monkeypatch.setattr(newton_fits, "_MANY_CELLS", 0)
    survey("lasso logit insured x1-x11, rseed(1) grid(50, ratio(.01)) stop(0) alllambdas")
    path = survey.state.estimates.model.lasso.fit.paths[0]
    x = np.column_stack([survey.column(f"x{j + 1}") for j in path.columns]).astype(float)
    z = (x - x.mean(axis=0)) / x.std(axis=0)
    chances = 1 / (1 + np.exp(-path.intercepts[:, None] - path.coefficients @ z.T))
    slopes = (survey.column("insured") - chances) @ z / len(z) / path.lambdas[:, None]
    gaps = np.abs(slopes - np.sign(path.coefficients))[path.coefficients != 0]
    assert gaps.max() < 1e-7


@pytest.mark.parametrize("always", ["", "(age i.region)"])
def test_ridge_in_the_space_of_the_rows(survey, monkeypatch, always):
    command = f"elasticnet linear score {always} x* i.(q1-q9) in 1/50 [iweight=weight]"
    command += ", alpha(0) rseed(1) grid(9)"
    expected = path_of(survey, command)
    monkeypatch.setattr(selection, "suits_dual_ridge", lambda fits: True)
    assert_same(path_of(survey, command), expected)


def test_a_wide_plugin_lasso_works_on_few_columns(stata, monkeypatch):
    values = np.random.default_rng(1).normal(size=(100, 1501))
    values[:, 0] += 2 * values[:, 1]
    stata.session.nparray_to_data(values)
    sizes, prepare = [], gram_fits.GramFits._prepare
    monkeypatch.setattr(
        gram_fits.GramFits,
        "_prepare",
        lambda fits: (sizes.append(len(fits.working)), prepare(fits)),
    )
    stata("lasso linear v1 v2-v1501, selection(plugin)")
    assert "v2" in stata.value("e(allvars_sel)").split()
    assert max(sizes) < 200
