"""One column of the dataset."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from statlasso.data.missing import MISSING
from statlasso.data.storage import (
    FLOAT,
    NumericType,
    StorageType,
    StringType,
    promoted,
    smallest_string_type,
)
from statlasso.errors import type_mismatch
from statlasso.numerics.arrays import AnyArray, Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Variable:
    """An immutable column. Change one with `dataclasses.replace` or `with_values`."""

    name: str
    storage: StorageType
    stored: AnyArray  # in the storage type's own encoding; `values` decodes it
    format: str
    label: str = ""
    value_label: str = ""  # the name of a table in `Dataset.value_labels`

    def __post_init__(self) -> None:
        self.stored.flags.writeable = False

    @classmethod
    def of(
        cls, name: str, values: AnyArray, storage: StorageType | None = None, label: str = ""
    ) -> Self:
        """A variable from doubles (float unless told otherwise) or from an object array of str."""
        if values.dtype == object:
            storage = storage or smallest_string_type(values)
        storage = storage or FLOAT
        return cls(name, storage, _encode(values, storage), storage.default_format, label)

    @property
    def is_string(self) -> bool:
        return isinstance(self.storage, StringType)

    def values(self, rows: Ints | Mask | slice | None = None) -> AnyArray:
        """Doubles with Stata's missing codes, or strings. The result may be read-only."""
        stored = self.stored if rows is None else self.stored[rows]
        return self.storage.decode(stored) if isinstance(self.storage, NumericType) else stored

    def numbers(self, rows: Ints | Mask | slice | None = None) -> Floats:
        """`values` of a variable that has to be numeric."""
        if self.is_string:
            raise type_mismatch()
        return self.values(rows)

    def is_missing(self) -> Mask:
        if isinstance(self.storage, NumericType):
            return self.stored >= self.storage.missing
        return np.asarray(self.stored == "", dtype=bool)

    @cached_property
    def has_missing(self) -> bool:
        if isinstance(self.storage, NumericType) and len(self.stored):
            return bool(self.stored.max() >= self.storage.missing)
        return bool(self.is_missing().any())

    def blanks(self, count: int) -> AnyArray:
        """`count` missing values of this variable's kind, as `values` would return them."""
        return np.full(count, "", dtype=object) if self.is_string else np.full(count, MISSING)

    def with_values(self, values: AnyArray, storage: StorageType | None = None) -> Self:
        """New contents, in `storage` or else in a type widened as `replace` would."""
        if self.is_string != (values.dtype == object):
            raise type_mismatch()
        storage = storage or promoted(self.storage, values)
        follows_type = self.format == self.storage.default_format
        return dataclasses.replace(
            self,
            storage=storage,
            stored=_encode(values, storage),
            format=storage.default_format if follows_type else self.format,
        )

    def at(self, rows: Ints) -> Self:
        """Like `take`, with a missing value wherever the row is -1."""
        return dataclasses.replace(
            self, stored=np.append(self.stored, _encode(self.blanks(1), self.storage))[rows]
        )

    def take(self, rows: Ints | Mask) -> Self:
        return dataclasses.replace(self, stored=self.stored[rows])


def _encode(values: AnyArray, storage: StorageType) -> AnyArray:
    if isinstance(storage, StringType) != (values.dtype == object):
        raise type_mismatch()
    if isinstance(storage, NumericType):
        return storage.encode(np.asarray(values, dtype=np.float64))
    if promoted(storage, values) == storage:
        return values.copy()
    cut = [text.encode()[: storage.width].decode(errors="ignore") for text in values]
    return np.array(cut, dtype=object)
