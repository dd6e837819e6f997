"""`syntax`, `marksample`, `mark` and `markout`: how a user's program reads its arguments."""

from collections.abc import Iterator
from typing import NamedTuple

from statlasso.commands.programming.parsing import check_count, spelled_out
from statlasso.data.formats import macro_text
from statlasso.data.storage import BYTE, storage_type_named
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.binding import bind
from statlasso.language.clauses import Clauses, TypedOption, parse_clauses, split_pieces
from statlasso.language.kinds import (
    LEVEL,
    NAME,
    NUMLIST,
    VARIABLE,
    VARLIST,
    InvalidValue,
    Kind,
    integer,
    real,
)
from statlasso.language.spelling import Spelling
from statlasso.language.syntax import Subset, Weight, argument, flag, if_in, weights, whole_line
from statlasso.language.varlists import Varlist
from statlasso.language.words import unquoted
from statlasso.numerics.arrays import Mask
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.terms import complete_rows, resolve_terms, series_of
from statlasso.runtime.macro_values import MACRO_NAME, set_macro
from statlasso.runtime.programs import temporary_name
from statlasso.runtime.sample import select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import (
    check_new_variable,
    find_variable,
    find_variables,
    require_numeric,
    spelled_out_names,
)

_EXAMPLE = """program average
    syntax varlist(numeric) [if] [, Format(string)]
    marksample touse
    summarize `varlist' if `touse'
end
average age income if female"""
_LISTS = ("varlist", "varname", "newvarlist", "newvarname", "namelist", "name", "anything")
_QUALIFIERS = ("if", "in", "using")


class _Element(NamedTuple):
    word: str
    details: tuple[str, ...] | None  # between its parentheses
    is_optional: bool

    def setting(self, name: str) -> str | None:
        found = (
            each.partition("=")[2] for each in self.details or () if each.startswith(f"{name}=")
        )
        return next(found, None)


def _elements(text: str, *, is_optional: bool = False) -> Iterator[_Element]:
    pieces = split_pieces(text)
    for piece, following in zip(pieces, [*pieces[1:], ""], strict=False):
        if piece.startswith("["):
            yield from _elements(piece[1:-1], is_optional=True)
        elif not piece.startswith("("):
            details = tuple(following[1:-1].split()) if following.startswith("(") else None
            yield _Element(piece, details, is_optional)


@command("syntax", example=_EXAMPLE)
class SyntaxCommand(Command):
    """In a program: check its arguments against a description, and put their parts in locals."""

    elements: list[_Element] = whole_line(Kind("description", lambda text: list(_elements(text))))

    def run(self, state: State) -> None:
        words = [each.word for each in self.elements]
        comma = words.index(",") if "," in words else len(words)
        clauses = parse_clauses(state.frame.locals.get("0", ""))
        macros = _clause_macros(state, self.elements[:comma], clauses)
        macros |= _option_macros(state, self.elements[comma + 1 :], clauses.options)
        for name, text in macros.items():
            set_macro(state.frame.locals, name, text)


def _clause_macros(state: State, elements: list[_Element], clauses: Clauses) -> dict[str, str]:
    macros: dict[str, str] = {}
    unused, listed = dict(clauses.qualifiers), clauses.arguments
    if any(each.word.startswith("=") for each in elements):
        listed, _, unused["exp"] = (part.strip() for part in listed.partition("="))
    for element in elements:
        word, is_bare = element.word.replace("/", ""), "/" in element.word
        if word in _LISTS:
            if not listed and not element.is_optional:
                raise StataError(f"{'something' if word == 'anything' else word} required", 100)
            default = (
                "anything" if word == "anything" else "varlist" if "var" in word else "namelist"
            )
            macros[element.setting("name") or default], listed = _listed(state, element, listed), ""
        elif word in (*_QUALIFIERS, "=exp"):
            name = word.lstrip("=")
            text = unused.pop(name, "")
            if not text and not element.is_optional:
                raise StataError(f"{word} required", 100)
            prefix = "=" if name == "exp" else name
            bare = unquoted(text) if name == "using" else text
            macros[name] = bare if is_bare or not text else f"{prefix} {text}"
        elif word[1:2] == "w":
            macros.setdefault("weight", "")
            if "weight" in unused and clauses.weight_type[0] in (word[0], "w"):
                macros["weight"] = f"{word[0]}weight"
                macros["exp"] = "= " * all(
                    "/" not in e.word or e.word[1] != "w" for e in elements
                ) + unused.pop("weight")
        elif word:
            raise StataError(f"invalid syntax: {element.word}", 197, word=element.word)
    for name in [*["varlist"] * bool(listed), *unused]:
        raise StataError(f"{name.replace('weight', 'weights')} not allowed", 101)
    return macros


def _listed(state: State, element: _Element, text: str) -> str:
    kind, details = element.word, element.details or ()
    if kind == "anything":
        return text
    if kind.startswith("name"):
        names = [NAME.read(word) for word in text.split()]
    elif kind.startswith("new"):
        untyped = " ".join(word for word in text.split() if not storage_type_named(word))
        names = spelled_out_names(VARLIST.read(untyped))
        for name in names:
            check_new_variable(state, name)
    else:
        everything = kind == "varlist" and element.setting("default") != "none"
        varlist = VARLIST.read(text or "_all" * everything)
        names = spelled_out(state, varlist, allows_operators="fv" in details or "ts" in details)
        for variable in (state.data[name] for name in names if name in state.data):
            if any(each.startswith("num") for each in details):
                require_numeric(variable)
            if any(each.startswith("str") for each in details) and not variable.is_string:
                raise StataError("numeric variables not allowed in varlist", 109)
    most = "1" if kind.endswith("name") else element.setting("max")
    if text:
        check_count(len(names), int(element.setting("min") or 1), int(most) if most else None)
    return " ".join(names)


def _option_macros(
    state: State, elements: list[_Element], typed: tuple[TypedOption, ...]
) -> dict[str, str]:
    macros, left = {}, list(typed)
    for element in (each for each in elements if each.word != "*"):
        is_negative = (
            element.word.startswith("no")
            and not element.word[2:].islower()
            and element.details is None
        )
        spelling, takes_value = Spelling.of(element.word), element.details is not None
        given = [
            o for o in left if spelling.accepts(o.name) and (o.argument is not None) == takes_value
        ]
        left = [each for each in left if each not in given]
        if not given and not element.is_optional:
            raise syntax_error(f"option {spelling.name}{'()' * takes_value} required")
        if not takes_value:
            macros[spelling.name[2 * is_negative :]] = spelling.name * bool(given)
            continue
        try:
            macros[spelling.name] = _value(state, element, given[-1] if given else None)
        except InvalidValue:
            raise syntax_error(f"option {spelling.name}() incorrectly specified") from None
    if left and all(each.word != "*" for each in elements):
        raise syntax_error(
            f"option {left[0].name}{'()' * (left[0].argument is not None)} not allowed"
        )
    return macros | (
        {"options": " ".join(map(_as_typed, left))} if any(e.word == "*" for e in elements) else {}
    )


def _as_typed(option: TypedOption) -> str:
    return option.name if option.argument is None else f"{option.name}({option.argument})"


def _value(state: State, element: _Element, typed: TypedOption | None) -> str:
    kind, *details = element.details or ("string",)
    text = (typed and typed.argument) or ""
    if kind in ("real", "cilevel") or kind.startswith("int"):
        default = macro_text(state.settings.level) if kind == "cilevel" else "".join(details[:1])
        reader = real() if kind == "real" else LEVEL if kind == "cilevel" else integer()
        return macro_text(float(reader.read(text))) if text else default
    if typed is None:
        return ""
    if kind in _LISTS:
        return _listed(state, _Element(kind, (*details, "default=none"), True), text)
    if kind == "numlist":
        return " ".join(map(macro_text, NUMLIST.read(text)))
    if kind == "passthru":
        return _as_typed(typed)
    return text if "asis" in details or len(split_pieces(text)) > 1 else unquoted(text)


def _mark(state: State, name: str, rows: Mask) -> None:
    state.data = state.data.with_variables(Variable.of(name, rows + 0.0, BYTE))


def _complete(state: State, varlist: Varlist, *, allows_strings: bool) -> Mask:
    try:
        variables = find_variables(state, varlist)
    except StataError:
        return complete_rows(state.data, series_of(resolve_terms(state, varlist)))
    is_usable = allows_strings or not any(each.is_string for each in variables)
    return state.data.complete_rows(each.name for each in variables) & is_usable


@command("mark", example="mark touse if age > 40")
class Mark(Command):
    """Make a variable that is 1 in the selected rows, and 0 elsewhere."""

    name: str = argument(NAME)
    subset: Subset = if_in()
    weight: Weight | None = weights("aweight", "fweight", "iweight", "pweight")

    def run(self, state: State) -> None:
        check_new_variable(state, self.name)
        _mark(state, self.name, select_sample(state, self.subset, self.weight).rows)


@command("markout", example="mark touse\nmarkout touse income")
class MarkOut(Command):
    """Set a marker to 0 where any of the variables is missing."""

    name: str = argument(VARIABLE)
    varlist: Varlist = argument(VARLIST, default=())
    allows_strings: bool = flag("Strok", "keep the rows of string variables that are not empty")

    def run(self, state: State) -> None:
        marker = find_variable(state, self.name)
        complete = _complete(state, self.varlist, allows_strings=self.allows_strings)
        _mark(state, marker.name, (marker.numbers() != 0) & complete)


@command("marksample", example=_EXAMPLE)
class MarkSample(Command):
    """After `syntax`: mark the rows that its if, in, weight and varlist leave."""

    macro: str = argument(MACRO_NAME)
    ignores_variables: bool = flag("NOVarlist", "keep rows with missing values")
    allows_strings: bool = flag("Strok", "keep the rows of string variables that are not empty")

    def run(self, state: State) -> None:
        macros, name = state.frame.locals, temporary_name(state)
        clauses = [
            f"{key} {macros[key].removeprefix(f'{key} ')}" for key in ("if", "in") if key in macros
        ]
        if "weight" in macros:
            clauses.append(f"[{macros['weight']} = {macros.get('exp', '').lstrip('= ')}]")
        bind(Mark, " ".join([name, *clauses])).run(state)
        varlist = () if self.ignores_variables else VARLIST.read(macros.get("varlist", ""))
        MarkOut(name=name, varlist=varlist, allows_strings=self.allows_strings).run(state)
        macros[self.macro] = name
