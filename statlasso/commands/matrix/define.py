"""`matrix define`, `input`, `rownames`, `colnames`, `rename` and `drop`."""

import dataclasses
from typing import ClassVar

from statlasso.errors import StataError, conformability_error, syntax_error
from statlasso.language.expressions import MatrixAssignment, parse_matrix_assignment
from statlasso.language.kinds import NAME, NUMBER_OR_MISSING, WORDS, Kind
from statlasso.language.syntax import argument, flag, whole_line
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_matrix, evaluate_scalar
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.matrix_algebra import place_of
from statlasso.runtime.state import State

_MADE = "matrix A = (1, 2 \\ 3, 4)\n"


def find_matrix(state: State, name: str) -> Matrix:
    if name not in state.matrices:
        raise StataError(f"matrix {name} not found", 111, word=name)
    return state.matrices[name]


def set_matrix(state: State, name: str, matrix: Matrix) -> None:
    """Scalars and matrices share their names."""
    state.matrices[name] = matrix
    state.scalars.pop(name, None)


@command("MATrix", "MATrix DEFine", example=_MADE + "matrix A[1, 1] = 5")
class Define(Command):
    """Define a matrix, or replace the part of one that starts at a row and column."""

    definition: MatrixAssignment = whole_line(
        Kind("name = exp", parse_matrix_assignment, "matrices")
    )

    def run(self, state: State) -> None:
        name, indices = self.definition.name, self.definition.indices
        value = evaluate_matrix(state, self.definition.expression)
        if value.values.size == 0:  # nullmat() alone
            raise conformability_error()
        if indices:
            whole = find_matrix(state, name)
            if len(indices) != 2:
                raise syntax_error(hint="a matrix takes two subscripts")
            spans = []
            for index, names, size in zip(
                indices, (whole.rows, whole.columns), value.shape, strict=True
            ):
                start = place_of(evaluate_scalar(state, index), names)
                if start is None or not 0 <= start <= len(names) - size:
                    raise conformability_error()
                spans.append(slice(start, start + size))
            values = whole.values.copy()
            values[tuple(spans)] = value.values
            value = dataclasses.replace(whole, values=values)
        set_matrix(state, name, value)


def _read_literal(text: str) -> tuple[str, Matrix]:
    name, _, rest = text.partition("=")
    lines = rest.strip().removeprefix("(").removesuffix(")").replace(",", " ").split("\\")
    rows = [[NUMBER_OR_MISSING.read(word) for word in line.split()] for line in lines]
    if not rows[0] or len(set(map(len, rows))) > 1:
        raise conformability_error()
    return NAME.read(name.strip()), Matrix.of(rows)


@command("MATrix INput", example="matrix input A = (1, 2 \\ 3, 4)")
class Input(Command):
    """Define a matrix from numbers."""

    definition: tuple[str, Matrix] = whole_line(Kind("name = (#, # \\ #, #)", _read_literal))

    def run(self, state: State) -> None:
        set_matrix(state, *self.definition)


def _read_names(text: str) -> tuple[str, tuple[str, ...]]:
    name, _, names = text.partition("=")
    return name.strip(), WORDS.read(names)


class _Naming(Command):
    axis: ClassVar[str]
    sets_equations: ClassVar[bool] = False

    naming: tuple[str, tuple[str, ...]] = whole_line(Kind("name = names", _read_names, "matrices"))

    def run(self, state: State) -> None:
        name, given = self.naming
        matrix = find_matrix(state, name)
        old = getattr(matrix, self.axis)
        if not 0 < len(given) <= len(old):
            raise conformability_error()
        given += given[-1:] * (len(old) - len(given))
        new = tuple(map(self._renamed, old, given))
        state.matrices[name] = dataclasses.replace(matrix, **{self.axis: new})  # type: ignore[arg-type]

    def _renamed(self, old: str, given: str) -> str:
        equation, _, name = old.rpartition(":")
        if self.sets_equations:
            equation = given.rstrip(":")
        elif ":" in given:
            equation, _, typed = given.rpartition(":")
            name = typed or name
        else:
            name = given
        return name if equation in ("", "_") else f"{equation}:{name}"


@command("MATrix ROWNames", example=_MADE + "matrix rownames A = top bottom")
class RowNames(_Naming):
    """Name the rows of a matrix."""

    axis = "rows"


@command("MATrix COLNames", example=_MADE + "matrix colnames A = left right")
class ColumnNames(_Naming):
    """Name the columns of a matrix."""

    axis = "columns"


@command("MATrix ROWEq", example=_MADE + "matrix roweq A = first")
class RowEquations(_Naming):
    """Set the equation of each row of a matrix."""

    axis, sets_equations = "rows", True


@command("MATrix COLEq", example=_MADE + "matrix coleq A = first")
class ColumnEquations(_Naming):
    """Set the equation of each column of a matrix."""

    axis, sets_equations = "columns", True


@command("MATrix REName", example=_MADE + "matrix rename A B")
class Rename(Command):
    """Rename a matrix."""

    old: str = argument(NAME)
    new: str = argument(NAME)
    replace: bool = flag("replace", "overwrite a matrix of the new name")

    def run(self, state: State) -> None:
        matrix = find_matrix(state, self.old)
        if self.new in state.matrices and not self.replace:
            raise StataError(f"matrix {self.new} already defined", 110)
        del state.matrices[self.old]
        set_matrix(state, self.new, matrix)


@command("MATrix drop", example=_MADE + "matrix drop A")
class Drop(Command):
    """Forget matrices, or `_all` of them."""

    listed: tuple[str, ...] = argument(WORDS)

    def run(self, state: State) -> None:
        names = list(state.matrices) if self.listed == ("_all",) else self.listed
        for name in names:
            find_matrix(state, name)
        state.matrices = {name: each for name, each in state.matrices.items() if name not in names}
