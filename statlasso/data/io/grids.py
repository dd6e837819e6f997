"""From a grid of text cells to variables. The readers of delimited and Excel files share this."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from statlasso.data.missing import MISSING
from statlasso.data.names import MAX_NAME_LENGTH, is_variable_name
from statlasso.data.numbers_in_text import number_in
from statlasso.data.storage import DOUBLE, FLOAT, LONG, NumericType, smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.numerics.arrays import Floats

_NOT_AVAILABLE = {"na", "n/a", "nan", "null", "#n/a", "none", "-"}
_LEADING_ZERO = re.compile(r"\n *0\d+ *(?=\n)")
_DECIMAL_COMMA = re.compile(r" *[-+]?\d*,\d+(?:[eE][-+]?\d+)? *")
_GROUPED = re.compile(r" *[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)? *")


def is_blank(row: Sequence[str]) -> bool:
    return not "".join(row).strip()


def count_title_rows(rows: Sequence[Sequence[str]]) -> int:
    """How many lines of one cell, or of none, stand above a header of several."""
    for place, row in enumerate(rows[:20]):
        filled = [cell for cell in row if cell.strip()]
        if len(filled) > 1:
            return place if all(number_in(cell) is None for cell in filled) else 0
        if filled and number_in(filled[0]) is not None:
            return 0
    return 0


def looks_like_header(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first row holds no number, or holds text above a column of numbers."""
    first = rows[0] if rows else ()
    is_text = [number_in(cell) is None and not _DECIMAL_COMMA.fullmatch(cell) for cell in first]
    if all(text or not cell.strip() for text, cell in zip(is_text, first, strict=True)):
        return any(is_text)
    below = rows[1:50]
    return bool(below) and any(
        text and all(number_in(row[place]) is not None for row in below if place < len(row))
        for place, text in enumerate(is_text)
        if first[place].strip().lower() not in _NOT_AVAILABLE
    )


def variable_names(
    headers: Sequence[str], case: Callable[[str], str], fallback: Callable[[int], str]
) -> Iterator[str]:
    """A header loses what a name cannot hold. If that leaves no new name, it gets the fallback."""
    taken: set[str] = set()
    for place, header in enumerate(headers):
        name = case("".join(letter for letter in header if f"_{letter}".isidentifier()))
        name = name[:MAX_NAME_LENGTH]
        if not is_variable_name(name) or name in taken:
            name = fallback(place)
        while name in taken:
            name += "_"
        taken.add(name)
        yield name


@dataclass
class ColumnReader:
    """Decides each column's type, and collects advice about those that may have been misread."""

    fraction_type: NumericType = FLOAT
    decimal_mark: str | None = None  # None: a point, or a comma where that is unmistakable
    group_mark: str = ""
    allows_decimal_comma: bool = False
    text_option: str = "stringcols()"
    number_option: str = "numericcols()"
    hints: list[str] = field(default_factory=list)

    def variable(self, name: str, cells: Sequence[str], wanted: type | None = None) -> Variable:
        """`wanted` is str or float, if the user has said which."""
        values = None if wanted is str else self._numbers(name, cells, forced=wanted is float)
        if values is None:
            return Variable.of(name, np.array(cells, dtype=object))
        known = values[values < MISSING]
        if not np.array_equal(known, np.trunc(known)):
            return Variable.of(name, values, self._fraction_type(known))
        if np.abs(known).max(initial=0) >= 2**53:
            self.hints.append(
                f"{name} has numbers too long to keep every digit; see {self.text_option}"
            )
        return Variable.of(
            name, values, smallest_numeric_type(values) if LONG.holds(values) else DOUBLE
        )

    def _fraction_type(self, known: Floats) -> NumericType:
        return DOUBLE if np.abs(known).max() >= FLOAT.missing else self.fraction_type

    def _numbers(self, name: str, cells: Sequence[str], *, forced: bool) -> Floats | None:
        if self.group_mark or self.decimal_mark not in (None, "."):
            marks = str.maketrans(self.decimal_mark or ".", ".", self.group_mark)
            cells = [cell.translate(marks) for cell in cells]
        joined = "\n".join(["", *cells, ""])
        values = _plain_numbers(cells, joined)
        if values is None:
            numbers = {cell: number_in(cell) for cell in set(cells)}
            texts = [cell for cell, number in numbers.items() if number is None]
            if texts and not forced:
                return self._numbers_despite(name, cells, texts, joined)
            known = {
                cell: MISSING if number is None else number for cell, number in numbers.items()
            }
            values = np.array([known[cell] for cell in cells], dtype=np.float64)
        if not forced and _LEADING_ZERO.search(joined):
            self.hints.append(f"{name} has lost its leading zeros; {self.text_option} keeps them")
        return values

    def _numbers_despite(
        self, name: str, cells: Sequence[str], texts: list[str], joined: str
    ) -> Floats | None:
        is_grouped = all(map(_GROUPED.fullmatch, texts))
        if all(map(_DECIMAL_COMMA.fullmatch, texts)) and not re.search(r"\d\.\d", joined):
            if self.allows_decimal_comma and self.decimal_mark is None and not is_grouped:
                self.hints.append(f"the commas in {name} were read as decimal points")
                return self._numbers(name, [cell.replace(",", ".") for cell in cells], forced=True)
            settings = 'decimalseparator(",") or groupseparator(",")'
            self.hints.append(
                f"{name} is text because of its commas; {settings} says what they mean"
            )
        elif is_grouped:
            self.hints.append(f'{name} is text because of its commas; add groupseparator(",")')
        elif {text.strip().lower() for text in texts} <= _NOT_AVAILABLE and re.search(
            r"\d", joined
        ):
            found = texts[0].strip()
            self.hints.append(f"{name} is text because it holds {found}; see {self.number_option}")
        return None


def _plain_numbers(cells: Sequence[str], joined: str) -> Floats | None:
    """The quick way, for a column of nothing but ordinary numbers and empty cells."""
    if not joined.isascii() or joined.encode().translate(None, b"0123456789+-.eE \n"):
        return None
    try:
        values = np.array(
            [cell or "inf" for cell in cells] if "\n\n" in joined else cells, np.float64
        )
    except ValueError:
        return None
    return np.where(np.abs(values) < MISSING, values, MISSING)
