"""Graphs on disk: as images, and as .gph files of our own that can be drawn again."""

from statlasso.output.plots.model import Graph
from statlasso.runtime.state import State, with_default_suffix
from statlasso.runtime.targets import Target

_KIND, _VERSION = "graph", 1
_SYNONYMS = {"jpeg": "jpg", "tiff": "tif"}


def save_graph(state: State, graph: Graph, target: Target) -> None:
    if not with_default_suffix(target.filename, ".gph").endswith(".gph"):
        export_graph(state, graph, target)
        return
    from statlasso.data.io.archive import write_archive

    with target.writing(state, ".gph") as file:
        write_archive(file, _KIND, _VERSION, lambda converter: converter.unstructure(graph))


def load_graph(state: State, filename: str) -> Graph:
    from statlasso.data.io.archive import read_archive

    shown_as = with_default_suffix(filename, ".gph")
    return read_archive(
        state.path(shown_as),
        shown_as,
        _KIND,
        _VERSION,
        lambda c, stored: c.structure(stored, Graph),
    )


def export_graph(
    state: State, graph: Graph, target: Target, name: str | None = None, pixels: int | None = None
) -> None:
    """`name` is the format; by default, the one that the file's suffix names."""
    from statlasso.output.plots.drawing import FORMATS, write_graph

    name = name or target.format_among([*FORMATS, *_SYNONYMS])
    name = _SYNONYMS.get(name, name)
    with target.writing(state, how=f" as {name.upper()} format") as file:
        write_graph(graph, file, name, pixels)
