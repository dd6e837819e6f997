"""lasso, elasticnet and sqrtlasso, where there are no recorded figures to compare with."""

import numpy as np
import pytest


@pytest.fixture
def data(stata, waves):
    waves(150)
    stata("""
        generate double y = 1.6*x1 - 1.1*x3 + .7*x5 + 1.3*sin(5.21*_n) + .6*cos(2.9*_n)
        generate g = mod(_n, 3)
        generate id = ceil(_n/5)
        generate w = 1 + mod(_n, 4)
        generate hit = y + 2*cos(1.7*_n) > 0
        generate count = floor(exp(y/3))
        generate str3 word = "a"
    """)
    return stata


def coefficients(stata, name="b"):
    matrix = stata.state.e[name]
    return dict(zip(matrix.columns, matrix.values[0], strict=True))


def test_log_and_table(data):
    printed = data("lasso linear y x1-x8, selection(cv, folds(5)) rseed(12)").splitlines()
    assert printed[:2] == [
        "5-fold cross-validation with 100 lambdas ...",
        "Grid value 1:     lambda = 1.217567   no. of nonzero coef. = 0",
    ]
    assert printed[2].startswith("Folds: 1...5   CVF = ")
    assert "... cross-validation complete ... minimum found" in printed
    assert "Lasso linear model                          No. of obs        =        150" in printed
    assert "    * 31 | selected lambda    .0747088         3       0.6845     1.092578" in printed
    assert printed[-1] == "* lambda selected by cross-validation."


def test_the_bare_command_shows_the_table_again(data):
    assert data("lasso linear y x1-x8, rseed(1) nolog") == data("lasso")
    assert data.error("elasticnet").rc == 301


def test_every_level_is_a_candidate_but_always_included_factors_have_a_base(data):
    data("lasso linear y (i.g) i.w x1, selection(bic)")
    assert data.value("e(allvars)") == "0b.g 1.g 2.g 1bn.w 2bn.w 3bn.w 4bn.w x1"
    assert data.value("e(k_nonzero_sel)") == data.value("wordcount(e(allvars_sel))") - 1


def test_useless_candidates_are_set_aside_with_a_note(data):
    data("generate one = 1\ngenerate double twice = -2*x1")
    printed = data("lasso linear y (x3) x1 one twice x3, selection(plugin)")
    assert "note: x3 specified as alwaysvar and othervar" in printed
    assert "note: one omitted because it is constant." in printed
    assert "note: twice omitted because of collinearity with another variable." in printed
    assert data.value("e(allvars)") == "x3 x1"


@pytest.mark.parametrize("model", ["linear y", "logit hit", "probit hit", "poisson count"])
@pytest.mark.parametrize("method", ["bic", "plugin", "bic, postselection"])
def test_frequency_weights_equal_repeated_rows(data, model, method):
    data(f"lasso {model} (x8) x1-x7 i.g [fweight=w], selection({method})")
    weighted, likelihood = coefficients(data), data.value("e(ll_sel)")
    rows = np.repeat(np.arange(150), data.column("w").astype(int))
    data.state.data = data.state.data.take(rows)
    data(f"lasso {model} (x8) x1-x7 i.g, selection({method})")
    assert coefficients(data) == pytest.approx(weighted, rel=1e-6)
    assert data.value("e(ll_sel)") == pytest.approx(likelihood)


def test_a_linear_offset_is_subtracted_from_the_outcome(data):
    data("lasso linear y x1-x7, offset(x8) rseed(1)")
    with_offset = coefficients(data)
    data("generate double net = y - x8\nlasso linear net x1-x7, rseed(1)")
    assert coefficients(data) == pytest.approx(with_offset)


def test_clusters_stay_whole_and_weigh_the_same(data):
    data("drop if id < 10 & g == 0\nlasso linear y x*, cluster(id) rseed(1) genfolds(fold)")
    clustered, ids = coefficients(data), data.column("id").astype(int)
    assert len(set(zip(ids, data.column("fold"), strict=True))) == data.value("e(N_clust)") == 30
    data("generate size = cond(id >= 10, 5, 3 + (mod(id, 3) == 1))")
    assert np.array_equal(data.column("size"), np.bincount(ids)[ids])
    data("lasso linear y x* [iweight=1/size], selection(cv, foldvar(fold))")
    assert coefficients(data) == pytest.approx(clustered)


def test_alllambdas_goes_further_and_chooses_the_same(data):
    data("lasso linear y x*, rseed(1)")
    chosen, fitted = data.value("e(ID_sel)"), data.value("e(n_lambda)")
    data("lasso linear y x*, rseed(1) selection(cv, alllambdas) stop(0)")
    assert fitted < data.value("e(n_lambda)") == 100
    assert data.value("e(ID_sel)") == chosen


def test_fallbacks_when_there_is_no_minimum(data):
    assert "lambda selected based on stop()" in data("lasso linear y x1 x3 x5, rseed(2) stop(.01)")
    assert data.error("lasso linear y x1 x3 x5, rseed(2) stop(.01) selection(cv, strict)").rc == 430
    error = data.error("lasso linear y x*, grid(6, ratio(.5))")
    assert (error.rc, data.value("e(n_lambda)")) == (430, 6)
    assert "gridminok" in error.hint
    data("lassoselect id = 2\nlasso linear y x*, grid(6, ratio(.5)) selection(cv, gridminok)")
    assert data.value("e(ID_sel)") == 6


@pytest.mark.parametrize(("crossing", "size"), [("augmented", 13), ("union", 20), ("diff", 10)])
def test_cross_grids(data, crossing, size):
    data(f"elasticnet linear y x*, alphas(.1 1) grid(10) crossgrid({crossing}) selection(none)")
    assert [len(path.grid) for path in data.state.estimates.model.lasso.fit.paths] == [size] * 2


def test_ridge_has_its_closed_form(data):
    data("elasticnet linear y x*, alphas(0) lambda(.3) selection(none)\nlassoselect id = 1")
    x = np.column_stack([data.column(f"x{j}") for j in range(1, 9)])
    z = (x - x.mean(axis=0)) / x.std(axis=0)
    expected = np.linalg.solve(z.T @ z / 150 + 0.3 * np.eye(8), z.T @ data.column("y") / 150)
    assert list(coefficients(data, "b_standardized").values()) == pytest.approx([*expected, 0])


@pytest.mark.parametrize("first", ["", "ridge", "unpenalized", "steps(3) power(2)"])
def test_adaptive_lassos_find_the_true_variables(data, first):
    data(f"lasso linear y x*, selection(adaptive, {first}) rseed(5)")
    assert data.value("e(allvars_sel)") == "x1 x3 x5"


@pytest.mark.parametrize("selected", ["e(allvars_sel)", "e(refit_vars)"])
def test_the_selection_can_be_handed_to_regress(data, selected):
    data("replace y = y + 2*(w == 2) + 3*(g == 0)*x7 - (g == 1 & w == 3)*4")
    data("lasso linear y (i.g) x* i.w i.g#c.x7 i.g#i.w, selection(bic)\npredict double a, post")
    data(f"regress y `{selected}'\npredict double b")
    errors = [np.sum((data.column("y") - data.column(name)) ** 2) for name in "ab"]
    assert errors[1] < errors[0] if "refit" in selected else errors[1] == pytest.approx(errors[0])


def test_lassoselect_works_without_the_data(data):
    data("lasso linear y x*, rseed(1)\nlassoselect id = 20")
    expected = coefficients(data)
    data("lassoselect id = 5\nclear\nlassoselect id = 20")
    assert coefficients(data) == expected
    assert "b_postselection" not in data.state.e


def test_lassoselect_by_criterion(data):
    data("lasso linear y x*, selection(cv, folds(5)) rseed(12)")
    chosen = {}
    for criterion in ("serule", "bic", "cv"):
        data(f"lassoselect {criterion}")
        chosen[criterion] = data.value("e(ID_sel)")
    assert chosen == {"serule": 19, "bic": 36, "cv": 31}


@pytest.mark.parametrize(
    ("command", "rc", "told"),
    [
        ("lasso linear y nothing", 111, "variable nothing not found"),
        ("lasso linear y word", 109, "word is a string variable"),
        ("lasso linear y x* if y > 99", 2000, "no observations"),
        ("lasso linear g x* if g == 1", 2000, "outcome does not vary"),
        ("lasso linear y g if g == 1", 198, "no variables to select from"),
        ("lasso linear y y x1", 198, "may not be a covariate"),
        ("lasso linear y x* in 1/5", 198, "number of folds exceeds"),
        ("lasso linear y x* [fweight=w]", 101, "fweights not allowed"),
        ("lasso linear y x* [pweight=w]", 101, "pweights not allowed"),
        ("lasso linear y x*, nfolds(5)", 198, "folds(#)"),
        ("lasso linear y x*, alpha(.5)", 198, "elasticnet"),
        ("lasso linear y x*, penaltywt(1 2)", 503, "8 candidates"),
        ("lasso linear y x*, grid(, min(99))", 198, "min() must be less"),
        ("lasso linear y x*, selection(cv, strict gridminok)", 198, "only one of"),
        ("lasso linear", 100, "varlist required"),
        ("lassoselect id = 3", 301, "last estimates not found"),
    ],
)
def test_bad_input(data, command, rc, told):
    before = data.state.data
    error = data.error(command)
    assert (error.rc, data.state.data, data.state.estimates) == (rc, before, None)
    assert told in f"{error} {error.hint}"
