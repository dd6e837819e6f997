"""What the postestimation reports share."""

from statlasso.language.kinds import RAW, Kind, list_of
from statlasso.language.syntax import Syntax
from statlasso.output.table import Table
from statlasso.runtime.state import State

ESTIMATES = Kind("names", list_of(RAW).read, "estimates")


class Export(Syntax):
    def export(self, state: State, *tables: Table) -> None:
        pass
