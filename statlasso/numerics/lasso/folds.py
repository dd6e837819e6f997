"""How a sample is divided for cross-validation."""

from functools import cached_property

import numpy as np

from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.cross_products import order_by_part
from statlasso.numerics.lasso.problem import Problem

_PARTS_WITHOUT_FOLDS = 4


def assign_folds(uniforms: Floats, n_folds: int) -> Ints:
    """Stata's rule: cut the ranks into consecutive blocks, of which the first are the larger."""
    size, n_larger = divmod(len(uniforms), n_folds)
    sizes = size + (np.arange(n_folds) < n_larger)
    folds = np.empty(len(uniforms), dtype=np.intp)
    folds[np.argsort(uniforms)] = np.repeat(np.arange(n_folds), sizes)
    return folds


class Splits:
    """The samples that are fitted together: the whole, and then the whole less each fold."""

    def __init__(self, problem: Problem, folds: Ints | None, n_columns: int) -> None:
        n_rows = problem.design.n_rows
        self._problem = problem
        self.n_fits = 1 if folds is None else int(folds.max()) + 2
        self._folds = folds
        # Without folds, a long sample still comes in parts, for the threads to share.
        is_long = n_rows * n_columns > 1_000_000 and n_rows > 4 * n_columns
        self.n_parts = self.n_fits - 1 or (_PARTS_WITHOUT_FOLDS if is_long else 1)
        self.shares = self._training_totals(problem.shares)
        self.n_observations = self._training_totals(problem.counts)

    @cached_property
    def parts(self) -> Ints:
        """Each row's."""
        n_rows = self._problem.design.n_rows
        return np.arange(n_rows) * self.n_parts // n_rows if self._folds is None else self._folds

    @cached_property
    def _sorting(self) -> tuple[Ints | None, Ints]:
        return order_by_part(self.parts, self.n_parts)

    @property
    def order(self) -> Ints:
        """The rows, part by part. Everything below is in this order."""
        order = self._sorting[0]
        return np.arange(len(self.parts)) if order is None else order

    @property
    def bounds(self) -> Ints:
        return self._sorting[1]

    @cached_property
    def weights(self) -> Floats:
        """Each fit's row weights, which sum to 1."""
        weights: Floats = self._problem.shares[self.order] / self.shares[:, None]
        for fit in range(1, self.n_fits):
            weights[fit, self.bounds[fit - 1] : self.bounds[fit]] = 0
        return weights

    def _training_totals(self, values: Floats) -> Floats:
        totals = np.full(self.n_fits, values.sum())
        if self._folds is not None:
            totals[1:] -= np.bincount(self._folds, values)
        return totals
