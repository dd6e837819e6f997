"""Draws a graph with characters, for a terminal that has no windows."""

from typing import Any

import numpy as np
import plotext

from statlasso.numerics.arrays import Floats
from statlasso.output.plots.model import Axis, Graph, Plot

_MOST_LABELS, _LOG_TICKS = 6, 5


def draw_with_characters(graph: Graph, width: int, height: int) -> str:
    """Text with ANSI colours. The plots of a combined graph stand one below the other."""
    return "\n".join(_draw(plot, width, height) for plot in graph.plots)


def _draw(plot: Plot, width: int, height: int) -> str:
    figure: Any = plotext.figure
    figure.clear()
    figure.theme("simple")
    figure.plot_size(width, height)
    if plot.heat_map:
        figure.draw(figure.heatmap(np.nan_to_num(plot.heat_map.values).tolist()))
    has_legend = plot.has_legend and sum(bool(each.label) for each in plot.series) <= _MOST_LABELS
    drawn: dict[str, list[float]] = {"x": [], "y": []}
    for series in plot.series:
        points = np.array([_positions(series.x, plot.x), _positions(series.y, plot.y)])
        x, y = points[:, np.isfinite(points).all(axis=0)].tolist()
        drawn["x"] += x
        drawn["y"] += y
        if x and series.kind == "bars":
            figure.draw(figure.bar(x, y, width=1, _reset_ticks=False))
        elif x and series.kind in ("line", "connected", "points"):
            signal = figure.signal(x, y, marker="braille").lines(series.kind != "points")
            figure.draw(signal.label(series.label) if has_legend and series.label else signal)
    for name, axis in (("x", plot.x), ("y", plot.y)):
        figure.label(axis.title, name)
        if axis.is_log and drawn[name]:
            ticks = np.linspace(min(drawn[name]), max(drawn[name]), _LOG_TICKS).tolist()
            figure.ruler(name).ticks(ticks, [f"{10**each:.3g}" for each in ticks])
        figure.ruler(name).direction(-1 if axis.is_reversed else 1)
    for reference in plot.references:
        position = float(_positions(np.array(reference.value), getattr(plot, reference.axis)))
        if np.isfinite(position):
            figure.line(position, "vertical" if reference.axis == "x" else "horizontal")
    figure.title(plot.captions.title)
    notes = [reference.label for reference in plot.references] + [plot.captions.note]
    return "\n".join([figure.build().string().rstrip("\n"), *filter(None, notes)])


def _positions(values: Floats, axis: Axis) -> Floats:
    """plotext's own log scale misplaces reference lines, and fails on values below zero."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log10(values) if axis.is_log else values
