"""X'WX from codes equals that of the dense matrix, whichever kernel tabulates it."""

import numpy as np
import pytest

from statlasso.numerics.cross_products import cross_products_by_part
from statlasso.numerics.design import DenseBlock, Design, FactorBlock
from statlasso.numerics.workers import Workers


@pytest.mark.parametrize("n_levels", [3, 40])
@pytest.mark.parametrize("n_dense", [0, 1, 5])
@pytest.mark.parametrize("kind", ["plain", "weighted", "scaled"])
@pytest.mark.parametrize("n_parts", [1, 3])
def test_cross_products_of_each_part(n_levels, n_dense, kind, n_parts):
    random, n = np.random.default_rng(0), 300
    first, second, third = random.integers(-1, n_levels, (3, n), dtype=np.int32)
    blocks = [
        FactorBlock(first, n_levels),
        DenseBlock(list(random.normal(size=(n_dense, n)))),
        FactorBlock(second, n_levels, random.normal(size=n) if kind == "scaled" else None),
        FactorBlock(third, n_levels),
    ]
    design, parts = Design(blocks, n), random.integers(0, n_parts, n)
    weights = random.uniform(0.5, 2, n) if kind == "weighted" else None
    as_given = np.zeros(design.n_columns), np.ones(design.n_columns)
    found = cross_products_by_part(design, *as_given, weights, parts, Workers())
    x, w = design.dense(), np.ones(n) if weights is None else weights
    np.testing.assert_allclose(found[0], x.T * w @ x, atol=1e-11)
    for part, matrix in enumerate(found[-n_parts:]):
        np.testing.assert_allclose(matrix, x.T * w * (parts == part) @ x, atol=1e-11)
