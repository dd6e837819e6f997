"""`args`, `tokenize`, `gettoken`, `unab`, `fvexpand` and `numlist`."""

import re

from statlasso.data.formats import macro_text
from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import NUMLIST, RAW, TEXT, VARLIST, Kind, integer, list_of
from statlasso.language.syntax import Subset, argument, command_line, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.language.words import first_word, unquoted
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import complete_rows, resolve_terms, series_of, term_text
from statlasso.runtime.macro_values import MACRO_NAME, set_macro, set_numbered
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables


def next_token(text: str, separators: str, *, binds: bool = False) -> tuple[str, str]:
    """The first token and the rest. A separator other than a blank is a token itself."""
    text = text.lstrip() if " " in separators else text
    if text.lstrip().startswith(('"', '`"')):
        word = first_word(text)[0]
        return word, text.lstrip()[len(word) :]
    depth = 0
    for place, letter in enumerate(text):
        if letter in separators and depth == 0:
            end = place or (2 if text.startswith("==") else 1)
            return text[:end], text[end:]
        depth += binds * ((letter in "([") - (letter in ")]"))
    return text, ""


@command("args", example="tokenize 3 4\nargs width height")
class Args(Command):
    """Give names to `1', `2' and so on."""

    macros: tuple[str, ...] = argument(list_of(MACRO_NAME))

    def run(self, state: State) -> None:
        macros = state.frame.locals
        for number, name in enumerate(self.macros, 1):
            set_macro(macros, name, macros.get(str(number), ""))


class _Splitting(Command):
    separators: str = option("Parse", TEXT, "the characters that end a token", default=" ")


@command("TOKENize", example='tokenize "a b c"\ndisplay "`2\'"')
class Tokenize(_Splitting):
    """Put the words of a string in `1', `2' and so on."""

    text: str = argument(RAW, default="")

    def run(self, state: State) -> None:
        is_one_string = first_word(self.text)[0] == self.text
        rest, tokens = unquoted(self.text) if is_one_string else self.text, []
        while rest.strip():
            token, rest = next_token(rest, self.separators)
            tokens.append(unquoted(token.strip()))
        set_numbered(state.frame.locals, tokens)


def _read_macros(text: str) -> list[tuple[bool, str]]:
    """Each name, with whether it is a global. The source comes last."""
    found = re.findall(r"(?:\((global|local)\)\s*)?(\w+)", text)
    if ":" not in text or len(found) not in (2, 3):
        raise syntax_error()
    return [(kind == "global", name) for kind, name in found]


@command("gettoken", example="local list a b c\ngettoken first rest : list")
class GetToken(_Splitting):
    """Split the first token off a macro."""

    macros: list[tuple[bool, str]] = argument(Kind("first [rest] : source", _read_macros))
    keeps_quotes: bool = flag("Quotes", "keep the quotes around the token")
    binds: bool = flag("bind", "keep parentheses and brackets together")
    match: str | None = option("Match", MACRO_NAME, "strip parentheses, and say so in this local")

    def run(self, state: State) -> None:
        *targets, (store, name) = [
            (state.globals if is_global else state.frame.locals, name)
            for is_global, name in self.macros
        ]
        text = store.get(name, "")
        is_enclosed = bool(self.match) and text.lstrip().startswith("(")
        if is_enclosed:
            piece = split_pieces(text)[0]
            token, rest = piece[1:-1], text.lstrip()[len(piece) :]
        else:
            token, rest = next_token(text, self.separators, binds=self.binds)
            token = token if self.keeps_quotes else unquoted(token)
        for (store, name), value in zip(targets, (token, rest), strict=False):
            set_macro(store, name, value)
        if self.match:
            set_macro(state.frame.locals, self.match, "(" * is_enclosed)


def _read_named_varlist(text: str) -> tuple[str, Varlist]:
    name, _, listed = text.partition(":")
    return MACRO_NAME.read(name.strip()), VARLIST.read(listed)


def check_count(count: int, least: int, most: int | None) -> None:
    if count < least:
        raise StataError("too few variables specified", 102)
    if most is not None and count > most:
        raise StataError("too many variables specified", 103)


def spelled_out(state: State, varlist: Varlist, *, allows_operators: bool) -> list[str]:
    if allows_operators:
        try:
            return spelled_out(state, varlist, allows_operators=False)
        except StataError:
            return [term_text(term) for term in resolve_terms(state, varlist)]
    return [variable.name for variable in find_variables(state, varlist)]


@command("unab", "fvunab", "tsunab", example="unab questions : q1-q5")
class Unabbreviate(Command):
    """Put the full names of a variable list in a local."""

    definition: tuple[str, Varlist] = argument(
        Kind("name : varlist", _read_named_varlist, "variables")
    )
    least: int = option("min", integer(0), "the fewest variables allowed", default=1)
    most: int | None = option("max", integer(0), "the most")
    line: str = command_line()

    def run(self, state: State) -> None:
        name, varlist = self.definition
        names = spelled_out(state, varlist, allows_operators=not self.line.startswith("unab"))
        check_count(len(names), self.least, self.most)
        set_macro(state.frame.locals, name, " ".join(names))


@command("fvexpand", example="fvexpand i.region##c.age\nreturn list")
class Expand(Command):
    """Put the columns that a list of factor variables stands for in r(varlist)."""

    varlist: Varlist = argument(VARLIST, default=())
    subset: Subset = if_in()

    def run(self, state: State) -> None:
        terms = resolve_terms(state, self.varlist)
        rows = selected_rows(state, self.subset) & complete_rows(state.data, series_of(terms))
        state.post_r({"varlist": " ".join(c.name for c in expand_terms(state.data, terms, rows))})


@command("numlist", example='numlist "1(2)9"\nreturn list')
class NumberList(Command):
    """Spell out a list of numbers in r(numlist)."""

    text: str = argument(TEXT)
    sorts: bool = flag("sort", "in ascending order")

    def run(self, state: State) -> None:
        numbers = NUMLIST.read(self.text)
        state.post_r(
            {"numlist": " ".join(map(macro_text, sorted(numbers) if self.sorts else numbers))}
        )
