"""The `filename[, replace]` of options that write a file."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import BinaryIO

from statlasso.data.io.files import atomic_write
from statlasso.errors import syntax_error
from statlasso.language.binding import suboptions
from statlasso.language.kinds import FILENAME
from statlasso.language.syntax import Syntax, argument, flag
from statlasso.runtime.state import State, with_default_suffix


class Target(Syntax):
    filename: str = argument(FILENAME)
    replace: bool = flag("replace", "overwrite the file if it exists")

    def format_among(self, formats: Sequence[str]) -> str:
        """The format that the file's suffix names."""
        name = PurePath(self.filename).suffix[1:].lower()
        if name not in formats:
            hint = "the suffix must be one of " + " ".join(f".{each}" for each in formats)
            raise syntax_error(f"file suffix of {self.filename} not recognized", hint=hint)
        return name

    @contextlib.contextmanager
    def writing(self, state: State, default_suffix: str = "", how: str = "") -> Iterator[BinaryIO]:
        """The file takes its place, and is reported, only once it is complete."""
        shown_as = with_default_suffix(self.filename, default_suffix)
        with atomic_write(state.path(shown_as), shown_as, replace=self.replace) as file:
            yield file
        state.out.show(f"file {shown_as} saved{how}")


TARGET = suboptions(Target, "filename[, replace]")
