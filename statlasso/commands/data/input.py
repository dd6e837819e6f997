"""`input`."""

import dataclasses

import numpy as np

from statlasso.data.numbers_in_text import number_in
from statlasso.data.storage import StringType
from statlasso.data.variable import Variable
from statlasso.errors import syntax_error
from statlasso.language.kinds import RAW
from statlasso.language.macros import expand
from statlasso.language.statements import Body
from statlasso.language.syntax import argument, block
from statlasso.language.words import split_words, unquoted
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
        data, types = state.data, typed_names(self.listed, state.settings.default_type)
        for name in types:
            check_new_variable(state, name)
        start = 0 if types else data.n_rows
        types = types or {name: each.storage for name, each in data.variables.items()}
        lines = [expand(each.text, MacroValues(state)) for each in self.body or () if each.text]
        rows = [
            [
                unquoted(word).rstrip(",") if '"' not in word else unquoted(word)
                for word in split_words(line)
                if word != ","
            ]
            for line in lines
        ]
        for number, row in enumerate(rows, 1):
            if len(row) != len(types):
                raise syntax_error(
                    f"line {number} has {len(row)} values for {len(types)} variables"
                )
        data = data.extended_to(max(data.n_rows, start + len(rows)))
        for place, (name, storage) in enumerate(types.items()):
            is_text = isinstance(storage, StringType)
            old = data.variables.get(name) or Variable.of(
                name, np.empty(0, object if is_text else float), storage
            )
            values = old.values().copy() if name in data else old.blanks(data.n_rows)
            values[start : start + len(rows)] = [
                row[place] if is_text else _number(row[place]) for row in rows
            ]
            data = data.with_variables(
                old.with_values(values, None if storage == StringType(1) else storage)
            )
        state.data = data


def _number(text: str) -> float:
    if (number := number_in(text)) is None:
        raise syntax_error(f"'{text}' cannot be read as a number")
    return number
