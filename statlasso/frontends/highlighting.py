"""Colours a line as it is typed. The text is unfinished, so this scans it and does not parse."""

import re
from collections.abc import Callable

from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.lexers import Lexer
from prompt_toolkit.styles import Style

from statlasso.runtime.registry import Registry

STYLE = Style.from_dict(
    {
        "command": "bold ansiblue",
        "keyword": "ansiblue",
        "string": "ansigreen",
        "macro": "ansimagenta",
        "number": "ansicyan",
        "operator": "ansiyellow",
        "comment": "italic ansibrightblack",
    }
)
PREFIXES = re.compile(
    r"(?:\s*(?:qui\w*|cap\w*|noi\w*|else)\b:?|\s*(?:by\w*|xi|eststo)\b[^:]*:)*\s*"
)
_TOKEN = re.compile(
    r"""(?P<comment>^\s*\*.*|(?<!\S)//.*|/\*.*?(?:\*/|$))
      | (?P<string>"[^"]*"?)
      | (?P<macro>`[^`']*'|\$\{?\w+\}?)
      | (?P<keyword>\b(?:if|in|using|of)\b)
      | (?P<operator>\b[icL]\w{0,3}\.(?=[\w(])|\#+)
      | (?P<number>(?<![\w.])\d*\.?\d+(?:e-?\d+)?\b)
      | (?P<word>\w+) | (?P<other>.)""",
    re.VERBOSE,
)


def command_start(line: str) -> int:
    """Where the command begins, after any prefixes."""
    prefixes = PREFIXES.match(line)
    return prefixes.end() if prefixes else 0


class StataLexer(Lexer):
    def __init__(self, registry: Registry) -> None:
        self._registry = registry

    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        def styled(number: int) -> StyleAndTextTuples:
            line, fragments = document.lines[number], StyleAndTextTuples()
            starts = command_start(line), len(line) - len(line.lstrip())
            for token in _TOKEN.finditer(line):
                is_command = token.start() in starts and self._registry.knows(token[0])
                fragments.append(
                    (f"class:{'command' if is_command else token.lastgroup}", token[0])
                )
            return fragments

        return styled
