"""Folders, whole files and timers."""

import contextlib
import os
import time
from collections.abc import Iterator

from statlasso.data.io.files import atomic_write, decode_text, read_bytes
from statlasso.errors import StataError
from statlasso.language.kinds import FILENAME, integer
from statlasso.language.syntax import argument, flag, whole_line
from statlasso.runtime.command import Command, command
from statlasso.runtime.file_access import find_input
from statlasso.runtime.state import State, Timer

_TIMER = integer(1, 100)


@contextlib.contextmanager
def _failing_as(message: str, rc: int) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise StataError(message, rc, hint=getattr(error, "strerror", None)) from None


@command("cd", "chdir", example="cd .")
class ChangeFolder(Command):
    """Change the session's working folder."""

    folder: str = whole_line(FILENAME)

    def run(self, state: State) -> None:
        path = state.path(self.folder or "~")
        if not os.path.isdir(path):  # noqa: PTH112, since Path.is_dir raises on a long name
            hint = "statlasso --map 'OLD=NEW' replaces the start of a path"
            raise StataError(f"unable to change to {self.folder}", 170, hint=hint)
        state.directory = path.resolve()
        state.out.show(str(state.directory))


@command("pwd", example="pwd")
class ShowFolder(Command):
    """Show the working folder."""

    def run(self, state: State) -> None:
        state.out.show(str(state.path(".")))


@command("mkdir", example="mkdir results")
class MakeFolder(Command):
    """Make a folder."""

    folder: str = argument(FILENAME)
    is_public: bool = flag("PUBlic", "accepted; the system's defaults apply")

    def run(self, state: State) -> None:
        with _failing_as(f"could not create directory {self.folder}", 693):
            state.path(self.folder).mkdir()


@command("rmdir", example="mkdir results\nrmdir results")
class RemoveFolder(Command):
    """Remove an empty folder."""

    folder: str = whole_line(FILENAME)

    def run(self, state: State) -> None:
        with _failing_as(f"could not remove directory {self.folder}", 693):
            state.path(self.folder).rmdir()


@command("dir", "ls", example="dir")
class ListFolder(Command):
    """List the files in a folder, or those that match a pattern."""

    pattern: str = whole_line(FILENAME)

    def run(self, state: State) -> None:
        path = state.path(self.pattern or ".")
        with _failing_as("file not found", 601):
            found = path.iterdir() if path.is_dir() else path.parent.glob(path.name)
            state.out.show(*sorted(each.name + "/" * each.is_dir() for each in found))


@command("erase", "rm", example="save mine\nerase mine.dta")
class Erase(Command):
    """Delete a file."""

    filename: str = whole_line(FILENAME)

    def run(self, state: State) -> None:
        with _failing_as(f"file {self.filename} could not be erased", 693):
            try:
                state.path(self.filename).unlink()
            except FileNotFoundError:
                raise StataError(f"file {self.filename} not found", 601) from None


@command("copy", example="save mine\ncopy mine.dta backup.dta")
class Copy(Command):
    """Copy a file, or download one."""

    source: str = argument(FILENAME)
    target: str = argument(FILENAME)
    replace: bool = flag("replace", "overwrite the target if it exists")
    is_public: bool = flag("PUBlic Text", "accepted; the bytes are copied as they are")

    def run(self, state: State) -> None:
        source, target = find_input(state, self.source), state.path(self.target)
        if target.is_dir():
            target /= state.path(self.source).name
        contents = read_bytes(*source)
        with atomic_write(target, self.target, replace=self.replace) as file:
            file.write(contents)


@command("TYPe", example="export delimited id age using few in 1/3\ntype few.csv")
class Type(Command):
    """Show a text file."""

    filename: str = argument(FILENAME)

    def run(self, state: State) -> None:
        state.out.show(decode_text(read_bytes(*find_input(state, self.filename))).rstrip("\n"))


@command("cls", "more", example="cls")
class Nothing(Command):
    """Accept a request to clear or pause the screen. Neither happens."""

    def run(self, state: State) -> None:
        pass


@command("timer on", example="timer on 1")
class TimerOn(Command):
    """Start a timer."""

    number: int = argument(_TIMER)

    def run(self, state: State) -> None:
        state.timers.setdefault(self.number, Timer()).started = time.perf_counter()


@command("timer off", example="timer on 1\ntimer off 1")
class TimerOff(Command):
    """Stop a timer."""

    number: int = argument(_TIMER)

    def run(self, state: State) -> None:
        timer = state.timers.get(self.number)
        if timer and timer.started is not None:
            seconds = timer.seconds + time.perf_counter() - timer.started
            state.timers[self.number] = Timer(seconds, timer.n_runs + 1)


@command("timer clear", example="timer clear")
class TimerClear(Command):
    """Reset a timer, or all of them."""

    number: int | None = argument(_TIMER, default=None)

    def run(self, state: State) -> None:
        state.timers = {n: t for n, t in state.timers.items() if self.number not in (None, n)}


@command("timer list", example="timer on 1\ntimer off 1\ntimer list")
class TimerList(Command):
    """Show the seconds, the number of runs and the mean of each timer."""

    number: int | None = argument(_TIMER, default=None)

    def run(self, state: State) -> None:
        results: dict[str, float] = {}
        for number, timer in sorted(state.timers.items()):
            if timer.n_runs and self.number in (None, number):
                mean = timer.seconds / timer.n_runs
                state.out.show(
                    f"{number:4}: {timer.seconds:9.2f} / {timer.n_runs:8} = {mean:12.4f}"
                )
                results |= {f"t{number}": timer.seconds, f"nt{number}": timer.n_runs}
        state.post_r(results)
