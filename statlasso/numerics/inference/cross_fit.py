"""Runs a scheme on the whole sample, or fold by fold and resample by resample."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.inference.learning import Learner, NothingSelected, Step
from statlasso.numerics.inference.moments import Estimate
from statlasso.numerics.inference.schemes import Nuisance, Scheme
from statlasso.numerics.lasso.results import LassoFit
from statlasso.numerics.workers import Workers


@dataclass(frozen=True, eq=False)
class Partition:
    """One division of the sample, with all that was drawn at random for it.

    A single fold stands for no cross-fitting. The lists have one entry for each fold, and in it
    one for each step. `fits` is filled in as the lassos finish.
    """

    folds: Ints
    validation_folds: list[list[Ints | None]]
    fits: list[list[LassoFit | None]]


def deal_folds(uniforms: Floats, n_folds: int) -> Ints:
    """Stata's rule for cross-fitting: deal the ranks out in turn, starting at the second fold."""
    folds = np.empty(len(uniforms), dtype=np.intp)
    folds[np.argsort(uniforms)] = np.arange(1, len(uniforms) + 1) % n_folds
    return folds


def training_rows(folds: Ints, fold: int) -> Mask:
    return (folds != fold) | (not folds.any())


def run_scheme(
    scheme: Scheme,
    steps: Sequence[Step],
    partitions: Sequence[Partition],
    workers: Workers,
    progress: Callable[[int, int], None],
) -> Estimate:
    """The mean over the partitions, whose spread is added to the variance."""
    done, total = itertools.count(1), sum(len(each.fits) for each in partitions) * len(steps)
    estimates = [
        _run_partition(scheme, steps, each, workers, lambda: progress(next(done), total))
        for each in partitions
    ]
    coefficients = np.array([each.coefficients for each in estimates])
    spread = coefficients - coefficients.mean(axis=0)
    variance = (sum(each.variance for each in estimates) + spread.T @ spread) / len(estimates)
    return Estimate(coefficients.mean(axis=0), variance, estimates[0].rows)


def _run_partition(
    scheme: Scheme,
    steps: Sequence[Step],
    partition: Partition,
    workers: Workers,
    on_lasso_done: Callable[[], None],
) -> Estimate:
    folds, n_folds = partition.folds, len(partition.fits)
    inner = workers if n_folds == 1 else workers.alone()
    learners = [
        Learner(steps, training_rows(folds, fold), validation, fits, inner, on_lasso_done)
        for fold, (validation, fits) in enumerate(
            zip(partition.validation_folds, partition.fits, strict=True)
        )
    ]

    if n_folds == 1:
        return scheme.estimate(scheme.nuisance(learners[0]), folds, learners)

    def held_out(fold: int) -> Nuisance | None:
        try:  # the other folds go on, so that what is left behind does not depend on timing
            return [each[folds == fold] for each in scheme.nuisance(learners[fold])]
        except NothingSelected:
            return None

    parts = [part for part in workers.map(held_out, range(n_folds)) if part is not None]
    if len(parts) < n_folds:
        raise NothingSelected
    places = np.argsort(np.argsort(folds, kind="stable"))
    nuisance = [np.concatenate(pieces)[places] for pieces in zip(*parts, strict=True)]
    return scheme.estimate(nuisance, folds, learners)
