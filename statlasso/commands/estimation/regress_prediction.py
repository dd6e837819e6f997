"""`predict` after a linear model."""

import numpy as np

from statlasso.commands.estimation.models import IndexModel, Predicted, Prediction, weight_of
from statlasso.data.missing import to_nan
from statlasso.errors import syntax_error
from statlasso.language.syntax import flag
from statlasso.numerics.arrays import Floats, Mask
from statlasso.numerics.regression import quadratic_forms
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.series import series_values
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

_LABELS = {
    "xb": "Linear prediction",
    "residuals": "Residuals",
    "stdp": "S.E. of the prediction",
    "stdf": "S.E. of the forecast",
    "leverage": "Leverage",
    "rstandard": "Standardized residuals",
    "rstudent": "Studentized residuals",
    "cooksd": "Cook's D",
}


def index_variances(state: State, estimates: Estimates, model: IndexModel, rows: Mask) -> Floats:
    """The variance of the linear prediction in `rows`, and NaN elsewhere."""
    variance, size = estimates.matrix("V"), len(model.index.columns) + 1
    assert variance is not None
    padded = np.pad(to_nan(variance.values), (0, size - len(variance.values)))
    variances = np.full(len(rows), np.nan)
    variances[rows] = quadratic_forms(build_design(state.data, model.index.columns, rows), padded)
    return variances.clip(min=0)


class RegressionPrediction(Prediction):
    xb: bool = flag("xb", "the fitted values")
    residuals: bool = flag("Residuals SCore", "the outcome less the fitted values")
    stdp: bool = flag("stdp", "the standard error of the prediction")
    stdf: bool = flag("stdf", "the standard error of the forecast")
    leverage: bool = flag("Leverage Hat", "the diagonal of the hat matrix")
    rstandard: bool = flag("RSTAndard", "standardized residuals")
    rstudent: bool = flag("RSTUdent", "studentized residuals")
    cooksd: bool = flag("Cooksd", "Cook's distance")

    def predicted(self, state: State, estimates: Estimates, rows: Mask) -> Predicted:
        model = estimates.model
        assert isinstance(model, IndexModel)
        fitted, statistic = model.index.values(state.data, rows), self.statistic(_LABELS)
        if statistic is None:
            return Predicted(fitted, "Fitted values", "(option xb assumed; fitted values)")
        if statistic == "xb":
            return Predicted(fitted, _LABELS[statistic])
        if statistic == "stdp":
            variances = index_variances(state, estimates, model, ~np.isnan(fitted))
            return Predicted(np.sqrt(variances), _LABELS[statistic])
        residuals = to_nan(series_values(state.data, model.outcome)) - fitted
        if statistic == "residuals":
            return Predicted(residuals, _LABELS[statistic])
        if estimates.text("vce") != "ols" or weight_of(estimates):
            raise syntax_error(
                f"option {statistic} not allowed after robust or weighted estimation"
            )
        sigma, df = to_nan(np.array([estimates.number("rmse"), estimates.number("df_r")]))
        with np.errstate(all="ignore"):
            leverage = index_variances(state, estimates, model, ~np.isnan(fitted)) / sigma**2
            standard = residuals / (sigma * np.sqrt(1 - leverage))
            values = {
                "stdf": sigma * np.sqrt(1 + leverage),
                "leverage": leverage,
                "rstandard": standard,
                "rstudent": standard * np.sqrt((df - 1) / (df - standard**2)),
                "cooksd": standard**2 * leverage / (1 - leverage) / estimates.number("rank"),
            }
        return Predicted(values[statistic], _LABELS[statistic])
