"""Distribution functions, against scipy.stats."""

import math

import pytest
from scipy import stats

from statlasso.data.missing import MISSING

METHODS = ("cdf", "sf", "pdf", "ppf", "isf")
# Stata's parameters, scipy's distribution, and Stata's name for each method that it has.
CONTINUOUS = [
    ([], stats.norm(), "normal - normalden invnormal -"),
    ([], stats.norm(), "normprob - normden invnorm -"),
    ([], stats.norm(), "norm - - - -"),
    ([1], stats.t(1), "t ttail tden invt invttail"),
    ([7.5], stats.t(7.5), "t ttail tden invt invttail"),
    ([3], stats.chi2(3), "chi2 chi2tail chi2den invchi2 invchi2tail"),
    ([40], stats.chi2(40), "- chiprob - - -"),
    ([3, 11], stats.f(3, 11), "F Ftail Fden invF invFtail"),
    ([1, 200], stats.f(1, 200), "- fprob - - -"),
    ([2, 0.7], stats.beta(2, 0.7), "ibeta ibetatail betaden invibeta invibetatail"),
    ([2.5], stats.gamma(2.5), "gammap gammaptail - invgammap invgammaptail"),
    ([2.5, 3, 0.1], stats.gamma(2.5, 0.1, 3), "- - gammaden - -"),
    ([], stats.logistic(), "logistic logistictail logisticden invlogistic invlogistictail"),
    ([2], stats.logistic(0, 2), "logistic - logisticden - -"),
    ([1, 2], stats.logistic(1, 2), "logistic logistictail logisticden invlogistic invlogistictail"),
    ([2], stats.expon(0, 2), "exponential exponentialtail exponentialden - -"),
    ([2], stats.expon(0, 2), "- - - invexponential invexponentialtail"),
]


@pytest.mark.parametrize(
    ("name", "parameters", "distribution", "method"),
    [
        (name, parameters, distribution, method)
        for parameters, distribution, names in CONTINUOUS
        for name, method in zip(names.split(), METHODS, strict=True)
        if name != "-"
    ],
)
def test_continuous(check, name, parameters, distribution, method):
    is_inverse = method in ("ppf", "isf")
    for x in (0.001, 0.4, 0.975) if is_inverse else (-1.5, 0.3, 9):
        check(name, [*parameters, x], getattr(distribution, method)(x))
    check(name, [*parameters, 1.5 if is_inverse else MISSING], MISSING)


@pytest.mark.parametrize("k", [0, 3, 12])
def test_discrete(check, k):
    binomial, poisson = stats.binom(12, 0.3), stats.poisson(2.5)
    check("binomial", [12, k, 0.3], binomial.cdf(k))
    check("binomialp", [12, k, 0.3], binomial.pmf(k))
    check("binomialtail", [12, k, 0.3], binomial.sf(k - 1))
    check("poisson", [2.5, k], poisson.cdf(k))
    check("poissonp", [2.5, k], poisson.pmf(k))
    check("poissontail", [2.5, k], poisson.sf(k - 1))


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("lnnormal", [-40], stats.norm.logcdf(-40)),
        ("normalden", [1, 2], stats.norm.pdf(1, 0, 2)),
        ("normalden", [1, 3, 2], stats.norm.pdf(1, 3, 2)),
        ("lnnormalden", [50, 3, 2], stats.norm.logpdf(50, 3, 2)),
        ("tden", [1e17, 1], stats.norm.pdf(1)),
        ("tprob", [5, -2], 2 * stats.t.sf(2, 5)),
        ("binomialp", [5, 0, 0], 1),
        ("binomialp", [5, 5, 1], 1),
        ("lngamma", [0.5], math.lgamma(0.5)),
        ("lnfactorial", [20], math.log(math.factorial(20))),
        ("lnfact", [0], 0),
        ("digamma", [1], -0.5772156649015329),
        ("trigamma", [1], math.pi**2 / 6),
        ("comb", [50, 25], math.comb(50, 25)),
    ],
)
def test_values(check, name, arguments, expected):
    check(name, arguments, expected)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("invnormal", [0]),
        ("normalden", [0, -1]),
        ("ttail", [0, 1]),
        ("chi2tail", [-1, 1]),
        ("chi2den", [-1, 1]),
        ("betaden", [-0.5, 1, 0.5]),
        ("gammaden", [1, -1, 0, 1]),
        ("exponential", [-1, 1]),
        ("logistic", [-1, 1]),
        ("binomialp", [5, 2, 1.5]),
        ("poissonp", [-1, 2]),
        ("lngamma", [0]),
        ("lnfactorial", [2.5]),
        ("comb", [3, 5]),
    ],
)
def test_outside_the_domain_is_missing(check, name, arguments):
    check(name, arguments, MISSING)
