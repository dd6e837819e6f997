"""Fits a lasso and chooses its lambda."""

import dataclasses

import numpy as np

from statlasso.errors import StataError
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.lasso.columns import Columns, describe_columns
from statlasso.numerics.lasso.dual_ridge import DualRidge, suits_dual_ridge
from statlasso.numerics.lasso.fits import EXCLUDED, Fits
from statlasso.numerics.lasso.grids import lambda_grids
from statlasso.numerics.lasso.plugin import plugin_fits
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.lasso.results import Choice, Coefficients, Criterion, Ending, LassoFit, Path
from statlasso.numerics.lasso.solvers import make_fits
from statlasso.numerics.lasso.spec import Adaptive, Bic, CrossValidation, LassoSpec, Plugin
from statlasso.numerics.lasso.tracing import Progress, Tracer
from statlasso.numerics.workers import Workers


def fit_lasso(
    problem: Problem,
    spec: LassoSpec,
    folds: Ints | None,
    workers: Workers,
    progress: Progress = lambda done, total: None,
    *,
    refits: bool = True,
) -> LassoFit:
    """`folds` numbers each row's fold from 0, if the rule cross-validates. Nothing is random here.

    The result has no choice if the rule makes none, or if it found no minimum.
    """
    if isinstance(spec.rule, Plugin) and problem.clusters is not None:
        # A logit's fixed penalty weights assume independent rows.
        is_heteroskedastic = spec.rule.heteroskedastic or problem.family.name == "logit"
        spec = dataclasses.replace(spec, rule=Plugin(is_heteroskedastic))
    columns = problem.shared("columns", lambda: describe_columns(problem, workers))
    is_plain = False if problem.is_plain is None else problem.is_plain
    is_usable = (columns.deviations > 0) & ~(columns.is_multiple & is_plain)
    is_usable[list(problem.idle)] = False
    fits = make_fits(problem, spec, columns, np.flatnonzero(is_usable), folds, workers)
    null_deviance = problem.family.null_deviance(problem.shares, problem.offset)
    tracer = Tracer(fits, null_deviance, progress)
    iterations = []
    if isinstance(spec.rule, Plugin):
        iterations = plugin_fits(fits, spec.rule, spec.is_square_root)
        penalty, point = iterations[-1]
        paths = [tracer.path_of([point], np.array([penalty]), 1.0, Ending.GRID)]
    elif isinstance(spec.rule, Adaptive):
        paths = _adaptive_paths(tracer, spec, spec.rule)
    else:
        rule = spec.rule if isinstance(spec.rule, CrossValidation | Bic) else None
        paths = _paths(tracer, spec, rule, _initial_weights(fits))
    fit = LassoFit(
        spec,
        problem.family.name,
        problem.n_observations,
        problem.has_constant and problem.family.has_intercept,
        problem.n_always,
        columns.means,
        columns.deviations,
        is_usable,
        null_deviance,
        tuple(paths),
        iterations=tuple((penalty, len(point.columns)) for penalty, point in iterations),
    )
    choice = rule_choice(fit)
    if choice is None:
        return fit
    fits.release()
    return fit.with_choice(choice, _postselection(fit, choice, fits) if refits else None)


def with_new_choice(fit: LassoFit, choice: Choice, problem: Problem, workers: Workers) -> LassoFit:
    """`fit` at another of its lambdas, with the unpenalized refit made anew on `problem`."""
    selected = fit.selected(choice)
    columns = Columns(fit.means, fit.deviations, fit.is_dropped, fit.is_dropped)
    usable = selected[fit.is_usable[selected]]
    fits = make_fits(problem, LassoSpec(tolerance=0), columns, usable, None, workers)
    return fit.with_choice(choice, _postselection(fit, choice, fits))


def rule_choice(fit: LassoFit) -> Choice | None:
    """The lambda that the lasso's own rule chooses."""
    spec = fit.spec
    if isinstance(spec.rule, Plugin):
        return Choice(0, 0, Criterion.PLUGIN)
    if spec.validation is not None:
        return best_choice(fit, Criterion.SE_RULE if spec.validation.se_rule else Criterion.CV)
    return best_choice(fit, Criterion.BIC) if isinstance(spec.rule, Bic) else None


def best_choice(fit: LassoFit, criterion: Criterion) -> Choice | None:
    """The best of the paths' own candidates. Every path must have one."""
    candidates = []
    for place in fit.final_paths:
        path = fit.paths[place]
        values = path.bics if criterion is Criterion.BIC else path.cv_function
        point = path.within_one_se if criterion is Criterion.SE_RULE else path.minimum
        if point is None or values is None:
            return None
        candidates.append((values[point], place, point))
    _, place, point = min(candidates)
    path = fit.paths[place]
    is_last = 0 < point == len(path.lambdas) - 1
    if is_last and criterion is not Criterion.SE_RULE and not path.takes_lowest:
        criterion = Criterion.GRID_END if path.ending is Ending.GRID else Criterion.STOP_RULE
    return Choice(place, point, criterion)


def _initial_weights(fits: Fits) -> Floats:
    problem, usable = fits.problem, fits.usable
    given = 1.0 if problem.penalty_weights is None else problem.penalty_weights[usable]
    return np.where(usable < problem.n_always, 0.0, given)


def _paths(
    tracer: Tracer[Fits],
    spec: LassoSpec,
    rule: CrossValidation | Bic | None,
    weights: Floats,
    *,
    takes_lowest: bool = False,
) -> list[Path]:
    """One path for each alpha. The penalty weights are first rescaled to average 1."""
    fits, problem = tracer.fits, tracer.fits.problem
    is_candidate = (weights < EXCLUDED) & (fits.usable >= problem.n_always)
    n_columns = int(is_candidate.sum()) + problem.n_always
    total = weights[is_candidate].sum()
    loadings = np.where(is_candidate, weights * (n_columns / (total or 1)), weights)
    entry_penalty = fits.restart(loadings)
    if not entry_penalty > 1 / np.sqrt(EXCLUDED):
        hint = "every candidate is constant, unpenalized, or adds nothing to the others"
        raise StataError("no variables to select from", 198, hint=hint)
    grids = lambda_grids(spec.grid, entry_penalty, spec.alphas, n_columns >= problem.n_observations)
    starts_empty = not (spec.grid.values or (spec.grid.size == 1 and spec.grid.minimum))
    paths: list[Path] = []
    for alpha, grid in zip(spec.alphas, grids, strict=True):
        if paths:
            fits.restart(loadings)
        is_ridge = alpha == 0
        own: Tracer[Fits] | Tracer[DualRidge] = tracer
        if is_ridge and suits_dual_ridge(fits):
            own = Tracer(DualRidge(fits, loadings), tracer.null_deviance, tracer.progress)
        path = own.trace(
            grid,
            alpha,
            loadings,
            rule,
            stop=0.0 if is_ridge or spec.grid.values else spec.stop,
            starts_empty=starts_empty,
            takes_lowest=takes_lowest or is_ridge or bool(spec.grid.values),
        )
        paths.append(path)
    return paths


def _adaptive_paths(tracer: Tracer[Fits], spec: LassoSpec, rule: Adaptive) -> list[Path]:
    """Each step penalizes a column by the inverse of its last coefficient, and drops the zeros."""
    fits, validation = tracer.fits, rule.validation
    given = _initial_weights(fits)
    paths: list[Path] = []
    if rule.first_step == "unpenalized":
        columns, values = fits.refit(fits.usable)[:2]
    else:
        first = dataclasses.replace(spec, alphas=(0.0 if rule.first_step == "ridge" else 1.0,))
        paths += _paths(tracer, first, validation, given)
    for _ in range(rule.n_steps - 1):
        if paths:
            point = paths[-1].within_one_se if validation.se_rule else paths[-1].minimum
            if point is None:
                break
            columns, values = paths[-1].columns, paths[-1].coefficients[point]
        places = np.searchsorted(fits.usable, columns[values != 0])
        if not given[places].any():
            break
        weights = np.where(given > 0, EXCLUDED, 0.0)
        weights[places] = given[places] / np.abs(values[values != 0]) ** rule.power
        paths += _paths(tracer, spec, validation, weights, takes_lowest=True)
    return paths or _paths(tracer, spec, validation, given)


def _postselection(fit: LassoFit, choice: Choice, fits: Fits) -> Coefficients:
    selected = fit.selected(choice)
    # No more columns than rows can be independent, and a refit keeps the first that are.
    point = fits.refit(selected[fit.is_usable[selected]][: 2 * fits.problem.design.n_rows])
    values = np.zeros(len(selected))
    values[np.searchsorted(selected, point.columns)] = point.coefficients
    return fit.on_original_scale(Coefficients(selected, values, point.intercept))
