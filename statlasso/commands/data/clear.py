"""`clear`."""

from statlasso.data.dataset import Dataset
from statlasso.language.kinds import choice
from statlasso.language.syntax import argument
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State

_WHAT = choice("all", "*", "results", "matrix", "mata", "programs", "ado", "frames")


@command("clear", example="clear all")
class Clear(Command):
    """Forget the data, or the named part of the session. Macros always stay.

    There is no Mata here, so clearing it changes nothing.
    """

    what: str = argument(_WHAT, default="data")

    def run(self, state: State) -> None:
        everything = self.what in ("all", "*")
        if everything or self.what in ("data", "frames"):
            state.data = Dataset()
        if everything or self.what == "results":
            state.r, state.s, state.estimates = {}, {}, None
            state.stored_estimates.clear()
        if everything or self.what == "matrix":
            state.matrices.clear()
        if everything:
            state.scalars.clear()
            state.graphs.clear()
            state.timers.clear()
            state.handles.clear()
        if everything or self.what in ("programs", "ado"):
            state.programs.clear()
