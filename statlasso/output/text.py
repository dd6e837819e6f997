"""Styled lines of text, into which everything that is shown is drawn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Literal, NamedTuple, Protocol, TypeAlias

Style: TypeAlias = Literal["text", "result", "input", "error", "rule", "hint"]


class Span(NamedTuple):
    text: str
    style: Style = "text"


Line: TypeAlias = Sequence[Span]


class Block(Protocol):
    """Anything that can be shown."""

    def lines(self) -> Iterator[Line]: ...


def plain(line: Line) -> str:
    return "".join([span.text for span in line])


@dataclass(frozen=True)
class Text:
    """One or more lines in one style. The text is literal: nothing in it is markup."""

    text: str
    style: Style = "text"

    def lines(self) -> Iterator[Line]:
        for line in self.text.split("\n"):
            yield [Span(line, self.style)]


@dataclass(frozen=True)
class Beside:
    """Two blocks side by side. The right one starts `offset` characters into the line."""

    left: Block
    right: Block
    offset: int

    def lines(self) -> Iterator[Line]:
        empty: Line = ()
        for left, right in zip_longest(self.left.lines(), self.right.lines(), fillvalue=empty):
            gap = " " * max(self.offset - len(plain(left)), 1) if right else ""
            yield [*left, Span(gap), *right]


def wrapped(line: Line, width: int) -> Iterator[Line]:
    """Break a long line as Stata does: anywhere, with `> ` before each further part."""
    part: list[Span] = []
    room = width
    for text, style in line:
        start = 0
        while len(text) - start > room:
            yield [*part, Span(text[start : start + room], style)]
            start += room
            part, room = [Span("> ")], width - 2
        part.append(Span(text[start:], style))
        room -= len(text) - start
    yield part
