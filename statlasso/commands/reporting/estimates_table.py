"""`estimates table`, `estimates stats`, `estat ic` and `estat vce`."""

import numpy as np

from statlasso.commands.estimation.stored import ACTIVE, ESTIMATES, find_estimates
from statlasso.commands.estimation.stubs import stubs_of
from statlasso.commands.reporting.comparison import (
    Coefficient,
    coefficients_of,
    lined_up,
    model_statistic,
)
from statlasso.data.formats import formatted, macro_text
from statlasso.data.missing import MISSING, MISSING_BY_NAME
from statlasso.data.names import abbreviate
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import FORMAT, NUMLIST, TEXT, WORDS, integer
from statlasso.language.syntax import argument, flag, option
from statlasso.output.table import Cell, Column, Entry, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.interpreter import run_command
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.state import State

_TWO = (
    "regress score age\nestimates store small\nregress score age treated\nestimates store large\n"
)
_DEFAULT = "default"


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

    def run(self, state: State) -> None:
        if self.stars and (self.se or self.t or self.p):
            raise syntax_error("option star not allowed with se, t, or p")
        names, found = zip(*find_estimates(state, self.listed), strict=True)
        models = [
            coefficients_of(each, exponentiates=self.exponentiates, level=95) for each in found
        ]
        columns = [
            c
            for c in lined_up(models, self.keep, self.drop, self.keep)
            if not all(c.identity not in m or m[c.identity].column.is_base for m in models)
        ]
        formats = {
            "b": self.b,
            "se": self.b if self.se == _DEFAULT else self.se,
            "t": self.t,
            "p": self.p,
        }
        shown = {name: text for name, text in formats.items() if text}
        width = max(self.model_width, *(len(formatted(0.0, each)) for each in shown.values()))
        tail, name_width = (
            2 + 3 * bool(self.stars),
            self.name_width or (24 if self.uses_labels else 12),
        )

        rows: list[Row] = []
        for stub in stubs_of(list(enumerate(columns)), state.data):
            label = self.uses_labels and stub.text in state.data and state.data[stub.text].label
            *above, first = [Cell(label[:name_width])] if label else stub.cells(name_width)
            rows += [[cell] for cell in above] + [[first]] * (stub.place is None)
            for name in shown if stub.place is not None else ():
                own = [model.get(columns[stub.place or 0].identity) for model in models]
                rows.append(
                    [
                        first if name == "b" else "",
                        *(self._entry(each, name, shown[name], tail) for each in own),
                    ]
                )
        values = [[model_statistic(each, name) for each in found] for name in self.statistics]
        rows += [Rule.CROSSED] * bool(values)
        for name, own_values in zip(self.statistics, values, strict=True):
            rows.append(
                [
                    name,
                    *(
                        Cell(v, "%10.0g" if name == "N" else self.statistic_format or self.b)
                        for v in own_values
                    ),
                ]
            )

        headings = [
            Cell(f" {abbreviate(name, width + tail - 2):^{width + tail - 2}}", align="<", pad=0)
            for name in names
        ]
        layout = [
            Column("", name_width, pad=1, bar=True),
            *[Column("", width + 1, pad=tail)] * len(names),
        ]
        table = Table(layout, rows, framed=True, headings=[["Variable", *headings], Rule.CROSSED])
        state.out.show("", *([self.title, ""] if self.title else []), table)
        legend = "; ".join(
            f"{'*' * n} p<{macro_text(level)}" for n, level in enumerate(self.stars or (), 1)
        )
        if legend or len(shown) > 1:
            state.out.show(f"Legend: {legend or '/'.join(shown)}".rjust(table.width))
        absent = MISSING_BY_NAME[".z"]
        pairs = [
            [
                (m[c.identity].b, m[c.identity].se ** 2) if c.identity in m else (absent, absent)
                for m in models
            ]
            for c in columns
        ]
        labels = [f"{name}:{part}" for name in names for part in ("b", "var")]
        matrix = Matrix.of(
            np.reshape(pairs, (len(columns), len(labels))), [c.name for c in columns], labels
        )
        numbers = [[v if isinstance(v, float) else absent for v in row] for row in values]
        state.post_r(
            {
                "names": " ".join(names),
                "coef": matrix,
                "stats": Matrix.of(numbers, self.statistics, names) if values else None,
            }
        )

    def _entry(self, own: Coefficient | None, name: str, number_format: str, tail: int) -> Entry:
        if own is None or (name != "b" and not own.column.is_estimable):
            return None
        if not own.column.is_estimable:
            return "(base)" if own.column.is_base else "(omitted)"
        stars = "*" * sum(own.p < level for level in self.stars or ())
        return Cell(
            formatted(getattr(own, name), number_format).strip() + stars,
            pad=tail - len(stars),
            style="result",
        )


@command("ESTimates STATs", example=_TWO + "estimates stats small large")
class EstimatesStatistics(Command):
    """Show the log likelihood, AIC and BIC of stored estimates."""

    listed: tuple[str, ...] = argument(ESTIMATES, default=())

    def run(self, state: State) -> None:
        found, keys = find_estimates(state, self.listed), ("N", "ll_0", "ll", "rank", "aic", "bic")
        names = ["." if name == ACTIVE else name for name, _ in found]
        raw = [[model_statistic(each, key) for key in keys] for _, each in found]
        values = [[value if isinstance(value, float) else MISSING for value in row] for row in raw]
        if all(row[2] >= MISSING for row in values):
            raise StataError("likelihood information not found in last estimation results", 321)
        columns = [
            Column("Model", 12, pad=1, bar=True),
            Column("N", 11, "%10.0gc"),
            *(
                Column(heading, 8 if heading == "df" else 11)
                for heading in ("ll(null)", "ll(model)", "df", "AIC", "BIC")
            ),
        ]
        rows: list[Row] = [
            [abbreviate(name, 12), *row] for name, row in zip(names, values, strict=True)
        ]
        state.out.show("", "Akaike's information criterion and Bayesian information criterion", "")
        state.out.show(
            Table(columns, rows, framed=True),
            "Note: BIC uses N = number of observations. See [R] IC note.",
        )
        state.post_r({"S": Matrix.of(values, names, ["N", "ll0", "ll", "df", "AIC", "BIC"])})


@command("estat ic", example="regress score age\nestat ic")
class InformationCriteria(Command):
    """Show the AIC and BIC of the active estimates."""

    def run(self, state: State) -> None:
        EstimatesStatistics().run(state)


@command("estat vce", example="regress score age\nestat vce")
class Covariances(Command):
    """Show the covariance matrix of the coefficients."""

    def run(self, state: State) -> None:
        estimates = state.active_estimates()
        state.out.show("", f"Covariance matrix of coefficients of {estimates.text('cmd')} model")
        run_command(state, "matlist e(V)")
        state.post_r({"V": estimates.matrix("V")})


@command("estat SUmmarize", example="regress score age\nestat summarize")
class SampleSummary(Command):
    """Summarize a model's variables in its estimation sample."""

    def run(self, state: State) -> None:
        estimates = state.active_estimates()
        own = coefficients_of(estimates, exponentiates=False, level=95).values()
        names = [
            estimates.text("depvar"),
            *(each.column.label for each in own if each.column.is_estimable),
        ]
        listed = " ".join(name for name in names if name != "_cons" and ":" not in name)
        run_command(state, f"summarize {listed} if e(sample)")
