"""A log file. Each line is on the disk as soon as it has been shown."""

import weakref
from pathlib import Path

from statlasso.errors import StataError
from statlasso.output.console import Screen
from statlasso.output.text import Line, plain

_BRACES = str.maketrans({"{": "{c -(}", "}": "{c )-}"})


class Log(Screen):
    """In batch mode, a log is the screen."""

    def __init__(self, path: Path, *, is_smcl: bool = False, appends: bool = False) -> None:
        self.path, self.kind, self.is_on = path, "smcl" if is_smcl else "text", True
        try:
            self._file = path.open("a" if appends else "w", 1, "utf-8", errors="replace")
        except (OSError, ValueError) as error:
            raise StataError(f"file {path} could not be opened", 603, hint=str(error)) from None
        self.close = weakref.finalize(self, self._file.close)
        if is_smcl:
            self._put("{smcl}")

    def write(self, line: Line) -> None:
        if self.is_on:
            self._put(plain(line).translate(_BRACES) if self.kind == "smcl" else plain(line))

    def _put(self, text: str) -> None:
        try:
            self._file.write(text + "\n")
        except OSError as error:
            self.is_on = False  # or the report of this failure would fail too
            raise StataError(f"I/O error writing file {self.path}", 693, hint=str(error)) from None
