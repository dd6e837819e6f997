"""Stata 19's results on data made from formulas, as recorded by github.com/nu-stats/rcraft."""

import pytest

RECORDED = {
    "dsregress y d1, controls(x1-x8)": {
        "el(e(b), 1, 1)": 0.7187595342,
        "el(e(V), 1, 1)": 0.0110456184,
        "e(chi2)": 46.77105881,
        "e(k_controls_sel)": 4,
        "e(cmd)": "dsregress",
        "e(vce)": "robust",
    },
    "poregress y d1 d2, controls(x1-x8)": {
        "el(e(b), 1, 1)": 0.7176009677,
        "el(e(b), 1, 2)": -0.005818922212,
        "el(e(V), 2, 2)": 0.01114974221,
        "e(chi2)": 46.63553692,
    },
    "xporegress y d1, controls(x1-x8) rseed(4) xfolds(5)": {
        "el(e(b), 1, 1)": 0.7486354831,
        "el(e(V), 1, 1)": 0.0113023208,
        "e(k_controls_sel)": 4,
        "e(n_xfolds)": 5,
    },
    "xporegress y d1 d2, controls(x1-x8) rseed(4) xfolds(4) resample(2)": {
        "el(e(b), 1, 1)": 0.7189239243,
        "el(e(b), 1, 2)": -0.02296871962,
        "el(e(V), 1, 2)": -0.0008347619266,
        "e(n_resample)": 2,
    },
    "dsregress y d1, controls(x1-x8) vce(ols)": {"el(e(V), 1, 1)": 0.01110455046},
    "dsregress y d1, controls(x1-x8) vce(cluster g)": {
        "el(e(V), 1, 1)": 0.00640887142,
        "e(chi2)": 80.60939815,
    },
    "dsregress y d1, controls(x1-x8) selection(cv) rseed(9)": {
        "el(e(b), 1, 1)": 0.7187595342,
        "e(k_controls_sel)": 4,
    },
    "dsregress y d1, controls(x1-x8) selection(bic)": {
        "el(e(b), 1, 1)": 0.7187595342,
        "e(k_controls_sel)": 4,
    },
    "dsregress y d1, controls(x1-x8) selection(adaptive) rseed(9)": {
        "el(e(b), 1, 1)": 0.7187595342,
        "e(k_controls_sel)": 4,
    },
    "dsregress y d1, controls(x1-x8) lasso(d1, selection(cv)) rseed(9)": {
        "el(e(b), 1, 1)": 0.7187595342,
        "e(k_controls_sel)": 4,
    },
    "dsregress y d1, controls(x1-x8) sqrtlasso": {
        "el(e(b), 1, 1)": 0.7187595342,
        "e(k_controls_sel)": 4,
    },
    "dsregress y d1, controls((x7) x1-x6 x8)": {
        "el(e(b), 1, 1)": 0.7187426806,
        "e(k_controls_sel)": 5,
    },
    "dslogit yb d1, controls(x1-x8)": {
        "el(e(b), 1, 1)": 1.267823364,
        "el(e(V), 1, 1)": 0.1371099933,
        "e(chi2)": 11.72325987,
        "e(k_controls_sel)": 2,
    },
    "dslogit yb d1 d2, controls(x1-x8) vce(cluster g)": {
        "el(e(b), 1, 2)": -0.5208077224,
        "el(e(V), 2, 2)": 0.09474421852,
    },
    "capture dsregress y d1": {"_rc": 198},
    "capture dsregress y, controls(x1-x8)": {"_rc": 198},
    "capture dsregress y d1, controls(d1 x1-x8)": {"_rc": 198},
    "capture dslogit y d1, controls(x1-x8)": {"_rc": 2000},
    "capture xporegress y d1, controls(x1-x8) resample(0)": {"_rc": 198},
}


@pytest.mark.parametrize("commands", RECORDED)
def test_figures_are_statas(stata, waves, recorded, commands):
    waves(160)
    stata("""
        generate double d1 = .5*x1 + .3*x2 + cos(1.91*_n)
        generate double d2 = -.4*x3 + sin(2.37*_n)
        generate double y = 1.6*x1 - 1.1*x3 + .7*x5 + .7*d1 + 1.3*sin(5.21*_n)
        generate double yb = .9*x1 - .8*x3 + .5*d1 + .9*sin(5.21*_n) > 0
        generate double g = mod(_n, 7)
    """)
    stata(commands.replace("; ", "\n"))
    recorded(RECORDED[commands])
