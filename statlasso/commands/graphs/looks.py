"""The options that style a line or its markers. An unknown style leaves the default."""

import contextlib

from statlasso.language.binding import suboptions
from statlasso.language.kinds import RAW, Kind
from statlasso.language.syntax import Syntax, option, repeated
from statlasso.language.words import split_words, unquoted
from statlasso.output.plots.colors import color_code
from statlasso.output.plots.model import Look, Pattern, SeriesKind

_WIDTHS = {
    "vvthin": 0.2, "vthin": 0.4, "thin": 0.7, "medthin": 1.0, "medium": 1.4, "medthick": 1.9,
    "thick": 2.8, "vthick": 4.5,
}  # fmt: skip
_SIZES = {
    "vtiny": 1.0, "tiny": 1.5, "vsmall": 2.2, "small": 3.0, "medsmall": 3.6, "medium": 4.2,
    "medlarge": 5.2, "large": 6.5, "vlarge": 8.0, "huge": 11.0,
}  # fmt: skip
_MARKERS = {
    "o": "o",
    "c": "o",
    "d": "D",
    "t": "^",
    "s": "s",
    "x": "x",
    "+": "+",
    "p": ".",
    "i": " ",
}
_PATTERNS: dict[str, Pattern] = {"dot": "dotted", "solid": "solid", "l": "solid"}
_POINTS_PER_UNIT = 3.2  # Stata's sizes are percentages of the graph's height

_STYLES = Kind("style ...", lambda text: [unquoted(word) for word in split_words(text)])


class LookOptions(Syntax):
    """Each takes a list: one style for each line."""

    colors: list[str] | None = option("COLor", _STYLES, "colour")
    line_colors: list[str] | None = option("LColor CLColor", _STYLES, "colour of the line")
    marker_colors: list[str] | None = option("MColor", _STYLES, "colour of the markers")
    fill_colors: list[str] | None = option("FColor BColor MFColor AColor", _STYLES, "colour inside")
    widths: list[str] | None = option("LWidth", _STYLES, "line width")
    patterns: list[str] | None = option("LPattern", _STYLES, "line pattern")
    markers: list[str] | None = option("Msymbol", _STYLES, "marker symbol")
    sizes: list[str] | None = option("MSIZe", _STYLES, "marker size")
    other_styles: tuple[str, ...] = repeated(
        "LSTYle MSTYle PSTYle LAlign MLColor MLWidth FIntensity", RAW, "accepted; has no effect"
    )

    def look(self, place: int = 0, default: Look | None = None, kind: SeriesKind = "line") -> Look:
        default = default or Look()
        marker = _pick(self.markers, place)
        return Look(
            color_code(_pick(self._main_colors(kind), place)) or default.color,
            _measure(_pick(self.widths, place), _WIDTHS) or default.width,
            _pattern(_pick(self.patterns, place)) or default.pattern,
            _MARKERS.get(marker.removeprefix("sm")[:1].lower(), default.marker),
            _measure(_pick(self.sizes, place), _SIZES) or default.size,
            marker.endswith(("h", "hollow")),
            color_code(_pick(self.line_colors, place)),
        )

    def _main_colors(self, kind: SeriesKind) -> list[str] | None:
        if kind in ("bars", "band"):
            return self.fill_colors or self.colors
        if kind == "points":
            return self.marker_colors or self.colors or self.fill_colors
        return self.line_colors or self.colors or self.marker_colors


LOOK = suboptions(LookOptions, "line options")


def _pick(styles: list[str] | None, place: int) -> str:
    """A list that ends in .. repeats its last style."""
    styles = styles or []
    if len(styles) > 1 and styles[-1] in ("..", "..."):
        return styles[min(place, len(styles) - 2)]
    return styles[place] if place < len(styles) else ""


def _measure(text: str, named: dict[str, float]) -> float | None:
    """In points. The text is a name, *2, 3pt, or a number of Stata's units."""
    multiple = 1 if text.endswith("pt") else _POINTS_PER_UNIT
    if text.startswith("*"):
        multiple = named["medium"]
    with contextlib.suppress(ValueError):
        size = multiple * float(text.lstrip("*").removesuffix("pt"))
        return size if 0 < size < 200 else None
    return named.get(text)


def _pattern(text: str) -> Pattern | None:
    if "dash" in text or "-" in text or text == "_":
        return "dashdot" if "dot" in text or "." in text else "dashed"
    return _PATTERNS.get(text)
