"""The models that a lasso can fit, each as a loss in the linear predictor eta.

A family holds its outcome. Its methods take one row of `eta` and `weights` for each of several
fits, so that all the folds of a cross-validation are evaluated together.
"""

import dataclasses
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from statlasso.numerics.arrays import Floats, Ints

LARGEST_EXPONENT = 300.0  # keeps exp(eta), and sums of it, finite


@dataclass(frozen=True, eq=False)
class Family(ABC):
    outcome: Floats

    name: ClassVar[str]
    has_intercept: ClassVar[bool] = True
    is_rowwise: ClassVar[bool] = True  # the loss is a sum in which each row stands alone

    @abstractmethod
    def evaluate(self, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """Each fit's weighted deviance, and each row's weight times -d(loss)/d(eta)."""

    @abstractmethod
    def curvature(self, eta: Floats, weights: Floats) -> Floats:
        """Each row's weight times d2(loss)/d(eta)2, for one fit."""

    @staticmethod
    @abstractmethod
    def mean(eta: Floats) -> Floats:
        """The prediction that goes with a linear predictor."""

    def starting_intercept(self, weights: Floats, offset: Floats | None) -> float:
        return 0.0

    def null_deviance(
        self, shares: Floats, offset: Floats | None, *, has_intercept: bool = True
    ) -> float:
        """Of the model without covariates, under weights that sum to 1."""
        eta = np.zeros(len(shares)) if offset is None else offset.copy()
        is_free = has_intercept and self.has_intercept
        eta += self.starting_intercept(shares, offset) if is_free else 0.0
        for _ in range(100):
            deviance, scores = self.evaluate(eta[None], shares[None])
            information = float(self.curvature(eta, shares).sum())
            step = float(scores.sum()) / information if is_free and information > 0 else 0.0
            if abs(step) < 1e-10:
                break
            eta += min(max(step, -2), 2)
        return float(deviance[0])

    def log_likelihood(self, mean_deviance: Floats, weights: Floats, n: float) -> Floats:
        """Of `n` observations, with the given weights rescaled to sum to n."""
        return -n * mean_deviance / 2

    def take(self, rows: Ints | slice) -> Self:
        return dataclasses.replace(self, outcome=self.outcome[rows])

    def held_out(
        self, eta: Floats, weights: Floats, bounds: Ints, trained: Floats
    ) -> tuple[Floats, Floats]:
        """Each fold's deviance under the fit that left it out, and the weight it stands for.

        Fold k is rows bounds[k] to bounds[k + 1], and its fit is row k of `eta`. That fit has
        the deviance `trained[k]` on the other rows.
        """
        folds = list(map(slice, bounds[:-1], bounds[1:]))
        deviances = [
            self.take(rows).evaluate(eta[k : k + 1, rows], weights[None, rows])[0][0]
            for k, rows in enumerate(folds)
        ]
        return np.array(deviances), np.add.reduceat(weights, bounds[:-1])


def weighted_sums(values: Floats, weights: Floats) -> Floats:
    """One for each row. `np.vecdot` would keep the GIL."""
    return np.einsum("fi,fi->f", values, weights)


class Linear(Family):
    name = "linear"

    def evaluate(self, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        residuals = self.outcome - eta
        scores = residuals * weights
        return weighted_sums(residuals, scores), scores

    def curvature(self, eta: Floats, weights: Floats) -> Floats:
        return weights

    @staticmethod
    def mean(eta: Floats) -> Floats:
        return eta

    def starting_intercept(self, weights: Floats, offset: Floats | None) -> float:
        outcome = self.outcome if offset is None else self.outcome - offset
        return float(weights @ outcome / weights.sum())

    def null_deviance(
        self, shares: Floats, offset: Floats | None, *, has_intercept: bool = True
    ) -> float:
        residuals = self.outcome - has_intercept * self.starting_intercept(shares, offset)
        return float(shares @ (residuals if offset is None else residuals - offset) ** 2)

    def log_likelihood(self, mean_deviance: Floats, weights: Floats, n: float) -> Floats:
        variance = np.maximum(mean_deviance, np.finfo(float).tiny)
        return -n / 2 * (np.log(2 * math.pi * variance) + 1)


class _Binary(Family):
    @cached_property
    def signs(self) -> Floats:
        """With these, the likelihood of a row is F(sign * eta)."""
        return 2 * self.outcome - 1


class Logit(_Binary):
    name = "logit"

    def evaluate(self, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        odds_against = np.multiply(eta, -self.signs)
        np.minimum(odds_against, LARGEST_EXPONENT, out=odds_against)
        np.exp(odds_against, out=odds_against)
        inverse_likelihood = odds_against + 1
        scores = np.divide(odds_against, inverse_likelihood, out=odds_against)
        scores *= self.signs
        scores *= weights
        losses = np.log(inverse_likelihood, out=inverse_likelihood)
        return 2 * weighted_sums(losses, weights), scores

    def curvature(self, eta: Floats, weights: Floats) -> Floats:
        odds = np.exp(-np.abs(eta))
        return weights * odds / (1 + odds) ** 2

    @staticmethod
    def mean(eta: Floats) -> Floats:
        return 1 / (1 + np.exp(np.minimum(-eta, LARGEST_EXPONENT)))

    def starting_intercept(self, weights: Floats, offset: Floats | None) -> float:
        share = float(np.clip(np.average(self.outcome, weights=weights), 1e-9, 1 - 1e-9))
        centre = 0.0 if offset is None else float(np.average(offset, weights=weights))
        return math.log(share / (1 - share)) - centre


class Probit(_Binary):
    name = "probit"

    def evaluate(self, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        log_likelihoods, ratios = self._mills(eta * self.signs)
        return -2 * weighted_sums(log_likelihoods, weights), ratios * self.signs * weights

    def curvature(self, eta: Floats, weights: Floats) -> Floats:
        margins = eta * self.signs
        ratios = self._mills(margins)[1]
        return weights * np.clip(ratios * (ratios + margins), 0, 1)

    @staticmethod
    def mean(eta: Floats) -> Floats:
        from scipy.special import ndtr

        return np.asarray(ndtr(eta))

    @staticmethod
    def _mills(margins: Floats) -> tuple[Floats, Floats]:
        """ln Phi, and phi / Phi. Logarithms keep both finite far into the tail."""
        from scipy.special import log_ndtr

        margins = np.clip(margins, -1e4, 1e4)
        logs = log_ndtr(margins)
        return logs, np.exp(-(margins**2) / 2 - logs) / math.sqrt(2 * math.pi)


class Poisson(Family):
    name = "poisson"

    @cached_property
    def _log_outcome(self) -> Floats:
        return np.log(np.where(self.outcome > 0, self.outcome, 1))

    def evaluate(self, eta: Floats, weights: Floats) -> tuple[Floats, Floats]:
        residuals = self.mean(eta)
        np.subtract(self.outcome, residuals, out=residuals)
        losses = self._log_outcome - eta
        losses *= self.outcome
        losses -= residuals
        residuals *= weights
        return 2 * weighted_sums(losses, weights), residuals

    def curvature(self, eta: Floats, weights: Floats) -> Floats:
        return weights * self.mean(eta)

    @staticmethod
    def mean(eta: Floats) -> Floats:
        capped = np.minimum(eta, LARGEST_EXPONENT)
        return np.exp(capped, out=capped)

    def starting_intercept(self, weights: Floats, offset: Floats | None) -> float:
        exposure = weights.sum() if offset is None else weights @ self.mean(offset)
        return math.log(max(float(weights @ self.outcome), 1e-300) / max(float(exposure), 1e-300))

    def log_likelihood(self, mean_deviance: Floats, weights: Floats, n: float) -> Floats:
        counts, places = np.unique(self.outcome, return_inverse=True)
        log_factorials = np.array([math.lgamma(count + 1) for count in counts.tolist()])[places]
        saturated = self.outcome * (self._log_outcome - 1) - log_factorials
        return n * (float(np.average(saturated, weights=weights)) - mean_deviance / 2)


FAMILIES: dict[str, type[Family]] = {each.name: each for each in (Linear, Logit, Probit, Poisson)}
