import numpy as np
import pytest

CONTROLS = "controls(x1-x10)"


def methods(stata):
    return {each.name: each.fit.spec.method for each in stata.state.estimates.model.lassos}


def test_lasso_options_override_the_global_rule(survey):
    log = survey(
        f"dsregress score treated i.region, {CONTROLS} selection(bic, gridminok) rseed(1)"
        " lasso(score, selection(cv, folds(3)), stop(0)) sqrtlasso(2.region, selection(plugin))"
    )
    assert methods(survey) == {
        "score": "cv",
        "treated": "bic",
        "2bn.region": "plugin",
        "3bn.region": "bic",
        "4bn.region": "bic",
    }
    assert "Estimating lasso for treated using BIC" in log
    assert "square-root lasso for 2bn.region" in log


@pytest.mark.parametrize(
    ("command", "rc", "cause"),
    [
        ("dsregress score treated", 198, "controls() required"),
        (f"dsregress score x1, {CONTROLS}", 198, "x1 may not be both"),
        (f"poivregress score (exercise = x1), {CONTROLS}", 198, "an instrument and a control"),
        (f"poregress score copy, {CONTROLS}", 498, "copy is collinear with its controls"),
        (f"dsregress score copy, {CONTROLS}", 498, "copy is collinear with its controls"),
        (f"poivregress score (exercise = x30), {CONTROLS}", 498, "no instruments selected"),
        (f"xporegress score treated, {CONTROLS} vce(cluster region)", 198, "number of clusters"),
        (f"dslogit insured treated, {CONTROLS} sqrtlasso(*)", 198, "sqrtlasso is not allowed"),
        (
            f"dslogit insured treated, {CONTROLS} lasso(insured, sel(plugin, hom))",
            198,
            "only for linear",
        ),
        (f"dsregress score treated, {CONTROLS} lasso(score) lasso(_all)", 198, "more than one"),
        (f"dsregress score treated, {CONTROLS} lasso(age)", 198, "no lasso is fitted for age"),
        (f"dsregress score treated, {CONTROLS} sqrtlasso sel(adaptive)", 198, "adaptive"),
        (f"poregress score treated, {CONTROLS} vce(ols)", 198, "not allowed"),
        ("telasso (score x1) (region x1)", 459, "must be binary"),
        ("telasso (score x1) (treated x1), resample", 198, "requires option xfolds()"),
        ("telasso (score x1 treated) (treated x1)", 198, "two roles"),
    ],
)
def test_bad_input_names_its_cause(survey, command, rc, cause):
    survey("generate double copy = 2*x1 - x2")
    error = survey.error(command)
    assert (error.rc, cause in str(error)) == (rc, True), str(error)


def test_failed_overlap_marks_its_rows(survey):
    error = survey.error("telasso (score x1-x5) (treated x1-x5), pstolerance(.3) osample(bad)")
    assert error.rc == 459
    assert str(error).startswith(f"{survey.column('bad').sum():.0f} observations")


def test_reestimate_uses_the_lambda_chosen_by_hand(survey):
    survey(f"dsregress score treated, {CONTROLS} selection(cv) rseed(1)")
    survey("lassoselect id = 1, for(treated)\nlassoselect id = 2, for(score)")
    chosen = survey.value("r(varlist)")
    survey("dsregress, reestimate")
    assert survey.value("e(controls_sel)") == chosen
    found = survey.value("_b[treated]"), survey.value("_se[treated]")
    survey(f"regress score treated {chosen}, robust")
    assert found == pytest.approx((survey.value("_b[treated]"), survey.value("_se[treated]")))


def test_reestimate_keeps_the_folds_and_refuses_changed_data(survey):
    survey(f"xpologit insured treated, {CONTROLS} xfolds(3) resample(2) selection(cv) rseed(1)")
    before = survey.value("_b[treated]")
    survey("set seed 99\nxpologit, reestimate coef")
    assert survey.value("_b[treated]") == pytest.approx(before, rel=1e-6)
    survey("sort age")
    assert survey.error("xpologit, reestimate").rc == 459


def test_a_lasso_without_a_minimum_stays_for_inspection(survey):
    error = survey.error(
        f"pologit insured treated, {CONTROLS} lasso(insured, sel(cv) grid(3, ratio(.9)))"
    )
    assert (error.rc, "for(insured)" in error.hint) == (430, True)
    assert survey.error("pologit").rc == 301
    survey("cvplot, for(insured)\nlassoselect id = 3, for(insured)\npologit, reestimate")
    assert list(methods(survey)) == ["insured", "treated"]


@pytest.mark.parametrize("command", ["dsregress", "poregress", "xporegress"])
def test_missingok_brings_back_rows_that_lack_only_unselected_controls(survey, command):
    survey("generate noise = rnormal() if id > 100")
    survey(f"{command} score treated, controls(x1-x10 noise c.noise#c.noise)")
    assert survey.value("e(N)") == 900
    survey(f"{command} score treated, controls(x1-x10 noise c.noise#c.noise) missingok")
    assert survey.value("e(N)") == 1000
    if command == "dsregress":
        found = survey.value("_b[treated]")
        survey("regress score treated `e(controls_sel)'")
        assert found == pytest.approx(survey.value("_b[treated]"))


def test_results_do_not_depend_on_the_number_of_threads(survey):
    results = []
    for count in (1, 4):
        survey.state.settings.processors = count
        survey(
            "xpoivregress score treated (exercise = z1 z2), controls(x1-x30)"
            " sel(cv) xfolds(3) rseed(2)"
        )
        results.append(survey.state.e["V"].values)
    assert np.array_equal(*results)


def test_lassos_are_addressed_by_variable_fold_resample_and_level(survey):
    survey(
        f"xpoivregress score treated (exercise = z1 z2), {CONTROLS} xfolds(3) resample(2) rseed(1)"
    )
    assert survey.error("lassoknots, for(score)").rc == 198
    survey(
        "lassocoef (., for(exercise) xfold(3) resample(2))"
        " (., for(pred(treated)) xfold(1) resample(1))"
    )
    assert {"z1", "z2"} <= set(survey.state.r["coef"].rows)
    survey("lassoinfo, each")
    assert survey.state.r["table"].shape[0] == 4 * 3 * 2
    survey("telasso (score x1-x5) (treated x1-x5), control(Yes)")
    assert survey.state.e["b"].columns == ("ATE:r0vs1.treated", "POmean:1.treated")
    assert "score(1)" in survey("lassocoef (., for(score) tlevel(1))")


def test_a_bare_cluster_option_changes_nothing_and_says_so(survey):
    survey(f"poregress score treated, {CONTROLS}")
    before = survey.value("_se[treated]")
    assert "vce(cluster district)" in survey(
        f"poregress score treated, {CONTROLS} cluster(district)"
    )
    assert survey.value("_se[treated]") == before


def test_tests_of_coefficients_follow(survey):
    survey(f"dspoisson visits treated female, {CONTROLS}\ntest treated female")
    assert survey.value("r(chi2)") == pytest.approx(survey.value("e(chi2)"))
    survey("nlcom exp(_b[treated])")
    expected = survey.value("exp(_b[treated])*_se[treated]")
    assert survey.state.r["V"].values[0, 0] ** 0.5 == pytest.approx(expected, rel=1e-8)
