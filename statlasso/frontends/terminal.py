"""A terminal as a session's screen: colour, progress bars and graphs."""

import contextlib
import os
import sys
import time
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from statlasso.output.console import Progress, Screen
from statlasso.output.text import Line, Style

if TYPE_CHECKING:
    from rich.console import Console

    from statlasso.output.plots.model import Graph

STYLES: dict[Style, str] = {
    "text": "",
    "result": "bold cyan",
    "input": "bold",
    "error": "red",
    "rule": "dim",
    "hint": "yellow",
}
_PATIENCE = 0.4  # seconds before a progress bar appears


class TerminalScreen(Screen):
    def __init__(self, *, draws_graphs: bool) -> None:
        self._draws_graphs = draws_graphs

    @cached_property
    def console(self) -> "Console":
        """rich loads with the first output, so that the prompt does not wait for it."""
        from rich.console import Console

        is_plain = bool(os.environ.get("NO_COLOR"))
        return Console(highlight=False, color_system=None if is_plain else "auto")

    def write(self, line: Line) -> None:
        from rich.text import Text

        text = Text.assemble(*((span.text, STYLES[span.style]) for span in line))
        self.console.print(text, soft_wrap=True)

    @contextlib.contextmanager
    def progress(self, task: str) -> Iterator[Progress]:
        from rich import progress

        bar = progress.Progress(
            progress.TextColumn(task, markup=False),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeRemainingColumn(),
            console=self.console,
            transient=True,
        )
        job, start = bar.add_task(task), time.monotonic()

        def advance(done: int, total: int) -> None:
            bar.update(job, completed=done, total=total)
            if time.monotonic() - start > _PATIENCE:
                bar.start()

        try:
            yield advance
        finally:
            if bar.live.is_started:
                bar.stop()

    def show_graph(self, name: str, graph: "Graph") -> None:
        if not self._draws_graphs:
            return
        if _has_display():
            from statlasso.output.plots.windows import open_window

            if open_window(name, graph):
                return
        from rich.text import Text

        from statlasso.output.plots.characters import draw_with_characters

        width, height = min(self.console.width, 110), min(max(self.console.height - 6, 12), 26)
        self.console.print(
            Text.from_ansi(draw_with_characters(graph, width, height)), soft_wrap=True
        )

    def close_graph(self, name: str) -> None:
        if _has_display():
            from statlasso.output.plots.windows import close_window

            close_window(name)


def _has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return "SSH_CONNECTION" not in os.environ
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
