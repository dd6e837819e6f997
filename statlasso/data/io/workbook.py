"""Cells of an Excel workbook."""

import contextlib
import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from openpyxl import Workbook, load_workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from statlasso.data.io.files import read_bytes
from statlasso.errors import StataError

MAX_SHEET_ROWS, MAX_SHEET_COLUMNS, MAX_CELL_LENGTH = 1_048_576, 16_384, 32_767
_MAX_NAME_LENGTH = 31


def write_rows(rows: Iterable[Sequence[object]], file: BinaryIO) -> None:
    workbook = Workbook()
    put_rows(workbook.worksheets[0], rows)
    save_workbook(workbook, file)


def put_rows(sheet: Any, rows: Iterable[Sequence[object]], top: int = 1, left: int = 1) -> None:
    """Text that begins with = stays text; it does not become a formula."""
    for row, values in enumerate(rows, top):
        for column, value in enumerate(values, left):
            if isinstance(value, str):
                if len(value) > MAX_CELL_LENGTH:
                    raise _too_large(f"{MAX_CELL_LENGTH:,} characters in a cell")
                sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value)).data_type = "s"
            else:
                sheet.cell(row, column).value = value


def check_extent(last_row: int, last_column: int) -> None:
    if last_row > MAX_SHEET_ROWS or last_column > MAX_SHEET_COLUMNS:
        raise _too_large(f"{MAX_SHEET_ROWS:,} rows and {MAX_SHEET_COLUMNS:,} columns")


def _too_large(limit: str) -> StataError:
    return StataError("data too large for Excel", 198, hint=f"a sheet holds at most {limit}")


def open_workbook(path: Path, shown_as: str, *, values_only: bool = False) -> Workbook:
    raw = read_bytes(path, shown_as)
    with _as_stata_error(shown_as, raw):
        return load_workbook(io.BytesIO(raw), read_only=values_only, data_only=values_only)


def read_rows(book: Workbook, shown_as: str, name: str | None) -> list[tuple[object, ...]]:
    """The values of a sheet, from A1. A formula gives the result that was saved with it."""
    title = name and find_sheet(book, name)
    if name and not title:
        hint = "the sheets are " + ", ".join(book.sheetnames)
        raise StataError(f"worksheet {name} not found", 601, hint=hint)
    with _as_stata_error(shown_as, b""):
        sheet: Any = book[title] if title else book.worksheets[0]
        sheet.reset_dimensions()  # some programs record them wrongly
        return [tuple(row) for row in sheet.iter_rows(values_only=True)]


def find_sheet(book: Workbook, name: str) -> str | None:
    """Excel ignores the case of a sheet's name."""
    return next((title for title in book.sheetnames if title.lower() == name.lower()), None)


def sheet_to_fill(book: Workbook | None, name: str, *, keeps_cells: bool) -> tuple[Workbook, Any]:
    if not 0 < len(name) <= _MAX_NAME_LENGTH or set(name) & set("\\/*?:[]"):
        hint = f"it has 1 to {_MAX_NAME_LENGTH} characters, and none of \\ / * ? : [ ]"
        raise StataError(f"invalid sheet name {name}", 198, hint=hint)
    if book is None:
        book = Workbook()
        book.remove(book.worksheets[0])
    if (title := find_sheet(book, name)) is None:
        return book, book.create_sheet(name)
    if keeps_cells:
        return book, book[title]
    place = book.sheetnames.index(title)
    del book[title]
    return book, book.create_sheet(name, place)


def save_workbook(book: Workbook, file: BinaryIO) -> None:
    """Through memory, because a failed write would leave openpyxl's zip file open on `file`."""
    content = io.BytesIO()
    book.save(content)
    file.write(content.getbuffer())


@contextlib.contextmanager
def _as_stata_error(shown_as: str, raw: bytes) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            yield
    except Exception as error:  # zip, XML and openpyxl each have their own
        hint = "it is damaged, or is not an .xlsx workbook"
        if raw.startswith(b"\xd0\xcf\x11\xe0"):
            hint = "it is in the old .xls format, or has a password; save it as .xlsx"
        raise StataError(f"file {shown_as} could not be loaded", 603, hint=hint) from error
