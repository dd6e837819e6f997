"""Which columns add something to those before them."""

import numpy as np

from statlasso.numerics.arrays import Floats, Mask
from statlasso.numerics.cross_products import centered_cross_products
from statlasso.numerics.design import Design


def independent_columns(design: Design, weights: Floats | None) -> Mask:
    matrix = centered_cross_products(design, weights)[1]
    original, kept = np.diag(matrix).copy(), np.zeros(len(matrix), dtype=bool)
    for j in range(len(matrix)):
        if matrix[j, j] > 1e-10 * original[j]:
            kept[j] = True
            matrix[j:, j:] -= np.outer(matrix[j:, j], matrix[j, j:] / matrix[j, j])
    return kept
