"""The one table of coefficients, with the options that control it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from statlasso.commands.estimation.stubs import NARROWEST, Stub, column_named, stub_width, stubs_of
from statlasso.data.formats import macro_text
from statlasso.data.missing import to_nan
from statlasso.data.names import abbreviate
from statlasso.language.kinds import FORMAT, LEVEL, choice, integer
from statlasso.language.syntax import Syntax, flag, option
from statlasso.numerics.arrays import Floats
from statlasso.numerics.tails import critical_value, two_sided_p
from statlasso.output.table import Cell, Entry, Row, Rule, Table
from statlasso.output.table import Column as TableColumn
from statlasso.runtime.design.columns import Column
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

_BODY_WIDTH = 66  # of a table, beside its labels
_TESTS_WIDTH = 16
_STATISTICS = ("b", "se", "z", "pvalue", "ll", "ul", "df", "crit", "eform")

Equations: TypeAlias = Sequence[tuple[str, Sequence[Stub]]]


@dataclass(frozen=True)
class Coefficients:
    """What a table shows."""

    outcome: str
    names: Sequence[str]
    columns: Sequence[Column]
    estimates: Floats
    errors: Floats
    df: float | None = None  # None: z statistics
    variance_type: str = ""
    cluster_note: str = ""
    exponentiated_as: str = ""  # the heading of exp(b), if that is to be shown
    heading: str = ""  # of the estimates, if they are not coefficients
    offset: str = ""
    betas: Floats | None = None  # shown in place of the interval
    # Equations with labels of their own. Without them, the labels come from the columns.
    equations: Equations = field(default_factory=tuple)

    @classmethod
    def of(cls, estimates: Estimates, columns: Sequence[Column] = ()) -> "Coefficients":
        """`columns` are the first of e(b). They know what its names cannot: which are empty."""
        b, variance = estimates.matrix("b"), estimates.matrix("V")
        assert b is not None
        assert variance is not None
        named = [column_named(name.rpartition(":")[2]) for name in b.columns[len(columns) :]]
        note, variable = "", estimates.text("clustvar")
        if variable:
            count = estimates.number("N_clust")
            note = f"(Std. err. adjusted for {count:,.0f} clusters in {variable})"
        return cls(
            estimates.text("depvar"),
            b.columns,
            [*columns, *named],
            b.values[0],
            np.sqrt(np.maximum(to_nan(np.diag(variance.values)), 0)),
            estimates.number("df_r") if "df_r" in estimates.results else None,
            estimates.text("vcetype"),
            note,
            offset=estimates.text("offset"),
        )


class DisplayOptions(Syntax):
    level: float | None = option("Level", LEVEL, "confidence level, in percent")
    hides_header: bool = flag("NOHEader", "leave out the header")
    hides_intervals: bool = flag("noci", "leave out the confidence intervals")
    hides_tests: bool = flag("NOPValues", "leave out the test statistics and p-values")
    hides_omitted: bool = flag("NOOMITted", "leave out the omitted variables")
    hides_empty: bool = flag("NOEMPTYcells", "leave out the empty cells")
    shows_bases: bool = flag("BASElevels", "show the base levels of factors")
    shows_all_bases: bool = flag("ALLBASElevels", "show those of interactions too")
    is_squished: bool = flag("vsquish", "leave out the blank lines")
    hides_labels: bool = flag("NOFVLABel", "show levels as numbers")
    label_lines: int | None = option("fvwrap", integer(), "accepted; labels take one line")
    label_break: str | None = option("fvwrapon", choice("word", "width"), "accepted likewise")
    number_format: str = option("cformat", FORMAT, "format of the estimates", default="%9.0g")
    p_format: str = option("pformat", FORMAT, "format of the p-values", default="%5.3f")
    test_format: str = option("sformat", FORMAT, "format of the test statistics", default="%8.2f")
    is_narrow: bool = flag("nolstretch", "abbreviate long names instead of widening the table")
    shows_legend: bool = flag("COEFLegend", "show how to name each coefficient")

    def show_coefficients(self, state: State, shown: Coefficients) -> None:
        """Show the table, and leave its numbers in r(table)."""
        level = self.level or state.settings.level
        statistics = _statistics(shown, level)
        letter = "z" if shown.df is None else "t"
        names = [letter if name == "z" else name for name in _STATISTICS]
        state.post_r({"level": level, "table": Matrix.of(statistics, names, shown.names)})
        if state.out.is_quiet:
            return
        equations = shown.equations or [("", self._stubs(state, shown))]
        width = self.stub_width(state, shown.outcome, equations)
        columns, headings = zip(*self._columns(shown, level, letter), strict=True)
        table = Table(
            [TableColumn("", width, pad=1, bar=True), *columns],
            list(self._rows(shown, equations, statistics, width)),
            framed=True,
            headings=[
                *self._variance_heading(shown.variance_type),
                [abbreviate(shown.outcome, width), *filter(None, headings)],
                Rule.CROSSED,
            ],
        )
        if shown.cluster_note:
            state.out.show(shown.cluster_note.rjust(table.width))
        state.out.show(table)

    def stub_width(self, state: State, outcome: str, equations: Equations) -> int:
        if self.is_narrow:
            return NARROWEST
        room = state.out.line_size - 1 - _BODY_WIDTH + (_TESTS_WIDTH if self.hides_tests else 0)
        stubs = [stub for _, own in equations for stub in own]
        return stub_width([*stubs, Stub(outcome)], room, 14)

    def _variance_heading(self, name: str) -> Iterator[Row]:
        if name and not self.shows_legend:
            yield ["", "", Cell(name, pad=2 if len(name) < 9 else 0)]

    def _rows(
        self,
        shown: Coefficients,
        equations: Equations,
        statistics: Floats,
        width: int,
    ) -> Iterator[Row]:
        for number, (name, stubs) in enumerate(equations):
            if name and number:
                yield Rule.CROSSED
            if name:
                yield [Cell(name, align="<")]
            for stub in stubs:
                *above, label = stub.cells(width)
                numbers = [] if stub.place is None else self._numbers(shown, statistics, stub.place)
                yield from ([cell] for cell in above)
                yield [label, *numbers]
        if shown.offset:
            kind = "exposure" if shown.offset.startswith("ln(") else "offset"
            yield [abbreviate(shown.offset, width), 1, Cell(f" ({kind})", align="<")]

    def _stubs(self, state: State, shown: Coefficients) -> list[Stub]:
        def is_shown(column: Column) -> bool:
            if column.is_base:
                return self.shows_all_bases or (self.shows_bases and len(column.parts) == 1)
            if column.is_empty:
                return not self.hides_empty
            return not (self.hides_omitted and column.is_omitted)

        entries = [entry for entry in enumerate(shown.columns) if is_shown(entry[1])]
        stubs = stubs_of(entries, None if self.hides_labels else state.data)
        return [stub for stub in stubs if stub.text or not self.is_squished]

    def _columns(
        self, shown: Coefficients, level: float, letter: str
    ) -> Iterator[tuple[TableColumn, Cell | None]]:
        heading = shown.exponentiated_as or shown.heading
        title = Cell(heading) if heading else Cell("Coefficient", pad=0)
        yield TableColumn("", 11, self.number_format, pad=1), title
        if self.shows_legend:
            yield TableColumn("", 52, align="<"), Cell("  Legend")
            return
        errors = Cell("std. err." if shown.variance_type else "Std. err.", pad=0)
        yield TableColumn("", 10, self.number_format, pad=1), errors
        if not self.hides_tests:
            yield TableColumn("", 8, self.test_format), Cell(letter, pad=1)
            yield TableColumn("", 8, self.p_format), Cell(f"P>|{letter}|")
        if shown.betas is not None:
            yield TableColumn("", 25, self.number_format), Cell("Beta")
        elif not self.hides_intervals:
            interval = Cell(f"[{macro_text(level)}% conf. interval]", span=2)
            yield TableColumn("", 13, self.number_format), interval
            yield TableColumn("", 12, self.number_format), None

    def _numbers(self, shown: Coefficients, statistics: Floats, place: int) -> list[Entry]:
        column = shown.columns[place]
        estimate, error, test, p, low, high = statistics[:6, place]
        if self.shows_legend:
            return [estimate, f" _b[{shown.names[place]}]"]
        if not column.is_estimable:
            return [estimate, Cell(f" ({_status(column)})", align="<")]
        tests = [] if self.hides_tests else [test, p]
        if shown.betas is not None:
            return [estimate, error, *tests, shown.betas[place]]
        return [estimate, error, *tests, *([] if self.hides_intervals else [low, high])]


def _status(column: Column) -> str:
    """Why a column has no estimate."""
    if column.is_base:
        return "base"
    return "empty" if column.is_empty else "omitted"


def _statistics(shown: Coefficients, level: float) -> Floats:
    estimates, errors = shown.estimates, np.where(shown.errors > 0, shown.errors, np.nan)
    tests, reach = estimates / errors, critical_value(level, shown.df)
    low, high = estimates - reach * errors, estimates + reach * errors
    if shown.exponentiated_as:
        with np.errstate(over="ignore", invalid="ignore"):
            estimates, low, high = np.exp([estimates, low, high])
            errors = estimates * errors
    constants = np.nan if shown.df is None else shown.df, reach, bool(shown.exponentiated_as)
    rows = estimates, errors, tests, two_sided_p(tests, shown.df), low, high, *constants
    return np.array(np.broadcast_arrays(*rows), dtype=np.float64)
