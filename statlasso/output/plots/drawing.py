"""Draws a graph with matplotlib. No screen is needed, and no text is read as mathematics."""

import itertools
from typing import Any, BinaryIO

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from matplotlib.transforms import ScaledTranslation

from statlasso.data.formats import formatted
from statlasso.output.plots.model import Axis, Graph, HeatMap, Plot, Reference, Series

FORMATS = ("png", "svg", "pdf", "eps", "jpg", "tif")
PALETTE = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c564b"),
    *("#17334f", "#999933", "#882255", "#777777"),
)
_STYLE: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#ebebeb",
    "legend.frameon": False,
    "legend.fontsize": 9,
}
_END_LABEL_GAP = 0.042  # of the plot's height


def write_graph(graph: Graph, file: BinaryIO, format_name: str, pixels: int | None = None) -> None:
    """`pixels` is the width of a bitmap."""
    with mpl.rc_context(_STYLE):
        figure = draw(graph, Figure())
        figure.savefig(file, format=format_name, dpi=pixels / graph.width if pixels else 200)


def draw(graph: Graph, figure: Figure) -> Figure:
    with mpl.rc_context(_STYLE):
        figure.set_size_inches(graph.width, graph.height)
        figure.set_layout_engine("constrained")
        n_rows = -(-len(graph.plots) // graph.n_columns)
        grid = figure.subplots(
            n_rows, graph.n_columns, squeeze=False, sharex=graph.shares_x, sharey=graph.shares_y
        )
        for axes, plot in itertools.zip_longest(grid.flat, graph.plots):
            if plot is None:
                axes.remove()
            else:
                _draw_plot(axes, plot)
        if heading := "\n".join(filter(None, [graph.captions.title, graph.captions.subtitle])):
            figure.suptitle(heading, fontsize=13)
        if graph.captions.note:
            figure.supxlabel(graph.captions.note, x=0.01, ha="left", fontsize=8)
    return figure


def _draw_plot(axes: Axes, plot: Plot) -> None:
    colors = [
        series.look.color or default
        for series, default in zip(plot.series, itertools.cycle(PALETTE))
    ]
    for series, color in zip(plot.series, colors, strict=True):
        _draw_series(axes, series, color)
    if plot.heat_map:
        _draw_heat_map(axes, plot.heat_map)
    for reference in plot.references:
        _draw_reference(axes, reference)
    _set_axis(axes, "x", plot.x)
    _set_axis(axes, "y", plot.y)
    _label_ends(axes, plot, colors)
    axes.set_title("\n".join(filter(None, [plot.captions.title, plot.captions.subtitle])))
    _draw_legend_and_note(axes, plot)


def _draw_legend_and_note(axes: Axes, plot: Plot) -> None:
    """Both go below the x axis, where no line can run through them."""
    above: Artist = axes.xaxis.label
    # matplotlib hides a label that starts with an underscore, so each was given a blank first.
    handles, labels = axes.get_legend_handles_labels()
    if plot.has_legend and labels:
        drop = ScaledTranslation(0, -0.5 if plot.x.title else -0.3, axes.figure.dpi_scale_trans)
        above = axes.legend(
            handles,
            labels,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=axes.transAxes + drop,
            ncols=max(1, min(len(labels), 64 // (max(map(len, labels)) + 6))),
        )
    if plot.captions.note:
        place: dict[str, Any] = {
            "xycoords": ("axes fraction", above),
            "textcoords": "offset points",
        }
        axes.annotate(plot.captions.note, (0, 0), (0, -4), va="top", fontsize=8, **place)


def _draw_series(axes: Axes, series: Series, color: str) -> None:
    look, x, y = series.look, series.x, series.y
    low = np.zeros(len(y)) if series.low is None else series.low
    label = f" {series.label}" if series.label else None
    if series.kind == "bars":
        outline: dict[str, Any] = {"edgecolor": "white", "linewidth": 0.5}
        axes.bar(x, y - low, series.bar_width, low, color=color, label=label, **outline)
    elif series.kind == "spikes":
        axes.vlines(x, low, y, color, linewidth=look.width or 0.8, label=label or "")
    elif series.kind == "band":
        axes.fill_between(x, low, y, color=color, alpha=0.25, linewidth=0, label=label)
    else:
        axes.plot(
            x,
            y,
            color=color,
            label=label,
            linewidth=look.width or 1.5,
            linestyle="none" if series.kind == "points" else look.pattern or "solid",
            marker=(look.marker or "o") if series.kind != "line" or len(x) == 1 else "",
            markersize=look.size or 4,
            markerfacecolor="none" if look.is_hollow else color,
        )


def _draw_heat_map(axes: Axes, heat_map: HeatMap) -> None:
    image = axes.imshow(heat_map.values, cmap="RdBu_r", vmin=-1, vmax=1)
    axes.figure.colorbar(image, ax=axes)
    axes.grid(False)
    places = range(0, len(heat_map.names), 1 + len(heat_map.names) // 36)
    names, size = [heat_map.names[place] for place in places], 9 if len(places) < 20 else 6
    axes.set_xticks(places, names, rotation=90, fontsize=size)
    axes.set_yticks(places, names, fontsize=size)


def _draw_reference(axes: Axes, reference: Reference) -> None:
    look = reference.look
    (axes.axvline if reference.axis == "x" else axes.axhline)(
        reference.value,
        color=look.color or "#444444",
        linewidth=look.width or 1,
        linestyle=look.pattern or "dashed",
        label=f" {reference.label}" if reference.label else None,
    )


def _set_axis(axes: Axes, name: str, axis: Axis) -> None:
    drawn = axes.xaxis if name == "x" else axes.yaxis
    drawn.set_label_text(axis.title)
    if axis.is_log:
        axes.set(**{f"{name}scale": "log"})
        low, high = drawn.get_data_interval()
        is_short = 0 < low < high < 100 * low
        drawn.set_major_locator(LogLocator(subs=(1, 2, 5) if is_short else (1,)))
        drawn.set_major_formatter(FuncFormatter(lambda at, _: formatted(at, "%9.0g").strip()))
        drawn.set_minor_formatter(NullFormatter())
    if axis.includes:
        low, high = drawn.get_view_interval()
        axes.set(**{f"{name}lim": (min(low, *axis.includes), max(high, *axis.includes))})
    if axis.ticks is not None:
        drawn.set_ticks([at for at, _ in axis.ticks], [text for _, text in axis.ticks])
    if axis.tick_angle:
        drawn.set_tick_params(labelrotation=axis.tick_angle)
    if axis.is_reversed:
        drawn.set_inverted(True)


def _label_ends(axes: Axes, plot: Plot, colors: list[str]) -> None:
    """Names in the right margin, moved apart just enough not to overlap."""
    low, high = axes.get_ylim()
    ends = sorted(
        ((series.y[-1] - low) / (high - low), series.end_label, color)
        for series, color in zip(plot.series, colors, strict=True)
        if series.end_label
    )
    if not ends:
        return
    steps = _END_LABEL_GAP * np.arange(len(ends))
    slack = np.array([height for height, _, _ in ends]) - steps
    pushed_up, pushed_down = np.maximum.accumulate(slack), np.minimum.accumulate(slack[::-1])[::-1]
    heights = np.clip((pushed_up + pushed_down) / 2, 0, 1 - steps[-1]) + steps
    for height, (_, label, color) in zip(heights, ends, strict=True):
        axes.text(1.005, height, label, transform=axes.transAxes, color=color, va="center", size=8)
