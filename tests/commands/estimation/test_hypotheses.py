import numpy as np
import pytest
import statsmodels.formula.api as smf


@pytest.fixture
def fit(survey, frame):
    survey("regress score i.region x1 x2, robust")
    return smf.ols("score ~ C(region) + x1 + x2", frame).fit(cov_type="HC1", use_t=True)


@pytest.mark.parametrize(
    ("typed", "rows"),
    [
        ("test x1 x2", [[0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]]),
        ("test (x1 = 0) (_b[x2] = 0)", [[0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]]),
        ("test x1, notest\ntest x2, accumulate", [[0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]]),
        ("test x1 = 2*x2\nsummarize age\ntest", [[0, 0, 0, 0, 1, -2]]),
        ("test x1 + x2/4", [[0, 0, 0, 0, 1, 0.25]]),
        ("test 2.region = 3.region = 4.region", [[0, 1, -1, 0, 0, 0], [0, 1, 0, -1, 0, 0]]),
        ("testparm i.region, equal", [[0, 1, -1, 0, 0, 0], [0, 1, 0, -1, 0, 0]]),
        ("testparm i.region", np.eye(6)[1:4]),
        ("test i.region x1", np.eye(6)[1:5]),
    ],
)
def test_wald_tests(survey, fit, typed, rows):
    survey(typed)
    expected = fit.f_test(np.array(rows))
    assert survey.value("r(F)") == pytest.approx(expected.fvalue)
    assert survey.value("r(p)") == pytest.approx(expected.pvalue)


def test_a_redundant_constraint_is_dropped(survey, fit):
    assert "Constraint 3 dropped" in survey("test (x1) (x2) (x1 + x2 = 0)")
    assert survey.value("r(df)") == 2


@pytest.mark.parametrize(
    ("typed", "code"), [("test x1*x2 = 0", 131), ("test x3", 111), ("test", 302)]
)
def test_what_cannot_be_tested(survey, fit, typed, code):
    assert survey.error(typed).rc == code


def test_lincom(survey, fit):
    survey("lincom 2.region - 3*x1, level(90)")
    expected = fit.t_test([0, 1, 0, 0, -3, 0])
    assert survey.value("r(se)") == pytest.approx(expected.sd.item())
    assert [survey.value("r(lb)"), survey.value("r(ub)")] == pytest.approx(
        expected.conf_int(0.1)[0]
    )


def test_nlcom_uses_the_delta_method(survey, fit):
    survey("nlcom (ratio: _b[x2]/_b[x1]), post")
    first, second = fit.params[["x1", "x2"]]
    gradient = np.array([-second / first**2, 1 / first])
    variance = gradient @ fit.cov_params().iloc[4:, 4:] @ gradient
    assert survey.value("_b[ratio]") == pytest.approx(second / first)
    assert survey.value("_se[ratio]") == pytest.approx(variance**0.5)


@pytest.mark.parametrize(
    ("line", "typed", "name"),
    [
        ("dsregress score treated, controls(x1-x9)", "treated", "treated"),
        ("telasso (score x1-x9) (treated x1-x9)", "r1vs0.treated", "ATE:r1vs0.treated"),
        ("telasso (score x1-x9) (treated x1-x9)", "[POmean]0.treated", "POmean:0.treated"),
        ("mean age, over(female)", "c.age@1.female", "c.age@1.female"),
    ],
)
def test_coefficients_of_other_models(survey, line, typed, name):
    survey(f"{line}\nlincom 2*{typed}")
    assert survey.value("r(se)") == pytest.approx(2 * survey.value(f"_se[{name}]"))
    survey(f"test {typed} = 1")
    statistic = survey.state.r.get("chi2") or survey.state.r["F"]
    assert statistic == pytest.approx(survey.value(f"((_b[{name}] - 1)/_se[{name}])^2"))


def test_a_prediction_lasso_has_nothing_to_test(survey):
    assert survey.error("lasso linear score x1-x5, selection(plugin)\ntest x1").rc == 321
