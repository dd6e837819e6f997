"""The plugin rule: a lambda just large enough to outweigh the noise in the slopes.

After Belloni, Chen, Chernozhukov and Hansen (2012). The noise is estimated from the residuals of
the unpenalized refit, so the lasso and its penalty weights are iterated to a fixed point.
"""

import math
from statistics import NormalDist

import numpy as np

from statlasso.errors import StataError
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.design import FactorBlock
from statlasso.numerics.families import Linear, Logit
from statlasso.numerics.lasso.fits import Fits, Point
from statlasso.numerics.lasso.spec import Plugin
from statlasso.numerics.packed import map_dense_groups

_SAFETY = 1.1
_N_STARTING_COLUMNS = 5
_MAX_ITERATIONS = 15
_NO_NOISE = 1e-6  # a penalty that falls to this share comes from a refit without any error


def plugin_fits(fits: Fits, rule: Plugin, is_square_root: bool) -> list[tuple[float, Point]]:
    """The lambda and the fit of each iteration."""
    problem = fits.problem
    is_penalized = fits.usable >= problem.n_always
    always, no_ridge = fits.usable[~is_penalized], np.zeros(len(fits.usable))
    selected = _most_correlated(fits, fits.usable[is_penalized])
    penalty, loadings = _penalty(fits, rule, is_square_root, np.union1d(always, selected), 0)
    iterations: list[tuple[float, Point]] = []
    while len(iterations) < _MAX_ITERATIONS:
        l1 = penalty * loadings * is_penalized
        fits.start_afresh()
        if not fits.fit(l1, no_ridge):
            raise StataError("convergence not achieved", 430)
        iterations.append((penalty, point := fits.point()))
        before, selected = selected, point.columns[point.columns >= problem.n_always]
        if len(iterations) > 1 and np.array_equal(before, selected):
            break
        columns = np.union1d(always, selected)
        penalty, loadings = _penalty(fits, rule, is_square_root, columns, len(selected))
        if (penalty * loadings * is_penalized <= _NO_NOISE * l1).all():
            break
        if np.allclose(penalty * loadings * is_penalized, l1, rtol=1e-8, atol=0):
            break
    return iterations


def _penalty(
    fits: Fits, rule: Plugin, is_square_root: bool, columns: Ints, n_selected: int
) -> tuple[float, Floats]:
    """Lambda and the weight of each usable column, given the refit on `columns`."""
    problem = fits.problem
    n = problem.n_clusters or problem.n_observations
    n_candidates = max(int((fits.usable >= problem.n_always).sum()), 1)
    gamma = 0.1 / math.log(max(n, n_candidates, 2))
    level = _SAFETY / math.sqrt(n) * -NormalDist().inv_cdf(gamma / (2 * n_candidates))
    equal = np.ones(len(fits.usable))
    if is_square_root:
        level *= problem.n_observations
    if not rule.heteroskedastic and is_square_root:
        return level, equal
    if not rule.heteroskedastic and isinstance(problem.family, Logit):
        # A score of the logit is at most 1/2 in standard deviation, so nothing is estimated.
        tail = gamma / max(n, n_candidates)
        return _SAFETY / (2 * math.sqrt(n)) * -NormalDist().inv_cdf(tail), equal
    scores = _scores(fits, fits.refit(columns))
    mean_square = float(problem.shares @ scores**2)
    inflation = 1.0
    if isinstance(problem.family, Linear) and problem.clusters is None:
        inflation = n / max(n - n_selected, 1)
    if not rule.heteroskedastic:
        return level * math.sqrt(mean_square * inflation), equal
    variances = _slope_variances(fits, scores)[fits.usable]
    if is_square_root:
        return level, np.sqrt(np.maximum(variances / (mean_square or 1), 1))
    return level, np.sqrt(variances * inflation)


def _most_correlated(fits: Fits, candidates: Ints) -> Ints:
    problem = fits.problem
    outcome = problem.family.outcome
    centred = problem.shares * (outcome - problem.shares @ outcome)
    covariances = problem.design.transpose_times(centred) - fits.columns.means * centred.sum()
    strengths = np.abs(covariances[candidates]) / fits.columns.deviations[candidates]
    return np.sort(candidates[np.argsort(-strengths, kind="stable")[:_N_STARTING_COLUMNS]])


def _scores(fits: Fits, point: Point) -> Floats:
    """-d(loss)/d(eta) for each row: the residual, in a linear model."""
    problem, columns = fits.problem, fits.columns
    values = np.zeros(problem.design.n_columns)
    values[point.columns] = point.coefficients / columns.deviations[point.columns]
    eta = problem.design.times(values) + (point.intercept - values @ columns.means)
    if problem.offset is not None:
        eta += problem.offset
    scores: Floats = problem.family.evaluate(eta[None], np.ones((1, len(eta))))[1][0]
    return scores


def _slope_variances(fits: Fits, scores: Floats) -> Floats:
    """For each standardized column z, the mean of (z * score)^2, over rows or over clusters."""
    problem, means = fits.problem, fits.columns.means
    design, clusters = problem.design, problem.clusters
    squares = np.zeros(design.n_columns)
    if clusters is None:
        terms = np.sqrt(problem.shares) * scores
    else:
        terms = problem.shares * scores * math.sqrt(problem.n_clusters or 1)
        order = np.argsort(clusters, kind="stable")
        starts = np.flatnonzero(np.diff(clusters[order], prepend=-1))

    def add_dense(group: slice, block: Floats) -> None:
        places = design.dense_places[group]
        block -= means[places, None]
        block *= terms
        if clusters is not None:
            block = np.add.reduceat(block[:, order], starts, axis=1)
        squares[places] = np.einsum("ji,ji->j", block, block)

    map_dense_groups(design, add_dense, fits.workers, slice(0, design.n_rows))
    for block, span in design.spans():
        if isinstance(block, FactorBlock):
            squares[span] = _factor_squares(block, means[span], terms, clusters)
    deviations = fits.columns.deviations
    return np.maximum(squares, 0) / np.where(deviations > 0, deviations, 1) ** 2


def _factor_squares(
    block: FactorBlock, means: Floats, terms: Floats, clusters: Ints | None
) -> Floats:
    """The sum over groups of (S - mean T)^2, where T sums `terms` and S sums x * terms."""
    codes, totals = block.codes + np.intp(1), terms
    sums = terms if block.scale is None else terms * block.scale
    all_totals = totals
    if clusters is not None:
        cells, cell_of_row = np.unique(clusters * (block.width + 1) + codes, return_inverse=True)
        all_totals = np.bincount(clusters, terms).astype(np.float64)
        sums = np.bincount(cell_of_row, sums).astype(np.float64)
        totals, codes = all_totals[cells // (block.width + 1)], cells % (block.width + 1)
    own = np.bincount(codes, sums**2, block.width + 1)[1:]
    cross = np.bincount(codes, sums * totals, block.width + 1)[1:]
    return own - 2 * means * cross + means**2 * float(all_totals @ all_totals)
