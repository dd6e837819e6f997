"""`local`, `global`, `macro`, and the temporary names."""

import fnmatch
import re
from dataclasses import dataclass
from pathlib import Path

from statlasso.errors import StataError, syntax_error
from statlasso.language.expression_tree import Expression
from statlasso.language.expressions import parse_expression
from statlasso.language.kinds import WORDS, Kind, integer, list_of
from statlasso.language.syntax import argument, whole_line
from statlasso.language.words import unquoted
from statlasso.runtime.command import Command, command
from statlasso.runtime.macro_functions import call_macro_function
from statlasso.runtime.macro_values import (
    MACRO_NAME,
    expression_text,
    numbered_macros,
    set_macro,
    set_numbered,
    step_local,
)
from statlasso.runtime.programs import temporary_name
from statlasso.runtime.state import State

# What follows the name is free text, which no grammar can divide further.
_DEFINITION = re.compile(r"(\+\+|--)?([^\s=:\"`]*)\s*([=:]?)\s*(.*)", re.S)


@dataclass(frozen=True)
class Definition:
    name: str
    text: str = ""
    expression: Expression | None = None
    function: str | None = None
    step: int = 0

    def value(self, state: State) -> str:
        if self.expression is not None:
            return expression_text(state, self.expression)
        return self.text if self.function is None else call_macro_function(state, self.function)


def _read_definition(text: str) -> Definition:
    match = _DEFINITION.fullmatch(text)
    if not match or not match[2] or (match[1] and match[3] + match[4]):
        raise syntax_error()
    step, name, sign, rest = match[1], MACRO_NAME.read(match[2]), match[3], match[4]
    if step:
        return Definition(name, step=1 if step == "++" else -1)
    if sign == "=":
        return Definition(name, expression=parse_expression(rest))
    if sign == ":":
        return Definition(name, function=rest)
    is_quoted = rest.endswith("\"'" if rest.startswith("`") else '"') or rest.count('"') == 1
    return Definition(name, unquoted(rest) if is_quoted else rest)


DEFINITION = Kind("name [text | = exp | : function]", _read_definition, "variables")


@command("LOCal", example="local controls age income\nsummarize `controls'")
class Local(Command):
    """Define a macro that is private to the do-file or program. `local ++name` adds 1 to it."""

    definition: Definition = whole_line(DEFINITION)

    def run(self, state: State) -> None:
        if self.definition.step:
            step_local(state, self.definition.name, self.definition.step)
        else:
            set_macro(state.frame.locals, self.definition.name, self.definition.value(state))


@command("GLobal", example="global controls age income\nsummarize $controls")
class Global(Command):
    """Define a macro for the whole session."""

    definition: Definition = whole_line(DEFINITION)

    def __post_init__(self) -> None:
        if self.definition.step:
            raise syntax_error(hint="++ and -- work on local macros only")

    def run(self, state: State) -> None:
        set_macro(state.globals, self.definition.name, self.definition.value(state))


@command("MAcro drop", example="global controls age\nmacro drop controls")
class MacroDrop(Command):
    """Forget global macros, or locals written with a leading underscore. `_all` is every global."""

    patterns: tuple[str, ...] = argument(WORDS)

    def run(self, state: State) -> None:
        for pattern in self.patterns:
            is_local = pattern.startswith("_") and pattern != "_all"
            macros = state.frame.locals if is_local else state.globals
            for name in fnmatch.filter(macros, "*" if pattern == "_all" else pattern[is_local:]):
                del macros[name]


@command("MAcro List", "MAcro DIr", example="global controls age\nmacro list")
class MacroList(Command):
    """Show macros. Locals have a leading underscore."""

    listed: tuple[str, ...] = argument(WORDS, default=())

    def run(self, state: State) -> None:
        macros = state.globals | {f"_{name}": text for name, text in state.frame.locals.items()}
        for name in reversed(macros) if self.listed in ((), ("_all",)) else self.listed:
            if name not in macros:
                raise StataError(f"macro {name} not found", 111, word=name)
            state.out.show(f"{name + ':':<15} {macros[name]}")


@command("MAcro SHift", example='tokenize a b c\nmacro shift\ndisplay "`1\'"')
class MacroShift(Command):
    """Move `2' to `1', `3' to `2', and so on."""

    count: int = argument(integer(0), default=1)

    def run(self, state: State) -> None:
        set_numbered(state.frame.locals, numbered_macros(state.frame.locals)[self.count :])


@command("tempvar", "tempname", example="tempvar square\ngenerate `square' = age^2")
class TemporaryName(Command):
    """Put unused names in locals. What bears them is dropped when the do-file or program ends."""

    macros: tuple[str, ...] = argument(list_of(MACRO_NAME))

    def run(self, state: State) -> None:
        for macro in self.macros:
            state.frame.locals[macro] = temporary_name(state)


@command("tempfile", example="tempfile copy\nsave `copy'")
class TemporaryFile(Command):
    """Put unused file names in locals. The files are erased when the do-file or program ends."""

    macros: tuple[str, ...] = argument(list_of(MACRO_NAME))

    def run(self, state: State) -> None:
        for macro in self.macros:
            path = Path(state.scratch.name, f"St{temporary_name(state)}.tmp")
            state.frame.temporary_files.append(path)
            state.frame.locals[macro] = path.as_posix()
