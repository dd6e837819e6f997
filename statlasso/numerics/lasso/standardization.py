"""Every fit standardizes the columns anew, on its own rows. Column 0 is always the constant."""

from typing import NamedTuple

import numpy as np

from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.numerics.kernel import vector_kernel
from statlasso.numerics.lasso.folds import Splits
from statlasso.numerics.packed import Packed
from statlasso.numerics.workers import Workers, spans

_CONSTANT = 1e-12  # a variance this small, beside the whole sample's mean square, is none
_BLOCK_CELLS = 500_000


class Standardization(NamedTuple):
    """z = (x - mean) * scale, with one row for each fit. A constant column has scale 0."""

    means: Floats
    scales: Floats

    @classmethod
    def of(cls, sums: Floats, squares: Floats, totals: Floats) -> "Standardization":
        """From each fit's weighted sums of x, of x squared, and of 1. The first two are used up."""
        sums /= totals[:, None]
        squares /= totals[:, None]
        floor = _CONSTANT * squares[0]
        squares -= sums**2
        squares[~(squares > floor)] = np.inf
        return cls(sums, np.reciprocal(np.sqrt(squares, out=squares), out=squares))

    @classmethod
    def of_rows(cls, packed: Packed, splits: Splits, workers: Workers) -> "Standardization":
        """For the rows of `packed`, which are in the order of `splits`."""
        weights, bounds = splits.weights[0], splits.bounds
        sums, squares = np.zeros((2, 1 + splits.n_parts, packed.n_columns))

        def add(block: slice) -> None:
            places = packed.dense_places[block]
            _sum_by_part(packed.dense[block], places, weights, bounds, sums[1:], squares[1:])

        blocks = spans(len(packed.dense), _BLOCK_CELLS // packed.n_rows)
        workers.map(add, blocks, packed.dense.size)
        if packed.has_factors:
            for part, rows in enumerate(map(slice, bounds[:-1], bounds[1:]), 1):
                packed.add_factor_sums(weights[rows], rows, sums[part], squares[part])
        sums[0], squares[0] = sums.sum(axis=0), squares.sum(axis=0)
        n_fits = splits.n_fits
        return cls.of(training_sums(sums, n_fits), training_sums(squares, n_fits), splits.shares)

    def raw(self, coefficients: Floats) -> Floats:
        """The coefficients of the columns as they are packed."""
        raw = coefficients * self.scales
        raw[:, 0] -= np.einsum("fj,fj->f", raw, self.means)
        return raw

    def slopes(self, products: Floats) -> Floats:
        """Z'v, given X'v."""
        return (products - products[:, :1] * self.means) * self.scales

    def applied_to(self, by_part: Floats, totals: Floats, workers: Workers) -> Floats:
        """Turn `CrossProducts`, in place, into each fit's Z'WZ / total."""
        means, scales = self

        def standardize(k: int) -> None:
            _standardize(by_part[0], by_part[k], k > 0, means[k], scales[k], 1 / totals[k])

        workers.map(standardize, range(1, len(totals)), by_part.size)
        standardize(0)
        return by_part[: len(totals)]


def training_sums(by_part: Floats, n_fits: int) -> Floats:
    """From sums over the whole sample and then each fold, those over each fit's rows."""
    sums: Floats = by_part[0] - by_part[:n_fits]
    sums[0] = by_part[0]
    return sums


@vector_kernel
def _sum_by_part(
    columns: AnyArray, places: Ints, weights: Floats, bounds: Ints, sums: Floats, squares: Floats
) -> None:
    """For each part of the rows and each column, the sums of w x and of w x^2."""
    for j in range(len(columns)):
        for part in range(len(bounds) - 1):
            total, square = 0.0, 0.0
            for i in range(np.uintp(bounds[part]), np.uintp(bounds[part + 1])):
                total += weights[i] * columns[j, i]
                square += weights[i] * columns[j, i] * columns[j, i]
            sums[part, places[j]], squares[part, places[j]] = total, square


@vector_kernel
def _standardize(
    whole: Floats, own: Floats, is_fold: bool, means: Floats, scales: Floats, multiple: float
) -> None:
    """With R = whole - own for a fold:  own = (R - m r' - r m' + m m' R_00) scaled, r = R_0."""
    keep = -1.0 if is_fold else 0.0
    sums = whole[0] + keep * own[0]
    for i in range(len(own)):
        whole_row, row = whole[i], own[i]
        mean, scale, centred_sum = means[i], scales[i] * multiple, sums[i] - means[i] * sums[0]
        for j in range(len(row)):
            raw = whole_row[j] + keep * row[j]
            row[j] = (raw - mean * sums[j] - centred_sum * means[j]) * scale * scales[j]
