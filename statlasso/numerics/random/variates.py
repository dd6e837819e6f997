"""Draws any mix of variates, row by row."""

import math

import numpy as np

from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.kernel import kernel
from statlasso.numerics.random.continuous import Stream, beta, gamma, normal, student, uniform
from statlasso.numerics.random.discrete import (
    binomial,
    hypergeometric,
    integer,
    negative_binomial,
    poisson,
)
from statlasso.numerics.random.kinds import Variate


@kernel
def draw_rows(stream: Stream, kinds: Ints, parameters: Floats, n_rows: int) -> Floats:
    """`parameters` has three numbers for each kind, in one row for all or in a row for each."""
    drawn = np.empty((len(kinds), n_rows))
    for row in range(n_rows):
        for place in range(len(kinds)):
            a, b, c = parameters[min(row, len(parameters) - 1), place]
            drawn[place, row] = (
                np.nan if math.isnan(a + b + c) else _draw(stream, kinds[place], a, b, c)
            )
    return drawn


@kernel
def _draw(stream: Stream, kind: int, a: float, b: float, c: float) -> float:
    if kind == Variate.NORMAL and b >= 0:
        return a + b * normal(stream) if b > 0 else a
    if kind == Variate.UNIFORM and a < b:
        u = uniform(stream)
        return a + b * u - a * u
    if kind == Variate.INTEGER and 0 <= np.floor(b) - np.floor(a) < 2.0**53:
        return np.floor(a) + integer(stream, np.floor(b) - np.floor(a))
    if kind == Variate.BINOMIAL and 1 <= a <= 1e11 and 0 <= b <= 1:
        return binomial(stream, np.floor(a), b)
    if kind == Variate.POISSON and 0 < a <= 1e11:
        return poisson(stream, a)
    if kind == Variate.GAMMA and 1e-4 <= a <= 1e8 and b > 0:
        return b * gamma(stream, a)
    if kind == Variate.CHI2 and 2e-4 <= a <= 2e8:
        return 2 * gamma(stream, a / 2)
    if kind == Variate.BETA and min(a, b) >= 0.05 and max(a, b) <= 1e5:
        return beta(stream, a, b)
    if kind == Variate.STUDENT and 1 <= a < 2.0**53:
        return student(stream, a)
    if kind == Variate.NEGATIVE_BINOMIAL and 1e-4 <= a <= 1e5 and 1e-4 <= b < 1:
        return negative_binomial(stream, a, b)
    if kind == Variate.HYPERGEOMETRIC and min(b, c) >= 1 and max(b, c) < a <= 1e6:
        return hypergeometric(stream, np.floor(a), np.floor(b), np.floor(c))
    return _by_inversion(stream, kind, a, b, c) if b > 0 else np.nan


@kernel
def _by_inversion(stream: Stream, kind: int, a: float, b: float, c: float) -> float:
    if kind == Variate.WEIBULL and a > 0:
        return c + b * (-math.log(uniform(stream))) ** (1 / a)
    if kind == Variate.WEIBULL_PH and a > 0:
        return c + (-math.log(uniform(stream)) / b) ** (1 / a)
    if kind == Variate.CAUCHY:
        return a + b * math.tan(math.pi * (uniform(stream) - 0.5))
    if kind == Variate.LOGISTIC:
        u = uniform(stream)
        return a + b * math.log(u / (1 - u))
    if kind == Variate.LAPLACE:
        u = uniform(stream)
        return a + b * math.log(2 * u) if u < 0.5 else a - b * math.log(2 * (1 - u))
    return np.nan
