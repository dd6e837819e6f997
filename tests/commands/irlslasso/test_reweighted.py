"""`irlslasso`, against `lasso linear`, least squares and its own formulas."""

import numpy as np
import pytest

from statlasso.numerics.lasso.folds import assign_folds

N = 120
EXACT = "tolerance(1e-12) iterate(5000) epsilon(1e-12)"


@pytest.fixture
def data(stata, waves):
    waves(N)
    stata("generate double y = 3 + 1.6*x1 - 1.1*x3 + .7*x5 + 1.3*sin(5.21*_n)")
    stata("generate g = mod(_n, 3)\ngenerate h = mod(_n, 2)")
    return stata


def arrays(stata):
    return np.column_stack([stata.column(f"x{j}") for j in range(1, 9)]), stata.column("y")


def matrix(stata, name):
    return stata.state.e[name].values


def least_squares(x, y):
    return np.linalg.lstsq(np.column_stack([x, np.ones(len(y))]), y)[0]


@pytest.mark.parametrize(("rows", "penalty"), [(N, 0.02), (N, 0.3), (7, 0.1)])
def test_it_is_lasso_linear_at_n_times_the_lambda(data, rows, penalty):
    data(f"""
        keep in 1/{rows}
        lasso linear y x1-x8, lambda({penalty}) selection(none) tolerance(0)
        lassoselect id = 1
        predict double expected
        irlslasso y x1-x8, lambda({rows * penalty}) reps(0) {EXACT}
        predict double fitted
    """)
    assert data.column("fitted") == pytest.approx(data.column("expected"), abs=1e-6)


def test_without_a_penalty_it_is_regress(data):
    data("regress y x1-x8")
    b, variance = matrix(data, "b"), matrix(data, "V")
    data("irlslasso y x1-x8, lambda(0) reps(0)")
    assert matrix(data, "b") == pytest.approx(b)
    assert matrix(data, "V") == pytest.approx(variance)
    assert (data.value("e(df_eff)"), data.value("e(shrinkage)")) == pytest.approx((8, 1))


def test_generalized_cross_validation(data):
    data(f"irlslasso y x1-x8, lambda(.1 60 3 20) reps(0) {EXACT}")
    x, y = arrays(data)
    z, b = (x - x.mean(axis=0)) / x.std(axis=0), matrix(data, "b_standardized")[0, :-1]
    table, penalty = matrix(data, "cvstats"), data.value("e(lambda_sel)")
    hat = z @ np.linalg.solve(z.T @ z + np.diag(penalty / (np.abs(b) + 1e-12)), z.T)
    gcv = np.mean((y - y.mean() - z @ b) ** 2) / (1 - np.trace(hat) / N) ** 2
    shrinkage = np.abs(b).sum() / np.abs(least_squares(z, y)[:-1]).sum()
    assert table[:, 0].tolist() == [60, 20, 3, 0.1]
    assert table[table[:, 1].argmin()] == pytest.approx([penalty, gcv, np.trace(hat), shrinkage])


def test_folds_come_first_and_then_the_bootstrap(data):
    data("set seed 7")
    folds = assign_folds(data.state.generator.uniforms(N), 4)
    samples = (N * data.state.generator.uniforms(20 * N)).astype(int).reshape(20, N)
    data("""
        irlslasso y x1-x8, lambda(0) selection(cv, folds(4)) reps(20) level(80) rseed(7)
        predict double error, stdp
        predict double low, lower
        predict double high, upper
    """)
    x, y = arrays(data)
    design = np.column_stack([x, np.ones(N)])
    by_fold = np.array([least_squares(x[folds != k], y[folds != k]) for k in range(4)])
    errors = y - (design * by_fold[folds]).sum(axis=1)
    assert matrix(data, "cvstats")[0, 1] == pytest.approx(np.mean(errors**2))
    draws = np.array([design @ least_squares(x[rows], y[rows]) for rows in samples])
    assert data.column("error") == pytest.approx(draws.std(axis=0, ddof=1))
    assert data.column("low") == pytest.approx(np.percentile(draws, 10, axis=0))
    assert data.column("high") == pytest.approx(np.percentile(draws, 90, axis=0))


def test_factorial_leaves_out_higher_terms(data):
    data("irlslasso y g##h##c.x1, lambda(1) factorial(1) reps(0)")
    assert list(data.state.e["b"].columns) == ["1.g", "2.g", "1.h", "x1", "_cons"]


def test_constant_and_collinear_columns_do_no_harm(data):
    data(f"irlslasso y x1 x3, lambda(5) reps(0) {EXACT}\npredict double expected, residuals")
    data("generate one = 1\ngenerate double copy = x1")
    data(f"irlslasso y x1 x3 one copy, lambda(5) reps(3) {EXACT}\npredict double found, residuals")
    assert data.column("found") == pytest.approx(data.column("expected"), abs=1e-6)


@pytest.mark.parametrize(
    ("report", "text", "count"),
    [
        ("best", "Best lambda", 1),
        ("estimates", "Estimates at lambda", 2),
        ("crossvalidation", "* 2 |", 1),
        ("progress", "cycles", 2),
        ("correlation", "1.0000", 8),
        ("fitted", " |", N + 1),
        ("monitoring", "Bootstrap sample", 3),
    ],
)
def test_reports_and_their_replay(data, report, text, count):
    printed = data(f"irlslasso y x1-x8, lambda(90 2) reps(3) print({report})")
    assert printed.count(text) == count
    assert data(f"irlslasso, print({report})") == printed


def test_too_few_cycles_are_reported(data):
    assert "did not converge" in data("irlslasso y x1-x8, lambda(20) reps(0) iterate(2)")
    assert data.value("e(converged)") == 0


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("irlslasso", 301),
        ("irlslasso y x1", 198),
        ("irlslasso y, lambda(1)", 198),
        ("irlslasso y y x1, lambda(1)", 198),
        ("irlslasso y x1, lambda(-1)", 198),
        ("irlslasso y x1, lambda(1) selection(gcv, folds(3))", 198),
        ("irlslasso y x1 in 1/5, lambda(1) selection(cv)", 198),
        ("irlslasso y x1 if y > 99, lambda(1)", 2000),
        ("irlslasso y x1, lambda(1) reps(0)\npredict error, stdp", 198),
    ],
)
def test_bad_input(data, command, rc):
    assert data.error(command).rc == rc
