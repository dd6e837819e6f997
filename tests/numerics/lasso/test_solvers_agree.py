"""Each solver for large problems finds what the plain one finds."""

import numpy as np
import pytest

from statlasso.numerics.inference import learning
from statlasso.numerics.lasso import gram_fits, newton_fits, pairing, quadratic, selection, solvers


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


def test_the_sparse_solver_with_a_last_column_that_one_fold_lacks(survey, monkeypatch):
    survey("generate pair = cond(_n == 5, 999, ceil(id/8))")
    command = "lasso linear score x1 i.pair, rseed(1) tolerance(0) selection(adaptive, folds(3))"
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


@pytest.mark.parametrize("always", ["", "(age i.region)"])
def test_ridge_from_eigenvalues(survey, monkeypatch, always):
    command = f"elasticnet linear score {always} x* i.(q1-q30) [iweight=weight]"
    command += ", alpha(0) rseed(1) grid(9)"
    found = path_of(survey, command)
    monkeypatch.setattr(gram_fits, "suits_spectral_ridge", lambda l2: False)
    assert_same(found, path_of(survey, command))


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


@pytest.mark.parametrize(
    "model", ["lasso linear score (age i.region)", "elasticnet linear score", "lasso linear score"]
)
@pytest.mark.parametrize("rule", ["cv, alllambdas", "adaptive"])
def test_a_subproblem_for_each_fold(survey, monkeypatch, model, rule):
    rule = "cv" if model.startswith("elasticnet") else rule
    candidates = "c.(x1-x25)##c.(x1-x25) i.(q1-q30)##c.x1"
    command = f"{model} {candidates} in 1/150 [iweight=weight], rseed(1) selection({rule}) grid(30)"
    found = path_of(survey, command)
    monkeypatch.setattr(solvers, "is_much_wider", lambda n_columns, n_rows: False)
    monkeypatch.setattr(gram_fits, "is_much_wider", lambda n_columns, n_rows: False)
    assert_same(found, path_of(survey, command))


def test_a_factorization_that_outgrows_its_room(survey, monkeypatch):
    command = "lasso linear score x* i.(q1-q60), rseed(1) tolerance(0)"
    expected = path_of(survey, command)
    monkeypatch.setattr(quadratic, "_FIRST_ROOM", 2)
    assert_same(path_of(survey, command), expected)


def estimates_of(stata, command):
    stata(command)
    lassos = stata.state.estimates.model.lassos
    results = stata.session.get_ereturn()
    cv_functions = np.concatenate([lasso.fit.paths[0].cv_function for lasso in lassos])
    return results["e(b)"].to_numpy(), results["e(V)"].to_numpy(), cv_functions


@pytest.mark.parametrize(
    "command",
    [
        "xporegress score x1, controls(x2-x30)",
        "xporegress score x1 x2, controls((age) x3-x30 same copy far) vce(cluster district)",
        "xpologit insured x1 x2, controls(x3-x30)",
    ],
)
def test_two_lassos_in_one_pass(survey, monkeypatch, command):
    survey("generate same = 1\ngenerate copy = x5\ngenerate double far = 1e8 + score*runiform()")
    command += " selection(cv) xfolds(3) rseed(1)"
    expected, made = estimates_of(survey, command), []
    monkeypatch.setattr(pairing, "_FEWEST_CELL_ROWS", 0)
    monkeypatch.setattr(pairing, "_FEWEST_COLUMNS", 0)
    monkeypatch.setattr(pairing, "_MOST_BLOCK_ROWS", 5)
    monkeypatch.setattr(learning, "Pair", lambda *given: made.append(1) or pairing.Pair(*given))
    assert_same(estimates_of(survey, command), expected)
    assert len(made) == 3


def test_wide_lassos_of_one_command_refit_their_own_columns(stata):
    values = np.random.default_rng(2).normal(size=(100, 502))
    values[:, 0] += 2 * values[:, 2] + values[:, 3]
    values[:, 1] += 2 * values[:, 4]
    stata.session.nparray_to_data(values)
    stata("poregress v1 v2, controls(v3-v502) selection(cv) rseed(1)")
    for outcome, lasso in zip(values.T, stata.state.estimates.model.lassos, strict=False):
        refit = lasso.fit.postselection
        x = np.column_stack([values[:, 2 + refit.columns], np.ones(100)])
        assert [*refit.values, refit.constant] == pytest.approx(np.linalg.lstsq(x, outcome)[0])


def test_lassos_that_keep_their_selection_read_no_unselected_control(survey, monkeypatch):
    survey("generate double sparse = runiform() if _n > 200")
    command = "xporegress score x1, controls(x2-x30 sparse) missingok xfolds(2) rseed(1)"
    command += " selection(cv, serule)"
    expected = estimates_of(survey, command)
    monkeypatch.setattr(pairing, "_FEWEST_CELL_ROWS", 0)
    monkeypatch.setattr(pairing, "_FEWEST_COLUMNS", 0)
    assert_same(estimates_of(survey, command), expected)


@pytest.mark.parametrize(
    "command",
    [
        "xporegress score x1, controls(x2-x30) xfolds(3)",
        "poregress score x1, controls(i.pair i.region)",
    ],
)
def test_paired_and_sparse_lassos_do_not_depend_on_the_threads(survey, monkeypatch, command):
    survey("generate pair = ceil(id/8)")
    monkeypatch.setattr(pairing, "_FEWEST_CELL_ROWS", 0)
    monkeypatch.setattr(pairing, "_FEWEST_COLUMNS", 0)
    monkeypatch.setattr(
        solvers, "_is_mostly_indicators", lambda design, n: not design.dense_places.size
    )
    results = []
    for count in (1, 3):
        survey.state.settings.processors = count
        results.append(estimates_of(survey, f"{command} selection(cv) rseed(1)"))
    for alone, shared in zip(*results, strict=True):
        assert np.array_equal(alone, shared)
