"""Linear lassos against Stata 19.

The figures were recorded by the RCraft project (github.com/nu-stats/rcraft), on its "waves" data.
"""

import pytest

RECORDED = {
    "lasso linear y x1-x8, selection(none) grid(6); lassoselect id = 4": {
        "e(n_lambda)": 6,
        "e(ID_sel)": 4,
        "e(lambda_sel)": 0.004847222912,
        "e(ll_sel)": -214.5036843,
        "e(L1_max)": 3.580213642,
        "e(L2_max)": 4.358920008,
        "e(devratio_max)": 0.7047891335,
        "e(lambda_gmin)": 0.0001217567346,
        "e(sel_criterion)": "user",
        "e(allvars_sel)": "x1 x2 x3 x4 x5 x7",
        "el(e(b), 1, 1)": 1.632539841,
        "el(e(b), 1, colsof(e(b)))": -0.01161032485,
    },
    "lasso linear y x1-x8, selection(bic)": {
        "e(n_lambda)": 39,
        "e(ID_bic)": 37,
        "e(lambda_bic)": 0.04275112402,
        "e(bic_min)": 450.7267006,
        "e(k_nonzero_sel)": 3,
        "wordcount(e(othervars_sel))": 3,
        "e(sel_criterion)": "BIC min.",
        "e(L1_max)": 3.245800858,
        "e(L2_max)": 3.912190688,
        "e(devratio_max)": 0.7021949482,
    },
    "lasso linear y x1-x8, selection(cv, folds(5)) rseed(12)": {
        "e(n_lambda)": 36,
        "e(ID_cv)": 31,
        "e(ID_serule)": 19,
        "e(cvm_min)": 1.092578417,
        "e(cvm_serule)": 1.236895361,
        "e(lambda_sel)": 0.07470880336,
        "e(k_nonzero_cv)": 3,
        "e(n_fold)": 5,
        '(e(rngstate) != "")': 1,
    },
    "lasso linear y x1-x8, selection(cv, folds(5) serule) rseed(12)": {
        "e(ID_sel)": 19,
        "e(sel_criterion)": "serule",
    },
    "lasso linear y x1-x8, selection(adaptive) rseed(5)": {
        "e(n_lambda)": 100,
        "e(ID_cv)": 100,
        "e(lambda_sel)": 0.005837212599,
        "e(k_nonzero_max)": 3,
        "e(L1_max)": 3.34657108,
    },
    "lasso linear y x1-x8, selection(plugin)": {
        "e(lambda_sel)": 0.2715980148,
        "e(k_nonzero_sel)": 3,
        "e(ll_sel)": -230.1708628,
    },
    "lasso linear y x1-x8, selection(plugin, homoskedastic)": {
        "e(lambda_sel)": 0.2782271033,
        "e(k_nonzero_sel)": 3,
        "e(ll_sel)": -230.2309625,
    },
    "lasso linear y (x8) x1-x7, selection(bic)": {
        "e(ID_bic)": 37,
        "wordcount(e(allvars_sel))": 4,
        "e(lambda_gmax)": 1.065022405,
    },
    "lasso linear y x1-x8, selection(bic) penaltywt(1 1 .5 1 1 2 1 1)": {
        "e(ID_bic)": 40,
        "e(lambda_gmax)": 1.730383937,
        "wordcount(e(allvars_sel))": 3,
    },
    "lasso linear y x1-x8, selection(bic) noconstant": {
        "e(ID_bic)": 37,
        "e(bic_min)": 445.7160653,
        "colsof(e(b))": 3,
    },
    (
        "lasso linear y x1-x8, selection(bic); "
        "predict double p1; "
        "predict double p2, postselection; "
        "summarize p1"
    ): {"r(max)": 3.791343987, "r(sd)": 1.49504733},
    (
        "lasso linear y x1-x8, selection(bic); "
        "predict double p1; "
        "predict double p2, postselection; "
        "summarize p2"
    ): {"r(max)": 3.984969769, "r(sd)": 1.565433712},
    "capture lasso linear y x1-x8, selection(foo)": {"_rc": 198},
    "capture lasso y x1-x8": {"_rc": 198},
    "capture lasso linear y, selection(bic)": {"_rc": 198},
    "capture lasso linear y x1-x8, selection(cv, folds(2))": {"_rc": 198},
    "capture lasso linear y x1-x8, grid(0)": {"_rc": 198},
    "capture lasso linear y x1-x8, bogus": {"_rc": 198},
    "capture lasso linear y x1-x8, selection(cv, folds(5)) rseed(2) grid(6, ratio(.5))": {
        "_rc": 430,
        "e(n_lambda)": 6,
        "e(sel_criterion)": "not sel.",
    },
    "lasso linear y x1-x8, selection(plugin); capture lassoselect id = 1": {"_rc": 198},
    "elasticnet linear y x1-x8, selection(none) alpha(.5) grid(6); lassoselect id = 4": {
        "e(n_lambda)": 6,
        "e(ID_sel)": 4,
        "e(lambda_sel)": 0.009694445824,
        "e(ll_sel)": -214.5216775,
        "e(alpha_sel)": 0.5,
        "e(L1_max)": 3.579619812,
        "e(L2_max)": 4.357632597,
        "e(devratio_max)": 0.7047890877,
        "e(lambda_gmax)": 2.435134693,
        "el(e(b), 1, 1)": 1.622420631,
        "el(e(b), 1, colsof(e(b)))": -0.01156449435,
        "e(cmd)": "elasticnet",
        "e(title)": "Elastic net",
        "e(crossgrid)": "augmented",
    },
    "elasticnet linear y x1-x8, selection(bic) alpha(.5)": {
        "e(n_lambda)": 42,
        "e(ID_bic)": 38,
        "e(lambda_bic)": 0.07790646398,
        "e(bic_min)": 452.083337,
        "e(k_nonzero_sel)": 3,
        "e(alpha_bic)": 0.5,
        "e(L1_max)": 3.202963228,
        "e(L2_max)": 3.777548995,
        "e(devratio_max)": 0.7013061491,
        "e(ll_sel)": -216.0203979,
    },
    "elasticnet linear y x1-x8, selection(bic) alpha(.25 .5 1)": {
        "e(n_lambda)": 55,
        "e(ID_bic)": 53,
        "e(lambda_bic)": 0.04275112402,
        "e(bic_min)": 450.7267006,
        "e(alpha_sel)": 1,
        "e(stop)": 0,
        "e(lambda_gmax)": 4.870269385,
        "e(lambda_gmin)": 0.0001217567346,
        "e(lambda_last)": 0.03549273422,
        "e(L1_max)": 3.245800858,
    },
    "elasticnet linear y x1-x8, selection(cv, folds(5)) alpha(.5) rseed(12)": {
        "e(n_lambda)": 42,
        "e(ID_cv)": 37,
        "e(ID_serule)": 23,
        "e(cvm_min)": 1.1081026,
        "e(cvm_serule)": 1.265916803,
        "e(alpha_cv)": 0.5,
    },
    "elasticnet linear y x1-x8, selection(cv, folds(5)) rseed(12)": {
        "e(n_lambda)": 45,
        "e(ID_cv)": 40,
        "e(ID_serule)": 28,
        "e(cvm_min)": 1.092578417,
        "e(lambda_sel)": 0.07470880336,
        "e(alpha_sel)": 1,
        "e(L1_max)": 3.184890012,
        "e(lambda_last)": 0.04691930584,
        "e(lambda_gmax)": 2.435134693,
    },
    "elasticnet linear y x1-x8, selection(cv, folds(5) serule) alpha(.5 1) rseed(12)": {
        "e(ID_sel)": 27,
        "e(alpha_sel)": 1,
        "e(lambda_sel)": 0.2281498907,
        "e(sel_criterion)": "serule",
    },
    "elasticnet linear y (x7) x1-x6 x8, selection(bic) alpha(.5)": {
        "e(ID_bic)": 38,
        "e(bic_min)": 457.0929942,
        "e(k_nonzero_sel)": 4,
    },
    "elasticnet linear y x1-x8, selection(bic) alpha(.5) penaltywt(2 1 1 1 1 1 1 1)": {
        "e(ID_bic)": 34,
        "e(bic_min)": 454.4914473,
        "e(k_nonzero_sel)": 3,
    },
    "elasticnet linear y x1-x8, selection(bic) alpha(.5) noconstant": {
        "e(ID_bic)": 38,
        "e(bic_min)": 447.0727017,
        "e(ll_sel)": -216.0203979,
    },
    (
        "elasticnet linear y x1-x8, selection(cv, folds(5)) alpha(.5) rseed(12); "
        "predict double p1; "
        "predict double p2, postselection; "
        "summarize p1, meanonly"
    ): {"r(mean)": -0.002558320131, "r(max)": 3.635372876},
    (
        "elasticnet linear y x1-x8, selection(cv, folds(5)) alpha(.5) rseed(12); "
        "predict double p1; "
        "predict double p2, postselection; "
        "summarize p2, meanonly"
    ): {"r(mean)": -0.002558320131, "r(max)": 3.984969769},
    "capture elasticnet linear y x1-x8, alpha(1.5)": {"_rc": 198},
    "capture elasticnet linear y x1-x8, selection(adaptive) alpha(.5)": {"_rc": 198},
}


@pytest.mark.parametrize("commands", RECORDED)
def test_figures_are_statas(stata, waves, recorded, commands):
    waves(150)
    stata("generate double y = 1.6*x1 - 1.1*x3 + .7*x5 + 1.3*sin(5.21*_n) + .6*cos(2.9*_n)")
    stata(commands.replace("; ", "\n"))
    recorded(RECORDED[commands])
