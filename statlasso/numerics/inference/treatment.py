"""Treatment effects by augmented inverse-probability weighting (Chernozhukov et al., 2018).

Steps 0 and 1 are the lassos for the outcome of the untreated and the treated, and step 2 is that
for the treatment.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from statlasso.numerics.arrays import Ints, Mask
from statlasso.numerics.inference.learning import Learner
from statlasso.numerics.inference.moments import Estimate, fold_weights, outer_sum
from statlasso.numerics.inference.schemes import Nuisance, Scheme


class NoOverlap(Exception):
    def __init__(self, rows: Mask) -> None:
        super().__init__()
        self.rows = rows  # those whose treatment is all but certain


@dataclass(frozen=True, eq=False)
class AugmentedWeighting(Scheme):
    """Estimates an effect and the untreated mean, or with `pomeans` both potential means."""

    statistic: str  # ate, atet or pomeans
    tolerance: float

    def nuisance(self, learner: Learner) -> Nuisance:
        indexes = learner.learn(range(3))
        families = [step.problem.family for step in learner.steps]
        return [f.mean(index) for f, index in zip(families, indexes, strict=True)]

    def estimate(self, nuisance: Nuisance, folds: Ints, learners: Sequence[Learner]) -> Estimate:
        untreated, treated, propensity = nuisance
        is_certain = np.minimum(propensity, 1 - propensity) < self.tolerance
        if is_certain.any():
            raise NoOverlap(is_certain)
        problem = learners[0].steps[2].problem
        y, t = learners[0].steps[0].problem.family.outcome, problem.family.outcome
        correction = (1 - t) * (y - untreated) / (1 - propensity)
        population = np.ones(len(y))
        if self.statistic == "atet":
            without = t * untreated + propensity * correction
            terms, population = np.column_stack([t * y - without, without]), t
        else:
            without, with_it = untreated + correction, treated + t * (y - treated) / propensity
            pair = (
                [without, with_it] if self.statistic == "pomeans" else [with_it - without, without]
            )
            terms = np.column_stack(pair)
        weights = np.ones(len(y)) if problem.weights is None else problem.weights
        size = float(weights @ population)
        estimates = weights @ terms / size
        influences = (terms - np.outer(population, estimates)) * (weights / size)[:, None]
        repeats = problem.counts if problem.clusters is None else 1
        variance = outer_sum(influences, fold_weights(folds) / repeats, problem.clusters)
        return Estimate(estimates, variance)
