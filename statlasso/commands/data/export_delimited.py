"""`export delimited` and `outsheet`, and what `export excel` shares with them."""

import dataclasses

import numpy as np

from statlasso.commands.data.import_delimited import DELIMITER
from statlasso.data.dataset import Dataset
from statlasso.data.formats import formatted
from statlasso.data.missing import MISSING, missing_name
from statlasso.data.storage import FLOAT, StorageType
from statlasso.data.variable import Variable
from statlasso.errors import StataError
from statlasso.language.kinds import FILENAME, RAW, VARLIST
from statlasso.language.syntax import Subset, argument, flag, if_in, option, using
from statlasso.language.words import unquoted
from statlasso.numerics.arrays import Floats
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import factorize
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.targets import Target
from statlasso.runtime.variables import find_variables

_ROWS_AT_A_TIME = 50_000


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
        with self.target.writing(state, suffix) as file:
            if not self.hides_names:
                file.write(self._lines([[each.name] for each in variables]))
            for start in range(0, len(variables[0].stored), _ROWS_AT_A_TIME):
                rows = slice(start, start + _ROWS_AT_A_TIME)
                file.write(self._lines([self._cells(state.data, each, rows) for each in variables]))

    def _lines(self, columns: list[list[str]]) -> bytes:
        lines = map(self.delimiter.join, zip(*columns, strict=True))
        return "\n".join([*lines, ""]).encode(errors="replace")

    def _cells(self, data: Dataset, variable: Variable, rows: slice) -> list[str]:
        levels, codes = factorize(variable.values(rows))
        if variable.is_string:
            texts = [self._quoted(text, self.quotes) for text in levels]
        else:
            texts = self._numbers(variable, levels)
            labels = {} if self.hides_labels else data.labels_of(variable.name)
            for place in np.flatnonzero(np.isin(levels, list(labels))):
                texts[place] = self._quoted(labels[levels[place]], self.quotes)
        return list(np.array(texts, dtype=object)[codes])

    def _numbers(self, variable: Variable, levels: Floats) -> list[str]:
        """The text of each of the ascending `levels`."""
        known, missing = np.split(levels, [np.searchsorted(levels, MISSING)])
        if self.uses_formats or is_date_format(variable.format):
            shown = (formatted(value, variable.format).strip() for value in known.tolist())
            texts = [self._quoted(text, always=False) for text in shown]
        else:
            texts = shortest_texts(known, variable.storage)
        return texts + ["" if value == MISSING else missing_name(value) for value in missing]

    def _quoted(self, text: str, always: bool) -> str:
        if always or any(mark in text for mark in (self.delimiter, '"', "\n", "\r")):
            return '"' + text.replace('"', '""') + '"'
        return text


def is_date_format(text: str) -> bool:
    return text.replace("-", "").startswith(("%t", "%d"))


def shortest_texts(values: Floats, storage: StorageType) -> list[str]:
    """The fewest digits that read back as the same values. Like Stata, it writes .5, not 0.5."""
    is_whole = (values == np.trunc(values)) & (np.abs(values) < 1e16)
    others = values[~is_whole]
    spelled = map(str, others.astype(np.float32) if storage == FLOAT else others.tolist())
    joined = "\n".join(["", *spelled]).replace("\n0.", "\n.").replace("\n-0.", "\n-.")
    texts = np.empty(len(values), dtype=object)
    texts[is_whole] = list(map(str, values[is_whole].astype(np.int64).tolist()))
    texts[~is_whole] = joined.split("\n")[1:]
    return list(texts)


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
