import numpy as np
import pytest
import statsmodels.formula.api as smf
from sklearn.metrics import roc_auc_score

MODELS = [("logit", "insured"), ("probit", "insured"), ("poisson", "visits")]


@pytest.mark.parametrize(("name", "outcome"), MODELS)
def test_fit_and_prediction(survey, frame, agrees, name, outcome):
    survey(f"{name} {outcome} i.region age x1\npredict double p\nestat ic")
    fit = getattr(smf, name)(f"{outcome} ~ C(region) + age + x1", frame).fit(disp=0)
    agrees(fit)
    assert survey.value("e(chi2)") == pytest.approx(fit.llr)
    assert survey.value("e(r2_p)") == pytest.approx(fit.prsquared)
    assert survey.state.r["S"].values[0, -2:] == pytest.approx([fit.aic, fit.bic])
    assert survey.column("p") == pytest.approx(fit.predict())


@pytest.mark.parametrize(("name", "outcome"), MODELS)
def test_robust_and_clustered_errors(survey, frame, agrees, name, outcome):
    model = getattr(smf, name)(f"{outcome} ~ age + x1", frame)
    survey(f"{name} {outcome} age x1, vce(robust)")
    agrees(model.fit(disp=0, cov_type="HC0"), factor=1000 / 999)
    survey(f"{name} {outcome} age x1, vce(cluster district)")
    clusters = {"groups": frame.district.astype(int), "use_correction": False}
    agrees(model.fit(disp=0, cov_type="cluster", cov_kwds=clusters), factor=50 / 49)


def test_exposure(survey, frame, agrees):
    survey("poisson visits age, exposure(exposure) irr")
    fit = smf.poisson("visits ~ age", frame, exposure=frame.exposure).fit(disp=0)
    assert survey.state.r["table"].values[0, 0] == pytest.approx(np.exp(fit.params["age"]))
    agrees(fit)


def test_a_perfect_predictor_is_omitted_with_its_rows(survey):
    printed = survey("generate sure = insured & id < 20\nlogit insured sure age")
    assert "note: sure != 0 predicts success perfectly;" in printed
    assert survey.value("e(N)") == 1000 - survey.column("sure").sum()


def test_classification_and_roc(survey, frame):
    survey("logit insured age x1\npredict double p\nestat classification, cutoff(.6)")
    chances, truth = survey.column("p"), frame.insured == 1
    assert survey.value("r(P_p1)") == pytest.approx(100 * (chances[truth] >= 0.6).mean())
    assert survey.value("r(P_corr)") == pytest.approx(100 * ((chances >= 0.6) == truth).mean())
    survey("lroc, nograph")
    assert survey.value("r(area)") == pytest.approx(roc_auc_score(truth, chances))
    survey("roctab insured age")
    assert survey.value("r(area)") == pytest.approx(roc_auc_score(truth, frame.age))


def test_sampling_weights_give_no_counts_to_classify(survey):
    assert survey.error("logit insured age [pw=weight]\nestat classification").rc == 101
