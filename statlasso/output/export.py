"""Writes tables to files for other programs. Text stays text in every format."""

import csv
import html
import io
import re
from collections.abc import Callable, Iterator, Sequence
from typing import BinaryIO, NamedTuple

from statlasso.data.formats import formatted
from statlasso.data.missing import MISSING
from statlasso.output.table import Cell, Rule, Table

_LATEX = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    **{"~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\\": r"\textbackslash{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"},
    "*": "{*}",
}


class _Value(NamedTuple):
    exact: str | float | None  # for spreadsheets
    shown: str  # for documents


def _grid(table: Table) -> Iterator[list[_Value]]:
    """The headings, and then every row that holds something."""
    headings = [" ".join(c.heading.replace("-\n", "-").split()) for c in table.columns]
    yield [_Value(heading, heading) for heading in headings]
    for row in table.rows:
        if isinstance(row, Rule):
            continue
        values = [_Value(None, "")] * len(table.columns)
        for place, (entry, column) in enumerate(zip(row, table.columns, strict=False)):
            cell = entry if isinstance(entry, Cell) else Cell(entry)
            if isinstance(cell.value, str):
                values[place] = _Value(cell.value.strip(), cell.value.strip())
            elif cell.value is not None and abs(number := float(cell.value)) < MISSING:
                shown = formatted(number, cell.format or column.format).strip()
                values[place] = _Value(int(number) if number.is_integer() else number, shown)
        if any(value.shown for value in values):
            yield values


def _csv(table: Table) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([v.exact for v in row] for row in _grid(table))
    return text.getvalue()


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_<>\[\]|$&~])", r"\\\1", text)


def _markdown(table: Table) -> str:
    rows = [[markdown_text(v.shown) for v in row] for row in _grid(table)]
    rows.insert(1, ["---", *["--:"] * (len(table.columns) - 1)])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _html(table: Table) -> str:
    lines = ["<table>"]
    for place, row in enumerate(_grid(table)):
        tag = "td" if place else "th"
        cells = "".join(f"<{tag}>{html.escape(value.shown)}</{tag}>" for value in row)
        lines.append(f"<tr>{cells}</tr>")
    return "\n".join([*lines, "</table>\n"])


def _latex(table: Table) -> str:
    escapes = str.maketrans(_LATEX)
    heading, *rows = (
        " & ".join(value.shown.translate(escapes) for value in row) + r" \\" for row in _grid(table)
    )
    begin = rf"\begin{{tabular}}{{l{'r' * (len(table.columns) - 1)}}}"
    return "\n".join([begin, r"\hline", heading, r"\hline", *rows, r"\hline", "\\end{tabular}\n"])


_TEXT_FORMATS: dict[str, Callable[[Table], str]] = {
    "csv": _csv,
    "md": _markdown,
    "html": _html,
    "tex": _latex,
}
TABLE_FORMATS = (*_TEXT_FORMATS, "xlsx")


def write_tables(tables: Sequence[Table], file: BinaryIO, format_name: str) -> None:
    if format_name == "xlsx":
        from statlasso.data.io.workbook import write_rows

        rows = [[v.exact for v in row] for table in tables for row in (*_grid(table), [])]
        write_rows(rows[:-1], file)
        return
    start = '<meta charset="utf-8">\n' if format_name == "html" else ""
    file.write((start + "\n".join(map(_TEXT_FORMATS[format_name], tables))).encode())
