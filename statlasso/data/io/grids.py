"""From a grid of text cells to variables. The readers of delimited and Excel files share this."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from statlasso.data.missing import MISSING, from_nan
from statlasso.data.names import MAX_NAME_LENGTH, is_variable_name
from statlasso.data.numbers_in_text import number_in
from statlasso.data.storage import DOUBLE, FLOAT, LONG, NumericType, smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.numerics.arrays import AnyArray, Floats, Mask

_NOT_AVAILABLE = {"na", "n/a", "nan", "null", "#n/a", "none", "-", "inf", "-inf"}
_LEADING_ZERO = re.compile(r"\n *0\d+ *(?=\n)")
_DECIMAL_COMMA = re.compile(r" *[-+]?\d*,\d+(?:[eE][-+]?\d+)? *")
_GROUPED = re.compile(r" *[-+]?[1-9]\d{0,2}([,.'\s])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)? *")
_DRESSED_UP = re.compile(r" *[-+\u2212(]?[$€£]? ?\d[\d,]*(?:\.\d*)? ?[-)%€]? *")
_SPACES = " \u00a0\u202f"


def is_blank(row: Sequence[str]) -> bool:
    return not "".join(row).strip()


def blank_rows(columns: Sequence[AnyArray]) -> Mask:
    """The rows in which every cell is empty, among columns of text or of doubles."""
    blank = np.ones(len(columns[0]) if columns else 0, dtype=bool)
    for column in sorted(columns, key=lambda column: column.dtype == object):
        cells = column[blank]
        is_text = column.dtype == object
        blank[blank] = [not cell.strip() for cell in cells] if is_text else cells == MISSING
    return blank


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
        letters = unicodedata.normalize("NFC", header)  # as a keyboard types them
        name = case("".join(letter for letter in letters if f"_{letter}".isidentifier()))
        name = name[:MAX_NAME_LENGTH]
        if not is_variable_name(name) or name in taken:
            name = fallback(place)
        while name in taken:
            name += "_"
        taken.add(name)
        yield name


def numeric_variable(name: str, values: Floats, fraction_type: NumericType) -> Variable:
    """Whole numbers get the smallest type that keeps them exact."""
    if _is_whole(values):
        storage = smallest_numeric_type(values) if LONG.holds(values) else DOUBLE
    else:
        storage = DOUBLE if _largest(values) >= FLOAT.missing else fraction_type
    return Variable.of(name, values, storage)


def spoiler(cells: Sequence[str]) -> str | None:
    """The first cell that is no number, in a column that was probably meant to hold numbers."""
    distinct = [cell for cell in dict.fromkeys(cells) if cell.strip()]
    texts = [cell for cell in distinct if number_in(cell) is None]
    n_numbers = len(distinct) - len(texts)
    is_meant = (
        n_numbers >= max(len(texts), 2)
        or (n_numbers and all(text.strip().lower() in _NOT_AVAILABLE for text in texts))
        or all(_DRESSED_UP.fullmatch(text) or _GROUPED.fullmatch(text) for text in texts)
    )
    return texts[0].strip()[:40] if texts and is_meant else None


@dataclass
class ColumnReader:
    """Decides each column's type, and collects advice about those that may have been misread."""

    fraction_type: NumericType = FLOAT
    decimal_mark: str | None = None  # None: a point, or a comma where that is unmistakable
    group_mark: str = ""
    allows_decimal_comma: bool = False
    hints: list[str] = field(default_factory=list)

    @property
    def has_marks(self) -> bool:
        """Whether numbers are spelled in another way than 1234.5."""
        return bool(self.group_mark) or self.decimal_mark not in (None, ".")

    def variable(self, name: str, cells: AnyArray, wanted: type | None = None) -> Variable:
        """`cells` are text or doubles. `wanted` is str or float, if the user has said which."""
        values: Floats | None = None if cells.dtype == object else cells
        if values is None and wanted is not str:
            values = self._numbers(name, cells.tolist(), forced=wanted is float)
        if values is None:
            return Variable.of(name, cells)
        if _largest(values) >= 2**53 and _is_whole(values):
            self.hints.append(f"{name} has numbers too long to keep every digit; see stringcols()")
        return numeric_variable(name, values, self.fraction_type)

    def _numbers(self, name: str, cells: list[str], *, forced: bool) -> Floats | None:
        if self.has_marks:
            dropped = _SPACES if self.group_mark.isspace() else self.group_mark
            marks = str.maketrans(self.decimal_mark or ".", ".", dropped)
            cells = [cell.translate(marks) for cell in cells]
        joined = "\n".join(["", *cells, ""])
        values = _plain_numbers(cells, joined)
        if values is None:
            numbers = {cell: number_in(cell) for cell in dict.fromkeys(cells)}
            texts = [cell for cell, number in numbers.items() if number is None]
            if texts and not forced:
                if not self._has_decimal_commas(texts, joined):
                    self._explain_text(name, list(numbers), texts)
                    return None
                self.hints.append(f"the commas in {name} were read as decimal points")
                return self._numbers(name, [cell.replace(",", ".") for cell in cells], forced=True)
            numbers |= dict.fromkeys(texts, MISSING)
            values = np.array([numbers[cell] for cell in cells], dtype=np.float64)
        if not forced and _is_whole(values) and _LEADING_ZERO.search(joined):
            self.hints.append(f"{name} has lost its leading zeros; stringcols() keeps them")
        return values

    def _has_decimal_commas(self, texts: list[str], joined: str) -> bool:
        return (
            self.allows_decimal_comma
            and self.decimal_mark is None
            and all(map(_DECIMAL_COMMA.fullmatch, texts))
            and not all(map(_GROUPED.fullmatch, texts))
            and not re.search(r"\d\.\d", joined)
        )

    def _explain_text(self, name: str, cells: list[str], texts: list[str]) -> None:
        if all(map(_DECIMAL_COMMA.fullmatch, texts)):
            found, remedy = texts[0], 'add decimalseparator(",")'
            if all(map(_GROUPED.fullmatch, texts)):
                remedy += ' or groupseparator(",")'
        elif all(_GROUPED.fullmatch(text) or _DECIMAL_COMMA.fullmatch(text) for text in texts):
            found = max(texts, key=lambda text: (not _DECIMAL_COMMA.fullmatch(text), len(text)))
            remedy = "add " + _options_for(found)
        elif spoiled := spoiler(cells):
            found, remedy = spoiled, "see numericcols(), rowrange() and destring"
        else:
            if all(text.startswith(" ") for text in texts):
                self.hints.append(f"the values of {name} begin with a blank; see strtrim()")
            return
        self.hints.append(f'{name} is text because it holds "{found.strip()}"; {remedy}')


def _options_for(grouped: str) -> str:
    group, *_, last = re.findall(r"[^-+\d]", grouped.strip()) * 2
    has_comma = group == "." or (last == "," and group != ",")
    decimal = ' decimalseparator(",")' if has_comma else ""
    return f'groupseparator("{" " if group.isspace() else group}"){decimal}'


def _is_whole(values: Floats) -> bool:
    return np.array_equal(values, np.trunc(values))


def _largest(values: Floats) -> float:
    return float(np.abs(values).max(initial=0, where=values < MISSING))


def _plain_numbers(cells: Sequence[str], joined: str) -> Floats | None:
    """The quick way, for a column of nothing but ordinary numbers, dots and empty cells."""
    if not joined.isascii() or joined.encode().translate(None, b"0123456789+-.eE \n"):
        return None
    try:
        values = np.array(["nan" if cell in ("", ".") else cell for cell in cells], np.float64)
    except ValueError:
        return None
    return from_nan(values)
