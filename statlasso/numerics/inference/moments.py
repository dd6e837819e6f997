"""Estimating equations  sum_i z_i (y_i - M(p_i'a + s_i)) = 0,  and the variance of their root."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from statlasso.errors import StataError
from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.families import Family
from statlasso.numerics.regression import cluster_totals
from statlasso.numerics.symmetric import symmetrized
from statlasso.numerics.workers import spans

_MAX_STEPS = 200
_BLOCK_ROWS = 4096  # their weighted copy stays in the cache


class Estimate(NamedTuple):
    coefficients: Floats
    variance: Floats
    rows: Mask | None = None  # those used, if the last fit had to drop some


@dataclass(frozen=True, eq=False)
class Moments:
    family: Family  # with the canonical link, so that its score is y - M and its curvature M'
    instruments: Floats
    regressors: Floats
    index: Floats

    def take(self, rows: Ints) -> "Moments":
        arrays = self.instruments[rows], self.regressors[rows], self.index[rows]
        return Moments(self.family.take(rows), *arrays)

    def root(self, start: Floats) -> Floats:
        """By Newton's method, halving any step that takes the equations further from zero."""
        a, ones = start, np.ones(len(self.index))
        scales = 1 / np.sqrt(np.vecdot(self.instruments.T, self.instruments.T).clip(min=1e-300))
        eta = self._eta(a)
        sums = self._residuals(eta) @ self.instruments
        for _ in range(_MAX_STEPS):
            step = scaled_inverse(self._jacobian(eta, ones)) @ sums
            change = self.regressors @ step
            if np.abs(change).max() <= 1e-9 * (1 + np.abs(eta).max()):
                return a + step
            for _ in range(40):
                after = self._residuals(eta + change) @ self.instruments
                if np.abs(after * scales).sum() < np.abs(sums * scales).sum():
                    break
                step, change = step / 2, change / 2
            a, eta, sums = a + step, eta + change, after
        hint = "the estimating equations have no solution; look for perfect prediction"
        raise StataError("convergence not achieved", 430, hint=hint)

    def variance(self, a: Floats, folds: Ints, clusters: Ints | None) -> Floats:
        eta, weights = self._eta(a), fold_weights(folds)
        bread = scaled_inverse(self._jacobian(eta, weights))
        multiples = self._residuals(eta) * np.sqrt(weights)
        influences = cluster_totals(self.instruments * multiples[:, None], clusters) @ bread.T
        return symmetrized(influences.T @ influences)

    def _eta(self, a: Floats) -> Floats:
        return self.regressors @ a + self.index

    def _residuals(self, eta: Floats) -> Floats:
        return self.family.outcome - self.family.mean(eta)

    def _jacobian(self, eta: Floats, weights: Floats) -> Floats:
        slopes, z, p = (
            self.family.curvature(eta, weights)[:, None],
            self.instruments,
            self.regressors,
        )
        blocks = spans(len(eta), _BLOCK_ROWS)
        return np.sum([z[rows].T @ (p[rows] * slopes[rows]) for rows in blocks], axis=0)


def fold_weights(folds: Ints) -> Floats:
    """Row weights, of mean 1, under which every cross-fit fold counts equally."""
    sizes = np.bincount(folds)
    return len(folds) / len(sizes) / sizes[folds]


def outer_sum(influences: Floats, weights: Floats, clusters: Ints | None) -> Floats:
    """The weighted sum of the rows' outer products, after adding them up within clusters."""
    totals = cluster_totals(influences * np.sqrt(weights)[:, None], clusters)
    return symmetrized(totals.T @ totals)


def scaled_inverse(jacobian: Floats) -> Floats:
    scales = 1 / np.sqrt(np.abs(np.diag(jacobian)).clip(min=1e-300))
    scaled = jacobian * scales * scales[:, None]
    if not np.isfinite(scaled).all() or np.linalg.cond(scaled) > 1e14:
        hint = "given the controls, the variables of interest or their instruments are collinear"
        raise StataError("the coefficients of interest are not identified", 481, hint=hint)
    return np.linalg.inv(scaled) * scales * scales[:, None]
