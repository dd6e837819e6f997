"""`import delimited` and `insheet`."""

import dataclasses
import itertools
from collections.abc import Callable

from statlasso.data.dataset import Dataset
from statlasso.data.io.delimited import declared_delimiter, detect_delimiter, split_cells
from statlasso.data.io.files import decode_text, detect_encoding, read_bytes
from statlasso.data.io.grids import (
    ColumnReader,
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
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.file_access import find_input, require_saved_data
from statlasso.runtime.state import State
from statlasso.runtime.variables import spelled_out_names

CASES: dict[str, Callable[[str], str]] = {"lower": str.lower, "upper": str.upper, "preserve": str}
_EXPORTED = "export delimited id age using people, replace\n"
_MAX_HINTS = 5


def _read_delimiter(text: str) -> str:
    word, rest = first_word(text) if text[0] in '"`' else (text, "")
    if rest.strip(", ") not in ("", "asstring"):
        raise InvalidValue("one delimiter")
    named = {"tab": "\t", "\\t": "\t", "comma": ",", "space": " "}
    delimiter = named.get(unquoted(word), unquoted(word))
    if not delimiter or delimiter in '"\n' or (len(delimiter) > 1 and not rest):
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
        declared, text = declared_delimiter(decode_text(raw, self.encoding))
        delimiter = self.delimiter or declared or detect_delimiter(text)
        rows = split_cells(text, delimiter, binds_quotes=self.binding != "nobind")
        reader = ColumnReader(
            DOUBLE if self.as_double else FLOAT if self.as_float else state.settings.default_type,
            self.decimal_mark,
            self.group_mark,
            allows_decimal_comma=delimiter != ",",
        )
        data = self._dataset(*self._header_and_body(rows, reader.hints), reader)
        if not self.encoding:
            self.show_encoding(state, detect_encoding(raw))
        show_import(state, data, reader.hints)

    def show_encoding(self, state: State, name: str) -> None:
        state.out.show(f"(encoding automatically selected: {name})")

    def _header_and_body(
        self, rows: list[list[str]], hints: list[str]
    ) -> tuple[list[str], list[list[str]]]:
        start = self.header_row
        if start is None:
            start = 0 if self.row_range else count_title_rows(rows)
            if not all(map(is_blank, rows[:start])):
                hints.append(
                    f"the names were read from row {start + 1}; varnames() chooses another"
                )
            while start < len(rows) and is_blank(rows[start]):
                start += 1
            header = rows[start] if looks_like_header(rows[start : start + 50]) else []
            start += bool(header)
        else:
            header = rows[start - 1] if 0 < start <= len(rows) else []
        span = self.row_range or slice(0, None)
        body = rows[max(start, span.start) : span.stop]
        return header, [row for row in body if any(row)]

    def _dataset(self, header: list[str], body: list[list[str]], reader: ColumnReader) -> Dataset:
        columns = list(itertools.zip_longest(header, *body, fillvalue=""))
        while columns and is_blank(columns[-1]):
            columns.pop()
        if header and len(columns) > len(header):
            reader.hints.append(
                "some rows have more cells than the header; is a delimiter unquoted?"
            )
        names = list(
            variable_names([cells[0] for cells in columns], CASES[self.case], lambda j: f"v{j + 1}")
        )
        places = range(len(columns))[self.column_range or slice(None)]
        given = spelled_out_names(parse_varlist(self.listed)) if self.filename else []
        if len(given) > len(places) or len(set(given)) < len(given):
            raise StataError("too many variables specified", 103)
        variables = []
        for place, new_name in itertools.zip_longest(places, given):
            check_variable_name(name := new_name or names[place])
            label, cells = columns[place][0].strip(), columns[place][1:]
            if self.stripping == "yes":
                cells = tuple(cell.replace('"', "") for cell in cells)
            variable = reader.variable(name, cells, self._wanted_type(place + 1))
            variables.append(
                dataclasses.replace(variable, label=label[:80] if label != name else "")
            )
        return Dataset.of(variables)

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
