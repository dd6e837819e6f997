"""The lassos of one training sample, and the unpenalized refits that predict from them."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.families import Linear
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.lasso.results import Coefficients, LassoFit
from statlasso.numerics.lasso.selection import fit_lasso
from statlasso.numerics.lasso.spec import LassoSpec
from statlasso.numerics.likelihood import IndexLikelihood, maximize
from statlasso.numerics.regression import NormalEquations
from statlasso.numerics.workers import Workers


class Step(NamedTuple):
    """One lasso of a scheme. Its problem covers the whole sample; it is fitted on `rows`."""

    problem: Problem
    spec: LassoSpec
    rows: Mask | None = None

    def rows_among(self, training: Mask) -> Mask:
        return training if self.rows is None else training & self.rows


class NothingSelected(Exception):
    """A lasso's rule chose no lambda, so the scheme cannot go on."""


@dataclass
class Learner:
    """A step whose lasso is already in `fits` keeps its selection, and is only refitted."""

    steps: Sequence[Step]
    training: Mask
    folds: Sequence[Ints | None]  # of each step's cross-validation
    fits: list[LassoFit | None]
    workers: Workers
    on_lasso_done: Callable[[], None]

    def learn(
        self,
        places: Sequence[int],
        outcomes: Sequence[Floats] | None = None,
        weights: Floats | None = None,
    ) -> Floats:
        """A row for each of these steps: its linear index. Their outcomes may be given anew."""
        problems = self._problems(places, outcomes, weights)
        inner = self.workers if len(places) == 1 else self.workers.alone()
        self.workers.map(lambda place: self._fit(place, problems[place], inner), places)
        indexes = np.empty((len(places), len(self.training)))
        for index, place in zip(indexes, places, strict=True):
            index[:] = self._index(place)
        return indexes

    def coefficients(self, place: int) -> Coefficients:
        fit = self.fits[place]
        if fit is None or fit.postselection is None:
            raise NothingSelected
        return fit.postselection

    def _problems(
        self, places: Sequence[int], outcomes: Sequence[Floats] | None, weights: Floats | None
    ) -> dict[int, Problem]:
        """Steps on the same rows and columns share their cross-products."""
        problems, first_of_kind = {}, dict[tuple[int, int], tuple[Problem, Ints | slice]]()
        for number, place in enumerate(places):
            step = self.steps[place]
            whole, kind = step.problem, (id(step.problem.design), id(step.rows))
            if kind not in first_of_kind:
                first = dataclasses.replace(
                    whole, weights=whole.weights if weights is None else weights
                )
                numbers = np.flatnonzero(step.rows_among(self.training))
                is_all = len(numbers) == whole.design.n_rows
                first_of_kind[kind] = (
                    (first, slice(None)) if is_all else (first.take_rows(numbers), numbers)
                )
            first, rows = first_of_kind[kind]
            family = whole.family if outcomes is None else Linear(outcomes[number])
            offset = None if whole.offset is None else whole.offset[rows]
            problems[place] = first.with_outcome(family.take(rows), offset)
        return problems

    def _fit(self, place: int, problem: Problem, workers: Workers) -> None:
        fit = self.fits[place]
        if fit is None:
            # A clustered lasso weights its rows, and the refit must not.
            refits = problem.clusters is None
            fit = fit_lasso(
                problem, self.steps[place].spec, self.folds[place], workers, refits=refits
            )
        if fit.choice and fit.postselection is None:
            fit = fit.with_choice(fit.choice, _refit(problem, fit.selected(fit.choice)))
        self.fits[place] = fit
        self.on_lasso_done()

    def _index(self, place: int) -> Floats:
        problem, coefficients = self.steps[place].problem, self.coefficients(place)
        values = np.zeros(problem.design.n_columns)
        values[coefficients.columns] = coefficients.values
        index = problem.design.times(values) + coefficients.constant
        return index if problem.offset is None else index + problem.offset


def _refit(problem: Problem, selected: Ints) -> Coefficients:
    is_used = ~np.isin(selected, problem.idle)
    design, offset = problem.design.take_columns(selected[is_used]), problem.offset
    if isinstance(problem.family, Linear):
        equations = NormalEquations(
            design, problem.weights, has_constant=problem.has_constant, absorbs=True
        )
        b = equations.fit(problem.family.outcome - (0 if offset is None else offset))
    else:
        weights = np.ones(design.n_rows) if problem.weights is None else problem.weights
        model = IndexLikelihood(problem.family, design, weights, offset, problem.has_constant, True)
        b = maximize(model).coefficients
    values = np.zeros(len(selected))
    values[is_used] = b[:-1]
    return Coefficients(selected, values, float(b[-1]))
