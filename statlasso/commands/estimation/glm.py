"""`logit`, `logistic`, `probit` and `poisson`."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from statlasso.commands.estimation.estimator import Regressors, weight_results
from statlasso.commands.estimation.likelihood_models import (
    LikelihoodEstimator,
    LikelihoodModel,
    header,
    likelihood_line,
    model_test,
)
from statlasso.commands.estimation.models import OffsetOptions
from statlasso.commands.estimation.outcomes import read_outcome, require_variation
from statlasso.data.formats import macro_text
from statlasso.errors import StataError
from statlasso.language.syntax import Weight, flag, weights
from statlasso.numerics.arrays import Floats
from statlasso.numerics.likelihood import IndexLikelihood
from statlasso.numerics.separation import Separation, find_separations
from statlasso.output.statistics import Statistic
from statlasso.output.text import Text
from statlasso.runtime.command import command
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.columns import Column
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import resolve_terms, series_of, split_dependent
from statlasso.runtime.results import Estimates
from statlasso.runtime.sample import Sample
from statlasso.runtime.state import State

_TITLES = {"logit": "Logistic", "probit": "Probit", "poisson": "Poisson"}


class _Glm(LikelihoodEstimator, OffsetOptions):
    family: ClassVar[str]

    weight: Weight | None = weights("fweight", "iweight", "pweight")
    no_constant: bool = flag("NOCONstant", "leave out the constant")

    @property
    def exponentiated_as(self) -> str:
        return ""

    @property
    def checks_separation(self) -> bool:
        return False

    def fit(self, state: State) -> None:
        outcome, listed = split_dependent(state, self.varlist)
        terms, offset = resolve_terms(state, listed), self.offset_term(state, self.family)
        sample, variance = self.sample(state, [outcome, *series_of(terms)], self.weight, offset)
        data, has_constant = state.data, not self.no_constant
        columns = expand_terms(data, terms, sample.rows)
        family = read_outcome(data, self.family, outcome, sample.rows)
        if self.family != "poisson" or not family.outcome.any():
            require_variation(family, outcome.name)
        only_where: list[tuple[str, float]] = []
        if self.checks_separation and has_constant:
            columns, sample, only_where = _without_separated(state, columns, sample, family.outcome)
            family = read_outcome(data, self.family, outcome, sample.rows)
        rows, before = sample.rows, Regressors(columns)
        likelihood = IndexLikelihood(
            family,
            build_design(data, before.estimable, rows),
            np.ones(sample.n_rows) if sample.weights is None else sample.weights,
            offset.checked_values(data, rows) if offset else None,
            has_constant,
        )
        fitted, results = self.maximized(
            state,
            likelihood,
            (before, before.without_collinear(state, likelihood.is_kept)),
            sample,
            variance,
            variance.clusters(state, rows),
            likelihood.null_value() if has_constant else None,
            has_constant=has_constant,
        )
        results |= {
            "cmd": self.replays[0],
            "title": f"{_TITLES[self.family]} regression",
            "depvar": outcome.name,
            "offset": offset.name if offset else None,
            **weight_results(self.weight),
            **fitted.matrices(outcome.name),
        }
        model = LikelihoodModel(self.family, outcome, fitted.index(offset), tuple(only_where))
        state.post_e(results, rows, model)

    def report(self, state: State, estimates: Estimates) -> None:
        if not self.hides_header:
            items = [Statistic("Number of obs", estimates.number("N")), *model_test(estimates)]
            if "r2_p" in estimates.results:
                items.append(Statistic("Pseudo R2", estimates.number("r2_p"), "%6.4f"))
            left = estimates.text("title") + "\n" * (len(items) - 1) + likelihood_line(estimates)
            state.out.show("", header(Text(left), items), "")
        baseline = "incidence rate" if self.family == "poisson" else "odds"
        self.show_fit(state, estimates, self.exponentiated_as, baseline)


def _without_separated(
    state: State, columns: Sequence[Column], sample: Sample, outcome: Floats
) -> tuple[list[Column], Sample, list[tuple[str, float]]]:
    """Omit each column that predicts the outcome perfectly, and the rows in which it does."""
    tested = [
        each for each in columns if each.is_estimable or (each.is_base and len(each.parts) == 1)
    ]
    found, is_left = find_separations(build_design(state.data, tested, sample.rows), outcome)
    for each in found:
        state.out.show("", _separation_note(tested[each.column].label, each, bool(is_left.any())))
    if not is_left.any() or outcome[is_left].min() == outcome[is_left].max():
        raise StataError("outcome is predicted perfectly", 2000, hint="lasso logit can fit this")
    rows = sample.rows.copy()
    rows[rows] = is_left
    omitted = {tested[each.column] for each in found}
    marked = [c._replace(is_omitted=not c.is_base) if c in omitted else c for c in columns]
    return marked, sample.restricted_to(rows), [(tested[e.column].label, e.value) for e in found]


def _separation_note(name: str, found: Separation, are_rows_left: bool) -> str:
    value, effect = macro_text(found.value), f"{name} omitted and {found.n_rows} obs not used."
    if found.predicts != "data":
        return f"note: {name} != {value} predicts {found.predicts} perfectly;\n      {effect}"
    sign = ">" if found.is_increasing else "<="
    rule = f"outcome = {name} {sign} {value} predicts data perfectly"
    if not are_rows_left:
        return rule
    return f"note: {rule} except for\n      {name} == {value} subsample: {effect}"


class _Binary(_Glm):
    keeps_separated: bool = flag("asis", "keep variables that predict the outcome perfectly")

    @property
    def checks_separation(self) -> bool:
        return not self.keeps_separated


@command("LOGIt", example="logit insured age i.region, or")
class Logit(_Binary):
    """Fit a logistic regression. Every value of the outcome but 0 is a success."""

    family, replays = "logit", ("logit", "logistic")

    shows_odds: bool = flag("or", "show odds ratios")

    @property
    def exponentiated_as(self) -> str:
        return "Odds ratio" if self.shows_odds else ""


@command("logistic", example="logistic insured age i.region")
class Logistic(_Binary):
    """Fit a logistic regression, and show odds ratios."""

    family, replays = "logit", ("logistic", "logit")

    shows_coefficients: bool = flag("coef", "show the coefficients instead")
    shows_odds: bool = flag("or", "show odds ratios; the default")

    @property
    def exponentiated_as(self) -> str:
        return "" if self.shows_coefficients else "Odds ratio"


@command("PROBit", example="probit insured age i.region")
class Probit(_Binary):
    """Fit a probit model. Every value of the outcome but 0 is a success."""

    family, replays = "probit", ("probit",)


@command("poisson", example="poisson visits age i.region, exposure(exposure) irr")
class Poisson(_Glm):
    """Fit a Poisson regression."""

    family, replays = "poisson", ("poisson",)

    shows_rates: bool = flag("IRr", "show incidence-rate ratios")

    @property
    def exponentiated_as(self) -> str:
        return "IRR" if self.shows_rates else ""
