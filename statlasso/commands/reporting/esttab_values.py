"""What the options of `esttab` hold between their parentheses."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from statlasso.data.formats import formatted
from statlasso.data.missing import MISSING
from statlasso.language.binding import bind, suboptions
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import (
    FORMAT,
    RAW,
    WORDS,
    InvalidValue,
    Kind,
    choice,
    integer,
    list_of,
    real,
)
from statlasso.language.syntax import Syntax, argument, flag, option
from statlasso.language.words import unquoted


def _read_format(text: str) -> str:
    """A number of decimals, `a` and a number of significant digits, or a %format."""
    if text.removeprefix("a").isdecimal() and len(text) <= 2:
        return text
    return FORMAT.read(text)


NUMBER_FORMAT = Kind("fmt", _read_format)
FORMATS = list_of(NUMBER_FORMAT)


def format_at(formats: Sequence[str], place: int) -> str:
    """The last format of a list serves for all that follow."""
    return formats[min(place, len(formats) - 1)]


def number_text(value: float, number_format: str) -> str:
    if not abs(value) < MISSING:
        return "."
    if number_format.startswith("%"):
        return formatted(value, number_format).strip()
    if number_format.isdecimal():
        return f"{value:.{number_format}f}"
    return _with_digits(value, int(number_format[1:]))


def _with_digits(value: float, digits: int) -> str:
    if float(value).is_integer():
        return f"{value:.0f}"
    if not 1e-6 <= abs(value) < 1e12:
        return f"{value:.{max(digits - 1, 0)}e}"
    n_whole = math.floor(math.log10(abs(value))) + 1
    decimals = digits - n_whole if n_whole <= 0 else max(digits - n_whole + 1, 1)
    return f"{value:.{decimals}f}"


def _read_pairs(text: str) -> dict[str, str]:
    words = WORDS.read(text)
    if len(words) % 2:
        raise InvalidValue("pairs of words")
    return dict(zip(words[::2], words[1::2], strict=True))


def _read_stars(text: str) -> dict[str, float]:
    return {mark: real(0, 1).read(level) for mark, level in _read_pairs(text).items()}


PAIRS = Kind("name text ...", _read_pairs)
STARS = Kind("mark level ...", _read_stars)


class Statistics(Syntax):
    names: tuple[str, ...] = argument(WORDS)
    formats: tuple[str, ...] = option("Fmt", FORMATS, "their formats", default=("a3",))
    labels: tuple[str, ...] = option("Labels", WORDS, "their labels", default=())


class Selection(Syntax):
    patterns: tuple[str, ...] = argument(WORDS, default=())
    is_relaxed: bool = flag("Relax", "pass over the names that no model has")


class Indicators(Syntax):
    groups: tuple[str, ...] = argument(WORDS)
    labels: tuple[str, ...] = option("Labels", WORDS, "for yes and no", default=("Yes", "No"))

    def __post_init__(self) -> None:
        if len(self.labels) != 2:
            raise InvalidValue("two labels")


class References(Syntax):
    headings: dict[str, str] = argument(PAIRS)
    text: str = option("Label", Kind("text", unquoted), "what the cells say", default="ref.")
    is_blank: bool = flag("NOLabel", "leave the cells empty")


class Labels(Syntax):
    texts: tuple[str, ...] = argument(WORDS, default=())
    none: bool = flag("none", "leave the labels out")

    @property
    def is_hidden(self) -> bool:
        return self.none or self.texts == ("none",)

    def at(self, place: int, default: str) -> str:
        return self.texts[place] if place < len(self.texts) else default


class Groups(Syntax):
    texts: tuple[str, ...] = argument(WORDS)
    pattern: tuple[int, ...] = option(
        "pattern", list_of(integer(0, 1)), "1 for each model that starts a group", default=()
    )
    spans: bool = flag("span", "let a label span its models")
    prefix: str = option("Prefix", RAW, "LaTeX before each label", default="")
    suffix: str = option("Suffix", RAW, "LaTeX after it", default="")
    rule: str = option("ERepeat", RAW, "LaTeX below it", default="")


class Part(NamedTuple):
    """One of the numbers that are shown for a coefficient."""

    name: str  # b, se, t, p or ci
    format: str
    has_stars: bool = False
    ends: str = ""  # such as ()


class _PartOptions(Syntax):
    number_format: str = option("Fmt", NUMBER_FORMAT, "its format", default="%9.0g")
    has_stars: bool = flag("Star", "add the stars")
    is_enclosed: bool = flag("par", "put it in parentheses")


def _elements(text: str) -> list[tuple[str, str]]:
    """Each word or group, with what stands in the parentheses that touch it."""
    found: list[tuple[str, str]] = []
    for piece in split_pieces(text):
        if found and piece.startswith("(") and text.startswith(piece):
            found[-1] = found[-1][0], piece[1:-1]
        else:
            found.append((piece, ""))
        text = text.partition(piece)[2]
    return found


def _read_part(word: str, inside: str) -> Part:
    name = choice("b", "se", "t", "p", "ci").read(word)
    options = bind(_PartOptions, f", {inside}")
    ends = "[]" if name == "ci" else "()"
    return Part(name, options.number_format, options.has_stars, ends if options.is_enclosed else "")


def _read_cells(text: str) -> list[list[Part]]:
    """Each element is a line. Those within quotes or parentheses share one."""
    lines = []
    for word, inside in _elements(text):
        grouped = word[1:-1] if word.startswith("(") else unquoted(word)
        elements = [(word, inside)] if grouped == word else _elements(grouped)
        lines.append([_read_part(*each) for each in elements])
    return lines


CELLS = Kind("b|se|t|p|ci[(fmt() star par)] ...", _read_cells)
SELECTION = suboptions(Selection, "names[, relax]")
LABELS = suboptions(Labels, "labels|none")
