"""`append`."""

import dataclasses

import numpy as np

from statlasso.commands.data.combining import Combining
from statlasso.data.dataset import Dataset
from statlasso.data.storage import smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.language.kinds import NAME, VARLIST, WORDS
from statlasso.language.syntax import option, using
from statlasso.language.varlists import Varlist
from statlasso.runtime.command import command
from statlasso.runtime.state import State
from statlasso.runtime.variables import add_variable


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
            sources = np.repeat(np.arange(len(sizes), dtype=np.float64), sizes)
            add_variable(
                state,
                Variable.of(self.source, sources, smallest_numeric_type(sources), "Dataset source"),
            )

    def _stacked(self, state: State, other: Dataset) -> Dataset:
        data, variables = state.data, []
        for name in {**data.variables, **other.variables}:
            if name in data and name in other:
                top, bottom = self.reconciled(state, data[name], other[name])
            elif name in data:
                top, bottom = data[name], data[name].at(np.full(other.n_rows, -1))
            else:
                top, bottom = other[name].at(np.full(data.n_rows, -1)), other[name]
            variables.append(
                dataclasses.replace(top, stored=np.concatenate([top.stored, bottom.stored]))
            )
        longer = dataclasses.replace(data, variables={}).extended_to(data.n_rows + other.n_rows)
        return longer.with_variables(*variables)
