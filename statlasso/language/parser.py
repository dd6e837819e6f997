"""Loads the grammars in grammar/ as LALR parsers, with their tables cached on disk."""

import contextlib
import functools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import platformdirs
from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken

from statlasso.errors import StataError, syntax_error

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the grammars inside the package; a checkout keeps them beside it.
GRAMMARS = _PACKAGE / "grammar" if (_PACKAGE / "grammar").is_dir() else _PACKAGE.parent / "grammar"

Builder = Transformer[Token, Any]


def invalid_syntax(text: str, position: int) -> StataError:
    """Stata's usual complaint about the text at `position`."""
    rest = text[position:].split()
    return syntax_error(f"invalid '{rest[0]}'", word=rest[0]) if rest else syntax_error()


class Grammar:
    """One .lark file and the builder of its syntax tree. The parser is made on first use."""

    def __init__(
        self,
        name: str,
        starts: Sequence[str],
        builder: Builder,
        explain: Callable[[str, int], StataError] = invalid_syntax,
    ) -> None:
        self._name = name
        self._starts = list(starts)
        self._builder = builder
        self._explain = explain

    def parse(self, start: str, text: str) -> Any:
        try:
            return self._parser.parse(text, start=start)
        except UnexpectedInput as error:
            raise self._explain(text, _position(error, text)) from None

    def parse_prefix(self, start: str, text: str) -> tuple[Any, str]:
        """Parse up to the first token that cannot continue the rule; also return the rest."""
        try:
            return self._parser.parse(text, start=start), ""
        except UnexpectedInput as error:
            end = _position(error, text)
        return self.parse(start, text[:end]), text[end:]

    @functools.cached_property
    def _parser(self) -> Lark:
        return Lark.open(
            str(GRAMMARS / f"{self._name}.lark"),
            parser="lalr",
            start=self._starts,
            transformer=self._builder,
            cache=_cache_file(self._name),
        )


def _position(error: UnexpectedInput, text: str) -> int:
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    return len(text) if at_end else error.pos_in_stream or 0


def _cache_file(name: str) -> str | bool:
    """lark checks the cached tables against the grammar, and rebuilds them when they are stale."""
    with contextlib.suppress(OSError):
        folder = platformdirs.user_cache_path("statlasso", ensure_exists=True)
        return str(folder / f"{name}.lalr")
    return False
