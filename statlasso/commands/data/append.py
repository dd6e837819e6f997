"""`append`."""

import dataclasses

import numpy as np

from statlasso.commands.data.columns import compact_variable, with_labelled_variable
from statlasso.commands.data.combining import Combining
from statlasso.data.dataset import Dataset
from statlasso.data.variable import Variable
from statlasso.language.kinds import NAME, VARLIST, WORDS
from statlasso.language.syntax import option, using
from statlasso.language.varlists import Varlist
from statlasso.runtime.command import command
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable


@command("APpend", example="save more\nappend using more, generate(source)")
class Append(Combining):
    """Add the rows of .dta files below the data."""

    filenames: tuple[str, ...] = using(
        dataclasses.replace(WORDS, placeholder="filename ...", suggests="files")
    )
    source: str | None = option("GENerate", NAME, "number each row's source, with 0 for the data")
    kept: Varlist | None = option("keep", VARLIST, "take only these variables")

    def run(self, state: State) -> None:
        sizes = [state.data.n_rows]
        for filename in self.filenames:
            other = self.read(state, filename, self.kept, [])
            state.data = self.with_annotations(state, self._stacked(state, other), other)
            sizes.append(other.n_rows)
        if self.source:
            _mark_sources(state, self.source, sizes)

    def _stacked(self, state: State, other: Dataset) -> Dataset:
        data = state.data
        variables = []
        for name in {**data.variables, **other.variables}:
            top, bottom = self._halves(state, other, name)
            stored = np.concatenate([top.stored, bottom.stored])
            variables.append(dataclasses.replace(top, stored=stored))
        longer = dataclasses.replace(data, variables={}).extended_to(data.n_rows + other.n_rows)
        return longer.with_variables(*variables)

    def _halves(self, state: State, other: Dataset, name: str) -> tuple[Variable, Variable]:
        data = state.data
        if name not in other:
            return data[name], data[name].at(np.full(other.n_rows, -1))
        if name not in data:
            return other[name].at(np.full(data.n_rows, -1)), other[name]
        return self.reconciled(state, data[name], other[name])


def _mark_sources(state: State, name: str, sizes: list[int]) -> None:
    check_new_variable(state, name)
    sources = compact_variable(name, np.repeat(np.arange(len(sizes)), sizes), "Dataset source")
    labels = {float(number): f"Appended dataset {number}" for number in range(1, len(sizes))}
    state.data = with_labelled_variable(state.data, sources, "_append", {0.0: "Master", **labels})
