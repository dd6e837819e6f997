"""`ivregress 2sls`."""

import math

import numpy as np

from statlasso.commands.estimation.coefficient_table import Coefficients
from statlasso.commands.estimation.estimator import Estimator, Fitted, Regressors, weight_results
from statlasso.commands.estimation.regress import (
    Regression,
    ratio,
    regression_variance,
    scaled_weights,
)
from statlasso.errors import StataError, syntax_error, unsupported
from statlasso.language.kinds import Kind
from statlasso.language.syntax import Syntax, Weight, argument, flag, weights
from statlasso.language.varlists import Instrumented
from statlasso.numerics.design import DenseBlock, Design
from statlasso.numerics.regression import NormalEquations
from statlasso.numerics.symmetric import wald_statistic
from statlasso.numerics.tails import chi2_p, f_p
from statlasso.output.statistics import Statistic, Statistics
from statlasso.output.text import Beside, Text
from statlasso.runtime.command import command
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.series import series_values
from statlasso.runtime.design.terms import resolve_terms, series_of, split_dependent
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State


def _read_estimator(word: str) -> str:
    if word != "2sls":
        raise unsupported(f"ivregress {word}", hint="only ivregress 2sls is")
    return word


class _WithEstimator(Syntax):
    estimator: str = argument(Kind("2sls", _read_estimator), default="2sls")


@command("ivregress", example="ivregress 2sls score treated (exercise = z1 z2), robust")
class TwoStage(Estimator, _WithEstimator):
    """Fit a linear model with endogenous regressors by two-stage least squares."""

    replays = ("ivregress",)
    variance_types = ("unadjusted", "robust", "cluster")

    weight: Weight | None = weights("aweight", "fweight", "iweight", "pweight")
    no_constant: bool = flag("NOCONStant", "leave out the constant")
    is_small: bool = flag("small", "adjust for degrees of freedom, and use t and F")

    def fit(self, state: State) -> None:
        outcome, listed = split_dependent(state, self.varlist)
        equations = [each for each in listed if isinstance(each, Instrumented)]
        if len(equations) != 1:
            raise syntax_error(hint="write depvar [exovars] (endovars = instruments)")
        lists = (
            equations[0].endogenous,
            tuple(e for e in listed if e is not equations[0]),
            equations[0].instruments,
        )
        inner, outer, extra = (resolve_terms(state, each) for each in lists)
        sample, variance = self.sample(
            state, [outcome, *series_of(inner + outer + extra)], self.weight
        )
        data, rows, has_constant = state.data, sample.rows, not self.no_constant
        w, n = scaled_weights(state, sample, variance)
        before = Regressors(expand_terms(data, inner + outer, rows))
        instruments = Regressors(expand_terms(data, outer + extra, rows)).estimable
        x = build_design(data, before.estimable, rows)
        is_kept = NormalEquations(x, w, has_constant=has_constant).is_kept
        first = NormalEquations(build_design(data, instruments, rows), w, has_constant=has_constant)
        known = {column.identity for column in instruments}
        endogenous = [place for place, c in enumerate(before.estimable) if c.identity not in known]
        predicted = Design(
            (DenseBlock([first.fitted(first.fit(d)) for d in x.dense(endogenous).T]),), x.n_rows
        )
        places = np.arange(x.n_columns)
        places[endogenous] = x.n_columns + np.arange(len(endogenous))
        second = NormalEquations(
            x.joined(predicted).take_columns(places), w, has_constant=has_constant, wanted=is_kept
        )
        if (second.is_kept != is_kept).any():
            message = "equation not identified; must have at least as many instruments not in"
            raise StataError(f"{message}\nthe regression as there are instrumented variables", 481)

        y, clusters = series_values(data, outcome)[rows], variance.clusters(state, rows)
        b = second.fit(y)
        residuals, df_r = y - x.times(b[:-1]) - b[-1], n - second.rank
        kind, counts = (
            "robust" if variance.is_robust else "ols",
            w if sample.weight_type == "fweight" else None,
        )
        covariance = regression_variance(second, residuals, w, n, kind, clusters, counts)
        n_clusters = 0 if clusters is None else int(clusters.max()) + 1
        if not self.is_small:
            covariance *= df_r / n if clusters is None else df_r / (n - 1) * (1 - 1 / n_clusters)
        fitted = Fitted(
            before, before.without_collinear(state, is_kept), b, covariance, has_constant
        )
        rss, tss = (
            float(w @ residuals**2),
            float(w @ (y - has_constant * np.average(y, weights=w)) ** 2),
        )
        wald, df_m = wald_statistic(b[:-1], np.nan_to_num(covariance[:-1, :-1]))
        test = (
            {"F": ratio(wald, df_m), "df_r": n_clusters - 1 if n_clusters else df_r}
            if self.is_small
            else {"chi2": wald}
        )
        results = {
            "N": n,
            "df_m": df_m,
            **test,
            "rss": rss,
            "mss": tss - rss,
            "r2": 1 - rss / tss if 0 < tss >= rss else math.nan,
            "rmse": math.sqrt(ratio(rss, df_r if self.is_small else n)),
            "rank": second.rank,
            "cmd": "ivregress",
            "cmdline": self.line,
            "estimator": "2sls",
            "title": "Instrumental variables 2SLS regression",
            "depvar": outcome.name,
            "instd": " ".join(before.estimable[place].label for place in endogenous),
            "insts": " ".join(column.label for column in instruments),
            "properties": "b V",
            **variance.results(clusters),
            **weight_results(self.weight),
            **fitted.matrices(),
        }
        state.post_e(results, rows, Regression("linear", outcome, fitted.index()))

    def report(self, state: State, estimates: Estimates) -> None:
        assert isinstance(estimates.model, Regression)
        number, df = estimates.number, estimates.number("df_m")
        if "F" in estimates.results:
            test = (
                (f"F({df:.0f}, {number('df_r'):.0f})", number("F")),
                ("Prob > F", f_p(number("F"), df, number("df_r"))),
            )
        else:
            test = (
                (f"Wald chi2({df:.0f})", number("chi2")),
                ("Prob > chi2", chi2_p(number("chi2"), df)),
            )
        items = [
            Statistic("Number of obs", number("N")),
            Statistic(*test[0], "%9.2f"),
            Statistic(*test[1], "%9.4f"),
            Statistic("R-squared", number("r2"), "%9.4f"),
            Statistic("Root MSE", number("rmse"), "%7.0g"),
        ]
        if not self.hides_header:
            state.out.show(
                "", Beside(Text(estimates.text("title")), Statistics(items, 15, 10), 50), ""
            )
        self.show_coefficients(state, Coefficients.of(estimates, estimates.model.index.columns))
        state.out.show(
            f"Instrumented: {estimates.text('instd')}", f" Instruments: {estimates.text('insts')}"
        )
