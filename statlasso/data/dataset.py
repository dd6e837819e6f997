"""The dataset: an immutable value, so that undoing a failed command is keeping the old one."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np

from statlasso.data.variable import Variable
from statlasso.numerics.arrays import Ints, Mask

DATASET = "_dta"  # the owner of characteristics that belong to no variable


class RowMark:
    """The key to a hidden set of rows, such as an estimation sample.

    The set follows the rows when they are sorted, dropped or copied, and is forgotten with its key.
    """


@dataclass(frozen=True, eq=False)
class Dataset:
    """Variables of equal length, with their labels and characteristics.

    Every method returns a new dataset that shares the unchanged columns with this one.
    """

    variables: Mapping[str, Variable] = field(default_factory=dict)
    n_rows: int = 0
    label: str = ""
    # Labelled numbers are whole, or the missing values .a to .z.
    value_labels: Mapping[str, Mapping[float, str]] = field(default_factory=dict)
    characteristics: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    sorted_by: tuple[str, ...] = ()
    filename: str = ""
    timestamp: str = ""
    changed: bool = False  # since the data were loaded or saved
    marks: Mapping[RowMark, Mask] = field(default_factory=WeakKeyDictionary)

    @classmethod
    def of(cls, variables: Iterable[Variable]) -> Self:
        """Data that no file holds yet."""
        columns = {variable.name: variable for variable in variables}
        n_rows = len(next(iter(columns.values())).stored) if columns else 0
        return cls(columns, n_rows, changed=bool(columns))

    def __contains__(self, name: str) -> bool:
        return name in self.variables

    def __getitem__(self, name: str) -> Variable:
        return self.variables[name]

    def with_variables(self, *variables: Variable) -> Self:
        """Replace variables of the same name in place, and add the others at the end."""
        rewritten = {
            new.name
            for new in variables
            if new.name in self.sorted_by and new.stored is not self[new.name].stored
        }
        return dataclasses.replace(
            self,
            variables={**self.variables, **{new.name: new for new in variables}},
            sorted_by=self._sort_keys_before(rewritten),
            changed=True,
        )

    def select(self, names: Iterable[str]) -> Self:
        """Only these variables, in this order."""
        variables = {name: self[name] for name in names}
        if not variables:
            return type(self)(value_labels=self.value_labels)
        dropped = self.variables.keys() - variables.keys()
        return dataclasses.replace(
            self,
            variables=variables,
            characteristics={k: v for k, v in self.characteristics.items() if k not in dropped},
            sorted_by=self._sort_keys_before(dropped),
            changed=True,
        )

    def without(self, names: Iterable[str]) -> Self:
        dropped = set(names)
        return self.select(name for name in self.variables if name not in dropped)

    def renamed(self, changes: Mapping[str, str]) -> Self:
        variables = [
            dataclasses.replace(v, name=changes[n]) if n in changes else v
            for n, v in self.variables.items()
        ]
        return dataclasses.replace(
            self,
            variables={each.name: each for each in variables},
            characteristics={changes.get(k, k): v for k, v in self.characteristics.items()},
            sorted_by=tuple(changes.get(name, name) for name in self.sorted_by),
            changed=True,
        )

    def take(self, rows: Ints | Mask, sorted_by: tuple[str, ...] | None = None) -> Self:
        """These rows. A mask keeps the sort order; after indices it is `sorted_by`, if given."""
        if sorted_by is None:
            sorted_by = self.sorted_by if rows.dtype == bool else ()
        return dataclasses.replace(
            self,
            variables={name: variable.take(rows) for name, variable in self.variables.items()},
            n_rows=int(rows.sum()) if rows.dtype == bool else len(rows),
            marks=WeakKeyDictionary({key: mask[rows] for key, mask in self.marks.items()}),
            sorted_by=sorted_by,
            changed=True,
        )

    def extended_to(self, n_rows: int) -> Self:
        """With rows of missing values added at the end."""
        added = n_rows - self.n_rows
        variables = {
            name: old.with_values(np.concatenate([old.values(), old.blanks(added)]), old.storage)
            for name, old in self.variables.items()
        }
        return dataclasses.replace(
            self,
            variables=variables,
            n_rows=n_rows,
            marks=WeakKeyDictionary({k: np.pad(v, (0, added)) for k, v in self.marks.items()}),
            sorted_by=(),
            changed=bool(variables),
        )

    def with_value_label(self, name: str, labels: Mapping[float, str] | None) -> Self:
        """Define the table `name`, or drop it if `labels` is None."""
        tables = {**self.value_labels, name: dict(sorted((labels or {}).items()))}
        if labels is None:
            del tables[name]
        return dataclasses.replace(self, value_labels=tables, changed=True)

    def labels_of(self, name: str) -> Mapping[float, str]:
        """The value labels attached to a variable; empty if there are none."""
        return self.value_labels.get(self[name].value_label, {})

    def characteristic(self, owner: str, name: str) -> str:
        return self.characteristics.get(owner, {}).get(name, "")

    def with_characteristics(self, changes: Mapping[str, Mapping[str, str]]) -> Self:
        """Set characteristics, given by owner and then name. Empty text deletes one."""
        merged = dict(self.characteristics)
        for owner, texts in changes.items():
            merged[owner] = {k: v for k, v in {**merged.get(owner, {}), **texts}.items() if v}
        kept = {owner: texts for owner, texts in merged.items() if texts}
        return dataclasses.replace(self, characteristics=kept, changed=True)

    def complete_rows(self, names: Iterable[str]) -> Mask:
        """The rows in which none of these variables is missing."""
        complete = np.ones(self.n_rows, dtype=bool)
        for name in names:
            if self[name].has_missing:
                complete &= ~self[name].is_missing()
        return complete

    def with_mark(self, key: RowMark, rows: Mask) -> Self:
        return dataclasses.replace(self, marks=WeakKeyDictionary({**self.marks, key: rows}))

    def marked_rows(self, key: RowMark) -> Mask:
        """Where the marked rows are now; nowhere, if they were marked in other data."""
        return self.marks.get(key, np.zeros(self.n_rows, dtype=bool))

    def _sort_keys_before(self, names: set[str]) -> tuple[str, ...]:
        lost = [place for place, key in enumerate(self.sorted_by) if key in names]
        return self.sorted_by[: lost[0]] if lost else self.sorted_by
