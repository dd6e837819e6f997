"""The data of one lasso."""

import dataclasses
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

import numpy as np

from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.design import Design
from statlasso.numerics.families import Family

T = TypeVar("T")
# A quicker way to the `CrossProducts` of [1 X y] by fold, for the given columns of X.
FoldProducts: TypeAlias = Callable[[Ints], Floats]


@dataclass(frozen=True, eq=False)
class Problem:
    """The first `n_always` columns of the design are never penalized."""

    design: Design
    family: Family
    n_always: int = 0
    # Always-included columns that are counted but not estimated, such as base levels.
    idle: tuple[int, ...] = ()
    # The columns that are variables in their own right, rather than levels or products.
    is_plain: Mask | None = None
    penalty_weights: Floats | None = None  # one for each column
    offset: Floats | None = None
    has_constant: bool = True
    weights: Floats | None = None
    is_frequency: bool = False  # a weight is a number of repeated rows
    clusters: Ints | None = None  # numbered from 0, without gaps
    has_siblings: bool = False  # other lassos have the same rows and columns
    fold_products: FoldProducts | None = None
    _shared: dict[str, Any] = field(default_factory=dict, init=False)
    _lock: threading.Lock = field(default_factory=threading.Lock, init=False)

    def with_outcome(
        self, family: Family, offset: Floats | None, fold_products: FoldProducts | None = None
    ) -> "Problem":
        """Another lasso on the same rows and columns, which shares what is `shared`."""
        sibling = dataclasses.replace(
            self, family=family, offset=offset, has_siblings=True, fold_products=fold_products
        )
        for name in ("_shared", "_lock", "counts", "n_observations", "row_weights", "shares"):
            vars(sibling)[name] = getattr(self, name)
        return sibling

    def shared(self, name: str, compute: Callable[[], T]) -> T:
        """Something that does not depend on the outcome, computed once for all such lassos."""
        with self._lock:
            if name not in self._shared:
                self._shared[name] = compute()
        value: T = self._shared[name]
        return value

    @cached_property
    def counts(self) -> Floats:
        """How many observations each row stands for."""
        if self.is_frequency and self.weights is not None:
            return self.weights
        return np.ones(self.design.n_rows)

    @cached_property
    def n_observations(self) -> float:
        return float(self.counts.sum())

    @property
    def n_clusters(self) -> int | None:
        return None if self.clusters is None else int(self.clusters.max()) + 1

    @property
    def is_weighted(self) -> bool:
        return self.weights is not None or self.clusters is not None

    @cached_property
    def row_weights(self) -> Floats:
        """The weights in the loss, before they are rescaled. A cluster counts as one row."""
        weights = np.ones(self.design.n_rows) if self.weights is None else self.weights
        if self.clusters is None:
            return weights
        return weights / np.bincount(self.clusters, self.counts)[self.clusters]

    @cached_property
    def shares(self) -> Floats:
        """`row_weights`, rescaled to sum to 1."""
        return self.row_weights / float(self.row_weights.sum())

    def take_rows(self, rows: Ints) -> "Problem":
        return dataclasses.replace(
            self,
            design=self.design.take_rows(rows),
            family=self.family.take(rows),
            offset=None if self.offset is None else self.offset[rows],
            weights=None if self.weights is None else self.weights[rows],
            clusters=clusters_among(self.clusters, rows),
        )


def clusters_among(clusters: Ints | None, rows: Ints | Mask) -> Ints | None:
    """The clusters of some rows, numbered again without gaps."""
    if clusters is None:
        return None
    own = clusters[rows]
    return (np.cumsum(np.bincount(own) > 0) - 1)[own]
