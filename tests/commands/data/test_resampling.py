"""`expand`, and the commands that draw random numbers."""

from collections import Counter

import numpy as np
import pytest


def test_expand(stata, enter, values):
    enter("n", 3, 0, ".", 1.6)
    assert stata("expand =n, gen(copy)").splitlines() == [
        "(1 missing count ignored; observation not deleted)",
        "(1 zero count ignored; observation not deleted)",
        "(3 observations created)",
    ]
    assert values("n")[4:] == pytest.approx([3, 3, 1.6])
    assert values("copy") == [0, 0, 0, 0, 1, 1, 1]


@pytest.fixture
def classes(stata):
    """101 pupils, in classes of four, in two schools."""
    stata("""
        set seed 1
        set obs 101
        generate id = _n
        generate class = ceil(id / 4)
        generate school = class > 10
    """)


@pytest.mark.parametrize(
    ("command", "sizes"),
    [
        ("sample 50, by(school)", {0: 20, 1: 31}),
        ("bysort school: sample 5, count", {0: 5, 1: 5}),
        ("sample 10 if school", {0: 40, 1: 6}),
        ("bsample, strata(school)", {0: 40, 1: 61}),
        ("bsample round(_N / 4), strata(school)", {0: 10, 1: 15}),
        ("bsample 7 if school", {1: 7}),
    ],
)
def test_sample_sizes(stata, classes, values, command, sizes):
    stata(command)
    assert Counter(values("school")) == sizes


def test_bsample_draws_whole_clusters(stata, classes, values):
    stata("drop in 101\nbsample, cluster(class) idcluster(draw)")
    assert Counter(values("draw")) == dict.fromkeys(range(1, 26), 4)
    assert len(set(zip(values("draw"), values("class"), strict=True))) == 25
    assert len(set(values("class"))) < 25


def test_bsample_weights_count_the_same_draw(stata, classes, values):
    stata("generate w = .\nset seed 5\nbsample, weight(w)")
    counts = {pupil: n for pupil, n in zip(values("id"), values("w"), strict=True) if n}
    stata("set seed 5\nbsample")
    assert Counter(values("id")) == counts


def test_drawnorm_transforms_the_draws_of_rnormal(stata):
    stata("matrix R = (1, .6 \\ .6, 1)")
    assert stata("drawnorm a b, n(50) corr(R) sds(2 5) m(1 -1) double seed(3)") == "(obs 50)"
    stata("set seed 3\ngenerate double u = rnormal()\ngenerate double v = rnormal()")
    u, v = stata.column("u"), stata.column("v")
    np.testing.assert_allclose(stata.column("a"), 1 + 2 * u)
    np.testing.assert_allclose(stata.column("b"), -1 + 5 * (0.6 * u + 0.8 * v))


@pytest.mark.parametrize(
    ("options", "sizes"),
    [
        ("", {1: 51, 2: 50}),
        ("nsplit(3)", {1: 34, 2: 33, 3: 34}),
        ("split(.25 .25 .5) values(0 5 200)", {0: 25, 5: 26, 200: 50}),
    ],
)
def test_splitsample_sizes(stata, classes, values, options, sizes):
    stata(f"splitsample, generate(part) {options}")
    assert Counter(values("part")) == sizes


def test_splitsample_ranks_one_draw_per_row_and_uses_two(stata, classes, values):
    stata("""
        generate x = 1 if id > 21
        splitsample x, generate(part) split(1 3) rseed(9)
        scalar next = runiform()
        set seed 9
        generate double u = runiform() if x == 1
        generate unused = runiform() if x == 1
        egen rank = rank(u)
    """)
    assert values("part") == ["."] * 21 + [1 + (rank > 20) for rank in values("rank")[21:]]
    assert stata.value("runiform()") == stata.value("next")


def test_splitsample_by_clusters_within_groups(stata, classes, values):
    printed = stata("splitsample, gen(part) cluster(class) balance(school) show")
    classes = set(zip(values("school"), values("part"), values("class"), strict=True))
    assert Counter(each[:2] for each in classes) == {(0, 1): 5, (0, 2): 5, (1, 1): 8, (1, 2): 8}
    assert printed.splitlines()[-1].split() == ["Total", "|", "13", "13", "26"]
    assert stata.value("r(N_clust)") == 26


def test_random_rounding_gives_the_odd_row_to_either_part(stata, classes, values):
    sizes = set()
    for _ in range(12):
        stata("splitsample, generate(part, replace) rround")
        sizes.add(values("part").count(1))
    assert sizes == {50, 51}


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("expand 1e12", 901),
        ("sample 101", 198),
        ("bsample 0", 498),
        ("bsample 102", 498),
        ("bsample, idcluster(draw)", 198),
        ("drawnorm a, n(5)", 4),
        ("drawnorm a b, means(1)", 503),
        ("matrix C = (1, 2 \\ 2, 1)\ndrawnorm a b, cov(C)", 506),
        ("matrix C = (1, .2 \\ 0, 1)\ndrawnorm a b, cov(C)", 505),
        ("splitsample, generate(id)", 110),
        ("splitsample if 0, generate(part)", 2000),
        ("splitsample, generate(part) values(2 1)", 198),
        ("splitsample, generate(part) cluster(school) balance(class)", 459),
    ],
)
def test_errors(stata, classes, command, rc):
    assert stata.error(command).rc == rc
