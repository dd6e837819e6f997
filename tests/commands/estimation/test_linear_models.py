import numpy as np
import pytest
import statsmodels.formula.api as smf
from statsmodels.sandbox.regression.gmm import IV2SLS

MODEL, FORMULA = (
    "regress score i.region treated c.age##c.age",
    "score ~ C(region) + treated + age + I(age**2)",
)


@pytest.mark.parametrize(
    ("option", "kind"), [("", "nonrobust"), ("r", "HC1"), ("vce(hc2)", "HC2"), ("vce(hc3)", "HC3")]
)
@pytest.mark.parametrize("weight", ["", "[aw=weight]"])
def test_regress(survey, frame, agrees, option, kind, weight):
    survey(f"{MODEL} {weight}, {option}")
    fit = smf.wls(FORMULA, frame, weights=frame.weight if weight else 1.0).fit(cov_type=kind)
    agrees(fit)
    assert survey.value("e(F)") == pytest.approx(fit.fvalue)
    assert survey.value("e(r2_a)") == pytest.approx(fit.rsquared_adj)


def test_clustered_errors_with_sampling_weights(survey, frame, agrees):
    survey(f"{MODEL} [pw=weight], cluster(district)")
    model = smf.wls(FORMULA, frame, weights=frame.weight)
    agrees(model.fit(cov_type="cluster", cov_kwds={"groups": frame.district.astype(int)}))
    assert survey.value("e(df_r)") == 49


@pytest.mark.parametrize(
    "line",
    [
        "regress score age {}",
        "regress score age {}, robust",
        "regress score age {}, vce(hc3)",
        "ivregress 2sls score (exercise = z1 z2) {}, robust",
        "logit insured age {}, robust",
        "poisson visits age {}, vce(cluster district)",
        "mean score age {}, over(female)",
        "mean score age {}, over(female) vce(cluster district)",
    ],
)
def test_frequency_weights_stand_for_copies(survey, frame, line):
    survey(line.format("[fw=copies]") + "\nmatrix V = e(V)\nmatrix b = e(b)")
    survey("expand copies\n" + line.format(""))
    for name in "bV":
        expected = survey.state.matrices[name].values
        assert survey.state.estimates.results[name].values == pytest.approx(
            expected, rel=1e-7, abs=1e-14
        )


def test_predictions_and_diagnostics(survey, frame):
    survey("regress score age x1")
    fit = smf.ols("score ~ age + x1", frame).fit()
    influence = fit.get_influence()
    expected = {
        "xb": fit.fittedvalues,
        "residuals": fit.resid,
        "stdp": fit.get_prediction().se_mean,
        "stdf": fit.get_prediction().se_obs,
        "hat": influence.hat_matrix_diag,
        "rstandard": influence.resid_studentized_internal,
        "rstudent": influence.resid_studentized_external,
        "cooksd": influence.cooks_distance[0],
    }
    for name, values in expected.items():
        survey(f"predict double p_{name}, {name}")
        assert survey.column(f"p_{name}") == pytest.approx(np.asarray(values)), name


def test_an_exact_fit_has_no_diagnostics(survey):
    survey("regress score age in 1/2\npredict t, rstudent\ncount if missing(t)")
    assert survey.value("r(N)") == 1000


def test_a_collinear_variable_is_omitted_with_a_note(survey):
    printed = survey("generate months = 12*age\nregress score age months")
    assert "note: months omitted because of collinearity." in printed
    assert survey.value("_b[months]") == 0


def test_by_fits_each_group(survey, frame):
    survey("bysort female: regress score age")
    fit = smf.ols("score ~ age", frame[frame.female == 1]).fit()
    assert survey.value("_b[age]") == pytest.approx(fit.params["age"])


def test_two_stage_least_squares(survey, frame, agrees):
    survey("ivregress 2sls score treated (exercise = z1 z2), small")
    frame["one"] = 1.0
    x, z = frame[["one", "exercise", "treated"]], frame[["one", "treated", "z1", "z2"]]
    fit = IV2SLS(frame.score, x, z).fit()
    agrees(fit)
    assert survey.value("e(r2)") == pytest.approx(fit.rsquared)
    survey("ivregress 2sls score treated (exercise = z1 z2)")
    agrees(fit, factor=997 / 1000)


def test_the_first_stage_is_a_regression_on_the_instruments(survey):
    alone = survey("regress exercise treated z1 z2, robust noheader")
    assert alone in survey("ivregress 2sls score treated (exercise = z1 z2), first robust")
    assert survey.value("e(depvar)") == "score"


def test_too_few_instruments(survey):
    assert survey.error("ivregress 2sls score (exercise age = z1)").rc == 481


def test_means_over_groups(survey, frame):
    printed = survey("mean age score, over(female treated)")
    cell = frame.score[(frame.female == 1) & (frame.treated == 0)]
    assert survey.value("_b[c.score@1.female#0.treated]") == pytest.approx(cell.mean())
    assert survey.value("_se[c.score@1.female#0.treated]") == pytest.approx(cell.sem())
    assert "c.score@female#treated |" in printed


@pytest.mark.parametrize("variance", ["robust", "cluster district"])
def test_a_weighted_mean_is_a_regression_on_a_constant(survey, variance):
    survey(f"regress score [pw=weight], vce({variance})")
    expected = survey.value("_b[_cons]"), survey.value("_se[_cons]")
    survey(f"mean score [pw=weight], vce({variance})")
    assert (survey.value("_b[score]"), survey.value("_se[score]")) == pytest.approx(expected)
