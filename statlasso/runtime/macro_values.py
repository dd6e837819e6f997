"""What a macro reference stands for in a session, and how macros are set."""

import itertools
import re

from statlasso.data.formats import macro_text
from statlasso.data.missing import MISSING
from statlasso.errors import syntax_error, type_mismatch
from statlasso.language.expression_tree import Expression
from statlasso.language.expressions import parse_expression
from statlasso.language.kinds import Kind
from statlasso.language.words import unquoted
from statlasso.runtime.evaluation import evaluate_scalar, stored_result
from statlasso.runtime.macro_functions import call_macro_function, characteristic_text
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.state import State

_STORED_RESULT = re.compile(r"([resc])\(\s*(\w+)\s*\)")
_CHARACTERISTIC = re.compile(r"\w+\[\w*\]")
_STEPS = {"++": 1, "--": -1}


class MacroValues:
    """The `MacroSource` of a session."""

    def __init__(self, state: State) -> None:
        self._state = state

    def global_text(self, name: str) -> str:
        return self._state.globals.get(name, "")

    def local_text(self, reference: str) -> str:
        state, macros = self._state, self._state.frame.locals
        reference = reference.strip()
        if reference in macros:
            return macros[reference]
        if reference == "*":
            return " ".join(numbered_macros(macros))
        if reference.startswith("="):
            return expression_text(state, parse_expression(reference[1:]))
        if reference.startswith(":"):
            return call_macro_function(state, reference[1:])
        if stored := _STORED_RESULT.fullmatch(reference):
            return _result_text(stored_result(state, stored[1], stored[2]))
        if reference[:2] in _STEPS:
            return step_local(state, reference[2:], _STEPS[reference[:2]])
        if reference[-2:] in _STEPS:
            before = macros.get(reference[:-2], "")
            step_local(state, reference[:-2], _STEPS[reference[-2:]])
            return before
        if reference.startswith(("_b[", "_se[")):
            return expression_text(state, parse_expression(reference))
        if _CHARACTERISTIC.fullmatch(reference):
            return characteristic_text(state, reference)
        return ""


def _read_macro_name(text: str) -> str:
    if not re.fullmatch(r"\w{1,32}", text):
        raise syntax_error(f"{text} invalid name", word=text)
    return text


MACRO_NAME = Kind("name", _read_macro_name)


def expression_text(state: State, expression: Expression) -> str:
    return _result_text(evaluate_scalar(state, expression))


def set_macro(macros: dict[str, str], name: str, text: str) -> None:
    """An empty macro and an undefined one are the same thing."""
    if text:
        macros[name] = text
    else:
        macros.pop(name, None)


def step_local(state: State, name: str, step: int) -> str:
    """Add `step` to a local that holds a number, and return its new text."""
    macros = state.frame.locals
    value = evaluate_scalar(state, parse_expression(unquoted(macros.get(name, "0"))))
    if isinstance(value, str):
        raise type_mismatch()
    macros[name] = macro_text(value + step if value < MISSING else MISSING)
    return macros[name]


def _result_text(value: float | str | Matrix | None) -> str:
    if isinstance(value, Matrix):
        return "matrix"
    return macro_text(value) if isinstance(value, float) else value or ""


def numbered_macros(macros: dict[str, str]) -> list[str]:
    """`1', `2' and so on, up to the first that is empty."""
    return list(itertools.takewhile(bool, (macros.get(str(n), "") for n in itertools.count(1))))


def set_numbered(macros: dict[str, str], words: list[str]) -> None:
    for name in [name for name in macros if name.isdecimal() and name != "0"]:
        del macros[name]
    macros.update({str(n): word for n, word in enumerate(words, 1)})
