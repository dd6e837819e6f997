"""The statistics that `predict` makes from a linear index, after a lasso or a plain fit."""

import numpy as np

from statlasso.commands.estimation.models import LinearIndex, Prediction
from statlasso.commands.survival.baseline import BASELINES, baseline
from statlasso.errors import syntax_error
from statlasso.language.syntax import flag
from statlasso.numerics.arrays import Floats, Mask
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
MEANINGS = {
    "xb": "linear prediction",
    "pr": "Pr({})",
    "n": "predicted number of events",
    "ir": "predicted incidence rate",
    "hr": "predicted hazard ratio",
    **BASELINES,
}


class IndexPrediction(Prediction):
    xb: bool = flag("xb", "the linear prediction")
    pr: bool = flag("Pr", "the probability of a success (logit, probit)")
    n: bool = flag("n", "the number of events (poisson)")
    ir: bool = flag("ir", "the incidence rate (poisson)")
    hr: bool = flag("hr", "the hazard ratio (cox)")
    basesurv: bool = flag("BASESurv", "the baseline survivor function (cox)")
    basechazard: bool = flag("BASEChazard", "the baseline cumulative hazard (cox)")
    basehc: bool = flag("basehc", "the baseline hazard contributions (cox)")
    ignores_offset: bool = flag("NOOFFset", "leave out the offset or exposure")

    def from_index(
        self, state: State, estimates: Estimates, family: str, index: LinearIndex, rows: Mask
    ) -> tuple[str, Floats]:
        """The statistic that was typed or assumed, and its values."""
        statistic = self.statistic(MEANINGS) or _STATISTICS[family][0]
        if statistic not in _STATISTICS[family]:
            raise syntax_error(f"option {statistic} not allowed", word=statistic)
        if statistic in BASELINES:
            return statistic, np.where(rows, baseline(state, estimates, index, statistic), np.nan)
        with_offset = not self.ignores_offset and statistic != "ir"
        values = index.values(state.data, rows, with_offset=with_offset)
        if statistic != "xb":
            known = ~np.isnan(values)
            values[known] = FAMILIES.get(family, Poisson).mean(values[known])  # cox: exp, too
        return statistic, values
