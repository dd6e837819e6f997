"""`estimates table`."""

from collections.abc import Iterator, Sequence

import numpy as np

from statlasso.commands.estimation.stored import ESTIMATES, find_estimates
from statlasso.commands.estimation.stubs import Stub, stubs_of
from statlasso.commands.reporting.comparison import (
    Coefficient,
    Model,
    by_equation,
    coefficients_of,
    lined_up,
    model_statistic,
    with_first_equation,
)
from statlasso.data.formats import formatted, macro_text
from statlasso.data.missing import MISSING_BY_NAME
from statlasso.data.names import abbreviate
from statlasso.errors import syntax_error
from statlasso.language.kinds import FORMAT, NUMLIST, TEXT, WORDS, choice, integer
from statlasso.language.syntax import argument, flag, option
from statlasso.output.table import Cell, Column, Entry, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

_TWO = (
    "regress score age\nestimates store small\nregress score age treated\nestimates store large\n"
)
_DEFAULT = "default"
_ABSENT = MISSING_BY_NAME[".z"]


@command("ESTimates TABle", example=_TWO + "estimates table small large, se stats(N r2)")
class EstimatesTable(Command):
    """Show the coefficients of stored estimates side by side."""

    listed: tuple[str, ...] = argument(ESTIMATES, default=())
    b: str = option("b", FORMAT, "format of the coefficients", default="%10.0g", bare="%10.0g")
    se: str | None = option("se", FORMAT, "add standard errors", bare=_DEFAULT)
    t: str | None = option("t", FORMAT, "add t or z statistics", bare="%7.2f")
    p: str | None = option("p", FORMAT, "add p-values", bare="%7.4f")
    stars: tuple[float, ...] | None = option(
        "star", NUMLIST, "mark significance", bare=(0.05, 0.01, 0.001)
    )
    statistics: tuple[str, ...] = option(
        "STats", WORDS, "add these results of e(), aic or bic", default=()
    )
    statistic_format: str | None = option("STFmt", FORMAT, "their format")
    keep: tuple[str, ...] = option("Keep", WORDS, "only these coefficients", default=())
    drop: tuple[str, ...] = option("Drop", WORDS, "not these", default=())
    exponentiates: bool = flag("eform", "show exp(b)")
    uses_labels: bool = flag("VARLabel label", "show variable labels")
    name_width: int | None = option("VARWidth", integer(5, 80), "width of the names")
    model_width: int = option("MODELWidth", integer(1, 80), "least width of a column", default=1)
    title: str | None = option("TItle", TEXT, "a title")
    matched: str | None = option("EQuations", choice("1"), "line up the first equations")

    def __post_init__(self) -> None:
        if self.stars and (self.se or self.t or self.p):
            raise syntax_error("option star not allowed with se, t, or p")

    def run(self, state: State) -> None:
        names, found = zip(*find_estimates(state, self.listed), strict=True)
        models = [coefficients_of(each, exponentiates=self.exponentiates) for each in found]
        if self.matched:
            models = [with_first_equation(model, "#1") for model in models]
        listed = lined_up(models, self.keep, self.drop, order=self.keep)
        shown = [each for each in listed if not _is_always_base(each, models)]
        sections = {
            equation or "_": list(self._coefficient_rows(state, own, models))
            for equation, own in by_equation(shown).items()
        }
        table = self._table(names, _joined(sections, list(self._statistic_rows(found))))
        state.out.show("")
        if self.title:
            state.out.show(self.title, "")
        state.out.show(table)
        if legend := self._legend():
            state.out.show(f"Legend: {legend}".rjust(table.width))
        matrices = {
            "coef": _coefficient_matrix(names, shown, models),
            "stats": self._statistic_matrix(names, found),
        }
        state.post_r({"names": " ".join(names), **matrices})

    @property
    def _formats(self) -> dict[str, str]:
        """Of each number that is shown for a coefficient."""
        se = self.b if self.se == _DEFAULT else self.se
        formats = {"b": self.b, "se": se, "t": self.t, "p": self.p}
        return {name: text for name, text in formats.items() if text}

    @property
    def _name_width(self) -> int:
        return self.name_width or (24 if self.uses_labels else 12)

    @property
    def _pad(self) -> int:
        return 5 if self.stars else 2

    def _table(self, names: Sequence[str], rows: list[Row]) -> Table:
        width = max(self.model_width, *(len(formatted(0.0, f)) for f in self._formats.values()))
        room = width + self._pad - 2
        headings = [Cell(f" {abbreviate(name, room):^{room}}", align="<", pad=0) for name in names]
        columns = [Column("", self._name_width, pad=1, bar=True)]
        columns += [Column("", width + 1, pad=self._pad) for _ in names]
        return Table(columns, rows, framed=True, headings=[["Variable", *headings], Rule.CROSSED])

    def _coefficient_rows(
        self, state: State, shown: list[Coefficient], models: list[Model]
    ) -> Iterator[Row]:
        for stub in stubs_of(list(enumerate(each.column for each in shown)), state.data):
            *above, label = self._stub_cells(state, stub)
            yield from ([cell] for cell in above)
            if stub.place is None:
                yield [label]
                continue
            own = [model.get(shown[stub.place].key) for model in models]
            for name in self._formats:
                yield [label if name == "b" else "", *(self._entry(each, name) for each in own)]

    def _stub_cells(self, state: State, stub: Stub) -> list[Cell]:
        if self.uses_labels and stub.text in state.data and state.data[stub.text].label:
            return [Cell(state.data[stub.text].label[: self._name_width])]
        return stub.cells(self._name_width)

    def _entry(self, own: Coefficient | None, name: str) -> Entry:
        if own is None or (name != "b" and not own.column.is_estimable):
            return None
        if not own.column.is_estimable:
            return "(base)" if own.column.is_base else "(omitted)"
        stars = "*" * sum(own.p < level for level in self.stars or ())
        text = formatted(getattr(own, name), self._formats[name]).strip()
        return Cell(text + stars, pad=self._pad - len(stars), style="result")

    def _statistic_rows(self, found: Sequence[Estimates]) -> Iterator[Row]:
        for name in self.statistics:
            number_format = "%10.0g" if name == "N" else self.statistic_format or self.b
            yield [name, *(Cell(model_statistic(each, name), number_format) for each in found)]

    def _statistic_matrix(self, names: Sequence[str], found: Sequence[Estimates]) -> Matrix | None:
        if not self.statistics:
            return None
        values = [model_statistic(each, name) for name in self.statistics for each in found]
        numbers = [value if isinstance(value, float) else _ABSENT for value in values]
        return Matrix.of(np.reshape(numbers, (-1, len(names))), self.statistics, names)

    def _legend(self) -> str:
        if self.stars:
            levels = enumerate(self.stars, 1)
            return "; ".join(f"{'*' * n} p<{macro_text(level)}" for n, level in levels)
        return "/".join(self._formats) if len(self._formats) > 1 else ""


def _is_always_base(row: Coefficient, models: list[Model]) -> bool:
    return all(model[row.key].column.is_base for model in models if row.key in model)


def _joined(equations: dict[str, list[Row]], statistics: list[Row]) -> list[Row]:
    """The parts of the table are named only if there are several equations."""
    sections = [*equations.items(), ("Statistics", statistics)]
    rows: list[Row] = []
    for name, own in sections:
        if own and rows:
            rows.append(Rule.CROSSED)
        if own and len(equations) > 1:
            rows.append([Cell(abbreviate(name, 12), align="<")])
        rows += own
    return rows


def _coefficient_matrix(
    names: Sequence[str], shown: list[Coefficient], models: list[Model]
) -> Matrix:
    values = np.full((len(shown), len(models), 2), _ABSENT)
    for row, each in enumerate(shown):
        for column, model in enumerate(models):
            if own := model.get(each.key):
                values[row, column] = own.b, own.se**2
    labels = [f"{name}:{part}" for name in names for part in ("b", "var")]
    rows = [each.column.name for each in shown]
    return Matrix.of(values.reshape(len(shown), len(labels)), rows, labels)
