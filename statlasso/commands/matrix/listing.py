"""`matrix list`, `matlist` and `matrix dir`."""

import itertools
from collections.abc import Iterator

from statlasso.data.formats import formatted, parse_format
from statlasso.data.names import abbreviate
from statlasso.language.kinds import FORMAT, TEXT, Kind, integer
from statlasso.language.syntax import argument, flag, option
from statlasso.output.table import Cell, Column, Entry, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import named_matrix
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.state import State

_MATRIX = Kind("name", str, "matrices")


@command("MATrix List", example="regress score age\nmatrix list e(V)")
class MatrixList(Command):
    """Show a matrix."""

    name: str = argument(_MATRIX)
    number_format: str = option("Format", FORMAT, "format of the numbers", default="%10.0g")
    title: str = option("TItle", TEXT, "add this to the header", default="")
    hides_header: bool = flag("NOHeader", "leave out the name and size")
    hides_names: bool = flag("NONames", "leave out the names of rows and columns")
    is_full: bool = flag("NOHAlf", "show both halves of a symmetric matrix")
    is_tight: bool = flag("NOBlank", "leave out the blank line above")

    def run(self, state: State) -> None:
        matrix = named_matrix(state, self.name)
        if not self.is_tight:
            state.out.show("")
        if not self.hides_header:
            size = f"{self.name}[{matrix.shape[0]},{matrix.shape[1]}]"
            size = f"symmetric {size}" if matrix.is_symmetric else size
            state.out.show(f"{size}:  {self.title}" if self.title else size)
        for place, panel in enumerate(self._panels(matrix, state.out.line_size)):
            state.out.show(*[""] * (place > 0), panel)

    def _panels(self, matrix: Matrix, line_size: int) -> Iterator[Table]:
        """As many columns at a time as fit the line."""
        is_half = matrix.is_symmetric and not self.is_full
        texts = [
            [formatted(value, self.number_format).strip() for value in row] for row in matrix.values
        ]
        labels = ["" if self.hides_names else abbreviate(name, 32) for name in matrix.rows]
        stacks = [[] if self.hides_names else _heading_lines(name) for name in matrix.columns]
        width = 2 + max((len(text) for row in (*texts, *stacks) for text in row), default=0)
        stub = Column("", max(map(len, labels), default=0), pad=1)
        per_panel, height = (
            max((line_size - stub.width) // width, 1),
            max(map(len, stacks), default=0),
        )
        for first in range(0, matrix.shape[1], per_panel):
            own = stacks[first : first + per_panel]
            headings = zip([""] * height, *([""] * (height - len(s)) + s for s in own), strict=True)
            rows = [
                [label, *row[first : place + 1 if is_half else None][:per_panel]]
                for place, (label, row) in enumerate(zip(labels, texts, strict=True))
                if place >= first or not is_half
            ]
            columns = [stub, *[Column("", width - 1, pad=1)] * len(own)]
            yield Table(columns, rows, headings=[list(map(_heading, line)) for line in headings])


def _heading(text: str) -> Entry:
    """The mark that joins a line to the one below hangs beyond the column's edge."""
    return Cell(text, pad=0) if text.endswith((":", "#", ".")) else text


def _heading_lines(name: str) -> list[str]:
    equation, colon, name = name.rpartition(":")
    *parts, last = name.split("#")
    lines = [equation + colon] * bool(colon) + [f"{part}#" for part in parts]
    operator, dot, variable = last.rpartition(".")
    return [
        *lines,
        *([operator + dot] if dot and not parts else []),
        abbreviate(last if parts else variable, 12),
    ]


@command("matlist", example="regress score age\nmatlist e(V), format(%9.4f)")
class RuledList(Command):
    """Show a matrix as a table with rules."""

    name: str = argument(_MATRIX)
    number_format: str = option("FORmat", FORMAT, "format of the numbers", default="%9.0g")
    title: str = option("TITle", TEXT, "a title above the table", default="")
    row_title: str = option("ROWtitle", TEXT, "a heading for the row names", default="")
    stub_width: int = option("TWidth", integer(1, 255), "width of the row names", default=12)
    is_full: bool = flag("NOHAlf", "show both halves of a symmetric matrix")
    is_tight: bool = flag("NOBlank", "leave out the blank line above")

    def run(self, state: State) -> None:
        matrix = named_matrix(state, self.name)
        state.out.show(*[""] * (not self.is_tight), *[self.title, ""] * bool(self.title))
        stub = Column("", self.stub_width, pad=1, bar=True)
        column = Column("", parse_format(self.number_format).width + 1, self.number_format, pad=1)
        per_panel = max((state.out.line_size - stub.width - 2) // (column.width + 1), 1)
        for first in range(0, matrix.shape[1], per_panel):
            shown = range(matrix.shape[1])[first : first + per_panel]
            headings = self._headings(matrix.columns[first : shown.stop], column.width - 1)
            rows = list(self._rows(matrix, shown))
            table = Table([stub, *[column] * len(shown)], rows, headings=headings)
            state.out.show(*[""] * (first > 0), table)

    def _headings(self, names: tuple[str, ...], width: int) -> list[Row]:
        equations, _, own_names = zip(*(name.rpartition(":") for name in names), strict=True)
        spans = [(name, len(list(run))) for name, run in itertools.groupby(equations)]
        above = [Cell(f" {abbreviate(name, n * width)}", align="<", span=n) for name, n in spans]
        last = [self.row_title, *(abbreviate(name, width) for name in own_names)]
        return [["", *above], last] if any(equations) else [last]

    def _rows(self, matrix: Matrix, shown: range) -> Iterator[Row]:
        is_half, current = matrix.is_symmetric and not self.is_full, None
        for place in range(shown.start if is_half else 0, matrix.shape[0]):
            equation, _, name = matrix.rows[place].rpartition(":")
            if equation != current:
                yield Rule.CROSSED
                if current := equation:
                    yield [Cell(abbreviate(equation, self.stub_width), align="<")]
            end = min(shown.stop, place + 1) if is_half else shown.stop
            yield [abbreviate(name, self.stub_width), *matrix.values[place, shown.start : end]]


@command("MATrix dir", example="matrix A = I(2)\nmatrix dir")
class MatrixDirectory(Command):
    """List the matrices and their sizes."""

    def run(self, state: State) -> None:
        for name, matrix in reversed(state.matrices.items()):
            state.out.show(f"{name:>13}[{matrix.shape[0]},{matrix.shape[1]}]")
