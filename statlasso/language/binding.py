"""Checks typed text against a declaration, and yields the declared object."""

import functools
import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import Clauses, TypedOption, parse_clauses
from statlasso.language.expressions import parse_expression
from statlasso.language.kinds import InvalidValue, Kind, choice
from statlasso.language.numlists import parse_row_range
from statlasso.language.spelling import did_you_mean
from statlasso.language.statements import Body
from statlasso.language.syntax import Role, Slot, Subset, Syntax, Weight
from statlasso.language.words import first_word

S = TypeVar("S", bound=Syntax)

R = TypeVar("R")

_NOT_ALLOWED = {"if": "if", "in": "in range", "using": "using", "weight": "weights"}


def bind(declaration: type[S], text: str, *, line: str = "", body: Body | None = None) -> S:
    """`text` is what follows the command's name, and `line` the whole command."""
    roles = _fields_by_role(declaration)
    values: dict[str, Any] = {}
    if Role.WHOLE_LINE in roles:
        _bind_arguments(declaration, text, values)
    else:
        clauses = parse_clauses(text)
        _bind_arguments(declaration, clauses.arguments, values)
        _bind_qualifiers(declaration, clauses, values)
        _bind_options(declaration, clauses.options, values)
    if Role.COMMAND_LINE in roles:
        values[roles[Role.COMMAND_LINE]] = line
    if Role.BLOCK in roles:
        values[roles[Role.BLOCK]] = body
    elif body is not None:
        raise syntax_error("invalid '{'", word="{")
    return declaration(**values)


def suboptions(declaration: type[S], placeholder: str = "options") -> Kind[S]:
    """A value with a syntax of its own, as in grid(100, ratio(.01)).

    If the declaration has no positional argument, its options need no comma before them.
    """
    has_arguments = bool(_positional_fields(declaration))

    def read(text: str) -> S:
        return bind(declaration, text if has_arguments else f", {text}")

    return Kind(placeholder, read, suboptions={"": declaration})


def variants(declarations: Mapping[str, type[S]]) -> Kind[S]:
    """A keyword that decides the syntax of the rest, as in selection(cv, folds(5))."""
    keyword = choice(*declarations)
    by_name = {name.lower(): declaration for name, declaration in declarations.items()}

    def read(text: str) -> S:
        word = first_word(text.partition(",")[0])[0]
        return bind(by_name[keyword.read(word)], text.removeprefix(word))

    placeholder = f"{keyword.placeholder}[, options]"
    return Kind(placeholder, read, keywords=keyword.keywords, suboptions=by_name)


def _per_declaration(function: Callable[[type[Syntax]], R]) -> Callable[[type[Syntax]], R]:
    """`functools.cache`, whose own type does not admit a dataclass as an argument."""
    return cast(Callable[[type[Syntax]], R], functools.cache(function))


@_per_declaration
def _fields_by_role(declaration: type[Syntax]) -> dict[Role, str]:
    return {slot.role: name for name, slot in declaration.slots.items()}


@_per_declaration
def _positional_fields(declaration: type[Syntax]) -> list[tuple[str, Slot]]:
    roles = (Role.ARGUMENT, Role.WHOLE_LINE)
    return [(name, slot) for name, slot in declaration.slots.items() if slot.role in roles]


@_per_declaration
def _options_by_form(declaration: type[Syntax]) -> dict[str, list[tuple[str, Slot, bool]]]:
    """Every accepted spelling of every option, with its field and the value it gives a flag."""
    forms: dict[str, list[tuple[str, Slot, bool]]] = {}
    for name, slot in declaration.slots.items():
        for spelling in slot.spellings if slot.is_option else ():
            for form in spelling.forms():
                forms.setdefault(form, []).append((name, slot, True))
                if slot.role is Role.TOGGLE:
                    forms.setdefault(f"no{form}", []).append((name, slot, False))
    return forms


def _bind_arguments(declaration: type[Syntax], text: str, values: dict[str, Any]) -> None:
    fields = _positional_fields(declaration)
    if text and not fields:
        raise StataError("varlist not allowed", 101, word=text.split()[0])
    for name, slot in fields:
        word, text = (text.strip(), "") if name == fields[-1][0] else first_word(text)
        if word or slot.role is Role.WHOLE_LINE:
            try:
                values[name] = slot.kind.read(word)
            except InvalidValue as expected:
                raise syntax_error(f"'{word}' found where {expected} expected", word=word) from None
        elif slot.is_required:
            if slot.kind.placeholder in ("varlist", "varname", "[type] newvar"):
                raise StataError("varlist required", 100)
            raise syntax_error(hint=f"expected {slot.kind.placeholder}")


def _bind_qualifiers(declaration: type[Syntax], clauses: Clauses, values: dict[str, Any]) -> None:
    roles, unused = _fields_by_role(declaration), dict(clauses.qualifiers)
    if name := roles.get(Role.SUBSET):
        condition, rows = unused.pop("if", None), unused.pop("in", None)
        values[name] = Subset(
            parse_expression(condition) if condition else None,
            parse_row_range(rows) if rows else None,
        )
    if (name := roles.get(Role.WEIGHT)) and "weight" in unused:
        values[name] = _weight(declaration.slots[name], clauses.weight_type, unused.pop("weight"))
    if name := roles.get(Role.USING):
        if "using" in unused:
            values[name] = declaration.slots[name].kind.read(unused.pop("using"))
        elif declaration.slots[name].is_required:
            raise StataError("using required", 100)
    for keyword in unused:
        raise StataError(f"{_NOT_ALLOWED[keyword]} not allowed", 101, word=keyword)


def _weight(slot: Slot, typed: str, expression: str) -> Weight:
    allowed = [spelling.name for spelling in slot.spellings]
    is_assumed = typed.startswith("w")
    weight_type = allowed[0] if is_assumed else f"{typed[0]}weight"
    if weight_type not in allowed:
        raise StataError(f"{weight_type}s not allowed", 101, word=typed)
    return Weight(weight_type, parse_expression(expression), expression, is_assumed)


def _bind_options(
    declaration: type[Syntax], options: tuple[TypedOption, ...], values: dict[str, Any]
) -> None:
    forms = _options_by_form(declaration)
    if options and not forms:
        raise StataError("options not allowed", 101, word=options[0].name)
    for typed in options:
        has_value = typed.argument is not None
        number = None if typed.name in forms else re.search(r"\d+", typed.name)
        form = typed.name.replace(number[0], "#") if number else typed.name
        form = form.lower() if form in ("STATA", "V") else form  # the options typed in capitals
        fitting = [each for each in forms.get(form, []) if _takes(each[1], has_value)]
        if not fitting:
            raise _unknown_option(declaration, typed)
        name, slot, switch = fitting[0]
        if slot.role in (Role.FLAG, Role.TOGGLE):
            values[name] = switch
        elif typed.argument == "":
            continue  # an empty macro between the parentheses leaves the option out
        elif slot.role is Role.REPEATED:
            value = _option_value(slot, typed)
            values[name] = (*values.get(name, ()), (int(number[0]), value) if number else value)
        elif name in values:
            raise _not_allowed(typed, hint=f"{slot.spellings[0].name}() is given twice")
        else:
            values[name] = _option_value(slot, typed)
    for name, slot in declaration.slots.items():
        if slot.is_option and slot.is_required and name not in values:
            raise syntax_error(f"option {slot.spellings[0].name}() required")


def _takes(slot: Slot, has_value: bool) -> bool:
    if slot.role in (Role.FLAG, Role.TOGGLE):
        return not has_value
    return has_value or slot.bare is not None


def _option_value(slot: Slot, typed: TypedOption) -> Any:
    try:
        return slot.bare if typed.argument is None else slot.kind.read(typed.argument)
    except InvalidValue as expected:
        message = f"option {slot.spellings[0].name}() incorrectly specified"
        raise syntax_error(message, hint=f"expected {expected}", word=typed.name) from None


def _unknown_option(declaration: type[Syntax], typed: TypedOption) -> StataError:
    known = [
        slot.spellings[0].name + ("()" if _takes(slot, has_value=True) else "")
        for slot in declaration.slots.values()
        if slot.is_option
    ]
    return _not_allowed(typed, declaration.hints.get(typed.name) or did_you_mean(typed.name, known))


def _not_allowed(typed: TypedOption, hint: str | None) -> StataError:
    shown = typed.name if typed.argument is None else f"{typed.name}()"
    return syntax_error(f"option {shown} not allowed", hint=hint, word=typed.name)
