"""Splits a delimited text file into cells."""

import csv
import io
import itertools
from collections import Counter

from statlasso.errors import StataError

_DELIMITERS = ("\t", ";", ",", "|")
_SAMPLE_CHARACTERS = 200_000

csv.field_size_limit(2**31 - 1)


def declared_delimiter(text: str) -> tuple[str | None, str]:
    """Excel can begin a file with a line such as `sep=;`. The rest of the text is returned too."""
    first, _, rest = text.partition("\n")
    return (first[4], rest) if len(first) == 5 and first.startswith("sep=") else (None, text)


def detect_delimiter(text: str) -> str:
    """The one that gives the most lines the same number of cells, and more than one."""

    def evenness(delimiter: str) -> tuple[int, bool]:
        lines = io.StringIO(text[:_SAMPLE_CHARACTERS].replace("\0", ""))
        rows = itertools.islice(csv.reader(lines, delimiter=delimiter), 200)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(widths.values(), default=0), delimiter == "," and not widths

    best = max(_DELIMITERS, key=evenness)
    # In a file of one column, a stray semicolon or a decimal comma is no delimiter.
    header = next((line for line in text[:_SAMPLE_CHARACTERS].split("\n") if line.strip()), "")
    n_lines = min(text.count("\n", 0, _SAMPLE_CHARACTERS), 200)
    return best if best in header or 2 * evenness(best)[0] > n_lines else ","


def split_cells(text: str, delimiter: str, *, binds_quotes: bool = True) -> list[list[str]]:
    """Quotes bind delimiters and line breaks. A quote that never closes is an error."""
    if len(delimiter) > 1 or not binds_quotes:
        return [line.split(delimiter) for line in text.split("\n")]
    text = text.replace("\0", "")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error:
        # Text after a closing quote is harmless, so long as no line break has been swallowed.
        loose = list(csv.reader(io.StringIO(text + "\n"), delimiter=delimiter))
        broken = (n for n, row in enumerate(loose) if n >= len(rows) and "\n" in "".join(row))
        if (row_number := next(broken, None)) is not None:
            hint = "mend the file, or read quotes as plain text with bindquotes(nobind)"
            raise StataError(f"unmatched quote in row {row_number + 1}", 5101, hint=hint) from None
        return loose
    return rows
