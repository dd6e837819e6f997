"""The tail areas and quantiles that tests and intervals need. Without `df`, t is normal."""

from typing import Any

import numpy as np


def two_sided_p(statistic: Any, df: Any) -> Any:
    from scipy.special import ndtr, stdtr

    return 2 * (ndtr(-np.abs(statistic)) if df is None else stdtr(df, -np.abs(statistic)))


def critical_value(level: float, df: float | None) -> float:
    """For an interval of `level` percent."""
    from scipy.special import ndtri, stdtrit

    share = (1 + level / 100) / 2
    return float(ndtri(share) if df is None else stdtrit(df, share))


def chi2_p(statistic: float, df: float) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(df, max(statistic, 0))) if df > 0 else np.nan


def f_p(statistic: float, df: float, residual_df: float) -> float:
    from scipy.special import fdtrc

    return float(fdtrc(df, residual_df, statistic)) if df > 0 else np.nan
