"""The one grouping engine: which rows share the values of some variables."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from statlasso.data.dataset import Dataset
from statlasso.data.variable import Variable
from statlasso.numerics.arrays import AnyArray, Ints

_DENSE_RANGE = 2**22  # below this, counting values beats sorting them


def factorize(values: AnyArray) -> tuple[AnyArray, Ints]:
    """The distinct values in ascending order, and each row's place among them."""
    if values.dtype == object:
        distinct = sorted(set(values.tolist()))
        place = {text: code for code, text in enumerate(distinct)}
        codes = np.fromiter(map(place.__getitem__, values), np.intp, len(values))
        return np.array(distinct, dtype=object), codes
    if len(values) and values.min() >= 0 and values.max() < min(_DENSE_RANGE, 64 * len(values)):
        whole = values.astype(np.intp)
        if values.dtype.kind in "iu" or np.array_equal(whole, values):
            present = np.bincount(whole) > 0
            return np.flatnonzero(present).astype(values.dtype), (np.cumsum(present) - 1)[whole]
    levels, inverse = np.unique(values, return_inverse=True)
    return levels, inverse


def group_codes(keys: Sequence[AnyArray]) -> Ints:
    """Group numbers 0, 1, 2, ... in the sort order of one or more key columns."""
    codes = factorize(keys[0])[1]
    for key in keys[1:]:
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
    return (
        group_codes([each.stored for each in variables]) if variables else np.zeros(n_rows, np.intp)
    )


def stable_order(codes: Ints) -> Ints:
    """The rows by their codes. Small integers are sorted by counting, which is far quicker."""
    return np.argsort(codes.astype(np.min_scalar_type(codes.max(initial=0))), kind="stable")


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
