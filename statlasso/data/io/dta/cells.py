"""The data section, turned from the file's rows into contiguous columns."""

import itertools
from collections.abc import Sequence

import numpy as np

from statlasso.data.io.dta.layout import cell_width
from statlasso.data.io.dta.source import Source
from statlasso.data.missing import MISSING_NAMES
from statlasso.data.storage import NumericType, StorageType
from statlasso.numerics.arrays import AnyArray

_BLOCK_BYTES = 1 << 20  # small enough to be transposed within the processor's cache
_MIN_BLOCK_ROWS = 256


def block_rows(row_width: int) -> int:
    """How many rows to transpose at a time."""
    return max(_BLOCK_BYTES // max(row_width, 1), _MIN_BLOCK_ROWS)


def read_cells(source: Source, types: Sequence[StorageType], n_rows: int) -> list[AnyArray]:
    """Each column's cells: numbers as they are stored in memory, and strings still as bytes."""
    row_width = sum(map(cell_width, types))
    source.require(n_rows * row_width)
    if not types:
        return []
    # Neighbours of one type are transposed together.
    runs = [
        (storage, np.empty((len(list(run)), n_rows), _cell_dtype(storage)))
        for storage, run in itertools.groupby(types)
    ]
    order = ">" if source.byte_order == "big" else "<"
    record = np.dtype([("", f"{order}{run.dtype.str[1:]}", (len(run),)) for _, run in runs])
    step = block_rows(row_width)
    for start in range(0, n_rows, step):
        block = np.frombuffer(source.take(min(step, n_rows - start) * row_width), record)
        for field, (_, run) in zip(record.names or (), runs, strict=True):
            run[:, start : start + step] = block[field].T
    for storage, run in runs:
        if isinstance(storage, NumericType) and n_rows:
            _mend_invalid_numbers(run, storage)
    return [column for _, run in runs for column in run]


def _cell_dtype(storage: StorageType) -> np.dtype[np.generic]:
    if isinstance(storage, NumericType):
        return storage.dtype
    return np.dtype(f"S{storage.width}" if storage.width else "u8")


def _mend_invalid_numbers(columns: AnyArray, storage: NumericType) -> None:
    """Make NaN, infinity and whatever else is out of range one of the 27 missing values."""
    with np.errstate(all="ignore"):
        plain = (columns.min(axis=1) >= storage.minimum) & (columns.max(axis=1) < storage.missing)
        for place in np.flatnonzero(~plain):
            column = columns[place]
            odd = ~((column >= storage.minimum) & (column < storage.missing))
            code = np.floor((column[odd].astype(float) - storage.missing) / storage.missing_step)
            code[~((code >= 0) & (code < len(MISSING_NAMES)))] = 0
            column[odd] = storage.missing + code * storage.missing_step
