"""The options of `esttab`, and its formats for numbers."""

import math
from typing import NamedTuple

from statlasso.data.formats import formatted
from statlasso.data.missing import MISSING
from statlasso.errors import syntax_error
from statlasso.language.binding import suboptions
from statlasso.language.kinds import (
    FORMAT,
    LEVEL,
    TEXT,
    WORDS,
    InvalidValue,
    Kind,
    integer,
    list_of,
    real,
)
from statlasso.language.syntax import Syntax, argument, flag, option, toggle


def _read_format(text: str) -> str:
    """A number of decimals, `a` and a number of significant digits, or a %format."""
    if text.removeprefix("a").isdecimal() and len(text) <= 2:
        return text
    return FORMAT.read(text)


NUMBER_FORMAT = Kind("fmt", _read_format)


def number_text(value: float, number_format: str) -> str:
    if not abs(value) < MISSING:
        return "."
    if number_format.startswith("%"):
        return formatted(value, number_format).strip()
    if number_format.isdecimal():
        return f"{value:.{number_format}f}"
    digits = int(number_format[1:])
    if float(value).is_integer():
        return f"{value:.0f}"
    if not 1e-6 <= abs(value) < 1e12:
        return f"{value:.{max(digits - 1, 0)}e}"
    n_whole = math.floor(math.log10(abs(value))) + 1
    return f"{value:.{digits - n_whole if n_whole <= 0 else max(digits - n_whole + 1, 1)}f}"


def _read_pairs(text: str) -> dict[str, str]:
    words = WORDS.read(text)
    if len(words) % 2:
        raise InvalidValue("pairs of words")
    return dict(zip(words[::2], words[1::2], strict=True))


def _read_stars(text: str) -> dict[str, float]:
    return {mark: real(0, 1).read(level) for mark, level in _read_pairs(text).items()}


_PAIRS = Kind("name text ...", _read_pairs)
_STARS = {"*": 0.05, "**": 0.01, "***": 0.001}


class Statistics(Syntax):
    names: tuple[str, ...] = argument(WORDS)
    formats: tuple[str, ...] = option(
        "Fmt", list_of(NUMBER_FORMAT), "their formats", default=("a3",)
    )
    labels: tuple[str, ...] = option("Labels", WORDS, "their labels", default=())


class FooterLine(NamedTuple):
    name: str
    label: str
    format: str


class EsttabOptions(Syntax):
    b: str = option("b", NUMBER_FORMAT, "format of the coefficients", default="a3", bare="a3")
    se: str | None = option("se", NUMBER_FORMAT, "standard errors, not t statistics", bare="")
    t: str | None = option("t z", NUMBER_FORMAT, "t statistics; the default", bare="2")
    p: str | None = option("p", NUMBER_FORMAT, "p-values", bare="3")
    ci: str | None = option("ci", NUMBER_FORMAT, "confidence intervals", bare="")
    hides_second: bool = flag("not", "none of these")
    level: float | None = option("Level", LEVEL, "confidence level, in percent")
    exponentiates: bool = flag("eform", "show exp(b)")
    stars: dict[str, float] = option(
        "STAR STARLevels",
        Kind("mark level ...", _read_stars),
        "the stars",
        default=_STARS,
        bare=_STARS,
    )
    hides_stars: bool = flag("NOSTAR", "no stars")
    has_parentheses: bool = toggle("PArentheses", "around the second line", default=True)
    has_brackets: bool = flag("BRackets", "brackets instead")
    is_wide: bool = flag("WIDE", "put the second line beside the first")
    keep: tuple[str, ...] = option("Keep", WORDS, "only these coefficients", default=())
    drop: tuple[str, ...] = option("Drop", WORDS, "not these", default=())
    order: tuple[str, ...] = option("Order", WORDS, "these first", default=())
    has_constant: bool = toggle("CONStant", "show the constant", default=True)
    has_bases: bool = toggle("BASElevels", "show base levels", default=True)
    has_omitted: bool = toggle("OMITted", "show omitted coefficients", default=True)
    uses_labels: bool = flag("Label", "use variable and value labels")
    own_labels: dict[str, str] | None = option("COEFlabels VARLabels", _PAIRS, "labels of your own")
    r2: str | None = option("r2", NUMBER_FORMAT, "add R-squared", bare="3")
    r2_a: str | None = option("ar2", NUMBER_FORMAT, "add adjusted R-squared", bare="3")
    r2_p: str | None = option("pr2", NUMBER_FORMAT, "add pseudo R-squared", bare="3")
    aic: str | None = option("aic", NUMBER_FORMAT, "add the AIC", bare="a3")
    bic: str | None = option("bic", NUMBER_FORMAT, "add the BIC", bare="a3")
    scalars: tuple[str, ...] = option(
        "SCAlars", WORDS, 'add results of e(), each as "name label"', default=()
    )
    scalar_formats: tuple[str, ...] = option(
        "sfmt", list_of(NUMBER_FORMAT), "their formats", default=("a3",)
    )
    has_count: bool = toggle("OBS", "show the number of observations", default=True)
    is_count_last: bool = flag("OBSLast", "show it last")
    statistics: Statistics | None = option(
        "Stats", suboptions(Statistics, "names[, fmt() labels()]"), "the whole footer"
    )
    title: str | None = option("TItle", TEXT, "a title")
    model_titles: tuple[str, ...] | None = option("MTItles", WORDS, "head the columns so", bare=())
    hides_titles: bool = flag("NOMTItles NODEPvars", "no headings")
    names_outcomes: bool = flag("DEPvars", "head them by their outcomes; the default")
    has_numbers: bool = toggle("NUMbers", "number the columns", default=True)
    has_gaps: bool | None = toggle("GAPs", "a blank line after each coefficient", default=None)
    has_lines: bool = toggle("LInes", "draw rules", default=True)
    has_notes: bool = toggle("NOTEs", "explain the table below it", default=True)
    added_notes: tuple[str, ...] = option("ADDNotes Note", WORDS, "more notes", default=())
    is_compressed: bool = flag("COMPress", "narrower columns")
    name_width: int | None = option("VARwidth", integer(1, 200), "width of the names")
    model_width: int | None = option("MODELwidth", integer(1, 200), "width of a column")
    is_plain: bool = flag("plain", "no stars, parentheses, notes or rules")

    def __post_init__(self) -> None:
        if sum(each is not None for each in (self.se, self.t, self.p, self.ci)) > 1:
            raise syntax_error("only one allowed of z, se, p, ci")

    @property
    def second(self) -> tuple[str, str] | None:
        """What stands below each coefficient, and its format."""
        for name in ("se", "p", "ci", "t"):
            if (given := getattr(self, name)) is not None:
                return name, given or self.b
        return None if self.hides_second else ("t", "2")

    def footer(self, is_latex: bool) -> list[FooterLine]:
        if own := self.statistics:
            labels = (*own.labels, *own.names[len(own.labels) :])
            return [
                FooterLine(name, labels[n], own.formats[min(n, len(own.formats) - 1)])
                for n, name in enumerate(own.names)
            ]
        square = r"\(R^{2}\)" if is_latex else "R-squared" if self.uses_labels else "R-sq"
        adjusted, pseudo = ("Adjusted", "Pseudo") if self.uses_labels else ("adj.", "pseudo")
        known = {
            "r2": square,
            "r2_a": f"{adjusted} {square}",
            "r2_p": f"{pseudo} {square}",
            "aic": "AIC",
            "bic": "BIC",
        }
        lines = [
            FooterLine(name, label, getattr(self, name))
            for name, label in known.items()
            if getattr(self, name)
        ]
        for n, (name, _, label) in enumerate(each.partition(" ") for each in self.scalars):
            lines.append(
                FooterLine(
                    name, label or name, self.scalar_formats[min(n, len(self.scalar_formats) - 1)]
                )
            )
        count = [
            FooterLine(
                "N", "Observations" if self.uses_labels else r"\(N\)" if is_latex else "N", "a3"
            )
        ] * self.has_count
        return lines + count if self.is_count_last else count + lines
