"""`ivregress 2sls`."""

import math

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
    slopes_test,
)
from statlasso.commands.estimation.outcomes import read_outcome
from statlasso.errors import StataError, syntax_error, unsupported
from statlasso.language.kinds import Kind
from statlasso.language.syntax import Syntax, Weight, argument, flag, weights
from statlasso.language.varlists import Instrumented, Varlist
from statlasso.numerics.arrays import Floats, Mask
from statlasso.numerics.design import DenseBlock, Design
from statlasso.numerics.regression import NormalEquations
from statlasso.numerics.tails import chi2_p
from statlasso.output.statistics import Statistic, Statistics
from statlasso.output.text import Beside, Text
from statlasso.runtime.command import command
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.columns import Column
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import resolve_terms, series_of, split_dependent
from statlasso.runtime.results import Estimates, tidy_results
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
    shows_first: bool = flag("first", "show the first-stage regressions")

    def fit(self, state: State) -> None:
        outcome, listed = split_dependent(state, self.varlist)
        inner, outer, extra = (resolve_terms(state, each) for each in _roles(listed))
        needed = [outcome, *series_of(inner + outer + extra)]
        sample, variance = self.sample(state, needed, self.weight)
        data, rows = state.data, Observations.of(state, sample, variance)
        regressors = Regressors(expand_terms(data, inner + outer, sample.rows))
        instruments = Regressors(expand_terms(data, outer + extra, sample.rows))
        known = {column.identity for column in instruments.estimable}
        endogenous = {
            place: column
            for place, column in enumerate(regressors.estimable)
            if column.identity not in known
        }
        x = build_design(data, regressors.estimable, sample.rows)
        first = self._equations(build_design(data, instruments.estimable, sample.rows), rows)
        second = self._second_stage(x, list(endogenous), first, rows)
        after = regressors.without_collinear(state, second.is_kept)
        if self.shows_first:
            state.out.show("", "First-stage regressions", "-" * 23)
            for column, values in zip(
                endogenous.values(), x.dense(list(endogenous)).T, strict=True
            ):
                self._show_first_stage(
                    state, _first_stage(column, values, instruments, first, rows)
                )

        y = read_outcome(data, "linear", outcome, sample.rows).outcome
        b = second.fit(y)
        residuals = y - x.times(b[:-1]) - b[-1]
        covariance = self._covariance(second, residuals, rows)
        fitted = Fitted(regressors, after, b, covariance, second.has_constant)
        results = {
            "N": rows.n,
            **self._test(b, covariance, rows.residual_df(second.rank)),
            **self._goodness(y, residuals, second.rank, rows),
            "rank": second.rank,
            "cmd": "ivregress",
            "cmdline": self.line,
            "estimator": "2sls",
            "title": "Instrumental variables 2SLS regression",
            "depvar": outcome.name,
            "instd": " ".join(column.label for column in endogenous.values()),
            "insts": " ".join(column.label for column in instruments.estimable),
            "properties": "b V",
            **variance.results(rows.clusters),
            **weight_results(self.weight),
            **fitted.matrices(),
        }
        state.post_e(results, sample.rows, Regression("linear", outcome, fitted.index()))

    def _equations(
        self, x: Design, rows: Observations, wanted: Mask | None = None
    ) -> NormalEquations:
        return NormalEquations(x, rows.weights, has_constant=not self.no_constant, wanted=wanted)

    def _second_stage(
        self, x: Design, endogenous: list[int], first: NormalEquations, rows: Observations
    ) -> NormalEquations:
        """The equations of x, with its endogenous columns replaced by their predictions."""
        is_kept = self._equations(x, rows).is_kept
        predictions = [first.fitted(first.fit(values)) for values in x.dense(endogenous).T]
        both = x.joined(Design((DenseBlock(predictions),), x.n_rows))
        places = np.arange(x.n_columns)
        places[endogenous] = x.n_columns + np.arange(len(endogenous))
        second = self._equations(both.take_columns(places), rows, is_kept)
        if (second.is_kept != is_kept).any():
            message = "equation not identified; must have at least as many instruments not in"
            raise StataError(f"{message}\nthe regression as there are instrumented variables", 481)
        return second

    def _covariance(self, second: NormalEquations, residuals: Floats, rows: Observations) -> Floats:
        corrected, df = rows.covariance(second, residuals), rows.n - second.rank
        if self.is_small:
            return corrected
        if rows.n_clusters:
            return corrected * df / (rows.n - 1) * (1 - 1 / rows.n_clusters)
        return corrected * df / rows.n

    def _test(self, b: Floats, covariance: Floats, df_r: float) -> dict[str, float]:
        wald, df_m = slopes_test(b, covariance)
        if self.is_small:
            return {"df_m": df_m, "F": ratio(wald, df_m), "df_r": df_r}
        return {"df_m": df_m, "chi2": wald}

    def _goodness(
        self, y: Floats, residuals: Floats, rank: int, rows: Observations
    ) -> dict[str, float]:
        has_constant, df = not self.no_constant, rows.n - rank
        rss, tss = rows.sum_of_squares(residuals), rows.sum_of_squares(y, centres=has_constant)
        unexplained = ratio(rss, tss) if rss <= tss else math.nan
        return {
            "rss": rss,
            "mss": tss - rss,
            "r2": 1 - unexplained,
            "r2_a": 1 - unexplained * ratio(rows.n - has_constant, df),
            "rmse": math.sqrt(ratio(rss, df if self.is_small else rows.n)),
        }

    def _show_first_stage(self, state: State, estimates: Estimates) -> None:
        items = fit_statistics(estimates, f_test(estimates), adjusts=True)
        state.out.show("", Beside(Text(""), Statistics(items, 15, 10), 50), "")
        self.show_coefficients(state, Coefficients.of(estimates))

    def report(self, state: State, estimates: Estimates) -> None:
        assert isinstance(estimates.model, Regression)
        is_small = "F" in estimates.results
        test = f_test(estimates) if is_small else _wald_test(estimates)
        statistics = Statistics(fit_statistics(estimates, test, adjusts=False), 15, 10)
        if not self.hides_header:
            state.out.show("", Beside(Text(estimates.text("title")), statistics, 50), "")
        self.show_coefficients(state, Coefficients.of(estimates, estimates.model.index.columns))
        state.out.show(f"Instrumented: {estimates.text('instd')}")
        state.out.show(f" Instruments: {estimates.text('insts')}")


def _roles(listed: Varlist) -> tuple[Varlist, Varlist, Varlist]:
    """The endogenous regressors, the exogenous ones, and the excluded instruments."""
    equations = [each for each in listed if isinstance(each, Instrumented)]
    if len(equations) != 1:
        raise syntax_error(hint="write depvar [exovars] (endovars = instruments)")
    exogenous = tuple(each for each in listed if not isinstance(each, Instrumented))
    return equations[0].endogenous, exogenous, equations[0].instruments


def _first_stage(
    column: Column,
    values: Floats,
    instruments: Regressors,
    equations: NormalEquations,
    rows: Observations,
) -> Estimates:
    b, covariance, statistics = least_squares(equations, values, rows)
    fitted = Fitted(
        instruments, instruments.keeping(equations.is_kept), b, covariance, equations.has_constant
    )
    results = {**statistics, **rows.variance.results(rows.clusters), **fitted.matrices()}
    return Estimates(
        tidy_results({**results, "df_r": rows.n - equations.rank, "depvar": column.label})
    )


def _wald_test(estimates: Estimates) -> list[Statistic]:
    chi2, df = estimates.number("chi2"), estimates.number("df_m")
    return [
        Statistic(f"Wald chi2({df:.0f})", chi2, "%9.2f"),
        Statistic("Prob > chi2", chi2_p(chi2, df), "%9.4f"),
    ]
