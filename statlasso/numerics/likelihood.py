"""Maximum likelihood by Newton's method: one driver, and the models of a linear index."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.design import Design
from statlasso.numerics.families import Family
from statlasso.numerics.regression import NormalEquations

_GAIN = 1e-13  # relative; a step that gains less is the last


class Likelihood(Protocol):
    def start(self) -> Floats: ...

    def value(self, coefficients: Floats) -> float: ...

    def newton_step(self, coefficients: Floats) -> Floats: ...

    def inverse_information(self, coefficients: Floats) -> Floats: ...

    def sandwich(
        self, coefficients: Floats, clusters: Ints | None, counts: Floats | None
    ) -> Floats: ...


class Maximum(NamedTuple):
    coefficients: Floats
    history: list[float]  # the log likelihood, from the start on
    is_converged: bool


def maximize(likelihood: Likelihood, max_iterations: int = 300) -> Maximum:
    coefficients = likelihood.start()
    history = [likelihood.value(coefficients)]
    for _ in range(max_iterations):
        step, noise = likelihood.newton_step(coefficients), _GAIN * (abs(history[-1]) + 1e3)
        if not step.any():
            return Maximum(coefficients, history, True)
        for _ in range(50):
            value = likelihood.value(coefficients + step)
            if value >= history[-1] - noise:
                break
            step /= 2
        else:
            break
        coefficients = coefficients + step
        history.append(value)
        if value - history[-2] <= 100 * noise:
            return Maximum(coefficients, history, True)
    return Maximum(coefficients, history, False)


@dataclass
class IndexLikelihood:
    """Logit, probit or Poisson. The coefficients end with the constant."""

    family: Family
    design: Design
    weights: Floats
    offset: Floats | None = None
    has_constant: bool = True
    absorbs: bool = False  # as in `NormalEquations`

    def __post_init__(self) -> None:
        equations = NormalEquations(
            self.design, self.weights, has_constant=self.has_constant, absorbs=self.absorbs
        )
        self.is_kept: Mask = equations.is_kept
        self._total = float(self.weights.sum())
        self._saturated = self.family.log_likelihood(np.zeros(1), self.weights, self._total)[0]

    def start(self) -> Floats:
        coefficients = np.zeros(self.design.n_columns + 1)
        if self.has_constant:
            coefficients[-1] = self.family.starting_intercept(self.weights, self.offset)
        return coefficients

    def eta(self, coefficients: Floats) -> Floats:
        eta = self.design.times(coefficients[:-1]) + coefficients[-1]
        return eta if self.offset is None else eta + self.offset

    def null_value(self) -> float:
        deviance = self.family.null_deviance(self.weights / self._total, self.offset)
        return float(self._saturated - self._total * deviance / 2)

    def value(self, coefficients: Floats) -> float:
        deviance = self.family.evaluate(self.eta(coefficients)[None], self.weights[None])[0][0]
        return float(self._saturated - deviance / 2)

    def newton_step(self, coefficients: Floats) -> Floats:
        equations, scores = self._linearized(coefficients)
        return equations.step(scores)

    def inverse_information(self, coefficients: Floats) -> Floats:
        return self._linearized(coefficients)[0].inverse()

    def sandwich(
        self, coefficients: Floats, clusters: Ints | None, counts: Floats | None
    ) -> Floats:
        equations, scores = self._linearized(coefficients)
        return equations.sandwich(scores, clusters, counts)

    def _linearized(self, coefficients: Floats) -> tuple[NormalEquations, Floats]:
        eta = self.eta(coefficients)
        curvature = np.maximum(self.family.curvature(eta, self.weights), 1e-30 * self.weights)
        equations = NormalEquations(
            self.design,
            curvature,
            has_constant=self.has_constant,
            wanted=self.is_kept,
            absorbs=self.absorbs,
        )
        return equations, self.family.evaluate(eta[None], self.weights[None])[1][0]
