"""`reshape long`."""

import dataclasses
import re

import numpy as np

from statlasso.commands.data.columns import blank_variable, compact_variable, retyped
from statlasso.commands.data.reshape.shape import (
    INDEX_LABEL,
    INDEX_TABLE,
    STUB_LABEL,
    Reshape,
    Shape,
    Stub,
    finish,
)
from statlasso.data.dataset import DATASET, Dataset
from statlasso.data.storage import FLOAT, common_type
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.numerics.arrays import Ints
from statlasso.runtime.command import command
from statlasso.runtime.groups import stable_order
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable


@command("reshape long", example="keep id x1-x3\nreshape long x, i(id) j(wave)")
class Long(Reshape):
    """Turn variables such as x1 and x2 into rows of x. Typed alone, it undoes `reshape wide`."""

    def run(self, state: State) -> None:
        shape, data = self.shape(state), state.data
        check_new_variable(state, shape.index_name)
        values = shape.values or _suffixes(data, shape)
        state.out.show(f"(j = {' '.join(values)})")
        order = _unit_order(data, shape)
        long_names = {s.wide_name(value): s.long_name for s in shape.stubs for value in values}
        state.out.show(*(f"(variable {name} not found)" for name in long_names if name not in data))

        new = data.without(long_names).take(np.repeat(order, len(values)))
        stacked = [_stacked(data, stub, values, order) for stub in shape.stubs]
        for variable in (_index(data, shape, values), *stacked):
            check_new_variable(dataclasses.replace(state, data=new), variable.name)
            new = new.with_variables(variable)
        keys = (*shape.units, shape.index_name)
        in_place = [long_names.get(name, name) for name in data.variables]
        new = new.select([*keys, *in_place, *new.variables])
        is_ascending = values == sorted(values, key=str if shape.is_text else float)
        new = dataclasses.replace(new, sorted_by=keys if is_ascending else keys[:-1])
        finish(state, shape, new, values, to_wide=False)


def _suffixes(data: Dataset, shape: Shape) -> list[str]:
    """The values of j that occur in the names of the variables."""
    value = "(.+)" if shape.is_text else "(0|[1-9][0-9]*)"
    names = [name for name in data.variables if name not in shape.units]
    found = set()
    for stub in shape.stubs:
        before, _, after = stub.text.partition("@")
        pattern = re.compile(re.escape(before) + value + re.escape(after))
        found |= {match[1] for match in map(pattern.fullmatch, names) if match}
    if not found:
        hint = "if their endings are text, add the option string"
        raise StataError("no xij variables found", 111, hint=hint)
    return sorted(found, key=str if shape.is_text else int)


def _unit_order(data: Dataset, shape: Shape) -> Ints:
    units = shape.unit_codes(data)
    if units.max() + 1 < data.n_rows:
        message = f"variable {' '.join(shape.units)} does not uniquely identify the observations"
        raise StataError(message, 9, hint="the data may be long already")
    return stable_order(units)


def _index(data: Dataset, shape: Shape, values: list[str]) -> Variable:
    if shape.is_text:
        index = Variable.of(shape.index_name, np.array(values, dtype=object))
    else:
        index = compact_variable(shape.index_name, np.array(values))
    if shape.is_remembered_in(data):
        label, table = (data.characteristic(DATASET, key) for key in (INDEX_LABEL, INDEX_TABLE))
        index = dataclasses.replace(index, label=label, value_label=table)
    return index.take(np.tile(np.arange(len(values)), data.n_rows))


def _stacked(data: Dataset, stub: Stub, values: list[str], order: Ints) -> Variable:
    names = [stub.wide_name(value) for value in values]
    present = [data[name] for name in names if name in data]
    if not present:
        return blank_variable(stub.long_name, FLOAT, len(order) * len(values))
    for each in present:
        if each.is_string != present[0].is_string:
            message = f"variable {each.name} type mismatch with other {stub.long_name} variables"
            raise syntax_error(message)
    storage = common_type(*(each.storage for each in present))
    blank = blank_variable(stub.long_name, storage, len(order))
    columns = [retyped(data.variables.get(name, blank), storage).stored for name in names]
    return dataclasses.replace(
        retyped(present[0], storage),
        name=stub.long_name,
        stored=np.column_stack(columns)[order].ravel(),
        label=_remembered_label(data, stub),
    )


def _remembered_label(data: Dataset, stub: Stub) -> str:
    for key, text in data.characteristics.get(DATASET, {}).items():
        name, _, label = text.partition(" ")
        if key.startswith(STUB_LABEL.format("")) and name == stub.long_name:
            return label
    return ""
