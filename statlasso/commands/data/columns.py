"""Small steps that several data commands take on variables."""

import dataclasses
from collections.abc import Mapping

import numpy as np

from statlasso.data.dataset import Dataset
from statlasso.data.missing import MISSING
from statlasso.data.storage import StorageType, StringType, smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations
from statlasso.language.syntax import Subset
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import AnyArray, Ints
from statlasso.runtime.groups import codes_in_rows
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables

LONGEST_LABEL = 80  # of a variable or a dataset


def compact_variable(name: str, numbers: AnyArray, label: str = "") -> Variable:
    """A numeric variable in the smallest type that holds its values."""
    values = numbers.astype(np.float64)
    return Variable.of(name, values, smallest_numeric_type(values), label)


def blank_variable(name: str, storage: StorageType, n_rows: int) -> Variable:
    if isinstance(storage, StringType):
        return Variable.of(name, np.full(n_rows, "", dtype=object), storage)
    return Variable.of(name, np.full(n_rows, MISSING), storage)


def retyped(variable: Variable, storage: StorageType) -> Variable:
    if variable.storage == storage:
        return variable
    return variable.with_values(variable.values(), storage)


def spread(values: AnyArray, rows: Ints, n_rows: int, outside: float = MISSING) -> AnyArray:
    """A whole column with `values` in `rows`. Text is empty elsewhere, and numbers `outside`."""
    if values.dtype == object:
        column = np.full(n_rows, "", dtype=object)
    else:
        column = np.full(n_rows, outside, dtype=np.float64)
    column[rows] = values
    return column


def with_labels_attached(variable: Variable, table: str, labels: Mapping[float, str]) -> Variable:
    """As in Stata, a general format such as %8.0g widens to show the longest label."""
    width = variable.format.removeprefix("%").removesuffix(".0g")
    longest = max(map(len, labels.values()), default=0)
    if width.isdecimal() and int(width) < longest:
        variable = dataclasses.replace(variable, format=f"%{min(longest, LONGEST_LABEL)}.0g")
    return dataclasses.replace(variable, value_label=table)


def with_labelled_variable(
    data: Dataset, variable: Variable, table: str, labels: Mapping[float, str]
) -> Dataset:
    """Define the value labels `table`, and add the variable with them attached."""
    labelled = with_labels_attached(variable, table, labels)
    return data.with_variables(labelled).with_value_label(table, labels)


def required_rows(state: State, subset: Subset) -> Ints:
    """The rows within `if` and `in`, of which there has to be one."""
    rows = np.flatnonzero(selected_rows(state, subset))
    if not len(rows):
        raise no_observations()
    return rows


def by_groups(state: State, by_option: Varlist, rows: Ints) -> Ints:
    """The group of each of `rows`, for a command that takes either the prefix by or by()."""
    if state.by_runs is None:
        return codes_in_rows(find_variables(state, by_option), rows)
    if by_option:
        raise StataError("option by() may not be combined with by prefix", 190)
    return state.by_runs.codes[rows]


def closed_up(text: str, marks: str) -> str:
    """Without the blanks around each of `marks`, so that `a = b` is one word."""
    for mark in marks:
        text = mark.join(part.strip() for part in text.split(mark))
    return text
