import numpy as np
import pytest

from statlasso.numerics.cells import collapsed
from statlasso.numerics.design import Design, FactorBlock
from statlasso.numerics.regression import NormalEquations


@pytest.mark.parametrize("weighted", [False, True])
def test_the_cells_give_the_coefficients_of_the_rows(weighted):
    random, n = np.random.default_rng(0), 400
    first, second = random.integers(-1, 3, n), random.integers(0, 5, n)
    design = Design([FactorBlock(first.astype("i4"), 3), FactorBlock(second.astype("i4"), 6)], n)
    outcome = 1e6 + first - second + random.normal(size=n)
    weights = random.uniform(0.5, 2, n) if weighted else None
    cells, means, totals = collapsed(design, outcome, weights)
    assert cells.n_rows == 20
    expected = NormalEquations(design, weights).fit(outcome)
    np.testing.assert_allclose(NormalEquations(cells, totals).fit(means), expected, atol=1e-8)
