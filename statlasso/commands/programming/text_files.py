"""`file`: reading and writing text line by line."""

import re
import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from statlasso.data.io.files import decode_text, read_bytes
from statlasso.errors import StataError, syntax_error
from statlasso.language.expressions import Directive, DisplayItem, parse_display
from statlasso.language.kinds import FILENAME, NAME, RAW, Kind
from statlasso.language.syntax import argument, flag, using, whole_line
from statlasso.output.console import Console, Screen
from statlasso.output.text import Line, plain
from statlasso.runtime.command import Command, command
from statlasso.runtime.display import write_items
from statlasso.runtime.file_access import find_input
from statlasso.runtime.macro_values import MACRO_NAME, set_macro
from statlasso.runtime.state import State

T = TypeVar("T")

_TAB = re.compile(r'("[^"]*")|\b_tab\b(?:\((\d{1,3})\))?')
_WRITTEN = 'file open f using notes.txt, write replace\nfile write f "N = " (_N) _n\nfile close f'


@dataclass
class _Reader:
    lines: Iterator[str]


class _Writer(Screen):
    def __init__(self, path: Path, mode: str) -> None:
        self._file = path.open(mode, encoding="utf-8", errors="replace")
        self.console = Console(self, keeps_blanks=True)
        self.console.line_size = 2**62
        self.is_closing = False  # a last line that was not ended stays so
        weakref.finalize(self, self._file.close)

    def write(self, line: Line) -> None:
        self._file.write(plain(line) + "\n" * (not self.is_closing))
        self._file.flush()

    def close(self) -> None:
        self.is_closing = True
        self.console.flush()
        self._file.close()


def find_handle(state: State, name: str, kind: type[T], noun: str = "file handle") -> T:
    handle = state.handles.get(name)
    if handle is None or not isinstance(handle, kind):
        hint = None if handle is None else "it was opened for something else"
        raise StataError(f"{noun} {name} not found", 111, hint=hint, word=name)
    return handle


@command("file open", example=_WRITTEN)
class Open(Command):
    """Open a text file to read or to write."""

    handle: str = argument(NAME)
    filename: str = using(FILENAME)
    reads: bool = flag("Read", "to read it")
    writes: bool = flag("Write", "to write it")
    replace: bool = flag("replace", "overwrite it if it exists")
    appends: bool = flag("append", "add to it")
    is_text: bool = flag("Text", "the default")

    def run(self, state: State) -> None:
        if self.reads == self.writes:
            raise syntax_error("exactly one of read or write is required")
        if self.handle in state.handles:
            raise StataError(f"file handle {self.handle} already exists", 110)
        if self.reads:
            text = decode_text(read_bytes(*find_input(state, self.filename)))
            lines = text.removesuffix("\n").split("\n") if text else []
            state.handles[self.handle] = _Reader(iter(lines))
            return
        mode = "a" if self.appends else "w" if self.replace else "x"
        try:
            state.handles[self.handle] = _Writer(state.path(self.filename), mode)
        except FileExistsError:
            raise StataError(f"file {self.filename} already exists", 602) from None
        except (OSError, ValueError):
            raise StataError(f"file {self.filename} could not be opened", 603) from None


def _read_items(text: str) -> tuple[DisplayItem, ...]:
    """As for `display`, but with _tab, and without markup."""
    tabbed = _TAB.sub(lambda found: found[1] or "_char(9) " * int(found[2] or 1), text)
    return (Directive("_asis"), *parse_display(tabbed), Directive("_continue"))


@command("file Write", example=_WRITTEN)
class Write(Command):
    """Write strings, expressions in parentheses, %formats, _n, _tab and _col(#)."""

    handle: str = argument(NAME)
    items: tuple[DisplayItem, ...] = whole_line(Kind("items", _read_items))

    def run(self, state: State) -> None:
        write_items(state, self.items, find_handle(state, self.handle, _Writer).console)


@command("file Read", example=_WRITTEN + "\nfile open f using notes.txt, read\nfile read f line")
class Read(Command):
    """Put the next line in a local. r(eof) is 1 when there is none."""

    handle: str = argument(NAME)
    macro: str = argument(MACRO_NAME)

    def run(self, state: State) -> None:
        line = next(find_handle(state, self.handle, _Reader).lines, None)
        set_macro(state.frame.locals, self.macro, line or "")
        state.post_r({"eof": line is None})


@command("file close", example=_WRITTEN)
class Close(Command):
    """Close a file, or `_all`."""

    handle: str = argument(RAW)

    def run(self, state: State) -> None:
        every = [
            name for name, each in state.handles.items() if isinstance(each, _Reader | _Writer)
        ]
        for name in every if self.handle == "_all" else [self.handle]:
            if isinstance(handle := find_handle(state, name, object), _Writer):
                handle.close()
            del state.handles[name]
