"""`program`, and the commands with which one leaves its results."""

import dataclasses

import numpy as np

from statlasso.commands.programming.macros import DEFINITION, Definition
from statlasso.errors import StataError, conformability_error, syntax_error
from statlasso.language.expressions import Assignment, parse_expression
from statlasso.language.kinds import (
    ASSIGNMENT,
    NAME,
    RAW,
    TEXT,
    VARIABLE,
    WORDS,
    Kind,
    choice,
    real,
)
from statlasso.language.statements import Body
from statlasso.language.syntax import argument, block, command_line, flag, option, whole_line
from statlasso.language.words import first_word
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_matrix, evaluate_number
from statlasso.runtime.programs import Program
from statlasso.runtime.results import Result
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variable

_HELLO = 'program hello\n    display "Hello, `1\'"\nend\n'
_RETURNING = "program half, rclass\n    return scalar half = `1'/2\nend\nhalf 5\nreturn list"


@command("PRogram", "PRogram DEfine", example=_HELLO + "hello world")
class Define(Command):
    """Define a command of your own, from the lines up to `end`."""

    name: str = argument(NAME)
    is_rclass: bool = flag("Rclass", "it leaves results in r()")
    is_eclass: bool = flag("Eclass", "it leaves results in e()")
    is_sclass: bool = flag("Sclass", "it leaves results in s()")
    is_nclass: bool = flag("Nclass", "it leaves no results; the default")
    keeps_order: bool = flag("SORTpreserve", "restore the order of the rows afterwards")
    by_style: str | None = option("BYable", choice("Recall"), "under by, call it for each group")
    properties: str | None = option("PROPerties", RAW, "accepted; has no effect")
    body: Body | None = block()

    def run(self, state: State) -> None:
        if self.name in state.programs:
            hint = f"put capture program drop {self.name} before it"
            raise StataError(f"program {self.name} already defined", 110, hint=hint)
        kind = "r" if self.is_rclass else "e" if self.is_eclass else "s" if self.is_sclass else ""
        state.programs[self.name] = Program(
            self.name, self.body or (), kind, self.keeps_order, bool(self.by_style)
        )


@command("PRogram drop", example=_HELLO + "program drop hello")
class Drop(Command):
    """Forget programs, or `_all`."""

    dropped: tuple[str, ...] = argument(WORDS)

    def run(self, state: State) -> None:
        for name in list(state.programs) if self.dropped == ("_all",) else self.dropped:
            if state.programs.pop(name, None) is None:
                raise StataError(f"program {name} not found", 111, word=name)


@command("PRogram dir", example=_HELLO + "program dir")
class Directory(Command):
    """List the programs."""

    def run(self, state: State) -> None:
        state.out.show(*(f"  {name}" for name in state.programs))


def _store(state: State, store: str, name: str, value: Result) -> None:
    if state.frame.result_class != store:
        raise StataError(
            f"non {store}-class program may not set {store}()",
            {"r": 151, "e": 152, "s": 153}[store],
        )
    if store == "r":
        state.frame.returned[name] = value
    elif store == "s":
        state.s = {**state.s, name: value}
    else:
        add_to_estimates(state, name, value)


def add_to_estimates(state: State, name: str, value: Result) -> None:
    active = state.estimates or state.post_e({}, np.zeros(state.data.n_rows, dtype=bool))
    state.estimates = dataclasses.replace(active, results={**active.results, name: value})


class _Storing(Command):
    line: str = command_line()

    @property
    def store(self) -> str:
        return self.line[0]


@command("RETurn SCAlar", "ERETurn SCAlar", example=_RETURNING)
class ReturnScalar(_Storing):
    """In a program: leave a number in r() or e()."""

    definition: Assignment = whole_line(ASSIGNMENT)

    def run(self, state: State) -> None:
        value = evaluate_number(state, self.definition.expression)
        _store(state, self.store, self.definition.name, value)


@command(
    "RETurn LOCal", "ERETurn LOCal", "SRETurn LOCal", example=_RETURNING.replace("scalar", "local")
)
class ReturnLocal(_Storing):
    """In a program: leave text in r(), e() or s()."""

    definition: Definition = whole_line(DEFINITION)

    def run(self, state: State) -> None:
        _store(state, self.store, self.definition.name, self.definition.value(state))


def _read_matrix(text: str) -> tuple[str, str]:
    name, source = first_word(text.replace("=", " ", 1))
    return NAME.read(name), source


@command(
    "RETurn MATrix",
    "ERETurn MATrix",
    example="program ones, rclass\n    return matrix ones = J(2, 2, 1)\nend\nones",
)
class ReturnMatrix(_Storing):
    """In a program: move a matrix to r() or e()."""

    definition: tuple[str, str] = argument(Kind("name = matname", _read_matrix, "matrices"))
    copies: bool = flag("copy", "keep the matrix too")

    def run(self, state: State) -> None:
        name, source = self.definition
        _store(state, self.store, name, evaluate_matrix(state, parse_expression(source)))
        if not self.copies:
            state.matrices.pop(source, None)


@command("RETurn add", example="program ages, rclass\n    summarize age\n    return add\nend\nages")
class ReturnAdd(Command):
    """In a program: pass on all that is in r()."""

    def run(self, state: State) -> None:
        for name, value in state.r.items():
            _store(state, "r", name, value)


@command("RETurn clear", "SRETurn clear", example="return clear")
class ReturnClear(_Storing):
    """Forget the results in r() or s()."""

    def run(self, state: State) -> None:
        if self.store == "s":
            state.s = {}
        else:
            state.r = {}
            state.frame.returned.clear()


@command("ERETurn post", example="matrix b = (1, 2)\nereturn post b")
class EReturnPost(Command):
    """Start new estimates from a vector of coefficients and their variance."""

    matrices: tuple[str, ...] = argument(
        dataclasses.replace(WORDS, placeholder="b [V]"), default=()
    )
    outcome: str | None = option("DEPname", TEXT, "the name of the dependent variable")
    n_observations: float | None = option("Obs", real(0), "e(N)")
    df: float | None = option("DOF", real(0), "e(df_r)")
    marker: str | None = option("Esample", VARIABLE, "this variable becomes e(sample)")

    def run(self, state: State) -> None:
        if len(self.matrices) > 2:
            raise syntax_error()
        found = [evaluate_matrix(state, parse_expression(name)) for name in self.matrices]
        sizes = [(1, found[0].shape[1]), (found[0].shape[1],) * 2] if found else []
        if [each.shape for each in found] != sizes[: len(found)]:
            raise conformability_error()
        rows = np.zeros(state.data.n_rows, dtype=bool)
        if self.marker:
            marker = find_variable(state, self.marker)
            rows, state.data = marker.numbers() != 0, state.data.without([marker.name])
        results = {"N": self.n_observations, "df_r": self.df, "depvar": self.outcome}
        state.post_e({**results, **dict(zip("bV", found, strict=False))}, rows)
        for name in self.matrices:
            state.matrices.pop(name, None)
