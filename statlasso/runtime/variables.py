"""Looks up variable names, abbreviations, wildcards and ranges in a dataset."""

import fnmatch
import re
from collections.abc import Iterator

from statlasso.data.names import check_variable_name
from statlasso.data.storage import StorageType, storage_type_named
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.spelling import did_you_mean
from statlasso.language.varlists import Group, Pattern, Span, Varlist, parse_varlist
from statlasso.output.wording import counted
from statlasso.runtime.state import State

MAX_NEW_VARIABLES = 120_000

_WILDCARD = re.compile(r"[*?~]")
_NUMBERED = re.compile(r"(.*?)(\d+)")


def lookup_variable(state: State, name: str) -> Variable | None:
    """The variable of this name, or the only one that it abbreviates."""
    variables = state.data.variables
    if name in variables:
        return variables[name]
    if not state.settings.abbreviate_variables:
        return None
    matches = [each for each in variables if each.startswith(name)]
    if len(matches) > 1:
        raise _ambiguous(name, matches)
    return variables[matches[0]] if matches else None


def find_variable(state: State, name: str) -> Variable:
    """The one variable that a name, abbreviation or wildcard stands for."""
    names = matching_names(state, Pattern(name))
    if len(names) > 1:
        raise StataError("too many variables specified", 103, word=name)
    if not names:
        raise _not_found(state, name)
    return state.data[names[0]]


def find_numeric_variable(state: State, name: str) -> Variable:
    variable = find_variable(state, name)
    require_numeric(variable)
    return variable


def require_numeric(variable: Variable) -> None:
    if variable.is_string:
        message = f"string variables not allowed in varlist;\n{variable.name} is a string variable"
        hint = "encode or destring turns text into a numeric variable"
        raise StataError(message, 109, hint=hint, word=variable.name)


def find_variables(state: State, varlist: Varlist | None) -> list[Variable]:
    """The variables of a list without operators, in its order. None stands for all of them."""
    if varlist is None:
        return list(state.data.variables.values())
    return [state.data[name] for each in _plain(varlist) for name in matching_names(state, each)]


def matching_names(state: State, element: Pattern | Span) -> list[str]:
    if isinstance(element, Span):
        names = list(state.data.variables)
        first, last = (find_variable(state, end).name for end in (element.first, element.last))
        if names.index(first) > names.index(last):
            raise StataError(f"{first}-{last}: variables out of order", 111, word=element.first)
        return names[names.index(first) : names.index(last) + 1]
    text = element.text
    if text == "_all":
        return list(state.data.variables)
    if _WILDCARD.search(text):
        pattern = re.compile(fnmatch.translate(text.replace("~", "*")))
        names = list(filter(pattern.match, state.data.variables))
        if "~" in text and len(names) > 1:
            raise _ambiguous(text, names)
    else:
        variable = lookup_variable(state, text)
        names = [variable.name] if variable else []
    if not names:
        raise _not_found(state, text)
    return names


def check_new_variable(state: State, name: str) -> None:
    check_variable_name(name)
    if name in state.data:
        raise StataError(f"variable {name} already defined", 110, word=name)


def spelled_out_names(varlist: Varlist) -> list[str]:
    """The names in a list of variables that need not exist yet: x1-x3 is x1 x2 x3."""
    names: list[str] = []
    for element in _plain(varlist):
        if isinstance(element, Pattern):
            names.append(element.text)
            continue
        first, last = _NUMBERED.fullmatch(element.first), _NUMBERED.fullmatch(element.last)
        if not (first and last and first[1] == last[1] and int(first[2]) <= int(last[2])):
            raise syntax_error(f"{element.first}-{element.last} invalid range")
        if len(names) + int(last[2]) - int(first[2]) >= MAX_NEW_VARIABLES:
            hint = f"a command can name at most {MAX_NEW_VARIABLES:,} new variables"
            raise StataError("no room to add more variables", 900, hint=hint)
        names += [f"{first[1]}{number}" for number in range(int(first[2]), int(last[2]) + 1)]
    return names


def _plain(varlist: Varlist) -> Iterator[Pattern | Span]:
    for element in varlist:
        if isinstance(element, Group):
            yield from _plain(element.elements)
        elif isinstance(element, Pattern | Span):
            yield element
        else:
            raise StataError("factor-variable and time-series operators not allowed", 101)


def _not_found(state: State, name: str) -> StataError:
    if not state.data.variables:
        return StataError("no variables defined", 111, hint="load data first, with use or sysuse")
    hint = did_you_mean(name, state.data.variables)
    return StataError(f"variable {name} not found", 111, hint=hint, word=name)


def _ambiguous(name: str, matches: list[str]) -> StataError:
    hint = f"it could be {matches[0]} or {matches[1]}"
    return StataError(f"{name} ambiguous abbreviation", 111, hint=hint, word=name)


def typed_names(text: str, default: StorageType) -> dict[str, StorageType]:
    """New variables with their types, from a list such as `str8 name x1-x3 double(b se)`."""
    types: dict[str, StorageType] = {}
    pending = None
    for piece in split_pieces(text):
        if pending is None and (pending := storage_type_named(piece)):
            continue
        for name in spelled_out_names(parse_varlist(piece)):
            check_variable_name(name)
            if name in types:
                raise StataError(f"variable {name} already defined", 110, word=name)
            types[name] = pending or default
        pending = None
    return types


def find_numeric_variables(state: State, varlist: Varlist | None) -> list[Variable]:
    """None stands for all the numeric variables."""
    variables = [each for each in find_variables(state, varlist) if varlist or not each.is_string]
    for variable in variables:
        require_numeric(variable)
    return variables


def add_variable(state: State, variable: Variable) -> None:
    """Add a new variable, and say how many of its values are missing."""
    check_new_variable(state, variable.name)
    state.data = state.data.with_variables(variable)
    if n_missing := int(variable.is_missing().sum()):
        state.out.show(f"({counted(n_missing, 'missing value')} generated)")
