"""A fitted path as a pandas frame."""

import numpy as np
import pandas as pd

from statlasso.commands.lasso.choosing import WhichLasso
from statlasso.commands.lasso.model import Lasso
from statlasso.language.binding import bind
from statlasso.runtime.results import Estimates


def path_frame(estimates: Estimates, options: str) -> pd.DataFrame:
    """Indexed by the IDs that `lassoselect` takes. The coefficients are the penalized ones."""
    lasso = bind(WhichLasso, f", {options}").lasso_in(estimates, "get_path")
    measures, coefficients = zip(
        *(_path(lasso, p) for p in range(len(lasso.fit.paths))), strict=True
    )
    frame: pd.DataFrame = pd.concat(
        [pd.concat(measures), pd.concat(coefficients).fillna(0.0)], axis=1
    )
    return frame.rename_axis("id")


def _path(lasso: Lasso, place: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    fit, path = lasso.fit, lasso.fit.paths[place]
    ids = fit.first_id(place) + np.arange(len(path.lambdas))
    measures = {
        "alpha": path.alpha,
        "lambda": path.lambdas,
        "selected": ids == (fit.choice and fit.first_id(fit.choice.path) + fit.choice.point),
        "nonzero": fit.n_nonzero(place),
        "devratio": fit.deviance_ratios(place),
        "bic": path.bics,
    }
    if path.cv_function is not None:
        measures["cvm"] = path.cv_function
    values = fit.unstandardized(place)
    coefficients = pd.DataFrame(
        values, ids, [lasso.columns[c].label for c in path.columns.tolist()]
    )
    if fit.has_constant:
        coefficients.insert(0, "_cons", path.intercepts - values @ fit.means[path.columns])
    return pd.DataFrame(measures, ids), coefficients
