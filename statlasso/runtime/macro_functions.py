"""The extended macro functions: what may follow the colon of `local name :`."""

import fnmatch
import itertools
import os
import re
import textwrap
from collections.abc import Callable

from statlasso.data.dataset import DATASET
from statlasso.data.formats import macro_text
from statlasso.data.missing import MISSING
from statlasso.data.names import MAX_NAME_LENGTH
from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import parse_clauses, split_pieces
from statlasso.language.expressions import parse_display
from statlasso.language.kinds import NAME, NUMBER_OR_MISSING, InvalidValue, integer
from statlasso.language.spelling import Spelling
from statlasso.language.words import first_word, split_words, unquoted
from statlasso.output.console import Console, Screen
from statlasso.output.text import Line, plain
from statlasso.runtime.display import write_items
from statlasso.runtime.evaluation import named_matrix
from statlasso.runtime.functions.strings import substitute_words
from statlasso.runtime.macro_lists import list_function, macro_named
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.matrix_algebra import find_name
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variable

_Function = Callable[[State, str], str]
_NAME = re.compile(r"\s*(\w+)(.*)", re.S)


def call_macro_function(state: State, text: str) -> str:
    match = _NAME.fullmatch(text)
    for spelling, function in _FUNCTIONS:
        if match and spelling.accepts(match[1]):
            try:
                return function(state, match[2].strip())
            except (InvalidValue, ValueError):  # too few or too many words, or not a number
                raise syntax_error() from None
    raise StataError(f"{first_word(text)[0]} not allowed", 101)


def characteristic_text(state: State, text: str) -> str:
    """Of `owner[name]`; with nothing between the brackets, the names that the owner has."""
    owner, _, name = text.removesuffix("]").partition("[")
    owner = owner if owner == DATASET else find_variable(state, owner).name
    texts = state.data.characteristics.get(owner, {})
    return texts.get(name, "") if name else " ".join(texts)


def _clauses(text: str, *declared: str) -> tuple[list[str], dict[str, str | None]]:
    """The pieces before the comma, and the options by their full names."""
    clauses, spellings = parse_clauses(text), [Spelling.of(each) for each in declared]
    options = {}
    for typed in clauses.options:
        name = next((each.name for each in spellings if each.accepts(typed.name)), None)
        if name is None:
            raise syntax_error(f"option {typed.name} not allowed", word=typed.name)
        options[name] = typed.argument
    return split_pieces(clauses.arguments), options


def _piece(state: State, text: str) -> str:
    """piece number length of "text" [, nobreak]"""
    (number, length, _, whole), options = _clauses(text, "NOBreak")
    width, breaks = integer(1).read(length), not options
    pieces = textwrap.wrap(unquoted(whole), width, break_long_words=breaks, break_on_hyphens=False)
    return "".join(pieces[integer(1).read(number) - 1 :][:1])


def _unused_name(state: State, text: str) -> str:
    """permname name [, length(#)]"""
    (name,), options = _clauses(text, "Length")
    length = integer(8, MAX_NAME_LENGTH).read(options.get("length") or str(MAX_NAME_LENGTH))
    endings = itertools.chain([""], map(str, itertools.count(1)))
    names = (NAME.read(name[: length - len(ending)] + ending) for ending in endings)
    return next(each for each in names if each not in state.data)


def _all_names(state: State, text: str) -> str:
    """all {globals | [numeric | string] scalars | matrices} ["pattern"], the newest first"""
    names = {
        "globals": list(state.globals),
        "matrices": list(state.matrices),
        "scalars": list(state.scalars),
        "numeric scalars": [name for name, v in state.scalars.items() if not isinstance(v, str)],
        "string scalars": [name for name, v in state.scalars.items() if isinstance(v, str)],
    }
    words = split_words(text)
    pattern = unquoted(words.pop()) if '"' in text else "*"
    if (kind := " ".join(words)) not in names:
        raise syntax_error()
    return " ".join(name for name in reversed(names[kind]) if fnmatch.fnmatchcase(name, pattern))


def _word(state: State, text: str) -> str:
    number, rest = first_word(text)
    if number == "count":
        return str(len(split_words(rest)))
    keyword, rest = first_word(rest)
    if keyword != "of":
        raise syntax_error()
    return "".join(map(unquoted, split_words(rest)[integer(1).read(number) - 1 :][:1]))


def _label(state: State, text: str) -> str:
    """label {table | (variable)} number [length] [, strict]"""
    (name, number, *length), options = _clauses(text, "strict")
    if name.startswith("("):
        name = find_variable(state, name[1:-1].strip()).value_label
    labels = state.data.value_labels.get(name, {})
    if number == "maxlength":
        return str(max(map(len, labels.values()), default=0))
    value = NUMBER_OR_MISSING.read(number)
    label = labels.get(value, "" if options else macro_text(value))
    return label[: int(length[0])] if length else label


def _after_label(state: State, text: str) -> str:
    keyword, rest = first_word(text)
    if not keyword or not "label".startswith(keyword):
        raise syntax_error()
    return rest


class _Recorder(Screen):
    text = ""

    def write(self, line: Line) -> None:
        self.text += plain(line)


def _display(state: State, text: str) -> str:
    recorder = _Recorder()
    out = Console(recorder)
    out.line_size = 10**9
    write_items(state, parse_display(f"{text} _continue"), out)
    out.write("|")  # keeps blanks at the end
    out.flush()
    return recorder.text[:-1]


def _macro_argument(state: State, text: str) -> str:
    """The contents of `local name` or `global name`."""
    kind, name = text.split()
    return macro_named(state, f"{'global' if kind.startswith('g') else 'local'}({name})")


def _substitute(state: State, text: str) -> str:
    pieces, options = _clauses(text, "All", "Word", "Count")
    kind, name, old, new = map(unquoted, pieces)
    original = _macro_argument(state, f"{kind} {name}")
    limit = len(original) if "all" in options else 1

    def replaced(by: str) -> str:
        if "word" in options:
            return substitute_words(original, old, by, limit)
        return original.replace(old, by, limit) if old else original

    if counter := options.get("count"):
        kind, name = counter.split()
        macros = state.globals if kind.startswith("g") else state.frame.locals
        macros[name] = str(len(replaced(f"{old}+")) - len(original))
    return replaced(new)


def _directory(state: State, text: str) -> str:
    pieces, options = _clauses(text, "nofail", "respectcase")  # case always counts, as on Unix
    folder, kind, pattern = map(unquoted, pieces)
    try:
        entries = list(state.path(folder).iterdir())
    except OSError:
        if "nofail" in options:
            return ""
        raise StataError(f"directory {folder} not found", 601) from None
    names = sorted(each.name for each in entries if each.is_dir() == kind.startswith("dir"))
    return " ".join(f'"{name}"' for name in fnmatch.filter(names, pattern))


def _of_matrix(axis: str, part: str) -> _Function:
    def function(state: State, text: str) -> str:
        pieces, options = _clauses(text, *["Quoted"] * (part != "numb"))
        wanted = unquoted(pieces.pop()) if part == "numb" and pieces else ""
        matrix = named_matrix(state, "".join(pieces))
        names = matrix.rows if axis == "row" else matrix.columns
        if part == "sof":
            return str(len(names))
        if part == "numb":
            place = find_name(names, wanted)
            return macro_text(MISSING if place is None else place + 1)
        split = [name.rpartition(":") for name in names]
        parts = {"names": [name for _, _, name in split], "eq": [eq or "_" for eq, _, _ in split]}
        return " ".join(f'"{each}"' if options else each for each in parts.get(part, names))

    return function


def _of_results(store: str) -> _Function:
    def function(state: State, text: str) -> str:
        kind = {"(scalars)": float, "(macros)": str, "(matrices)": Matrix}.get(text)
        if kind is None:
            raise syntax_error()
        return " ".join(k for k, value in getattr(state, store).items() if isinstance(value, kind))

    return function


_BY_NAME: dict[str, _Function] = {
    "word": _word,
    "piece": _piece,
    "list": list_function,
    "permname": _unused_name,
    "all": _all_names,
    "pwd": lambda state, text: str(state.path(".")),
    "LABel": _label,
    "VARiable": lambda state, text: find_variable(state, _after_label(state, text)).label,
    "VALue": lambda state, text: find_variable(state, _after_label(state, text)).value_label,
    "data": lambda state, text: _after_label(state, text) or state.data.label,
    "Type": lambda state, text: find_variable(state, text).storage.name,
    "Format": lambda state, text: find_variable(state, text).format,
    "SORTedby": lambda state, text: " ".join(state.data.sorted_by),
    "char": characteristic_text,
    "DIsplay": _display,
    "SUBINSTR": _substitute,
    "copy": _macro_argument,
    "length": lambda state, text: str(len(_macro_argument(state, text).encode())),
    "strlen": lambda state, text: str(len(_macro_argument(state, text).encode())),
    "ustrlen": lambda state, text: str(len(_macro_argument(state, text))),
    "udstrlen": lambda state, text: str(len(_macro_argument(state, text))),
    "dir": _directory,
    "ENVironment": lambda state, text: os.environ.get(unquoted(text), ""),
    **{
        axis + part: _of_matrix(axis, part)
        for axis in ("row", "col")
        for part in ("names", "fullnames", "eq", "sof", "numb")
    },
    **{store: _of_results(store) for store in "res"},
}
_FUNCTIONS = [(Spelling.of(name), function) for name, function in _BY_NAME.items()]
_FUNCTIONS += [
    (Spelling.of(name), _BY_NAME[name.lower()])
    for name in ("ROWNames", "COLNames", "ROWFullnames", "COLFullnames", "ROWEq", "COLEq")
]
