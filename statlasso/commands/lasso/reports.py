"""What the postestimation reports share."""

from statlasso.language.syntax import Syntax, option
from statlasso.output.export import TABLE_FORMATS, write_tables
from statlasso.output.table import Table
from statlasso.runtime.state import State
from statlasso.runtime.targets import TARGET, Target


class Export(Syntax):
    exported: Target | None = option(
        "export", TARGET, "also write the table as .csv, .xlsx, .md, .html or .tex (statlasso only)"
    )

    def show(self, state: State, tables: list[Table], *blocks: Table | str) -> None:
        """Show the blocks, and export the tables if that was asked."""
        format_name = self.exported and self.exported.format_among(TABLE_FORMATS)
        state.out.show(*blocks)
        if self.exported and format_name:
            with self.exported.writing(state) as file:
                write_tables(tables, file, format_name)
