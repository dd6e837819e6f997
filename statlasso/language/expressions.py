"""Parses expressions, and the command shapes that are built around one."""

import functools
from dataclasses import dataclass
from typing import TypeAlias

from lark import Token, v_args

from statlasso.data.missing import MISSING_BY_NAME
from statlasso.data.storage import StorageType, storage_type_named
from statlasso.errors import StataError, syntax_error
from statlasso.language.expression_tree import (
    Binary,
    Call,
    Coefficient,
    Constant,
    Expression,
    IndexRange,
    Labelled,
    Name,
    OperatedName,
    StoredResult,
    Subscripted,
    Unary,
)
from statlasso.language.numlists import parse_number
from statlasso.language.parser import Builder, Grammar, invalid_syntax
from statlasso.language.templates import Templates
from statlasso.language.varlists import parse_varlist
from statlasso.language.words import unquoted


@dataclass(frozen=True)
class Assignment:
    """[type] name[:value_label] = expression"""

    storage: StorageType | None
    name: str
    value_label: str | None
    expression: Expression


@dataclass(frozen=True)
class MatrixAssignment:
    """name[row, column] = expression; without a subscript, `indices` is empty."""

    name: str
    indices: tuple[Expression, ...]
    expression: Expression


@dataclass(frozen=True)
class Conditional:
    condition: Expression
    command: str  # empty when a block follows


@dataclass(frozen=True)
class Directive:
    """An item of `display` that is not a value: _col(10), %9.2f, `as text` or a comma."""

    text: str
    argument: Expression | None = None


DisplayItem: TypeAlias = Expression | Directive


@v_args(inline=True)
class _ExpressionBuilder(Builder):
    def number(self, text: Token) -> Expression:
        return Constant(parse_number(text))

    def missing(self, text: Token) -> Expression:
        return Constant(MISSING_BY_NAME[text])

    def text(self, quoted: Token) -> Expression:
        return Constant(unquoted(str(quoted)))

    def labelled(self, quoted: Token, value_label: Token) -> Expression:
        return Labelled(unquoted(str(quoted)), str(value_label))

    def name(self, text: Token) -> Expression:
        return Name(str(text))

    def operated_name(self, text: Token) -> Expression:
        return OperatedName(parse_varlist(str(text)))

    def coefficient(self, text: Token) -> Expression:
        head, _, name = text[:-1].rpartition("[")
        equation, _, kind = head.rpartition("]")
        name = f"{equation[1:]}:{name}" if equation else name
        return Coefficient(unquoted(name.strip()).replace(" ", ""), kind == "_se")

    def date(self, text: Token) -> Expression:
        function, _, literal = text[:-1].partition("(")
        return Call("td" if function == "d" else function, (Constant(literal.strip()),))

    def call(self, opening: Token, *items: Expression | Token | None) -> Expression:
        function, arguments = opening[:-1], _without_commas(items)
        match function, arguments:
            case (("r" | "e" | "s" | "c"), (Name(text=name),)):
                return StoredResult(function, name)
        return Call(function, arguments)

    def unary(self, operator: Token, operand: Expression) -> Expression:
        return Unary("!" if operator == "~" else str(operator), operand)

    def transposed(self, operand: Expression) -> Expression:
        return Unary("'", operand)

    def binary(self, left: Expression, operator: Token, right: Expression) -> Expression:
        return Binary("!=" if operator == "~=" else str(operator), left, right)

    joined = binary

    def stacked(self, top: Expression, bottom: Expression) -> Expression:
        return Binary("\\", top, bottom)

    def subscript(self, *items: Expression | Token | None) -> tuple[Expression, ...]:
        return _without_commas(items)

    def subscripted(self, target: Expression, indices: tuple[Expression, ...]) -> Expression:
        return Subscripted(target, indices)

    def index_range(self, first: Expression, last: Expression | None = None) -> Expression:
        return IndexRange(first, last)

    def assignment(
        self, type_name: Token | None, name: Token, label: Token | None, value: Expression
    ) -> Assignment:
        storage = storage_type_named(type_name) if type_name else None
        if type_name and storage is None:
            raise StataError("too many variables specified", 103, word=str(type_name))
        return Assignment(storage, str(name), label and str(label), value)

    def matrix_assignment(
        self, name: Token, indices: tuple[Expression, ...] | None, value: Expression
    ) -> MatrixAssignment:
        return MatrixAssignment(str(name), indices or (), value)

    def display(self, *items: DisplayItem | Token) -> tuple[DisplayItem, ...]:
        listed = [Directive(",") if isinstance(item, Token) else item for item in items]
        return tuple(part for item in listed for part in _text_apart_from_sign(item))

    def directive(self, name: Token, argument: Expression | None = None) -> Directive:
        return Directive(str(name), argument)

    format = style = directive


def _without_commas(items: tuple[Expression | Token | None, ...]) -> tuple[Expression, ...]:
    return tuple(item for item in items if item is not None and not isinstance(item, Token))


def _text_apart_from_sign(item: DisplayItem) -> tuple[DisplayItem, ...]:
    """`display "slope: " -b + 1` shows two items; it subtracts nothing from a string."""
    match item:
        case Binary("-", Constant(str()) as text, right):
            return text, Unary("-", right)
        case Binary("+" | "-" as operator, Binary() as left, right):
            match _text_apart_from_sign(left):
                case (text_before, Unary() | Binary() as number):
                    return text_before, Binary(operator, number, right)
    return (item,)


def _invalid_expression(text: str, position: int) -> StataError:
    last_word = "".join(text[:position].replace("=", " ").split()[-1:])
    if last_word in ("if", "in"):  # taken for a variable, where an expression had to begin
        return StataError(f"{last_word} not found", 111, word=last_word)
    unclosed = sum(map(text.count, "([")) - sum(map(text.count, ")]"))
    if unclosed:
        return StataError(f"too {'few' if unclosed > 0 else 'many'} ')' or ']'", 132)
    if text[position : position + 1] == "=":
        return syntax_error(hint="write == to compare two values", word="=")
    return invalid_syntax(text, position)


_GRAMMAR = Grammar(
    "expression",
    ["expression", "assignment", "matrix_assignment", "display"],
    _ExpressionBuilder(),
    _invalid_expression,
)


parse_expression = Templates[Expression](functools.partial(_GRAMMAR.parse, "expression"))
_parse_assignment = Templates[Assignment](functools.partial(_GRAMMAR.parse, "assignment"))


def parse_assignment(text: str) -> Assignment:
    if "=" not in text:
        raise StataError("=exp required", 100)
    target = text.partition("=")[0].partition(":")[0].strip()
    if target.endswith("]"):  # Stata takes any brackets here for a weight
        raise StataError("weights not allowed", 101, hint="choose a row with in, as in x = 1 in 5")
    for word in target.split():
        if not word.isidentifier():
            raise syntax_error(f"{word} invalid name", word=word)
    return _parse_assignment(text)


def parse_matrix_assignment(text: str) -> MatrixAssignment:
    assignment: MatrixAssignment = _GRAMMAR.parse("matrix_assignment", text)
    return assignment


def parse_conditional(text: str) -> Conditional:
    """`if exp command` has no separator: the command begins where the expression cannot go on."""
    condition, command = _GRAMMAR.parse_prefix("expression", text)
    if command.startswith("{"):
        raise syntax_error("program error:  code follows on the same line as open brace", word="{")
    return Conditional(condition, command)


def parse_display(text: str) -> tuple[DisplayItem, ...]:
    items: tuple[DisplayItem, ...] = _GRAMMAR.parse("display", text)
    return items
