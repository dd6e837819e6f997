"""`regress`."""

import dataclasses

import numpy as np

from statlasso.commands.estimation.coefficient_table import Coefficients
from statlasso.commands.estimation.estimator import Estimator, Fitted, Regressors, weight_results
from statlasso.commands.estimation.least_squares import (
    Observations,
    Regression,
    f_test,
    fit_statistics,
    least_squares,
    ratio,
)
from statlasso.commands.estimation.outcomes import read_outcome
from statlasso.errors import StataError
from statlasso.language.kinds import TEXT
from statlasso.language.syntax import Weight, flag, option, weights
from statlasso.numerics.regression import NormalEquations
from statlasso.output.statistics import Statistics
from statlasso.output.table import Cell, Column, Row, Rule, Table
from statlasso.output.text import Beside, Text
from statlasso.runtime.command import command
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import resolve_terms, series_of, split_dependent
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State


@command("REGress", example="regress score treated i.region c.age##c.age, vce(cluster district)")
class Regress(Estimator):
    """Fit a linear regression by least squares."""

    replays = ("regress",)
    variance_types = ("ols", "robust", "cluster", "hc2", "hc3")

    weight: Weight | None = weights("aweight", "fweight", "iweight", "pweight")
    no_constant: bool = flag("NOConstant", "leave out the constant")
    shows_betas: bool = flag("Beta", "show standardized coefficients")
    hides_table: bool = flag("NOTABle", "leave out the table of coefficients")
    exponentiated_as: str = option("EForm", TEXT, "show exp(b) under this heading", default="")

    def fit(self, state: State) -> None:
        outcome, listed = split_dependent(state, self.varlist)
        terms = resolve_terms(state, listed)
        sample, variance = self.sample(state, [outcome, *series_of(terms)], self.weight)
        if sample.n_observations < 2:
            raise StataError("insufficient observations", 2001)
        rows = Observations.of(state, sample, variance)
        regressors = Regressors(expand_terms(state.data, terms, sample.rows))
        equations = NormalEquations(
            build_design(state.data, regressors.estimable, sample.rows),
            rows.weights if self.weight else None,
            has_constant=not self.no_constant,
        )
        if equations.rank == 0:
            raise StataError("too few variables specified", 102)
        y = read_outcome(state.data, "linear", outcome, sample.rows).outcome
        b, covariance, statistics = least_squares(equations, y, rows)
        after = regressors.without_collinear(state, equations.is_kept)
        fitted = Fitted(regressors, after, b, covariance, equations.has_constant)
        results = {
            **statistics,
            "cmdline": self.line,
            "title": "Linear regression",
            "marginsok": "XB default",
            **variance.results(rows.clusters),
            "depvar": outcome.name,
            "cmd": "regress",
            "properties": "b V",
            "predict": "regres_p",
            "model": "ols",
            "estat_cmd": "regress_estat",
            **weight_results(self.weight),
            **fitted.matrices(),
            "beta": _betas(fitted, equations, rows.sum_of_squares(y, centres=True)),
        }
        state.post_e(results, sample.rows, Regression("linear", outcome, fitted.index()))

    def report(self, state: State, estimates: Estimates) -> None:
        assert isinstance(estimates.model, Regression)
        if not self.hides_header and not state.out.is_quiet:
            state.out.show("", _header(estimates), "")
        shown = Coefficients.of(estimates, estimates.model.index.columns)
        shown = dataclasses.replace(shown, exponentiated_as=self.exponentiated_as)
        if self.shows_betas and (betas := estimates.matrix("beta")):
            shown = dataclasses.replace(shown, betas=np.append(betas.values[0], np.nan))
        with state.out.quiet(state.out.is_quiet or self.hides_table):
            self.show_coefficients(state, shown)


def _betas(fitted: Fitted, equations: NormalEquations, outcome_squares: float) -> Matrix | None:
    """The standardized coefficients."""
    if not fitted.after.columns:
        return None
    scales = np.sqrt(equations.sums_of_squares * ratio(1, outcome_squares))
    betas = fitted.spread(fitted.coefficients * np.append(scales, 0))[:-1]
    return Matrix.of(betas, ["y1"], [column.name for column in fitted.after.columns])


def _header(estimates: Estimates) -> Beside:
    is_robust = bool(estimates.text("vcetype"))
    statistics = fit_statistics(estimates, f_test(estimates), adjusts=not is_robust)
    if is_robust:
        return Beside(Text("Linear regression"), Statistics(statistics, 17, 10), 48)
    return Beside(_analysis_of_variance(estimates), Statistics(statistics, 15, 9), 51)


def _analysis_of_variance(estimates: Estimates) -> Table:
    number = estimates.number
    df_m, df_r = number("df_m"), number("df_r")
    sources = [
        ("Model", number("mss"), df_m),
        ("Residual", number("rss"), df_r),
        ("Total", number("mss") + number("rss"), df_m + df_r),
    ]
    rows: list[Row] = [[name, total, df, ratio(total, df)] for name, total, df in sources]
    rows.insert(2, Rule.CROSSED)
    columns = [
        Column("", 12, pad=1, bar=True),
        Column("", 12, "%11.0g"),
        Column("", 10, "%9.0gc"),
        Column("", 12, "%11.0g"),
    ]
    headings: list[Row] = [["Source", Cell("SS", pad=3), "df", Cell("MS", pad=3)], Rule.CROSSED]
    return Table(columns, rows, headings=headings)
