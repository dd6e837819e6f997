"""Reading a .dta file. Sections are read in sequence, because real files have faulty maps."""

import itertools
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from statlasso.data.dataset import Dataset
from statlasso.data.io.dta.cells import read_cells
from statlasso.data.io.dta.layout import (
    ALIAS_CODE,
    LABEL_PADDING,
    LAYOUTS,
    MAP_BYTES,
    STRL_BINARY,
    STRL_CELL_BYTES,
    STRL_TEXT,
    UNTAGGED_LABEL_BYTES,
    UNTAGGED_TIMESTAMP_BYTES,
    Layout,
)
from statlasso.data.io.dta.source import Source, field_text
from statlasso.data.io.files import open_for_reading
from statlasso.data.storage import LONG, STRL, NumericType, StorageType, promoted
from statlasso.data.variable import Variable
from statlasso.numerics.arrays import AnyArray

_OLDEST_RELEASE = 102
_MAX_ROWS_WITHOUT_VARIABLES = 2**31 - 1  # the size of the file is no check on these


@dataclass(frozen=True)
class _Header:
    layout: Layout
    n_variables: int
    n_rows: int
    label: str
    timestamp: str


@dataclass(frozen=True)
class _Description:
    name: str
    storage: StorageType
    format: str
    value_label: str
    label: str


def read_dta(path: Path | str, shown_as: str) -> Dataset:
    """The dataset in a file, less any alias variables, whose values are in other files."""
    with open_for_reading(path, shown_as) as file:
        source = Source(file, shown_as)
        header = _read_header(source)
        layout = header.layout
        descriptions, sorted_by = _read_descriptions(source, header)
        if not descriptions and header.n_rows > _MAX_ROWS_WITHOUT_VARIABLES:
            raise source.corrupt("the number of observations is impossible")
        characteristics = _read_characteristics(source, layout)
        with source.section("data"):
            columns = read_cells(source, [each.storage for each in descriptions], header.n_rows)
        strls = _read_strls(source, layout)
        value_labels = _read_value_labels(source, layout)
        source.expect("</stata_dta>")
    variables = {
        described.name: _variable(source, described, cells, strls)
        for described, cells in zip(descriptions, columns, strict=True)
    }
    return Dataset(
        variables,
        header.n_rows,
        label=header.label,
        value_labels=value_labels,
        characteristics=characteristics,
        sorted_by=tuple(itertools.takewhile(variables.__contains__, sorted_by)),
        filename=shown_as,
        timestamp=header.timestamp,
    )


def _read_header(source: Source) -> _Header:
    start = source.take(4) if source.remaining >= 4 else bytes(4)
    if start == b"<sta" and source.accept(b"ta_dta>"):
        return _read_tagged_header(source)
    release, order, file_type, _ = start
    if not _OLDEST_RELEASE <= release <= 115 or order > 2 or file_type != 1:
        raise source.not_stata()
    layout = _layout(source, release)
    source.byte_order = "big" if order == 1 else "little"
    return _Header(
        layout,
        n_variables=source.number(layout.variable_number),
        n_rows=source.number(layout.row_count),
        label=source.text(UNTAGGED_LABEL_BYTES),
        timestamp=source.text(UNTAGGED_TIMESTAMP_BYTES),
    )


def _read_tagged_header(source: Source) -> _Header:
    source.is_tagged = True
    with source.section("header"):
        with source.section("release"):
            release = source.take(3)
        if not release.isdigit() or int(release) < 117:
            raise source.not_stata()
        layout = _layout(source, int(release))
        with source.section("byteorder"):
            if source.accept(b"MSF"):
                source.byte_order = "big"
            else:
                source.expect("LSF")
        with source.section("K"):
            n_variables = source.number(layout.variable_number)
        with source.section("N"):
            n_rows = source.number(layout.row_count)
        with source.section("label"):
            label = source.text(source.number(layout.data_label_length))
        with source.section("timestamp"):
            timestamp = source.text(source.number(1))
    with source.section("map"):
        source.take(MAP_BYTES)
    return _Header(layout, n_variables, n_rows, label, timestamp)


def _layout(source: Source, release: int) -> Layout:
    if release not in LAYOUTS:
        raise source.not_stata(
            f"the file is in release {release} of the format; statlasso reads "
            f"{min(LAYOUTS)} (Stata 8) to {max(LAYOUTS)}"
        )
    return LAYOUTS[release]


def _read_descriptions(source: Source, header: _Header) -> tuple[list[_Description], list[str]]:
    """The variables that have values in the file, and the names of the sort keys."""
    layout, count = header.layout, header.n_variables
    source.require(count * (2 * layout.name + layout.format + layout.variable_label))
    with source.section("variable_types"):
        codes = source.numbers(count, layout.type_code)
    with source.section("varnames"):
        names = source.texts(count, layout.name)
    with source.section("sortlist"):
        keys = list(itertools.takewhile(bool, source.numbers(count + 1, layout.variable_number)))
    with source.section("formats"):
        formats = source.texts(count, layout.format)
    with source.section("value_label_names"):
        value_labels = source.texts(count, layout.name)
    with source.section("variable_labels"):
        labels = source.texts(count, layout.variable_label)
    if "" in names or len(set(names)) < count:
        raise source.corrupt("a variable's name is empty or repeated")
    if any(key > count for key in keys):
        raise source.corrupt("the data are sorted by a variable that does not exist")
    descriptions = []
    for code, name, *display in zip(codes, names, formats, value_labels, labels, strict=True):
        if storage := layout.storage_of(code):
            descriptions.append(_Description(name, storage, *display))
        elif not (code == ALIAS_CODE and layout.has_aliases):
            raise source.corrupt(f"variable {name} has an unknown storage type")
    return descriptions, [names[key - 1] for key in keys]


def _read_characteristics(source: Source, layout: Layout) -> dict[str, dict[str, str]]:
    characteristics: dict[str, dict[str, str]] = {}
    for body in _characteristic_bodies(source):
        if len(body) < 2 * layout.name:
            raise source.corrupt("a characteristic is too short")
        owner, name = (
            field_text(body[: layout.name]),
            field_text(body[layout.name :][: layout.name]),
        )
        characteristics.setdefault(owner, {})[name] = field_text(body[2 * layout.name :])
    return characteristics


def _characteristic_bodies(source: Source) -> list[bytes]:
    bodies = []
    if source.is_tagged:
        with source.section("characteristics"):
            while source.accept(b"<ch>"):
                bodies.append(source.take(source.number(4)))
                source.expect("</ch>")
        return bodies
    while kind := source.number(1):
        body = source.take(source.number(4))
        if kind == 1:
            bodies.append(body)
    if source.number(4):
        raise source.corrupt("the list of characteristics has no end")
    return bodies


def _read_strls(source: Source, layout: Layout) -> dict[int, str]:
    """Long strings, by the number that their cells hold."""
    strls = {0: ""}
    with source.section("strls"):
        while source.is_tagged and source.accept(b"GSO"):
            variable, row = source.number(4), source.number(layout.row_count)
            kind = source.number(1)
            content = source.take(source.number(4))
            if source.byte_order == "little":
                key = variable | row << 8 * layout.strl_variable
            else:
                key = row | variable << 8 * (STRL_CELL_BYTES - layout.strl_variable)
            if kind == STRL_TEXT:
                strls[key] = field_text(content)
            elif kind == STRL_BINARY:
                strls[key] = content.decode(errors="surrogateescape")  # so that saving loses none
            else:
                raise source.corrupt("a long string is of an unknown kind")
    return strls


def _read_value_labels(source: Source, layout: Layout) -> dict[str, dict[float, str]]:
    tables = {}
    with source.section("value_labels"):
        while source.accept(b"<lbl>") if source.is_tagged else source.remaining:
            source.take(4)  # the table's length, which the counts within it repeat
            name = source.text(layout.name)
            source.take(LABEL_PADDING)
            tables[name] = _read_label_table(source)
            source.expect("</lbl>")
    return tables


def _read_label_table(source: Source) -> dict[float, str]:
    count, text_size = source.number(4), source.number(4)
    source.require(8 * count + text_size)
    offsets = source.numbers(count, 4)
    values = LONG.decode(np.array(source.numbers(count, 4), np.uint32).view(np.int32))
    content = source.take(text_size)
    if any(offset >= text_size for offset in offsets):
        raise source.corrupt("a value label lies outside its table")
    bounds = itertools.pairwise([*sorted(set(offsets)), text_size])
    texts = {start: field_text(content[start:end]) for start, end in bounds}
    return dict(sorted(zip(values.tolist(), map(texts.__getitem__, offsets), strict=True)))


def _variable(
    source: Source, described: _Description, cells: AnyArray, strls: dict[int, str]
) -> Variable:
    storage = described.storage
    if storage == STRL:
        try:
            cells = np.array([strls[key] for key in cells.tolist()], dtype=object)
        except KeyError:
            raise source.corrupt(f"a long string of {described.name} is absent") from None
    elif not isinstance(storage, NumericType):
        fields = cells.tolist()
        texts = {field: field_text(field) for field in set(fields)}
        cells = np.array([texts[field] for field in fields], dtype=object)
        # Accented letters from an old file take more bytes in UTF-8.
        storage = promoted(storage, np.array(list(texts.values()), dtype=object))
    display = described.format if described.format.startswith("%") else storage.default_format
    return Variable(described.name, storage, cells, display, described.label, described.value_label)
