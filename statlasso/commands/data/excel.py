"""`import excel` and `export excel`."""

import dataclasses
import itertools
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from openpyxl.utils import get_column_letter, range_boundaries

from statlasso.commands.data.export_delimited import Exporting, shortest_texts
from statlasso.commands.data.import_delimited import CASES, show_import
from statlasso.data.dataset import Dataset
from statlasso.data.formats import formatted
from statlasso.data.io import workbook
from statlasso.data.io.grids import (
    count_title_rows,
    is_blank,
    numeric_variable,
    spoiler,
    variable_names,
)
from statlasso.data.missing import MISSING, from_nan
from statlasso.data.numbers_in_text import number_in
from statlasso.data.storage import DOUBLE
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
_DAY, _MILLISECOND = timedelta(days=1), timedelta(milliseconds=1)
_UNITS = {"%td": _DAY, "%d": _DAY, "%tc": _MILLISECOND}
_FIRST_DATE, _LAST_DATE = datetime(1900, 1, 1), datetime(9999, 12, 31)  # that Excel can show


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
        path, shown_as = find_input(state, filename, ".xlsx")
        book = workbook.open_workbook(path, shown_as, values_only=True)
        hints: list[str] = []
        columns = self._columns(workbook.read_rows(book, shown_as, self.sheet), hints)
        if len(columns) < 2 and self.sheet is None and len(book.sheetnames) > 1:
            hints.append(f"the sheets are {', '.join(book.sheetnames)}; sheet() chooses another")
        headers = [_text(cells[0]).strip() if self.has_names else "" for cells in columns.values()]
        names = variable_names(headers, CASES[self.case], list(columns).__getitem__)
        variables = [
            dataclasses.replace(
                self._variable(name, cells[self.has_names :], hints), label=header[:80]
            )
            for name, header, cells in zip(names, headers, columns.values(), strict=True)
        ]
        show_import(state, Dataset.of(variables), hints)

    def _columns(
        self, sheet: list[tuple[Any, ...]], hints: list[str]
    ) -> dict[str, tuple[Any, ...]]:
        """The cells to read, by the letter of their column, without the empty margins."""
        row_span, column_span = self.cells or (slice(None), slice(0, None))
        grid = [row[column_span] for row in sheet[row_span]]
        texts = [[_text(cell) for cell in row] for row in grid]
        start = count_title_rows(texts) if self.has_names and not self.cells else 0
        if not all(map(is_blank, texts[:start])):
            hints.append(f"the names were read from row {start + 1}; cellrange() chooses another")
        rows = [grid[place] for place in range(start, len(grid)) if not is_blank(texts[place])]
        columns = list(itertools.zip_longest(*rows))
        used = [place for place, cells in enumerate(columns) if any(map(_text, cells))]
        places = range(used[0], used[-1] + 1) if used else ()
        return {get_column_letter(column_span.start + p + 1): columns[p] for p in places}

    def _variable(self, name: str, cells: tuple[Any, ...], hints: list[str]) -> Variable:
        """As in Stata, a cell of text makes its column text, even if it looks like a number."""
        kinds = {type(cell) for cell in cells if cell not in (None, "")}
        if not self.is_all_text and kinds <= {int, float, bool}:
            values = np.array([None if cell == "" else cell for cell in cells], dtype=np.float64)
            variable = numeric_variable(name, from_nan(values), DOUBLE)
            return dataclasses.replace(variable, format=DOUBLE.default_format)
        if not self.is_all_text and kinds == {datetime}:
            return _dates(name, cells)
        texts = [_text(cell) for cell in cells]
        if not self.is_all_text and (advice := _why_text(texts, has_dates=datetime in kinds)):
            hints.append(f"{name} {advice}")
        return Variable.of(name, np.array(texts, dtype=object))


def _dates(name: str, cells: tuple[Any, ...]) -> Variable:
    spans = [cell - _EPOCH if cell else None for cell in cells]
    display = "%tc" if any(span % _DAY for span in spans if span) else "%td"
    values = [MISSING if span is None else round(span / _UNITS[display]) for span in spans]
    variable = numeric_variable(name, np.array(values, dtype=np.float64), DOUBLE)
    return dataclasses.replace(variable, format=display)


def _why_text(texts: list[str], *, has_dates: bool) -> str | None:
    if has_dates:
        return "is text because not all its cells are dates"
    if found := spoiler(texts):
        return f'is text because it holds "{found}"; see cellrange() and destring'
    if all(number_in(text) is not None for text in texts):
        return "holds numbers stored as text; see destring"
    return None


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
        variables = self.variables(state)
        shown_as = with_default_suffix(self.target.filename, ".xlsx")
        if shown_as.lower().endswith(".xls"):
            raise syntax_error("the .xls format is not supported by statlasso", hint="write .xlsx")
        top, left = (span.start for span in self.corner)
        n_rows = len(variables[0].stored) + bool(self.heading)
        workbook.check_extent(top + n_rows, left + len(variables))
        book, sheet = self._sheet_to_fill(state, shown_as)
        columns = [self._heading(each) + self._cells(state.data, each) for each in variables]
        workbook.put_rows(sheet, zip(*columns, strict=True), top + 1, left + 1)
        with Target(filename=shown_as, replace=True).writing(state) as file:
            workbook.save_workbook(book, file)

    def _sheet_to_fill(self, state: State, shown_as: str) -> tuple[Any, Any]:
        """Without `replace`, a new sheet is added to the workbook that is there."""
        modifies = self.sheet.modifies or self.modifies_sheet
        n_ways = modifies + (self.sheet.replaces or self.replaces_sheet) + self.replace
        if n_ways > 1:
            message = "only one of replace, sheet(, modify) and sheet(, replace) is allowed"
            raise StataError(message, 184)
        path, book = state.path(shown_as), None
        if path.exists() and not self.replace:
            book = workbook.open_workbook(path, shown_as)
            if workbook.find_sheet(book, self.sheet.name) and not n_ways:
                hint = "add replace, or sheet(name, modify) or sheet(name, replace)"
                raise StataError(f"file {shown_as} already exists", 602, hint=hint)
        return workbook.sheet_to_fill(book, self.sheet.name, keeps_cells=modifies)

    def _heading(self, variable: Variable) -> list[object]:
        label = variable.label if self.heading == "varlabels" else ""
        return [label or variable.name] if self.heading else []

    def _cells(self, data: Dataset, variable: Variable) -> list[object]:
        if variable.is_string:
            return [text or self.missing for text in variable.values()]
        labels = {} if self.hides_labels else data.labels_of(variable.name)
        display = variable.format.replace("-", "")
        unit = next((unit for start, unit in _UNITS.items() if display.startswith(start)), None)

        def cell(value: float, text: str) -> object:
            if value in labels:
                return labels[value]
            if value >= MISSING:
                return self.missing
            if unit is None:
                return float(text)  # the float 0.1 stays 0.1
            if not (_FIRST_DATE - _EPOCH) / unit <= value <= (_LAST_DATE - _EPOCH) / unit:
                return formatted(value, variable.format).strip()
            moment = _EPOCH + value * unit
            return moment.date() if unit == _DAY else moment

        values = variable.values()
        texts = shortest_texts(np.where(values < MISSING, values, 0), variable.storage)
        return list(map(cell, values.tolist(), texts))
