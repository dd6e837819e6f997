"""With nothing left to select, each estimator is one that can be computed in another way."""

import numpy as np
import pytest
import statsmodels.api as sm

CONTROLS = "x1 x2 x3 age i.region"
ALWAYS = f"controls(({CONTROLS}))"


def estimates(stata, count=1):
    b, variance = stata.state.e["b"].values, stata.state.e["V"].values
    return [*b[0, :count], *variance[:count, :count].ravel()]


def controls(stata):
    regions = [stata.column("region") == level for level in (2, 3, 4)]
    return sm.add_constant(
        np.column_stack([*map(stata.column, ("x1", "x2", "x3", "age")), *regions])
    )


@pytest.mark.parametrize(
    ("command", "outcome", "options"),
    [
        *(
            ("regress", "score", f"vce({v})")
            for v in ("robust", "ols", "hc2", "hc3", "cluster district")
        ),
        *(("logit", "insured", f"vce({v})") for v in ("robust", "oim", "cluster district")),
        *(
            ("poisson", "visits", f"vce({v}) exposure(exposure)")
            for v in ("robust", "oim", "cluster district")
        ),
    ],
)
def test_double_selection_is_the_plain_estimator(survey, command, outcome, options):
    survey(f"{command} {outcome} treated x9 {CONTROLS}, {options}")
    expected = estimates(survey, 2)
    survey(f"ds{command} {outcome} treated x9, {ALWAYS} {options}")
    assert estimates(survey, 2) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("command", "outcome", "options"),
    [
        ("regress", "score", ""),
        ("regress", "score", "semi"),
        ("logit", "insured", ""),
        ("poisson", "visits", ""),
    ],
)
def test_partialing_out_has_the_plain_coefficient_and_sandwich(survey, command, outcome, options):
    family = {"regress": "Gaussian", "logit": "Binomial", "poisson": "Poisson"}[command]
    x = np.column_stack([survey.column("treated"), controls(survey)])
    fit = sm.GLM(survey.column(outcome), x, getattr(sm.families, family)()).fit(
        cov_type="HC0", tol=1e-13
    )
    survey(f"po{command} {outcome} treated, {ALWAYS} {options}")
    factor = 1000 / 999 if command == "regress" else 1
    assert estimates(survey) == pytest.approx([fit.params[0], factor * fit.bse[0] ** 2], rel=1e-6)


def test_poivregress_is_two_stage_least_squares(survey):
    survey(f"ivregress 2sls score treated {CONTROLS} (exercise = z1 z2), robust")
    b1, b2, *variance = estimates(survey, 2)
    survey(f"poivregress score treated (exercise = z1 z2), {ALWAYS}")
    assert survey.value("e(inst_sel)") == "z1 z2"
    assert estimates(survey, 2) == pytest.approx([b1, b2, *np.multiply(variance, 1000 / 998)])


@pytest.mark.parametrize("technique", ["dml1", "dml2"])
def test_cross_fitting_predicts_each_fold_from_the_others(survey, technique):
    survey("set seed 5\ngenerate double u = runiform()")
    folds = (survey.column("u").argsort().argsort() + 1) % 4
    x, left = controls(survey), np.column_stack([survey.column("score"), survey.column("treated")])
    for fold, whole in enumerate([left.copy()] * 4):
        left[folds == fold] -= (
            x[folds == fold] @ np.linalg.lstsq(x[folds != fold], whole[folds != fold])[0]
        )
    parts = [left[folds == fold] for fold in range(4)] if technique == "dml1" else [left]
    effect = np.mean([part[:, 0] @ part[:, 1] / (part[:, 1] @ part[:, 1]) for part in parts])
    u, z = left.T
    survey(f"xporegress score treated, {ALWAYS} xfolds(4) rseed(5) technique({technique})")
    assert estimates(survey) == pytest.approx(
        [effect, np.sum((z * (u - z * effect)) ** 2) / (z @ z) ** 2]
    )


@pytest.mark.parametrize("statistic", ["ate", "atet", "pomeans"])
@pytest.mark.parametrize(
    ("outcome", "model", "family"),
    [
        ("score", "linear", "Gaussian"),
        ("insured", "logit", "Binomial"),
        ("visits", "poisson", "Poisson"),
    ],
)
def test_telasso_is_augmented_weighting(survey, statistic, outcome, model, family):
    x, y, t = controls(survey), survey.column(outcome), survey.column("treated")
    g0, g1 = (
        sm.GLM(y[t == k], x[t == k], getattr(sm.families, family)()).fit(tol=1e-13).predict(x)
        for k in (0, 1)
    )
    m = sm.Probit(t, x).fit(disp=0).predict(x)
    h0, h1 = g0 + (1 - t) * (y - g0) / (1 - m), g1 + t * (y - g1) / m
    untreated = t * g0 + m * (1 - t) * (y - g0) / (1 - m)
    terms = {"ate": [h1 - h0, h0], "pomeans": [h0, h1], "atet": [t * y - untreated, untreated]}[
        statistic
    ]
    population = t if statistic == "atet" else np.ones(len(t))
    means = np.sum(terms, axis=1) / population.sum()
    influences = (terms - np.outer(means, population)) / population.sum()

    survey(
        f"telasso ({outcome}, {model} ainclude({CONTROLS}))"
        f" (treated, probit ainclude({CONTROLS})), {statistic}"
    )
    assert estimates(survey, 2) == pytest.approx(
        [*means, *(influences @ influences.T).ravel()], rel=1e-6
    )
    survey("predict double effect\npredict double p*, ps\npredict double g, cmean tlevel(1)")
    for name, expected in {"effect": g1 - g0, "p1": 1 - m, "p2": m, "g": g1}.items():
        assert survey.column(name) == pytest.approx(expected, abs=1e-6)


def test_frequency_weights_are_repeated_rows(survey):
    command = "telasso (score x1-x9) (treated x1-x9)"
    survey(f"generate count = 1 + mod(id, 3)\n{command} [fweight=count]")
    weighted = estimates(survey, 2)
    survey(f"expand count\n{command}")
    assert estimates(survey, 2) == pytest.approx(weighted)


@pytest.mark.parametrize("command", ["regress score", "poisson visits"])
def test_a_wide_factor_is_absorbed_without_changing_the_result(survey, command):
    survey("generate pair = ceil(id/3)\nreplace visits = visits + 1")
    survey(f"{command} treated i.pair x1 i.q5, vce(cluster district)")
    expected = estimates(survey)
    survey(f"ds{command} treated, controls((i.pair x1 i.q5)) vce(cluster district)")
    assert estimates(survey) == pytest.approx(expected, rel=1e-6)
