"""Parses a line's shape once, though a loop changes its numbers on every pass."""

import dataclasses
import functools
import re
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from statlasso.errors import StataError
from statlasso.language.expression_tree import Constant
from statlasso.language.numlists import parse_number

T = TypeVar("T")

_NUMBER = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?|\.\d+)(?![\w.])")
_FIRST_MARK = 7_310_000_000  # the k-th number of a shape is parsed as this plus k
_LONGEST = 200  # longer text is seldom in a tight loop

_Filler = Callable[[list[float]], Any]


class Templates(Generic[T]):
    """Gives what `parse` would."""

    def __init__(self, parse: Callable[[str], T]) -> None:
        self._parse = parse
        self._filler_of = functools.lru_cache(maxsize=512)(self._compile)

    def __call__(self, text: str) -> T:
        if len(text) <= _LONGEST:
            pieces = _NUMBER.split(text)
            if filler := self._filler_of(tuple(pieces[::2])):
                tree: T = filler([parse_number(each) for each in pieces[1::2]])
                return tree
        return self._parse(text)

    def _compile(self, between: tuple[str, ...]) -> _Filler | None:
        """None if a number is no constant of the tree, but part of a string, date or name."""
        marks = [_FIRST_MARK + k for k in range(len(between) - 1)]
        marked = between[0] + "".join(
            f"{m}{text}" for m, text in zip(marks, between[1:], strict=True)
        )
        found: list[int] = []
        try:
            filler = _filler(self._parse(marked), found)
        except StataError:
            return None
        return filler if sorted(found) == marks else None


def _filler(node: Any, found: list[int]) -> _Filler:
    """Rebuilds `node` with numbers in place of its marks, which are added to `found`."""
    if (
        isinstance(node, Constant)
        and isinstance(node.value, float)
        and 0 <= node.value - _FIRST_MARK < _LONGEST
    ):
        found.append(int(node.value))
        place = found[-1] - _FIRST_MARK
        return lambda numbers: Constant(numbers[place])
    n_before, is_tuple = len(found), type(node) is tuple
    parts = node if is_tuple else vars(node).values() if dataclasses.is_dataclass(node) else ()
    fillers = [_filler(part, found) for part in parts]
    if len(found) == n_before:
        return lambda numbers: node
    if is_tuple:
        return lambda numbers: tuple([each(numbers) for each in fillers])
    return lambda numbers: type(node)(*[each(numbers) for each in fillers])
