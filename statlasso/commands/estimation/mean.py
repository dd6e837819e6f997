"""`mean`."""

import dataclasses

import numpy as np

from statlasso.commands.estimation.coefficient_table import Coefficients
from statlasso.commands.estimation.estimator import Estimator, weight_results
from statlasso.commands.estimation.stubs import column_named
from statlasso.language.kinds import VARIABLE
from statlasso.language.syntax import Weight, option, weights
from statlasso.numerics.regression import cluster_totals
from statlasso.output.statistics import Statistic, Statistics
from statlasso.output.text import Beside, Text
from statlasso.runtime.command import command
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.columns import Column, Series
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import Factor, resolve_terms, series_of
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variable


@command("mean", example="mean age income, over(female)")
class Mean(Estimator):
    """Estimate means, with their standard errors."""

    replays = ("mean",)
    variance_types = ("analytic", "robust", "cluster")

    weight: Weight | None = weights("aweight", "fweight", "iweight", "pweight")
    over: str | None = option("over", VARIABLE, "for each value of this variable")

    def fit(self, state: State) -> None:
        terms = resolve_terms(state, self.varlist)
        over = [Series(find_numeric_variable(state, self.over).name)] if self.over else []
        sample, variance = self.sample(state, [*series_of(terms), *over], self.weight)
        data, rows, n = state.data, sample.rows, sample.n_observations
        columns = expand_terms(data, terms, rows, all_levels=True)
        levels = expand_terms(data, [(Factor(each, True),) for each in over], rows, all_levels=True)
        members = build_design(data, levels, rows).dense() if over else np.ones((sample.n_rows, 1))
        w = np.ones(sample.n_rows) if sample.weights is None else sample.weights
        counts = w if sample.weight_type == "fweight" else np.ones(sample.n_rows)
        x, shares = build_design(data, columns, rows).dense(), members * w[:, None] / (w @ members)
        means = x.T @ shares
        deviations = ((x[:, :, None] - means) * members[:, None]).reshape(len(x), -1)
        shares, clusters = np.tile(shares, len(columns)), variance.clusters(state, rows)
        with np.errstate(divide="ignore", invalid="ignore"):
            if variance.is_robust:
                totals = cluster_totals(
                    deviations
                    * shares
                    / np.sqrt(counts if clusters is None else np.ones(len(x)))[:, None],
                    clusters,
                )
                n_units = n if clusters is None else len(totals)
                covariance = totals.T @ totals * np.divide(n_units, n_units - 1)
            else:
                n_units = n
                covariance = (
                    (deviations * shares).T
                    @ deviations
                    / np.tile(counts @ members - 1, len(columns))
                )
                covariance[np.isnan(covariance) & ~np.eye(len(covariance), dtype=bool)] = 0
        names = [
            Column(c.parts + level.parts).name if over else c.name
            for c in columns
            for level in levels or [c]
        ]
        names = ["@".join(name.rsplit("#", 1)) for name in names] if over else names
        results = {
            "N": n,
            "df_r": n_units - 1,
            "N_over": members.shape[1],
            "cmd": "mean",
            "cmdline": self.line,
            "title": "Mean estimation",
            "depvar": "Mean",
            "over": over[0].name if over else None,
            "properties": "b V",
            **variance.results(clusters),
            **weight_results(self.weight),
            "b": Matrix.of(means.ravel(), ["y1"], names),
            "V": Matrix.of(covariance, names, names),
        }
        state.post_e(results, rows)

    def report(self, state: State, estimates: Estimates) -> None:
        shown = Coefficients.of(estimates)
        columns = [column_named(name.replace("@", "#")) for name in shown.names]
        columns = [
            Column(tuple(sorted(c.parts, key=lambda part: part.level is None))) for c in columns
        ]
        if not self.hides_header:
            count = Statistics([Statistic("Number of obs", estimates.number("N"))])
            state.out.show("", Beside(Text("Mean estimation"), count, 62 - count.width), "")
        shown = dataclasses.replace(shown, outcome="", columns=columns, heading="Mean")
        dataclasses.replace(self, hides_tests=True).show_coefficients(state, shown)
