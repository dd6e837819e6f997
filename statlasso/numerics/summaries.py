"""Weighted statistics of a column, for each of its groups at once."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from statlasso.numerics.arrays import Floats, Ints


class Summaries:
    """`values` has no missing ones. A statistic that a group cannot have is NaN.

    Weights are frequencies. Analytic weights are rescaled to each group's number of rows.
    """

    def __init__(
        self,
        values: Floats,
        weights: Floats | None = None,
        groups: Ints | None = None,
        n_groups: int = 1,
        *,
        is_analytic: bool = False,
    ) -> None:
        self._values, self._weights, self._groups, self._n_groups = (
            values,
            weights,
            groups,
            n_groups,
        )
        self.total_weight = self._sum(None)
        self.n_rows = (
            np.array([len(values)]) if groups is None else np.bincount(groups, None, n_groups)
        )
        self.count: Floats = self.n_rows.astype(np.float64) if is_analytic else self.total_weight

    @cached_property
    def total(self) -> Floats:
        return self._sum(self._values)

    @cached_property
    def mean(self) -> Floats:
        return _ratio(self.total, self.total_weight)

    @cached_property
    def variance(self) -> Floats:
        return _ratio(self._central_sum(2) * _ratio(self.count, self.total_weight), self.count - 1)

    @property
    def deviation(self) -> Floats:
        return np.sqrt(self.variance)

    @property
    def standard_error(self) -> Floats:
        return np.sqrt(_ratio(self.variance, self.count))

    @property
    def skewness(self) -> Floats:
        return _ratio(self._moment(3), self._moment(2) ** 1.5)

    @property
    def kurtosis(self) -> Floats:
        return _ratio(self._moment(4), self._moment(2) ** 2)

    @cached_property
    def minimum(self) -> Floats:
        return self._extreme(np.fmin)

    @cached_property
    def maximum(self) -> Floats:
        return self._extreme(np.fmax)

    @cached_property
    def sorted_values(self) -> Floats:
        """Group by group."""
        if self._groups is None and self._weights is None:
            return np.sort(self._values)
        return self._values[self._order]

    def percentile(self, percent: float) -> Floats:
        """Stata's rule: the first value past the share, averaged with the one that meets it."""
        result, has_rows = np.full(self._n_groups, np.nan), self.n_rows > 0
        ends = np.cumsum(self.n_rows)[has_rows]
        starts, totals = ends - self.n_rows[has_rows], self.total_weight[has_rows]
        targets, slack = self._cumulative[starts] + totals * percent / 100, 1e-11 * totals
        low, high = (
            np.clip(np.searchsorted(self._cumulative, target) - 1, starts, ends - 1)
            for target in (targets - slack, targets + slack)
        )
        result[has_rows] = (self.sorted_values[low] + self.sorted_values[high]) / 2
        return result

    @cached_property
    def _order(self) -> Ints:
        order = np.argsort(self._values)
        return (
            order if self._groups is None else order[np.argsort(self._groups[order], kind="stable")]
        )

    @cached_property
    def _cumulative(self) -> Floats:
        if self._weights is None:
            return np.arange(len(self._values) + 1.0)
        return np.append(0, np.cumsum(self._weights[self._order]))

    def _sum(self, terms: Floats | None) -> Floats:
        if self._weights is not None:
            terms = self._weights if terms is None else self._weights * terms
        if self._groups is not None:
            return np.bincount(self._groups, terms, self._n_groups).astype(np.float64)
        return np.array([len(self._values) if terms is None else terms.sum()], dtype=np.float64)

    def _moment(self, order: int) -> Floats:
        return _ratio(self._central_sum(order), self.total_weight)

    def _central_sum(self, order: int) -> Floats:
        centred = self._values - (self.mean if self._groups is None else self.mean[self._groups])
        with np.errstate(over="ignore", invalid="ignore"):
            sums = self._sum(centred * centred * centred ** (order - 2))
        return np.where(self.minimum == self.maximum, 0, sums)

    def _extreme(self, pick: np.ufunc) -> Floats:
        if self._groups is None:
            return np.array([pick.reduce(self._values, initial=np.nan)])
        extremes = np.full(self._n_groups, np.nan)
        pick.at(extremes, self._groups, self._values)
        return extremes


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return top / np.where(bottom > 0, bottom, np.nan)


STATISTICS: dict[str, Callable[[Summaries], Floats]] = {
    "mean": lambda s: s.mean,
    "count": lambda s: s.count,
    "sum": lambda s: s.total * np.nan_to_num(_ratio(s.count, s.total_weight)),
    "max": lambda s: s.maximum,
    "min": lambda s: s.minimum,
    "range": lambda s: s.maximum - s.minimum,
    "sd": lambda s: s.deviation,
    "variance": lambda s: s.variance,
    "cv": lambda s: s.deviation / np.where(s.mean != 0, s.mean, np.nan),
    "semean": lambda s: s.standard_error,
    "skewness": lambda s: s.skewness,
    "kurtosis": lambda s: s.kurtosis,
    "median": lambda s: s.percentile(50),
    "iqr": lambda s: s.percentile(75) - s.percentile(25),
}


def statistic(summaries: Summaries, name: str) -> Floats:
    """One of STATISTICS, or a percentile such as p90."""
    return (
        STATISTICS[name](summaries) if name in STATISTICS else summaries.percentile(float(name[1:]))
    )
