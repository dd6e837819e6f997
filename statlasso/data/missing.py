"""Missing values.

As in Stata, `.` and `.a` to `.z` are the 27 largest doubles in use rather than NaN. Comparing and
sorting therefore need no special case; arithmetic does, and NaN never leaves a computation.
"""

import string

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats

MISSING = 2.0**1023
MISSING_STEP = 2.0**1011
MISSING_NAMES = (".", *(f".{letter}" for letter in string.ascii_lowercase))
MISSING_BY_NAME = {name: MISSING + i * MISSING_STEP for i, name in enumerate(MISSING_NAMES)}


def missing_name(value: float) -> str:
    """`.` or `.a` to `.z` for a value at or above MISSING."""
    code = (value - MISSING) / MISSING_STEP
    return MISSING_NAMES[int(code)] if 0 <= code < len(MISSING_NAMES) else "."


def number_or_missing(value: float) -> float:
    """The result of a computation: NaN and overflow become `.`."""
    return float(value) if -MISSING < value < MISSING else MISSING


def from_nan(values: AnyArray) -> Floats:
    """`number_or_missing` for each element."""
    return np.where(np.abs(values) < np.float64(MISSING), values, np.float64(MISSING))


def to_nan(values: Floats) -> Floats:
    """Every missing value as NaN, for numpy and pandas."""
    return np.where(values < MISSING, values, np.nan)
