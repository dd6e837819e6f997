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
    return InputFile(state.path(shown_as), shown_as)


def require_saved_data(state: State, *, clear: bool) -> None:
    """Refuse to load over unsaved changes, unless the user has said to."""
    if state.data.changed and not clear:
        hint = "save the data first, or add the option clear"
        raise StataError("no; dataset in memory has changed since last saved", 4, hint=hint)
