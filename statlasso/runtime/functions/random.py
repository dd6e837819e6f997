"""The functions that draw random numbers."""

from collections.abc import Sequence

import numpy as np

from statlasso.errors import syntax_error
from statlasso.numerics.arrays import Floats
from statlasso.numerics.random import Request, Variate

# For each number of arguments that a function takes, its variate's parameters. None is typed.
_ONE, _TWO, _THREE = (None,), (None, None), (None, None, None)
RANDOM_FUNCTIONS: dict[str, tuple[Variate, list[tuple[float | None, ...]]]] = {
    "runiform": (Variate.UNIFORM, [(0, 1), _TWO]),
    "uniform": (Variate.UNIFORM, [(0, 1)]),
    "runiformint": (Variate.INTEGER, [_TWO]),
    "rnormal": (Variate.NORMAL, [(0, 1), (None, 1), _TWO]),
    "rbinomial": (Variate.BINOMIAL, [_TWO]),
    "rpoisson": (Variate.POISSON, [_ONE]),
    "rgamma": (Variate.GAMMA, [_TWO]),
    "rchi2": (Variate.CHI2, [_ONE]),
    "rbeta": (Variate.BETA, [_TWO]),
    "rt": (Variate.STUDENT, [_ONE]),
    "rexponential": (Variate.WEIBULL, [(1, None, 0)]),
    "rweibull": (Variate.WEIBULL, [(None, None, 0), _THREE]),
    "rweibullph": (Variate.WEIBULL_PH, [(None, None, 0), _THREE]),
    "rlogistic": (Variate.LOGISTIC, [(0, 1), (0, None), _TWO]),
    "rcauchy": (Variate.CAUCHY, [_TWO]),
    "rlaplace": (Variate.LAPLACE, [_TWO]),
    "rnbinomial": (Variate.NEGATIVE_BINOMIAL, [_TWO]),
    "rhypergeometric": (Variate.HYPERGEOMETRIC, [_THREE]),
}


def random_request(name: str, arguments: Sequence[Floats]) -> Request:
    variate, forms = RANDOM_FUNCTIONS[name]
    for form in forms:
        if form.count(None) == len(arguments):
            typed = iter(arguments)
            return variate, [
                next(typed) if each is None else np.asarray(each + 0.0) for each in form
            ]
    raise syntax_error(hint=f"{name}() does not take {len(arguments)} arguments", word=name)
