"""`mean`."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from statlasso.commands.estimation.coefficient_table import Coefficients
from statlasso.commands.estimation.estimator import Estimator, weight_results
from statlasso.commands.estimation.stubs import Stub, column_named, level_text
from statlasso.data.dataset import Dataset
from statlasso.errors import StataError
from statlasso.language.kinds import VARLIST
from statlasso.language.syntax import Weight, option, weights
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.regression import cluster_totals
from statlasso.output.statistics import Statistic, Statistics
from statlasso.output.text import Beside, Text
from statlasso.runtime.command import command
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.columns import Column, Series
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import resolve_terms, series_of
from statlasso.runtime.groups import factorize
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates
from statlasso.runtime.sample import Sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variables

_BODY_WIDTH = 50


class _Groups(NamedTuple):
    codes: Ints  # of each row
    suffixes: list[str]  # of the names in e(b), such as @1.female


@command("mean", example="mean age income, over(female)")
class Mean(Estimator):
    """Estimate means, with their standard errors."""

    replays = ("mean",)
    variance_types = ("analytic", "robust", "cluster")

    weight: Weight | None = weights("aweight", "fweight", "iweight", "pweight")
    over: Varlist = option("over", VARLIST, "for each combination of these", default=())

    def fit(self, state: State) -> None:
        terms = resolve_terms(state, self.varlist)
        over = [each.name for each in find_numeric_variables(state, self.over)]
        sample, variance = self.sample(state, [*series_of(terms), *map(Series, over)], self.weight)
        columns = expand_terms(state.data, terms, sample.rows, all_levels=True)
        x = build_design(state.data, columns, sample.rows).dense()
        groups, clusters = (
            _groups(state.data, over, sample.rows),
            variance.clusters(state, sample.rows),
        )
        means = _GroupMeans(x, sample, groups.codes)
        n_units = sample.n_observations if clusters is None else int(clusters.max()) + 1
        if variance.is_robust:
            covariance = means.linearized_covariance(clusters, n_units)
        else:
            covariance = means.covariance()
        names = [_name(column, suffix) for column in columns for suffix in groups.suffixes]
        results = {
            "N": sample.n_observations,
            "df_r": n_units - 1,
            "N_over": len(groups.suffixes),
            "cmd": "mean",
            "cmdline": self.line,
            "title": "Mean estimation",
            "depvar": "Mean",
            "over": " ".join(over),
            "properties": "b V",
            **variance.results(clusters),
            "vcetype": None if clusters is None else "Robust",
            **weight_results(self.weight),
            "b": Matrix.of(means.values.T.ravel(), ["y1"], names),
            "V": Matrix.of(covariance, names, names),
        }
        state.post_e(results, sample.rows)

    def report(self, state: State, estimates: Estimates) -> None:
        shown = dataclasses.replace(Coefficients.of(estimates), outcome="", heading="Mean")
        if estimates.text("over"):
            stubs = list(_stubs(shown.names, None if self.hides_labels else state.data))
            shown = dataclasses.replace(shown, equations=[("", stubs)])
        options = dataclasses.replace(self, hides_tests=True)
        if not self.hides_header:
            width = options.stub_width(state, "", shown.equations) + _BODY_WIDTH
            count = Statistics([Statistic("Number of obs", estimates.number("N"))])
            state.out.show("", Beside(Text("Mean estimation"), count, width - count.width), "")
        options.show_coefficients(state, shown)


class _GroupMeans:
    """Covariances are ordered by variable, and within it by group."""

    def __init__(self, x: Floats, sample: Sample, groups: Ints) -> None:
        ones = np.ones(len(x))
        weights = ones if sample.weights is None else sample.weights
        self._counts = weights if sample.weight_type in ("fweight", "iweight") else ones
        self._groups = groups
        shares = weights / np.bincount(groups, weights)[groups]
        self.values = cluster_totals(x * shares[:, None], groups)  # by group and variable
        self._deviations = x - self.values[groups]
        self._scores = self._deviations * shares[:, None]

    def covariance(self) -> Floats:
        df = np.bincount(self._groups, self._counts) - 1
        scales = 1 / np.where(df > 0, df, np.nan)[self._groups]
        return self._within_groups(self._scores * scales[:, None], self._deviations)

    def linearized_covariance(self, clusters: Ints | None, n_units: float) -> Floats:
        factor = n_units / (n_units - 1) if n_units > 1 else np.nan
        if clusters is None:
            return factor * self._within_groups(self._scores / self._counts[:, None], self._scores)
        n_groups, n_variables = self.values.shape
        totals = np.zeros((int(n_units), n_groups, n_variables))
        np.add.at(totals, (clusters, self._groups), self._scores)
        by_cluster = totals.transpose(0, 2, 1).reshape(len(totals), -1)
        return factor * (by_cluster.T @ by_cluster)

    def _within_groups(self, left: Floats, right: Floats) -> Floats:
        n_groups = len(self.values)
        products = np.zeros((self.values.size, self.values.size))
        for group in range(n_groups):
            rows = self._groups == group
            products[group::n_groups, group::n_groups] = left[rows].T @ right[rows]
        return products


def _groups(data: Dataset, over: list[str], rows: Mask) -> _Groups:
    if not over:
        return _Groups(np.zeros(int(rows.sum()), dtype=np.intp), [""])
    values = np.column_stack([data[name].numbers(rows) for name in over])
    if (values < 0).any() or (values % 1).any():
        raise StataError("over() variables must hold nonnegative integers", 452)
    codes: Ints = np.zeros(len(values), dtype=np.intp)
    for column in values.T:
        levels, own = factorize(column)
        codes = factorize(codes * len(levels) + own)[1]
    cells = np.zeros((int(codes.max()) + 1, len(over)))
    cells[codes] = values
    return _Groups(codes, ["@" + "#".join(map("{:.0f}.{}".format, cell, over)) for cell in cells])


def _name(column: Column, suffix: str) -> str:
    if not suffix:
        return column.name
    return (column.label if column.is_factor else f"c.{column.label.removeprefix('c.')}") + suffix


def _stubs(names: Sequence[str], data: Dataset | None) -> Iterator[Stub]:
    """A block for each variable, with a line for each group."""
    blocks = itertools.groupby(enumerate(names), lambda entry: entry[1].partition("@")[0])
    for number, (variable, entries) in enumerate(blocks):
        cells = {place: column_named(name.partition("@")[2]) for place, name in entries}
        over = "#".join(part.series.name for part in next(iter(cells.values())).parts)
        if number:
            yield Stub("")
        yield Stub(f"{variable}@{over}")
        for place, cell in cells.items():
            yield Stub(level_text(cell, data), place, is_level=True)
