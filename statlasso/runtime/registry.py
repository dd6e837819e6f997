"""Finds the command that a line names, and loads its module on first use."""

import functools
import importlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

from statlasso.errors import StataError, syntax_error
from statlasso.language.binding import bind
from statlasso.language.spelling import Spelling, did_you_mean, pasted_text_hint
from statlasso.language.statements import Body
from statlasso.runtime.command import Command
from statlasso.runtime.unsupported import unsupported_command

# Reading the sources takes milliseconds; importing every command would take a second.
_DECLARATION = re.compile(r'^@command\(\s*((?:"[^"\n]+",\s*)+).*?^class (\w+)', re.M | re.S)
_FIRST_WORD = re.compile(r"\s*([^\W\d]\w*)(.*)", re.S)


@dataclass(frozen=True)
class Entry:
    name: str  # in full; two words for a subcommand
    module: str
    class_name: str

    def load(self) -> type[Command]:
        declaration: type[Command] = getattr(importlib.import_module(self.module), self.class_name)
        return declaration


@dataclass
class _Word:
    """One word of a command's name, and the words that may follow it."""

    name: str
    entry: Entry | None = None
    next_words: "dict[str, _Word]" = field(default_factory=dict)  # by every abbreviation

    def add(self, declared: str) -> "_Word":
        spelling = Spelling.of(declared)
        known = self.next_words.get(spelling.name)
        word = known if known and known.name == spelling.name else _Word(spelling.name)
        for form in spelling.forms():
            self.next_words.setdefault(form, word)
        if not known:  # `sca` is scalar's shortest form, though it also abbreviates scatter
            shortest = spelling.forms()[0]
            if self.next_words[shortest].name != shortest:
                self.next_words[shortest] = word
        self.next_words[spelling.name] = word
        return word

    def names_of_next_words(self) -> list[str]:
        return sorted({word.name for word in self.next_words.values()})


class Registry:
    """The commands declared in a package and the packages below it."""

    def __init__(self, package: ModuleType) -> None:
        self.entries: list[Entry] = []
        self._root = _Word("")
        for declared, entry in _scan(package):
            functools.reduce(_Word.add, declared.split(), self._root).entry = entry
            self.entries.append(entry)
        # Command objects are immutable, so a loop parses an unchanging line only once.
        self._parse_simple = functools.lru_cache(maxsize=512)(self._parse)

    def parse(self, line: str, body: Body | None = None) -> Command:
        """The command object for a line whose macros have been expanded."""
        try:
            return self._parse_simple(line) if body is None else self._parse(line, body)
        except StataError as error:
            error.hint = pasted_text_hint(line) or error.hint
            raise

    def find(self, line: str) -> tuple[Entry, str]:
        """The command that `line` begins with, and the text after its name."""
        path, rest = [self._root], line
        while (match := _FIRST_WORD.match(rest)) and match[1] in path[-1].next_words:
            if path[-1].entry and match[2].lstrip().startswith(("=", "[")):
                break  # `matrix l = A` defines l; it does not abbreviate `matrix list`
            path.append(path[-1].next_words[match[1]])
            rest = match[2]
        if path[-1].entry is None:
            raise _not_found(path, rest)
        return path[-1].entry, rest.strip()

    def knows(self, word: str) -> bool:
        """Whether a command begins with this word, or with what it abbreviates."""
        return word in self._root.next_words

    def words_after(self, text: str) -> list[str]:
        """The words that can continue the name of a command."""
        word = self._root
        for typed in text.split():
            word = word.next_words.get(typed, _Word(""))
        return word.names_of_next_words()

    def _parse(self, line: str, body: Body | None = None) -> Command:
        entry, rest = self.find(line)
        return bind(entry.load(), rest, line=f"{entry.name} {rest}".strip(), body=body)


def _scan(package: ModuleType) -> Iterator[tuple[str, Entry]]:
    folder = Path(package.__path__[0])
    for path in sorted(folder.rglob("*.py")):
        module = ".".join([package.__name__, *path.relative_to(folder).with_suffix("").parts])
        for literals, class_name in _DECLARATION.findall(path.read_text("utf-8")):
            for declared in literals.split('"')[1::2]:
                yield declared, Entry(declared.lower(), module, class_name)


def _not_found(path: list[_Word], rest: str) -> StataError:
    known = [word.name for word in path[1:]]
    match = _FIRST_WORD.match(rest)
    word = match[1] if match else "".join(rest.split()[:1])
    candidates = path[-1].names_of_next_words()
    if error := unsupported_command(" ".join([*known, word])):
        return error
    if known:
        hint = did_you_mean(word, candidates) or f"expected one of {', '.join(candidates)}"
        message = f"{' '.join(known)}: unknown subcommand {word}" if word else "invalid syntax"
        return syntax_error(message, hint=hint, word=word)
    if not match:
        return StataError(f"{word[:1]} is not a valid command name", 199, word=word[:1])
    hint_if_close = did_you_mean(word, candidates)
    return StataError(f"command {word} is unrecognized", 199, hint=hint_if_close, word=word)
