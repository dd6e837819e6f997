"""`twoway`, `scatter` and `line`."""

import dataclasses

from statlasso.commands.graphs import layers
from statlasso.commands.graphs.distributions import DensityLayer, HistogramLayer
from statlasso.commands.graphs.options import GraphOptions
from statlasso.errors import syntax_error, unsupported
from statlasso.language.binding import bind
from statlasso.language.clauses import split_pieces
from statlasso.language.expression_tree import Binary
from statlasso.language.kinds import Kind
from statlasso.language.spelling import Spelling
from statlasso.language.syntax import Subset, if_in, whole_line
from statlasso.language.words import first_word
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State

_LAYERS: dict[str, type[layers.Layer]] = {
    "SCatter": layers.Points,
    "LIne": layers.Line,
    "CONnected": layers.Connected,
    "bar": layers.Bars,
    "rcap": layers.Spikes,
    "rspike": layers.Spikes,
    "rarea": layers.Band,
    "lfit": layers.LinearFit,
    "qfit": layers.QuadraticFit,
    "lfitci": layers.LinearFitWithBand,
    "HISTogram": HistogramLayer,
    "kdensity": DensityLayer,
}


class _Overall(GraphOptions):
    subset: Subset = if_in()


def _read_layer(text: str) -> layers.Layer:
    name, rest = first_word(text)
    for declared, layer in _LAYERS.items():
        if Spelling.of(declared).accepts(name):
            return bind(layer, rest)
    raise unsupported(f"twoway {name}", hint="the plot types are " + ", ".join(_LAYERS).lower())


def _read_graph(text: str) -> tuple[list[layers.Layer], _Overall]:
    """Layers stand in parentheses, or between double bars."""
    found, overall = [], ""
    for part in (each.strip() for each in text.split("||")):
        while part.startswith("("):
            piece = split_pieces(part)[0]
            found += _read_graph(piece[1:-1])[0]
            part = part[len(piece) :].strip()
        if part.startswith((",", "if ", "in ")):
            overall += f" {part}"
        elif part:
            found.append(_read_layer(part))
    if not found:
        raise syntax_error(hint="write twoway (scatter y x) (lfit y x)")
    return found, bind(_Overall, overall)


def _graph_kind(first: str, placeholder: str) -> Kind[tuple[list[layers.Layer], _Overall]]:
    examples = {"scatter": layers.Points, "histogram": HistogramLayer}
    return Kind(
        placeholder, lambda text: _read_graph(first + text), "variables", suboptions=examples
    )


@command("TWoway", "GRaph TWoway", example="twoway (scatter score x1) (lfit score x1)")
class Twoway(Command):
    """Draw layers on the same axes.

    They are scatter, line, connected, bar, rcap, rspike, rarea, lfit, qfit, lfitci, histogram
    and kdensity.
    """

    graph: tuple[list[layers.Layer], _Overall] = whole_line(
        _graph_kind("", "(plottype varlist [if] [, options]) ... [, options]")
    )

    def run(self, state: State) -> None:
        listed, options = self.graph
        drawn = [
            dataclasses.replace(each, subset=_both(each.subset, options.subset)).drawn(state)
            for each in listed
        ]
        for layer in reversed(listed):
            given = {
                name: getattr(layer, name)
                for name, slot in GraphOptions.slots.items()
                if getattr(options, name) == slot.default
            }
            options = dataclasses.replace(options, **given)
        options.show(state, layers.plot_of(drawn))


def _both(own: Subset, overall: Subset) -> Subset:
    condition = own.condition or overall.condition
    if own.condition and overall.condition:
        condition = Binary("&", own.condition, overall.condition)
    return Subset(condition, own.rows or overall.rows)


@command("SCatter", example="scatter score x1 || lfit score x1")
class Scatter(Twoway):
    """Plot variables against the last one."""

    graph: tuple[list[layers.Layer], _Overall] = whole_line(
        _graph_kind("scatter ", "varlist [if] [in] [, options]")
    )


@command("line", example="line score id in 1/50")
class Line(Twoway):
    """Join the values of variables against the last one."""

    graph: tuple[list[layers.Layer], _Overall] = whole_line(
        _graph_kind("line ", "varlist [if] [in] [, options]")
    )
