"""`export delimited` and `outsheet`, and what `export excel` shares with them."""

import dataclasses

import numpy as np

from statlasso.commands.data.import_delimited import DELIMITER
from statlasso.data.dataset import Dataset
from statlasso.data.formats import formatted, parse_format
from statlasso.data.missing import MISSING
from statlasso.data.storage import FLOAT
from statlasso.data.variable import Variable
from statlasso.errors import StataError
from statlasso.language.kinds import FILENAME, RAW, VARLIST
from statlasso.language.syntax import Subset, argument, flag, if_in, option, using
from statlasso.language.words import unquoted
from statlasso.numerics.arrays import AnyArray
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import factorize
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.targets import Target
from statlasso.runtime.variables import find_variables


class Exporting(Command):
    listed: str = argument(
        dataclasses.replace(RAW, placeholder="filename | varlist", suggests="variables"), default=""
    )
    subset: Subset = if_in()
    filename: str | None = using(FILENAME, default=None)
    replace: bool = flag("replace", "overwrite the file if it exists")
    hides_labels: bool = flag("NOLabel", "write numbers, not their labels")

    @property
    def target(self) -> Target:
        if not (self.filename or self.listed):
            raise StataError("using required", 100)
        return Target(filename=self.filename or unquoted(self.listed), replace=self.replace)

    def variables(self, state: State) -> list[Variable]:
        varlist = VARLIST.read(self.listed) if self.filename and self.listed else None
        if not state.data.variables:
            raise StataError("no variables defined", 111)
        rows = selected_rows(state, self.subset)
        return [each.take(rows) for each in find_variables(state, varlist)]


@command("export DELIMited", example="export delimited id age region using people, replace")
class ExportDelimited(Exporting):
    """Write the data as UTF-8 text with commas."""

    delimiter: str = option("DELIMiter", DELIMITER, "what separates the cells", default=",")
    hides_names: bool = flag("NOVARnames", "leave out the row of names")
    uses_formats: bool = flag("DATAFmt", "write numbers in their display formats")
    quotes: bool = flag("QUOTE", "put quotes around all text")

    def run(self, state: State) -> None:
        self.write(state, ".csv")

    def write(self, state: State, suffix: str) -> None:
        variables = self.variables(state)
        columns = [self._cells(state.data, each) for each in variables]
        lines = [[each.name for each in variables]] * (not self.hides_names)
        with self.target.writing(state, suffix) as file:
            file.writelines(
                f"{self.delimiter.join(row)}\n".encode(errors="replace")
                for row in (*lines, *zip(*columns, strict=True))
            )

    def _cells(self, data: Dataset, variable: Variable) -> AnyArray:
        levels, codes = factorize(variable.values())
        labels = {} if self.hides_labels else data.labels_of(variable.name)
        is_formatted = self.uses_formats or parse_format(variable.format).is_date

        def text(value: float | str) -> str:
            if isinstance(value, str) or value in labels:
                return self._quoted(value if isinstance(value, str) else labels[value], self.quotes)
            if value == MISSING:
                return ""
            if is_formatted or value > MISSING:
                return self._quoted(formatted(value, variable.format).strip(), always=False)
            return _shortest(value, is_float=variable.storage == FLOAT)

        return np.array([text(level) for level in levels.tolist()], dtype=object)[codes]

    def _quoted(self, text: str, always: bool) -> str:
        if always or any(mark in text for mark in (self.delimiter, '"', "\n", "\r")):
            return '"' + text.replace('"', '""') + '"'
        return text


def _shortest(value: float, *, is_float: bool) -> str:
    """The fewest digits that read back as the same value. Like Stata, it writes .5, not 0.5."""
    if value.is_integer() and abs(value) < 1e16:
        return str(int(value))
    text = str(np.float32(value)) if is_float else repr(value)
    return text.replace("0.", ".", 1) if text.lstrip("-").startswith("0.") else text


@command("OUTSheet", example="outsheet id age using people.csv, comma replace")
class Outsheet(ExportDelimited):
    """The older form of `export delimited`, with tabs and quotes by default."""

    delimiter: str = option("DELIMiter", DELIMITER, "what separates the cells", default="\t")
    is_comma: bool = flag("Comma", "separate them by commas")
    hides_names: bool = flag("NONames", "leave out the row of names")
    is_bare: bool = flag("NOQuote", "quote only the text that needs it")

    def run(self, state: State) -> None:
        delimiter = "," if self.is_comma else self.delimiter
        dataclasses.replace(self, delimiter=delimiter, quotes=not self.is_bare).write(state, ".out")
