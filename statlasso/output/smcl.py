"""The part of Stata's markup that do-files use in `display`. Other braces stay as typed."""

import re

from statlasso.output.console import Console
from statlasso.output.text import Style

STYLES: dict[str, Style] = {
    "text": "text",
    "txt": "text",
    "green": "text",
    "result": "result",
    "yellow": "result",
    "error": "error",
    "red": "error",
    "input": "input",
    "white": "input",
    "blue": "text",
}

_DIRECTIVE = re.compile(
    r"\{([a-z_]+)(?:\s+([^{}:]*))?(?::((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*))?\}"
)
_STYLE_NAMES = {**STYLES, "res": "result", "err": "error", "inp": "input"}
_FONTS = {"bf", "it", "sf", "ul", "cmd", "hi", "hilite", "reset", "bind", "title", "opt"}
_LINKS = {"browse", "stata", "help", "helpb", "view"}
_PARAGRAPH_MARKS = {"p", "pstd", "phang", "pmore", "pin", "p_end"}  # the text is not reflowed
_CHARACTERS = {"|": "|", "-": "-", "-(": "{", ")-": "}", "S|": "$", "'g": "`"}
_JUNCTIONS = {"+", "TT", "BT", "LT", "RT", "TLC", "TRC", "BLC", "BRC"}
_ALIGNMENTS = {"ralign": ">", "lalign": "<", "center": "^", "centre": "^", "right": ">"}


def write_smcl(out: Console, text: str, style: Style) -> Style:
    """Write marked-up text, and return the style that is in force after it."""
    position = 0
    for match in _DIRECTIVE.finditer(text):
        out.write(text[position : match.start()], style)
        position = match.end()
        name, setting, content = match[1], (match[2] or "").strip(), match[3]
        if name in _STYLE_NAMES and content is None:
            style = _STYLE_NAMES[name]
        else:
            drawn = _drawn(out, name, setting, content)
            out.write(match[0] if drawn is None else drawn, _STYLE_NAMES.get(name, style))
    out.write(text[position:], style)
    return style


def _nested(out: Console, match: re.Match[str]) -> str:
    drawn = _drawn(out, match[1], (match[2] or "").strip(), match[3])
    return match[0] if drawn is None else drawn


def _drawn(out: Console, name: str, setting: str, content: str | None) -> str | None:
    count = int(setting) if setting.isdecimal() and len(setting) < 5 else None
    content = content and _DIRECTIVE.sub(lambda inner: _nested(out, inner), content)
    if name in _STYLE_NAMES or name in _FONTS or name in _LINKS:
        return content if content is not None else "" if name == "ul" else setting.strip('"')
    if name in _PARAGRAPH_MARKS:
        return ""
    if name == "tab":
        return " " * (8 - out.column % 8)
    if name in ("c", "char"):
        return (
            "+"
            if setting in _JUNCTIONS
            else _CHARACTERS.get(setting, (count and chr(count)) or None)
        )
    if name == "hline":
        return "-" * (out.line_size - out.column if count is None else count)
    if name in _ALIGNMENTS and content is not None:
        return f"{content:{_ALIGNMENTS[name]}{count or max(out.line_size - out.column, 0)}}"
    if count is None:
        return "\n" if name == "break" else None
    spacing = {"space": " " * count, "col": " " * (count - 1 - out.column)}
    return (content or "") * count if name == "dup" else spacing.get(name)
