"""What the commands that read a file have in common."""

from pathlib import Path
from typing import NamedTuple

from statlasso.errors import StataError
from statlasso.runtime.state import State, with_default_suffix


class InputFile(NamedTuple):
    path: Path
    shown_as: str  # in messages


def find_input(state: State, filename: str, default_suffix: str = "") -> InputFile:
    shown_as = with_default_suffix(filename, default_suffix)
    if is_url(mapped := state.mapped(shown_as)):
        return InputFile(_download(state, mapped, is_unchanging=False), shown_as)
    return InputFile(state.path(shown_as), shown_as)


def find_example(state: State, filename: str) -> InputFile:
    url = state.mapped(f"{state.settings.examples_url}/{filename}")
    path = _download(state, url, is_unchanging=True) if is_url(url) else state.path(url)
    return InputFile(path, filename)


def is_url(filename: str) -> bool:
    return filename.lower().startswith(("http://", "https://"))


def _download(state: State, url: str, *, is_unchanging: bool) -> Path:
    from statlasso.data.io.downloads import fetch

    path, is_stale = fetch(url, is_unchanging=is_unchanging)
    if is_stale:
        state.out.hint(f"{url} could not be reached; this is the copy from an earlier download")
    return path


def require_saved_data(state: State, *, clear: bool, remedy: str = "add the option clear") -> None:
    """Refuse to load over unsaved changes, unless the user has said to."""
    if state.data.changed and not clear:
        hint = f"save the data first, or {remedy}"
        raise StataError("no; dataset in memory has changed since last saved", 4, hint=hint)
