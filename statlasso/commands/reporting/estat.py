"""`estimates stats`, and the `estat` commands that follow any model."""

from statlasso.commands.estimation.stored import ACTIVE, ESTIMATES, find_estimates
from statlasso.commands.reporting.comparison import (
    coefficients_of,
    model_statistic,
)
from statlasso.data.missing import MISSING
from statlasso.data.names import abbreviate
from statlasso.errors import StataError
from statlasso.language.syntax import argument
from statlasso.output.table import Column, Row, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.interpreter import run_command
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.state import State


@command("ESTimates STATs", example="regress score age\nestimates stats")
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
            Column("ll(null)", 11),
            Column("ll(model)", 11),
            Column("df", 8),
            Column("AIC", 11),
            Column("BIC", 11),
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
        own = coefficients_of(estimates).values()
        names = [
            estimates.text("depvar"),
            *(each.column.label for each in own if each.column.is_estimable),
        ]
        listed = " ".join(name for name in names if name != "_cons" and ":" not in name)
        run_command(state, f"summarize {listed} if e(sample)")
