"""Builds the arrays of named columns, on the data they were found in or on any other."""

import itertools
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from statlasso.data.dataset import Dataset
from statlasso.data.missing import MISSING, from_nan, to_nan
from statlasso.errors import syntax_error
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import AnyArray, Floats, Ints, Mask
from statlasso.numerics.design import DenseBlock, Design, FactorBlock
from statlasso.runtime.design.columns import Column, Part, Series
from statlasso.runtime.design.series import series_values
from statlasso.runtime.design.terms import complete_rows, resolve_terms
from statlasso.runtime.state import State
from statlasso.runtime.variables import require_numeric


def build_design(data: Dataset, columns: Sequence[Column], rows: Mask) -> Design:
    """The columns on `rows`, which must have no missing values. Factors stay codes."""
    reader = _Reader(data, rows)
    blocks: list[DenseBlock | FactorBlock] = []
    for key, run in itertools.groupby(columns, _block_key):
        if key is not None:
            blocks.append(_factor_block(reader, list(run)))
        else:
            blocks.append(DenseBlock([reader.product(each.parts) for each in run]))
    return Design(tuple(blocks), int(rows.sum()))


def linear_prediction(
    data: Dataset, columns: Sequence[Column], coefficients: Floats, rows: Mask
) -> Floats:
    """The columns times their coefficients, for every row of the dataset.

    The result is NaN outside `rows` and wherever one of the columns is missing.
    """
    usable = rows & complete_rows(data, series_in(columns))
    prediction = np.full(data.n_rows, np.nan)
    prediction[usable] = build_design(data, columns, usable).times(coefficients)
    return prediction


def series_in(columns: Iterable[Column]) -> Iterable[Series]:
    return (part.series for column in columns for part in column.parts)


def single_column(state: State, varlist: Varlist, unfinished: Mapping[str, AnyArray]) -> Floats:
    """L.x or 2.group#c.age in an expression, on all rows."""
    terms = resolve_terms(state, varlist)
    product = np.ones(state.data.n_rows)
    for factor in terms[0]:
        if len(terms) > 1 or (factor.is_categorical and len(factor.levels or ()) != 1):
            raise syntax_error(hint="an expression takes one level of a factor, such as 2.group")
        values = series_values(state.data, factor.series, unfinished)
        if factor.levels:
            values = np.where(values < MISSING, values == factor.levels[0], MISSING)
        elif len(terms[0]) == 1:
            return values
        product *= to_nan(values)
    return from_nan(product)


def _block_key(column: Column) -> object:
    """Shared by the cells of one factor term. It is None for every dense column."""
    series, level, _ = column.parts[0]
    return None if level is None else series if len(column.parts) == 1 else column.term


class _Reader:
    def __init__(self, data: Dataset, rows: Mask) -> None:
        self._data = data
        self._rows = None if rows.all() else np.flatnonzero(rows)

    def read(self, series: Series) -> AnyArray:
        """In its storage type, and without a copy if every row is wanted."""
        variable = self._data.variables.get(series.variable)
        if variable is None or series.operator:
            values = series_values(self._data, series)
        else:
            require_numeric(variable)
            values = variable.stored
        return values if self._rows is None else values[self._rows]

    def product(self, parts: Sequence[Part]) -> AnyArray:
        values = self.read(parts[0].series)
        for part in parts[1:]:
            values = np.multiply(values, self.read(part.series), dtype=np.float64)
        return values


def _factor_block(reader: _Reader, cells: Sequence[Column]) -> FactorBlock:
    categorical = [part.series for part in cells[0].parts if part.level is not None]
    continuous = [part for part in cells[0].parts if part.level is None]
    scale = reader.product(continuous).astype(np.float64) if continuous else None
    if len(categorical) == 1:
        levels = np.array([cell.parts[0].level for cell in cells], dtype=np.int64)
        if len(levels) == 1 or (levels[1:] > levels[:-1]).all():
            codes = _places(levels, reader.read(categorical[0])).astype(np.int32)
            return FactorBlock(codes, len(cells), scale)
    # Number the cells factor by factor, keeping only the combinations that some column has.
    row_codes: Ints | int = 0
    cell_codes: Ints | int = 0
    for place, series in enumerate(categorical):
        cell_levels = np.array([cell.parts[place].level for cell in cells], dtype=np.int64)
        levels = np.unique(cell_levels)
        level_of_row = _places(levels, reader.read(series))
        cell_keys = cell_codes * len(levels) + _places(levels, cell_levels)
        row_keys = np.where(level_of_row < 0, -1, row_codes * len(levels) + level_of_row)
        known = np.unique(cell_keys)
        row_codes, cell_codes = _places(known, row_keys), _places(known, cell_keys)
    column_of_code = np.full(len(cells) + 1, -1, dtype=np.int32)  # the last entry serves code -1
    column_of_code[cell_codes] = np.arange(len(cells))
    return FactorBlock(column_of_code[row_codes], len(cells), scale)


def _places(known: Ints, values: AnyArray) -> Ints:
    """Each value's place among the ascending, nonnegative `known`, or -1."""
    if values.dtype.kind == "i" and known[-1] < 16 * len(values):
        # A lookup is ten times quicker than a search. Both ends of the table say "unknown".
        table = np.full(int(known[-1]) + 3, -1)
        table[known + 1] = np.arange(len(known))
        return table.take(np.add(values, 1, dtype=np.intp), mode="clip")
    places = np.minimum(np.searchsorted(known, values), len(known) - 1)
    return np.where(known[places] == values, places, -1)
