"""Abbreviations of command, option and keyword names."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

_STRING = re.compile(r'"[^"]*"')
_PASTED = {
    "[\u2018\u2019\u201c-\u201e]": "curly quotes, as from a word processor; retype them",
    "[\u2010-\u2014\u2212]": "a dash, as from a word processor; retype it as a minus sign",
    "[\u0300-\u036f]": "an accent that is stored apart from its letter; retype the letter",
}


@dataclass(frozen=True)
class Spelling:
    name: str
    shortest: int

    @classmethod
    def of(cls, declared: str) -> Self:
        """Capitals mark the shortest abbreviation: `SUmmarize`. Without any, there is none."""
        capitals = [place for place, letter in enumerate(declared, 1) if letter.isupper()]
        return cls(declared.lower(), capitals[-1] if capitals else len(declared))

    def accepts(self, word: str) -> bool:
        return len(word) >= self.shortest and self.name.startswith(word)

    def forms(self) -> list[str]:
        return [self.name[:length] for length in range(self.shortest, len(self.name) + 1)]


def pasted_text_hint(line: str) -> str | None:
    """A hint about characters outside strings that only look like the ones that were meant."""
    code = "" if line.isascii() else _STRING.sub("", line)
    found = next((what for pattern, what in _PASTED.items() if re.search(pattern, code)), None)
    return found and f"the line holds {found}"


def did_you_mean(word: str, candidates: Iterable[str]) -> str | None:
    """A hint naming the candidate that `word` is probably a slip for."""
    close = difflib.get_close_matches(word, list(candidates), n=1, cutoff=0.7)
    return f"did you mean {close[0]}?" if close else None
