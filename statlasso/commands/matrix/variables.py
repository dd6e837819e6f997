"""`svmat` and `mkmat`: between matrices and variables."""

import dataclasses

import numpy as np

from statlasso.data.formats import macro_text
from statlasso.data.missing import MISSING
from statlasso.data.storage import storage_type_named
from statlasso.data.variable import Variable
from statlasso.errors import no_observations, syntax_error
from statlasso.language.kinds import NAME, VARIABLE, VARLIST, WORDS
from statlasso.language.syntax import Subset, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import named_matrix
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.sample import select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_numeric_variables, find_variable


@command("svmat", example="matrix A = (1, 2 \\ 3, 4)\nsvmat A")
class ToVariables(Command):
    """Make a variable of each column of a matrix."""

    words: tuple[str, ...] = argument(
        dataclasses.replace(WORDS, placeholder="[type] matname", suggests="matrices")
    )
    stub: str | None = option("Names", NAME, "col, eqcol, matcol, or a stub for the names")

    def run(self, state: State) -> None:
        *types, name = self.words
        storage = storage_type_named(" ".join(types)) if types else state.settings.default_type
        if storage is None:
            raise syntax_error()
        matrix = named_matrix(state, name)
        if matrix.shape[0] > state.data.n_rows:
            state.data = state.data.extended_to(matrix.shape[0])
        for place, values in enumerate(matrix.values.T):
            new_name = self._variable_name(name, matrix.columns[place], place + 1)
            check_new_variable(state, new_name)
            padded = np.pad(values, (0, state.data.n_rows - len(values)), constant_values=MISSING)
            state.data = state.data.with_variables(Variable.of(new_name, padded, storage))

    def _variable_name(self, matrix: str, column: str, number: int) -> str:
        equation, _, own = column.rpartition(":")
        styles = {"col": own, "eqcol": (equation or "_") + own, "matcol": matrix + own}
        return styles.get(self.stub or "", f"{self.stub or matrix}{number}")


@command("mkmat", example="mkmat age score in 1/3, matrix(A)\nmatrix list A")
class ToMatrix(Command):
    """Make a vector of each variable, or one matrix of them all."""

    varlist: Varlist = argument(VARLIST)
    subset: Subset = if_in()
    name: str | None = option("MATrix", NAME, "make one matrix of this name")
    skips_missing: bool = flag("NOMISsing", "leave out the rows with missing values")
    row_names: str | None = option("ROWNames", VARIABLE, "name the rows by this variable")

    def run(self, state: State) -> None:
        variables = find_numeric_variables(state, self.varlist)
        complete = [each.name for each in variables] if self.skips_missing else []
        rows = select_sample(state, self.subset, None, complete).rows
        if not rows.any():
            raise no_observations()
        names = None
        if self.row_names:
            values = find_variable(state, self.row_names).values(rows).tolist()
            names = [v.replace(" ", "_") if isinstance(v, str) else macro_text(v) for v in values]
        matrices = {self.name: variables} if self.name else {v.name: [v] for v in variables}
        for name, own in matrices.items():
            table = np.column_stack([each.numbers(rows) for each in own])
            state.matrices[name] = Matrix.of(table, names, [each.name for each in own])
