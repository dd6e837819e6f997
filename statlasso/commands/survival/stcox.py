"""`stcox`."""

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
from statlasso.commands.estimation.variance_options import Variance
from statlasso.commands.survival.settings import TIME, SurvivalSettings
from statlasso.data.formats import formatted
from statlasso.errors import syntax_error
from statlasso.language.syntax import flag
from statlasso.numerics.cox import Cox
from statlasso.numerics.cox_regression import CoxLikelihood
from statlasso.output.statistics import Statistic
from statlasso.output.text import Text
from statlasso.runtime.command import command
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.columns import Series
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import resolve_terms, series_of
from statlasso.runtime.groups import factorize
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State


@command("stcox", example="stset time, failure(died)\nstcox age treated")
class StCox(LikelihoodEstimator, OffsetOptions):
    """Fit a Cox proportional hazards model to data declared with stset."""

    replays = ("cox",)

    efron: bool = flag("EFRon", "use Efron's rule for tied times")
    breslow: bool = flag("BREslow", "use Breslow's; the default")
    shows_coefficients: bool = flag("nohr", "show coefficients instead of hazard ratios")
    is_silent: bool = flag("NOSHow", "do not repeat the stset settings")

    def fit(self, state: State) -> None:
        data, settings = state.data, SurvivalSettings.of(state.data)
        weight, subject = settings.weight, settings["id"]
        if self.efron and (weight or self.breslow):
            raise syntax_error("option efron not allowed with weights or with breslow")
        terms, offset = resolve_terms(state, self.varlist), self.offset_term(state, "cox")
        sample, variance = self.sample(state, [Series(TIME), *series_of(terms)], weight, offset)
        if variance.type == "robust" and subject:
            variance = Variance("cluster", subject)
        rows = sample.rows
        model = read_outcome(data, "cox", Series(TIME), rows)
        assert isinstance(model, Cox)
        require_variation(model, TIME)
        if not self.is_silent:
            state.out.show(*settings.reminder())
        weights = np.ones(sample.n_rows) if sample.weights is None else sample.weights
        before = Regressors(expand_terms(data, terms, rows))
        likelihood = CoxLikelihood(
            model,
            build_design(data, before.estimable, rows).dense(),
            weights / weights.mean() if sample.weight_type == "pweight" else weights,
            offset.checked_values(data, rows) if offset else None,
            efron=self.efron,
        )
        fitted, results = self.maximized(
            state,
            likelihood,
            (before, before.without_collinear(state, likelihood.is_kept[:-1])),
            sample,
            variance,
            variance.clusters(state, rows),
            likelihood.null_value(),
            has_constant=False,
        )
        subjects = factorize(data[subject].values(rows))[1] if subject else np.arange(len(weights))
        results |= {
            "N_sub": weights[np.unique(subjects, return_index=True)[1]].sum(),
            "N_fail": float(weights @ model.outcome),
            "risk": float(weights @ (model.time - model.entry)),
            "cmd": "cox",
            "cmd2": "stcox",
            "title": "Cox regression",
            "depvar": TIME,
            "ties": "efron" if self.efron else "breslow",
            "method": "none" if len(model.failure_times) == model.outcome.sum() else None,
            "offset": offset.name if offset else None,
            **weight_results(weight),
            **fitted.matrices(),
        }
        state.post_e(results, rows, LikelihoodModel("cox", Series(TIME), fitted.index(offset)))

    def report(self, state: State, estimates: Estimates) -> None:
        if not self.hides_header:
            ties = f"{estimates.text('ties').capitalize()} method for ties"
            title = f"Cox regression with {'no ties' if estimates.text('method') else ties}"
            totals = {
                "No. of subjects": "N_sub",
                "No. of failures": "N_fail",
                "Time at risk": "risk",
            }
            texts = [formatted(estimates.number(key), "%12.0gc").strip() for key in totals.values()]
            width = max(map(len, texts))
            left = [
                f"{label:15} = {text:>{width}}" for label, text in zip(totals, texts, strict=True)
            ]
            items = [Statistic("Number of obs", estimates.number("N")), None, None]
            lines = Text("\n".join([*left, "", likelihood_line(estimates)]))
            state.out.show("", title, "", header(lines, [*items, *model_test(estimates)]), "")
        self.show_fit(state, estimates, "" if self.shows_coefficients else "Haz. ratio", "hazard")
