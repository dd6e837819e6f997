"""`set obs`."""

import math
import os

from statlasso.data.dataset import Dataset
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import integer
from statlasso.language.syntax import argument
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State

MAX_ROWS = 2_147_483_619


def check_room(data: Dataset, n_rows: float) -> None:
    """Refuse at once what the machine's memory could never hold, rather than be killed for it."""
    needed = n_rows * sum(each.stored.itemsize for each in data.variables.values()) + 8 * n_rows
    if n_rows > MAX_ROWS or needed > _physical_memory():
        hint = f"{n_rows:,.0f} rows would need {needed / 2**30:,.0f} GB"
        raise StataError("no room to add more observations", 901, hint=hint)


def _physical_memory() -> float:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):  # Windows refuses an allocation by itself
        return math.inf


@command("SEt OBs", example="set obs 1200")
class SetObservations(Command):
    """Lengthen the dataset with rows of missing values."""

    n_rows: int = argument(integer())

    def run(self, state: State) -> None:
        before = state.data.n_rows
        if not before <= self.n_rows <= MAX_ROWS:
            raise syntax_error(
                "observation number out of range",
                hint=f"the number must be between {before:,} and {MAX_ROWS:,}",
            )
        if self.n_rows > before:
            check_room(state.data, self.n_rows)
            state.data = state.data.extended_to(self.n_rows)
        state.out.show(f"Number of observations (_N) was {before:,}, now {self.n_rows:,}.")
