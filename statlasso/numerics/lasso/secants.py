"""What recent Newton steps have shown about the error of an old Hessian.

The error lies mostly in a few directions, which the steps keep returning to. So the next step's
is foretold by writing it as a combination of the last ones, and no Hessian need be factored anew.
"""

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.numerics.lasso.quadratic import Quadratics

_MEMORY = 6
_DAMPING = 1e-4  # keeps nearly parallel steps from being played off against each other


class Secants:
    """Every array has one row for each fit."""

    def __init__(self, quadratics: Quadratics) -> None:
        self._quadratics = quadratics
        self._steps: list[Floats] = []
        self._errors: list[Floats] = []

    def add(self, step: Floats, gradient_change: Floats) -> None:
        lengths = np.linalg.norm(step, axis=1, keepdims=True)
        scales = 1 / np.where(lengths > 0, lengths, np.inf)
        error = self._quadratics.linear_term(gradient_change, step)
        self._steps = [*self._steps[1 - _MEMORY :], step * scales]
        self._errors = [*self._errors[1 - _MEMORY :], error * scales]

    def model_error(self, step: Floats) -> Floats | None:
        """By how much the gradient after `step` is likely to exceed the quadratic model's."""
        if not self._steps:
            return None
        steps = np.stack(self._steps, axis=1)
        products = steps @ steps.mT + _DAMPING * np.eye(len(self._steps))
        mix = np.linalg.solve(products, steps @ step[:, :, None])
        return (mix.mT @ np.stack(self._errors, axis=1))[:, 0]
