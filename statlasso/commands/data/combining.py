"""What `merge` and `append` share: reading the other dataset, and reconciling the two."""

import dataclasses

from statlasso.commands.data.columns import retyped
from statlasso.commands.data.notes import is_note, notes_of, with_note
from statlasso.data.dataset import DATASET, Dataset
from statlasso.data.io.dta.reader import read_dta
from statlasso.data.storage import common_type
from statlasso.data.variable import Variable
from statlasso.errors import StataError
from statlasso.language.syntax import flag
from statlasso.language.varlists import Varlist
from statlasso.runtime.command import Command
from statlasso.runtime.file_access import find_input
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables


def type_conflict(own: Variable, other: Variable) -> str:
    types = f"{own.storage.name} in master but {other.storage.name} in using data"
    return f"variable {own.name} is {types}"


class Combining(Command):
    skips_labels: bool = flag("NOLabels", "do not copy value labels")
    skips_notes: bool = flag("NONOTEs", "do not copy notes")
    forces: bool = flag("force", "where one side is text and the other not, ignore the file's")

    def read(self, state: State, filename: str, kept: Varlist | None, keys: list[str]) -> Dataset:
        """The file's data, with only the keys and the `kept` variables if any are listed."""
        data = read_dta(*find_input(state, filename, ".dta"))
        for name in keys:
            if name not in data:
                raise StataError(f"variable {name} not found", 111, hint=f"{filename} lacks it")
        if kept is None:
            return data
        names = {each.name for each in find_variables(dataclasses.replace(state, data=data), kept)}
        return data.without(data.variables.keys() - names - set(keys))

    def reconciled(self, state: State, own: Variable, other: Variable) -> tuple[Variable, Variable]:
        """Both in a type that holds the values of either."""
        if own.is_string != other.is_string:
            return own, self._blanked(state, own, other)
        storage = common_type(own.storage, other.storage)
        if storage != own.storage:
            change = f"was {own.storage.name}, now {storage.name}"
            state.out.show(f"(variable {own.name} {change} to accommodate using data's values)")
        return retyped(own, storage), retyped(other, storage)

    def _blanked(self, state: State, own: Variable, other: Variable) -> Variable:
        if not self.forces:
            hint = "convert one with destring or tostring; the option force ignores the file's"
            raise StataError(type_conflict(own, other), 106, hint=hint)
        was, now = other.storage.name, own.storage.name
        state.out.show(
            f"(note: variable {own.name} was {was} in the using data, but will be {now} now)"
        )
        return own.with_values(own.blanks(len(other.stored)), own.storage)

    def with_annotations(self, state: State, data: Dataset, other: Dataset) -> Dataset:
        """With the value labels, characteristics and notes of `other` that `data` lacks."""
        tables = {} if self.skips_labels else other.value_labels
        for name in tables:
            if name in data.value_labels:
                state.out.show(f"(label {name} already defined)")
        data = _with_characteristics_of(other, data)
        if not self.skips_notes:
            data = _with_notes_of(other, data)
        return dataclasses.replace(data, value_labels={**tables, **data.value_labels})


def _with_characteristics_of(other: Dataset, data: Dataset) -> Dataset:
    """Those of the file as a whole stay behind: its `tsset` says nothing of the combined data."""
    added = {}
    for owner, texts in other.characteristics.items():
        if owner != DATASET:
            offered = {name: text for name, text in texts.items() if not is_note(name)}
            added[owner] = {**offered, **data.characteristics.get(owner, {})}
    return data.with_characteristics(added)


def _with_notes_of(other: Dataset, data: Dataset) -> Dataset:
    for owner in other.characteristics:
        for text in notes_of(other, owner).values():
            if text not in notes_of(data, owner).values():
                data = with_note(data, owner, text)
    return data
