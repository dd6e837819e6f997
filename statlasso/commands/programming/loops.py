"""`foreach`, `forvalues`, `while` and `continue`."""

import functools
from collections.abc import Iterable, Iterator

from statlasso.data.formats import macro_text
from statlasso.data.missing import MISSING
from statlasso.errors import StataError, syntax_error
from statlasso.language.expressions import parse_expression
from statlasso.language.kinds import RAW, Kind, choice
from statlasso.language.macros import expand
from statlasso.language.numlists import Progression, parse_numlist, parse_progressions
from statlasso.language.statements import Body
from statlasso.language.syntax import argument, block, flag, whole_line
from statlasso.language.varlists import parse_varlist
from statlasso.language.words import first_word, split_words, unquoted
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.terms import resolve_terms
from statlasso.runtime.evaluation import evaluate_number
from statlasso.runtime.interpreter import Jump, run_body
from statlasso.runtime.macro_values import MACRO_NAME, MacroValues, set_macro
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_variables, spelled_out_names

_LIST_TYPE = choice("LOCal", "GLObal", "VARlist", "NEWlist", "NUMlist")


class _NextPass(Jump):
    """Raised by `continue` and caught by its loop."""

    def __init__(self, *, leaves_loop: bool) -> None:
        super().__init__("continue not within a loop")
        self.leaves_loop = leaves_loop


class _Loop(Command):
    runs_commands = True

    body: Body | None = block()

    def __post_init__(self) -> None:
        if self.body is None:
            raise StataError("{ required", 100)

    def repeat(self, state: State, passes: Iterable[object]) -> None:
        for _ in passes:
            try:
                run_body(state, self.body or ())
            except _NextPass as jump:
                if jump.leaves_loop:
                    break

    def repeat_with(self, state: State, name: str, values: Iterable[str]) -> None:
        macros = state.frame.locals
        self.repeat(state, map(functools.partial(set_macro, macros, name), values))
        macros.pop(name, None)


def _read_list(text: str) -> tuple[str, str]:
    keyword, rest = first_word(text)
    if keyword == "in":
        return keyword, rest
    if keyword != "of":
        raise syntax_error(hint="expected in or of", word=keyword)
    list_type, rest = first_word(rest)
    return _LIST_TYPE.read(list_type), rest


@command("foreach", example="foreach v of varlist age income {\n    summarize `v'\n}")
class Foreach(_Loop):
    """Run a block once for each item of a list."""

    name: str = argument(MACRO_NAME)
    items: tuple[str, str] = whole_line(
        Kind("in list | of local|global|varlist|newlist|numlist list", _read_list, "variables")
    )

    def run(self, state: State) -> None:
        self.repeat_with(state, self.name, self._values(state, *self.items))

    def _values(self, state: State, list_type: str, text: str) -> list[str]:
        if list_type == "numlist":
            return [macro_text(number) for number in parse_numlist(text)]
        if list_type == "varlist":
            return _variable_names(state, text)
        if list_type == "newlist":
            names = spelled_out_names(parse_varlist(text))
            for name in names:
                check_new_variable(state, name)
            return names
        if list_type != "in":
            text = (state.globals if list_type == "global" else state.frame.locals).get(text, "")
        return [unquoted(word) for word in split_words(text)]


def _variable_names(state: State, text: str) -> list[str]:
    varlist = parse_varlist(text)
    if not varlist:
        raise StataError("varlist required", 100)
    if "." in text:
        terms = resolve_terms(state, varlist)
        if not any(len(term) > 1 or term[0].is_categorical for term in terms):
            return [term[0].series.name for term in terms]
    return [variable.name for variable in find_variables(state, varlist)]


def _read_range(text: str) -> tuple[str, Progression]:
    name, _, numbers = text.partition("=")
    invalid = syntax_error(hint="expected a range such as i = 1/10 or i = 0(5)20")
    try:
        *before, last = parse_progressions(numbers)
    except (StataError, ValueError):
        raise invalid from None
    is_continued = "to" in numbers or ":" in numbers
    is_one_range = len(before) == 1 if is_continued else not before and set(numbers) & set("/([")
    if not is_one_range or not last.step or max(last.first, last.step, last.last) >= MISSING:
        raise invalid
    if "/" in numbers:  # unlike a numlist, 5/1 is empty
        last = Progression(last.first, 1, last.last)
    first = before[0].first if before else last.first
    return MACRO_NAME.read(name.strip()), Progression(first, last.step, last.last)


@command("FORValues", example="forvalues i = 1/3 {\n    display `i'^2\n}")
class Forvalues(_Loop):
    """Run a block once for each number of a range."""

    counter: tuple[str, Progression] = whole_line(Kind("name = range", _read_range))

    def run(self, state: State) -> None:
        name, numbers = self.counter
        values = (macro_text(numbers.value(index)) for index in range(numbers.count()))
        self.repeat_with(state, name, values)


@command("while", example="local i 1\nwhile `i' < 3 {\n    local ++i\n}")
class While(_Loop):
    """Run a block for as long as an expression is true."""

    condition: str = whole_line(RAW)  # the interpreter leaves its macros for each pass to expand

    def run(self, state: State) -> None:
        # Going on past a failure could leave the condition true for ever.
        frame, before = state.frame, state.frame.keeps_going
        frame.keeps_going = False
        try:
            self.repeat(state, self._passes(state))
        finally:
            frame.keeps_going = before

    def _passes(self, state: State) -> Iterator[None]:
        while evaluate_number(state, parse_expression(expand(self.condition, MacroValues(state)))):
            yield None


@command("continue", example="forvalues i = 1/9 {\n    if `i' > 2 continue, break\n}")
class Continue(Command):
    """Skip the rest of this pass through a loop."""

    leaves_loop: bool = flag("break", "leave the loop altogether")

    def run(self, state: State) -> None:
        raise _NextPass(leaves_loop=self.leaves_loop)
