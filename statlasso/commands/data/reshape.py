"""`reshape long` and `reshape wide`."""

import dataclasses
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from statlasso.data.dataset import DATASET, Dataset
from statlasso.data.formats import macro_text
from statlasso.data.storage import common_type, smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import NAME, NUMLIST, VARLIST, WORDS
from statlasso.language.syntax import argument, flag, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Ints
from statlasso.output.text import Text
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.terms import check_size
from statlasso.runtime.groups import codes_of, factorize, first_rows, stable_order
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_variable, find_variables

_LONG = "keep id x1-x3\nreshape long x, i(id) j(wave)"
# The characteristics in which Stata remembers the last reshape.
_STUBS, _UNITS, _INDEX, _IS_TEXT, _LABELS = "ReS_Xij", "ReS_i", "ReS_j", "ReS_str", "__JValLabName"


class _Shape(NamedTuple):
    stubs: list[str]  # each with an @ where the value of j goes
    units: list[str]
    index_name: str
    is_text: bool
    values: list[str]  # of j, if they were listed


def _wide_name(stub: str, value: str) -> str:
    return stub.replace("@", value)


class _Reshape(Command):
    stubs: tuple[str, ...] = argument(
        dataclasses.replace(WORDS, placeholder="stubs", suggests="variables"), default=()
    )
    units: Varlist | None = option("i", VARLIST, "the variables that identify a wide row")
    index: tuple[str, ...] = option(
        "j", WORDS, "the variable that tells its long rows apart", default=("_j",)
    )
    is_text: bool = flag("String", "its values are text")

    def shape(self, state: State) -> _Shape:
        if not self.stubs:
            stubs, units, index, is_text = (
                state.data.characteristic(DATASET, key)
                for key in (_STUBS, _UNITS, _INDEX, _IS_TEXT)
            )
            if not stubs:
                raise StataError("data have not been reshaped yet", 111)
            names = [find_variable(state, name).name for name in units.split()]
            return _Shape(
                [s if "@" in s else f"{s}@" for s in stubs.split()],
                names,
                index,
                is_text == "1",
                [],
            )
        if self.units is None:
            raise syntax_error("option i() required")
        name, *values = self.index
        if not self.is_text:
            values = [macro_text(value) for value in NUMLIST.read(" ".join(values))]
        words = [
            name
            for word in self.stubs
            for name in (
                [v.name for v in find_variables(state, VARLIST.read(word))]
                if set(word) & set("*-")
                else [word]
            )
        ]
        stubs_marked = [word if "@" in word else f"{word}@" for word in words]
        units_named = [each.name for each in find_variables(state, self.units)]
        return _Shape(stubs_marked, units_named, NAME.read(name), self.is_text, values)

    def finish(
        self, state: State, shape: _Shape, new: Dataset, values: list[str], *, to_wide: bool
    ) -> None:
        state.out.show(
            f"(j = {' '.join(values)})", "", *_report(state.data, new, shape, values, to_wide)
        )
        stubs = " ".join(stub.removesuffix("@") for stub in shape.stubs)
        memory = {_STUBS: stubs, _UNITS: " ".join(shape.units), _INDEX: shape.index_name}
        state.data = new.with_characteristics(
            {DATASET: memory | {_IS_TEXT: str(int(shape.is_text))}}
        )


@command("reshape long", example=_LONG)
class Long(_Reshape):
    """Turn variables such as x1 and x2 into rows of x. Typed alone, it undoes `reshape wide`."""

    def run(self, state: State) -> None:
        shape, data = self.shape(state), state.data
        check_new_variable(state, shape.index_name)
        values = shape.values or _suffixes(data, shape)
        units = codes_of([data[name] for name in shape.units], data.n_rows)
        if len(first_rows(units)) < data.n_rows:
            message = (
                f"variable {' '.join(shape.units)} does not uniquely identify the observations"
            )
            raise StataError(message, 9, hint="the data may be long already")
        order, stacked = stable_order(units), {}
        for stub in shape.stubs:
            names = [_wide_name(stub, value) for value in values]
            state.out.show(*(f"(variable {name} not found)" for name in names if name not in data))
            stacked[stub] = _stacked(data, stub, names, order)
        wide = {_wide_name(stub, value): stub for stub in shape.stubs for value in values}
        if shape.is_text:
            index = Variable.of(
                shape.index_name, np.tile(np.array(values, dtype=object), data.n_rows)
            )
        else:
            numbers = np.array(values, dtype=np.float64)
            index = Variable.of(
                shape.index_name, np.tile(numbers, data.n_rows), smallest_numeric_type(numbers)
            )
            index = dataclasses.replace(index, value_label=data.characteristic(DATASET, _LABELS))
        new = data.without(wide).take(np.repeat(order, len(values)))
        for variable in stacked.values():
            check_new_variable(dataclasses.replace(state, data=new), variable.name)
        names = [stacked[wide[name]].name if name in wide else name for name in data.variables]
        new = new.with_variables(index, *stacked.values()).select(
            [*shape.units, shape.index_name, *names]
        )
        self.finish(
            state,
            shape,
            dataclasses.replace(new, sorted_by=(*shape.units, shape.index_name)),
            values,
            to_wide=False,
        )


def _suffixes(data: Dataset, shape: _Shape) -> list[str]:
    value = "(.+)" if shape.is_text else "(0|[1-9][0-9]*)"
    patterns = [re.compile(value.join(map(re.escape, stub.split("@", 1)))) for stub in shape.stubs]
    names = [name for name in data.variables if name not in shape.units]
    found = {
        match[1] for pattern in patterns for name in names if (match := pattern.fullmatch(name))
    }
    if not found:
        raise StataError(
            "no xij variables found", 111, hint="if their endings are text, add the option string"
        )
    return sorted(found) if shape.is_text else sorted(found, key=int)


def _stacked(data: Dataset, stub: str, names: list[str], order: Ints) -> Variable:
    present = [data[name] for name in names if name in data]
    if not present:
        raise StataError(f"no xij variables found for {stub.replace('@', '')}", 111)
    first = present[0]
    if any(each.is_string != first.is_string for each in present):
        raise syntax_error(
            f"variable {first.name} type mismatch with other {_wide_name(stub, '')} variables"
        )
    columns = [
        data[name].values(order) if name in data else first.blanks(len(order)) for name in names
    ]
    long = first.with_values(
        np.column_stack(columns).ravel(), common_type(*(v.storage for v in present))
    )
    return dataclasses.replace(long, name=_wide_name(stub, ""), label="")


@command("reshape wide", example=_LONG + "\nreshape wide x, i(id) j(wave)")
class Wide(_Reshape):
    """Turn the rows of each unit into variables such as x1 and x2."""

    def run(self, state: State) -> None:
        shape, data = self.shape(state), state.data
        index = find_variable(state, shape.index_name)
        long = [find_variable(state, _wide_name(stub, "")) for stub in shape.stubs]
        if index.is_string != shape.is_text:
            kind = "string; specify string option" if index.is_string else "numeric"
            raise StataError(f"variable {index.name} is {kind}", 109)
        if index.has_missing:
            raise StataError(f"variable {index.name} contains missing values", 498)
        levels, columns = factorize(index.values())
        check_size(len(levels) * len(long))
        values = [level if shape.is_text else macro_text(level) for level in levels.tolist()]
        if shape.values and shape.values != values:
            raise syntax_error("j() must list all the values of the variable, or none")
        units = codes_of([data[name] for name in shape.units], data.n_rows)
        firsts, within = first_rows(units), " ".join(shape.units)
        cells = np.full((len(levels), len(firsts)), -1)
        cells[columns, units] = np.arange(data.n_rows)
        if (cells >= 0).sum() < data.n_rows:
            raise StataError(f"values of variable {index.name} not unique within {within}", 9)
        rest = data.without([index.name, *(each.name for each in long)])
        for name, variable in rest.variables.items():
            if (variable.stored != variable.stored[firsts][units]).any():
                raise StataError(
                    f"variable {name} not constant within {within}",
                    9,
                    hint="list it as a stub, or drop it",
                )
        wide = [
            dataclasses.replace(
                each.at(rows), name=_wide_name(stub, value), label=f"{value} {each.name}"
            )
            for value, rows in zip(values, cells, strict=True)
            for stub, each in zip(shape.stubs, long, strict=True)
        ]
        for variable in wide:
            check_new_variable(dataclasses.replace(state, data=rest), variable.name)
        new = rest.take(firsts, tuple(shape.units)).with_variables(*wide)
        new = new.select([*shape.units, *(each.name for each in wide), *rest.variables])
        new = new.with_characteristics({DATASET: {_LABELS: index.value_label}})
        self.finish(state, shape, new, values, to_wide=True)


def _report(
    old: Dataset, new: Dataset, shape: _Shape, values: list[str], to_wide: bool
) -> Iterator[Text | str]:
    def line(label: str, before: str, after: str) -> str:
        return f"{label}{before:>{39 - len(label)}}   ->   {after}"

    rule, step = Text("-" * 77, "rule"), 1 if to_wide else -1
    yield from (line("Data", *("Long", "Wide")[::step]), rule)
    yield line("Number of observations", f"{old.n_rows:,}", f"{new.n_rows:,}")
    yield line("Number of variables", f"{len(old.variables):,}", f"{len(new.variables):,}")
    ends = (shape.index_name, "(dropped)") if to_wide else ("", shape.index_name)
    yield from (line(f"j variable ({len(values)} values)", *ends), "xij variables:")
    for stub in shape.stubs:
        names = [_wide_name(stub, value) for value in values]
        names = names if len(names) <= 3 else [*names[:2], "...", names[-1]]
        yield line("", *(_wide_name(stub, ""), " ".join(names))[::step])
    yield rule
