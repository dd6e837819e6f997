"""From `(alwaysvars) othervars` to the columns that a lasso chooses among."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from statlasso.data.dataset import Dataset
from statlasso.language.varlists import Group, Varlist
from statlasso.numerics.arrays import Floats, Mask
from statlasso.numerics.regression import NormalEquations
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.columns import Column, Series
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import Term, resolve_terms, series_of
from statlasso.runtime.state import State


@dataclass(frozen=True)
class Candidates:
    """The always-included columns come first, with base levels. The others have every level."""

    columns: tuple[Column, ...]
    n_always: int
    listed_twice: tuple[Column, ...] = ()  # in both lists, and so always included

    @property
    def always(self) -> tuple[Column, ...]:
        return self.columns[: self.n_always]

    @property
    def others(self) -> tuple[Column, ...]:
        return self.columns[self.n_always :]

    def forcing(self, columns: Sequence[Column]) -> "Candidates":
        """With more always-included columns, in front."""
        return Candidates(
            (*columns, *self.columns), len(columns) + self.n_always, self.listed_twice
        )


@dataclass(frozen=True)
class CandidateTerms:
    always: Sequence[Term]
    others: Sequence[Term]

    @classmethod
    def of(cls, state: State, varlist: Varlist) -> Self:
        if varlist and isinstance(varlist[0], Group):
            return cls(resolve_terms(state, varlist[0].elements), resolve_terms(state, varlist[1:]))
        return cls((), resolve_terms(state, varlist))

    @property
    def series(self) -> list[Series]:
        return [*series_of(self.always), *series_of(self.others)]

    def expanded(self, data: Dataset, rows: Mask, weights: Floats | None = None) -> Candidates:
        always = _with_collinear_omitted(data, expand_terms(data, self.always, rows), rows, weights)
        others = expand_terms(data, self.others, rows, all_levels=True)
        if not always:
            return Candidates(tuple(others), 0)
        taken = {column.identity for column in always}
        twice = tuple(column for column in others if column.identity in taken)
        others = [column for column in others if column.identity not in taken]
        return Candidates((*always, *others), len(always), twice)


def _with_collinear_omitted(
    data: Dataset, columns: list[Column], rows: Mask, weights: Floats | None
) -> list[Column]:
    estimable = [column for column in columns if column.is_estimable]
    if not estimable:
        return columns
    is_kept = NormalEquations(build_design(data, estimable, rows), weights, absorbs=True).is_kept
    omitted = {column for column, kept in zip(estimable, is_kept, strict=True) if not kept}
    return [column._replace(is_omitted=True) if column in omitted else column for column in columns]
