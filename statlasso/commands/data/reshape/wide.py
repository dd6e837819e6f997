"""`reshape wide`."""

import dataclasses

import numpy as np

from statlasso.commands.data.reshape.shape import (
    INDEX_LABEL,
    INDEX_TABLE,
    STUB_LABEL,
    Reshape,
    Shape,
    finish,
)
from statlasso.data.dataset import DATASET, Dataset
from statlasso.data.formats import macro_text
from statlasso.data.variable import Variable
from statlasso.errors import StataError
from statlasso.numerics.arrays import Ints
from statlasso.runtime.command import command
from statlasso.runtime.design.terms import check_size
from statlasso.runtime.groups import factorize, first_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_variable

_EXAMPLE = "keep id x1-x3\nreshape long x, i(id) j(wave)\nreshape wide x, i(id) j(wave)"


@command("reshape wide", example=_EXAMPLE)
class Wide(Reshape):
    """Turn the rows of each unit into variables such as x1 and x2."""

    def run(self, state: State) -> None:
        shape, data = self.shape(state), state.data
        index = find_variable(state, shape.index_name)
        long = [find_variable(state, stub.long_name) for stub in shape.stubs]
        values, columns = _columns(index, shape)
        check_size(len(values) * len(long))
        state.out.show(f"(j = {' '.join(values)})")
        units = shape.unit_codes(data)
        cells = _cells(shape, units, columns, len(values))

        new = _one_row_each(data.without(each.name for each in (index, *long)), shape, units)
        wide = [
            dataclasses.replace(v.at(rows), name=stub.wide_name(value), label=f"{value} {v.name}")
            for value, rows in zip(values, cells, strict=True)
            for stub, v in zip(shape.stubs, long, strict=True)
        ]
        _check_names(dataclasses.replace(state, data=new), wide)
        order = [*shape.units, *(each.name for each in wide), *new.variables]
        new = new.with_variables(*wide).select(order)
        new = new.with_characteristics({DATASET: _long_labels(index, long)})
        finish(state, shape, new, values, to_wide=True)


def _columns(index: Variable, shape: Shape) -> tuple[list[str], Ints]:
    """The values of j as they go into names, and each row's place among them."""
    if index.is_string != shape.is_text:
        kind = "string; specify string option" if index.is_string else "numeric"
        raise StataError(f"variable {index.name} is {kind}", 109)
    if index.has_missing:
        raise StataError(f"variable {index.name} contains missing values", 498)
    levels, codes = factorize(index.values())
    found = [level if shape.is_text else macro_text(level) for level in levels.tolist()]
    if not shape.values:
        return found, codes
    if not set(found) <= set(shape.values):
        raise StataError(f"variable {index.name} takes on values that j() does not list", 9)
    places = np.array([shape.values.index(value) for value in found], dtype=np.intp)
    return shape.values, places[codes]


def _cells(shape: Shape, units: Ints, columns: Ints, n_columns: int) -> Ints:
    """For each value of j and each unit, the row of the long data, or -1."""
    cells = np.full((n_columns, units.max() + 1), -1)
    cells[columns, units] = np.arange(len(units))
    if (cells >= 0).sum() < len(units):
        within = " ".join(shape.units)
        message = f"values of variable {shape.index_name} not unique within {within}"
        raise StataError(message, 9, hint=f"duplicates list {within} {shape.index_name} shows them")
    return cells


def _one_row_each(data: Dataset, shape: Shape, units: Ints) -> Dataset:
    reduced = data.take(first_rows(units), tuple(shape.units))
    for name, variable in data.variables.items():
        if (variable.stored != reduced[name].stored[units]).any():
            message = f"variable {name} not constant within {' '.join(shape.units)}"
            raise StataError(message, 9, hint="list it as a stub, or drop it")
    return reduced


def _check_names(state: State, wide: list[Variable]) -> None:
    """Two stubs can yield one name: x with 11, and x1 with 1."""
    seen = set()
    for variable in wide:
        check_new_variable(state, variable.name)
        if variable.name in seen:
            raise StataError(f"variable {variable.name} already defined", 110)
        seen.add(variable.name)


def _long_labels(index: Variable, long: list[Variable]) -> dict[str, str]:
    labels = {STUB_LABEL.format(n): f"{each.name} {each.label}" for n, each in enumerate(long, 1)}
    return labels | {INDEX_LABEL: index.label, INDEX_TABLE: index.value_label}
