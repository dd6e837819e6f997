"""Distributions and special functions. scipy is loaded when the first of them is called."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from statlasso.numerics.arrays import Floats
from statlasso.runtime.functions.declare import numeric


class _Special:
    def __getattr__(self, name: str) -> Any:
        import scipy.special

        return getattr(scipy.special, name)


sp = _Special()


def _positive(parameter: Any) -> Any:
    return np.where(parameter > 0, parameter, np.nan)


@numeric("lnnormalden")
def _log_normal_density(x: Floats, first: Any = None, second: Any = None) -> Any:
    """(x), (x, sd) or (x, mean, sd)."""
    mean, sd = (0.0, 1.0 if first is None else first) if second is None else (first, second)
    return -(((x - mean) / sd) ** 2) / 2 - np.log(sd * math.sqrt(2 * math.pi))


@numeric("normalden", "normden")
def _normal_density(x: Floats, first: Any = None, second: Any = None) -> Any:
    return np.exp(_log_normal_density(x, first, second))


def _beta_density(a: Floats, b: Floats, x: Floats) -> Any:
    a, b = _positive(a), _positive(b)
    inside = np.exp(sp.xlogy(a - 1, x) + sp.xlog1py(b - 1, -x) - sp.betaln(a, b))
    return np.where((x < 0) | (x > 1), 0, inside)


def _gamma_density(shape: Any, scale: Any, start: Any, x: Floats) -> Any:
    shape, z = _positive(shape), (x - start) / _positive(scale)
    return np.where(z < 0, 0, np.exp(sp.xlogy(shape - 1, z) - z - sp.gammaln(shape)) / scale)


def _binomial_mass(n: Floats, k: Floats, p: Floats) -> Any:
    mass = np.where((k >= 0) & (k <= n), _beta_density(k + 1, n - k + 1, p) / (n + 1), 0)
    return np.where((p >= 0) & (p <= 1), mass, np.nan)


def _binomial_tail(n: Floats, k: Floats, p: Floats) -> Any:
    return np.where(k <= 0, 1, np.where(k > n, 0, sp.betainc(k, n - k + 1, p)))


def _declare_logistic(name: str, function: Callable[[Any, Any, Any], Any]) -> None:
    @numeric(name)
    def with_defaults(first: Floats, second: Any = None, third: Any = None) -> Any:
        """(x), (scale, x) or (mean, scale, x)."""
        *given, x = (each for each in (first, second, third) if each is not None)
        mean, scale = [0.0, 1.0][: 2 - len(given)] + given
        return function(mean, _positive(scale), x)


_LOGISTIC: dict[str, Callable[[Any, Any, Any], Any]] = {
    "logistic": lambda m, s, x: sp.expit((x - m) / s),
    "logistictail": lambda m, s, x: sp.expit((m - x) / s),
    "logisticden": lambda m, s, x: sp.expit((x - m) / s) * sp.expit((m - x) / s) / s,
    "invlogistic": lambda m, s, p: m + s * sp.logit(p),
    "invlogistictail": lambda m, s, p: m - s * sp.logit(p),
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "normal normprob norm": lambda z: sp.ndtr(z),
    "lnnormal": lambda z: sp.log_ndtr(z),
    "invnormal invnorm": lambda p: sp.ndtri(p),
    "t": lambda df, t: sp.stdtr(df, t),
    "ttail": lambda df, t: sp.stdtr(df, -t),
    "tprob": lambda df, t: 2 * sp.stdtr(df, -np.abs(t)),
    "tden": lambda df, t: (
        np.exp(-(df + 1) / 2 * np.log1p(t**2 / df) - sp.betaln(0.5, df / 2)) / np.sqrt(df)
    ),
    "invt": lambda df, p: sp.stdtrit(df, p),
    "invttail": lambda df, p: -sp.stdtrit(df, p),
    "chi2": lambda df, x: sp.chdtr(df, np.maximum(x, 0)),
    "chi2tail chiprob": lambda df, x: sp.chdtrc(df, np.maximum(x, 0)),
    "chi2den": lambda df, x: _gamma_density(df / 2, 2, 0, x),
    "invchi2": lambda df, p: 2 * sp.gammaincinv(df / 2, p),
    "invchi2tail": lambda df, p: sp.chdtri(df, p),
    "F": lambda a, b, f: sp.fdtr(a, b, np.maximum(f, 0)),
    "Ftail fprob": lambda a, b, f: sp.fdtrc(a, b, np.maximum(f, 0)),
    "Fden": lambda a, b, f: (
        _beta_density(a / 2, b / 2, a * f / (a * f + b)) * a * b / (a * f + b) ** 2
    ),
    "invF": lambda a, b, p: sp.fdtri(a, b, p),
    "invFtail": lambda a, b, p: 1 / sp.fdtri(b, a, p),
    "ibeta": lambda a, b, x: sp.betainc(a, b, np.clip(x, 0, 1)),
    "ibetatail": lambda a, b, x: sp.betainc(b, a, np.clip(1 - x, 0, 1)),
    "invibeta": lambda a, b, p: sp.betaincinv(a, b, p),
    "invibetatail": lambda a, b, p: 1 - sp.betaincinv(b, a, p),
    "betaden": _beta_density,
    "gammap": lambda a, x: sp.gammainc(a, np.maximum(x, 0)),
    "gammaptail": lambda a, x: sp.gammaincc(a, np.maximum(x, 0)),
    "invgammap": lambda a, p: sp.gammaincinv(a, p),
    "invgammaptail": lambda a, p: sp.gammainccinv(a, p),
    "gammaden": _gamma_density,
    "binomial": lambda n, k, p: _binomial_tail(n, n - np.floor(k), 1 - p),
    "binomialtail": lambda n, k, p: _binomial_tail(n, np.floor(k), p),
    "binomialp": _binomial_mass,
    "poisson": lambda m, k: np.where(k < 0, 0, sp.gammaincc(np.floor(k) + 1, m)),
    "poissontail": lambda m, k: np.where(k < 1, 1, sp.gammainc(np.floor(k), m)),
    "poissonp": lambda m, k: _gamma_density(np.floor(k) + 1, 1, 0, _positive(m)),
    "exponential": lambda b, x: -np.expm1(-np.maximum(x, 0) / _positive(b)),
    "exponentialtail": lambda b, x: np.exp(-np.maximum(x, 0) / _positive(b)),
    "exponentialden": lambda b, x: _gamma_density(1, b, 0, x),
    "invexponential": lambda b, p: np.where(p >= 0, -_positive(b) * np.log1p(-p), np.nan),
    "invexponentialtail": lambda b, p: np.where(p <= 1, -_positive(b) * np.log(p), np.nan),
    "lngamma": lambda x: sp.gammaln(x),
    "lnfactorial lnfact": lambda n: np.where((n >= 0) & (n % 1 == 0), sp.gammaln(n + 1), np.nan),
    "digamma": lambda x: sp.digamma(x),
    "trigamma": lambda x: sp.polygamma(1, x),
    "comb": lambda n, k: np.where((k >= 0) & (k <= n), np.round(sp.comb(n, k)), np.nan),
}
for _names, _function in _FUNCTIONS.items():
    numeric(*_names.split())(_function)
for _names, _function in _LOGISTIC.items():
    _declare_logistic(_names, _function)
