"""Where a session's output goes: to its screen and to any open logs, unless it is silenced."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeAlias

from statlasso.output.text import Block, Line, Span, Style, Text, plain, wrapped

if TYPE_CHECKING:
    from statlasso.output.logs import Log
    from statlasso.output.plots.model import Graph

DEFAULT_LINE_SIZE = 79

Progress: TypeAlias = Callable[[int, int], None]  # steps done, and steps in all


class Screen:
    """Plain text on the `sys.stdout` of the moment. A terminal's screen does more."""

    def write(self, line: Line) -> None:
        sys.stdout.write(plain(line) + "\n")

    @contextlib.contextmanager
    def progress(self, task: str) -> Iterator[Progress]:
        """Follow a long computation. This is for a person watching, and never reaches a log."""
        yield lambda done, total: None

    def show_graph(self, name: str, graph: "Graph") -> None:
        """Plain text has no place for a graph. It can still be exported."""

    def close_graph(self, name: str) -> None:
        """Close a graph's window, if it has one."""


class Console:
    def __init__(self, screen: Screen | None = None, *, keeps_blanks: bool = False) -> None:
        self._keeps_blanks = keeps_blanks  # at the end of a line
        self.screen = screen or Screen()
        self.logs: dict[str, Log] = {}
        self.line_size = DEFAULT_LINE_SIZE
        self.is_quiet = False
        self._open_line: list[Span] = []

    def show(self, *blocks: Block | str) -> None:
        """Show each block. A string is a line of text, and "" a blank line."""
        if self.is_quiet:
            return
        for block in blocks:
            for line in (Text(block) if isinstance(block, str) else block).lines():
                self._open_line.extend(line)
                self._end_line()

    def record(self, block: Block) -> None:
        """Write to the logs alone what the screen already shows, such as a typed command."""
        for line in block.lines():
            for sink in self.logs.values():
                sink.write(line)

    def hint(self, advice: str) -> None:
        """Show advice of our own, which Stata would not print."""
        self.show(Text(f"hint: {advice}", "hint"))

    def write(self, text: str, style: Style = "text") -> None:
        """Add to the current line, which stays open until a newline ends it."""
        if self.is_quiet:
            return
        *finished, rest = text.split("\n")
        for part in finished:
            self._open_line.append(Span(part, style))
            self._end_line()
        if rest:
            self._open_line.append(Span(rest, style))

    @property
    def column(self) -> int:
        """How many characters the open line holds."""
        return len(plain(self._open_line))

    def flush(self) -> None:
        if self._open_line:
            self._end_line()

    @contextlib.contextmanager
    def quiet(self, is_quiet: bool = True) -> Iterator[None]:
        before, self.is_quiet = self.is_quiet, is_quiet
        try:
            yield
        finally:
            self.is_quiet = before

    def _end_line(self) -> None:
        line, self._open_line = self._open_line, []
        for part in wrapped(
            line if self._keeps_blanks else _without_trailing_blanks(line), self.line_size
        ):
            for sink in (self.screen, *self.logs.values()):
                sink.write(part)


def _without_trailing_blanks(line: list[Span]) -> Line:
    """Padding is dropped, lest it wrap. The blank of an echoed `. ` prompt stays."""
    while line and not line[-1].text.strip(" "):
        line.pop()
    if line and line[-1].style != "input":
        line[-1] = Span(line[-1].text.rstrip(" "), line[-1].style)
    return line
