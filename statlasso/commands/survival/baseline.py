"""The baseline functions of a Cox model, for `predict`."""

import numpy as np

from statlasso.commands.estimation.models import LinearIndex, weight_of
from statlasso.commands.survival.settings import ENTRY, FAILED, TIME, SurvivalSettings
from statlasso.errors import no_observations
from statlasso.language.syntax import Subset
from statlasso.numerics.arrays import Floats
from statlasso.runtime.results import Estimates
from statlasso.runtime.sample import select_sample
from statlasso.runtime.state import State

BASELINES = {
    "basesurv": "baseline survivor function",
    "basechazard": "baseline cumulative hazard",
    "basehc": "baseline hazard contribution",
}


def baseline(state: State, estimates: Estimates, index: LinearIndex, statistic: str) -> Floats:
    """One of the BASELINES at each row's own time; NaN outside the estimation sample."""
    from statlasso.numerics.cox import Cox

    data = SurvivalSettings.of(state.data).data
    eta = index.values(data, data.marked_rows(estimates.sample))
    sample = select_sample(state, Subset(), weight_of(estimates)).restricted_to(~np.isnan(eta))
    rows = sample.rows
    if not rows.any():
        raise no_observations(hint="baseline functions need the estimation sample in memory")
    model = Cox(*(data[name].numbers(rows) for name in (FAILED, TIME, ENTRY)))
    weights = np.ones(sample.n_rows) if sample.weights is None else sample.weights
    if statistic == "basechazard":
        by_time = np.append(0, np.cumsum(model.baseline_hazards(eta[rows], weights)))
    else:
        surviving = np.append(1, model.conditional_survival(eta[rows], weights))
        by_time = np.cumprod(surviving) if statistic == "basesurv" else 1 - surviving
    values = np.full(data.n_rows, np.nan)
    values[rows] = by_time[model.spells[1]]
    if statistic == "basehc":
        values[data[FAILED].numbers() != 1] = np.nan
    return values
