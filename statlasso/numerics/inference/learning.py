"""The lassos of one training sample, and the unpenalized refits that predict from them."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.cells import collapsed
from statlasso.numerics.families import Linear
from statlasso.numerics.lasso.pairing import Pair, row_table, suits_pairing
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

    @property
    def kind(self) -> tuple[int, int]:
        """The same for steps on the same rows and columns, which share their cross-products."""
        return id(self.problem.design), id(self.rows)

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
        steps = {place: self.steps[place] for place in places}
        for number, (place, step) in enumerate(steps.items()):
            family = step.problem.family if outcomes is None else Linear(outcomes[number])
            own = step.problem.weights if weights is None else weights
            problem = dataclasses.replace(step.problem, family=family, weights=own)
            steps[place] = step._replace(problem=problem)
        for first, second in zip(places[::2], places[1::2], strict=False):
            if self._suits_pairing(first, second, steps):
                self._fit_pair({first: steps.pop(first), second: steps.pop(second)})
        self._fit_all(steps)
        indexes = np.empty((len(places), len(self.training)))
        for index, place in zip(indexes, places, strict=True):
            index[:] = self._index(place)
        return indexes

    def coefficients(self, place: int) -> Coefficients:
        fit = self.fits[place]
        if fit is None or fit.postselection is None:
            raise NothingSelected
        return fit.postselection

    def _fit_all(self, steps: Mapping[int, Step]) -> None:
        kinds: dict[tuple[int, int], dict[int, Step]] = {}
        for place, step in steps.items():
            kinds.setdefault(step.kind, {})[place] = step
        problems: dict[int, Problem] = {}
        for alike in kinds.values():
            rows = np.flatnonzero(next(iter(alike.values())).rows_among(self.training))
            problems |= zip(alike, _siblings(list(alike.values()), rows), strict=True)
        inner = self.workers if len(steps) == 1 else self.workers.alone()
        self.workers.map(lambda place: self._fit(place, problems[place], inner), steps)

    def _suits_pairing(self, first: int, second: int, steps: Mapping[int, Step]) -> bool:
        """Without cross-fitting, the two would rather have a thread each."""
        one, other = self.folds[first], self.folds[second]
        return (
            one is not None
            and other is not None
            and self.fits[first] is self.fits[second] is None
            and not self.training.all()
            and steps[first].kind == steps[second].kind
            and all(isinstance(steps[place].problem.family, Linear) for place in (first, second))
            and suits_pairing(steps[first].problem.design, one, other)
        )

    def _fit_pair(self, steps: Mapping[int, Step]) -> None:
        folds = [np.asarray(self.folds[place]) for place in steps]
        whole = self.steps[min(steps)].problem
        table = whole.shared("table", lambda: row_table(whole.design))
        rows = np.flatnonzero(steps[min(steps)].rows_among(self.training))
        pair = Pair(table, rows, _siblings(list(steps.values()), rows), folds)
        for place, problem in zip(steps, pair.problems(), strict=True):
            self._fit(place, problem, self.workers)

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


def _siblings(steps: Sequence[Step], rows: Ints) -> list[Problem]:
    """The problems of steps of one kind, on these rows."""
    problems = [step.problem for step in steps]
    if len(rows) == problems[0].design.n_rows:
        return [problems[0].with_outcome(each.family, each.offset) for each in problems]
    first = problems[0].take_rows(rows)
    return [
        first.with_outcome(
            each.family.take(rows), None if each.offset is None else each.offset[rows]
        )
        for each in problems
    ]


def _refit(problem: Problem, selected: Ints) -> Coefficients:
    is_used = ~np.isin(selected, problem.idle)
    design, offset = problem.design.take_columns(selected[is_used]), problem.offset
    if isinstance(problem.family, Linear):
        outcome = problem.family.outcome if offset is None else problem.family.outcome - offset
        design, outcome, weights = collapsed(design, outcome, problem.weights)
        equations = NormalEquations(
            design, weights, has_constant=problem.has_constant, absorbs=True
        )
        b = equations.fit(outcome)
    else:
        weights = np.ones(design.n_rows) if problem.weights is None else problem.weights
        model = IndexLikelihood(problem.family, design, weights, offset, problem.has_constant, True)
        b = maximize(model).coefficients
    values = np.zeros(len(selected))
    values[is_used] = b[:-1]
    return Coefficients(selected, values, float(b[-1]))
