import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.weightstats import DescrStatsW


@pytest.fixture
def frame(survey):
    names = "score age income x1 x2 region female married treated weight"
    survey(f"recast double {names}")
    frame = survey.session.pdataframe_from_data(names)
    return frame.where(frame < 1e300)


def results(stata, names):
    return [stata.value(f"r({name})") for name in names.split()]


def test_summarize_in_detail(survey, frame):
    survey("summarize income, detail")
    x = frame.income.dropna()
    moments = [len(x), x.mean(), x.std(), stats.skew(x), stats.kurtosis(x, fisher=False)]
    assert results(survey, "N mean sd skewness kurtosis") == pytest.approx(moments)
    quantiles = np.percentile(x, [1, 50, 90], method="averaged_inverted_cdf")
    assert results(survey, "p1 p50 p90") == pytest.approx(quantiles)


def test_analytic_weights(survey, frame):
    own = DescrStatsW(frame[["score", "age"]], frame.weight / frame.weight.mean(), ddof=1)
    survey("summarize score [aw=weight]")
    assert results(survey, "mean sd") == pytest.approx([own.mean[0], own.std[0]])
    survey("correlate score age [aw=weight], covariance means")
    assert survey.state.r["C"].values == pytest.approx(own.cov)


def test_pairwise_correlations(survey, frame):
    survey("pwcorr income age x1, sig obs bonferroni")
    assert survey.state.r["C"].values == pytest.approx(
        frame[["income", "age", "x1"]].corr().to_numpy()
    )
    both = frame[["income", "x1"]].dropna()
    p = stats.pearsonr(both.income, both.x1).pvalue
    assert survey.state.r["sig"].values[2, 0] == pytest.approx(min(3 * p, 1))


def test_tabstat_by_group(survey, frame):
    survey("tabstat income age, by(region) stats(mean sd n median semean) save")
    expected = frame[frame.region == 2][["income", "age"]].agg(
        ["mean", "std", "count", "median", "sem"]
    )
    assert survey.state.r["Stat2"].values == pytest.approx(expected.to_numpy())
    assert survey.value("r(name2)") == "East"


def test_tests_of_independence(survey, frame):
    survey("tabulate female married, chi2 lrchi2 exact V matcell(counts)")
    counts = pd.crosstab(frame.female, frame.married).to_numpy()
    assert (survey.state.matrices["counts"].values == counts).all()
    pearson = stats.chi2_contingency(counts, correction=False)
    ratio = stats.chi2_contingency(counts, correction=False, lambda_=0)
    expected = [
        *pearson[:2],
        ratio[0],
        stats.fisher_exact(counts).pvalue,
        frame.female.corr(frame.married),
    ]
    assert results(survey, "chi2 p chi2_lr p_exact CramersV") == pytest.approx(expected)


def test_a_two_way_table_of_means(survey, frame):
    lines = survey("tabulate region female, summarize(age) means").splitlines()
    assert lines[0] == "Means of Age in years"
    east = frame[frame.region == 2]
    shown = next(line for line in lines if "East" in line).replace("|", "").split()[1:]
    assert list(map(float, shown)) == pytest.approx(
        [*east.groupby("female").age.mean(), east.age.mean()]
    )


def test_indicators(survey, frame):
    survey("tabulate region, generate(r) nofreq")
    assert (survey.column("r3") == (frame.region == 3)).all()


@pytest.mark.parametrize(
    ("typed", "reference"),
    [
        ("x1 == .1", lambda d: stats.ttest_1samp(d.x1, 0.1)),
        ("x1 == x2", lambda d: stats.ttest_rel(d.x1, d.x2)),
        ("x1 == x2, unpaired", lambda d: stats.ttest_ind(d.x1, d.x2)),
        (
            "x2, by(female) unequal",
            lambda d: stats.ttest_ind(d.x2[d.female == 0], d.x2[d.female == 1], equal_var=False),
        ),
    ],
)
def test_t_tests(survey, frame, typed, reference):
    survey(f"ttest {typed}")
    expected = reference(frame)
    assert results(survey, "t p df_t") == pytest.approx(
        [expected.statistic, expected.pvalue, expected.df]
    )


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("ttest score, by(region)", 420),
        ("ttest score if 0, by(female)", 2000),
        ("tabulate region female married", 103),
        ("tabulate region, chi2", 198),
        ("tabulate region, means", 198),
        ("tabstat interviewer", 109),
        ("correlate age x1 if 0", 2000),
    ],
)
def test_errors(survey, line, code):
    assert survey.error(line).rc == code
