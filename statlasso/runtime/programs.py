"""A user's programs, and what happens when one is called."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from statlasso.data.storage import DOUBLE
from statlasso.data.variable import Variable
from statlasso.language.kinds import RAW
from statlasso.language.statements import Body
from statlasso.language.syntax import argument, whole_line
from statlasso.language.words import split_words, unquoted
from statlasso.runtime.command import Command
from statlasso.runtime.interpreter import Exit, run_body
from statlasso.runtime.state import State


@dataclass(frozen=True)
class Program:
    name: str
    body: Body
    result_class: str = ""
    keeps_order: bool = False
    is_byable: bool = False

    def call(self, arguments: str) -> Command:
        return (_ByableCall if self.is_byable else _Call)(name=self.name, arguments=arguments)


def temporary_name(state: State) -> str:
    """A name for a variable, scalar or matrix, which is dropped when the frame ends."""
    while (name := f"__{state.n_temporaries:06X}") in state.data:
        state.n_temporaries += 1
    state.n_temporaries += 1
    state.frame.temporary_names.append(name)
    return name


class _Call(Command):
    runs_commands = True

    name: str = argument(RAW)
    arguments: str = whole_line(RAW)

    def run(self, state: State) -> None:
        program, words = state.programs[self.name], split_words(self.arguments)
        macros = {str(n): unquoted(word) for n, word in enumerate(words, 1)} | {"0": self.arguments}
        with state.new_frame(macros) as frame:
            frame.result_class = program.result_class
            with _order_kept(state) if program.keeps_order else contextlib.nullcontext():
                try:
                    run_body(state, program.body)
                except Exit as leaving:
                    if leaving.ends_session:
                        raise
        if program.result_class == "r":
            state.r = frame.returned


class _ByableCall(_Call):
    under_by = "each group"


@contextlib.contextmanager
def _order_kept(state: State) -> Iterator[None]:
    name, sorted_by = temporary_name(state), state.data.sorted_by
    places = Variable.of(name, np.arange(state.data.n_rows, dtype=np.float64), DOUBLE)
    state.data = state.data.with_variables(places)
    try:
        yield
    finally:
        if name in state.data:
            keys = sorted_by if all(key in state.data for key in sorted_by) else ()
            state.data = state.data.take(np.argsort(state.data[name].stored, kind="stable"), keys)
