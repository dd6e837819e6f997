"""cvplot, bicplot and coefpath."""

import numpy as np
import pytest

from statlasso.commands.lasso.path_names import named_paths


@pytest.mark.parametrize(
    ("method", "plot", "variable", "minimum"),
    [("cv", "cvplot, se seline", "cvm", "e(cvm_min)"), ("bic", "bicplot,", "bic", "e(bic_min)")],
)
def test_the_criterion_is_plotted(survey, method, plot, variable, minimum):
    survey(f"lasso linear score x1-x30, selection({method}) rseed(1)\n{plot} data(plotted)")
    survey("use plotted, clear")
    lowest = survey.column(variable).argmin()
    assert survey.column(variable)[lowest] == survey.value(minimum)
    assert survey.column("lambda")[lowest] == survey.value("e(lambda_sel)")


@pytest.mark.parametrize(
    ("options", "name"), [("xunits(l1norm)", "b_standardized"), ("rawcoefs xunits(l1normraw)", "b")]
)
def test_paths_pass_through_the_selected_coefficients(survey, options, name):
    survey(f"lasso linear score age x1-x9, rseed(1)\ncoefpath, {options} data(plotted)")
    survey("use plotted, clear\nkeep if id == e(ID_sel)")
    _, _, norm, *paths = (survey.column(each)[0] for each in survey.state.data.variables)
    expected = survey.state.e[name].values[0, :-1]
    assert list(filter(None, paths)) == pytest.approx(expected)
    assert norm == pytest.approx(np.abs(expected).sum())


def test_a_crowd_of_small_paths_is_not_named():
    ends = np.array([0.01, -0.02, 0.03, 2, 1.99, 0.04, -1])
    assert named_paths(np.outer(ends, [0, 1])) == [3, 4, 6, 5, 2]


@pytest.mark.parametrize(
    ("method", "plot"),
    [("bic", "cvplot"), ("cv", "bicplot"), ("plugin", "coefpath"), ("cv", "cvplot, alpha(.5)")],
)
def test_a_plot_needs_its_method(survey, method, plot):
    survey(f"lasso linear score x1-x9, selection({method}) rseed(1)")
    assert survey.error(plot).rc == 198
