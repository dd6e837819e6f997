"""`input`."""

import dataclasses

from statlasso.commands.data.columns import blank_variable
from statlasso.data.dataset import Dataset
from statlasso.data.numbers_in_text import number_in
from statlasso.data.storage import StringType
from statlasso.data.variable import Variable
from statlasso.errors import syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import RAW
from statlasso.language.macros import expand
from statlasso.language.statements import Body
from statlasso.language.syntax import argument, block
from statlasso.language.words import unquoted
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.macro_values import MacroValues
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, typed_names


@command("INPut", example='clear\ninput str5 name age\n"Ann" 31\n"Bo" .\nend')
class Input(Command):
    """Enter data, one row to a line, up to `end`. Without variables, add rows to the data."""

    listed: str = argument(dataclasses.replace(RAW, placeholder="[type] newvar ..."), default="")
    body: Body | None = block()

    def run(self, state: State) -> None:
        data = state.data
        types = typed_names(self.listed, state.settings.default_type)
        for name, storage in types.items():
            check_new_variable(state, name)
            data = data.with_variables(blank_variable(name, storage, data.n_rows))
        names = list(types or data.variables)
        rows = self._rows(state, len(names))
        start = 0 if types else data.n_rows
        data = data.extended_to(max(data.n_rows, start + len(rows)))
        for name, *words in zip(names, *rows, strict=True):
            data = _with_entries(data, data[name], start, words)
        state.data = data

    def _rows(self, state: State, n_variables: int) -> list[list[str]]:
        lines = [expand(each.text, MacroValues(state)) for each in self.body or () if each.text]
        rows = [_entries(line) for line in lines]
        for number, row in enumerate(rows, 1):
            if len(row) != n_variables:
                found, wanted = counted(len(row), "value"), counted(n_variables, "variable")
                raise syntax_error(f"line {number} has {found} for {wanted}")
        return rows


def _entries(line: str) -> list[str]:
    """Blanks and commas separate them, except between quotes."""
    if '"' not in line:
        return line.replace(",", " ").split()
    return [unquoted(piece) for piece in split_pieces(line) if piece != ","]


def _with_entries(data: Dataset, variable: Variable, start: int, words: list[str]) -> Dataset:
    values = variable.values().copy()
    values[start : start + len(words)] = words if variable.is_string else list(map(_number, words))
    grows = variable.storage == StringType(1)  # as plain `str` is read
    return data.with_variables(variable.with_values(values, None if grows else variable.storage))


def _number(text: str) -> float:
    if (number := number_in(text)) is None:
        raise syntax_error(f"'{text}' cannot be read as a number")
    return number
