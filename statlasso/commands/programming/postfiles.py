"""`postfile`, `post` and `postclose`: a dataset built one row at a time."""

import dataclasses
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from statlasso.commands.programming.text_files import find_handle
from statlasso.data.dataset import Dataset
from statlasso.data.io.dta import write_dta
from statlasso.data.io.files import atomic_write
from statlasso.data.storage import StorageType, StringType
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.expression_tree import Expression
from statlasso.language.expressions import parse_expression
from statlasso.language.kinds import FILENAME, NAME, RAW, Kind, integer
from statlasso.language.syntax import argument, flag, option, using, whole_line
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_scalar
from statlasso.runtime.state import State, with_default_suffix
from statlasso.runtime.variables import typed_names

_EXAMPLE = """postfile results str8 name mean using means, replace
summarize age
post results ("age") (r(mean))
postclose results"""


@dataclass
class _Postfile:
    path: Path
    shown_as: str
    types: dict[str, StorageType]
    rows: list[list[float | str]] = field(default_factory=list)


@command("postfile", example=_EXAMPLE)
class Declare(Command):
    """Name the variables of a dataset that `post` will fill."""

    handle: str = argument(NAME)
    variables: str = argument(dataclasses.replace(RAW, placeholder="newvarlist"))
    filename: str = using(FILENAME)
    replace: bool = flag("replace", "overwrite the file if it exists")
    every: int | None = option("EVery", integer(0), "accepted; the file is written when closed")

    def run(self, state: State) -> None:
        shown_as = with_default_suffix(self.filename, ".dta")
        if self.handle in state.handles:
            raise StataError(f"post {self.handle} already exists", 110)
        if state.path(shown_as).exists() and not self.replace:
            raise StataError(f"file {shown_as} already exists", 602)
        types = typed_names(self.variables, state.settings.default_type)
        state.handles[self.handle] = _Postfile(state.path(shown_as), shown_as, types)


_VALUES = Kind("(exp) ...", lambda text: [parse_expression(each) for each in split_pieces(text)])


@command("post", example=_EXAMPLE)
class Post(Command):
    """Add a row to a postfile."""

    handle: str = argument(NAME)
    values: list[Expression] = whole_line(_VALUES)

    def run(self, state: State) -> None:
        file = find_handle(state, self.handle, _Postfile, "post")
        row = [evaluate_scalar(state, each) for each in self.values]
        if len(row) != len(file.types):
            raise syntax_error(
                f"post:  {len(file.types)} expressions expected and {len(row)} found"
            )
        for value, (name, kind) in zip(row, file.types.items(), strict=True):
            if isinstance(value, str) != isinstance(kind, StringType):
                raise StataError(f"type mismatch\npost:  {name} is {kind.name}", 109)
        file.rows.append(row)


@command("postclose", example=_EXAMPLE)
class Close(Command):
    """Write a postfile."""

    handle: str = argument(NAME)

    def run(self, state: State) -> None:
        posted = find_handle(state, self.handle, _Postfile, "post")
        cells = np.array(posted.rows, dtype=object).reshape(-1, len(posted.types))
        variables = [
            Variable.of(
                name, column if isinstance(kind, StringType) else column.astype(float), kind
            )
            for (name, kind), column in zip(posted.types.items(), cells.T, strict=True)
        ]
        with atomic_write(posted.path, posted.shown_as, replace=True) as file:
            write_dta(Dataset.of(variables), file)
        del state.handles[self.handle]


@command("postutil clear", example="postutil clear")
class Clear(Command):
    """Forget the open postfiles."""

    def run(self, state: State) -> None:
        state.handles = {k: v for k, v in state.handles.items() if not isinstance(v, _Postfile)}
