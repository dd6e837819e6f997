"""Moves a prediction lasso to another of its lambdas."""

import dataclasses

from statlasso.commands.estimation.models import weight_of
from statlasso.commands.lasso.model import LassoModel
from statlasso.commands.lasso.stored_results import lasso_results
from statlasso.errors import StataError
from statlasso.language.syntax import Subset
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.lasso.results import Choice
from statlasso.numerics.lasso.selection import with_new_choice
from statlasso.numerics.workers import start_workers
from statlasso.runtime.design.build import series_in
from statlasso.runtime.design.terms import complete_rows
from statlasso.runtime.results import Estimates, tidy_results
from statlasso.runtime.sample import select_sample
from statlasso.runtime.state import State


def reselected(state: State, estimates: Estimates, model: LassoModel, choice: Choice) -> Estimates:
    """The path has the penalized coefficients. Only the unpenalized refit needs the data."""
    fit = model.lasso.fit
    if problem := _original_problem(state, estimates, model):
        with start_workers(state.settings.processors) as workers:
            fit = with_new_choice(fit, choice, problem, workers)
    else:
        fit = fit.with_choice(choice)
        state.out.hint("the estimation sample is not in memory: no postselection coefficients")
    model = dataclasses.replace(model, lassos=(model.lasso.with_fit(fit),))
    kept = {name: value for name, value in estimates.results.items() if name != "b_postselection"}
    changed = lasso_results(model)
    results = tidy_results({**kept, **changed})
    return dataclasses.replace(estimates, results=results, model=model, name="")


def _original_problem(state: State, estimates: Estimates, model: LassoModel) -> Problem | None:
    data, recipe = state.data, model.recipe
    try:
        series = [recipe.outcome, *series_in(recipe.candidates.columns)]
        rows = data.marked_rows(estimates.sample) & complete_rows(data, series)
        sample = select_sample(state, Subset(), weight_of(estimates)).restricted_to(rows)
        if sample.n_observations != model.lasso.fit.n_observations:
            return None
        return recipe.problem(data, sample)
    except (StataError, KeyError):  # a variable is gone
        return None
