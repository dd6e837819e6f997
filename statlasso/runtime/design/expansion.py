"""Expands terms into columns, given the sample: finds levels, bases and empty cells."""

import itertools
import math
from collections.abc import Container, Iterator, Sequence
from typing import Literal, TypeAlias

import numpy as np

from statlasso.data.dataset import Dataset
from statlasso.errors import StataError, syntax_error
from statlasso.language.varlists import Base
from statlasso.numerics.arrays import AnyArray, Ints, Mask
from statlasso.runtime.design.columns import Column, Part, Series
from statlasso.runtime.design.series import series_values
from statlasso.runtime.design.terms import Factor, Term, check_size
from statlasso.runtime.groups import distinct, factorize

# A term, whatever the order of its factors. A plain variable, the commonest, stands for itself.
_Key: TypeAlias = Series | tuple[tuple[Series, bool], ...]


def expand_terms(
    data: Dataset, terms: Sequence[Term], rows: Mask, *, all_levels: bool = False
) -> list[Column]:
    """One column for each cell of each term, base and empty cells included and flagged.

    With `all_levels` no level is a base, as befits the candidates of a lasso. `rows` must have
    no missing values in the terms.
    """
    firsts: dict[_Key, Term] = {}
    repeats: dict[_Key, list[Term]] = {}
    for term in terms:
        if firsts.setdefault(key := _key(term), term) is not term:
            repeats.setdefault(key, []).append(term)
    factors = [factor for term in terms for factor in term if factor.is_categorical]
    expansion = _Expansion(_Levels(data, rows), firsts)
    expansion.choose_bases(factors, all_levels)
    columns: list[Column] = []
    for key, term in firsts.items():
        if isinstance(key, Series) and term[0].omitted is None:
            columns.append(Column((Part(key),)))
        else:
            columns.extend(expansion.columns([term, *repeats.get(key, ())]))
            check_size(len(columns))
    check_size(len(columns))
    return columns


def _stands_alone(factor: Factor) -> bool:
    """2bn.g, as a lasso names what it selects, is that indicator whatever base g has elsewhere."""
    return factor.levels is not None and factor.base == Base("none")


def _key(term: Sequence[Factor]) -> _Key:
    if len(term) == 1 and not term[0].is_categorical:
        return term[0].series
    return tuple(sorted([(factor.series, bool(factor.is_categorical)) for factor in term]))


class _Levels:
    """The levels that each categorical series takes in the sample."""

    def __init__(self, data: Dataset, rows: Mask) -> None:
        self._data = data
        self._rows = slice(None) if rows.all() else rows
        self._found: dict[Series, list[int]] = {}
        self._coded: dict[Series, Ints] = {}

    def of(self, series: Series) -> list[int]:
        if series not in self._found:
            levels = distinct(self._values(series))
            problem = "noninteger" if levels.dtype.kind == "f" and (levels % 1).any() else ""
            problem = "negative" if len(levels) and levels[0] < 0 else problem
            if problem:
                message = f"{series.name}: factor variables may not contain {problem} values"
                hint = f"write c.{series.name} for a continuous variable"
                raise StataError(message, 452, hint=hint, word=series.variable)
            self._found[series] = list(map(int, levels.tolist()))
        return self._found[series]

    def commonest(self, series: Series) -> int:
        return self.of(series)[int(np.bincount(self._codes(series)).argmax())]

    def occupied_cells(self, series: Sequence[Series]) -> set[tuple[int, ...]]:
        levels = [self.of(each) for each in series]
        if len(series) == 1:
            return {(level,) for level in levels[0]}
        shape, codes = [len(each) for each in levels], [self._codes(each) for each in series]
        places = np.unravel_index(distinct(np.ravel_multi_index(codes, shape)), shape)
        values = [np.take(each, at).tolist() for each, at in zip(levels, places, strict=True)]
        return set(zip(*values, strict=True))

    def _codes(self, series: Series) -> Ints:
        if series not in self._coded:
            self._coded[series] = factorize(self._values(series))[1]
        return self._coded[series]

    def _values(self, series: Series) -> AnyArray:
        if series.operator:
            return series_values(self._data, series)[self._rows]
        return self._data[series.variable].stored[self._rows]


class _Expansion:
    def __init__(self, levels: _Levels, keys: Container[_Key]) -> None:
        self._levels = levels
        self._keys = keys
        self._bases: dict[Series, int | None] = {}  # None: declared to have no base
        self._all_levels = False

    def choose_bases(self, factors: Sequence[Factor], all_levels: bool) -> None:
        """A base holds throughout the list. Levels that are only named singly have none."""
        self._all_levels = all_levels
        for factor in factors:
            if all_levels or (factor.base and not _stands_alone(factor)):
                base = None if all_levels else self._declared_base(factor.series, factor.base)
                if self._bases.setdefault(factor.series, base) != base:
                    raise syntax_error(
                        f"{factor.series.name}: factor variable base category conflict"
                    )
        for factor in factors:
            if factor.levels is None and self._levels.of(factor.series):
                self._bases.setdefault(factor.series, self._levels.of(factor.series)[0])

    def columns(self, same_terms: Sequence[Term]) -> Iterator[Column]:
        term = same_terms[0]
        only, _, levels, _, omitted = term[0]
        if len(term) == len(same_terms) == 1 and self._all_levels and levels is omitted is None:
            # A whole factor among a lasso's candidates, however wide, needs little work.
            yield from [Column((Part(only, level, "bn"),)) for level in self._levels.of(only)]
            return
        categorical = [factor for factor in term if factor.is_categorical]
        continuous = tuple([Part(factor.series) for factor in term[len(categorical) :]])
        if not categorical:
            yield Column(continuous, is_omitted=any(f.omitted is not None for f in term))
            return
        series = [factor.series for factor in categorical]
        cells = self._cells(series, same_terms)
        occupied = self._levels.occupied_cells(series)
        has_margin = [self._has([f for f in term if f is not one]) for one in categorical]
        spans_margin = self._has(term[len(categorical) :])
        first_cell = min(cells, default=())
        alone = {
            cell
            for each in same_terms
            if all(_stands_alone(factor) for factor in each if factor.is_categorical)
            for cell in self._cells(series, [each])
        }
        for cell in sorted(cells):
            at_base = [self._bases.get(s) == level for s, level in zip(series, cell, strict=True)]
            # A cell is a base where lower-order terms in the model already span it.
            is_base = any(itertools.compress(at_base, has_margin)) or (
                all(at_base) and spans_margin
            )
            parts = tuple(
                Part(each, level, self._mark(each, level, first))
                for each, level, first in zip(series, cell, first_cell, strict=True)
            )
            is_base &= cell in occupied or len(term) == 1
            if cell in alone:
                parts, is_base = tuple(part._replace(mark="bn") for part in parts), False
            yield Column(
                parts + continuous, is_base, cell not in occupied, cells[cell] and not is_base
            )

    def _has(self, term: Sequence[Factor]) -> bool:
        """The constant, which is the margin of every main effect, is always there."""
        return not term or _key(term) in self._keys

    def _cells(self, series: list[Series], terms: Sequence[Term]) -> dict[tuple[int, ...], bool]:
        """The cells that any of the terms asks for, and whether each is to be omitted."""
        cells: dict[tuple[int, ...], bool] = {}
        check_size(math.prod(len(self._levels.of(each)) for each in series))
        for term in dict.fromkeys(terms):
            by_series = {factor.series: factor for factor in term if factor.is_categorical}
            factors = [by_series[each] for each in series]
            choices = [factor.levels or self._levels.of(factor.series) for factor in factors]
            check_size(math.prod(map(len, choices)))
            for cell in itertools.product(*choices):
                cells[cell] = any(
                    factor.omitted == () or level in (factor.omitted or ())
                    for factor, level in zip(factors, cell, strict=True)
                )
        return cells

    def _mark(self, series: Series, level: int, first_level: int) -> Literal["", "b", "bn"]:
        base = self._bases.get(series, -1)
        if base is None and (self._all_levels or level == first_level):
            return "bn"
        return "b" if base == level else ""

    def _declared_base(self, series: Series, base: Base | None) -> int | None:
        levels = self._levels.of(series)
        if base is None or base.rule == "none" or not levels:
            return None
        if base.rule == "rank":
            if not 1 <= base.number <= len(levels):
                raise syntax_error(f"{series.name} has no level number {base.number}")
            return levels[base.number - 1]
        if base.rule == "frequent":
            return self._levels.commonest(series)
        return levels[-1] if base.rule == "last" else base.number
