"""Every point of every path meets the lasso's optimality conditions, checked here from scratch."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit
from scipy.stats import norm
from sklearn.linear_model import ElasticNet

from statlasso import StataError
from statlasso.numerics.cox import Cox
from statlasso.numerics.design import DenseBlock, Design, FactorBlock
from statlasso.numerics.families import FAMILIES
from statlasso.numerics.lasso.folds import assign_folds
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.lasso.results import Ending
from statlasso.numerics.lasso.selection import fit_lasso
from statlasso.numerics.lasso.spec import CrossValidation, Grid, LassoSpec, NoSelection
from statlasso.numerics.workers import Workers, start_workers

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=40)


def make_problem(seed, n, p, family="linear", *, weighted=False, n_always=0, awkward=True):
    random = np.random.default_rng(seed)
    x = random.normal(size=(p, n)) + random.normal(size=n) / 2
    group, pair = random.integers(0, 4, n), random.integers(0, 2, n)
    index = x[0] - x[1] + x[2] / 2 + (group == 1) - pair
    blocks = [DenseBlock(list(x))]
    if awkward:
        blocks += [
            DenseBlock([x[0], 1e7 + x[1], x[0] + x[2], np.full(n, 0.1), 1e-6 * x[-1] ** 2]),
            FactorBlock(group.astype(np.int32), 4),
            FactorBlock(pair.astype(np.int32), 2),
            FactorBlock(pair.astype(np.int32), 2, x[2]),
        ]
    if family == "cox":
        time = np.ceil(8 * random.exponential(size=n) / np.exp(index / 2))
        entry = np.floor(time * random.random(n) * (random.random(n) < 0.3))
        model = Cox((random.random(n) < 0.8) + 0.0, time, entry)
    elif family == "poisson":
        model = FAMILIES[family](random.poisson(np.exp(index / 3)) + 0.0)
    else:
        noisy = index + random.normal(size=n)
        model = FAMILIES[family](noisy if family == "linear" else (noisy > 0) + 0.0)
    weights = random.uniform(0.2, 3, n) if weighted else None
    return Problem(Design(blocks, n), model, n_always, weights=weights)


def scores(model, eta, v):
    y = model.outcome
    if model.name == "cox":
        total = v * y
        for i in np.flatnonzero(y):
            risk = v * np.exp(eta) * (model.entry < model.time[i]) * (model.time >= model.time[i])
            total = total - v[i] * risk / risk.sum()
        return total
    if model.name == "probit":
        sign = 2 * y - 1
        return v * sign * np.exp(norm.logpdf(eta) - norm.logcdf(sign * eta))
    return v * (y - {"linear": lambda t: t, "logit": expit, "poisson": np.exp}[model.name](eta))


def worst_gap(problem, fit):
    """The largest violation on the path, relative to lambda."""
    v, usable = problem.shares, fit.is_usable
    x = problem.design.dense()[:, usable]
    centred = x - v @ x
    z = centred / np.sqrt(v @ centred**2)
    is_penalized = np.flatnonzero(usable) >= problem.n_always
    loadings = is_penalized * len(is_penalized) / is_penalized.sum()
    path, gaps = fit.paths[0], []
    lambdas = [path.first_fitted, *path.lambdas[1:]]
    for penalty, row, intercept in zip(lambdas, path.coefficients, path.intercepts, strict=True):
        b = np.zeros(len(usable))
        b[path.columns] = row
        b = b[usable]
        residuals = scores(problem.family, intercept + z @ b, v)
        pull = z.T @ residuals - penalty * (1 - path.alpha) * loadings * b
        bound = penalty * path.alpha * loadings
        gap = np.where(b != 0, np.abs(pull - bound * np.sign(b)), np.abs(pull) - bound)
        gaps.append(max(gap.max(), abs(residuals.sum())) / penalty)
    return max(gaps)


def whole_path(problem, alpha=1.0, ratio=0.01):
    spec = LassoSpec(NoSelection(), (alpha,), grid=Grid(15, ratio), stop=0, tolerance=0)
    return fit_lasso(problem, spec, None, Workers())


@seeded
@given(
    seed=st.integers(0, 10**6),
    shape=st.sampled_from([(60, 8), (25, 70), (30, 500), (200, 130)]),
    alpha=st.sampled_from([1.0, 1.0, 0.5, 0.05, 0.0]),
    weighted=st.booleans(),
    n_always=st.integers(0, 2),
)
def test_linear_paths_are_optimal(seed, shape, alpha, weighted, n_always):
    problem = make_problem(seed, *shape, weighted=weighted, n_always=n_always)
    assert worst_gap(problem, whole_path(problem, alpha)) < 1e-6


@seeded
@given(
    seed=st.integers(0, 10**6),
    family=st.sampled_from(["logit", "probit", "poisson", "cox"]),
    shape=st.sampled_from([(120, 8), (50, 90), (250, 60)]),
    alpha=st.sampled_from([1.0, 1.0, 0.4, 0.0]),
    weighted=st.booleans(),
    n_always=st.integers(0, 1),
)
def test_nonlinear_paths_are_optimal(seed, family, shape, alpha, weighted, n_always):
    problem = make_problem(seed, *shape, family, weighted=weighted, n_always=n_always)
    fit = whole_path(problem, alpha, ratio=0.03)
    assert fit.paths[0].ending is Ending.GRID
    assert worst_gap(problem, fit) < 1e-6


@pytest.mark.parametrize("family", ["linear", "logit"])
@pytest.mark.parametrize("p", [6, 600])
def test_the_first_of_two_interchangeable_columns_wins(family, p):
    fit = whole_path(make_problem(1, 150, p, family), ratio=0.1)
    duplicate, second_level = p, p + 10
    assert {0, second_level - 1} <= set(fit.paths[0].columns)
    assert not {duplicate, second_level} & set(fit.paths[0].columns)


@pytest.mark.parametrize(("n", "p"), [(80, 12), (40, 450)])
@pytest.mark.parametrize("alpha", [1.0, 0.5])
def test_cv_function_agrees_with_scikit_learn(n, p, alpha):
    problem = make_problem(2, n, p, weighted=True, awkward=False)
    folds = assign_folds(np.random.default_rng(0).random(n), 4)
    spec = LassoSpec(CrossValidation(4, all_lambdas=True), (alpha,), grid=Grid(4, 0.1), tolerance=0)
    path = fit_lasso(problem, spec, folds, Workers()).paths[0]
    x, y, w = problem.design.dense(), problem.family.outcome, problem.weights
    for penalty, reported in zip(path.lambdas, path.cv_function, strict=True):
        errors = np.empty(n)
        for fold in range(4):
            train = folds != fold
            centred = x - np.average(x[train], axis=0, weights=w[train])
            z = centred / np.sqrt(np.average(centred[train] ** 2, axis=0, weights=w[train]))
            peer = ElasticNet(penalty, l1_ratio=alpha, tol=1e-13, max_iter=10**6)
            peer.fit(z[train], y[train], sample_weight=w[train])
            errors[~train] = y[~train] - peer.predict(z[~train])
        assert reported == pytest.approx(np.average(errors**2, weights=w), rel=1e-7)


@pytest.mark.parametrize("family", ["linear", "logit", "poisson", "cox"])
def test_each_fold_is_the_lasso_of_its_training_rows(family):
    problem = make_problem(3, 120, 60, family, weighted=True)
    folds = assign_folds(np.random.default_rng(1).random(120), 3)
    grid = Grid(values=(0.08, 0.04))
    path = fit_lasso(problem, LassoSpec(CrossValidation(3), grid=grid), folds, Workers()).paths[0]
    v, total = problem.shares, 0.0
    for fold in range(3):
        training = problem.take_rows(np.flatnonzero(folds != fold))
        own = fit_lasso(training, LassoSpec(NoSelection(), grid=grid), None, Workers())
        b = own.unstandardized(0)[-1]
        x = problem.design.dense(own.paths[0].columns) - own.means[own.paths[0].columns]
        eta = np.tile(own.paths[0].intercepts[-1] + x @ b, (2, 1))
        everyone, trained = problem.family.evaluate(eta, np.array([v, v * (folds != fold)]))[0]
        total += everyone - trained
    divisor = v @ problem.family.outcome if family == "cox" else 1
    assert path.cv_function[-1] == pytest.approx(total / divisor, rel=1e-6)


@pytest.mark.parametrize(
    ("family", "n", "p"),
    [("linear", 3000, 450), ("linear", 300, 4000), ("logit", 5000, 70), ("cox", 4000, 270)],
)
def test_results_do_not_depend_on_the_number_of_threads(family, n, p):
    problem = make_problem(4, n, p, family)
    folds = assign_folds(np.random.default_rng(2).random(n), 5)
    paths = []
    for count in (1, 3):
        with start_workers(count) as workers:
            spec = LassoSpec(CrossValidation(5), grid=Grid(12, 0.01))
            paths.append(fit_lasso(problem, spec, folds, workers).paths[0])
    assert np.array_equal(paths[0].coefficients, paths[1].coefficients)
    assert np.array_equal(paths[0].cv_function, paths[1].cv_function)


def hostile_problems():
    problem = make_problem(5, 80, 10, "logit", awkward=False)
    x = problem.design.dense()
    outcomes = [
        ("logit", (x[:, 0] > 0) + 0.0),
        ("probit", (x[:, 0] + x[:, 1] > 0) + 0.0),
        ("logit", (np.arange(80) == 7) + 0.0),
        ("poisson", np.round(np.exp(18 + 2 * x[:, 0]))),
        ("poisson", 1e9 * (np.arange(80) == 3)),
    ]
    problems = [dataclasses.replace(problem, family=FAMILIES[name](y)) for name, y in outcomes]
    ordered = Cox(np.ones(80), np.exp(x[:, 0]), np.zeros(80))
    with_always = [dataclasses.replace(each, n_always=1) for each in problems]
    return [*problems, *with_always, dataclasses.replace(problem, family=ordered)]


@pytest.mark.parametrize("problem", hostile_problems(), ids=lambda each: each.family.name)
def test_separation_rare_outcomes_and_huge_counts_give_finite_paths(problem):
    folds = assign_folds(np.random.default_rng(3).random(80), 4)
    spec = LassoSpec(CrossValidation(4, True, fallback="gridminok"), grid=Grid(20), stop=0)
    fit = fit_lasso(problem, spec, folds, Workers())
    path = fit.paths[0]
    for values in (path.coefficients, path.cv_function, path.bics, fit.postselection.values):
        assert np.isfinite(values).all()


def test_an_always_included_variable_without_a_finite_estimate_is_an_error():
    problem = dataclasses.replace(hostile_problems()[-1], n_always=1)
    with pytest.raises(StataError, match="convergence not achieved"):
        whole_path(problem)
