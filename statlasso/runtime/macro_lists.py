"""The macro function `list`, which treats macros as lists of words."""

import re
from collections import Counter
from collections.abc import Callable

from statlasso.errors import syntax_error
from statlasso.language.spelling import Spelling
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


def _plainest(word: str) -> str:
    """With no more quotes than it takes to stay one word."""
    if '"' in word:
        return f'`"{word}"\''
    return f'"{word}"' if " " in word or not word else word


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
    "sizeof": len,
}


def list_function(state: State, text: str) -> str:
    typed: dict[str, str] = {}  # quotes do not count in comparisons, but stay in the result

    def words(name: str) -> _Words:
        pairs = [(unquoted(word), word) for word in split_words(macro_named(state, name))]
        for bare, word in pairs:
            typed.setdefault(bare, word)
        return [bare for bare, _ in pairs]

    keyword, rest = first_word(text)
    result: _Words | int
    if match := _BINARY.fullmatch(text):
        result = _OF_TWO[match[2].strip()](words(match[1]), words(match[3]))
    elif Spelling.of("RETOKenize").accepts(keyword) and re.fullmatch(_MACRO, rest):
        return " ".join(split_words(macro_named(state, rest)))
    elif keyword in _OF_ONE and re.fullmatch(_MACRO, rest):
        result = _OF_ONE[keyword](words(rest))
    elif keyword == "posof":
        wanted, _, name = map(unquoted, split_words(rest))
        result = words(name).index(wanted) + 1 if wanted in words(name) else 0
    else:
        raise syntax_error()
    if not isinstance(result, list):
        return str(int(result))
    return " ".join(_plainest(word) if keyword == "clean" else typed[word] for word in result)
