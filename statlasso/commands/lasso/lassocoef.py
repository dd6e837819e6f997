"""`lassocoef`."""

from dataclasses import dataclass

import numpy as np

from statlasso.commands.estimation.models import IndexModel
from statlasso.commands.estimation.stored import find_estimates
from statlasso.commands.estimation.stubs import NARROWEST, stub_width, stubs_of
from statlasso.commands.lasso.choosing import WhichLasso
from statlasso.commands.lasso.reports import Export
from statlasso.data.missing import MISSING, MISSING_BY_NAME
from statlasso.errors import syntax_error
from statlasso.language.binding import bind, suboptions
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import FORMAT, RAW, Kind, choice
from statlasso.language.syntax import Syntax, argument, flag, option
from statlasso.output.table import Column as TableColumn
from statlasso.output.table import Entry, Row, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.columns import Column, plain_column
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

_CONSTANT = plain_column("_cons")
_LEGEND = {"b": "base level", "e": "empty cell", "o": "omitted"}


class _Scale(Syntax):
    standardized: bool = flag("STANDardized", "of the standardized variables; the default")
    penalized: bool = flag("PENalized", "on the original scale")
    postselection: bool = flag("POSTselection", "of the unpenalized refit")

    def __post_init__(self) -> None:
        if self.standardized + self.penalized + self.postselection > 1:
            raise syntax_error("only one of standardized, penalized, or postselection is allowed")

    @property
    def scale(self) -> str:
        if self.postselection:
            return "postselection"
        return "penalized" if self.penalized else "standardized"


class _Display(_Scale):
    what: str = argument(choice("x", "u", "coef"), default="x")
    eform: bool = flag("eform", "show exp(b)")
    number_format: str = option("Format", FORMAT, "format of the coefficients", default="%9.0g")


class _Sort(_Scale):
    key: str = argument(choice("none", "names", "coef"), default="none")


class _Source(WhichLasso):
    name: str = argument(RAW, default=".")


def _read_sources(text: str) -> tuple[_Source, ...]:
    return tuple(
        bind(_Source, piece[1:-1]) if piece.startswith("(") else _Source(name=piece)
        for piece in split_pieces(text)
    )


@dataclass(frozen=True)
class _Model:
    """One column of the table. Its rows are keyed by `Column.identity`."""

    name: str
    rows: dict[object, Column]
    values: dict[object, float]
    sizes: dict[object, float]  # what sort(coef) compares
    candidates: set[object]

    def mark(self, key: object, shows_unused: bool) -> str:
        if key not in self.rows:
            return "u" * (shows_unused and key not in self.candidates)
        column = self.rows[key]
        return "x" if column.is_estimable else "o" if column.is_omitted else "e"


@command("lassocoef", example="lasso linear score x1-x30, rseed(1) nolog\nlassocoef, display(coef)")
class LassoCoef(Command, Export):
    """List the variables that lassos selected, or their coefficients, side by side.

    After an inference command, name each lasso as in `(., for(y))`.
    """

    sources: tuple[_Source, ...] = argument(
        Kind("name | (name, for(varspec)) ...", _read_sources, "estimates"), default=(_Source(),)
    )
    display: _Display = option(
        "DIsplay", suboptions(_Display, "x|u|coef[, options]"), "what to show", default=_Display()
    )
    order: _Sort = option(
        "sort", suboptions(_Sort, "none|names|coef[, options]"), "the rows' order", default=_Sort()
    )
    hides_labels: bool = flag("NOFVLABel", "show levels as numbers")
    hides_legend: bool = flag("NOLEGend", "leave out the legend")
    is_narrow: bool = flag("nolstretch", "abbreviate long names instead of widening the table")
    is_squished: bool = flag("vsquish", "leave out the blank lines")

    def run(self, state: State) -> None:
        models = [
            self._model(source, name, estimates)
            for source in self.sources
            for name, estimates in find_estimates(state, [source.name])
        ]
        rows = self._rows(models)
        table = self._table(state, models, rows)
        legend = dict(_LEGEND)
        if self.display.what != "coef":
            legend |= {"u": "not selected for estimation"} if self.display.what == "u" else {}
            legend["x"] = "estimated"
        lines = ["Legend:", *(f"  {mark} - {meaning}" for mark, meaning in legend.items())]
        self.show(state, [table], "", table, *([] if self.hides_legend else lines))
        names = [model.name for model in models]
        values = [[self._number(model, row.identity) for model in models] for row in rows]
        matrix = Matrix.of(np.reshape(values, (-1, len(models))), [row.name for row in rows], names)
        state.post_r({"names": " ".join(names), "coef": matrix})

    def _model(self, source: _Source, name: str, estimates: Estimates) -> _Model:
        if isinstance(estimates.model, IndexModel):
            index, b = estimates.model.index, estimates.matrix("b")
            has_constant = b is not None and b.shape[1] > len(index.columns)
            columns, candidates = index.columns, index.columns
            values = sizes = [*index.coefficients, index.constant]
        else:
            lasso = source.lasso_in(estimates, "lassocoef")
            columns, candidates = tuple(lasso.selected), lasso.columns
            shown, compared = map(lasso.coefficients, (self.display.scale, self.order.scale))
            values, sizes = [*shown.values, shown.constant], [*compared.values, 0]
            has_constant = lasso.fit.has_constant
            name = lasso.title if source.outcome else name
        rows: dict[object, Column] = {each.identity: each for each in columns}
        rows |= {_CONSTANT.identity: _CONSTANT} if has_constant else {}
        known: set[object] = {each.identity for each in candidates if self.display.what == "u"}
        by_key = (dict(zip(rows, numbers, strict=False)) for numbers in (values, sizes))
        return _Model(name, rows, next(by_key), next(by_key), known)

    def _rows(self, models: list[_Model]) -> list[Column]:
        rows: dict[object, Column] = {}
        for model in models:
            keys = list(model.rows)
            if self.order.key == "coef":
                keys.sort(key=lambda key: -abs(model.sizes[key]))
            rows |= {key: model.rows[key] for key in keys if key not in rows}
        ordered = list(rows.values())
        if self.order.key == "names":
            ordered.sort(key=lambda row: (len(row.parts), row.term, row.identity))
        elif self.order.key == "none":  # the levels of a factor stay together
            terms = {
                term: place for place, term in enumerate(dict.fromkeys(r.term for r in ordered))
            }
            ordered.sort(key=lambda row: (terms[row.term], [part.level or 0 for part in row.parts]))
        return sorted(ordered, key=lambda row: row == _CONSTANT)

    def _number(self, model: _Model, key: object) -> float:
        mark = model.mark(key, self.display.what == "u")
        if self.display.what == "coef" and mark == "x":
            value = model.values[key]
            return float(np.exp(min(value, 700))) if self.display.eform else value
        return MISSING_BY_NAME[f".{mark}"] if mark else MISSING

    def _table(self, state: State, models: list[_Model], rows: list[Column]) -> Table:
        shows_numbers = self.display.what == "coef"
        widths = [max(len(m.name), 9) + 1 + (place > 0) for place, m in enumerate(models)]
        data = None if self.hides_labels else state.data
        stubs = stubs_of(list(enumerate(rows)), data, labels_lone_levels=False)
        room = NARROWEST if self.is_narrow else state.out.line_size - sum(widths) - 2
        width = stub_width(stubs, room)

        def placed(text: str, room: int) -> str:
            return (
                text if shows_numbers else (" " * ((room - len(text) + 1) // 2) + text).ljust(room)
            )

        def entry(model: _Model, key: object, room: int) -> Entry:
            mark = model.mark(key, self.display.what == "u")
            return self._number(model, key) if shows_numbers and mark == "x" else placed(mark, room)

        lines: list[Row] = []
        for stub in (stub for stub in stubs if stub.text or not self.is_squished):
            *above, label = stub.cells(width)
            entries: list[Entry] = []
            if stub.place is not None:
                key = rows[stub.place].identity
                entries = [
                    entry(model, key, room) for model, room in zip(models, widths, strict=True)
                ]
            lines += [*([cell] for cell in above), [label, *entries]]
        columns = [
            TableColumn(placed(model.name, room), room, self.display.number_format)
            for model, room in zip(models, widths, strict=True)
        ]
        return Table([TableColumn("", width, pad=1, bar=True), *columns], lines, framed=True)
