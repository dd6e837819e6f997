"""`poivregress` and `xpoivregress`."""

import dataclasses
from collections.abc import Sequence

from statlasso.commands.inference.commands import CrossFit, PartialingOut
from statlasso.commands.inference.effects import lasso_name, role_for
from statlasso.commands.inference.plan import Plan, Role
from statlasso.commands.inference.running import Results
from statlasso.commands.lasso.model import Lasso
from statlasso.commands.lasso.problems import Recipe
from statlasso.errors import syntax_error
from statlasso.language.kinds import VARLIST
from statlasso.language.syntax import argument
from statlasso.language.varlists import Instrumented, Varlist
from statlasso.numerics.inference.learning import Step
from statlasso.numerics.inference.moments import Estimate
from statlasso.numerics.inference.schemes import InstrumentalPartialingOut, Scheme
from statlasso.runtime.command import command
from statlasso.runtime.design.columns import Column, Part
from statlasso.runtime.design.terms import Term, resolve_terms
from statlasso.runtime.sample import Sample
from statlasso.runtime.state import State

_FORM = "depvar [exovars] (endovars = instrumvars)"
_EXAMPLE = "score treated (exercise = z1 z2), controls(x1-x30 i.(q1-q6))"


class _Instrumental(PartialingOut):
    varlist: Varlist = argument(dataclasses.replace(VARLIST, placeholder=_FORM), default=())

    @property
    def model_name(self) -> str:
        return "IV linear model"

    @property
    def equation(self) -> Instrumented:
        found = [each for each in self.varlist if isinstance(each, Instrumented)]
        if len(found) != 1 or not (found[0].endogenous and found[0].instruments):
            raise syntax_error(
                "endogenous variables and instruments required", hint=f"write {_FORM}"
            )
        return found[0]

    def split_interest(self, state: State, listed: Varlist) -> tuple[list[Term], list[Term]]:
        exogenous = resolve_terms(state, tuple(e for e in listed if e is not self.equation))
        endogenous = resolve_terms(state, self.equation.endogenous)
        if set(exogenous) & set(endogenous):
            raise syntax_error("a variable may not be both endogenous and exogenous")
        return endogenous + exogenous, resolve_terms(state, self.equation.instruments)

    def roles(
        self, state: State, recipe: Recipe, interest: list[Column], instruments: list[Column]
    ) -> list[Role]:
        terms = resolve_terms(state, self.equation.endogenous)
        keys = [sorted(factor.series for factor in term) for term in terms]
        n_endogenous = sum(sorted(part.series for part in c.parts) in keys for c in interest)
        if n_endogenous == 0:
            raise syntax_error(
                "no endogenous variable is left", hint="it does not vary in the sample"
            )
        first = recipe.candidates.forcing(interest[n_endogenous:])
        first = dataclasses.replace(first, columns=(*first.columns, *instruments))
        first_stage = dataclasses.replace(recipe, candidates=first)
        outcome_spec, *specs = self.specs(state, [Column((Part(recipe.outcome),)), *interest])
        named = [(lasso_name(c), spec, c) for c, spec in zip(interest, specs, strict=True)]
        return [
            role_for(recipe.outcome.name, recipe, outcome_spec),
            *(role_for(name, first_stage, spec, c) for name, spec, c in named[:n_endogenous]),
            *(role_for(f"pred({name})", recipe, spec, c) for name, spec, c in named),
        ]

    def scheme(self, state: State, plan: Plan, steps: list[Step], sample: Sample) -> Scheme:
        problem, (values, names) = steps[0].problem, self.interest_values(state, plan, sample)
        return InstrumentalPartialingOut(
            problem.family,
            values,
            names,
            problem.clusters,
            forces_interest=False,
            averages_folds=self.averages_folds,
            n_endogenous=len(steps) - 1 - len(names),
            first_instrument=steps[1].problem.design.n_columns - len(plan.instruments),
        )

    def results(
        self, plan: Plan, lassos: Sequence[Lasso], estimate: Estimate, steps: list[Step]
    ) -> Results:
        labels = [column.label for column in plan.interest if column.is_estimable]
        n_endogenous = len(steps) - 1 - len(labels)
        lists = {"endog": " ".join(labels[:n_endogenous]), "exog": " ".join(labels[n_endogenous:])}
        return super().results(plan, lassos, estimate, steps) | lists


@command("poivregress", example=f"poivregress {_EXAMPLE}")
class PoIvRegress(_Instrumental):
    """Estimate the effects of endogenous variables, selecting instruments and controls."""


@command("xpoivregress", example=f"xpoivregress {_EXAMPLE} xfolds(5) rseed(1)")
class XpoIvRegress(_Instrumental, CrossFit):
    """Estimate the effects of endogenous variables by cross-fit partialing out."""
