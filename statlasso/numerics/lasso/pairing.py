"""One pass over a training sample for two cross-validated linear lassos with different folds.

Two sets of folds cut the rows into cells. Each cell's cross-products are computed once, and added
to one fold of either lasso, which halves the multiplications. The rows are read from a table of
the whole sample, so cross-fitting copies no training sample.
"""

import functools
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.design import Design
from statlasso.numerics.factor_kernels import mirror
from statlasso.numerics.kernel import vector_kernel
from statlasso.numerics.lasso.columns import Columns, probe_vectors
from statlasso.numerics.lasso.gram_fits import MOST_UNSCREENED, CentredOutcome
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.workers import spans

# With smaller cells, adding their matrices up costs more than it saves.
_FEWEST_CELL_ROWS, _FEWEST_COLUMNS = 40, 64
_MOST_BLOCK_ROWS, _TABLE_GROUP = 1024, 32


def suits_pairing(design: Design, first_folds: Ints, second_folds: Ints) -> bool:
    n_cells = int(first_folds.max() + 1) * int(second_folds.max() + 1)
    return (
        _FEWEST_COLUMNS <= len(design.dense_places) == design.n_columns <= MOST_UNSCREENED
        and len(first_folds) >= _FEWEST_CELL_ROWS * n_cells
    )


def row_table(design: Design) -> Floats:
    """A dense design, stored row by row."""
    table = np.empty((design.n_rows, design.n_columns))
    for group in spans(design.n_columns, _TABLE_GROUP):
        table[:, group] = np.array(design.dense_columns[group]).T
    return table


@dataclass(eq=False)
class Pair:
    """Two sibling problems on some `rows` of a table. They must be fitted in the same thread."""

    table: Floats
    rows: Ints
    siblings: Sequence[Problem]
    folds: Sequence[Ints]
    _means: Floats = field(init=False)
    _unclaimed: dict[int, Floats] = field(default_factory=dict)

    def problems(self) -> list[Problem]:
        """The siblings, equipped to take what they need from the table."""
        first = self.siblings[0]
        moments = _moments(self.table, self.rows, *probe_vectors(first))
        self._means = first.shared("columns", lambda: Columns.of(moments, first.n_always)).means
        return [
            each.with_outcome(each.family, each.offset, functools.partial(self._claim, which))
            for which, each in enumerate(self.siblings)
        ]

    def _claim(self, which: int, usable: Ints) -> Floats:
        if which not in self._unclaimed:
            self._unclaimed = dict(enumerate(self._products()))
        matrices = self._unclaimed.pop(which)
        if len(usable) == self.table.shape[1]:
            return matrices
        places = np.concatenate([[0], 1 + usable, [-1]])
        return matrices.take(places, axis=1).take(places, axis=2)

    def _products(self) -> list[Floats]:
        """For each lasso, the `CrossProducts` of [1 X y], with X centred."""
        problem, size = self.siblings[0], self.table.shape[1] + 2
        outcomes = np.column_stack([CentredOutcome.of(each).values for each in self.siblings])
        roots = np.sqrt(problem.shares) if problem.is_weighted else np.ones(len(outcomes))
        first, second = (np.zeros((int(own.max()) + 2, size, size)) for own in self.folds)
        cell = np.empty((size + 1, size + 1))
        for members in self._cells():
            block = _gathered(self.table, self.rows, self._means, outcomes, roots, members)
            np.matmul(block.T, block, out=cell)
            one, other = (1 + own[members[0]] for own in self.folds)
            _add_cell(cell, first[one], second[other])
        for matrices in (first, second):
            np.sum(matrices[1:], axis=0, out=matrices[0])
            for matrix in matrices:
                mirror(matrix)
        return [first, second]

    def _cells(self) -> Iterator[Ints]:
        """Blocks of rows that lie in the same two folds."""
        cells = self.folds[0] * (self.folds[1].max() + 1) + self.folds[1]
        order = np.argsort(cells.astype(np.min_scalar_type(cells.max())), kind="stable")
        for start, stop in itertools.pairwise([0, *np.bincount(cells).cumsum().tolist()]):
            yield from (order[start:stop][rows] for rows in spans(stop - start, _MOST_BLOCK_ROWS))


@vector_kernel
def _moments(table: Floats, rows: Ints, shares: Floats, probe: Floats, other: Floats) -> Floats:
    """What `Columns.of` needs, for these rows of the table."""
    origin, moments = table[rows[0]], np.zeros((4, table.shape[1]))
    means, variances, products, other_products = moments[0], moments[1], moments[2], moments[3]
    for i, row in enumerate(rows):
        share, multiple, other_multiple = shares[i], probe[i], other[i]
        for j in range(len(origin)):
            x = table[row, j] - origin[j]  # a constant becomes 0, and nothing cancels
            means[j] += share * x
            variances[j] += share * x * x
            products[j] += multiple * x
            other_products[j] += other_multiple * x
    variances -= means * means
    means += origin
    return moments


@vector_kernel
def _gathered(
    table: Floats, rows: Ints, means: Floats, outcomes: Floats, roots: Floats, members: Ints
) -> Floats:
    """The rows of sqrt(W) [1 X y1 y2] for some members of the sample, with X centred."""
    block = np.empty((len(members), len(means) + 3))
    for i, member in enumerate(members):
        source, target, root = table[rows[member]], block[i, 1:], roots[member]
        for j in range(len(means)):
            target[j] = (source[j] - means[j]) * root
        block[i, 0] = root
        target[-2], target[-1] = outcomes[member, 0] * root, outcomes[member, 1] * root
    return block


@vector_kernel
def _add_cell(cell: Floats, first: Floats, second: Floats) -> None:
    """Add the upper triangle of [X y1 y2]'[X y1 y2] to those of [X y1] and of [X y2]."""
    last = len(first) - 1
    for i in range(last):
        products, into_first, into_second = cell[i, i:last], first[i, i:last], second[i, i:last]
        for j in range(len(products)):
            into_first[j] += products[j]
            into_second[j] += products[j]
        first[i, last] += cell[i, last]
        second[i, last] += cell[i, last + 1]
    first[last, last] += cell[last, last]
    second[last, last] += cell[last + 1, last + 1]
