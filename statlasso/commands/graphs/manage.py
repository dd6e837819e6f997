"""`graph export`, `save`, `use`, `display`, `combine`, `dir`, `drop` and `close`."""

import dataclasses

from statlasso.commands.graphs.files import export_graph, load_graph, save_graph
from statlasso.commands.graphs.options import WholeGraphOptions, grid_of
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import FILENAME, NAME, WORDS, choice, integer
from statlasso.language.syntax import argument, flag, option
from statlasso.output.plots.model import Captions, Graph
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State
from statlasso.runtime.targets import Target

_DRAWN = "lasso linear score x1-x9, rseed(1) nolog\ncvplot, name(cv)\n"
_PIXELS = integer(8, 16_000)


def find_graph(state: State, name: str | None) -> Graph:
    """The graph of this name, or the last one drawn."""
    if name is None and state.graphs:
        return next(reversed(state.graphs.values()))
    if name is None:
        raise StataError("could not find Graph window", 693, hint="draw a graph first")
    if name not in state.graphs:
        raise StataError(f"graph {name} not found", 111, word=name)
    return state.graphs[name]


@command("GRaph export", example="histogram age\ngraph export age.png, replace")
class GraphExport(Command, Target):
    """Write the last graph as an image: .png, .svg, .pdf, .eps, .jpg or .tif."""

    format_name: str | None = option(
        "as", choice("png", "svg", "pdf", "eps", "jpg", "tif"), "the format, whatever the suffix"
    )
    graph_name: str | None = option("name", NAME, "write this graph instead")
    width: int | None = option("WIDth", _PIXELS, "width of a bitmap, in pixels")
    height: int | None = option("HEIght", _PIXELS, "height of a bitmap, in pixels")

    def run(self, state: State) -> None:
        graph = find_graph(state, self.graph_name)
        pixels = self.width
        if self.width and self.height:
            graph = dataclasses.replace(graph, height=graph.width * self.height / self.width)
        elif self.height:
            pixels = round(self.height * graph.width / graph.height)
        export_graph(state, graph, self, self.format_name, pixels)


@command("GRaph save", example="histogram age\ngraph save age, replace")
class GraphSave(Command):
    """Save a graph for `graph use` or `graph combine`. Stata cannot read the file."""

    words: tuple[str, ...] = argument(dataclasses.replace(WORDS, placeholder="[name] filename"))
    replace: bool = flag("replace", "overwrite the file if it exists")
    as_is: bool = flag("asis", "accepted; has no effect")

    def run(self, state: State) -> None:
        *names, filename = self.words
        if len(names) > 1:
            raise syntax_error(hint="put quotes around a file name that holds blanks")
        graph = find_graph(state, names[0] if names else None)
        save_graph(state, graph, Target(filename=filename, replace=self.replace))


@command("GRaph use", example="histogram age, saving(age, replace)\ngraph use age")
class GraphUse(Command, WholeGraphOptions):
    """Draw a graph that statlasso saved."""

    filename: str = argument(FILENAME)

    def run(self, state: State) -> None:
        self.show_graph(state, load_graph(state, self.filename))


@command("GRaph DIsplay", example=_DRAWN + "graph display cv")
class GraphDisplay(Command, WholeGraphOptions):
    """Draw a graph again."""

    shown: str | None = argument(NAME, default=None)

    def run(self, state: State) -> None:
        self.show_graph(state, find_graph(state, self.shown))


@command("GRaph combine", example=_DRAWN + "coefpath, name(path)\ngraph combine cv path")
class GraphCombine(Command, WholeGraphOptions):
    """Put graphs side by side. Each is a name, or a file that ends in .gph."""

    parts: tuple[str, ...] = argument(WORDS)
    n_rows: int | None = option("Rows", integer(1, 20), "number of rows")
    n_columns: int | None = option("Cols", integer(1, 20), "number of columns")
    shares_x: bool = flag("XCOMmon", "give all the same x axis")
    shares_y: bool = flag("YCOMmon", "give all the same y axis")

    def run(self, state: State) -> None:
        graphs = [
            load_graph(state, part) if part.endswith(".gph") else find_graph(state, part)
            for part in self.parts
        ]
        plots = tuple(plot for graph in graphs for plot in graph.plots)
        graph = grid_of(plots, self.n_rows, self.n_columns, self.captions(Captions()))
        self.show_graph(
            state, dataclasses.replace(graph, shares_x=self.shares_x, shares_y=self.shares_y)
        )


@command("GRaph dir", example=_DRAWN + "graph dir")
class GraphDir(Command):
    """List the graphs in memory."""

    def run(self, state: State) -> None:
        state.out.show("    " + "  ".join(sorted(state.graphs)))
        state.post_r({"list": " ".join(sorted(state.graphs))})


@command("GRaph drop", example=_DRAWN + "graph drop cv")
class GraphDrop(Command):
    """Forget the named graphs, or `_all`."""

    dropped: tuple[str, ...] = argument(WORDS)

    def run(self, state: State) -> None:
        names = list(state.graphs) if self.dropped in (("_all",), ("*",)) else self.dropped
        for name in names:
            find_graph(state, name)
        state.graphs = {name: each for name, each in state.graphs.items() if name not in names}


@command("GRaph close", example="graph close _all")
class GraphClose(Command):
    """Close graph windows. The graphs stay in memory."""

    closed: tuple[str, ...] = argument(WORDS, default=())

    def run(self, state: State) -> None:
        names = list(state.graphs) if self.closed == ("_all",) else self.closed
        for name in names or list(state.graphs)[-1:]:
            state.out.screen.close_graph(name)


@command("SEt GRaphics", example="set graphics off")
class SetGraphics(Command):
    """Say whether graphs appear on the screen. They can be exported either way."""

    switch: str = argument(choice("on", "off"))

    def run(self, state: State) -> None:
        state.settings.shows_graphs = self.switch == "on"
