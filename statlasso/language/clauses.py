"""Divides the text after a command's name into arguments, qualifiers and options."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from lark import Token, v_args

from statlasso.errors import StataError, syntax_error
from statlasso.language.parser import Builder, Grammar, invalid_syntax


class TypedOption(NamedTuple):
    name: str
    argument: str | None  # what stands between its parentheses


@dataclass(frozen=True)
class Clauses:
    arguments: str
    qualifiers: dict[str, str]  # by keyword: if, in, using, weight
    weight_type: str  # as typed
    options: tuple[TypedOption, ...]


_Piece: TypeAlias = Token | slice
_Option: TypeAlias = tuple[Token, slice | None]
_Clause: TypeAlias = tuple[Token, slice]


def _extent(*pieces: _Piece) -> slice:
    """The stretch of text from the first piece to the last."""
    if not pieces:
        return slice(0, 0)
    first, last = pieces[0], pieces[-1]
    return slice(
        first.start if isinstance(first, slice) else first.start_pos,
        last.stop if isinstance(last, slice) else last.end_pos,
    )


@v_args(inline=True)
class _ClauseBuilder(Builder):
    """Builds slices of the text, since each clause is parsed again by a rule of its own."""

    def clauses(self, *parts: object) -> tuple[object, ...]:
        return parts

    def phrase(self, *pieces: _Piece) -> slice:
        return _extent(*pieces)

    parenthesized = bracketed = phrase

    def pieces(self, *pieces: _Piece) -> list[slice]:
        return [_extent(piece) for piece in pieces]

    def clause(self, keyword: Token, phrase: slice) -> _Clause:
        return keyword, phrase

    def weight(self, opening: Token, *pieces: _Piece) -> _Clause:
        return opening, _extent(*pieces[:-1])

    def options(self, *options: _Option) -> tuple[_Option, ...]:
        return options

    def option(self, name: Token, argument: slice | None) -> _Option:
        return name, argument


def _unbalanced(text: str, position: int) -> StataError:
    if position == len(text):
        return StataError("too few ')' or ']'", 132)
    if text[position] in ")]":
        return StataError("too many ')' or ']'", 132, word=text[position])
    return invalid_syntax(text, position)


_GRAMMAR = Grammar("command", ["clauses", "pieces"], _ClauseBuilder(), _unbalanced)


def parse_clauses(text: str) -> Clauses:
    arguments, *clauses, options = _GRAMMAR.parse("clauses", text)
    qualifiers: dict[str, str] = {}
    weight_type = ""
    for token, extent in clauses:
        keyword = token.type.lower()
        if keyword in qualifiers or not text[extent]:
            raise syntax_error(word=str(token))
        qualifiers[keyword] = text[extent]
        if keyword == "weight":
            weight_type = token.strip("[= ")
    typed = tuple(
        TypedOption(str(name), None if argument is None else text[argument][1:-1].strip())
        for name, argument in options or ()
    )
    return Clauses(text[arguments], qualifiers, weight_type, typed)


def split_pieces(text: str) -> list[str]:
    """Words, quoted strings, commas, and groups in parentheses or brackets, each as typed."""
    return [text[extent] for extent in _GRAMMAR.parse("pieces", text)]
