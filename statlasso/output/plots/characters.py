"""Draws a graph with characters, for a terminal that has no windows."""

from typing import Any

import numpy as np
import plotext

from statlasso.output.plots.model import Graph, Plot

_MOST_LABELS = 6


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
    for series in plot.series:
        is_known = np.isfinite(series.x) & np.isfinite(series.y)
        x, y = series.x[is_known].tolist(), series.y[is_known].tolist()
        if x and series.kind == "bars":
            figure.draw(figure.bar(x, y, width=1, _reset_ticks=False))
        elif x and series.kind in ("line", "connected", "points"):
            signal = figure.signal(x, y, marker="braille").lines(series.kind != "points")
            figure.draw(signal.label(series.label) if has_legend and series.label else signal)
    for name, axis in (("x", plot.x), ("y", plot.y)):
        figure.label(axis.title, name)
        figure.ruler(name).scale("log" if axis.is_log else "linear")
        figure.ruler(name).direction(-1 if axis.is_reversed else 1)
    for reference in plot.references:
        figure.line(reference.value, "vertical" if reference.axis == "x" else "horizontal")
    figure.title(plot.captions.title)
    notes = [reference.label for reference in plot.references] + [plot.captions.note]
    return "\n".join([figure.build().string().rstrip("\n"), *filter(None, notes)])
