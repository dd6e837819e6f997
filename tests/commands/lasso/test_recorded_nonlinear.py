"""Logit, probit and Poisson lassos against Stata 19.

The figures were recorded by the RCraft project (github.com/nu-stats/rcraft), on its "waves" data.
"""

import pytest

RECORDED = {
    "lasso logit yb x1-x8, selection(none) grid(6); lassoselect id = 4": {
        "e(n_lambda)": 6,
        "e(lambda_sel)": 0.0009636190839,
        "e(ll_sel)": -64.26144634,
        "e(k_nonzero_sel)": 8,
        "e(L1_max)": 7.398582843,
        "e(L2_max)": 12.94118328,
        "e(devratio_max)": 0.4206187548,
        "e(lambda_gmax)": 0.2420501702,
        "el(e(b), 1, 1)": 2.603988964,
        "el(e(b), 1, colsof(e(b)))": 0.005641724702,
        "el(e(b_standardized), 1, colsof(e(b)))": 0.01709766273,
        "e(model)": "logit",
        "e(sel_criterion)": "user",
    },
    "lasso logit yb x1-x8, selection(bic)": {
        "e(n_lambda)": 24,
        "e(ID_bic)": 22,
        "e(lambda_bic)": 0.03430998624,
        "e(bic_min)": 167.1775671,
        "e(k_nonzero_sel)": 4,
        "e(L1_max)": 3.658355685,
        "e(L2_max)": 4.236470924,
        "e(devratio_max)": 0.371973042,
        "e(ll_sel)": -70.90084903,
    },
    "lasso logit yb x1-x8, selection(cv, folds(5)) rseed(12)": {
        "e(n_lambda)": 41,
        "e(ID_cv)": 36,
        "e(ID_serule)": 15,
        "e(cvm_min)": 0.8873147667,
        "e(cvm_serule)": 1.020562187,
        "e(lambda_sel)": 0.00932747252,
        "e(k_nonzero_cv)": 7,
        "e(ll_sel)": -65.1475092,
    },
    "lasso logit yb x1-x8, selection(adaptive) rseed(5)": {
        "e(n_lambda)": 127,
        "e(ID_cv)": 85,
        "e(lambda_sel)": 0.02399783312,
        "e(k_nonzero_sel)": 5,
        "e(ll_sel)": -65.94095978,
    },
    "lasso logit yb x1-x8, selection(plugin)": {
        "e(lambda_sel)": 0.1594059861,
        "e(k_nonzero_sel)": 2,
        "e(ll_sel)": -98.07493397,
        "e(plugin_type)": "homoskedastic",
    },
    "lasso logit yb x1-x8, selection(plugin, heteroskedastic)": {
        "e(lambda_sel)": 0.2633101714,
        "e(k_nonzero_sel)": 3,
        "e(ll_sel)": -83.74787496,
    },
    "lasso logit yb (x7) x1-x6 x8, selection(bic)": {
        "e(ID_bic)": 23,
        "e(bic_min)": 170.6508736,
        "e(k_nonzero_sel)": 5,
        "e(ll_sel)": -70.09991535,
    },
    "lasso logit yb x1-x8, selection(bic) noconstant": {
        "e(ID_bic)": 22,
        "e(bic_min)": 162.1134718,
        "e(devratio_max)": 0.3719283779,
        "e(ll_sel)": -70.90638826,
    },
    (
        "lasso logit yb x1-x8, selection(cv, folds(5)) rseed(12); "
        "predict double p1; "
        "summarize p1, meanonly"
    ): {"r(mean)": 0.50625, "r(min)": 0.005445760097, "r(max)": 0.9964657058},
    (
        "lasso logit yb x1-x8, selection(cv, folds(5)) rseed(12); "
        "predict double p2, xb; "
        "summarize p2, meanonly"
    ): {"r(mean)": 0.02247810776, "r(max)": 5.641701097},
    (
        "lasso logit yb x1-x8, selection(cv, folds(5)) rseed(12); "
        "predict double p3, postselection; "
        "summarize p3, meanonly"
    ): {"r(mean)": 0.5062499995, "r(max)": 0.9990535925},
    "lasso probit yb x1-x8, selection(none) grid(6); lassoselect id = 4": {
        "e(ll_sel)": -64.17190415,
        "e(L1_max)": 4.212724945,
        "e(L2_max)": 4.156623927,
        "e(devratio_max)": 0.4213916154,
    },
    "lasso probit yb x1-x8, selection(cv, folds(5)) rseed(12)": {
        "e(n_lambda)": 41,
        "e(ID_cv)": 35,
        "e(cvm_min)": 0.8830244326,
        "e(ll_sel)": -64.98366698,
    },
    "lasso probit yb x1-x8, selection(plugin)": {
        "e(lambda_sel)": 0.2633101714,
        "e(k_nonzero_sel)": 3,
        "e(ll_sel)": -84.73348716,
    },
    "lasso probit yb x1-x8, selection(plugin); predict double p4; summarize p4, meanonly": {
        "r(mean)": 0.5062690228,
        "r(max)": 0.8647040927,
    },
    "lasso poisson yc x1-x8, selection(none) grid(6); lassoselect id = 4": {
        "e(ll_sel)": -202.476987,
        "e(L1_max)": 1.752745937,
        "e(L2_max)": 0.7862978522,
        "e(devratio_max)": 0.4060507393,
    },
    "lasso poisson yc x1-x8, selection(bic)": {
        "e(n_lambda)": 33,
        "e(ID_bic)": 31,
        "e(bic_min)": 431.3453032,
        "e(ll_sel)": -202.9847171,
    },
    "lasso poisson yc x1-x8, selection(plugin)": {
        "e(lambda_sel)": 0.2633101714,
        "e(k_nonzero_sel)": 3,
        "e(ll_sel)": -222.8584529,
    },
    "lasso poisson yc x1-x8, selection(bic) exposure(ex)": {
        "e(ID_bic)": 32,
        "e(bic_min)": 440.7658987,
        "e(ll_sel)": -207.6950148,
        "e(exposure)": "ex",
    },
    (
        "lasso poisson yc x1-x8, selection(cv, folds(5)) rseed(12); "
        "predict double p5; "
        "summarize p5, meanonly"
    ): {"r(mean)": 1.275, "r(max)": 5.300749275},
    "capture lasso logit y x1-x8": {"_rc": 2000},
    "generate double yneg = -yc; capture lasso poisson yneg x1-x8": {"_rc": 459},
    "capture lasso logit yb x1-x8, exposure(ex)": {"_rc": 198},
    "generate double exneg = ex - 1; capture lasso poisson yc x1-x8, exposure(exneg)": {"_rc": 459},
}


@pytest.mark.parametrize("commands", RECORDED)
def test_figures_are_statas(stata, waves, recorded, commands):
    waves(160)
    stata("""
        generate double eta = .9*x1 - .8*x3 + .5*x5 + .9*sin(5.21*_n)
        generate double yb = eta + .8*cos(2.9*_n) > 0
        generate double yc = floor(exp(eta/2 + .4)*(1 + .6*sin(3.7*_n)))
        generate double ex = exp(.3*cos(1.3*_n))
        generate double y = 1.6*x1 - 1.1*x3 + .7*x5 + 1.3*sin(5.21*_n)
    """)
    stata(commands.replace("; ", "\n"))
    recorded(RECORDED[commands])
