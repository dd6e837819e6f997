"""`lasso`, `elasticnet` and `sqrtlasso`."""

import dataclasses
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from statlasso.commands.estimation.models import OffsetOptions
from statlasso.commands.estimation.outcomes import require_variation
from statlasso.commands.lasso import options
from statlasso.commands.lasso.candidates import Candidates, CandidateTerms
from statlasso.commands.lasso.log import iteration_log, listed_twice_note, set_aside_notes
from statlasso.commands.lasso.model import Lasso, LassoModel, no_minimum
from statlasso.commands.lasso.options import NUMBERS, read_numbers
from statlasso.commands.lasso.problems import Recipe, draw_folds, read_folds
from statlasso.commands.lasso.stored_results import lasso_results
from statlasso.commands.lasso.summary import summary
from statlasso.commands.survival.settings import TIME, SurvivalSettings
from statlasso.data.missing import MISSING
from statlasso.data.storage import INT
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations, syntax_error
from statlasso.language.kinds import NAME, VARIABLE, VARLIST, choice
from statlasso.language.syntax import (
    Subset,
    Weight,
    argument,
    command_line,
    flag,
    if_in,
    option,
    toggle,
    weights,
)
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.lasso.selection import fit_lasso
from statlasso.numerics.lasso.spec import LassoSpec, NoSelection
from statlasso.numerics.workers import start_workers
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.columns import Series
from statlasso.runtime.design.terms import complete_rows, split_dependent
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.seeds import SEED, set_seed
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_variable

_MODEL = choice("linear", "logit", "probit", "poisson", "cox")
_VARIABLES = dataclasses.replace(VARLIST, placeholder="depvar [(alwaysvars)] othervars")


class _WithModel(Command):
    model: str | None = argument(_MODEL, default=None)


class _Fitting(Command, options.Tuning, OffsetOptions):
    hints: ClassVar[Mapping[str, str]] = {
        "nfolds": "write selection(cv, folds(#))",
        "alpha": "alpha() belongs to elasticnet",
        "alphas": "alphas() belongs to elasticnet",
        "seed": "the option is spelled rseed()",
    }
    name: ClassVar[str]

    varlist: Varlist = argument(_VARIABLES, default=())
    subset: Subset = if_in()
    weight: Weight | None = weights("iweight", "fweight")
    no_constant: bool = flag("NOCONStant", "leave out the constant")
    cluster: str | None = option("CLuster", VARIABLE, "weight and fold these groups as units")
    penalty_weights: str | None = option("penaltywt", NUMBERS, "each candidate's penalty weight")
    seed: int | str | None = option("rseed", SEED, "set the seed first")
    log: bool = toggle("LOg", "show the iteration log", default=True)
    new_folds: str | None = option("genfolds", NAME, "save the folds used (statlasso only)")
    selection: options.Selection | None = option(
        "SELection", options.selection_kind("cv", "adaptive", "plugin", "bic", "none"), "the rule"
    )
    line: str = command_line()

    def fit(self, state: State, family: str | None) -> None:
        if family is None or not self.varlist:
            self._replay(state)
            return
        spec = self.specification(state, family)
        if self.new_folds:
            check_new_variable(state, self.new_folds)
        recipe, sample = self._recipe(state, family)
        problem = self._problem(state, recipe, sample)
        set_seed(state, self.seed)
        random_state = state.generator.state
        folds = self._folds(state, spec, problem, sample)
        if folds is not None:
            spec = spec.with_n_folds(int(folds.max()) + 1)
        with (
            start_workers(state.settings.processors) as workers,
            state.out.screen.progress(self.name) as progress,
        ):
            fit = fit_lasso(problem, spec, folds, workers, progress)
        lasso = Lasso(recipe.outcome.name, recipe.candidates.columns, fit)
        model = LassoModel((lasso,), self.name, recipe)
        if self.new_folds and folds is not None:
            _save_folds(state, self.new_folds, folds, sample)
        results = {"N_clust": problem.n_clusters, "cmdline": self.line, "rngstate": random_state}
        if weight := self._weight(state, family):
            results |= {"wtype": weight.type, "wexp": f"= {weight.text}"}
        state.post_e(lasso_results(model) | results, sample.rows, model)
        self._show(state, model, problem.n_clusters)
        if fit.choice is None and not isinstance(spec.rule, NoSelection):
            raise no_minimum(fit)

    def specification(self, state: State, family: str) -> LassoSpec:
        selection = self.selection or options.CrossValidation()
        spec = self.lasso_spec(selection, family, is_square_root=self.name == "sqrtlasso")
        weight = self._weight(state, family)
        if family == "cox" and (self.no_constant or self.cluster):
            raise syntax_error("options noconstant and cluster() not allowed with model cox")
        if self.weight and self.weight.is_assumed:
            raise StataError("weight type must be specified", 101, hint="write iweight or fweight")
        if weight and weight.type == "fweight" and spec.validation:
            hint = "a row cannot be split among folds; expand the data, or use iweights"
            raise StataError(f"fweights not allowed with selection({spec.method})", 101, hint=hint)
        if self.new_folds and not spec.validation:
            raise syntax_error("option genfolds() requires selection(cv) or selection(adaptive)")
        return spec

    def _weight(self, state: State, family: str) -> Weight | None:
        if family == "cox" and self.weight:
            raise StataError("weights not allowed", 101, hint="give the weights to stset")
        return SurvivalSettings.of(state.data).weight if family == "cox" else self.weight

    def _recipe(self, state: State, family: str) -> tuple[Recipe, Sample]:
        outcome, covariates = Series(TIME), self.varlist
        if family != "cox":
            outcome, covariates = split_dependent(state, self.varlist)
        terms = CandidateTerms.of(state, covariates)
        if not terms.others:
            raise syntax_error("no covariates specified", hint="list the variables to select from")
        series = terms.series
        if outcome in series:
            message = f"dependent variable {outcome.name} may not be a covariate"
            raise syntax_error(message, word=outcome.variable)
        offset = self.offset_term(state, family)
        cluster = self.cluster and find_variable(state, self.cluster).name
        others = [cluster, offset.variable if offset else None, self._fold_variable(state)]
        sample = select_sample(
            state, self.subset, self._weight(state, family), filter(None, others)
        )
        sample = sample.restricted_to(complete_rows(state.data, [outcome, *series]))
        if sample.n_rows == 0:
            raise no_observations(hint="a row is used only if none of its candidates is missing")
        candidates = terms.expanded(state.data, sample.rows, sample.weights)
        return Recipe(family, outcome, candidates, offset, not self.no_constant, cluster), sample

    def _problem(self, state: State, recipe: Recipe, sample: Sample) -> Problem:
        problem = recipe.problem(state.data, sample)
        require_variation(problem.family, recipe.outcome.name)
        if self.penalty_weights is None:
            return problem
        given = _penalty_weights(read_numbers(state, self.penalty_weights), recipe.candidates)
        return dataclasses.replace(problem, penalty_weights=given)

    def _fold_variable(self, state: State) -> str | None:
        if isinstance(self.selection, options.CrossValidation) and self.selection.fold_variable:
            return find_variable(state, self.selection.fold_variable).name
        return None

    def _folds(
        self, state: State, spec: LassoSpec, problem: Problem, sample: Sample
    ) -> Ints | None:
        if spec.validation is None:
            return None
        if variable := self._fold_variable(state):
            return read_folds(state.data, variable, sample.rows, problem.clusters)
        return draw_folds(state.generator, spec.validation.n_folds, sample.n_rows, problem.clusters)

    def _show(self, state: State, model: LassoModel, n_clusters: int | None) -> None:
        if state.out.is_quiet:
            return
        state.out.show(*listed_twice_note(model.recipe.candidates, state.out.line_size))
        state.out.show(*set_aside_notes(model.lasso))
        is_cox = model.recipe.family == "cox"
        reminder = SurvivalSettings.of(state.data).reminder() if is_cox else []
        if self.log:
            is_default = getattr(self, "alphas", None) is None
            log = iteration_log(model.lasso.fit, has_default_alphas=is_default, preamble=reminder)
            state.out.show(*log)
        else:
            state.out.show(*reminder[:-1])  # the summary starts with a blank line of its own
        state.out.show(*summary(model, n_clusters))

    def _replay(self, state: State) -> None:
        if len(self.line.partition(",")[0].split()) > 1:
            raise StataError("varlist required", 100)
        estimates = state.active_estimates()
        if not isinstance(estimates.model, LassoModel) or estimates.text("cmd") != self.name:
            raise StataError("last estimates not found", 301)
        n_clusters = estimates.number("N_clust")
        state.out.show(*summary(estimates.model, int(n_clusters) if n_clusters < MISSING else None))


def _penalty_weights(given: Floats, candidates: Candidates) -> Floats:
    """One for each column. Those of the always-included columns may be left out."""
    if len(given) not in (len(candidates.others), len(candidates.columns)):
        hint = f"there are {len(candidates.others)} candidates and {len(given)} weights"
        raise StataError("conformability error in penaltywt()", 503, hint=hint)
    if not ((given >= 0) & (given < MISSING)).all():
        raise syntax_error("penaltywt() must be nonnegative")
    weights = np.concatenate([np.zeros(len(candidates.columns) - len(given)), given])
    return weights / (weights.max() or 1)


def _save_folds(state: State, name: str, folds: Ints, sample: Sample) -> None:
    values = np.full(state.data.n_rows, MISSING)
    values[sample.rows] = folds + 1
    state.data = state.data.with_variables(Variable.of(name, values, INT, "Cross-validation fold"))


@command("lasso", example="lasso linear score i.region x1-x30, rseed(1) nolog")
class LassoCommand(_Fitting, _WithModel):
    """Select covariates and fit a model for prediction, with a penalty on absolute coefficients.

    Variables in parentheses are always included. Every level of a factor is a candidate. Typed
    alone, `lasso` shows its last table again.
    """

    name = "lasso"

    def run(self, state: State) -> None:
        self.fit(state, self.model)


@command("sqrtlasso", example="sqrtlasso score x1-x30, selection(plugin)")
class SquareRootLasso(_Fitting):
    """Fit a linear lasso whose loss is the root of the mean squared error."""

    name = "sqrtlasso"

    selection: options.Selection | None = option(
        "SELection", options.selection_kind("cv", "plugin", "bic", "none"), "the rule"
    )

    def run(self, state: State) -> None:
        self.fit(state, "linear")


@command("elasticnet", example="elasticnet linear score x1-x30, alphas(.5 1) rseed(1) nolog")
class ElasticNet(_Fitting, _WithModel):
    """Fit a model whose penalty mixes the lasso's (alpha = 1) with ridge's (alpha = 0)."""

    name = "elasticnet"

    selection: options.Selection | None = option(
        "SELection", options.selection_kind("cv", "bic", "none"), "the rule"
    )
    alphas: str | None = option("ALPHAs", NUMBERS, "the mixes to try; the default is .5 .75 1")
    crossing: str = option(
        "CROSSgrid",
        choice("AUGmented", "union", "DIFFerent"),
        "how the alphas share their lambdas",
        default="augmented",
    )

    def run(self, state: State) -> None:
        self.fit(state, self.model)

    def specification(self, state: State, family: str) -> LassoSpec:
        spec = super().specification(state, family)
        alphas = read_numbers(state, self.alphas or ".5 .75 1").tolist()
        if not alphas or not all(0 <= alpha <= 1 for alpha in alphas):
            raise syntax_error("alphas() must be between 0 and 1", word="alpha")
        grid = dataclasses.replace(spec.grid, crossing=self.crossing)
        return dataclasses.replace(spec, alphas=tuple(sorted(set(alphas), reverse=True)), grid=grid)
