"""`import excel` and `export excel`."""

import dataclasses
import itertools
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from openpyxl.utils import get_column_letter, range_boundaries

from statlasso.commands.data.export_delimited import Exporting
from statlasso.commands.data.import_delimited import CASES, show_import
from statlasso.data.dataset import Dataset
from statlasso.data.io import workbook
from statlasso.data.io.grids import ColumnReader, count_title_rows, is_blank, variable_names
from statlasso.data.missing import MISSING
from statlasso.data.storage import DOUBLE, FLOAT
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.binding import suboptions
from statlasso.language.kinds import FILENAME, TEXT, InvalidValue, Kind, choice
from statlasso.language.syntax import Syntax, argument, flag, option, using
from statlasso.runtime.command import Command, command
from statlasso.runtime.file_access import find_input, require_saved_data
from statlasso.runtime.state import State, with_default_suffix
from statlasso.runtime.targets import Target

_EXPORTED = "export excel id age using people.xlsx, firstrow(variables) replace\n"
_EPOCH = datetime(1960, 1, 1)
_UNITS = {"%td": timedelta(days=1), "%tc": timedelta(milliseconds=1)}


def _read_range(text: str) -> tuple[slice, slice]:
    """The rows and the columns of A2:C9, A2 or :C9."""
    first, _, last = text.upper().replace(" ", "").partition(":")
    try:
        left, top, _, _ = range_boundaries(first or "A1")
        _, _, right, bottom = range_boundaries(last) if last else (None,) * 4
    except ValueError:
        raise InvalidValue("a range such as A2:F50") from None
    return slice((top or 1) - 1, bottom), slice((left or 1) - 1, right)


_RANGE = Kind("[start][:end]", _read_range)


@command("import EXCel", example=_EXPORTED + "import excel people.xlsx, firstrow clear")
class ImportExcel(Command):
    """Load a sheet of an .xlsx workbook."""

    listed: str | None = argument(FILENAME, default=None)
    filename: str | None = using(FILENAME, default=None)
    sheet: str | None = option("SHeet", TEXT, "the sheet; by default the first")
    cells: tuple[slice, slice] | None = option("CELLRAnge", _RANGE, "the cells to read")
    has_names: bool = flag("FIRSTrow", "the first row holds names")
    case: str = option(
        "case", choice("Preserve", "Lower", "Upper"), "their case", default="preserve"
    )
    is_all_text: bool = flag("ALLstring", "read everything as text")
    clear: bool = flag("clear", "discard unsaved changes to the data in memory")

    def run(self, state: State) -> None:
        filename = self.filename or self.listed
        if not filename or (self.filename and self.listed):
            raise syntax_error(
                hint="write import excel filename; lists of columns are not supported"
            )
        require_saved_data(state, clear=self.clear)
        row_span, column_span = self.cells or (slice(None), slice(0, None))
        grid = [
            row[column_span]
            for row in workbook.read_rows(*find_input(state, filename, ".xlsx"), self.sheet)[
                row_span
            ]
        ]
        texts = [[_text(cell) for cell in row] for row in grid]
        reader = ColumnReader(DOUBLE, text_option="allstring", number_option="destring")
        start = count_title_rows(texts) if self.has_names and not self.cells else 0
        if not all(map(is_blank, texts[:start])):
            reader.hints.append(
                f"the names were read from row {start + 1}; cellrange() chooses another"
            )
        rows = [
            row for row, text in zip(grid[start:], texts[start:], strict=True) if not is_blank(text)
        ]
        columns = dict(enumerate(itertools.zip_longest(*rows), column_span.start))
        columns = {
            place: cells for place, cells in columns.items() if any(c is not None for c in cells)
        }
        headers = [_text(cells[0]).strip() * self.has_names for cells in columns.values()]
        letters = [get_column_letter(place + 1) for place in columns]
        names = variable_names(headers, CASES[self.case], letters.__getitem__)
        variables = [
            dataclasses.replace(
                self._variable(name, cells[self.has_names :], reader), label=header[:80]
            )
            for name, header, cells in zip(names, headers, columns.values(), strict=True)
        ]
        show_import(state, Dataset.of(variables), reader.hints)

    def _variable(self, name: str, cells: tuple[Any, ...], reader: ColumnReader) -> Variable:
        """As in Stata, a cell of text makes its column text, even if it looks like a number."""
        kinds = {type(cell) for cell in cells if cell not in (None, "")}
        if kinds == {datetime} and not self.is_all_text:
            unit = "%tc" if any(cell and (cell - _EPOCH).seconds for cell in cells) else "%td"
            values = np.array(
                [(cell - _EPOCH) / _UNITS[unit] if cell else MISSING for cell in cells]
            )
            return dataclasses.replace(Variable.of(name, values, DOUBLE), format=unit)
        texts = [_text(cell) for cell in cells]
        if self.is_all_text:
            return reader.variable(name, texts, str)
        variable = reader.variable(name, texts)
        if str in kinds and not variable.is_string:
            reader.hints.append(f"{name} holds numbers stored as text; see destring")
            return reader.variable(name, texts, str)
        return variable


def _text(cell: object) -> str:
    return "" if cell is None else str(int(cell)) if isinstance(cell, bool) else str(cell)


class _Sheet(Syntax):
    name: str = argument(TEXT)
    modifies: bool = flag("modify", "keep the sheet's other cells")
    replaces: bool = flag("replace", "empty the sheet first")


@command("export EXCel", example=_EXPORTED)
class ExportExcel(Exporting):
    """Write the data to a sheet of an .xlsx workbook."""

    sheet: _Sheet = option(
        "SHeet",
        suboptions(_Sheet, "name[, modify|replace]"),
        "the sheet",
        default=_Sheet(name="Sheet1"),
    )
    modifies_sheet: bool = flag("SHEETMODify", "the same as sheet(, modify)")
    replaces_sheet: bool = flag("SHEETREPlace", "the same as sheet(, replace)")
    heading: str | None = option(
        "FIRSTrow", choice("VARiables", "VARLabels"), "what heads the columns"
    )
    corner: tuple[slice, slice] = option(
        "cell", _RANGE, "the upper left cell", default=_read_range("")
    )
    missing: str | None = option("MISSing", TEXT, "write this for missing values")

    def run(self, state: State) -> None:
        variables, shown_as = (
            self.variables(state),
            with_default_suffix(self.target.filename, ".xlsx"),
        )
        if shown_as.lower().endswith(".xls"):
            raise syntax_error("the .xls format is not supported by statlasso", hint="write .xlsx")
        rows: list[Any] = list(
            zip(*(self._cells(state.data, each) for each in variables), strict=True)
        )
        if self.heading:
            rows.insert(0, [(self.heading == "varlabels" and v.label) or v.name for v in variables])
        path, name = state.path(shown_as), self.sheet.name
        book = (
            workbook.open_workbook(path, shown_as) if path.exists() and not self.replace else None
        )
        modifies = self.sheet.modifies or self.modifies_sheet
        if (
            book
            and name in book.sheetnames
            and not (modifies or self.sheet.replaces or self.replaces_sheet)
        ):
            hint = "add replace, or sheet(name, modify) or sheet(name, replace)"
            raise StataError(f"file {shown_as} already exists", 602, hint=hint)
        book, sheet = workbook.sheet_to_fill(book, name, keeps_cells=modifies)
        workbook.put_rows(sheet, rows, self.corner[0].start + 1, self.corner[1].start + 1)
        with Target(filename=shown_as, replace=True).writing(state) as file:
            book.save(file)

    def _cells(self, data: Dataset, variable: Variable) -> list[object]:
        labels, unit = (
            {} if self.hides_labels else data.labels_of(variable.name),
            _UNITS.get(variable.format[:3]),
        )

        def cell(value: float | str) -> object:
            if isinstance(value, str) or value in labels:
                return (value if isinstance(value, str) else labels[value]) or None
            if value >= MISSING:
                return self.missing
            if unit and abs(value) * unit.total_seconds() < 5e10:
                return (_EPOCH + value * unit).date() if unit.days else _EPOCH + value * unit
            return float(str(np.float32(value))) if variable.storage == FLOAT else value

        return [cell(value) for value in variable.values().tolist()]
