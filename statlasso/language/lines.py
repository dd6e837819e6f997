"""Splits source text into logical lines: comments, `///` and `#delimit` end here."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_DELIMIT = re.compile(r"[ \t]*#[ \t]*d(?:e(?:l(?:i(?:m(?:it?)?)?)?)?)?\b[ \t]*(;|cr)?.*")
_SIGNIFICANT = re.compile(r"""`"|"|/\*|(?<!\S)//|;|\n""")
_SIMPLE_MARK = re.compile(r'"|\n')
_COMPOUND_MARK = re.compile(r"""`"|"'|\n""")
_CONTINUATION = re.compile(r"(?<=\s)///.*")
_COMMENT_MARK = re.compile(r"/\*|\*/")


@dataclass(frozen=True)
class Line:
    text: str  # without comments or delimiter; empty for a blank or comment line
    number: int  # of its first physical line
    typed: str  # as it stands in the source, for the echo
    is_complete: bool = True  # False if the source ends inside it


def logical_lines(source: str) -> Iterator[Line]:
    source = source.replace("\r\n", "\n").replace("\r", "\n").removeprefix("\ufeff")
    position, number, delimiter = 0, 1, "\n"
    while position < len(source):
        if directive := _DELIMIT.match(source, position):
            delimiter = ";" if directive[1] == ";" else "\n"
            text, end, is_complete = "", directive.end() + 1, True
        else:
            text, end, is_complete = _scan_line(source, position, delimiter)
        typed = source[position:end]
        yield Line("" if text.startswith("*") else text, number, typed.rstrip("\n"), is_complete)
        number += typed.count("\n")
        position = end


def _scan_line(source: str, position: int, delimiter: str) -> tuple[str, int, bool]:
    """The text of the logical line at `position`, where the next begins, and whether it ended."""
    kept: list[str] = []
    is_open = False  # the source so far ends in a comment or continuation
    while match := _SIGNIFICANT.search(source, position):
        kept.append(source[position : match.start()])
        mark, position, is_open = match[0], match.end(), False
        if mark == delimiter or (mark == "\n" and not "".join(kept).strip()):
            if mark == ";" and not source[position : _line_end(source, position)].strip():
                position = _line_end(source, position) + 1
            return _tidy(kept), position, True
        if mark == "/*":
            position, is_open = _comment_end(source, position)
            kept.append(" ")
        elif mark == "//":
            is_open = source.startswith("/", position)
            position = _line_end(source, position) + is_open
        elif mark.endswith('"'):
            text, end = _string(source, match, spans_lines=delimiter == ";")
            # A stray quote in a star comment must not hide the semicolon that ends it.
            is_stray = delimiter == ";" and "\n" in source[position:end] and _is_comment(kept)
            text, position = (mark, position) if is_stray else (text, end)
            kept.append(text)
        else:
            kept.append(" " if mark == "\n" else mark)
    rest = source[position:]
    text = _tidy([*kept, rest])
    unfinished = (is_open and not rest.strip()) or (delimiter == ";" and bool(text))
    return text, len(source), not unfinished


def _tidy(pieces: list[str]) -> str:
    return "".join(pieces).replace("\t", " ").strip()


def _is_comment(pieces: list[str]) -> bool:
    return _tidy(pieces).startswith("*")


def _line_end(source: str, position: int) -> int:
    end = source.find("\n", position)
    return len(source) if end < 0 else end


def _comment_end(source: str, position: int) -> tuple[int, bool]:
    """Where a block comment closes, and whether it never does. Block comments nest."""
    depth = 1
    for mark in _COMMENT_MARK.finditer(source, position):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end(), False
    return len(source), True


def _string(source: str, opening: re.Match[str], *, spans_lines: bool) -> tuple[str, int]:
    """The text of a string and its end. Left open, it ends with its line unless `///` follows."""
    marks = _SIMPLE_MARK if opening[0] == '"' else _COMPOUND_MARK
    text, start, depth = "", opening.start(), 1
    for mark in marks.finditer(source, opening.end()):
        if mark[0] == "\n":
            line, is_continued = _CONTINUATION.subn("", source[start : mark.start()])
            if not (is_continued or spans_lines):
                return text + line, mark.start()
            text, start = text + line + " " * (not is_continued), mark.end()
        else:
            depth += 1 if mark[0] == '`"' else -1
            if depth == 0:
                return text + source[start : mark.end()], mark.end()
    return text + source[start:], len(source)
