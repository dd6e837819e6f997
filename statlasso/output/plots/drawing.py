"""Draws a graph with matplotlib. No screen is needed, and no text is read as mathematics."""

import itertools
from typing import Any, BinaryIO

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import ScaledTranslation

from statlasso.numerics.arrays import Floats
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
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 9),
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#ebebeb",
    "legend.frameon": False,
    "legend.fontsize": 9,
}
_LEGEND_CHARACTERS_PER_INCH = 13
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
    usual = zip(plot.series, itertools.cycle(PALETTE))
    colors = [_resolved(series.look.color, color) for series, color in usual]
    marks = [_draw_series(axes, *each) for each in zip(plot.series, colors, strict=True)]
    places = range(len(marks)) if plot.legend_order is None else plot.legend_order
    keys = [(marks[place], plot.series[place].label) for place in places]
    if plot.heat_map:
        _draw_heat_map(axes, plot.heat_map)
    keys += [(_draw_reference(axes, each), each.label) for each in plot.references]
    for each in plot.annotations:
        axes.text(each.x, each.y, each.text, ha="center", va="center")
    _set_axis(axes, "x", plot.x)
    _set_axis(axes, "y", plot.y)
    _label_ends(axes, plot, colors)
    axes.set_title("\n".join(filter(None, [plot.captions.title, plot.captions.subtitle])))
    _draw_legend_and_note(axes, plot, [key for key in keys if key[1]])


def _resolved(color: str | None, usual: str) -> str:
    if color is None:
        return usual
    return usual + color[1:] if len(color) == len("#aa") else color


def _draw_legend_and_note(axes: Axes, plot: Plot, keys: list[tuple[Any, str]]) -> None:
    """Both go below the x axis, where no line can run through them."""
    above: Artist = axes.xaxis.label
    if plot.has_legend and keys:
        labels = [f" {label}" for _, label in keys]  # matplotlib hides one that starts with _
        drop = ScaledTranslation(0, -0.5 if plot.x.title else -0.3, axes.figure.dpi_scale_trans)
        room = int(_LEGEND_CHARACTERS_PER_INCH * axes.bbox.width / axes.figure.dpi)
        above = axes.legend(
            [mark for mark, _ in keys],
            labels,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=axes.transAxes + drop,
            ncols=max(1, min(len(labels), room // (max(map(len, labels)) + 6))),
        )
    if plot.captions.note:
        place: dict[str, Any] = {
            "xycoords": ("axes fraction", above),
            "textcoords": "offset points",
        }
        axes.annotate(plot.captions.note, (0, 0), (0, -4), va="top", fontsize=8, **place)


def _draw_series(axes: Axes, series: Series, color: str) -> Any:
    """Returns what stands for the series in a legend."""
    _label_points(axes, series)
    low = np.zeros(len(series.y)) if series.low is None else series.low
    if series.kind == "bars":
        bar: Any = axes.barh if series.is_horizontal else axes.bar
        outline: dict[str, Any] = {
            "edgecolor": _resolved(series.look.outline, "#ffffff"),
            "linewidth": series.look.width or 0.5,
        }
        bar(series.x, series.y - low, series.bar_width, low, color=color, **outline)
        return Patch(facecolor=color, **outline)
    if series.kind == "band":
        fill = axes.fill_betweenx if series.is_horizontal else axes.fill_between
        is_opaque = color[7:] in ("", "ff")
        return fill(
            series.x, low, series.y, color=color, alpha=0.3 if is_opaque else None, linewidth=0
        )
    if series.kind in ("spikes", "capped"):
        return _draw_spikes(axes, series, low, color)
    return _draw_points(axes, series, color)


def _placed(series: Series, x: Any, y: Any) -> tuple[Any, Any]:
    return (y, x) if series.is_horizontal else (x, y)


def _draw_spikes(axes: Axes, series: Series, low: Floats, color: str) -> Any:
    if series.kind == "capped":
        cap = "|" if series.is_horizontal else "_"
        for ends in (low, series.y):
            axes.plot(*_placed(series, series.x, ends), cap, color=color)
    lines = axes.hlines if series.is_horizontal else axes.vlines
    return lines(series.x, low, series.y, color, linewidth=series.look.width or 0.8)


def _draw_points(axes: Axes, series: Series, color: str) -> Any:
    look, (x, y) = series.look, _placed(series, series.x, series.y)
    size, face = look.size or 4, "none" if look.is_hollow else color
    marker: Any = look.marker or "o"
    if series.areas is not None and series.kind == "points":
        return axes.scatter(
            x, y, size**2 * series.areas, marker=marker, facecolor=face, edgecolor=color
        )
    pattern = look.pattern or "solid"
    return axes.plot(
        x,
        y,
        color=color,
        linewidth=look.width or 1.5,
        linestyle="none" if series.kind == "points" else pattern,
        marker=marker if series.kind != "line" or len(x) == 1 else "",
        markersize=size,
        markerfacecolor=face,
    )[0]


def _label_points(axes: Axes, series: Series) -> None:
    place: dict[str, Any] = {"xytext": (4, 0), "ha": "left", "va": "center"}
    if series.kind == "bars" and not series.is_horizontal:
        place = {"xytext": (0, 2), "ha": "center", "va": "bottom"}
    for text, x, y in zip(series.point_labels, series.x, series.y, strict=False):
        axes.annotate(text, _placed(series, x, y), textcoords="offset points", size=8, **place)


def _draw_heat_map(axes: Axes, heat_map: HeatMap) -> None:
    image = axes.imshow(heat_map.values, cmap="RdBu_r", vmin=-1, vmax=1)
    axes.figure.colorbar(image, ax=axes)
    axes.grid(False)
    places = range(0, len(heat_map.names), 1 + len(heat_map.names) // 36)
    names, size = [heat_map.names[place] for place in places], 9 if len(places) < 20 else 6
    axes.set_xticks(places, names, rotation=90, fontsize=size)
    axes.set_yticks(places, names, fontsize=size)


def _draw_reference(axes: Axes, reference: Reference) -> Artist:
    look = reference.look
    draw_line = axes.axvline if reference.axis == "x" else axes.axhline
    return draw_line(
        reference.value,
        color=_resolved(look.color, "#444444"),
        linewidth=look.width or 1,
        linestyle=look.pattern or "dashed",
    )


def _set_axis(axes: Axes, name: str, axis: Axis) -> None:
    drawn = axes.xaxis if name == "x" else axes.yaxis
    drawn.set_label_text(axis.title)
    if axis.is_log:
        axes.set(**{f"{name}scale": "log"})
        low, high = drawn.get_data_interval()
        is_short = 0 < low < high < 100 * low
        drawn.set_major_locator(LogLocator(subs=(1, 2, 5) if is_short else (1,)))
        drawn.set_minor_formatter(NullFormatter())
    if axis.format.startswith("%t") and not axis.is_log:  # dates are wide, and whole
        drawn.set_major_locator(MaxNLocator(4, integer=True))
    if axis.is_log or axis.format:
        drawn.set_major_formatter(FuncFormatter(lambda at, _: axis.tick_text(at)))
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
