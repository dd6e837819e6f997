"""`stcox`, against statsmodels."""

import numpy as np
import pytest
from statsmodels.duration.hazard_regression import PHReg

from statlasso.data.missing import to_nan

COVARIATES = "age treated x1"


@pytest.fixture
def cohort(survey):
    # Entry falls between failure times, where statsmodels and Stata agree on who is at risk.
    survey("""
        keep in 1/200
        generate start = mod(id, 4)*floor(time/5) + .5
        generate w = 1 + mod(id, 3)
    """)
    return survey


def reference(stata, **options):
    x = np.column_stack([stata.column(name) for name in COVARIATES.split()])
    return PHReg(stata.column("time"), x, stata.column("died"), **options)


def estimates(stata):
    return np.vstack([stata.state.e["b"].values, stata.state.e["V"].values])


@pytest.mark.parametrize("ties", ["breslow", "efron"])
@pytest.mark.parametrize("is_delayed", [False, True])
def test_fit(cohort, ties, is_delayed):
    cohort(f"stset time, failure(died) {'enter(start)' * is_delayed}\nstcox {COVARIATES}, {ties}")
    fit = reference(cohort, ties=ties, entry=cohort.column("start") if is_delayed else None).fit()
    assert estimates(cohort) == pytest.approx(np.vstack([fit.params, fit.cov_params()]), rel=1e-5)
    assert cohort.value("e(ll)") == pytest.approx(fit.llf)


def test_offset(cohort):
    cohort(f"stset time, failure(died)\nstcox {COVARIATES}, offset(x2)")
    fit = reference(cohort, offset=cohort.column("x2")).fit()
    assert estimates(cohort)[0] == pytest.approx(fit.params, rel=1e-5)


def test_robust_variance_is_the_sandwich_of_score_residuals(cohort):
    cohort("recast double time\nreplace time = time + id/1000\nstset time, failure(died)")
    cohort(f"stcox {COVARIATES}, vce(robust)")
    b = estimates(cohort)[0]
    model = reference(cohort)
    x, time, died = model.exog, model.endog, model.status
    ratios = np.exp(x @ b)
    at_risk = (time[:, None] >= time) * ratios[:, None]  # subjects by times
    shares = at_risk / at_risk.sum(axis=0)
    means = shares.T @ x
    scores = died[:, None] * (x - means) - (shares @ died)[:, None] * x + (shares * died) @ means
    bread = np.linalg.inv(model.hessian(b))
    assert estimates(cohort)[1:] == pytest.approx(200 / 199 * bread @ scores.T @ scores @ bread)


def test_frequency_weights_equal_repeated_rows(cohort):
    cohort(f"stset time [fweight=w], failure(died)\nstcox {COVARIATES}")
    totals = "e(N)", "e(N_sub)", "e(N_fail)", "e(risk)", "e(ll)"
    weighted, expected = estimates(cohort), list(map(cohort.value, totals))
    cohort(f"expand w\nstset time, failure(died)\nstcox {COVARIATES}")
    assert estimates(cohort) == pytest.approx(weighted)
    assert list(map(cohort.value, totals)) == pytest.approx(expected)


@pytest.mark.parametrize("options", ["", "vce(robust)"])
def test_splitting_a_subjects_time_changes_nothing(cohort, options):
    cohort(f"stset time, failure(died)\nstcox {COVARIATES}, {options}")
    whole = estimates(cohort)
    cohort(f"""
        expand 2 if time > 20
        replace died = 0 if _n > 200
        replace time = 20 if _n > 200
        stset time, failure(died) id(id)
        stcox {COVARIATES}, {options}
    """)
    assert estimates(cohort) == pytest.approx(whole)
    assert cohort.value("e(N)") > cohort.value("e(N_sub)") == 200


def test_predictions(cohort):
    cohort(f"""
        stset time, failure(died)
        stcox {COVARIATES}
        predict double ratio
        predict double index, xb
        predict double hazard, basechazard
        predict double survival, basesurv
        predict double step, basehc
    """)
    time, died, ratio = map(cohort.column, ("time", "died", "ratio"))
    assert cohort.column("index") == pytest.approx(reference(cohort).exog @ estimates(cohort)[0])
    assert ratio == pytest.approx(np.exp(cohort.column("index")))
    jumps = died / ((time[:, None] <= time) @ ratio)
    assert cohort.column("hazard") == pytest.approx((time[:, None] >= time) @ jumps)
    steps = to_nan(cohort.column("step"))
    assert np.array_equal(np.isnan(steps), died == 0)
    by_time = dict(zip(time[died == 1], steps[died == 1], strict=True))
    products = [np.prod([1 - step for at, step in by_time.items() if at <= t]) for t in time]
    assert cohort.column("survival") == pytest.approx(products)
