"""A full disk, an interruption or an error loses nothing."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from statlasso.data.io import files
from statlasso.output.console import Console

WRITERS = ["save a", "export delimited a", "export excel a", "estimates save a"]
FULL_DISK = OSError(errno.ENOSPC, "No space left on device")


@pytest.fixture
def fitted(survey):
    survey("keep in 1/50\nkeep id age score\nregress score age")
    return survey


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def failing_with(fault):
    def fail(*arguments):
        raise fault

    return fail


def fail_while_writing(monkeypatch, fault):
    open_draft = files._open_draft

    def open_failing(target):
        file, draft = open_draft(target)
        file.write(b"the first part")
        file.write = failing_with(fault)
        return file, draft

    monkeypatch.setattr(files, "_open_draft", open_failing)


def fail_on_flushing(monkeypatch, fault):
    monkeypatch.setattr(os, "fsync", failing_with(fault))


def fail_on_renaming(monkeypatch, fault):
    monkeypatch.setattr(Path, "replace", failing_with(fault))


@pytest.mark.parametrize(("fault", "rc"), [(FULL_DISK, 693), (KeyboardInterrupt, 1)])
@pytest.mark.parametrize("inject", [fail_while_writing, fail_on_flushing, fail_on_renaming])
@pytest.mark.parametrize("writer", WRITERS)
def test_a_failed_write_leaves_the_old_file(fitted, monkeypatch, writer, inject, fault, rc):
    fitted(f"{writer}\nreplace age = id\nregress score age")
    before = folder()
    inject(monkeypatch, fault)
    assert fitted.error(f"{writer}, replace").rc == rc
    assert folder() == before
    assert fitted.state.data.changed


@pytest.mark.parametrize("writer", WRITERS)
def test_nothing_is_overwritten_without_replace(fitted, writer):
    fitted(f"{writer}\nreplace age = id\nregress score age")
    before = folder()
    assert fitted.error(writer).rc == 602
    assert folder() == before


def test_a_killed_process_leaves_the_old_file(fitted):
    fitted("save a")
    before = Path("a.dta").read_bytes()
    script = (
        "import os, statlasso\n"
        "os.fsync = lambda descriptor: os._exit(9)\n"
        "statlasso.Session().run('sysuse survey\\nsave a, replace')"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 9
    assert Path("a.dta").read_bytes() == before


@pytest.mark.parametrize(("fault", "rc"), [(KeyboardInterrupt, 1), (MemoryError, 909)])
@pytest.mark.parametrize(
    "line",
    [
        "replace age = 0",
        "drop if id > 9",
        "sysuse survey, clear",
        "regress age id",
        "lasso linear score age id, selection(plugin)",
    ],
)
def test_an_interrupted_command_keeps_data_and_estimates(fitted, monkeypatch, line, fault, rc):
    data, estimates = fitted.state.data, fitted.state.estimates
    show = Console.show

    def show_until_something_changes(console, *items):
        if fitted.state.data is not data:
            raise fault
        show(console, *items)

    monkeypatch.setattr(Console, "show", show_until_something_changes)
    assert fitted.error(line).rc == rc
    assert (fitted.state.data, fitted.state.estimates) == (data, estimates)


@pytest.mark.parametrize(
    "line", ["regress score absent", "logit score age if 0", "estimates use absent", "drop age no"]
)
def test_a_failed_command_keeps_data_and_estimates(fitted, line):
    before = fitted.state.data, fitted.state.estimates
    fitted.error(line)
    assert (fitted.state.data, fitted.state.estimates) == before


@pytest.mark.parametrize("ending", ["error 459", "error 1", "summarize absent", "do inner"])
def test_preserve_is_undone_when_a_do_file_fails(fitted, ending):
    Path("inner.do").write_text("preserve\nclear\nerror 9")
    Path("outer.do").write_text(f"preserve\ndrop in 1/10\n{ending}\nrestore")
    fitted.error("do outer")
    fitted("count if e(sample)")
    assert (fitted.value("_N"), fitted.value("r(N)")) == (50, fitted.value("e(N)"))
