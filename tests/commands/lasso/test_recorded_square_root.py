"""Square-root lassos against Stata 19.

The figures were recorded by the RCraft project (github.com/nu-stats/rcraft), on its "waves" data.
"""

import pytest

RECORDED = {
    "sqrtlasso y x1-x8, selection(none) grid(6); lassoselect id = 4": {
        "e(n_lambda)": 6,
        "e(ID_sel)": 4,
        "e(lambda_sel)": 0.390731835,
        "e(ll_sel)": -214.4936727,
        "e(L1_max)": 3.58089182,
        "e(L2_max)": 4.359644299,
        "e(devratio_max)": 0.7047891622,
        "e(lambda_gmax)": 98.14739946,
        "el(e(b), 1, 1)": 1.637990583,
        "el(e(b), 1, colsof(e(b)))": -0.0116666294,
        "e(cmd)": "sqrtlasso",
        "e(title)": "Square-root lasso",
        "e(predict)": "sqrtlasso_p",
    },
    "sqrtlasso y x1-x8, selection(bic)": {
        "e(n_lambda)": 36,
        "e(ID_bic)": 34,
        "e(lambda_bic)": 4.555598734,
        "e(bic_min)": 450.3442626,
        "e(k_nonzero_sel)": 3,
        "e(L1_max)": 3.334460333,
        "e(L2_max)": 4.034840959,
        "e(devratio_max)": 0.703426042,
        "e(ll_sel)": -215.1508607,
    },
    "sqrtlasso y x1-x8, selection(cv, folds(5)) rseed(12)": {
        "e(n_lambda)": 30,
        "e(ID_cv)": 27,
        "e(ID_serule)": 16,
        "e(cvm_min)": 1.089555066,
        "e(cvm_serule)": 1.223508285,
        "e(lambda_sel)": 8.73722956,
        "e(k_nonzero_cv)": 3,
        "e(ll_sel)": -215.711071,
    },
    "sqrtlasso y x1-x8, selection(plugin)": {
        "e(lambda_sel)": 40.73970222,
        "e(k_nonzero_sel)": 3,
        "e(ll_sel)": -233.7464881,
        "e(plugin_type)": "heteroskedastic",
    },
    "sqrtlasso y x1-x8, selection(plugin, homoskedastic)": {
        "e(lambda_sel)": 40.73970222,
        "e(k_nonzero_sel)": 3,
        "e(ll_sel)": -233.7297396,
    },
    "sqrtlasso y (x7) x1-x6 x8, selection(plugin)": {
        "e(lambda_sel)": 40.19232521,
        "e(k_nonzero_sel)": 4,
        "e(ll_sel)": -233.5313817,
    },
    "sqrtlasso y x1-x8, selection(bic) penaltywt(2 1 1 1 1 1 1 1)": {
        "e(ID_bic)": 30,
        "e(bic_min)": 450.7105365,
        "e(k_nonzero_sel)": 3,
    },
    "sqrtlasso y x1-x8, selection(none) grid(4) noconstant; lassoselect id = 3": {
        "e(ll_sel)": -214.4902484,
        "e(L1_max)": 3.58089183,
    },
    "capture lasso sqrt y x1-x8": {"_rc": 198},
    "capture sqrtlasso y x1-x8, selection(adaptive)": {"_rc": 198},
    (
        "sqrtlasso y x1-x8, selection(cv, folds(5)) rseed(12); "
        "predict double p1; "
        "summarize p1, meanonly"
    ): {"r(mean)": -0.002558320131, "r(max)": 3.716058824},
    (
        "sqrtlasso y x1-x8, selection(cv, folds(5)) rseed(12); "
        "predict double p2, postselection; "
        "summarize p2, meanonly"
    ): {"r(mean)": -0.002558320131, "r(max)": 3.984969769},
}


@pytest.mark.parametrize("commands", RECORDED)
def test_figures_are_statas(stata, waves, recorded, commands):
    waves(150)
    stata("generate double y = 1.6*x1 - 1.1*x3 + .7*x5 + 1.3*sin(5.21*_n) + .6*cos(2.9*_n)")
    stata(commands.replace("; ", "\n"))
    recorded(RECORDED[commands])
