"""`lassogof`."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from statlasso.commands.estimation.models import IndexModel, LinearIndex, weight_of
from statlasso.commands.estimation.outcomes import read_outcome
from statlasso.commands.estimation.stored import ESTIMATES, find_estimates
from statlasso.commands.lasso.model import LassoModel
from statlasso.commands.lasso.prediction import WhichCoefficients
from statlasso.commands.lasso.reports import Export
from statlasso.data.formats import macro_text
from statlasso.data.names import abbreviate
from statlasso.errors import StataError, no_observations
from statlasso.language.kinds import VARIABLE
from statlasso.language.syntax import Subset, argument, flag, if_in, option
from statlasso.numerics.arrays import Floats, Mask
from statlasso.output.table import Cell, Column, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.columns import Series
from statlasso.runtime.design.terms import complete_rows
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates
from statlasso.runtime.sample import Sample, select_sample, selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variable


class _Fit(NamedTuple):
    deviance: float
    ratio: float
    n_observations: float


class _Group(NamedTuple):
    level: str
    label: str
    rows: Mask


@dataclass(frozen=True, eq=False)
class _Predictions:
    family: str
    outcome: Series
    index: LinearIndex
    eta: Floats
    sample: Sample

    def fit_in(self, state: State, rows: Mask) -> _Fit:
        """The null model is fitted to these same rows, so the ratio can be negative."""
        sample = self.sample.restricted_to(rows)
        if sample.n_rows == 0:
            return _Fit(np.nan, np.nan, 0)
        family = read_outcome(state.data, self.family, self.outcome, sample.rows)
        weights = np.ones(sample.n_rows) if sample.weights is None else sample.weights
        shares = weights / weights.sum()
        deviance = float(family.evaluate(self.eta[None, sample.rows], shares[None])[0][0])
        offset = self.index.offset
        null = family.null_deviance(
            shares, offset.values(state.data)[sample.rows] if offset else None
        )
        return _Fit(
            deviance, 1 - deviance / null if null > 1e-200 else np.nan, sample.n_observations
        )


@command(
    "lassogof",
    example="splitsample, generate(half) rseed(1)\n"
    "lasso linear score x1-x30 if half == 1, nolog\n"
    "lassogof, over(half)",
)
class LassoGof(Command, WhichCoefficients, Export):
    """Measure how well models predict, in any rows that have their variables.

    Stored results of regress, logit, probit, poisson and stcox may stand beside lassos.
    """

    stored: tuple[str, ...] = argument(ESTIMATES, default=())
    subset: Subset = if_in()
    over: str | None = option("over", VARIABLE, "one row for each value of this variable")
    unweighted: bool = flag("NOWeights", "ignore the weights that the models were fitted with")

    def run(self, state: State) -> None:
        found = find_estimates(state, self.stored)
        names = [name for name, _ in found]
        rows = selected_rows(state, self.subset)
        models = [self._predictions(state, name, estimates, rows) for name, estimates in found]
        over = self.over and find_numeric_variable(state, self.over).name
        groups = list(_groups(state, over, rows)) if over else [_Group("", "", rows)]
        fits = [[model.fit_in(state, group.rows) for group in groups] for model in models]
        if not any(fit.n_observations for each in fits for fit in each):
            raise no_observations()
        is_linear = all(model.family == "linear" for model in models)
        table = _table(names if self.stored else None, over, groups, fits, is_linear)
        self.show(state, [table], "", f"{self.scale.capitalize()} coefficients", table)
        labels = [f"{n}:{g.level}.{over}" if over else n for n in names for g in groups]
        headings = ["MSE", "R_squared", "Obs"] if is_linear else ["deviance", "devratio", "Obs"]
        state.post_r(
            {
                "names": " ".join(names),
                "over_var": over,
                "over_levels": " ".join(group.level for group in groups),
                "table": Matrix.of([fit for each in fits for fit in each], labels, headings),
            }
        )

    def _predictions(
        self, state: State, name: str, estimates: Estimates, rows: Mask
    ) -> _Predictions:
        model = estimates.model
        if isinstance(model, LassoModel):
            family, outcome, index = (
                model.recipe.family,
                model.recipe.outcome,
                model.index(self.scale),
            )
        elif isinstance(model, IndexModel):
            family, outcome, index = model.family, model.outcome, model.index
        else:
            message = f"lassogof not allowed after {estimates.text('cmd') or name}"
            raise StataError(message, 321, word=name)
        weight = None if self.unweighted else weight_of(estimates)
        eta = index.values(state.data, rows)
        usable = ~np.isnan(eta) & complete_rows(state.data, [outcome])
        sample = select_sample(state, self.subset, weight).restricted_to(usable)
        return _Predictions(family, outcome, index, eta, sample)


def _groups(state: State, over: str, rows: Mask) -> Iterator[_Group]:
    variable, labels = state.data[over], state.data.labels_of(over)
    values = variable.numbers()
    for level in np.unique(values[rows & ~variable.is_missing()]).tolist():
        yield _Group(macro_text(level), labels.get(level, macro_text(level)), values == level)


def _table(
    names: list[str] | None,
    over: str | None,
    groups: list[_Group],
    fits: list[list[_Fit]],
    is_linear: bool,
) -> Table:
    measures = [
        Column("MSE" if is_linear else "Deviance", 12),
        Column("R-squared" if is_linear else "Deviance\nratio", 13, "%9.4f"),
        Column("Obs", 11, "%10.0gc"),
    ]
    rows: list[Row] = []
    if names and over:
        stub = Column(f"Name{abbreviate(over, 10):>19}", 23, pad=1, bar=True)
        for name, own in zip(names, fits, strict=True):
            rows += [Rule.CROSSED] * bool(rows) + [[Cell(name[:23], align="<")]]
            rows += [[group.label[:23], *fit] for group, fit in zip(groups, own, strict=True)]
    elif names or over:
        stub = Column(abbreviate(over, 11) if over else "Name", 11, pad=1, bar=True)
        labels = [abbreviate(name, 12) for name in names or ()] or [g.label[:12] for g in groups]
        flat = [fit for own in fits for fit in own]
        rows = [[label, *fit] for label, fit in zip(labels, flat, strict=True)]
    else:
        return Table([dataclasses.replace(measures[0], width=11), *measures[1:]], fits[0], True)
    return Table([stub, *measures], rows, framed=True)
