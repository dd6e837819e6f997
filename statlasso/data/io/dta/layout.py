"""What differs between the releases of the format: field widths and type codes."""

from dataclasses import dataclass, replace

from statlasso.data.storage import (
    BYTE,
    DOUBLE,
    FLOAT,
    INT,
    LONG,
    MAX_FIXED_WIDTH,
    STRL,
    StorageType,
    StringType,
)

ALIAS_CODE = 65525  # a view of a variable in another frame; the file holds no values for it
STRL_CELL_BYTES = 8
STRL_BINARY, STRL_TEXT = 129, 130
LABEL_PADDING = 3
UNTAGGED_LABEL_BYTES = 81
UNTAGGED_TIMESTAMP_BYTES = 18
MAP_BYTES = 14 * 8

_UNTAGGED_TYPES: dict[int, StorageType] = {251: BYTE, 252: INT, 253: LONG, 254: FLOAT, 255: DOUBLE}
_TAGGED_TYPES: dict[int, StorageType] = {
    65530: BYTE,
    65529: INT,
    65528: LONG,
    65527: FLOAT,
    65526: DOUBLE,
    32768: STRL,
}


@dataclass(frozen=True)
class Layout:
    """One release. The defaults are release 113's, and every size is in bytes."""

    release: int
    variable_number: int = 2
    row_count: int = 4
    type_code: int = 1
    name: int = 33
    format: int = 12
    variable_label: int = 81
    data_label_length: int = 1
    strl_variable: int = 4  # the part of a strL cell that names a variable; the rest names a row
    widest_string: int = 244

    @property
    def is_tagged(self) -> bool:
        return self.release >= 117

    @property
    def is_unicode(self) -> bool:
        return self.release >= 118

    @property
    def has_aliases(self) -> bool:
        return self.release >= 120

    @property
    def max_variables(self) -> int:
        return 32_767 if self.variable_number == 2 else 2**24 - 1

    def storage_of(self, code: int) -> StorageType | None:
        return StringType(code) if 1 <= code <= self.widest_string else self._types.get(code)

    def code_of(self, storage: StorageType) -> int:
        if isinstance(storage, StringType) and storage.width:
            return storage.width
        return next(code for code, known in self._types.items() if known == storage)

    @property
    def _types(self) -> dict[int, StorageType]:
        return _TAGGED_TYPES if self.is_tagged else _UNTAGGED_TYPES


def cell_width(storage: StorageType) -> int:
    return storage.width or STRL_CELL_BYTES


_114 = Layout(114, format=49)
_117 = replace(_114, release=117, type_code=2, widest_string=MAX_FIXED_WIDTH)
_118 = replace(
    _117,
    release=118,
    row_count=8,
    name=129,
    format=57,
    variable_label=321,
    data_label_length=2,
    strl_variable=2,
)
_119 = replace(_118, release=119, variable_number=4, strl_variable=3)
LAYOUTS = {
    113: Layout(113),
    114: _114,
    115: replace(_114, release=115),
    117: _117,
    118: _118,
    119: _119,
    120: replace(_118, release=120),
    121: replace(_119, release=121),
}
