import numpy as np
import pytest


@pytest.mark.parametrize(
    ("statistic", "method"),
    [
        *(("mean", "mean"), ("median", "median"), ("p50", "median"), ("sd", "std")),
        *(("semean", "sem"), ("sum", "sum"), ("count", "count"), ("min", "min"), ("max", "max")),
        *(("firstnm", "first"), ("lastnm", "last")),
    ],
)
@pytest.mark.parametrize("weight", ["", "[fw=w]"])
def test_collapse_agrees_with_pandas(stata, panel, numbers, statistic, method, weight):
    stata(f"collapse ({statistic}) y = x if k != 0 {weight}, by(sector year)")
    rows = panel.loc[panel.index.repeat(panel.w)] if weight else panel
    expected = rows[rows.k != 0].groupby(["sector", "year"]).x.agg(method)
    np.testing.assert_allclose(numbers("y"), expected, atol=1e-12)
    assert list(zip(stata.column("sector"), numbers("year"), strict=True)) == list(expected.index)


@pytest.mark.parametrize(
    ("weight", "expected"),
    [("aw", [2.5, 5, 4, 2]), ("pw", [2.5, 10, 4, 4]), ("iw", [2.5, 10, 4, 4])],
)
def test_weights_scale_sums_and_counts(stata, enter, values, weight, expected):
    enter("x w", "1 1", "3 3", ". 5", "9 0")
    stata(f"collapse m=x (sum) s=x (rawsum) r=x (count) n=x [{weight}=w]")
    assert [values(name)[0] for name in "msrn"] == expected


def test_missing_groups_text_and_shares(stata, enter, values):
    enter("g x str1 s", '1 . ""', "1 1 a", "1 0 b", ". 1 c", "2 . d")
    stata("collapse (first) s (firstnm) t=s (percent) p=x (seb) b=x (sep) e=x (sum) x, by(g)")
    assert values("g") == [1, 2, "."]
    assert (values("s"), values("t"), values("x")) == (["", "d", "c"], ["a", "d", "c"], [1, 0, 1])
    assert values("p") == pytest.approx([200 / 3, 0, 100 / 3])
    assert values("b") == [pytest.approx(0.125**0.5), ".", 0]
    assert values("e") == [0.5, ".", 1]


def test_casewise_ranges_and_labels(stata, enter, values):
    enter("a b", "1 .", "2 4", "4 8")
    stata("collapse (med) a - b, cw")
    assert values("a") + values("b") == [3, 6]
    assert stata.state.data["a"].label == "(p 50) a"


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("collapse x (sd) x", 198),
        ("collapse firm, by(firm)", 198),
        ("collapse (mode) x", 198),
        ("collapse (mean)", 100),
        ("collapse sector", 109),
        ("collapse (sd) x [pw=w]", 135),
        ("collapse x if 0", 2000),
        ("contract k, freq(k)", 198),
    ],
)
def test_errors(stata, panel, command, rc):
    assert stata.error(command).rc == rc


def test_contract_agrees_with_pandas(stata, panel, values):
    stata("contract sector k [fw=w]")
    assert values("_freq") == panel.groupby(["sector", "k"]).w.sum().tolist()


def test_contract_with_absent_combinations_and_percentages(stata, enter, values):
    enter("a str1 s", "1 x", "2 y", "1 x", "2 x", ". x")
    stata("contract a s, zero nomiss f(n) cfreq(c) percent(p) cpercent(cp)")
    assert (values("a"), values("s")) == ([1, 1, 2, 2], ["x", "y", "x", "y"])
    assert (values("n"), values("c")) == ([2, 0, 1, 1], [2, 2, 3, 4])
    assert (values("p"), values("cp")) == ([50, 0, 25, 25], [50, 50, 75, 100])
