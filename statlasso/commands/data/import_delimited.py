"""`import delimited` and `insheet`."""

import dataclasses
from collections.abc import Callable

import numpy as np

from statlasso.data.dataset import Dataset
from statlasso.data.io.delimited import DelimitedText, declared_delimiter, detect_delimiter
from statlasso.data.io.files import decode_text, detect_encoding, read_bytes
from statlasso.data.io.grids import (
    ColumnReader,
    blank_rows,
    count_title_rows,
    is_blank,
    looks_like_header,
    variable_names,
)
from statlasso.data.names import check_variable_name
from statlasso.data.storage import DOUBLE, FLOAT
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import (
    FILENAME,
    NUMLIST,
    RAW,
    TEXT,
    InvalidValue,
    Kind,
    choice,
    integer,
)
from statlasso.language.syntax import argument, flag, option, toggle, using
from statlasso.language.varlists import parse_varlist
from statlasso.language.words import first_word, unquoted
from statlasso.numerics.arrays import AnyArray
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.file_access import find_input, require_saved_data
from statlasso.runtime.state import State
from statlasso.runtime.variables import spelled_out_names

CASES: dict[str, Callable[[str], str]] = {"lower": str.lower, "upper": str.upper, "preserve": str}
_EXPORTED = "export delimited id age using people, replace\n"
_MAX_HINTS = 5
_ROWS_TO_JUDGE_BY = 100


def _read_delimiter(text: str) -> str:
    word, rest = first_word(text) if text.startswith(('"', "`")) else (text, "")
    if rest.strip(", ") not in ("", "asstring"):
        raise InvalidValue("one delimiter")
    named = {"tab": "\t", "\\t": "\t", "comma": ",", "space": " "}
    delimiter = named.get(unquoted(word), unquoted(word))
    if not delimiter or set(delimiter) & set('"\r\n') or (len(delimiter) > 1 and not rest):
        raise InvalidValue('one character, "\\t", or several with the suboption asstring')
    return delimiter


DELIMITER = Kind('"char"', _read_delimiter)


def _read_range(text: str) -> slice:
    first, _, last = (part.strip() for part in text.partition(":"))
    start = 1 if first in ("", "f") else integer(1).read(first)
    return slice(start - 1, None if last in ("", "l") else integer(start).read(last))


_RANGE = Kind("[first][:last]", _read_range)
_COLUMNS = Kind("numlist|_all", lambda text: () if text == "_all" else NUMLIST.read(text))
_MARK = Kind("char", lambda text: (unquoted(text) or ".")[0])
_HEADER = Kind("#|nonames", lambda text: 0 if text == "nonames" else integer(1).read(text))


def show_import(state: State, data: Dataset, hints: list[str]) -> None:
    state.data = data
    state.out.show(f"({counted(len(data.variables), 'var')}, {data.n_rows:,} obs)")
    for hint in hints[:_MAX_HINTS]:
        state.out.hint(hint)
    if len(hints) > _MAX_HINTS:
        state.out.hint(f"{len(hints) - _MAX_HINTS} more columns have such problems")


@command("import DELIMited", example=_EXPORTED + "import delimited people, clear")
class ImportDelimited(Command):
    """Load a text file whose cells are separated by commas, tabs or semicolons."""

    listed: str = argument(
        dataclasses.replace(RAW, placeholder="filename | names", suggests="files"), default=""
    )
    filename: str | None = using(FILENAME, default=None)
    clear: bool = flag("clear", "discard unsaved changes to the data in memory")
    delimiter: str | None = option("DELIMiters", DELIMITER, "what separates the cells")
    header_row: int | None = option("VARNames", _HEADER, "the row that holds the names")
    case: str = option("case", choice(*CASES), "the case of the names", default="lower")
    as_double: bool = flag("asdouble", "store fractions as doubles")
    as_float: bool = flag("asfloat", "store fractions as floats")
    encoding: str | None = option("ENCoding", TEXT, "the file's encoding")
    row_range: slice | None = option("ROWRange", _RANGE, "the rows to read")
    column_range: slice | None = option("COLRange", _RANGE, "the columns to read")
    text_columns: tuple[float, ...] | None = option("STRINGCols", _COLUMNS, "read these as text")
    number_columns: tuple[float, ...] | None = option(
        "NUMERICCols", _COLUMNS, "and these as numbers"
    )
    binding: str | None = option(
        "BINDQuotes", choice("loose", "strict", "nobind"), "nobind: quotes are text"
    )
    stripping: str | None = option(
        "STRIPQuotes", choice("yes", "no", "default"), "yes: remove all quotes"
    )
    quoted_rows: str | None = option("MAXQUOTEDRows", RAW, "accepted; there is no limit")
    empty_lines: str = option(
        "EMPTYLines", choice("skip", "include"), "what becomes of empty rows", default="skip"
    )
    decimal_mark: str | None = option("DECIMALSeparator", _MARK, "the decimal point")
    group_mark: str = option("GROUPSeparator", _MARK, "what separates thousands", default="")

    def run(self, state: State) -> None:
        filename = self.filename or unquoted(self.listed)
        if not filename:
            raise StataError("using required", 100)
        if self.stripping == "no" and self.binding != "nobind":
            raise syntax_error("stripquotes(no) is supported only with bindquotes(nobind)")
        require_saved_data(state, clear=self.clear)
        raw = read_bytes(*find_input(state, filename, ".csv"))
        if raw.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0", b"<stata_dta>")):
            raise StataError(
                f"file {filename} is not a text file", 610, hint="try import excel or use"
            )
        declared, text = declared_delimiter(decode_text(raw, self.encoding).replace("\0", ""))
        file = DelimitedText(
            text, self.delimiter or declared or detect_delimiter(text), self.binding != "nobind"
        )
        reader = ColumnReader(
            DOUBLE if self.as_double else FLOAT if self.as_float else state.settings.default_type,
            self.decimal_mark,
            self.group_mark,
            allows_decimal_comma=file.delimiter != ",",
        )
        header, start = self._header(file, reader.hints)
        data = self._dataset(header, self._body(file, start, reader), reader)
        if not self.encoding:
            self.show_encoding(state, detect_encoding(raw))
        show_import(state, data, reader.hints)

    def show_encoding(self, state: State, name: str) -> None:
        state.out.show(f"(encoding automatically selected: {name})")

    def _header(self, file: DelimitedText, hints: list[str]) -> tuple[list[str], int]:
        """The row of names, if there is one, and how many rows come before the data."""
        if (number := self.header_row) is not None:
            rows = file.first_rows(number)
            return (rows[-1] if 0 < number == len(rows) else []), number
        rows = file.first_rows(_ROWS_TO_JUDGE_BY)
        start = 0 if self.row_range else count_title_rows(rows)
        if not all(map(is_blank, rows[:start])):
            hints.append(f"the names were read from row {start + 1}; varnames() chooses another")
        while start < len(rows) and is_blank(rows[start]):
            start += 1
        return (rows[start], start + 1) if looks_like_header(rows[start:]) else ([], start)

    def _body(self, file: DelimitedText, start: int, reader: ColumnReader) -> list[AnyArray]:
        span = self.row_range or slice(0, None)
        columns = file.columns(
            slice(max(start, span.start), span.stop),
            lambda place: reader.has_marks or self._wanted_type(place + 1) is str,
        )
        blank = blank_rows(columns)
        if self.empty_lines == "include" or not blank.any():
            return columns
        if len(columns) > 1 and f"\n{file.delimiter * (len(columns) - 1)}\n" in file.text:
            reader.hints.append("rows without any value were left out; see emptylines(include)")
        return [column[~blank] for column in columns]

    def _dataset(self, header: list[str], body: list[AnyArray], reader: ColumnReader) -> Dataset:
        empty = np.full(len(body[0]) if body else 0, "", dtype=object)
        labels = [label.strip() for label in header] + [""] * (len(body) - len(header))
        columns = body + [empty] * (len(header) - len(body))
        while columns and not labels[-1] and blank_rows(columns[-1:]).all():
            del columns[-1], labels[-1]
        if header and len(columns) > len(header):
            reader.hints.append(
                "some rows have more cells than the header; is a delimiter unquoted?"
            )
        names = list(variable_names(labels, CASES[self.case], lambda place: f"v{place + 1}"))
        places = range(len(columns))[self.column_range or slice(None)]
        variables = []
        for place, name in zip(places, self._renamed([names[p] for p in places]), strict=True):
            cells, label = columns[place], labels[place]
            if self.stripping == "yes" and cells.dtype == object:
                cells = np.array([cell.replace('"', "") for cell in cells], dtype=object)
            variable = reader.variable(name, cells, self._wanted_type(place + 1))
            variables.append(
                dataclasses.replace(variable, label=label[:80] if label != name else "")
            )
        return Dataset.of(variables)

    def _renamed(self, names: list[str]) -> list[str]:
        """The names that stand before `using` take the place of the first of the file's."""
        given = spelled_out_names(parse_varlist(self.listed)) if self.filename else []
        if len(given) > len(names):
            raise StataError("too many variables specified", 103)
        names = given + names[len(given) :]
        for name in given:
            check_variable_name(name)
            if names.count(name) > 1:
                raise StataError(f"variable {name} already defined", 110)
        return names

    def _wanted_type(self, number: int) -> type | None:
        for wanted, listed in ((str, self.text_columns), (float, self.number_columns)):
            if listed is not None and (not listed or number in listed):
                return wanted
        return None


@command("insheet", example=_EXPORTED + "insheet using people.csv, clear")
class Insheet(ImportDelimited):
    """The older name of `import delimited`."""

    is_comma: bool = flag("Comma", "the cells are separated by commas")
    is_tab: bool = flag("Tab", "the cells are separated by tabs")
    has_names: bool | None = toggle("Names", "the first row holds names", default=None)
    keeps_case: bool = flag("case", "keep the case of the names")
    is_double: bool = flag("Double", "store fractions as doubles")

    def run(self, state: State) -> None:
        translated = dataclasses.replace(
            self,
            delimiter="," if self.is_comma else "\t" if self.is_tab else self.delimiter,
            header_row=self.header_row if self.has_names is None else int(self.has_names),
            case="preserve" if self.keeps_case else self.case,
            as_double=self.as_double or self.is_double,
        )
        ImportDelimited.run(translated, state)

    def show_encoding(self, state: State, name: str) -> None:
        pass
