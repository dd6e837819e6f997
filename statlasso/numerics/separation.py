"""Columns that on their own predict a binary outcome perfectly, in some rows or in all."""

from typing import Literal, NamedTuple

import numpy as np

from statlasso.numerics.arrays import Floats, Mask
from statlasso.numerics.design import Design


class Separation(NamedTuple):
    """The outcome is certain in the `n_rows` rows where the column differs from `value`."""

    column: int
    value: float
    predicts: Literal["success", "failure", "data"]
    n_rows: int
    is_increasing: bool


def find_separations(design: Design, outcome: Floats) -> tuple[list[Separation], Mask]:
    """The columns that Stata's logit omits, and the rows that are left after them."""
    rows, is_success = np.ones(design.n_rows, dtype=bool), outcome > 0
    found: dict[int, Separation] = {}
    n_before = -1
    while len(found) > n_before:
        n_before = len(found)
        for place in range(design.n_columns):
            if place in found or not (rows & is_success).any() or not (rows & ~is_success).any():
                continue
            x = design.dense([place])[:, 0]
            successes, failures = x[rows & is_success], x[rows & ~is_success]
            is_increasing = failures.max() <= successes.min()
            lower, upper = (failures, successes) if is_increasing else (successes, failures)
            if lower.max() > upper.min() or lower.min() == upper.max():
                continue
            value = float(lower.max())
            certain = rows if value < upper.min() else rows & (x != value)
            is_mixed = is_success[certain].min() != is_success[certain].max()
            found[place] = Separation(
                place,
                value,
                "data" if is_mixed else "success" if is_success[certain][0] else "failure",
                int(certain.sum()),
                bool(is_increasing),
            )
            rows = rows & ~certain
    return list(found.values()), rows
