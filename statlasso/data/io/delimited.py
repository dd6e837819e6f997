"""Splits a delimited text file into cells."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from statlasso.errors import StataError
from statlasso.numerics.arrays import AnyArray

_DELIMITERS = ("\t", ";", ",", "|")
_SAMPLE_CHARACTERS = 200_000
_LARGE_FILE = 2_000_000  # characters; a smaller one is split before pandas could be imported
_STAND_IN = "\uffff"

csv.field_size_limit(2**31 - 1)


def declared_delimiter(text: str) -> tuple[str | None, str]:
    """Excel can begin a file with a line such as `sep=;`. The rest of the text is returned too."""
    declared = re.match(r"sep=(.)\n", text)
    return (declared[1], text[declared.end() :]) if declared else (None, text)


def detect_delimiter(text: str) -> str:
    """The one that gives the most lines the same number of cells, and more than one."""

    def evenness(delimiter: str) -> tuple[int, bool]:
        lines = io.StringIO(text[:_SAMPLE_CHARACTERS])
        rows = itertools.islice(csv.reader(lines, delimiter=delimiter), 200)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(widths.values(), default=0), delimiter == "," and not widths

    best = max(_DELIMITERS, key=evenness)
    # In a file of one column, a stray semicolon or a decimal comma is no delimiter.
    header = next((line for line in text[:_SAMPLE_CHARACTERS].split("\n") if line.strip()), "")
    n_lines = min(text.count("\n", 0, _SAMPLE_CHARACTERS), 200)
    return best if best in header or 2 * evenness(best)[0] > n_lines else ","


@dataclass(frozen=True)
class DelimitedText:
    text: str
    delimiter: str
    binds_quotes: bool = True  # quotes hold delimiters and line breaks within a cell

    def first_rows(self, count: int) -> list[list[str]]:
        return list(itertools.islice(self._rows(strict=False), count))

    def columns(self, rows: slice, keeps_text: Callable[[int], bool]) -> list[AnyArray]:
        """Arrays of text, or perhaps of doubles where `keeps_text` is false for the place."""
        is_ordinary = self.binds_quotes and len(self.delimiter.encode()) == 1
        if is_ordinary and len(self.text) > _LARGE_FILE and rows.stop is None:
            from statlasso.data.io.large_delimited import read_even_columns

            if columns := read_even_columns(self.text, self.delimiter, rows.start, keeps_text):
                return columns
        body = self._checked_rows()[rows]
        width = max(map(len, body), default=0)
        cells = np.full((len(body), width), "", dtype=object)
        for place, row in enumerate(body):
            cells[place, : len(row)] = row
        return list(cells.T)

    def _checked_rows(self) -> list[list[str]]:
        """A quote that never closes is an error."""
        rows: list[list[str]] = []
        try:
            rows.extend(self._rows(strict=True))
        except csv.Error:
            # Text after a closing quote is harmless, so long as no line break has been swallowed.
            loose = list(self._rows(strict=False))
            for number, row in enumerate(loose[len(rows) :], len(rows) + 1):
                if "\n" in "".join(row):
                    hint = "mend the file, or read quotes as plain text with bindquotes(nobind)"
                    raise StataError(f"unmatched quote in row {number}", 5101, hint=hint) from None
            return loose
        return rows

    def _rows(self, *, strict: bool) -> Iterator[list[str]]:
        lines = (line[0].removesuffix("\n") for line in re.finditer(r".+\n?|\n", self.text))
        if not self.binds_quotes:
            return (line.split(self.delimiter) for line in lines)
        if len(self.delimiter) == 1:
            ended = (f"{line}\n" for line in lines)
            return csv.reader(ended, delimiter=self.delimiter, strict=strict)
        # The csv module takes one character, so one that no text holds stands in.
        marked = (line.replace(self.delimiter, _STAND_IN) + "\n" for line in lines)
        rows = csv.reader(marked, delimiter=_STAND_IN, strict=strict)
        return ([cell.replace(_STAND_IN, self.delimiter) for cell in row] for row in rows)
