"""`preserve` and `restore`. A dataset never changes, so keeping one costs nothing."""

from statlasso.errors import StataError
from statlasso.language.syntax import flag
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State

_EXAMPLE = "preserve\nkeep if female\nrestore"


@command("preserve", example=_EXAMPLE)
class Preserve(Command):
    """Keep the data, to come back with `restore` or when the do-file or program ends."""

    def run(self, state: State) -> None:
        if state.frame.preserved is not None:
            raise StataError("already preserved", 621)
        state.frame.preserved = state.data


@command("restore", example=_EXAMPLE)
class Restore(Command):
    """Bring back the preserved data."""

    cancels: bool = flag("not", "forget the preserved data instead")
    preserves: bool = flag("PREServe", "keep them preserved")

    def run(self, state: State) -> None:
        if state.frame.preserved is None:
            raise StataError("nothing to restore", 622)
        if not self.cancels:
            state.data = state.frame.preserved
        if not self.preserves:
            state.frame.preserved = None
