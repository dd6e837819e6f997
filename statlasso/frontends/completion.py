"""What may come next at the cursor, from the declaration of the command being typed."""

import contextlib
import re
from collections.abc import Iterable, Iterator
from typing import Any

from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document

from statlasso.errors import StataError
from statlasso.frontends.highlighting import command_start
from statlasso.language.kinds import Kind
from statlasso.language.spelling import Spelling
from statlasso.language.syntax import Role, Syntax
from statlasso.runtime.state import State

_Choices = Iterable[tuple[str, str]]  # each word, and what it is
_STRINGS = re.compile(r'"[^"]*"')


class StataCompleter(Completer):
    def __init__(self, state: State) -> None:
        self._state = state

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        joined = re.sub(r"///.*\n", " ", document.text_before_cursor)
        text = _STRINGS.sub('""', joined.rpartition("\n")[2])
        word = re.findall(r"\w*$", text)[0]
        choices = self._references(text.removesuffix(word))
        if choices is None:
            choices = self._in_command(text[command_start(text) :].removesuffix(word))
        if choices is None:
            word = re.findall(r'(?<=")[^"]*$|[^\s"(]*$', text)[0]
            choices, word = self._files(word), word.rpartition("/")[2]
        for choice, meaning in dict(choices).items():
            if choice.startswith(word):
                yield Completion(choice, -len(word), display_meta=meaning[:60])

    def _references(self, before: str) -> _Choices | None:
        """Macros and stored results, which may stand anywhere."""
        state = self._state
        if store := re.search(r"\b([er])\($", before):
            results = state.e if store[1] == "e" else state.r
            return [
                (f"{name})", str(v) if isinstance(v, float | str) else "matrix")
                for name, v in results.items()
            ]
        if before.endswith(("$", "${")):
            return state.globals.items()
        if before.endswith("`"):
            return [(f"{name}'", text) for name, text in state.frame.locals.items()]
        return None

    def _in_command(self, before: str) -> _Choices | None:
        """None stands for file names."""
        registry = self._state.registry
        words = [(word, "") for word in registry.words_after(before)]
        if not before.strip():
            return [*words, *((name, "program") for name in self._state.programs)]
        try:
            entry, rest = registry.find(before)
        except StataError:
            return words
        choices = self._in_syntax(entry.load(), rest + " " * before.endswith(" "))
        return choices if choices is None else [*words, *choices]

    def _in_syntax(self, declaration: type[Syntax], text: str) -> _Choices | None:
        outside, opened, inside = _split_at_open_parenthesis(text)
        slots = declaration.slots.values()
        if "," in outside and opened:
            name = re.findall(r"(\w*)\s*$", outside)[0]
            named = [
                s
                for s in slots
                if s.role in (Role.OPTION, Role.REPEATED)
                and any(e.accepts(name) for e in s.spellings)
            ]
            return self._in_value(named[0].kind, inside) if named else []
        if "," in outside:
            return [
                (prefix + each.name + "(" * (slot.role in (Role.OPTION, Role.REPEATED)), slot.help)
                for slot in slots
                if slot.is_option
                for each in slot.spellings
                for prefix in (("", "no") if slot.role is Role.TOGGLE else ("",))
            ]
        if re.search(r"\busing\s+(\"[^\"]*|\S*)$", outside):
            return None
        if re.search(r"\bif\b", outside):
            return self._variables()
        kinds = [slot.kind for slot in slots if slot.role in (Role.ARGUMENT, Role.WHOLE_LINE)]
        n_finished = len(re.findall(r"\S+\s+", outside))
        return self._values(kinds[min(n_finished, len(kinds) - 1)]) if kinds else []

    def _in_value(self, kind: Kind[Any], text: str) -> _Choices | None:
        if not kind.suboptions:
            return self._values(kind)
        if inner := kind.suboptions.get(""):
            has_arguments = any(slot.role is Role.ARGUMENT for slot in inner.slots.values())
            return self._in_syntax(inner, text if has_arguments else f", {text}")
        keyword, comma, rest = text.partition(",")
        chosen: list[Spelling] = [each for each in kind.keywords if each.accepts(keyword.strip())]
        if comma and chosen:
            return self._in_syntax(kind.suboptions[chosen[0].name], f", {rest}")
        return self._values(kind)

    def _values(self, kind: Kind[Any]) -> _Choices | None:
        state = self._state
        if kind.suggests == "files":
            return None
        suggested: dict[str | None, _Choices] = {
            "variables": self._variables(),
            "estimates": [(n, e.text("cmdline")) for n, e in state.stored_estimates.items()],
            "matrices": [(name, "matrix") for name in state.matrices],
            "commands": [(word, "") for word in state.registry.words_after("")],
        }
        return [*((each.name, "") for each in kind.keywords), *suggested.get(kind.suggests, ())]

    def _variables(self) -> _Choices:
        return [(name, each.label) for name, each in self._state.data.variables.items()]

    def _files(self, typed: str) -> _Choices:
        with contextlib.suppress(OSError, ValueError):
            found = self._state.path(typed[: typed.rfind("/") + 1] or ".").iterdir()
            return sorted(
                (e.name + "/" * e.is_dir(), "") for e in found if not e.name.startswith(".")
            )
        return []


def _split_at_open_parenthesis(text: str) -> tuple[str, bool, str]:
    """The text outside all parentheses, whether one is still open, and the text inside it."""
    outside, depth, start = "", 0, 0
    for place, letter in enumerate(text):
        if letter == "(":
            depth, start = depth + 1, start if depth else place + 1
        elif letter == ")":
            depth = max(depth - 1, 0)
        elif depth == 0:
            outside += letter
    return outside, depth > 0, text[start:]
