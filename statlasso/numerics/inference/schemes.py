"""Double selection and partialing out.

Step 0 is the lasso for the outcome, and steps 1 to J are those for the variables of interest.
After Belloni, Chernozhukov and Hansen (2014), Belloni, Chernozhukov and Wei (2016), and
Chernozhukov, Hansen and Spindler (2015).
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from statlasso.errors import StataError
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.design import DenseBlock, Design
from statlasso.numerics.families import Family, Linear, Logit
from statlasso.numerics.inference.learning import Learner
from statlasso.numerics.inference.moments import Estimate, Moments, outer_sum, scaled_inverse
from statlasso.numerics.lasso.problem import clusters_among
from statlasso.numerics.likelihood import IndexLikelihood, maximize
from statlasso.numerics.regression import NormalEquations
from statlasso.numerics.separation import find_separations

# What an estimate needs from the lassos. In each array, the first axis runs over the observations.
Nuisance: TypeAlias = Sequence[Floats]


class Scheme(ABC):
    @abstractmethod
    def nuisance(self, learner: Learner) -> Nuisance: ...

    @abstractmethod
    def estimate(self, nuisance: Nuisance, folds: Ints, learners: Sequence[Learner]) -> Estimate:
        """Each row of `nuisance` comes from the learner of its fold."""


@dataclass(frozen=True, eq=False)
class _Effects(Scheme):
    family: Family
    interest: Floats  # one column for each variable
    names: Sequence[str]
    clusters: Ints | None
    # Whether the variables of interest are the first, unpenalized columns of step 0.
    forces_interest: bool

    def nuisance(self, learner: Learner) -> Nuisance:
        """The instruments, the regressors, a first estimate, and the index of the controls."""
        d, n_interest = self.interest, len(self.names)
        start = np.zeros(n_interest)
        if not self.forces_interest:
            indexes = learner.learn(range(1 + n_interest))
            index, residuals = indexes[0], self._residuals(indexes[1:])
            regressors = residuals
        else:
            (eta,) = learner.learn([0])
            start = learner.coefficients(0).values[:n_interest]
            weights = None
            if not isinstance(self.family, Linear):
                weights = np.maximum(self.family.curvature(eta, np.ones(len(eta))), 1e-300)
            residuals = self._residuals(learner.learn(range(1, 1 + n_interest), weights=weights))
            regressors, index = d, eta - d @ start
        return residuals, regressors, np.broadcast_to(start, d.shape), index

    def _residuals(self, fitted: Floats, kept: Ints | slice = slice(None)) -> Floats:
        """What the controls leave of each variable of interest, which must be something.

        `fitted` has a row for each, and is used up.
        """
        interest = self.interest[kept]
        residuals = np.subtract(interest, fitted.T, out=fitted.T)
        for name, left, whole in zip(self.names, residuals.T, interest.T, strict=True):
            if left @ left <= 1e-12 * len(left) * whole.var():
                hint = "no variation is left to estimate its effect from; remove those controls"
                raise StataError(
                    f"{name} is collinear with its controls", 498, hint=hint, word=name
                )
        return residuals


@dataclass(frozen=True, eq=False)
class PartialingOut(_Effects):
    averages_folds: bool = False  # solve fold by fold (DML1), rather than once (DML2)

    def estimate(self, nuisance: Nuisance, folds: Ints, learners: Sequence[Learner]) -> Estimate:
        instruments, regressors, starts, index = nuisance
        moments = Moments(self.family, instruments, regressors, index)
        start = starts.mean(axis=0) if self.forces_interest else starts[0]
        if self.averages_folds:
            parts = (np.flatnonzero(folds == fold) for fold in range(len(learners)))
            a = np.mean([moments.take(rows).root(start) for rows in parts], axis=0)
        else:
            a = moments.root(start)
        variance = moments.variance(a, folds, self.clusters)
        if len(learners) == 1 and isinstance(self.family, Linear):
            variance *= _regression_factor(len(folds), len(a), self.clusters)
        return Estimate(a, variance)


@dataclass(frozen=True, eq=False)
class InstrumentalPartialingOut(PartialingOut):
    """The E endogenous variables come first, and steps 1 to E are their first stages.

    J more steps partial the controls out of their predictions and of the exogenous variables.
    """

    n_endogenous: int = 1
    first_instrument: int = 0  # among the columns of a first stage

    def nuisance(self, learner: Learner) -> Nuisance:
        n_first = self.n_endogenous
        index, *predicted = learner.learn(range(1 + n_first))
        for step, name in enumerate(self.names[:n_first], 1):
            if not (learner.coefficients(step).columns >= self.first_instrument).any():
                hint = "the instruments are too weak; the model is not identified"
                raise StataError(f"no instruments selected for {name}", 498, hint=hint, word=name)
        predicted += list(self.interest.T[n_first:])
        fitted = learner.learn(range(1 + n_first, 1 + n_first + len(self.names)), predicted)
        instruments = (np.array(predicted) - fitted).T
        return instruments, self._residuals(fitted), 0 * instruments, index


@dataclass(frozen=True, eq=False)
class DoubleSelection(_Effects):
    variance_type: str = "robust"

    def estimate(self, nuisance: Nuisance, folds: Ints, learners: Sequence[Learner]) -> Estimate:
        """Partialing the controls out gives the variance of the effects without the rest of it."""
        controls, offset = self._selected_controls(learners[0]), learners[0].steps[0].problem.offset
        is_used = np.ones(controls.n_rows, dtype=bool)
        if isinstance(self.family, Logit):
            both = self._with_interest(controls, self.interest)
            is_used = find_separations(both, self.family.outcome)[1]
        rows = np.flatnonzero(is_used)
        family, controls = self.family.take(rows), controls.take_rows(rows)
        ones = weights = np.ones(len(rows))
        if not isinstance(family, Linear):
            self._require_variation(rows)
            both = self._with_interest(controls, self.interest[rows])
            model = IndexLikelihood(
                family, both, ones, None if offset is None else offset[rows], absorbs=True
            )
            b, _, is_converged = maximize(model)
            if not is_converged:
                raise StataError("convergence not achieved", 430)
            a, eta = b[: len(self.names)], model.eta(b)
            weights = np.maximum(family.curvature(eta, ones), 1e-30)
            errors = family.outcome - family.mean(eta)

        equations = NormalEquations(controls, weights, absorbs=True)
        fitted = [equations.fitted(equations.fit(d)) for d in self.interest[rows].T]
        z = self._residuals(np.array(fitted), rows)
        bread = scaled_inverse(z.T @ (z * weights[:, None]))
        clusters = clusters_among(self.clusters, rows)
        rank = 1
        if isinstance(family, Linear):
            u = family.outcome - equations.fitted(equations.fit(family.outcome))
            a = Moments(Linear(u), z, z, 0 * u).root(np.zeros(len(self.names)))
            errors, rank = u - z @ a, equations.rank + len(a)

        if self.variance_type == "oim":
            return Estimate(a, bread, is_used)
        factor = _regression_factor(len(rows), rank, clusters)
        if self.variance_type == "ols":
            return Estimate(a, factor * np.mean(errors**2) * bread, is_used)
        if self.variance_type in ("hc2", "hc3"):
            room = 1 - equations.leverages() - np.einsum("ij,ij->i", z @ bread, z)
            power = 0.5 if self.variance_type == "hc2" else 1
            errors, factor = errors / np.where(room > 1e-10, room, np.inf) ** power, 1
        return Estimate(a, factor * outer_sum(z @ bread * errors[:, None], ones, clusters), is_used)

    def _selected_controls(self, learner: Learner) -> Design:
        n_interest, problem = len(self.names), learner.steps[1].problem
        chosen = [learner.coefficients(step).columns for step in range(1 + n_interest)]
        chosen[0] = chosen[0] - n_interest * self.forces_interest
        union = np.setdiff1d(np.concatenate(chosen), np.array(problem.idle, dtype=np.intp))
        return problem.design.take_columns(union[union >= 0])

    def _require_variation(self, rows: Ints) -> None:
        for name, values in zip(self.names, self.interest[rows].T, strict=True):
            if not len(values) or np.ptp(values) == 0:
                message = f"{name} does not vary once the perfectly predicted rows are dropped"
                raise StataError(message, 2000, word=name)

    @staticmethod
    def _with_interest(controls: Design, interest: Floats) -> Design:
        return Design((DenseBlock(list(interest.T)),), len(interest)).joined(controls)


def _regression_factor(n: int, rank: int, clusters: Ints | None) -> float:
    """The small-sample factor of a sandwich, as in `regress`."""
    if n <= rank:
        raise StataError(
            "insufficient observations", 2001, hint="as many terms were selected as there are rows"
        )
    if clusters is None:
        return n / (n - rank)
    n_clusters = int(clusters.max()) + 1
    return n_clusters / (n_clusters - 1) * (n - 1) / (n - rank)
