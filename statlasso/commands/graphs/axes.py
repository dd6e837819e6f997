"""Titles, and the options that change an axis or the legend."""

import dataclasses
import itertools
import re
import unicodedata

from statlasso.language.clauses import parse_clauses, split_pieces
from statlasso.language.kinds import FORMAT, Kind
from statlasso.language.numlists import parse_numlist
from statlasso.language.spelling import Spelling
from statlasso.language.words import unquoted
from statlasso.output.plots.model import Axis, Plot

_STYLED_TEXT = re.compile(r"\{(?:bf|it|sub|sup)\w*:([^{}]*)\}")
_SYMBOL = re.compile(r"\{&(\w+)\}")


def before_comma(text: str) -> list[str]:
    pieces = split_pieces(text)
    return pieces[: pieces.index(",")] if "," in pieces else pieces


def _suboption(text: str, declared: str) -> str | None:
    """Its argument, or "" if it has none. Those that nobody asks for only style the graph."""
    typed = (
        each for each in parse_clauses(text).options if Spelling.of(declared).accepts(each.name)
    )
    return next((each.argument or "" for each in typed), None)


def _is_quoted(piece: str) -> bool:
    return piece != unquoted(piece)


def _greek_letter(match: re.Match[str]) -> str:
    case, letter = "CAPITAL" if match[1][0].isupper() else "SMALL", match[1].upper()
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {letter.replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        return match[0]


def _read_title(text: str) -> str:
    """Each quoted string is a line. Suboptions only style the text, as does its markup."""
    pieces = before_comma(text)
    if all(map(_is_quoted, pieces)):
        title = "\n".join(map(unquoted, pieces))
    else:
        title = text.partition(",")[0].strip()
    return _STYLED_TEXT.sub(r"\1", _SYMBOL.sub(_greek_letter, title))


TITLE = Kind("text", _read_title)


def with_scale(axis: Axis, text: str) -> Axis:
    """Apply xscale() or yscale()."""
    typed = f", {text}"
    is_log = axis.is_log or _suboption(typed, "log") is not None
    return dataclasses.replace(
        axis,
        is_log=is_log and _suboption(typed, "nolog") is None,
        is_reversed=axis.is_reversed or _suboption(typed, "REVerse") is not None,
        includes=axis.includes + parse_numlist(_suboption(typed, "Range") or ""),
    )


def with_labels(axis: Axis, text: str) -> Axis:
    """Apply xlabel() or ylabel()."""
    if angle := _suboption(text, "ANGle"):
        axis = dataclasses.replace(axis, tick_angle=_degrees(angle))
    if number_format := _suboption(text, "Format"):
        axis = dataclasses.replace(axis, format=FORMAT.read(number_format))
    pieces = before_comma(text)
    if not pieces or pieces[0].startswith(("#", "minmax")):
        return axis
    names = dict(axis.value_labels) if _suboption(text, "VALuelabels") is not None else {}
    ticks = [] if pieces == ["none"] else _ticks(pieces)
    labelled = [
        (at, names.get(at, axis.tick_text(at)) if own is None else own) for at, own in ticks
    ]
    return dataclasses.replace(axis, ticks=tuple(labelled))


def _degrees(angle: str) -> float:
    if angle.lstrip("-").isdecimal():
        return float(angle)
    return {"v": 90.0, "f": 45.0}.get(angle[0], 0.0)  # vertical, forty_five


def _ticks(pieces: list[str]) -> list[tuple[float, str | None]]:
    """Numbers, each of which a quoted label may follow."""
    ticks: list[tuple[float, str | None]] = []
    numbers: list[str] = []
    for piece in pieces:
        if not _is_quoted(piece):
            numbers.append(piece)
        elif numbers:
            *plain, last = parse_numlist(" ".join(numbers))
            ticks += [*((at, None) for at in plain), (last, _read_title(piece))]
            numbers = []
    return ticks + [(at, None) for at in parse_numlist(" ".join(numbers))]


def with_legend(plot: Plot, text: str) -> Plot:
    """Apply legend()."""
    labels = {str(number): series.label for number, series in enumerate(plot.series, 1)}
    has_legend, order = plot.has_legend, plot.legend_order
    for name, argument in parse_clauses(f", {text}").options:
        pieces = split_pieces(argument or "")
        if name in ("on", "off"):
            has_legend = name == "on"
        elif Spelling.of("LABel").accepts(name) and pieces and pieces[0] in labels:
            labels[pieces[0]] = _read_title(" ".join(pieces[1:]))
        elif name == "order":
            order = tuple(int(piece) - 1 for piece in pieces if piece in labels)
            for key, label in itertools.pairwise(pieces):
                if key in labels and _is_quoted(label):
                    labels[key] = _read_title(label)
    series = [
        dataclasses.replace(each, label=label)
        for each, label in zip(plot.series, labels.values(), strict=True)
    ]
    return dataclasses.replace(
        plot, series=tuple(series), has_legend=has_legend, legend_order=order
    )
