"""The one table model. A command fills in values; the table draws Stata's layout.

Each cell is aligned in its column's `width`, and followed by `pad` blanks and perhaps a bar:

    Column("Variable", 12, pad=1, bar=True), Column("Obs", 11, "%9.0gc")

        Variable |        Obs
    -------------+-----------
           price |         74
"""

import enum
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from statlasso.data.formats import formatted
from statlasso.output.text import Line, Span, Style

Align: TypeAlias = Literal["<", ">", "^"]


@dataclass(frozen=True)
class Column:
    heading: str  # may have several lines
    width: int
    format: str = "%9.0g"
    align: Align = ">"
    pad: int = 0
    bar: bool = False


@dataclass(frozen=True)
class Cell:
    """A value that departs from its column's settings, or that spans several columns."""

    value: str | float | None
    format: str | None = None
    align: Align | None = None
    pad: int | None = None  # moves the blanks between value and pad; the total width stays
    span: int = 1
    style: Style | None = None


class Rule(enum.Enum):
    CROSSED = "+"  # a horizontal rule with + where it meets a bar
    PLAIN = "-"


Entry: TypeAlias = Cell | str | float | None
Row: TypeAlias = Sequence[Entry] | Rule  # a short row is filled with blank cells


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Row]
    framed: bool = False  # a plain rule above and below
    indent: int = 0
    headings: Sequence[Row] | None = None  # None: the columns' own headings, over a rule

    @property
    def width(self) -> int:
        return sum(column.width + column.pad + column.bar for column in self.columns)

    def lines(self) -> Iterator[Line]:
        frame = [Rule.PLAIN] if self.framed else []
        headings = self._column_headings() if self.headings is None else self.headings
        for row in (*frame, *headings, *self.rows, *frame):
            spans = [self._rule(row)] if isinstance(row, Rule) else self._cells(row)
            yield [Span(" " * self.indent), *spans]

    def _column_headings(self) -> list[Row]:
        stacks = [column.heading.split("\n") for column in self.columns]
        height = max(map(len, stacks))
        bottom_aligned = [[""] * (height - len(stack)) + stack for stack in stacks]
        return [*zip(*bottom_aligned, strict=True), Rule.CROSSED]

    def _rule(self, rule: Rule) -> Span:
        parts = ["-" * (each.width + each.pad) + rule.value * each.bar for each in self.columns]
        return Span("".join(parts), "rule")

    def _cells(self, row: Sequence[Entry]) -> list[Span]:
        spans: list[Span] = []
        entries, place = iter(row), 0
        while place < len(self.columns):
            entry = next(entries, None)
            cell = entry if isinstance(entry, Cell) else Cell(entry)
            spanned = self.columns[place : place + cell.span]
            spans.append(_draw(cell, spanned))
            if spanned[-1].bar:
                spans.append(Span("|", "rule"))
            place += cell.span
        return spans


def _draw(cell: Cell, spanned: Sequence[Column]) -> Span:
    first, last = spanned[0], spanned[-1]
    room = sum(column.width + column.pad + column.bar for column in spanned) - last.bar
    width = room - (last.pad if cell.pad is None else cell.pad)
    if cell.value is None or isinstance(cell.value, str):
        text, style = cell.value or "", cell.style or "text"
    else:
        text = formatted(float(cell.value), cell.format or first.format).strip()
        style = cell.style or "result"
    # Text that is too wide first uses up the pad.
    return Span(f"{text:{cell.align or first.align}{max(width, 0)}}".ljust(room), style)
