"""Builds a lasso's arrays from the data, when it is fitted and again for `lassoselect`."""

from dataclasses import dataclass

import numpy as np

from statlasso.commands.estimation.models import Offset
from statlasso.commands.estimation.outcomes import read_outcome
from statlasso.commands.lasso.candidates import Candidates
from statlasso.data.dataset import Dataset
from statlasso.errors import StataError, syntax_error
from statlasso.numerics.arrays import Ints, Mask
from statlasso.numerics.lasso.folds import assign_folds
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.random import Generator
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.columns import Series
from statlasso.runtime.groups import factorize
from statlasso.runtime.sample import Sample


@dataclass(frozen=True)
class Recipe:
    """What a lasso regresses on what."""

    family: str
    outcome: Series
    candidates: Candidates
    offset: Offset | None = None
    has_constant: bool = True
    cluster: str | None = None

    def problem(self, data: Dataset, sample: Sample) -> Problem:
        rows, columns = sample.rows, self.candidates.columns
        return Problem(
            build_design(data, columns, rows),
            read_outcome(data, self.family, self.outcome, rows),
            self.candidates.n_always,
            idle=tuple(i for i, each in enumerate(self.candidates.always) if not each.is_estimable),
            is_plain=np.array([len(column.parts) == 1 for column in columns], dtype=bool),
            offset=self.offset.checked_values(data, rows) if self.offset else None,
            has_constant=self.has_constant,
            weights=sample.weights,
            is_frequency=sample.weight_type == "fweight",
            clusters=factorize(data[self.cluster].values(rows))[1] if self.cluster else None,
        )


def draw_folds(generator: Generator, n_folds: int, n_rows: int, clusters: Ints | None) -> Ints:
    """Each row's fold. One random number is used for each row, or for each cluster."""
    n_units = n_rows if clusters is None else int(clusters.max()) + 1
    if n_units < n_folds:
        units = "observations" if clusters is None else "clusters"
        hint = f"there are {n_units} {units} for {n_folds} folds; lower folds()"
        raise StataError(f"number of folds exceeds the number of {units}", 198, hint=hint)
    folds = assign_folds(generator.uniforms(n_units), n_folds)
    return folds if clusters is None else folds[clusters]


def read_folds(data: Dataset, variable: str, rows: Mask, clusters: Ints | None) -> Ints:
    """The folds that a variable's distinct values define."""
    levels, folds = factorize(data[variable].values(rows))
    if not 2 <= len(levels) <= 1000:
        raise syntax_error("foldvar() must take between 2 and 1,000 values in the sample")
    if clusters is not None and len(np.unique(clusters * len(levels) + folds)) > clusters.max() + 1:
        raise StataError("foldvar() must be constant within clusters", 459)
    return folds
