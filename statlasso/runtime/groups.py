"""The one grouping engine: which rows share the values of some variables."""

import dataclasses
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from statlasso.data.dataset import Dataset
from statlasso.data.variable import Variable
from statlasso.numerics.arrays import AnyArray, Ints

_DENSE_RANGE = 2**22  # below this, counting values beats sorting them
_ROW_BITS = 31  # enough for any row number


def factorize(values: AnyArray) -> tuple[AnyArray, Ints]:
    """The distinct values in ascending order, and each row's place among them."""
    if values.dtype == object:
        return _factorize_text(values)
    if (whole := _as_countable(values)) is not None:
        present = np.bincount(whole) > 0
        return np.flatnonzero(present).astype(values.dtype), (np.cumsum(present) - 1)[whole]
    levels, inverse = np.unique(values, return_inverse=True)
    return levels, inverse


def distinct(numbers: AnyArray) -> AnyArray:
    """In ascending order."""
    if (whole := _as_countable(numbers)) is not None:
        return np.bincount(whole).nonzero()[0]
    return np.unique(numbers)


def _as_countable(values: AnyArray) -> Ints | None:
    """The values as indices, if they are small whole numbers."""
    if len(values) and values.min() >= 0 and values.max() < min(_DENSE_RANGE, 64 * len(values)):
        whole = values.astype(np.intp)
        if values.dtype.kind in "iu" or np.array_equal(whole, values):
            return whole
    return None


def _factorize_text(values: AnyArray) -> tuple[AnyArray, Ints]:
    """Looking strings up is the cost, so each is looked up once, for the first row that has it."""
    first_row: dict[str, int] = {}
    firsts = np.fromiter(map(first_row.setdefault, values, itertools.count()), np.intp, len(values))
    distinct = sorted(first_row)
    codes = np.empty(len(values), dtype=np.intp)
    codes[[first_row[text] for text in distinct]] = np.arange(len(distinct))
    return np.array(distinct, dtype=object), codes[firsts]


def group_codes(keys: Sequence[AnyArray]) -> Ints:
    """Group numbers 0, 1, 2, ... in the sort order of one or more key columns."""
    codes = factorize(keys[0])[1]
    for key in keys[1:]:
        if codes.max(initial=-1) + 1 == len(codes):
            break  # no ties are left for the other keys to settle
        levels, minor = factorize(key)
        codes = factorize(codes * len(levels) + minor)[1]
    return codes


@dataclass(frozen=True, eq=False)
class Runs:
    """Groups of consecutive rows, as `by` sees sorted data."""

    starts: Ints
    n_rows: int

    @classmethod
    def of(cls, keys: Sequence[AnyArray], n_rows: int) -> Self:
        is_start = np.zeros(n_rows, dtype=bool)
        is_start[:1] = True
        for key in keys:
            is_start[1:] |= key[1:] != key[:-1]
        return cls(np.flatnonzero(is_start), n_rows)

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.starts, append=self.n_rows)

    @cached_property
    def codes(self) -> Ints:
        """The run that each row is in."""
        return np.repeat(np.arange(len(self.starts)), self.sizes)


def codes_of(variables: Sequence[Variable], n_rows: int) -> Ints:
    """`group_codes` of variables. Without any, all rows are one group."""
    if not variables:
        return np.zeros(n_rows, dtype=np.intp)
    return group_codes([each.stored for each in variables])


def codes_in_rows(variables: Sequence[Variable], rows: Ints) -> Ints:
    """`codes_of` among some rows, which are in ascending order."""
    subsets = [each if len(each.stored) == len(rows) else each.take(rows) for each in variables]
    return codes_of(subsets, len(rows))


def stable_order(codes: Ints) -> Ints:
    """The rows by their codes, with ties in their present order."""
    # Sorting code and row as one number is several times quicker than a stable argsort.
    packed: Ints = codes.astype(np.int64) << _ROW_BITS | np.arange(len(codes))
    packed.sort()
    packed &= 2**_ROW_BITS - 1
    return packed


def places_in_groups(codes: Ints, order: Ints) -> Ints:
    """Each row's place in its group, from 0. `order` arranges the rows group by group."""
    sizes = np.bincount(codes)
    places = np.empty(len(codes), dtype=np.intp)
    places[order] = np.arange(len(codes))
    return places - (np.cumsum(sizes) - sizes)[codes]


def first_rows(codes: Ints) -> Ints:
    """The first row of each group."""
    firsts = np.empty(codes.max(initial=-1) + 1, dtype=np.intp)
    firsts[codes[::-1]] = np.arange(len(codes))[::-1]
    return firsts


def sorted_data(data: Dataset, names: Sequence[str]) -> Dataset:
    """Rows that tie keep their order."""
    keys = tuple(dict.fromkeys(names))
    if data.sorted_by[: len(keys)] == keys:
        return data
    order = stable_order(codes_of([data[name] for name in keys], data.n_rows))
    return dataclasses.replace(data.take(order, keys), changed=data.changed)
