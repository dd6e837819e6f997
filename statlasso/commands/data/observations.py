"""`set obs`."""

from statlasso.errors import syntax_error
from statlasso.language.kinds import integer
from statlasso.language.syntax import argument
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State

MAX_ROWS = 2_147_483_619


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
            state.data = state.data.extended_to(self.n_rows)
        state.out.show(f"Number of observations (_N) was {before:,}, now {self.n_rows:,}.")
