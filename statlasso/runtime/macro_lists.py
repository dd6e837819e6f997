"""The macro function `list`, which treats macros as lists of words."""

import re
from collections import Counter
from collections.abc import Callable

from statlasso.errors import syntax_error
from statlasso.language.words import first_word, split_words, unquoted
from statlasso.runtime.state import State

_Words = list[str]
_MACRO = r"((?:local|global)\(\w+\)|\w+)"
_BINARY = re.compile(rf"{_MACRO}\s*(===|==|[-|&]|\sin\s)\s*{_MACRO}")


def macro_named(state: State, name: str) -> str:
    """`name` is that of a local, or is local(name) or global(name)."""
    kind, _, inner = name.removesuffix(")").rpartition("(")
    return (state.globals if kind == "global" else state.frame.locals).get(inner, "")


def _without(words: _Words, removed: _Words) -> _Words:
    """Each removed word takes one copy with it."""
    remaining, kept = Counter(removed), []
    for word in words:
        remaining[word] -= 1
        if remaining[word] < 0:
            kept.append(word)
    return kept


def _joined(words: _Words) -> str:
    return " ".join(f'`"{word}"\'' if " " in word or not word else word for word in words)


_OF_TWO: dict[str, Callable[[_Words, _Words], _Words | bool]] = {
    "|": lambda a, b: a + _without(b, a),
    "&": lambda a, b: _without(a, _without(a, b)),
    "-": _without,
    "==": lambda a, b: a == b,
    "===": lambda a, b: sorted(a) == sorted(b),
    "in": lambda a, b: not _without(a, b),
}
_OF_ONE: dict[str, Callable[[_Words], _Words | int]] = {
    "uniq": lambda words: list(dict.fromkeys(words)),
    "dups": lambda words: _without(words, list(set(words))),
    "sort": sorted,
    "clean": list,
    "retokenize": list,
    "sizeof": len,
}


def list_function(state: State, text: str) -> str:
    def words(name: str) -> _Words:
        return [unquoted(word) for word in split_words(macro_named(state, name))]

    keyword, rest = first_word(text)
    result: _Words | int
    if match := _BINARY.fullmatch(text):
        result = _OF_TWO[match[2].strip()](words(match[1]), words(match[3]))
    elif keyword in _OF_ONE and re.fullmatch(_MACRO, rest):
        result = _OF_ONE[keyword](words(rest))
    elif keyword == "posof":
        wanted, _, name = map(unquoted, split_words(rest))
        result = words(name).index(wanted) + 1 if wanted in words(name) else 0
    else:
        raise syntax_error()
    return _joined(result) if isinstance(result, list) else str(int(result))
