"""Writing a .dta file, always little-endian."""

import itertools
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import BinaryIO

import numpy as np

from statlasso.data.dataset import Dataset
from statlasso.data.io.dta.cells import block_rows
from statlasso.data.io.dta.layout import (
    LABEL_PADDING,
    LAYOUTS,
    MAP_BYTES,
    STRL_BINARY,
    STRL_TEXT,
    UNTAGGED_LABEL_BYTES,
    UNTAGGED_TIMESTAMP_BYTES,
    Layout,
)
from statlasso.data.storage import LONG, STRL, NumericType, StorageType, StringType
from statlasso.data.variable import Variable
from statlasso.errors import StataError, unsupported
from statlasso.numerics.arrays import AnyArray

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class _Column:
    storage: StorageType
    cells: AnyArray
    strls: dict[int, bytes] = field(default_factory=dict)  # the record of each row that has one


def current_timestamp() -> str:
    """The time as a file records it, in English whatever the locale."""
    now = time.localtime()
    return f"{now.tm_mday:2} {_MONTHS[now.tm_mon - 1]} {time.strftime('%Y %H:%M', now)}"


def write_dta(dataset: Dataset, file: BinaryIO, release: int = 118) -> None:
    """Write `dataset`, or refuse before the first byte if `release` cannot hold all of it.

    Release 118 gives way to 119 when there are too many variables for it.
    """
    if release not in LAYOUTS or LAYOUTS[release].has_aliases:
        raise unsupported(f"writing release {release} of the .dta format")
    if release == 118 and len(dataset.variables) > LAYOUTS[118].max_variables:
        release = 119
    writer = _Writer(dataset, LAYOUTS[release])
    for piece in writer.tagged_file() if writer.layout.is_tagged else writer.untagged_file():
        file.write(piece)


class _Writer:
    def __init__(self, dataset: Dataset, layout: Layout) -> None:
        self.dataset = dataset
        self.layout = layout
        self.variables = list(dataset.variables.values())
        if len(self.variables) > layout.max_variables:
            raise self._refusal(f"more than {layout.max_variables:,} variables")
        if dataset.n_rows >= 2 ** (8 * layout.row_count - 1):
            raise self._refusal("so many observations")
        self.columns = [self._column(each, place) for place, each in enumerate(self.variables, 1)]
        self.record = np.dtype([("", each.cells.dtype.newbyteorder("<")) for each in self.columns])

    def untagged_file(self) -> Iterable[bytes]:
        front = [
            bytes([self.layout.release, 2, 1, 0]),
            _number(len(self.variables), self.layout.variable_number),
            _number(self.dataset.n_rows, self.layout.row_count),
            self._field(self.dataset.label, UNTAGGED_LABEL_BYTES),
            self._field(current_timestamp(), UNTAGGED_TIMESTAMP_BYTES),
            *self._descriptions().values(),
            *(b"\1" + body for body in self._characteristics()),
            bytes(5),
        ]
        return itertools.chain(front, self._rows(), self._label_tables())

    def tagged_file(self) -> Iterable[bytes]:
        header = b"<stata_dta>" + self._tagged_header()
        front = [_tagged(name, content) for name, content in self._descriptions().items()]
        front.append(_tagged("characteristics", _each_tagged("ch", self._characteristics())))
        back = [
            _tagged("strls", self._strls()),
            _tagged("value_labels", _each_tagged("lbl", self._label_tables())),
            b"</stata_dta>",
        ]
        sizes = [
            len(header),
            len("<map></map>") + MAP_BYTES,
            *map(len, front),
            len("<data></data>") + self.dataset.n_rows * self.record.itemsize,
            *map(len, back),
        ]
        offsets = _tagged("map", _numbers(itertools.accumulate(sizes, initial=0), 8))
        return itertools.chain(
            [header, offsets, *front, b"<data>"], self._rows(), [b"</data>", *back]
        )

    def _tagged_header(self) -> bytes:
        layout = self.layout
        label = self._field(self.dataset.label, layout.variable_label).rstrip(b"\0")
        fields = {
            "release": str(layout.release).encode(),
            "byteorder": b"LSF",
            "K": _number(len(self.variables), layout.variable_number),
            "N": _number(self.dataset.n_rows, layout.row_count),
            "label": _counted(label, layout.data_label_length),
            "timestamp": _counted(current_timestamp().encode(), 1),
        }
        return _tagged("header", b"".join(itertools.starmap(_tagged, fields.items())))

    def _descriptions(self) -> dict[str, bytes]:
        layout, variables = self.layout, self.variables
        places = {variable.name: place for place, variable in enumerate(variables, 1)}
        keys = [places[name] for name in dict.fromkeys(self.dataset.sorted_by)]
        keys += [0] * (len(variables) + 1 - len(keys))
        codes = (layout.code_of(column.storage) for column in self.columns)
        return {
            "variable_types": _numbers(codes, layout.type_code),
            "varnames": self._fields(places, layout.name),
            "sortlist": _numbers(keys, layout.variable_number),
            "formats": self._fields((v.format for v in variables), layout.format),
            "value_label_names": self._fields((v.value_label for v in variables), layout.name),
            "variable_labels": self._fields((v.label for v in variables), layout.variable_label),
        }

    def _characteristics(self) -> list[bytes]:
        return [
            _counted(self._fields((owner, name), self.layout.name) + self._encode(text) + b"\0", 4)
            for owner, texts in self.dataset.characteristics.items()
            for name, text in texts.items()
        ]

    def _rows(self) -> Iterator[bytes]:
        n_rows, step = self.dataset.n_rows, block_rows(self.record.itemsize)
        for start in range(0, n_rows if self.columns else 0, step):
            block = np.empty(min(step, n_rows - start), self.record)
            for name, column in zip(self.record.names or (), self.columns, strict=True):
                block[name] = column.cells[start : start + step]
            yield block.tobytes()

    def _strls(self) -> bytes:
        records = [entry for column in self.columns for entry in column.strls.items()]
        return b"".join(record for _, record in sorted(records, key=lambda entry: entry[0]))

    def _label_tables(self) -> list[bytes]:
        return list(itertools.starmap(self._label_table, self.dataset.value_labels.items()))

    def _label_table(self, name: str, labels: Mapping[float, str]) -> bytes:
        values = sorted(labels)
        texts = [self._encode(labels[value]) + b"\0" for value in values]
        *offsets, text_size = itertools.accumulate(map(len, texts), initial=0)
        codes = LONG.encode(np.array(values, dtype=np.float64)).astype("<i4").tobytes()
        table = _numbers([len(values), text_size, *offsets], 4) + codes + b"".join(texts)
        heading = self._field(name, self.layout.name) + bytes(LABEL_PADDING)
        return _number(len(table), 4) + heading + table

    def _column(self, variable: Variable, place: int) -> _Column:
        storage = variable.storage
        if isinstance(storage, NumericType):
            return _Column(storage, variable.stored)
        texts = variable.stored.tolist()
        encoded = {text: self._encode(text) for text in set(texts)}
        needed = max(map(len, encoded.values()), default=0)
        fits = needed <= self.layout.widest_string and not any("\0" in text for text in encoded)
        if self.layout.is_tagged and (storage.width is None or not fits):
            return self._strl_column([encoded[text] for text in texts], place)
        if not fits:
            raise self._refusal(f"the long strings in {variable.name}")
        width = min(max(storage.width or 1, needed), self.layout.widest_string)
        return _Column(StringType(width), np.array([encoded[text] for text in texts], f"S{width}"))

    def _strl_column(self, contents: list[bytes], place: int) -> _Column:
        """Each distinct string is recorded once, under the first row that holds it."""
        keys, records = {b"": 0}, {}
        for row, content in enumerate(contents, 1):
            if content not in keys:
                keys[content] = place | row << 8 * self.layout.strl_variable
                address = _number(place, 4) + _number(row, self.layout.row_count)
                records[row] = b"GSO" + address + self._strl_body(content)
        return _Column(STRL, np.array([keys[content] for content in contents], np.uint64), records)

    def _strl_body(self, content: bytes) -> bytes:
        is_text = not self.layout.is_unicode or content.decode(errors="ignore").encode() == content
        if is_text and b"\0" not in content:
            return bytes([STRL_TEXT]) + _counted(content + b"\0", 4)
        return bytes([STRL_BINARY]) + _counted(content, 4)

    def _fields(self, texts: Iterable[str], size: int) -> bytes:
        return b"".join(self._field(text, size) for text in texts)

    def _field(self, text: str, size: int) -> bytes:
        content = self._encode(text)
        if len(content) >= size:
            raise self._refusal(f'"{text}", which is longer than {size - 1} bytes')
        return content.ljust(size, b"\0")

    def _encode(self, text: str) -> bytes:
        try:
            return text.encode("utf-8" if self.layout.is_unicode else "cp1252", "surrogateescape")
        except UnicodeEncodeError as error:
            raise self._refusal(f"the character {text[error.start]!r}") from None

    def _refusal(self, what: str) -> StataError:
        hint = None if self.layout.is_unicode else "save writes the current format, which can"
        message = f"release {self.layout.release} of the .dta format cannot hold {what}"
        return StataError(message, 459, hint=hint)


def _number(value: int, size: int) -> bytes:
    return value.to_bytes(size, "little")


def _numbers(values: Iterable[int], size: int) -> bytes:
    return b"".join(_number(value, size) for value in values)


def _counted(content: bytes, size: int) -> bytes:
    return _number(len(content), size) + content


def _tagged(name: str, content: bytes) -> bytes:
    return f"<{name}>".encode() + content + f"</{name}>".encode()


def _each_tagged(name: str, contents: Iterable[bytes]) -> bytes:
    return b"".join(_tagged(name, content) for content in contents)
