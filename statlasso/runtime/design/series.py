"""The values of a series: a variable, lagged or differenced along the declared time axis."""

from collections.abc import Mapping

import numpy as np

from statlasso.data.dataset import DATASET, Dataset
from statlasso.data.missing import MISSING, from_nan, to_nan
from statlasso.errors import StataError
from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.runtime.design.columns import Series
from statlasso.runtime.groups import factorize

# The characteristics in which Stata's .dta files record `tsset`.
TIME_VARIABLE, PANEL_VARIABLE, TIME_STEP = "_TStvar", "_TSpanel", "_TSdelta"


def series_values(
    data: Dataset, series: Series, unfinished: Mapping[str, AnyArray] | None = None
) -> Floats:
    """All rows of a series. `unfinished` columns stand in for the variables of their names."""
    if series.variable not in data:
        raise StataError(f"variable {series.variable} not found", 111)
    values = (unfinished or {}).get(series.variable)
    if values is None:
        values = data[series.variable].numbers()
    for distance in (*[1] * series.differences, *series.seasons):
        values = from_nan(to_nan(values) - to_nan(_lagged(data, values, distance)))
    return _lagged(data, values, series.lag) if series.lag else values


def time_step(data: Dataset) -> float:
    """The step is stored in Stata's hexadecimal format, such as +1.0000000000000X+000."""
    mantissa, _, exponent = data.characteristic(DATASET, TIME_STEP).partition("X")
    try:
        return float.fromhex(mantissa) * 2.0 ** int(exponent, 16)
    except (ValueError, OverflowError):
        return 1.0


def _lagged(data: Dataset, values: Floats, lag: int) -> Floats:
    rows = _rows_at_lag(data, lag)
    return np.where(rows >= 0, values[rows], MISSING)


def _rows_at_lag(data: Dataset, lag: int) -> Ints:
    """For each row, the row of the same panel `lag` periods earlier, or -1."""
    time_name = data.characteristic(DATASET, TIME_VARIABLE)
    if time_name not in data:
        raise StataError("time variable not set", 111, hint="declare it with tsset or xtset")
    panel_name = data.characteristic(DATASET, PANEL_VARIABLE)
    time = data[time_name].numbers()
    if not len(time):
        return np.zeros(0, dtype=np.intp)
    periods, period = factorize(time)
    panel = factorize(data[panel_name].values())[1] if panel_name in data else 0
    wanted_time = time - lag * time_step(data)
    wanted_period = np.minimum(np.searchsorted(periods, wanted_time), len(periods) - 1)
    keys, wanted = panel * len(periods) + period, panel * len(periods) + wanted_period
    order = np.argsort(keys, kind="stable")
    rows = order[np.minimum(np.searchsorted(keys[order], wanted), len(keys) - 1)]
    found = (keys[rows] == wanted) & (time[rows] == wanted_time) & (time < MISSING)
    return np.where(found, rows, -1)
