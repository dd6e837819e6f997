"""What an inference command will do, and the random draws that it needs."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from statlasso.commands.lasso.model import Lasso
from statlasso.commands.lasso.problems import Recipe, draw_folds
from statlasso.errors import StataError
from statlasso.numerics.arrays import Ints, Mask
from statlasso.numerics.inference.cross_fit import Partition, deal_folds, training_rows
from statlasso.numerics.inference.learning import Step
from statlasso.numerics.lasso.problem import clusters_among
from statlasso.numerics.lasso.spec import LassoSpec
from statlasso.numerics.random import Generator
from statlasso.runtime.design.columns import Column, Series
from statlasso.runtime.sample import Sample


@dataclass(frozen=True)
class Role:
    """One lasso of a command. It is fitted again for each cross-fit fold and resample."""

    name: str
    recipe: Recipe
    spec: LassoSpec
    announcement: str
    outcome: Column | None = None  # stands in for the recipe's, since it may be a level
    treatment_level: float | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    roles: Sequence[Role]
    sample: Sample  # the rows that have every variable
    eligible: Sample  # those within if and in that have a weight, an offset and a cluster
    required: Sequence[Series]  # whatever the lassos select
    interest: Sequence[Column] = ()  # base levels included
    instruments: Sequence[Column] = ()


def draw_partitions(
    generator: Generator, steps: Sequence[Step], n_folds: int, n_resamples: int
) -> list[Partition]:
    """In Stata's order: the cross-fit folds, and then fold by fold those of each lasso."""
    n_rows, clusters = steps[0].problem.design.n_rows, steps[0].problem.clusters
    partitions = []
    for _ in range(n_resamples):
        folds: Ints = np.zeros(n_rows, dtype=np.intp)
        if n_folds > 1:
            n_units = steps[0].problem.n_clusters or n_rows
            if n_units < n_folds:
                units = "observations" if clusters is None else "clusters"
                hint = f"there are {n_units} {units} for {n_folds} folds; lower xfolds()"
                raise StataError(f"xfolds() exceeds the number of {units}", 198, hint=hint)
            folds = deal_folds(generator.uniforms(n_units), n_folds)
            folds = folds if clusters is None else folds[clusters]
        validation = [
            [_validation_folds(generator, step, training_rows(folds, fold)) for step in steps]
            for fold in range(n_folds)
        ]
        partitions.append(Partition(folds, validation, [[None] * len(steps) for _ in validation]))
    return partitions


def _validation_folds(generator: Generator, step: Step, training: Mask) -> Ints | None:
    is_used = step.rows_among(training)
    n_rows = int(np.count_nonzero(is_used))
    if n_rows < 2:
        raise StataError("insufficient observations", 2001)
    if step.spec.validation is None:
        return None
    clusters = clusters_among(step.problem.clusters, is_used)
    return draw_folds(generator, step.spec.validation.n_folds, n_rows, clusters)


def lassos_of(plan: Plan, partitions: Sequence[Partition]) -> tuple[Lasso, ...]:
    """Those that have been fitted, in the order of the log."""
    return tuple(
        Lasso(
            role.name,
            role.recipe.candidates.columns,
            fit,
            role.treatment_level,
            fold if len(partition.fits) > 1 else None,
            resample if len(partitions) > 1 else None,
        )
        for resample, partition in enumerate(partitions, 1)
        for fold, fits in enumerate(partition.fits, 1)
        for role, fit in zip(plan.roles, fits, strict=True)
        if fit is not None
    )


def keep_selections(plan: Plan, partitions: Sequence[Partition], lassos: Sequence[Lasso]) -> None:
    """Enter earlier lassos without their refits, which depend on the rows and on one another."""
    places = {(role.name, role.treatment_level): place for place, role in enumerate(plan.roles)}
    for lasso in lassos:
        fits = partitions[(lasso.resample or 1) - 1].fits[(lasso.cross_fit_fold or 1) - 1]
        fit = dataclasses.replace(lasso.fit, postselection=None)
        fits[places[lasso.name, lasso.treatment_level]] = fit


def widened(partition: Partition, is_old: Mask, clusters: Ints | None) -> Partition:
    """For a larger sample. A new row joins its cluster's fold, or else is dealt out in turn."""
    units = np.arange(len(is_old)) if clusters is None else clusters
    fold_of_unit = np.full(int(units.max()) + 1, -1)
    fold_of_unit[units[is_old]] = partition.folds
    new = np.flatnonzero(fold_of_unit < 0)
    fold_of_unit[new] = np.arange(len(new)) % len(partition.fits)
    return dataclasses.replace(partition, folds=fold_of_unit[units])
