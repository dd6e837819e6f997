"""`predict` after lasso, elasticnet and sqrtlasso."""

import numpy as np

from statlasso.commands.estimation.models import Predicted, Prediction
from statlasso.commands.lasso.model import LassoModel
from statlasso.commands.survival.baseline import BASELINES, baseline
from statlasso.errors import syntax_error
from statlasso.language.syntax import Syntax, flag
from statlasso.numerics.arrays import Mask
from statlasso.numerics.families import FAMILIES, Poisson
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

# The statistics of each model, with the default first.
_STATISTICS = {
    "linear": ("xb",),
    "logit": ("pr", "xb"),
    "probit": ("pr", "xb"),
    "poisson": ("n", "ir", "xb"),
    "cox": ("hr", "xb", *BASELINES),
}
_MEANINGS = {
    "xb": "linear prediction",
    "pr": "Pr({})",
    "n": "predicted number of events",
    "ir": "predicted incidence rate",
    "hr": "predicted hazard ratio",
    **BASELINES,
}


class WhichCoefficients(Syntax):
    penalized: bool = flag("PENalized", "use the penalized coefficients; the default")
    postselection: bool = flag("POSTselection", "use the unpenalized refit")

    def __post_init__(self) -> None:
        if self.penalized and self.postselection:
            raise syntax_error("only one of penalized or postselection is allowed")

    @property
    def scale(self) -> str:
        return "postselection" if self.postselection else "penalized"


class LassoPrediction(Prediction, WhichCoefficients):
    xb: bool = flag("xb", "the linear prediction")
    pr: bool = flag("Pr", "the probability of a success (logit, probit)")
    n: bool = flag("n", "the number of events (poisson)")
    ir: bool = flag("ir", "the incidence rate (poisson)")
    hr: bool = flag("hr", "the hazard ratio (cox)")
    basesurv: bool = flag("BASESurv", "the baseline survivor function (cox)")
    basechazard: bool = flag("BASEChazard", "the baseline cumulative hazard (cox)")
    basehc: bool = flag("basehc", "the baseline hazard contributions (cox)")
    ignores_offset: bool = flag("NOOFFset", "leave out the offset or exposure")

    def predicted(self, state: State, estimates: Estimates, rows: Mask) -> Predicted:
        model = estimates.model
        assert isinstance(model, LassoModel)
        family = model.recipe.family
        typed = [name for name in _MEANINGS if getattr(self, name)]
        statistic = typed[0] if typed else _STATISTICS[family][0]
        if len(typed) > 1:
            raise syntax_error("only one statistic may be specified")
        if statistic not in _STATISTICS[family]:
            raise syntax_error(f"option {statistic} not allowed", word=statistic)
        with_offset = not self.ignores_offset and statistic != "ir"
        index = model.index(self.scale)
        values = index.values(state.data, rows, with_offset=with_offset)
        if statistic in BASELINES:
            values = np.where(rows, baseline(state, estimates, index, statistic), np.nan)
        elif statistic != "xb":
            known = ~np.isnan(values)
            values[known] = FAMILIES.get(family, Poisson).mean(values[known])  # cox: exp, too
        meaning = _MEANINGS[statistic].format(model.lasso.name)
        assumed = [statistic] * (not typed)
        assumed += ["penalized"] * (not self.penalized and not self.postselection)
        note = ""
        if assumed:
            options = f"option{'s' * (len(assumed) > 1)} {' '.join(assumed)}"
            note = f"({options} assumed; {meaning} with {self.scale} coefficients)"
        return Predicted(values, f"{meaning[0].upper()}{meaning[1:]}, {self.scale}", note)
