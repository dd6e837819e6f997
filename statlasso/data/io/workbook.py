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


def write_rows(rows: Iterable[Sequence[object]], file: BinaryIO) -> None:
    workbook = Workbook()
    put_rows(workbook.worksheets[0], rows)
    workbook.save(file)


def put_rows(sheet: Any, rows: Iterable[Sequence[object]], top: int = 1, left: int = 1) -> None:
    """Text that begins with = stays text; it does not become a formula."""
    for row, values in enumerate(rows, top):
        for column, value in enumerate(values, left):
            if isinstance(value, str):
                sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value)).data_type = "s"
            elif value is not None:
                sheet.cell(row, column, value)


def open_workbook(path: Path, shown_as: str, *, values_only: bool = False) -> Workbook:
    raw = read_bytes(path, shown_as)
    with _as_stata_error(shown_as, raw):
        return load_workbook(io.BytesIO(raw), read_only=values_only, data_only=values_only)


def read_rows(path: Path, shown_as: str, name: str | None) -> list[tuple[object, ...]]:
    """The values of a sheet, from A1. A formula gives the result that was saved with it."""
    book = open_workbook(path, shown_as, values_only=True)
    if name is not None and name not in book.sheetnames:
        hint = "the sheets are " + ", ".join(book.sheetnames)
        raise StataError(f"worksheet {name} not found", 601, hint=hint)
    with _as_stata_error(shown_as, b""):
        sheet: Any = book.worksheets[0] if name is None else book[name]
        sheet.reset_dimensions()  # some programs record them wrongly
        return [tuple(row) for row in sheet.iter_rows(values_only=True)]


def sheet_to_fill(book: Workbook | None, name: str, *, keeps_cells: bool) -> tuple[Workbook, Any]:
    if book is None:
        book = Workbook()
        book.remove(book.worksheets[0])
    if name in book.sheetnames and keeps_cells:
        return book, book[name]
    place = book.sheetnames.index(name) if name in book.sheetnames else None
    if place is not None:
        del book[name]
    try:
        return book, book.create_sheet(name, place)
    except ValueError as error:
        raise StataError(f"invalid sheet name {name}", 198, hint=str(error)) from None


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
