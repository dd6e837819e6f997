"""The options that every graph command takes, and what becomes of a finished graph."""

import dataclasses
import itertools
import math
from collections.abc import Sequence
from typing import Literal

from statlasso.commands.graphs.axes import TITLE, before_comma, with_labels, with_legend, with_scale
from statlasso.commands.graphs.files import save_graph
from statlasso.commands.graphs.looks import LookOptions
from statlasso.errors import StataError
from statlasso.language.binding import suboptions
from statlasso.language.kinds import NAME, NUMLIST, RAW, InvalidValue, Kind, real
from statlasso.language.syntax import Syntax, argument, flag, option, repeated
from statlasso.output.plots.model import Annotation, Axis, Captions, Graph, Plot, Reference
from statlasso.runtime.state import State
from statlasso.runtime.targets import TARGET, Target

DEFAULT_NAME = "Graph"
_INCHES = real(1, 100)


def _read_annotations(text: str) -> tuple[Annotation, ...]:
    pieces = before_comma(text)
    if len(pieces) % 3:
        raise InvalidValue('y x "text"')
    triples = zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True)
    return tuple(
        Annotation(real().read(x), real().read(y), TITLE.read(own)) for y, x, own in triples
    )


def grid_of(
    plots: Sequence[Plot], n_rows: int | None, n_columns: int | None, captions: Captions
) -> Graph:
    if n_columns is None:
        n_columns = math.ceil(len(plots) / n_rows if n_rows else math.sqrt(len(plots)))
    height = 3.8 * math.ceil(len(plots) / n_columns)
    return Graph(tuple(plots), n_columns, captions, 5.0 * n_columns, height)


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
    annotations: tuple[tuple[Annotation, ...], ...] = repeated(
        "TEXT", Kind('y x "text"', _read_annotations), "write text at a point"
    )

    def show(self, state: State, plot: Plot) -> None:
        """Apply these options to a plot, and make it the current graph."""
        self.show_graph(state, Graph((self.styled(plot),)))

    def styled(self, plot: Plot) -> Plot:
        lines = *_references("x", self.x_lines), *_references("y", self.y_lines)
        plot = dataclasses.replace(
            plot,
            x=_axis(plot.x, self.x_title, self.x_labels, self.x_scale),
            y=_axis(plot.y, self.y_title, self.y_labels, self.y_scale),
            references=plot.references + lines,
            captions=self.captions(plot.captions),
            annotations=tuple(itertools.chain(*self.annotations)),
        )
        return with_legend(plot, " ".join(self.legend))


def _references(axis: Literal["x", "y"], lines: Sequence[_Lines]) -> list[Reference]:
    return [Reference(axis, at, look=each.look()) for each in lines for at in each.values]


def _axis(axis: Axis, title: str | None, labels: Sequence[str], scale: str) -> Axis:
    if title is not None:
        axis = dataclasses.replace(axis, title=title)
    for text in labels:
        axis = with_labels(axis, text)
    return with_scale(axis, scale)
