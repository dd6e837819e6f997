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

_DIRECTIVE = re.compile(r"\{([a-z]+)(?:\s+([^{}:]*))?(?::([^{}]*))?\}")
_STYLE_NAMES = {**STYLES, "res": "result", "err": "error", "inp": "input"}
_FONTS = {"bf", "it", "sf", "ul", "cmd", "hi", "hilite", "reset", "bind", "browse", "stata", "help"}
_CHARACTERS = {"|": "|", "-": "-", "-(": "{", ")-": "}", "S|": "$", "'g": "`"}
_JUNCTIONS = {"+", "TT", "BT", "LT", "RT", "TLC", "TRC", "BLC", "BRC"}
_ALIGNMENTS = {"ralign": ">", "lalign": "<", "center": "^", "centre": "^"}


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


def _drawn(out: Console, name: str, setting: str, content: str | None) -> str | None:
    count = int(setting) if setting.isdecimal() and len(setting) < 5 else None
    if name in _STYLE_NAMES or name in _FONTS:
        return content if content is not None else "" if name == "ul" else setting
    if name in ("c", "char"):
        return (
            "+"
            if setting in _JUNCTIONS
            else _CHARACTERS.get(setting, (count and chr(count)) or None)
        )
    if name == "hline":
        return "-" * (out.line_size - out.column if count is None else count)
    if name in _ALIGNMENTS and content is not None:
        return f"{content:{_ALIGNMENTS[name]}{count or out.line_size}}"
    if count is None:
        return "\n" if name == "break" else None
    spacing = {"space": " " * count, "col": " " * (count - 1 - out.column)}
    return (content or "") * count if name == "dup" else spacing.get(name)
