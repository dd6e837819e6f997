"""`list` and `levelsof`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from statlasso.commands.describe.frequencies import value_texts
from statlasso.data.formats import macro_text, parse_format
from statlasso.data.names import abbreviate
from statlasso.data.variable import Variable
from statlasso.language.kinds import TEXT, VARIABLE, VARLIST, integer
from statlasso.language.syntax import Subset, argument, flag, if_in, option
from statlasso.language.varlists import Operated, Pattern, Varlist
from statlasso.numerics.arrays import Ints
from statlasso.output.text import Line, Span
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.build import single_column
from statlasso.runtime.design.terms import resolve_terms, term_text
from statlasso.runtime.groups import Runs, factorize
from statlasso.runtime.macro_values import MACRO_NAME, set_macro
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variable, find_variables


class _Column(NamedTuple):
    heading: str
    cells: list[str]


class _Lines(NamedTuple):
    drawn: list[Line]

    def lines(self) -> Iterator[Line]:
        return iter(self.drawn)


@command("List", example="list id age region in 1/5")
class List(Command):
    """Show the values of variables. A table too wide for the line is shown in parts."""

    under_by = "each group"

    varlist: Varlist | None = argument(VARLIST, default=None)
    subset: Subset = if_in()
    hides_numbers: bool = flag("NOObs", "leave out the row numbers")
    hides_labels: bool = flag("NOLabel", "show numbers, not their labels")
    hides_header: bool = flag("NOHeader", "leave out the names")
    is_clean: bool = flag("clean", "draw no lines")
    has_dividers: bool = flag("DIVider", "draw lines between the columns")
    every: int = option("SEParator", integer(0), "draw a line after every # rows", default=5)
    separating: Varlist = option("SEPBY", VARLIST, "draw one where these change", default=())
    name_width: int = option("ABbreviate", integer(1), "shorten names to this", default=8)
    text_width: int | None = option("STRing", integer(3), "shorten text to this")
    is_table: bool = flag("Table Compress", "accepted; this is the only style")

    def run(self, state: State) -> None:
        variables = []
        for element in self.varlist or [Pattern("_all")]:
            if isinstance(element, Operated):
                name = term_text(resolve_terms(state, (element,))[0])
                variables.append(Variable.of(name, single_column(state, (element,), {})))
            else:
                variables += find_variables(state, (element,))
        rows = np.flatnonzero(selected_rows(state, self.subset))
        if len(rows) and not state.out.is_quiet:
            self.show_rows(state, variables, rows)

    def show_rows(self, state: State, variables: list[Variable], rows: Ints) -> None:
        margins, breaks = self._margins(state, rows), self._breaks(state, rows)
        parts: list[list[_Column]] = [[]]
        for column in (self._column(state, each, rows) for each in variables):
            used = len(margins[0]) + 1 + sum(len(each.heading) + 3 for each in (*parts[-1], column))
            if parts[-1] and used > state.out.line_size:
                parts.append([])
            parts[-1].append(column)
        for part in parts:
            state.out.show("", _Lines(list(self._table(part, margins, breaks))))

    def _margins(self, state: State, rows: Ints) -> list[str]:
        """Under `by`, the rows are numbered within their group."""
        if self.hides_numbers:
            return ["  "] * len(rows)
        numbers = rows + 1 - (0 if state.by_rows is None else state.by_rows.argmax())
        largest = numbers.max() if self.subset.rows else state.data.n_rows
        digits = max(len(str(largest)), 3)
        return [f"{number:{digits}}. " for number in numbers.tolist()]

    def _breaks(self, state: State, rows: Ints) -> set[int]:
        """The places that have a rule above them."""
        if self.separating:
            keys = [each.stored[rows] for each in find_variables(state, self.separating)]
            return set(Runs.of(keys, len(rows)).starts[1:].tolist())
        return set(range(self.every, len(rows), self.every)) if self.every else set()

    def _column(self, state: State, variable: Variable, rows: Ints) -> _Column:
        cells = value_texts(
            state.data, variable, variable.values(rows), labelled=not self.hides_labels
        )
        if variable.is_string and (limit := self.text_width):
            cells = [text if len(text) <= limit else text[:limit] + ".." for text in cells]
        heading = abbreviate(variable.name, max(self.name_width, *map(len, cells)))
        width = max(len(heading), *map(len, cells))
        pad = str.ljust if parse_format(variable.format).left_aligned else str.rjust
        return _Column(pad(heading, width), [pad(text, width) for text in cells])

    def _table(
        self, columns: list[_Column], margins: list[str], breaks: set[int]
    ) -> Iterator[Line]:
        gap, blank = " | " if self.has_dividers else "   ", " " * len(margins[0])
        left, right = ("  ", "") if self.is_clean else ("| ", " |")
        crossing = "-+-" if self.has_dividers else "---"
        dashes = crossing.join("-" * len(each.heading) for each in columns)

        def rule(end: str) -> list[Line]:
            inside = dashes if end == "|" else dashes.replace("+", "-")
            return [] if self.is_clean else [[Span(f"{blank}{end}-{inside}-{end}", "rule")]]

        yield from rule("+")
        if not self.hides_header:
            heading = gap.join(each.heading for each in columns)
            yield [Span(blank + left, "rule"), Span(heading), Span(right, "rule")]
            yield from rule("|")
        for place, cells in enumerate(zip(*(each.cells for each in columns), strict=True)):
            if place in breaks:
                yield from rule("|")
            yield [
                Span(margins[place]),
                Span(left, "rule"),
                Span(gap.join(cells), "result"),
                Span(right, "rule"),
            ]
        yield from rule("+")


@command("levelsof", example="levelsof region, local(regions)")
class Levels(Command):
    """List the distinct values of a variable, and put them in r(levels)."""

    name: str = argument(VARIABLE)
    subset: Subset = if_in()
    macro: str | None = option("Local", MACRO_NAME, "put them in this local too")
    is_clean: bool = flag("Clean", "put no quotes around text")
    keeps_missing: bool = flag("MISSing", "include missing values")
    separator: str = option("Separate", TEXT, "put this between them", default=" ")
    values_matrix: str | None = option("matrow", MACRO_NAME, "put the values in this matrix")
    counts_matrix: str | None = option("matcell", MACRO_NAME, "and their frequencies in this")

    def run(self, state: State) -> None:
        variable = find_variable(state, self.name)
        rows = selected_rows(state, self.subset) & (~variable.is_missing() | self.keeps_missing)
        levels, codes = factorize(variable.values(rows))
        if variable.is_string:
            texts = [text if self.is_clean else f'`"{text}"\'' for text in levels]
        else:
            texts = [macro_text(level) for level in levels.tolist()]
        listed = self.separator.join(texts)
        if texts:
            state.out.show(listed)
        state.post_r({"N": len(codes), "r": len(texts), "levels": listed})
        if self.macro:
            set_macro(state.frame.locals, self.macro, listed)
        if self.values_matrix:
            state.matrices[self.values_matrix] = Matrix.of(
                np.unique(variable.numbers(rows))[:, None]
            )
        if self.counts_matrix:
            state.matrices[self.counts_matrix] = Matrix.of(np.bincount(codes)[:, None])
