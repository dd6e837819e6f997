"""What `merge` and `append` share: reading the other dataset, and reconciling the two."""

import dataclasses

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


class Combining(Command):
    skips_labels: bool = flag("NOLabel", "do not copy value labels")
    skips_notes: bool = flag("NONOTEs", "do not copy notes")
    forces: bool = flag("force", "where one side is text and the other not, ignore the file's")

    def read(self, state: State, filename: str, kept: Varlist | None, keys: list[str]) -> Dataset:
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
            if not self.forces:
                types = f"{own.storage.name} in master but {other.storage.name} in using data"
                hint = "convert one with destring or tostring; the option force ignores the file's"
                raise StataError(f"variable {own.name} is {types}", 106, hint=hint)
            return own, own.with_values(own.blanks(len(other.stored)), own.storage)
        storage = common_type(own.storage, other.storage)
        if storage != own.storage:
            change = f"was {own.storage.name}, now {storage.name}"
            state.out.show(f"(variable {own.name} {change} to accommodate using data's values)")
            own = own.with_values(own.values(), storage)
        return own, other if other.storage == storage else other.with_values(
            other.values(), storage
        )

    def with_annotations(self, state: State, data: Dataset, other: Dataset) -> Dataset:
        """With the value labels and characteristics of `other` that `data` lacks."""
        tables = {} if self.skips_labels else other.value_labels
        for name in tables.keys() & data.value_labels.keys():
            state.out.show(f"(label {name} already defined)")
        added = {
            owner: {
                k: v for k, v in texts.items() if not (self.skips_notes and k.startswith("note"))
            }
            for owner, texts in other.characteristics.items()
            if owner != DATASET and owner not in data.characteristics
        }
        return dataclasses.replace(
            data.with_characteristics(added), value_labels={**tables, **data.value_labels}
        )
