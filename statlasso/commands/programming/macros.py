"""`local` and `global`."""

import re
from dataclasses import dataclass

from statlasso.errors import syntax_error
from statlasso.language.expression_tree import Expression
from statlasso.language.expressions import parse_expression
from statlasso.language.kinds import Kind
from statlasso.language.syntax import whole_line
from statlasso.language.words import unquoted
from statlasso.runtime.command import Command, command
from statlasso.runtime.macro_functions import call_macro_function
from statlasso.runtime.macro_values import MACRO_NAME, expression_text, set_macro, step_local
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


_KIND = Kind("name [text | = exp | : function]", _read_definition, "variables")


@command("LOCal", example="local controls age income\nsummarize `controls'")
class Local(Command):
    """Define a macro that is private to the do-file or program. `local ++name` adds 1 to it."""

    definition: Definition = whole_line(_KIND)

    def run(self, state: State) -> None:
        if self.definition.step:
            step_local(state, self.definition.name, self.definition.step)
        else:
            set_macro(state.frame.locals, self.definition.name, self.definition.value(state))


@command("GLobal", example="global controls age income\nsummarize $controls")
class Global(Command):
    """Define a macro for the whole session."""

    definition: Definition = whole_line(_KIND)

    def __post_init__(self) -> None:
        if self.definition.step:
            raise syntax_error(hint="++ and -- work on local macros only")

    def run(self, state: State) -> None:
        set_macro(state.globals, self.definition.name, self.definition.value(state))
