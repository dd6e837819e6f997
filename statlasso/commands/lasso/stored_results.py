"""The e() results of lasso, elasticnet and sqrtlasso."""

import itertools
from collections.abc import Iterable

import numpy as np

from statlasso.commands.lasso.model import LassoModel
from statlasso.numerics.lasso.results import Choice, Criterion, LassoFit
from statlasso.numerics.lasso.selection import best_choice
from statlasso.numerics.lasso.spec import Adaptive, Bic, Plugin
from statlasso.runtime.design.columns import Column
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Result

TITLES = {"lasso": "Lasso", "elasticnet": "Elastic net", "sqrtlasso": "Square-root lasso"}

_Results = dict[str, Result | None]


def names(columns: Iterable[Column]) -> str:
    return " ".join([column.name for column in columns])


def plugin_type(rule: Plugin) -> str:
    return "heteroskedastic" if rule.heteroskedastic else "homoskedastic"


def lasso_results(model: LassoModel) -> _Results:
    """All that follows from the fit and its chosen lambda."""
    fit, recipe = model.lasso.fit, model.recipe
    is_elastic_net, rule = model.command == "elasticnet", fit.spec.rule
    kept = list(itertools.compress(model.lasso.columns, (~fit.is_dropped).tolist()))
    results: _Results = {"N": fit.n_observations, "k_allvars": len(kept)}
    choices = {"sel": fit.choice}
    if fit.spec.validation:
        choices["cv"] = best_choice(fit, Criterion.CV)
        point = fit.paths[fit.main_path].within_one_se
        choices["serule"] = (
            None if point is None else Choice(fit.main_path, point, Criterion.SE_RULE)
        )
    elif isinstance(rule, Bic):
        choices["bic"] = best_choice(fit, Criterion.BIC)
    for suffix, choice in choices.items():
        if choice:
            results |= _choice_results(fit, choice, suffix, is_elastic_net)
    results |= _path_results(fit)
    offset = recipe.offset
    results |= {
        "cmd": model.command,
        "depvar": recipe.outcome.name,
        "model": recipe.family,
        "title": TITLES[model.command],
        "allvars": names(kept),
        "alwaysvars": names(recipe.candidates.always),
        "lasso_selection": fit.spec.method,
        "sel_criterion": fit.choice.criterion.value if fit.choice else "not sel.",
        "plugin_type": plugin_type(rule) if isinstance(rule, Plugin) else None,
        "crossgrid": fit.spec.grid.crossing if is_elastic_net else None,
        "clustvar": recipe.cluster,
        "offset": offset.variable if offset and not offset.is_exposure else None,
        "exposure": offset.variable if offset and offset.is_exposure else None,
        "properties": "b",
        "predict": f"{model.command}_p",
        "marginsnotok": "_ALL",
    }
    return results | _selection_results(model) if fit.choice else results


def _choice_results(fit: LassoFit, choice: Choice, suffix: str, has_alpha: bool) -> _Results:
    path, point = fit.paths[choice.path], choice.point
    results: _Results = {
        f"k_nonzero_{suffix}": fit.n_nonzero(choice.path)[point],
        f"alpha_{suffix}": path.alpha if has_alpha and suffix != "serule" else None,
        f"lambda_{suffix}": path.lambdas[point],
        f"ID_{suffix}": fit.first_id(choice.path) + point,
    }
    if suffix == "sel":
        results["ll_sel"] = path.log_likelihoods[point]
    elif suffix == "bic":
        results["bic_min"] = path.bics[point]
    elif path.cv_function is not None:
        results["cvm_min" if suffix == "cv" else "cvm_serule"] = path.cv_function[point]
    return results


def _path_results(fit: LassoFit) -> _Results:
    place, spec = fit.main_path, fit.spec
    path, finals = fit.paths[place], fit.final_paths
    coefficients = [fit.unstandardized(each) for each in finals]
    ranges = {
        "k_nonzero": np.concatenate([fit.n_nonzero(each) for each in finals]),
        "devratio": np.concatenate([fit.deviance_ratios(each) for each in finals]),
        "L1": np.concatenate([np.abs(each).sum(axis=1) for each in coefficients]),
        "L2": np.concatenate([(each**2).sum(axis=1) for each in coefficients]),
    }
    results: _Results = {}
    for name, values in ranges.items():
        results |= {f"{name}_min": values.min(), f"{name}_max": values.max()}
    n_earlier = fit.first_id(place) - 1 if isinstance(spec.rule, Adaptive) else 0
    results["n_lambda"] = n_earlier + len(path.lambdas)
    if isinstance(spec.rule, Plugin):
        return results
    has_many_alphas = len(spec.alphas) > 1
    return results | {
        "lambda_gmin": path.grid[-1],
        "lambda_gmax": path.first_fitted if has_many_alphas and path.alpha else path.grid[0],
        "lambda_last": path.lambdas[-1],
        "n_fold": spec.validation.n_folds if spec.validation else None,
        "stop": 0 if has_many_alphas else spec.stop,  # so Stata reports it
    }


def _selection_results(model: LassoModel) -> _Results:
    lasso, fit = model.lasso, model.lasso.fit
    selected = lasso.selected
    selected_names = [column.name for column in selected]
    outcome = [] if fit.family == "cox" else [lasso.name]
    results: _Results = {
        "allvars_sel": " ".join(selected_names),
        "othervars_sel": " ".join(selected_names[fit.n_always :]),
        "post_sel_vars": " ".join(outcome + selected_names),
        "refit_vars": " ".join(dict.fromkeys(column.term_name for column in selected)),
    }
    scales = {"b": "penalized", "b_standardized": "standardized"}
    if fit.postselection:
        scales["b_postselection"] = "postselection"
    for name, scale in scales.items():
        coefficients = lasso.coefficients(scale)
        values = [*coefficients.values, *[coefficients.constant] * fit.has_constant]
        results[name] = Matrix.of(values, ["y1"], selected_names + ["_cons"] * fit.has_constant)
    return results
