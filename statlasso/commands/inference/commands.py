"""The nine ds, po and xpo commands without instruments: three schemes by three families."""

from statlasso.commands.estimation.models import Offset, OffsetOptions
from statlasso.commands.inference.effects import Effects
from statlasso.commands.inference.options import CrossFitOptions
from statlasso.commands.inference.plan import Plan
from statlasso.errors import syntax_error
from statlasso.language.kinds import choice
from statlasso.language.syntax import flag, option
from statlasso.numerics.inference import schemes
from statlasso.numerics.inference.learning import Step
from statlasso.runtime.command import command
from statlasso.runtime.sample import Sample
from statlasso.runtime.state import State

_CONTROLS = "controls(x1-x30 i.(q1-q6))"


class _DoubleSelection(Effects):
    method = "Double-selection"

    def scheme(self, state: State, plan: Plan, steps: list[Step], sample: Sample) -> schemes.Scheme:
        problem, kind = steps[0].problem, self.vce.type if self.vce else "robust"
        interest = self.interest_values(state, plan, sample)
        return schemes.DoubleSelection(
            problem.family, *interest, problem.clusters, self.forces_interest, kind
        )


class PartialingOut(Effects):
    method = "Partialing-out"

    @property
    def averages_folds(self) -> bool:
        return False

    def scheme(self, state: State, plan: Plan, steps: list[Step], sample: Sample) -> schemes.Scheme:
        problem, interest = steps[0].problem, self.interest_values(state, plan, sample)
        return schemes.PartialingOut(
            problem.family, *interest, problem.clusters, self.forces_interest, self.averages_folds
        )


class CrossFit(PartialingOut, CrossFitOptions):
    method = "Cross-fit partialing-out"

    technique: str = option(
        "TECHnique",
        choice("dml1", "dml2"),
        "solve fold by fold, or once (the default)",
        default="dml2",
    )

    @property
    def cross_fitting(self) -> tuple[int, int]:
        return self.n_cross_folds or 10, self.n_resamples or 1

    @property
    def averages_folds(self) -> bool:
        return self.technique == "dml1"


class _Nonlinear(Effects, OffsetOptions):
    shows_coefficients: bool = flag("coef", "show the coefficients, not their exponentials")

    def offset_of(self, state: State) -> Offset | None:
        return self.offset_term(state, self.family)

    def heading(self, text: str, is_asked: bool) -> str:
        if is_asked and self.shows_coefficients:
            raise syntax_error("option coef may not be combined with or or irr")
        return "" if self.shows_coefficients else text


class _Logit(_Nonlinear):
    family = "logit"

    shows_odds: bool = flag("or", "show odds ratios; the default")

    @property
    def exponentiated_as(self) -> str:
        return self.heading("Odds ratio", self.shows_odds)


class _Poisson(_Nonlinear):
    family = "poisson"

    shows_rates: bool = flag("irr", "show incidence-rate ratios; the default")

    @property
    def exponentiated_as(self) -> str:
        return self.heading("IRR", self.shows_rates)


@command("dsregress", example=f"dsregress score treated, {_CONTROLS}")
class DsRegress(_DoubleSelection):
    """Regress on the variables of interest and every control that predicts them or the outcome."""

    variance_types = ("robust", "cluster", "ols", "hc2", "hc3")


@command("dslogit", example=f"dslogit insured treated, {_CONTROLS}")
class DsLogit(_DoubleSelection, _Logit):
    """Fit a logit on the variables of interest and the controls that double selection keeps."""

    variance_types = ("robust", "cluster", "oim")


@command("dspoisson", example=f"dspoisson visits treated, {_CONTROLS} exposure(exposure)")
class DsPoisson(_DoubleSelection, _Poisson):
    """Fit a Poisson model on the variables of interest and the doubly selected controls."""

    variance_types = ("robust", "cluster", "oim")


@command("poregress", example=f"poregress score treated, {_CONTROLS}")
class PoRegress(PartialingOut):
    """Regress what the controls leave of the outcome on what they leave of the other variables."""

    is_semi: bool = flag("semi", "keep the variables of interest in the outcome's lasso")

    @property
    def forces_interest(self) -> bool:
        return self.is_semi


@command("pologit", example=f"pologit insured treated, {_CONTROLS}")
class PoLogit(PartialingOut, _Logit):
    """Estimate odds ratios with the controls partialed out."""


@command("popoisson", example=f"popoisson visits treated, {_CONTROLS} exposure(exposure)")
class PoPoisson(PartialingOut, _Poisson):
    """Estimate incidence-rate ratios with the controls partialed out."""


@command("xporegress", example=f"xporegress score treated, {_CONTROLS} xfolds(5) rseed(1)")
class XpoRegress(CrossFit):
    """Partial the controls out of each fold with lassos from the other folds."""


@command("xpologit", example=f"xpologit insured treated, {_CONTROLS} xfolds(5) rseed(1)")
class XpoLogit(CrossFit, _Logit):
    """Estimate odds ratios by cross-fit partialing out."""


@command("xpopoisson", example=f"xpopoisson visits treated, {_CONTROLS} xfolds(5) rseed(1)")
class XpoPoisson(CrossFit, _Poisson):
    """Estimate incidence-rate ratios by cross-fit partialing out."""
