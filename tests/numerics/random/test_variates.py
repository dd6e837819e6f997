"""Each variate follows its distribution, for small and for large parameters."""

import numpy as np
import pytest
from scipy import stats

from statlasso.data.missing import MISSING
from statlasso.numerics.random import Generator

N_DRAWS = 50_000
LEVEL = 1e-4  # for each of some seventy tests

CONTINUOUS = {
    "runiform()": stats.uniform(),
    "uniform()": stats.uniform(),
    "runiform(-2, 5)": stats.uniform(-2, 7),
    "rnormal()": stats.norm(),
    "rnormal(3)": stats.norm(3),
    "rnormal(-1, 20)": stats.norm(-1, 20),
    **{f"rgamma({a}, 3)": stats.gamma(a, scale=3) for a in (0.05, 0.9, 1, 1.01, 2, 2.01, 30, 1e8)},
    **{f"rchi2({df})": stats.chi2(df) for df in (1, 3, 5000)},
    **{f"rt({df})": stats.t(df) for df in (1, 1.5, 5, 1e6, 1e15)},
    **{
        f"rbeta({a}, {b})": stats.beta(a, b) for a, b in [(0.05, 2), (0.5, 0.5), (2, 5), (1e5, 1e5)]
    },
    "rexponential(4)": stats.expon(scale=4),
    "rweibull(0.5, 2)": stats.weibull_min(0.5, scale=2),
    "rweibull(3, 2, 1)": stats.weibull_min(3, 1, 2),
    "rweibullph(2, 4)": stats.weibull_min(2, scale=0.5),
    "rweibullph(2, 4, 1)": stats.weibull_min(2, 1, 0.5),
    "rlogistic()": stats.logistic(),
    "rlogistic(2)": stats.logistic(0, 2),
    "rlogistic(1, 2)": stats.logistic(1, 2),
    "rcauchy(1, 2)": stats.cauchy(1, 2),
    "rlaplace(1, 2)": stats.laplace(1, 2),
}
BINOMIAL = [(1, 0.3), (10, 0.9), (100, 0.4), (240, 0.5), (5000, 0.7), (10**9, 1e-8), (10**11, 0.5)]
NEGATIVE_BINOMIAL = [(0.5, 0.5), (5, 0.3), (100, 0.2), (10**5, 0.9), (2, 0.001)]
DISCRETE = {
    **{
        f"runiformint({a}, {b})": stats.randint(a, b + 1) for a, b in [(0, 1), (-3, 5), (1, 10**12)]
    },
    **{f"rbinomial({n}, {p})": stats.binom(n, p) for n, p in BINOMIAL},
    **{f"rpoisson({m})": stats.poisson(m) for m in (0.01, 0.7, 3, 4, 12.5, 50, 51, 1000, 1e9)},
    **{f"rnbinomial({n}, {p})": stats.nbinom(n, p) for n, p in NEGATIVE_BINOMIAL},
    **{
        f"rhypergeometric({size}, {marked}, {n})": stats.hypergeom(size, marked, n)
        for size, marked, n in [(10, 4, 3), (20, 15, 12), (5000, 1000, 300)]
    },
}


def draws(stata, call, count=N_DRAWS):
    stata(f"set seed 2718\nset obs {count}\ngenerate double x = {call}")
    return stata.column("x")


def cell_test(values, distribution, edges):
    """The p-value of a chi-squared test on cells that end at `edges`."""
    observed = np.bincount(np.searchsorted(edges, values), minlength=len(edges) + 1)
    expected = len(values) * np.diff([0, *distribution.cdf(edges), 1])
    assert not observed[expected == 0].any()
    return stats.chisquare(observed[expected > 0], expected[expected > 0]).pvalue


@pytest.mark.parametrize("call", CONTINUOUS)
def test_continuous(stata, call):
    assert stats.kstest(draws(stata, call), CONTINUOUS[call].cdf).pvalue > LEVEL


@pytest.mark.parametrize("call", DISCRETE)
def test_discrete(stata, call):
    values, distribution = draws(stata, call), DISCRETE[call]
    assert (values % 1 == 0).all()
    edges = np.unique(distribution.ppf(np.linspace(0.002, 0.998, 25)))
    assert cell_test(values, distribution, edges) > LEVEL


def test_the_wedges_and_tails_of_the_normal(stata):
    values = draws(stata, "rnormal()", 2_000_000)
    assert cell_test(values, stats.norm(), np.arange(-4.25, 4.3, 1 / 16)) > LEVEL


def test_parameters_may_differ_by_row(stata):
    standardized = (draws(stata, "rnormal(_n, 1 / _n)") - (n := np.arange(1, N_DRAWS + 1))) * n
    assert stats.kstest(standardized, "norm").pvalue > LEVEL


@pytest.mark.parametrize(
    "call",
    [
        *("runiform(2, 1)", "runiformint(2, 1)", "rnormal(.)", "rnormal(0, -1)", "rt(0)"),
        *("rbinomial(0, .5)", "rbinomial(5, 2)", "rpoisson(-1)", "rgamma(0, 1)", "rchi2(0)"),
        *("rbeta(0, 1)", "rexponential(0)", "rnbinomial(1, 1)", "rhypergeometric(5, 9, 1)"),
    ],
)
def test_invalid_parameters_give_missing_and_draw_nothing(stata, call):
    before = stata.value("c(rngstate)")
    assert stata.value(call) == MISSING
    assert stata.value("c(rngstate)") == before


def test_the_ten_thousandth_word_is_that_of_the_cpp_standard():
    word = 9981545732273789042  # required of std::mt19937_64, whose default seed is 5489
    assert Generator(5489).uniforms(10_000)[-1] == ((word >> 12) + 0.5) / 2**52


def test_whole_columns_and_single_draws_share_one_stream(stata):
    column = draws(stata, "runiform()", 700)
    stata("set seed 2718\ngenerate double y = runiform() + rnormal(0, 0)")
    assert stata.column("y").tolist() == column.tolist()


def test_a_saved_state_resumes_the_stream(stata):
    stata("set seed 1\nscalar first = rnormal()\nlocal saved = c(rngstate)\nscalar next = rt(3)")
    stata("set rngstate `saved'")
    assert stata.value("rt(3)") == stata.value("next")
