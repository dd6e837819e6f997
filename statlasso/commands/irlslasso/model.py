"""What `irlslasso` keeps, and `predict` after it."""

from dataclasses import dataclass

import numpy as np

from statlasso.commands.estimation.models import IndexModel, Predicted, Prediction
from statlasso.data.missing import to_nan
from statlasso.errors import syntax_error
from statlasso.language.syntax import flag
from statlasso.numerics.arrays import Floats, Mask
from statlasso.numerics.reweighted_lasso import Solution
from statlasso.numerics.workers import spans
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.series import series_values
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

_LABELS = {
    "xb": "Fitted values",
    "residuals": "Residuals",
    "stdp": "Bootstrap S.E. of the fitted values",
    "lower": "Lower bootstrap limit",
    "upper": "Upper bootstrap limit",
}


@dataclass(frozen=True, eq=False)
class ReweightedModel(IndexModel):
    solutions: tuple[Solution, ...]  # from the largest lambda down
    criteria: Floats
    best: int
    correlations: Floats
    replicates: Floats  # one row of coefficients for each bootstrap sample
    level: float

    @property
    def labels(self) -> list[str]:
        return [column.label for column in self.index.columns]

    def prediction(self) -> type[Prediction]:
        return _Prediction

    def statistic(self, state: State, name: str, rows: Mask) -> Floats:
        """One of the statistics of `predict`, for every row of the data."""
        fitted = self.index.values(state.data, rows)
        if name == "xb":
            return fitted
        if name == "residuals":
            return to_nan(series_values(state.data, self.outcome)) - fitted
        if len(self.replicates) < 2:
            raise syntax_error(f"option {name} requires the bootstrap", hint="refit with reps()")
        known = np.flatnonzero(~np.isnan(fitted))
        design = build_design(state.data, self.index.columns, ~np.isnan(fitted))
        percent = (100 - self.level) / 2 if name == "lower" else (100 + self.level) / 2
        for part in spans(len(known), 2_000_000 // len(self.replicates)):
            x = design.take_rows(np.arange(part.start, part.stop)).dense()
            draws = x @ self.replicates[:, :-1].T + self.replicates[:, -1]
            spread = (
                draws.std(axis=1, ddof=1) if name == "stdp" else np.percentile(draws, percent, 1)
            )
            fitted[known[part]] = spread
        return fitted


class _Prediction(Prediction):
    xb: bool = flag("xb", "the fitted values")
    residuals: bool = flag("Residuals", "the outcome less the fitted values")
    stdp: bool = flag("stdp", "their bootstrap standard error")
    lower: bool = flag("lower", "their lower percentile limit")
    upper: bool = flag("upper", "their upper percentile limit")

    def predicted(self, state: State, estimates: Estimates, rows: Mask) -> Predicted:
        assert isinstance(estimates.model, ReweightedModel)
        typed = self.statistic(_LABELS)
        values = estimates.model.statistic(state, typed or "xb", rows)
        note = "" if typed else "(option xb assumed; fitted values)"
        return Predicted(values, _LABELS[typed or "xb"], note)
