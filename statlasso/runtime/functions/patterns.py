"""Regular expressions."""

import functools
import re
import warnings
from typing import Any

import numpy as np

from statlasso.errors import syntax_error, type_mismatch
from statlasso.runtime.functions.declare import elementwise, general
from statlasso.runtime.scope import Scope
from statlasso.runtime.values import Value, as_numbers, for_each, is_text

CAPTURE_MAKERS = frozenset({"regexm", "ustrregexm", "regexmatch"})
CAPTURE_READERS = frozenset({"regexs", "ustrregexs", "regexcapture"})

_CLASSES = {
    "alpha": "a-zA-Z", "digit": "0-9", "alnum": "a-zA-Z0-9", "upper": "A-Z", "lower": "a-z",
    "space": r"\s", "punct": r"!-/:-@\[-`{-~",
}  # fmt: skip


@functools.lru_cache(maxsize=256)
def _compiled(pattern: str, ignores_case: bool = False) -> re.Pattern[str]:
    translated = re.sub(r"\[:(\w+):\]", lambda name: _CLASSES.get(name[1], name[0]), pattern)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return re.compile(translated, re.IGNORECASE if ignores_case else 0)
    except (re.error, OverflowError) as error:
        raise syntax_error(f"invalid regular expression {pattern}", hint=str(error)) from None


@general(*CAPTURE_MAKERS)
def _search(scope: Scope, text: Value, pattern: Value, ignores_case: Value = 0.0) -> Any:
    """Each match leaves its groups for regexs()."""
    if not (is_text(text) and is_text(pattern)):
        raise type_mismatch()

    def search(one: str, wanted: str, is_caseless: float) -> bool:
        if match := _compiled(wanted, bool(is_caseless)).search(one):
            scope.state.regex_groups = (match[0], *match.groups(""))
        return match is not None

    return np.asarray(for_each(search, text, pattern, as_numbers(ignores_case)), dtype=bool)


@general(*CAPTURE_READERS)
def _group(scope: Scope, number: Value) -> Any:
    groups = dict(enumerate(scope.state.regex_groups))
    return for_each(lambda n: groups.get(n, ""), as_numbers(number))


@elementwise("regexr")
def _replace_literally(text: str, pattern: str, new: str) -> str:
    return _compiled(pattern).sub(lambda _: new, text, count=1)


def _replace(text: str, pattern: str, new: str, ignores_case: float, count: int) -> str:
    """In `new`, $1 stands for the first group."""

    def filled(match: re.Match[str]) -> str:
        groups = dict(enumerate((match[0], *match.groups(""))))
        return re.sub(r"\$(\d)", lambda number: groups.get(int(number[1]), ""), new)

    return _compiled(pattern, bool(ignores_case)).sub(filled, text, count=count)


@elementwise("ustrregexrf", "regexreplace")
def _replace_first(text: str, pattern: str, new: str, ignores_case: float = 0.0) -> str:
    return _replace(text, pattern, new, ignores_case, 1)


@elementwise("ustrregexra", "regexreplaceall")
def _replace_all(text: str, pattern: str, new: str, ignores_case: float = 0.0) -> str:
    return _replace(text, pattern, new, ignores_case, 0)
