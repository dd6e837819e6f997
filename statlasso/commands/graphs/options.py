"""The options that every graph command takes, and what becomes of a finished graph."""

import dataclasses
import itertools
import re
import unicodedata
from typing import Literal

from statlasso.commands.graphs.files import save_graph
from statlasso.commands.graphs.looks import LookOptions
from statlasso.data.formats import macro_text
from statlasso.errors import StataError
from statlasso.language.binding import suboptions
from statlasso.language.clauses import parse_clauses, split_pieces
from statlasso.language.kinds import NAME, NUMLIST, RAW, Kind, real
from statlasso.language.numlists import parse_numlist
from statlasso.language.syntax import Syntax, argument, flag, option, repeated
from statlasso.language.words import unquoted
from statlasso.output.plots.model import Axis, Captions, Graph, Plot, Reference
from statlasso.runtime.state import State
from statlasso.runtime.targets import TARGET, Target

DEFAULT_NAME = "Graph"
_INCHES = real(1, 100)


def _before_comma(text: str) -> list[str]:
    pieces = split_pieces(text)
    return pieces[: pieces.index(",")] if "," in pieces else pieces


def _suboptions(text: str) -> dict[str, str]:
    return {each.name: each.argument or "" for each in parse_clauses(text).options}


def _symbol(match: re.Match[str]) -> str:
    case, letter = "CAPITAL" if match[1][0].isupper() else "SMALL", match[1].upper()
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {letter.replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        return match[0]


def _read_title(text: str) -> str:
    """Each quoted string is a line. Suboptions only style the text, as does its markup."""
    pieces = _before_comma(text)
    is_quoted = all(piece != unquoted(piece) for piece in pieces)
    title = "\n".join(map(unquoted, pieces)) if is_quoted else text.partition(",")[0].strip()
    return re.sub(
        r"\{(?:bf|it|sub|sup)\w*:([^{}]*)\}", r"\1", re.sub(r"\{&(\w+)\}", _symbol, title)
    )


TITLE = Kind("text", _read_title)


class _Name(Syntax):
    name: str = argument(NAME)
    replace: bool = flag("replace", "overwrite a graph of this name")


class _Lines(LookOptions):
    values: tuple[float, ...] = argument(NUMLIST)


class WholeGraphOptions(Syntax):
    title: str | None = option("TItle", TITLE, "overall title")
    subtitle: str | None = option("SUBtitle", TITLE, "a line below the title")
    notes: tuple[str, ...] = repeated("note CAPtion", TITLE, "a note below the graph")
    width: float | None = option("XSIZe", _INCHES, "width in inches")
    height: float | None = option("YSIZe", _INCHES, "height in inches")
    graph_name: _Name | None = option("name", suboptions(_Name, "name[, replace]"), "keep it")
    saving: Target | None = option("SAVing", TARGET, "save it as .gph, or as an image")
    is_hidden: bool = flag("nodraw", "do not show it")
    cosmetics: tuple[str, ...] = repeated(
        "SCHeme GRAPHRegion PLOTRegion BGColor ASPECTratio scale iscale IMargin "
        "XTIck YTIck XMTIck YMTIck XMLabel YMLabel",
        RAW,
        "accepted; has no effect",
    )

    def captions(self, default: Captions) -> Captions:
        return Captions(
            default.title if self.title is None else self.title,
            default.subtitle if self.subtitle is None else self.subtitle,
            "\n".join(self.notes) if self.notes else default.note,
        )

    def show_graph(self, state: State, graph: Graph) -> None:
        """Keep the graph under its name, save it if asked, and put it on any screen."""
        width, height = self.width or graph.width, self.height or graph.height
        graph = dataclasses.replace(graph, width=width, height=height)
        name = self.graph_name.name if self.graph_name else DEFAULT_NAME
        if self.graph_name and name in state.graphs and not self.graph_name.replace:
            raise StataError(f"graph {name} already exists", 110, hint="add replace inside name()")
        if self.saving:
            save_graph(state, graph, self.saving)
        state.graphs.pop(name, None)  # the last one is the current graph
        state.graphs[name] = graph
        if not self.is_hidden and state.settings.shows_graphs:
            state.out.screen.show_graph(name, graph)


class GraphOptions(WholeGraphOptions):
    x_title: str | None = option("XTItle", TITLE, "title of the x axis")
    y_title: str | None = option("YTItle", TITLE, "title of the y axis")
    x_labels: tuple[str, ...] = repeated("XLAbel", RAW, "where the x axis is labelled")
    y_labels: tuple[str, ...] = repeated("YLAbel", RAW, "where the y axis is labelled")
    x_scale: str = option("XSCale", RAW, "log, reverse or range()", default="")
    y_scale: str = option("YSCale", RAW, "log, reverse or range()", default="")
    x_lines: tuple[_Lines, ...] = repeated("XLIne", suboptions(_Lines, "numlist"), "vertical lines")
    y_lines: tuple[_Lines, ...] = repeated("YLIne", suboptions(_Lines, "numlist"), "level lines")
    legend: tuple[str, ...] = repeated("LEGend", RAW, "on, off, label() or order()")

    def show(self, state: State, plot: Plot) -> None:
        """Apply these options to a plot, and make it the current graph."""
        lines: list[tuple[Literal["x", "y"], _Lines]] = [("x", each) for each in self.x_lines]
        lines += [("y", each) for each in self.y_lines]
        added = [
            Reference(axis, at, look=each.look()) for axis, each in lines for at in each.values
        ]
        plot = dataclasses.replace(
            plot,
            x=_axis(plot.x, self.x_title, self.x_labels, self.x_scale),
            y=_axis(plot.y, self.y_title, self.y_labels, self.y_scale),
            references=(*plot.references, *added),
            captions=self.captions(plot.captions),
        )
        self.show_graph(state, Graph((_with_legend(plot, " ".join(self.legend)),)))


def _axis(axis: Axis, title: str | None, labels: tuple[str, ...], scale: str) -> Axis:
    changes = _suboptions(f", {scale}")
    reaches = [text for name, text in changes.items() if "range".startswith(name)]
    axis = dataclasses.replace(
        axis,
        title=axis.title if title is None else title,
        is_log="log" in changes or (axis.is_log and "nolog" not in changes),
        is_reversed=axis.is_reversed or any(name.startswith("rev") for name in changes),
        includes=axis.includes + parse_numlist(" ".join(reaches)),
    )
    for text in labels:
        angle = _suboptions(text).get("angle", "")
        angle = "90" if angle.startswith("v") else angle if angle.isdecimal() else "0"
        ticks = _ticks(_before_comma(text))
        axis = dataclasses.replace(
            axis, ticks=axis.ticks if ticks is None else ticks, tick_angle=float(angle)
        )
    return axis


def _ticks(pieces: list[str]) -> tuple[tuple[float, str], ...] | None:
    """Numbers, each of which a quoted label may follow. None leaves the ticks to the drawing."""
    if pieces == ["none"]:
        return ()
    if not pieces or pieces[0].startswith(("#", "minmax")):
        return None
    ticks: list[tuple[float, str]] = []
    numbers = ""
    for piece in [*pieces, None]:
        if piece is not None and piece == unquoted(piece):
            numbers += f" {piece}"
            continue
        ticks += [(value, macro_text(value)) for value in parse_numlist(numbers)]
        numbers = ""
        if piece is not None and ticks:
            ticks[-1] = ticks[-1][0], unquoted(piece)
    return tuple(ticks)


def _with_legend(plot: Plot, text: str) -> Plot:
    labels = {str(number): series.label for number, series in enumerate(plot.series, 1)}
    has_legend = plot.has_legend
    for name, argument_text in parse_clauses(f", {text}").options:
        pieces = split_pieces(argument_text or "")
        if name in ("on", "off"):
            has_legend = name == "on"
        elif name in ("lab", "labe", "label") and pieces:
            labels[pieces[0]], has_legend = _read_title(" ".join(pieces[1:])), True
        elif name == "order":
            renamed = {a: unquoted(b) for a, b in itertools.pairwise(pieces) if '"' in b}
            labels = {key: renamed.get(key, labels[key]) if key in pieces else "" for key in labels}
            has_legend = True
    series = [
        dataclasses.replace(each, label=labels[str(number)])
        for number, each in enumerate(plot.series, 1)
    ]
    return dataclasses.replace(plot, series=tuple(series), has_legend=has_legend)
