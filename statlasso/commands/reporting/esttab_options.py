"""The options that decide what `esttab` puts in its table."""

from typing import NamedTuple

from statlasso.commands.reporting.esttab_values import (
    CELLS,
    FORMATS,
    LABELS,
    NUMBER_FORMAT,
    PAIRS,
    SELECTION,
    STARS,
    Groups,
    Indicators,
    Labels,
    Part,
    References,
    Selection,
    Statistics,
    format_at,
)
from statlasso.errors import syntax_error
from statlasso.language.binding import suboptions
from statlasso.language.kinds import LEVEL, TEXT, WORDS
from statlasso.language.syntax import Syntax, flag, option, toggle

_STARS = {"*": 0.05, "**": 0.01, "***": 0.001}


class FooterLine(NamedTuple):
    name: str
    label: str
    format: str


class EsttabOptions(Syntax):
    b: str | None = option("b", NUMBER_FORMAT, "format of the coefficients", bare="a3")
    se: str | None = option("se", NUMBER_FORMAT, "standard errors, not t statistics", bare="")
    t: str | None = option("t z", NUMBER_FORMAT, "t statistics; the default", bare="2")
    p: str | None = option("p", NUMBER_FORMAT, "p-values", bare="3")
    ci: str | None = option("ci", NUMBER_FORMAT, "confidence intervals", bare="")
    hides_second: bool = flag("not", "none of these")
    is_absolute: bool = flag("abs", "t statistics without their signs")
    cells: list[list[Part]] | None = option("Cells", CELLS, "arrange the numbers yourself")
    level: float | None = option("Level", LEVEL, "confidence level, in percent")
    exponentiates: bool = flag("eform", "show exp(b)")
    star_levels: dict[str, float] = option(
        "STAR STARLevels", STARS, "the stars", default=_STARS, bare=_STARS
    )
    hides_stars: bool = flag("NOSTAR", "no stars")
    has_parentheses: bool = toggle("PArentheses", "around the second line", default=True)
    has_brackets: bool = flag("BRackets", "brackets instead")
    is_wide: bool = flag("WIDE", "put the second line beside the first")

    keep: Selection = option("Keep", SELECTION, "only these coefficients", default=Selection())
    drop: Selection = option("Drop", SELECTION, "not these", default=Selection())
    order: tuple[str, ...] = option("Order", WORDS, "these first", default=())
    renamed: dict[str, str] = option("REName", PAIRS, "rename before lining up", default={})
    indicators: Indicators | None = option(
        "Indicate",
        suboptions(Indicators, '"label = names" ...[, labels()]'),
        "say only whether a model has these",
    )
    references: References | None = option(
        "REFcat", suboptions(References, "name text ...[, nolabel]"), "add a line above these"
    )
    has_constant: bool | None = toggle("CONStant", "show the constant", default=None)
    has_bases: bool = toggle("BASElevels", "show base levels", default=True)
    has_omitted: bool = toggle("OMITted", "show omitted coefficients", default=True)
    uses_labels: bool = flag("Label", "use variable and value labels")
    own_labels: dict[str, str] = option("COEFlabels VARLabels", PAIRS, "your own", default={})
    interaction: str | None = option("INTERACTion", TEXT, "what joins an interaction's labels")
    equation_labels: Labels = option("EQLabels", LABELS, "head the equations so", default=Labels())

    r2: str | None = option("r2", NUMBER_FORMAT, "add R-squared", bare="3")
    r2_a: str | None = option("ar2", NUMBER_FORMAT, "add adjusted R-squared", bare="3")
    r2_p: str | None = option("pr2", NUMBER_FORMAT, "add pseudo R-squared", bare="3")
    aic: str | None = option("aic", NUMBER_FORMAT, "add the AIC", bare="a3")
    bic: str | None = option("bic", NUMBER_FORMAT, "add the BIC", bare="a3")
    scalars: tuple[str, ...] = option(
        "SCAlars", WORDS, 'add results of e(), each as "name label"', default=()
    )
    scalar_formats: tuple[str, ...] = option("sfmt", FORMATS, "their formats", default=("a3",))
    has_count: bool = toggle("OBS", "show the number of observations", default=True)
    is_count_last: bool = flag("OBSLast", "show it last")
    statistics: Statistics | None = option(
        "Stats", suboptions(Statistics, "names[, fmt() labels()]"), "the whole footer"
    )

    title: str = option("TItle", TEXT, "a title", default="")
    model_titles: Labels | None = option(
        "MTItles MLabels", LABELS, "head the columns so", bare=Labels()
    )
    hides_titles: bool = flag("NOMTItles", "no headings")
    names_outcomes: bool | None = toggle("DEPvars", "head them by their outcomes", default=None)
    has_numbers: bool = toggle("NUMbers", "number the columns", default=True)
    groups: Groups | None = option(
        "MGRoups", suboptions(Groups, "labels[, pattern() span]"), "head groups of models"
    )
    column_labels: Labels | None = option("COLLabels", LABELS, "head the numbers of each model")
    has_gaps: bool | None = toggle("GAPs", "a blank line after each coefficient", default=None)
    has_notes: bool = toggle("NOTEs", "explain the table below it", default=True)
    added_notes: tuple[str, ...] = option("ADDNotes Note", WORDS, "more notes", default=())
    is_plain: bool = flag("plain", "no stars, parentheses, notes or rules")

    def __post_init__(self) -> None:
        if sum(each is not None for each in (self.se, self.t, self.p, self.ci)) > 1:
            raise syntax_error("only one allowed of z, se, p, ci")

    @property
    def lines(self) -> list[list[Part]]:
        """The numbers that each coefficient gets, line by line."""
        if self.cells:
            return self.cells
        first = Part("b", self._main_format, has_stars=not (self.hides_stars or self.is_plain))
        if self.second is None:
            return [[first]]
        return [[first, self.second]] if self.is_wide else [[first], [self.second]]

    @property
    def second(self) -> Part | None:
        """What stands below each coefficient, unless cells() decides."""
        if self.cells or self.hides_second:
            return None
        given = {"se": self.se, "p": self.p, "ci": self.ci, "t": self.t}
        name = next((name for name, text in given.items() if text is not None), "t")
        usual = "2" if name == "t" and not self.is_plain else self._main_format
        ends = "[]" if self.has_brackets or name == "ci" else "()"
        if self.is_plain or not self.has_parentheses:
            ends = ""
        return Part(name, given[name] or usual, ends=ends)

    @property
    def stars(self) -> dict[str, float]:
        is_starred = any(part.has_stars for line in self.lines for part in line)
        return self.star_levels if is_starred else {}

    @property
    def _main_format(self) -> str:
        return self.b or ("%9.0g" if self.is_plain else "a3")

    def footer(self, is_latex: bool) -> list[FooterLine]:
        if own := self.statistics:
            labels = (*own.labels, *own.names[len(own.labels) :])
            return [
                FooterLine(name, labels[place], format_at(own.formats, place))
                for place, name in enumerate(own.names)
            ]
        labels_by_name = self._statistic_labels(is_latex)
        formats = {
            "r2": self.r2,
            "r2_a": self.r2_a,
            "r2_p": self.r2_p,
            "aic": self.aic,
            "bic": self.bic,
        }
        lines = [
            FooterLine(name, labels_by_name[name], text) for name, text in formats.items() if text
        ]
        for place, scalar in enumerate(self.scalars):
            name, _, label = scalar.partition(" ")
            lines.append(FooterLine(name, label or name, format_at(self.scalar_formats, place)))
        if self.has_count:
            count = FooterLine("N", labels_by_name["N"], "a3")
            lines.insert(len(lines) if self.is_count_last else 0, count)
        return lines

    def _statistic_labels(self, is_latex: bool) -> dict[str, str]:
        count, square, adjusted, pseudo = "N", "R-sq", "adj.", "pseudo"
        if is_latex:
            count = r"\(N\)"
        if self.uses_labels:
            count, square, adjusted, pseudo = "Observations", "R-squared", "Adjusted", "Pseudo"
        if is_latex:
            square = r"\(R^{2}\)"
        squares = {"r2": square, "r2_a": f"{adjusted} {square}", "r2_p": f"{pseudo} {square}"}
        return {"N": count, "aic": "AIC", "bic": "BIC", **squares}
