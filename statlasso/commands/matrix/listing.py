"""`matrix list` and `matrix dir`."""

from collections.abc import Iterator

from statlasso.data.formats import formatted
from statlasso.data.names import abbreviate
from statlasso.errors import StataError
from statlasso.language.expressions import parse_expression
from statlasso.language.kinds import FORMAT, TEXT, Kind
from statlasso.language.syntax import argument, flag, option
from statlasso.output.table import Column, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_matrix, stored_result
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.state import State


@command("MATrix List", "matlist", example="regress score age\nmatrix list e(V)")
class MatrixList(Command):
    """Show a matrix."""

    name: str = argument(Kind("name", str, "matrices"))
    number_format: str = option("Format", FORMAT, "format of the numbers", default="%10.0g")
    title: str = option("TItle", TEXT, "add this to the header", default="")
    hides_header: bool = flag("NOHeader", "leave out the name and size")
    hides_names: bool = flag("NONames", "leave out the names of rows and columns")
    is_full: bool = flag("NOHAlf", "show both halves of a symmetric matrix")
    is_tight: bool = flag("NOBlank", "leave out the blank line above")

    def run(self, state: State) -> None:
        store, _, inner = self.name.removesuffix(")").partition("(")
        if (
            store in ("r", "e")
            and inner
            and not isinstance(stored_result(state, store, inner), Matrix)
        ):
            raise StataError(f"matrix {self.name} not found", 111)
        matrix = evaluate_matrix(state, parse_expression(self.name))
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
        stub = Column("", max(map(len, labels), default=0))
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
            yield Table([stub, *[Column("", width)] * len(own)], rows, headings=list(headings))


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


@command("MATrix dir", example="matrix A = I(2)\nmatrix dir")
class MatrixDirectory(Command):
    """List the matrices and their sizes."""

    def run(self, state: State) -> None:
        for name, matrix in reversed(state.matrices.items()):
            state.out.show(f"{name:>13}[{matrix.shape[0]},{matrix.shape[1]}]")
