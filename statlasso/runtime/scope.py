"""The rows that an expression is evaluated on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from statlasso.data.missing import MISSING, number_or_missing
from statlasso.data.variable import Variable
from statlasso.numerics.arrays import AnyArray, Ints
from statlasso.runtime.groups import Runs
from statlasso.runtime.state import State
from statlasso.runtime.values import Numbers, Value


@dataclass
class Scope:
    state: State
    rows: Ints | int | None  # None: all rows. One int: values are Python numbers and strings.
    runs: Runs | None = None  # the by-groups within which _n, _N and subscripts count
    # Columns that a `replace` in progress is still writing, by variable name.
    unfinished: Mapping[str, AnyArray] = field(default_factory=dict)
    # Shared by the scopes of successive single rows: each sum() so far, by call and by-group.
    totals: dict[tuple[int, int], float] = field(default_factory=dict)

    @property
    def size(self) -> int:
        if self.rows is None:
            return self.state.data.n_rows
        return 1 if isinstance(self.rows, int) else len(self.rows)

    def indices(self) -> Ints:
        return np.arange(self.size) if self.rows is None else np.atleast_1d(self.rows)

    def group_starts(self) -> Ints | int:
        return self.runs.starts[self.runs.codes[self.indices()]] if self.runs else 0

    def group_sizes(self) -> Ints | int:
        if self.runs is None:
            return self.state.data.n_rows
        return self.runs.sizes[self.runs.codes[self.indices()]]

    def add_to_sum(self, call: int, term: float) -> float:
        """The running sum up to the one row in scope. `call` tells one sum() from another."""
        key = call, self.runs.codes.item(self.indices().item()) if self.runs else 0
        self.totals[key] = self.totals.get(key, 0.0) + (term if term < MISSING else 0.0)
        return number_or_missing(self.totals[key])

    def result(self, column: AnyArray) -> Value:
        """A column with one element for each row in scope, as a value."""
        return column.item() if isinstance(self.rows, int) else column

    def pick(self, column: AnyArray) -> Value:
        """The rows in scope of a numeric column that covers the whole dataset."""
        if isinstance(self.rows, int):
            return float(column[self.rows]) if len(column) else MISSING
        return (column if self.rows is None else column[self.rows]).astype(np.float64, copy=False)

    def read(self, variable: Variable) -> Value:
        if self.state.data.n_rows == 0 and isinstance(self.rows, int):
            return self.result(variable.blanks(1))
        return self.result(self._values(variable, None if self.rows is None else self.indices()))

    def read_at(self, variable: Variable, subscripts: Numbers) -> Value:
        """variable[subscripts]: missing where a subscript is outside the row's group."""
        places = np.broadcast_to(np.trunc(subscripts), self.size)
        inside = (places >= 1) & (places <= self.group_sizes())
        rows = np.where(inside, places, 1).astype(np.intp) - 1 + self.group_starts()
        values = variable.blanks(self.size)
        values[inside] = self._values(variable, rows[inside])
        return self.result(values)

    def _values(self, variable: Variable, rows: Ints | None) -> AnyArray:
        column = self.unfinished.get(variable.name)
        if column is None:
            return variable.values(rows)
        return column.copy() if rows is None else column[rows]
