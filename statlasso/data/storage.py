"""Stata's storage types, and conversion between them and doubles.

Numeric columns hold the same bits as a .dta file, missing codes included. String columns are
object arrays of `str`.
"""

import functools
import re
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from statlasso.data.missing import MISSING, MISSING_NAMES, MISSING_STEP
from statlasso.numerics.arrays import AnyArray, Floats

MAX_FIXED_WIDTH = 2045
_LAST_CODE = len(MISSING_NAMES) - 1


@dataclass(frozen=True)
class NumericType:
    name: str
    dtype: np.dtype[np.generic]
    minimum: float
    missing: float  # the stored code of `.`; every smaller value is a number
    missing_step: float
    default_format: str

    @property
    def width(self) -> int:
        return self.dtype.itemsize

    @property
    def is_integer(self) -> bool:
        return self.dtype.kind == "i"

    def decode(self, stored: AnyArray) -> Floats:
        """Stored values as doubles. Doubles are returned as they are, not copied."""
        if self.name == "double":
            return stored
        values = stored.astype(np.float64)
        absent = values >= self.missing
        if absent.any():
            code = np.floor((values[absent] - self.missing) / self.missing_step)
            values[absent] = MISSING + np.minimum(code, _LAST_CODE) * MISSING_STEP
        return values

    def encode(self, values: Floats) -> AnyArray:
        """Doubles as stored values: integers truncate, and what is out of range becomes `.`."""
        if self.name == "double":
            return np.array(values, dtype=np.float64)
        stored = np.trunc(values) if self.is_integer else values
        absent = (stored < self.minimum) | (stored >= self.missing)
        if absent.any():
            code = (np.maximum(values[absent], MISSING) - MISSING) / MISSING_STEP
            stored = stored.copy()
            stored[absent] = self.missing + code * self.missing_step
        return stored.astype(self.dtype)

    def holds(self, values: Floats) -> bool:
        """Whether every value can be stored without change."""
        return bool(np.array_equal(self.decode(self.encode(values)), values))


@dataclass(frozen=True)
class StringType:
    width: int | None  # in UTF-8 bytes; None is strL

    @property
    def name(self) -> str:
        return "strL" if self.width is None else f"str{self.width}"

    @property
    def default_format(self) -> str:
        return f"%{max(9, self.width or 0)}s"


StorageType: TypeAlias = NumericType | StringType

_FLOAT_LIMIT = 2.0**127
BYTE = NumericType("byte", np.dtype("i1"), -127, 101, 1, "%8.0g")
INT = NumericType("int", np.dtype("i2"), -32_767, 32_741, 1, "%8.0g")
LONG = NumericType("long", np.dtype("i4"), -2_147_483_647, 2_147_483_621, 1, "%12.0g")
FLOAT = NumericType("float", np.dtype("f4"), -_FLOAT_LIMIT, _FLOAT_LIMIT, 2.0**115, "%9.0g")
DOUBLE = NumericType("double", np.dtype("f8"), -MISSING, MISSING, MISSING_STEP, "%10.0g")
STRL = StringType(None)
NUMERIC_TYPES = {kind.name: kind for kind in (BYTE, INT, LONG, FLOAT, DOUBLE)}


def storage_type_named(name: str) -> StorageType | None:
    """The type that `byte`, `str12` or `strL` names. Plain `str` is the narrowest string type."""
    if name == "strL":
        return STRL
    if match := re.fullmatch(r"str([1-9]\d{0,3})?", name):
        width = int(match[1] or 1)
        return StringType(width) if width <= MAX_FIXED_WIDTH else None
    return NUMERIC_TYPES.get(name)


def smallest_numeric_type(values: Floats) -> NumericType:
    """The first of byte, int, long, float and double that loses nothing."""
    return next(kind for kind in NUMERIC_TYPES.values() if kind.holds(values))


def smallest_string_type(values: AnyArray) -> StringType:
    width = max((len(text.encode(errors="replace")) for text in set(values.tolist())), default=0)
    return StringType(max(width, 1)) if width <= MAX_FIXED_WIDTH else STRL


def promoted(kind: StorageType, values: AnyArray) -> StorageType:
    """The type that `replace` widens `kind` to for these values.

    A float is widened for range only, never for precision.
    """
    if isinstance(kind, StringType):
        return common_type(kind, smallest_string_type(values))
    sizes = np.abs(values) if kind is not DOUBLE else values[:0]
    if ((sizes >= _FLOAT_LIMIT) & (sizes < MISSING)).any():
        return DOUBLE
    if not kind.is_integer or kind.holds(values):
        return kind
    if LONG.holds(values):
        return INT if INT.holds(values) else LONG
    return DOUBLE if kind is LONG or np.array_equal(values, np.trunc(values)) else FLOAT


def common_type(*kinds: StorageType) -> StorageType:
    """The narrowest type that holds what all `kinds` hold. They are all numeric or all string."""
    return functools.reduce(_wider, kinds)


def _wider(first: StorageType, second: StorageType) -> StorageType:
    if first.width is None or second.width is None:
        return STRL
    if {first, second} == {LONG, FLOAT}:
        return DOUBLE
    return second if second.width > first.width else first
