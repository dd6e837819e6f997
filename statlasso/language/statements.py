"""Groups logical lines into statements. A statement that opens a block carries its body."""

import dataclasses
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from statlasso.errors import Position, StataError
from statlasso.language.lines import Line, logical_lines

MAX_BLOCK_DEPTH = 100

_PREFIXES = r"(?:(?:cap|qui|n)[a-z]*[\s:]+)*"
_PROGRAM = re.compile(_PREFIXES + r"pr(?:o(?:g(?:r(?:am?)?)?)?)?\s+(?!(?:drop|dir|li?s?t?)\b)\S")
# The lines up to `end` are data or another language, so braces in them mean nothing to us.
_FOREIGN = re.compile(_PREFIXES + r"(?:inp(?:ut?)?(?:\s.*)?|(?:mata|python)\s*:?)$")
_OPENING_BRACE = re.compile(r"(?<!\$)\{(\s*\})?$")


@dataclass(frozen=True)
class Statement:
    text: str  # macros not yet expanded; without the opening brace
    line: int
    source: str | None  # the do-file, if there is one
    typed: tuple[str, ...]  # each logical line of it as typed, body included
    body: "Body | None" = None

    @property
    def is_foreign(self) -> bool:
        """Whether the body is data or another language, rather than commands."""
        return bool(_FOREIGN.match(self.text))


Body: TypeAlias = tuple[Statement, ...]


class UnexpectedEnd(StataError):
    """The source ends inside a block."""

    def __init__(self, opening: Line, closer: str, source: str | None) -> None:
        hint = f"the block opened on line {opening.number} has no closing {closer}"
        super().__init__("unexpected end of file", 612, hint=hint)
        self.position = Position(source, opening.number, opening.text)


def read_statements(text: str, source: str | None = None) -> Iterator[Statement]:
    """The statements of a source, one at a time, so that those before a fault still run."""
    lines = _with_closing_braces_apart(logical_lines(text))
    for line in lines:
        yield _statement(line, lines, source, depth=0)


def is_complete(text: str) -> bool:
    """Whether a prompt should run this text, rather than wait for more of it."""
    try:
        list(read_statements(text))
    except StataError as error:
        return not isinstance(error, UnexpectedEnd)
    return all(line.is_complete for line in logical_lines(text))


def _statement(line: Line, lines: Iterator[Line], source: str | None, depth: int) -> Statement:
    simple = Statement(line.text, line.number, source, (line.typed,))
    if brace := _OPENING_BRACE.search(line.text):
        simple = dataclasses.replace(simple, text=line.text[: brace.start()].rstrip(), body=())
        if brace[1]:
            return simple
    is_foreign = not brace and _FOREIGN.match(line.text)
    if not (brace or is_foreign or _PROGRAM.match(line.text)):
        return simple
    if depth >= MAX_BLOCK_DEPTH:
        raise StataError(f"blocks are nested more than {MAX_BLOCK_DEPTH} deep", 1000)

    closer = "}" if brace else "end"
    body: list[Statement] = []
    for inner in lines:
        if inner.text == closer:
            typed = (line.typed, *(text for each in body for text in each.typed), inner.typed)
            return dataclasses.replace(simple, typed=typed, body=tuple(body))
        if is_foreign:
            body.append(Statement(inner.text, inner.number, source, (inner.typed,)))
        else:
            body.append(_statement(inner, lines, source, depth + 1))
    raise UnexpectedEnd(line, closer, source)


def _with_closing_braces_apart(lines: Iterator[Line]) -> Iterator[Line]:
    """Read `} else {` as two lines."""
    for line in lines:
        if re.match(r"\}\s*else\b", line.text):
            rest = line.text[1:].lstrip()
            yield Line("}", line.number, "}")
            yield Line(rest, line.number, rest)
        else:
            yield line
