"""Macro expansion: `local', $global and ${global}, innermost first.

Locals are expanded before globals, so $x`i' names the global x1 when i is 1. The text that a
macro yields is expanded in turn.
"""

import re
from typing import Protocol

from statlasso.errors import StataError

MAX_MACRO_DEPTH = 50
MAX_MACRO_LENGTH = 16_000_000

_LOCAL_MARK = re.compile(r"""(\\\\(?=[`$])|\\[`$]|`"|"'|`|')""")
_GLOBAL = re.compile(r"\$(?:\{([^{}$]*)\}|([^\W\d]\w*))")
_UNEXPANDED = re.compile(r"macval\((.*)\)")

# Characters that must survive expansion travel as Unicode noncharacters until it is over.
_HIDE = str.maketrans("`$", "\ufdd0\ufdd1")
_REVEAL = str.maketrans("\ufdd0\ufdd1", "`$")


class MacroSource(Protocol):
    def local_text(self, reference: str) -> str:
        """What stands for `reference': a name, =expression, :function, ++name or r(name)."""

    def global_text(self, name: str) -> str: ...


def expand(text: str, source: MacroSource) -> str:
    if "`" not in text and "$" not in text:
        return text
    expanded = _expand_globals(_expand_locals(text, source, 0), source, 0)
    return expanded if expanded.isascii() else expanded.translate(_REVEAL)


def _expand_locals(text: str, source: MacroSource, depth: int) -> str:
    if "`" not in text and "\\" not in text:
        return text
    open_quotes: list[list[str]] = [[""]]  # each begins with the quote that opened it
    length = 0
    for piece in _LOCAL_MARK.split(text):
        opener = open_quotes[-1][0]
        if piece in ("`", '`"'):
            open_quotes.append([piece])
            continue
        if opener == "`" and piece in ("'", "\"'"):
            reference = "".join(open_quotes.pop()[1:]) + piece[:-1]
            piece = _local_value(reference, source, depth)
        elif opener == '`"' and piece == "\"'":
            piece = "".join(open_quotes.pop()) + piece
        elif piece in ("\\\\", "\\`", "\\$") and depth == 0:
            piece = piece[1].translate(_HIDE)
        open_quotes[-1].append(piece)
        length = _checked(length + len(piece), depth)
    return "".join([piece for pieces in open_quotes for piece in pieces])


def _local_value(reference: str, source: MacroSource, depth: int) -> str:
    _checked(len(reference), depth)
    reference = _expand_globals(reference, source, depth)
    if unexpanded := _UNEXPANDED.fullmatch(reference):
        return source.local_text(unexpanded[1]).translate(_HIDE)
    return _expand_locals(source.local_text(reference), source, depth + 1)


def _expand_globals(text: str, source: MacroSource, depth: int) -> str:
    length = len(text)

    def value(reference: re.Match[str]) -> str:
        nonlocal length
        _checked(length, depth)
        stored = source.global_text((reference[2] or reference[1]).strip())
        expanded = _expand_globals(_expand_locals(stored, source, depth + 1), source, depth + 1)
        length = _checked(length + len(expanded), depth)
        return expanded

    replaced = "$" in text
    while replaced:  # a further pass finds the outer reference of ${a$b}
        text, count = _GLOBAL.subn(value, text)
        replaced = count > 0 and "${" in text
    return text


def _checked(length: int, depth: int) -> int:
    if depth > MAX_MACRO_DEPTH or length > MAX_MACRO_LENGTH:
        raise StataError(
            "macro substitution results in line that is too long",
            920,
            hint="a macro that refers to itself expands without end",
        )
    return length
