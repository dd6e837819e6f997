from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import statsmodels.api as sm
from matplotlib.image import imread
from scipy import stats

AWKWARD = "=1+1 <b> 50% & $x_1$ [red]"


def plots(stata, line):
    stata(line)
    return stata.state.graphs["Graph"].plots


def series(stata, line):
    return plots(stata, line)[0].series


def test_histogram(survey):
    (bars,) = series(survey, "histogram score, bin(12)")
    heights, edges = np.histogram(survey.column("score"), 12, density=True)
    assert bars.y == pytest.approx(heights)
    assert bars.x == pytest.approx((edges[1:] + edges[:-1]) / 2)


def test_discrete_histogram_with_value_labels(survey):
    (plot,) = plots(survey, "histogram region, discrete frequency xlabel(1/2 4, valuelabel)")
    assert plot.series[0].y == pytest.approx([270, 242, 246, 242])
    assert plot.x.ticks == ((1, "North"), (2, "East"), (4, "West"))


def test_panels_share_their_bins(survey):
    men, women, total = plots(survey, "histogram age, frequency by(female, total)")
    assert [each.captions.title for each in (men, women, total)] == ["No", "Yes", "Total"]
    assert men.series[0].y + women.series[0].y == pytest.approx(total.series[0].y)
    assert women.series[0].y.sum() == pytest.approx(survey.column("female").sum())


def test_kernel_density(survey):
    (line,) = series(survey, "kdensity score, kernel(gaussian) bwidth(.8)")
    values = survey.column("score")
    assert line.y == pytest.approx(stats.gaussian_kde(values, 0.8 / values.std(ddof=1))(line.x))


def test_a_weighted_fit_with_its_band(survey):
    band, line = series(survey, "twoway qfitci score x1 [aw=weight], level(90)")
    x, weights = survey.column("x1"), survey.column("weight")
    fit = sm.WLS(survey.column("score"), np.vander(x, 3), weights).fit()
    expected = fit.get_prediction(np.vander(line.x, 3))
    assert line.y == pytest.approx(expected.predicted_mean)
    assert np.column_stack([band.low, band.y]) == pytest.approx(expected.conf_int(alpha=0.1))


def test_lowess_keeps_a_straight_line(survey):
    (line,) = series(survey, "generate double y = 3 - 2*x1\ntwoway lowess y x1, bwidth(.3)")
    assert line.y == pytest.approx(3 - 2 * line.x)


def test_lowess_with_a_tiny_window_follows_the_points(survey):
    (line,) = series(survey, "twoway lowess age id in 1/3, bwidth(.01)")
    assert line.y == pytest.approx(survey.column("age")[:3])


def test_a_function_needs_no_data(stata):
    (line,) = series(stata, "twoway function y = normalden(x), range(-3 3)")
    assert line.y == pytest.approx(stats.norm.pdf(np.linspace(-3, 3, 300)))


def test_bars_of_means(survey):
    (plot,) = plots(survey, "graph hbar score, over(female) ytitle(Score)")
    score, female = survey.column("score"), survey.column("female")
    assert plot.series[0].y == pytest.approx([score[female == level].mean() for level in (0, 1)])
    assert (plot.x.title, plot.y.ticks) == ("Score", ((0, "No"), (1, "Yes")))


def test_conditions_of_the_layer_and_the_graph_both_hold(survey):
    first, second = series(
        survey, "twoway (scatter age id if id > 2) (line x1 id, sort(x1)) if id < 6"
    )
    assert list(first.x) == [3, 4, 5]
    assert list(second.y) == sorted(survey.column("x1")[:5])


def test_options_of_every_layer_count(survey):
    layers = 'scatter score x1, xline(0) || lfit score x1, xline(1) legend(order(2 "Fit" 1))'
    (plot,) = plots(survey, f"{layers} ||, yline(5)")
    assert [(each.axis, each.value) for each in plot.references] == [("x", 0), ("x", 1), ("y", 5)]
    assert [plot.series[place].label for place in plot.legend_order] == ["Fit", "Health score"]


@pytest.mark.parametrize(
    ("line", "color"),
    [
        ("histogram age, lcolor(white) fcolor(navy)", "#1a476fff"),
        ("scatter age id, lcolor(blue) mcolor(red%40)", "#ff000066"),
        ("line age id, mcolor(red) lcolor(gs8)", "#808080ff"),
        ("histogram age, color(%40)", "#66"),
    ],
)
def test_colours(survey, line, color):
    assert series(survey, line)[0].look.color == color


def test_labels_are_drawn_literally(survey):
    survey('label variable score "' + AWKWARD.replace("$", r"\$") + '"')
    survey('label variable x2 "_first"\nscatter score x2 x1, title("{&beta}")\ngraph export a.svg')
    texts = {text.strip() for text in ElementTree.parse("a.svg").getroot().itertext()}
    assert {AWKWARD, "_first", "β"} <= texts


def test_combining_saved_graphs_and_exporting(survey):
    survey("""
        keep in 1/5
        twoway (rcap x1 x2 id, horizontal) (scatter id x1 [aw=age], mlabel(region)), saving(a)
        histogram age, addlabels name(b)
        graph combine a.gph b, cols(1)
        graph export both.png, width(300) height(400)
    """)
    assert imread("both.png").shape[:2] == (400, 300)
    assert survey.state.graphs["Graph"].plots[0].series[1].point_labels[0] == "East"
    before = Path("both.png").read_bytes()
    assert survey.error("graph export both.png").rc == 602
    assert Path("both.png").read_bytes() == before


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("graph export a.png", 693),
        ("scatter score", 102),
        ("histogram age if 0", 2000),
        ("histogram age, width(1e-9)", 198),
        ("scatter score x1, by(id)", 134),
        ("graph combine absent", 111),
    ],
)
def test_errors(survey, line, code):
    assert survey.error(line).rc == code
