"""Cells of an Excel workbook."""

from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE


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
