import numpy as np
import pytest


@pytest.mark.parametrize(
    ("options", "method"), [("", "averaged_inverted_cdf"), ("altdef", "weibull")]
)
def test_quantiles_agree_with_numpy(stata, panel, numbers, options, method):
    stata(f"xtile q = x if k > -3, nq(5) {options}")
    stata(f"pctile double p = x if k > -3, n(5) genp(percent) {options}")
    x = panel.x.where(panel.k > -3)
    cuts = np.percentile(x.dropna(), [20, 40, 60, 80], method=method)
    np.testing.assert_allclose(numbers("p")[:5], [*cuts, np.nan])
    np.testing.assert_array_equal(numbers("percent")[:4], [20, 40, 60, 80])
    np.testing.assert_array_equal(numbers("q"), 0 * x + 1 + sum(x > cut for cut in cuts))


def test_frequency_weights_are_copies_of_rows(stata, panel):
    stata("_pctile x [fw=w], p(2.5 50)")
    copies = panel.x.repeat(panel.w).dropna()
    expected = np.percentile(copies, [2.5, 50], method="averaged_inverted_cdf")
    assert [stata.value("r(r1)"), stata.value("r(r2)")] == pytest.approx(expected)


def test_ties_cutpoints_and_rows_without_weight(stata, enter, values):
    enter("x w c", "1 1 2", "1 1 1", "1 1 .", "2 1 .", "3 0 .")
    stata("xtile a = x [pw=w], nq(4)\nxtile b = x, cutpoints(c)")
    assert (values("a"), values("b")) == ([1, 1, 1, 4, "."], [1, 1, 1, 2, 3])
    assert stata.state.data["a"].label == "4 quantiles of x"


def test_without_rows(stata, panel):
    assert stata.error("xtile q = x if 0").rc == 2000
    assert stata("_pctile x if 0\ndisplay r(r1)") == "."
