"""The quick way through a large delimited file: pandas' parser, where it cannot misread."""

import io
import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from statlasso.data.missing import MISSING, from_nan
from statlasso.numerics.arrays import AnyArray

# Before 3.1, pandas rounds numbers correctly only on request.
_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_EXACTLY = {} if _IS_EXACT else {"float_precision": "round_trip"}


def read_even_columns(
    text: str, delimiter: str, n_skipped: int, keeps_text: Callable[[int], bool]
) -> list[AnyArray] | None:
    """Columns of plain numbers as doubles, and the others as text.

    The result is None unless each line is one row, and none is longer than the first.
    """
    raw = text.encode(errors="replace")

    def parse(**options: Any) -> Any:
        with warnings.catch_warnings(action="ignore"):
            return pd.read_csv(
                io.BytesIO(raw),
                sep=delimiter,
                header=None,
                skiprows=n_skipped,
                skip_blank_lines=False,
                keep_default_na=False,
                low_memory=False,
                **options,
            )

    try:
        frame = parse(na_values=[""], **_EXACTLY)
    except (ValueError, OverflowError):
        return None
    if len(frame) + n_skipped != raw.count(b"\n") + (not raw.endswith(b"\n")):
        return None
    has_zeros = _has_leading_zeros(raw, delimiter)
    columns = {
        place: column
        for place in frame
        if not keeps_text(place) and (column := _as_parsed(frame[place], has_zeros)) is not None
    }
    if others := [place for place in frame if place not in columns]:
        texts = parse(usecols=others, dtype=object, na_filter=False)
        columns |= {place: texts[place].to_numpy() for place in others}
    return [columns[place] for place in frame]


def _as_parsed(column: Any, has_zeros: bool) -> AnyArray | None:
    """None if the spelling matters: pandas reads True, inf and 007 as numbers without a word."""
    if pd.api.types.infer_dtype(column) == "string":
        return np.asarray(column.to_numpy(dtype=object, na_value=""))
    if column.dtype.kind not in "iuf":
        return None
    values = column.to_numpy(dtype=np.float64)
    if (np.abs(values) >= MISSING).any():
        return None
    values = from_nan(values)
    return None if has_zeros and np.array_equal(values, np.trunc(values)) else values


def _has_leading_zeros(raw: bytes, delimiter: str) -> bool:
    # The zero comes first in the pattern because a search for a literal is many times quicker.
    edge = b'[\n" %b]' % re.escape(delimiter).encode()
    return bool(re.search(b"0(?<=%b0)[0-9]+(?:%b|$)" % (edge, edge), raw))
