"""What the eleven ds, po and xpo commands share: their variables, lassos and results."""

import dataclasses
import itertools
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from statlasso.commands.estimation.estimator import Fitted, Regressors
from statlasso.commands.estimation.models import Offset
from statlasso.commands.estimation.outcomes import read_outcome, require_variation
from statlasso.commands.estimation.variance_options import Variance
from statlasso.commands.inference.options import LassoOptions, method_name
from statlasso.commands.inference.plan import Plan, Role
from statlasso.commands.inference.report import show_effects
from statlasso.commands.inference.running import Inference, Results, selected_by
from statlasso.commands.lasso.candidates import Candidates, CandidateTerms
from statlasso.commands.lasso.model import Lasso
from statlasso.commands.lasso.problems import Recipe
from statlasso.commands.lasso.stored_results import names
from statlasso.errors import StataError, no_observations, syntax_error
from statlasso.language.binding import suboptions
from statlasso.language.kinds import VARLIST
from statlasso.language.syntax import argument, flag, option, repeated
from statlasso.language.varlists import Pattern, Varlist
from statlasso.numerics.arrays import Floats, Mask
from statlasso.numerics.inference.learning import Step
from statlasso.numerics.inference.moments import Estimate
from statlasso.numerics.lasso.spec import LassoSpec
from statlasso.numerics.regression import NormalEquations
from statlasso.numerics.symmetric import wald_statistic
from statlasso.numerics.tails import chi2_p
from statlasso.runtime.design.build import build_design, series_in
from statlasso.runtime.design.columns import Column, Part, Series
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import (
    Term,
    complete_rows,
    resolve_terms,
    series_of,
    split_dependent,
    term_text,
)
from statlasso.runtime.results import Estimates
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State

_CONTROLS = dataclasses.replace(VARLIST, placeholder="[(alwaysvars)] othervars")
_VARIABLES = dataclasses.replace(VARLIST, placeholder="depvar varsofinterest")


class _Override(LassoOptions):
    varlist: Varlist = argument(VARLIST)


_OVERRIDE = suboptions(_Override, "varlist[, lasso_options]")


class Effects(Inference):
    family: ClassVar[str] = "linear"
    method: ClassVar[str]  # the first words of the title

    varlist: Varlist = argument(_VARIABLES, default=())
    controls: Varlist | None = option(
        "CONTrols", _CONTROLS, "what the lassos select from; required"
    )
    is_square_root: bool = flag("SQRTlasso", "use square-root lassos where the outcome is linear")
    overrides: tuple[_Override, ...] = repeated(
        "lasso", _OVERRIDE, "options for these variables' lassos"
    )
    square_root_overrides: tuple[_Override, ...] = repeated(
        "sqrtlasso", _OVERRIDE, "the same, with square-root lassos"
    )

    @property
    def forces_interest(self) -> bool:
        return self.family != "linear"

    @property
    def exponentiated_as(self) -> str:
        return ""

    @property
    def model_name(self) -> str:
        return f"{self.family.replace('poisson', 'Poisson')} model"

    def offset_of(self, state: State) -> Offset | None:
        return None

    def split_interest(self, state: State, listed: Varlist) -> tuple[list[Term], list[Term]]:
        """The variables of interest, and any instruments."""
        return resolve_terms(state, listed), []

    def roles(
        self, state: State, recipe: Recipe, interest: list[Column], instruments: list[Column]
    ) -> list[Role]:
        outcome = Column((Part(recipe.outcome),))
        specs = self.specs(state, [outcome, *interest])
        linear = first = dataclasses.replace(recipe, family="linear", offset=None)
        if self.forces_interest:
            first = dataclasses.replace(recipe, candidates=recipe.candidates.forcing(interest))
        return [
            role_for(outcome.name, first, specs[0]),
            *(
                role_for(lasso_name(c), linear, spec, c)
                for c, spec in zip(interest, specs[1:], strict=True)
            ),
        ]

    def plan(self, state: State, variance: Variance) -> Plan:
        if self.controls is None:
            raise syntax_error("option controls() required")
        outcome, listed = split_dependent(state, self.varlist)
        interest_terms, instrument_terms = self.split_interest(state, listed)
        if not interest_terms:
            raise syntax_error(
                "no variables of interest specified", hint="list them after the outcome"
            )
        terms, offset = CandidateTerms.of(state, self.controls), self.offset_of(state)
        required = [outcome, *series_of(interest_terms)]
        needed = filter(None, [variance.cluster, offset.variable if offset else None])
        eligible = select_sample(state, self.subset, None, needed)
        every = [*required, *terms.series, *series_of(instrument_terms)]
        sample = eligible.restricted_to(complete_rows(state.data, every))
        if sample.n_rows == 0:
            raise no_observations(hint="a row is used only if none of its controls is missing")

        data, rows = state.data, sample.rows
        variance.clusters(state, rows)
        controls, interest = terms.expanded(data, rows), expand_terms(data, interest_terms, rows)
        instruments = expand_terms(data, instrument_terms, rows, all_levels=True)
        _require_one_role_each(outcome, interest, controls, instruments)
        require_variation(read_outcome(data, self.family, outcome, rows), outcome.name)
        regressors = _without_collinear(state, Regressors(interest), rows)
        recipe = Recipe(self.family, outcome, controls, offset, cluster=variance.cluster or None)
        roles = self.roles(state, recipe, regressors.estimable, instruments)
        return Plan(roles, sample, eligible, required, regressors.columns, instruments)

    def specs(self, state: State, outcomes: Sequence[Column]) -> list[LassoSpec]:
        """For the lasso of each of these, of which the first is the dependent variable."""
        given: dict[int, tuple[LassoOptions, bool]] = {}
        for overrides, is_square_root in (
            (self.overrides, False),
            (self.square_root_overrides, True),
        ):
            for override in overrides:
                for place in _places_named(state, override.varlist, outcomes):
                    if place in given:
                        raise syntax_error(f"{outcomes[place].label} is in more than one lasso()")
                    given[place] = override, is_square_root
        specs = []
        for place in range(len(outcomes)):
            family = "linear" if place else self.family
            own, is_square_root = given.get(
                place, (LassoOptions(), self.is_square_root and family == "linear")
            )
            specs.append(own.spec(self.selection, family, is_square_root=is_square_root))
        return specs

    def interest_values(self, state: State, plan: Plan, sample: Sample) -> tuple[Floats, list[str]]:
        columns = Regressors(plan.interest).estimable
        return build_design(state.data, columns, sample.rows).dense(), [c.label for c in columns]

    def results(
        self, plan: Plan, lassos: Sequence[Lasso], estimate: Estimate, steps: list[Step]
    ) -> Results:
        b, regressors = estimate.coefficients, Regressors(plan.interest)
        chi2, rank = wald_statistic(b, estimate.variance)
        recipe, controls = plan.roles[0].recipe, plan.roles[-1].recipe.candidates.columns
        chosen = selected_by(lassos)
        instruments = {column.identity for column in plan.instruments}
        not_controls = instruments | {column.identity for column in plan.interest}
        selected = [column for column in chosen if column.identity not in not_controls]
        fitted = Fitted(
            regressors, regressors, np.append(b, 0), np.pad(estimate.variance, (0, 1)), False
        )
        results: Results = {
            "k_varsofinterest": len(b),
            "k_controls": len(controls),
            "k_controls_sel": len(selected),
            "df": rank,
            "chi2": chi2,
            "p": chi2_p(chi2, rank),
            "rank": rank,
            "depvar": recipe.outcome.name,
            "varsofinterest": names(plan.interest),
            "controls": names(controls),
            "controls_sel": names(selected),
            "model": self.family,
            "title": f"{self.method} {self.model_name}",
            "offset": recipe.offset.name if recipe.offset else None,
            "chi2type": "Wald",
            **fitted.matrices(),
        }
        if instruments:
            used = [column for column in chosen if column.identity in instruments]
            results |= {"k_inst": len(instruments), "k_inst_sel": len(used)}
            results |= {"inst": names(plan.instruments), "inst_sel": names(used)}
        return results

    def report(self, state: State, estimates: Estimates) -> None:
        show_effects(state, estimates, self, (self.method, self.model_name), self.exponentiated_as)


def role_for(name: str, recipe: Recipe, spec: LassoSpec, outcome: Column | None = None) -> Role:
    kind = "square-root lasso" if spec.is_square_root else "lasso"
    return Role(
        name, recipe, spec, f"Estimating {kind} for {name} using {method_name(spec)}", outcome
    )


def lasso_name(column: Column) -> str:
    parts = [part if part.level is None else part._replace(mark="bn") for part in column.parts]
    return Column(tuple(parts)).name


def _without_collinear(state: State, regressors: Regressors, rows: Mask) -> Regressors:
    is_kept = NormalEquations(build_design(state.data, regressors.estimable, rows)).is_kept
    if not is_kept.any():
        raise StataError("the variables of interest do not vary", 2000)
    return regressors.without_collinear(state, is_kept)


def _require_one_role_each(
    outcome: Series, interest: list[Column], controls: Candidates, instruments: list[Column]
) -> None:
    lists = {
        "the dependent variable": [Column((Part(outcome),))],
        "a variable of interest": interest,
        "an instrument": instruments,
    }
    series = set(series_in(itertools.chain(*lists.values())))
    lists["a control"] = [each for each in controls.columns if each.parts[0].series in series]
    roles: dict[object, str] = {}
    for role, columns in lists.items():
        for column in columns:
            if (first := roles.setdefault(column.identity, role)) != role:
                message = f"{column.label} may not be both {first} and {role}"
                raise syntax_error(message, word=column.parts[0].series.variable)


def _places_named(state: State, varlist: Varlist, outcomes: Sequence[Column]) -> list[int]:
    """A factor's name stands for all its levels."""
    if varlist in ((Pattern("*"),), (Pattern("_all"),)):
        return list(range(len(outcomes)))
    places: list[int] = []
    for term in resolve_terms(state, varlist):
        levels = {factor.series: factor.levels for factor in term}
        matching = [
            place
            for place, column in enumerate(outcomes)
            if {part.series for part in column.parts} == levels.keys()
            and len(column.parts) == len(term)
            and all(part.level in (levels[part.series] or [part.level]) for part in column.parts)
        ]
        if not matching:
            hint = "there are lassos for " + " ".join(column.label for column in outcomes)
            raise syntax_error(f"no lasso is fitted for {term_text(term)}", hint=hint)
        places += matching
    return list(dict.fromkeys(places))
