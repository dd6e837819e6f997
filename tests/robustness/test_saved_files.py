"""Saved estimates and graphs come back whole, also those that earlier releases wrote."""

import zipfile
from pathlib import Path

import pytest

from statlasso import Session
from statlasso.commands.estimation.saved import _MODULE_OF_MODEL
from statlasso.runtime.results import Model
from statlasso.session import builtin_commands

SAMPLES = Path(__file__).parent.parent / "samples"
PREDICT = "predict double fit\nsummarize fit\ndrop fit"
LASSO = f"lassocoef, display(coef, postselection)\nlassoknots\nlassoinfo\nlassogof\n{PREDICT}"
RESELECT = f"{LASSO}\nlassoselect id = 3\n{LASSO}"
INFERENCE = "lassoinfo, each\ntest treated"
MODELS = {
    "regress score age i.region": f"test age\n{PREDICT}",
    "logit insured age i.region": f"estat classification\n{PREDICT}",
    "poisson visits age, exposure(exposure)": PREDICT,
    "stcox age treated": PREDICT,
    "ivregress 2sls score (exercise = z1 z2), robust": PREDICT,
    "mean age score": "lincom age - score",
    "irlslasso score x1-x4, lambda(30 10) rseed(1)": PREDICT,
    "lasso linear score (age) x1-x9 i.region#c.age, rseed(1)": RESELECT,
    "lasso linear score x1-x9, selection(adaptive) rseed(1)": RESELECT,
    "lasso logit insured x1-x9, selection(plugin)": LASSO,
    "lasso probit insured x1-x9, selection(bic, gridminok)": RESELECT,
    "lasso poisson visits x1-x9, exposure(exposure) rseed(1)": RESELECT,
    "lasso cox x1-x9, selection(bic, gridminok)": RESELECT,
    "elasticnet linear score x1-x9, alphas(0 .5) rseed(1)": LASSO,
    "sqrtlasso score x1-x9, selection(plugin)": LASSO,
    "dsregress score treated, controls(x1-x9) selection(cv) rseed(1)": (
        f"{INFERENCE}\nlassoselect id = 2, for(score)\ndsregress, reestimate"
    ),
    "xporegress score treated, controls(x1-x9) xfolds(3) resample(2) rseed(1)": (
        f"{INFERENCE}\nlassocoef (., for(score) xfold(2) resample(2))"
    ),
    "poivregress score treated (exercise = z1 z2), controls(x1-x9)": INFERENCE,
    "telasso (score x1-x9) (treated x1-x9)": "lassoinfo\nlassocoef (., for(score) tlevel(1))",
}


@pytest.fixture
def small(survey):
    survey("keep in 1/200\nstset time, failure(died)")
    return survey


@pytest.mark.parametrize("model", MODELS)
def test_postestimation_is_the_same_after_a_round_trip(small, model):
    afterwards = f"ereturn list\nmatrix list e(b), format(%21x)\nestimates replay\n{MODELS[model]}"
    small(f"{model}\nestimates save fit\ngenerate used = e(sample)\nsave data")
    expected = small(afterwards)
    small.session = Session()
    small("use data\nestimates use fit\nestimates esample: if used")
    assert small(afterwards) == expected


def test_every_class_of_model_can_be_read_back():
    def leaves(parent):
        return [leaf for child in parent.__subclasses__() for leaf in leaves(child)] or [parent]

    for entry in builtin_commands().entries:
        entry.load()
    for model in leaves(Model):
        assert model.__module__ == f"statlasso.commands.{_MODULE_OF_MODEL[model.__name__]}"


def test_appending(small):
    small("mean age\nestimates save fit, append\nregress score age\nestimates save fit, append")
    assert small("estimates use fit\ndisplay e(cmd)") == "mean"
    assert small("estimates use fit, number(2)\ndisplay e(cmd)") == "regress"
    assert small("count if e(sample)").strip() == "0"
    assert small.error("estimates use fit, number(3)").rc == 111


def test_other_files_are_refused(small):
    small("save data\nhistogram age, saving(graph)")
    with zipfile.ZipFile("newer.ster", "w") as archive:
        archive.writestr("contents.json", '{"kind": "estimates", "version": 1000}')
    assert "newer statlasso" in str(small.error("estimates use newer"))
    for name in ("data.dta", "graph.gph"):
        assert small.error(f"estimates use {name}").rc == 610


@pytest.mark.parametrize("number", range(1, 8))
def test_estimates_of_version_1_keep_opening(small, number):
    small(f'estimates use "{SAMPLES}/version_1", number({number})')
    command_line = small.value("e(cmdline)")
    afterwards = "lassoinfo" if command_line.startswith(("ds", "te")) else PREDICT
    small(f"estimates replay\n{afterwards}\nmatrix saved = e(b)\n{command_line}")
    assert small.value("mreldif(saved, e(b))") < 1e-6


def test_a_graph_of_version_1_keeps_opening(stata):
    stata(f'graph use "{SAMPLES}/version_1"\ngraph export a.svg')
    assert "Cross-validation plot" in Path("a.svg").read_text("utf-8")
