"""Weighted least squares on a design, and the variances that go with it.

A vector of coefficients has one for each column and then the constant, which is 0 if there is none.
"""

import numpy as np

from statlasso.numerics.absorption import AbsorbingSolver, factor_to_absorb
from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.cross_products import centered_cross_products
from statlasso.numerics.design import Design, FactorBlock
from statlasso.numerics.symmetric import InOrderCholesky, symmetrized
from statlasso.numerics.workers import spans


class NormalEquations:
    """X'WX, factored. Inside, columns are centred, which keeps large means from costing digits."""

    def __init__(
        self,
        design: Design,
        weights: Floats | None = None,
        *,
        has_constant: bool = True,
        wanted: Mask | None = None,
        absorbs: bool = False,
    ) -> None:
        """With `absorbs`, a wide factor costs little, but is the last to be found collinear."""
        self.design, self.has_constant = design, has_constant
        self._weights = np.ones(design.n_rows) if weights is None else weights
        self._total = float(self._weights.sum())
        self._factor: AbsorbingSolver | InOrderCholesky
        if absorbs and has_constant and (wide := factor_to_absorb(design)):
            self._factor = AbsorbingSolver(design, wide, self._weights, wanted)
            self._centres = self._factor.means
        else:
            self._factor = InOrderCholesky(self._cross_products(weights), wanted)
        self.is_kept = self._factor.is_kept
        self.rank = int(self.is_kept.sum()) + has_constant

    def _cross_products(self, weights: Floats | None) -> Floats:
        means, matrix = centered_cross_products(self.design, weights)
        self.sums_of_squares = np.diag(matrix).copy()
        # An indicator that is 1 in every row keeps a little rounding error instead of a variance.
        is_constant = self.sums_of_squares <= 1e-13 * self._total * np.minimum(means**2, 1)
        matrix[is_constant], matrix[:, is_constant] = 0, 0
        self._centres = means * self.has_constant
        return matrix if self.has_constant else matrix + self._total * np.outer(means, means)

    def fitted(self, coefficients: Floats) -> Floats:
        return self.design.times(coefficients[:-1]) + coefficients[-1]

    def step(self, scores: Floats) -> Floats:
        """inverse(X'WX) X' scores"""
        total = float(scores.sum())
        slopes = self._factor.solve(self.design.transpose_times(scores) - self._centres * total)
        return np.append(slopes, self.has_constant * total / self._total - self._centres @ slopes)

    def fit(self, outcome: Floats) -> Floats:
        """A second step on the residuals wins back the digits that squaring X loses."""
        coefficients = np.zeros(self.design.n_columns + 1)
        coefficients[-1] = self.has_constant * (self._weights @ outcome) / self._total
        coefficients += self.step(self._weights * (outcome - coefficients[-1]))
        return coefficients + self.step(self._weights * (outcome - self.fitted(coefficients)))

    def inverse(self) -> Floats:
        return self._uncentred(self._centred_inverse())

    def sandwich(
        self, scores: Floats, clusters: Ints | None = None, counts: Floats | None = None
    ) -> Floats:
        """Without any small-sample factor. A row's score is shared by its `counts` observations."""
        if clusters is None:
            squares = scores**2 if counts is None else scores**2 / counts
            meat = np.zeros((self.design.n_columns + 1,) * 2)
            if squares.any():
                means, meat[:-1, :-1] = centered_cross_products(self.design, squares)
                offsets = np.append(means - self._centres, 1)
                meat += squares.sum() * np.outer(offsets, offsets)
        else:
            sums = _cluster_sums(self.design, scores, clusters)
            sums[:, :-1] -= np.outer(sums[:, -1], self._centres)
            meat = sums.T @ sums
        bread = self._centred_inverse()
        return self._uncentred(bread @ meat @ bread)

    def leverages(self) -> Floats:
        return self._weights * quadratic_forms(self.design, self.inverse())

    def _centred_inverse(self) -> Floats:
        inverse = np.zeros((self.design.n_columns + 1,) * 2)
        inverse[:-1, :-1], inverse[-1, -1] = self._factor.inverse(), self.has_constant / self._total
        return inverse

    def _uncentred(self, variance: Floats) -> Floats:
        variance[-1] -= self._centres @ variance[:-1]
        variance[:, -1] -= variance[:, :-1] @ self._centres
        return symmetrized(variance)


def quadratic_forms(design: Design, matrix: Floats) -> Floats:
    """(x 1) M (x 1)' for each row x."""
    forms = np.empty(design.n_rows)
    for rows in spans(design.n_rows, 2_000_000 // len(matrix)):
        part = design.take_rows(np.arange(rows.start, rows.stop)).dense()
        part = np.column_stack([part, np.ones(len(part))])
        forms[rows] = np.einsum("ij,ij->i", part @ matrix, part)
    return forms


def cluster_totals(rows: Floats, clusters: Ints | None) -> Floats:
    """The sum of the rows of a matrix within each cluster."""
    if clusters is None:
        return rows
    return np.column_stack([np.bincount(clusters, column) for column in rows.T])


def _cluster_sums(design: Design, scores: Floats, clusters: Ints) -> Floats:
    """For each cluster, the sum of (x 1) * score."""
    sums = np.zeros((int(clusters.max()) + 1, design.n_columns + 1))
    sums[:, -1] = np.bincount(clusters, scores)
    for place, column in zip(design.dense_places.tolist(), design.dense_columns, strict=True):
        sums[:, place] = np.bincount(clusters, scores * column)
    for block, span in design.spans():
        if isinstance(block, FactorBlock):
            rows = block.codes >= 0
            terms = scores if block.scale is None else scores * block.scale
            np.add.at(sums, (clusters[rows], span.start + block.codes[rows]), terms[rows])
    return sums
