"""`eststo` and `estadd`, after the documentation of Ben Jann's estout package."""

import dataclasses
import re

from statlasso.commands.estimation.stored import find_estimates, store_estimates
from statlasso.commands.programming.macros import DEFINITION
from statlasso.commands.programming.result_lists import listing
from statlasso.errors import StataError
from statlasso.language.binding import bind
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import EXPRESSION, NAME, RAW, TEXT, WORDS, Kind
from statlasso.language.syntax import Syntax, argument, command_line, flag, option, whole_line
from statlasso.language.words import first_word
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_matrix, evaluate_number
from statlasso.runtime.interpreter import run_command
from statlasso.runtime.results import Result
from statlasso.runtime.state import State

STORED = "eststo"  # the global that lists the names, for esttab
_FIRST_EQUALS = re.compile(r"^(\w+)\s*=")


def _split_at_colon(text: str) -> tuple[str, str]:
    """At the first colon outside quotes and parentheses."""
    position = 0
    for piece in split_pieces(text) if ":" in text else ():
        position = text.index(piece, position)
        if ":" in piece and piece[0] not in '("`[':
            at = position + piece.index(":")
            return text[:at].strip(), text[at + 1 :].strip()
        position += len(piece)
    return text, ""


class _Storing(Syntax):
    name: str | None = argument(NAME, default=None)
    title: str | None = option("TItle", TEXT, "a title for the model")
    prefix: str = option("Prefix", NAME, "start automatic names with this", default="est")


def _read_storing(text: str) -> tuple[_Storing, str]:
    before, inner = _split_at_colon(text)
    return bind(_Storing, before), inner


@command(
    "eststo", example="eststo: regress score age\neststo large: regress score age treated\nesttab"
)
class Store(Command):
    """Store estimates for esttab: the active ones, or those of the command after the colon."""

    runs_commands = True
    under_by = "each group"

    parts: tuple[_Storing, str] = whole_line(
        Kind("[name] [, title() prefix()] [: command]", _read_storing)
    )

    @property
    def inner(self) -> str:
        return self.parts[1]

    def run(self, state: State) -> None:
        options = self.parts[0]
        run_command(state, self.inner)
        names = state.globals.get(STORED, "").split()
        name = options.name or f"{options.prefix}{len(names) + 1}"
        store_estimates(state, name, options.title)
        state.globals[STORED] = " ".join(dict.fromkeys([*names, name]))
        if not options.name:
            state.out.show(f"({name} stored)")


@command("eststo clear", example="eststo clear")
class Clear(Command):
    """Forget the estimates that eststo stored."""

    def run(self, state: State) -> None:
        for name in state.globals.pop(STORED, "").split():
            state.stored_estimates.pop(name, None)


@command("eststo drop", example="eststo first: regress score age\neststo drop first")
class Drop(Command):
    """Forget some of them."""

    dropped: tuple[str, ...] = argument(WORDS)

    def run(self, state: State) -> None:
        typed = [f"est{each}" if each.isdecimal() else each for each in self.dropped]
        for name, _ in find_estimates(state, typed):
            state.stored_estimates.pop(name, None)
        names = state.globals.get(STORED, "").split()
        kept = [name for name in names if name in state.stored_estimates]
        state.globals[STORED] = " ".join(kept)


class _Adding(Syntax):
    definition: str = argument(RAW)
    replace: bool = flag("Replace", "overwrite a result of that name")


@command(
    "estadd SCAlar",
    "estadd LOCal",
    "estadd MATrix",
    example='regress score age\nestadd local controls "No"',
)
class Add(Command):
    """Add a result to e(), in the active estimates or in those named after a colon."""

    text: str = whole_line(Kind("name [=] value [, replace] [: names]", str))
    line: str = command_line()

    def run(self, state: State) -> None:
        before, listed = _split_at_colon(self.text)
        options, active = bind(_Adding, before), state.estimates
        for stored_as, estimates in find_estimates(state, listed.split()):
            name, value = self._result(
                dataclasses.replace(state, estimates=estimates), options.definition
            )
            if name in estimates.results and not options.replace:
                raise StataError(f"e({name}) already defined", 110, hint="add the option replace")
            changed = dataclasses.replace(estimates, results={**estimates.results, name: value})
            if stored_as in state.stored_estimates:
                state.stored_estimates[stored_as] = changed
            if estimates is active:
                state.estimates = changed
            if not listed:
                state.out.show(*listing("e", {name: value}, state.out.line_size, "added "))

    def _result(self, state: State, text: str) -> tuple[str, Result]:
        kind = self.line.split()[1]
        if kind.startswith("loc"):
            definition = DEFINITION.read(text)
            return definition.name, definition.value(state)
        name, source = first_word(_FIRST_EQUALS.sub(r"\1 ", text))
        expression = EXPRESSION.read(source or name)
        name = NAME.read(name.removeprefix("r(").removesuffix(")"))
        if kind.startswith("sca"):
            return name, evaluate_number(state, expression)
        return name, evaluate_matrix(state, expression)
