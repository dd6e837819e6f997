"""Which rows a command uses, and with what weights."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from statlasso.data.missing import MISSING
from statlasso.errors import StataError, syntax_error
from statlasso.language.numlists import RowRange
from statlasso.language.syntax import Subset, Weight
from statlasso.numerics.arrays import Floats, Mask
from statlasso.runtime.evaluation import evaluate_numbers
from statlasso.runtime.state import State

_ASSUMED = {"aweight": "analytic", "fweight": "frequency", "iweight": "importance"}


@dataclass(frozen=True, eq=False)
class Sample:
    rows: Mask  # over the whole dataset
    weights: Floats | None = None  # of the sample's rows only, as they were given
    weight_type: str = ""

    @property
    def n_rows(self) -> int:
        return int(self.rows.sum())

    @property
    def n_observations(self) -> float:
        """Stata's N: a row with a frequency weight counts that many times."""
        if self.weights is not None and self.weight_type == "fweight":
            return float(self.weights.sum())
        return float(self.n_rows)

    def restricted_to(self, rows: Mask) -> "Sample":
        weights = None if self.weights is None else self.weights[rows[self.rows]]
        return Sample(self.rows & rows, weights, self.weight_type)


def selected_rows(state: State, subset: Subset) -> Mask:
    """The rows that pass `if` and `in`. A missing value counts as true."""
    rows = rows_in_range(state, subset.rows)
    if state.by_rows is not None:
        rows &= state.by_rows
    if subset.condition is not None:
        within = None if rows.all() else np.flatnonzero(rows)
        rows[rows] = evaluate_numbers(state, subset.condition, within) != 0
    return rows


def rows_in_range(state: State, row_range: RowRange | None) -> Mask:
    n_rows = state.data.n_rows
    if row_range is None:
        return np.ones(n_rows, dtype=bool)
    if state.by_runs is not None:
        raise StataError("in may not be combined with by", 190)
    first, last = (
        end if end > 0 else n_rows + 1 + end for end in (row_range.first, row_range.last)
    )
    if not 1 <= first <= last <= n_rows:
        raise syntax_error("Obs. nos. out of range", hint=f"the data have {n_rows} rows")
    rows = np.zeros(n_rows, dtype=bool)
    rows[first - 1 : last] = True
    return rows


def select_sample(
    state: State, subset: Subset, weight: Weight | None = None, complete: Iterable[str] = ()
) -> Sample:
    """The selected rows that have a nonzero weight, and no missing value in `complete`."""
    rows = selected_rows(state, subset) & state.data.complete_rows(complete)
    if weight is None:
        return Sample(rows)
    if weight.is_assumed:
        state.out.show(f"({_ASSUMED.get(weight.type, 'sampling')} weights assumed)")
    weights = evaluate_numbers(state, weight.expression, np.flatnonzero(rows))
    usable = (weights != 0) & (weights < MISSING)
    rows[rows] = usable
    weights = weights[usable]
    if (weights < 0).any():
        raise StataError("negative weights encountered", 402)
    if weight.type == "fweight" and (weights != np.floor(weights)).any():
        raise StataError("may not use noninteger frequency weights", 401)
    return Sample(rows, weights, weight.type)
