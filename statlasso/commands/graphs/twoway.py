"""`twoway`, `scatter`, `line`, `histogram` and `kdensity`."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from statlasso.commands.graphs import fits, layers
from statlasso.commands.graphs.distributions import DensityLayer, HistogramLayer
from statlasso.commands.graphs.layers import PanelOptions
from statlasso.data.formats import formatted
from statlasso.errors import syntax_error, unsupported
from statlasso.language.binding import bind
from statlasso.language.clauses import split_pieces
from statlasso.language.expression_tree import Binary
from statlasso.language.kinds import Kind
from statlasso.language.spelling import Spelling
from statlasso.language.syntax import Role, Subset, Syntax, option, whole_line
from statlasso.language.words import first_word
from statlasso.output.plots.model import Captions, Plot
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State

_LAYERS: dict[str, type[layers.Layer]] = {
    "SCatter": layers.Points,
    "LIne": layers.Line,
    "CONnected": layers.Connected,
    "bar": layers.Bars,
    "area": layers.Area,
    "rcap": layers.CappedSpikes,
    "rspike": layers.Spikes,
    "rarea": layers.Band,
    "lfit": fits.LinearFit,
    "qfit": fits.QuadraticFit,
    "lfitci": fits.LinearFitWithBand,
    "qfitci": fits.QuadraticFitWithBand,
    "lowess": fits.Lowess,
    "function": fits.Function,
    "HISTogram": HistogramLayer,
    "kdensity": DensityLayer,
}


def _read_layer(text: str) -> layers.Layer:
    name, rest = first_word(text)
    for declared, layer in _LAYERS.items():
        if Spelling.of(declared).accepts(name):
            return bind(layer, rest)
    raise unsupported(f"twoway {name}", hint="the plot types are " + ", ".join(_LAYERS).lower())


def _read_graph(text: str) -> tuple[list[layers.Layer], PanelOptions]:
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
    return found, bind(PanelOptions, overall)


def _graph_kind(first: str, placeholder: str) -> Kind[tuple[list[layers.Layer], PanelOptions]]:
    examples = {"scatter": layers.Points, "histogram": HistogramLayer}
    return Kind(
        placeholder, lambda text: _read_graph(first + text), "variables", suboptions=examples
    )


@command("TWoway", "GRaph TWoway", example="twoway (scatter score x1) (lfit score x1)")
class Twoway(Command):
    """Draw layers on the same axes.

    They are scatter, line, connected, bar, area, rcap, rspike, rarea, lfit, qfit, lfitci, qfitci,
    lowess, function, histogram and kdensity.
    """

    graph: tuple[list[layers.Layer], PanelOptions] = whole_line(
        _graph_kind("", "(plottype varlist [if] [, options]) ... [, options]")
    )

    def run(self, state: State) -> None:
        listed, overall = self.graph
        restricted = [
            dataclasses.replace(each, subset=_both(each.subset, overall.subset)) for each in listed
        ]
        if len(listed) == 1:
            overall = dataclasses.replace(overall, subset=restricted[0].subset)
        _merged(listed, overall).show_panels(state, lambda panel: _plot(panel, restricted))


def _plot(state: State, listed: Sequence[layers.Layer]) -> Plot:
    return layers.plot_of([layer.drawn(state) for layer in listed])


def _merged(listed: Sequence[layers.Layer], overall: PanelOptions) -> PanelOptions:
    """The options of the whole graph, wherever they were typed. Of two, the later holds."""
    merged: dict[str, Any] = {}
    for name, slot in PanelOptions.slots.items():
        given = [
            getattr(each, name)
            for each in (*listed, overall)
            if getattr(each, name) != slot.default
        ]
        if slot.is_option and given:
            merged[name] = sum(given, ()) if slot.role is Role.REPEATED else given[-1]
    return dataclasses.replace(overall, **merged)


def _both(own: Subset, overall: Subset) -> Subset:
    condition = own.condition or overall.condition
    if own.condition and overall.condition:
        condition = Binary("&", own.condition, overall.condition)
    return Subset(condition, own.rows or overall.rows)


@command("SCatter", example="scatter score x1 || lfit score x1")
class Scatter(Twoway):
    """Plot variables against the last one."""

    graph: tuple[list[layers.Layer], PanelOptions] = whole_line(
        _graph_kind("scatter ", "varlist [if] [in] [, options]")
    )


@command("line", example="line score id in 1/50")
class Line(Twoway):
    """Join the values of variables against the last one."""

    graph: tuple[list[layers.Layer], PanelOptions] = whole_line(
        _graph_kind("line ", "varlist [if] [in] [, options]")
    )


class _WithAddedLayers(Syntax):
    added: Sequence[layers.Layer] = option(
        "addplot", Kind("plots", lambda text: _read_graph(text)[0]), "draw these too", default=()
    )


@command("HISTogram", example="histogram age, percent")
class Histogram(Command, HistogramLayer, _WithAddedLayers):
    """Draw a histogram."""

    def run(self, state: State) -> None:
        if self.panels is None:
            state.out.show(self._report(state))
        self.show_panels(state, self._plot)

    def _report(self, state: State) -> str:
        left, width, number = self.bins(state)
        start = left + width / 2 if self.is_discrete else left
        start_text, width_text = (formatted(each, "%10.0g").strip() for each in (start, width))
        place = f"start={start_text}, width={width_text}"
        return f"({place})" if self.is_discrete else f"(bin={number}, {place})"

    def _plot(self, state: State) -> Plot:
        return dataclasses.replace(_plot(state, [self, *self.added]), has_legend=bool(self.added))


@command("kdensity", example="kdensity score, normal")
class Density(Command, DensityLayer, _WithAddedLayers):
    """Draw a kernel estimate of a density."""

    def run(self, state: State) -> None:
        self.show_panels(state, self._plot)
        state.post_r({"bwidth": self.half_width(state), "n": self.n_points, "kernel": self.kernel})

    def _plot(self, state: State) -> Plot:
        note = f"kernel = {self.kernel}, bandwidth = {self.half_width(state):.4f}"
        captions = Captions("Kernel density estimate", note=note)
        return dataclasses.replace(_plot(state, [self, *self.added]), captions=captions)
