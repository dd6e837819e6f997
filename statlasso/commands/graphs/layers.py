"""One layer of a two-way graph, and the layers that plot variables against each other."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from statlasso.commands.describe.frequencies import Categories, value_texts
from statlasso.commands.graphs.looks import LookOptions
from statlasso.commands.graphs.options import GraphOptions, WholeGraphOptions, grid_of
from statlasso.data.missing import to_nan
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations
from statlasso.language.binding import suboptions
from statlasso.language.kinds import RAW, VARIABLE, VARLIST, WORDS, integer, real
from statlasso.language.syntax import (
    Subset,
    Weight,
    argument,
    flag,
    if_in,
    option,
    repeated,
    weights,
)
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Ints, Mask
from statlasso.output.plots.model import Axis, Captions, Plot, Series, SeriesKind
from statlasso.runtime.sample import select_sample, selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variables, find_variable, find_variables

_MOST_PANELS = 64


class Drawn(NamedTuple):
    series: list[Series]
    x: Axis
    y: Axis = Axis()

    def turned(self) -> "Drawn":
        """With the axes swapped."""
        series = [dataclasses.replace(each, is_horizontal=True) for each in self.series]
        return Drawn(series, self.y, self.x)


def axis_of(state: State, variable: Variable) -> Axis:
    return Axis(
        variable.label or variable.name,
        format=variable.format if variable.format.startswith("%t") else "",
        value_labels=tuple(state.data.labels_of(variable.name).items()),
    )


def plot_of(layers: Sequence[Drawn]) -> Plot:
    """The y axis has a title only if the layers that give one agree."""
    series = tuple(each for layer in layers for each in layer.series)
    x = next((layer.x for layer in layers if layer.x.title), Axis())
    titled = {layer.y.title: layer.y for layer in layers if layer.y.title}
    y = next(iter(titled.values())) if len(titled) == 1 else Axis()
    return Plot(series, x, y, has_legend=len(series) > 1)


class _Panels(WholeGraphOptions):
    name: str = argument(VARIABLE)
    has_total: bool = flag("total", "add a panel of all the rows")
    n_rows: int | None = option("Rows", integer(1, 20), "number of rows")
    n_columns: int | None = option("Cols", integer(1, 20), "number of columns")
    legend: str | None = option("LEGend", RAW, "off hides it")


class PanelOptions(GraphOptions):
    subset: Subset = if_in()
    panels: _Panels | None = option(
        "by", suboptions(_Panels, "varname[, total]"), "a panel for each value"
    )

    def show_panels(self, state: State, make_plot: Callable[[State], Plot]) -> None:
        """`make_plot` is given a state whose rows are those of one panel."""
        if self.panels is None:
            self.show(state, make_plot(state))
            return
        by, plots = find_variable(state, self.panels.name), []
        for title, rows in self._panel_rows(state, by, self.panels.has_total):
            plot = self.styled(make_plot(dataclasses.replace(state, by_rows=rows)))
            has_legend = plot.has_legend and self.panels.legend != "off"
            plots.append(dataclasses.replace(plot, captions=Captions(title), has_legend=has_legend))
        usual = self.captions(Captions(note=f"Graphs by {by.label or by.name}"))
        graph = grid_of(
            plots, self.panels.n_rows, self.panels.n_columns, self.panels.captions(usual)
        )
        self.show_graph(state, dataclasses.replace(graph, shares_x=True, shares_y=True))

    def _panel_rows(self, state: State, by: Variable, has_total: bool) -> list[tuple[str, Mask]]:
        rows = selected_rows(state, self.subset) & ~by.is_missing()
        groups = Categories.of(state.data, by, rows)
        if not groups.labels:
            raise no_observations()
        if len(groups.labels) > _MOST_PANELS:
            raise StataError("too many values", 134, hint=f"by() draws up to {_MOST_PANELS} panels")
        values = by.values()
        panels = [
            (label, values == level)
            for label, level in zip(groups.labels, groups.values, strict=True)
        ]
        return [*panels, ("Total", rows)] if has_total else panels


class Layer(LookOptions, PanelOptions):
    """As in Stata, the options of the whole graph may stand in any of its layers."""

    def drawn(self, state: State) -> Drawn:
        raise TypeError(f"{type(self).__name__} does not define drawn()")


class Against(Layer):
    """Variables, of which x is the last."""

    varlist: Varlist = argument(VARLIST)
    order: Varlist | None = option("sort", VARLIST, "join the points in the order of x", bare=())

    def variables(self, state: State, least: int = 2) -> list[Variable]:
        variables = find_numeric_variables(state, self.varlist)
        if len(variables) < least:
            raise StataError("too few variables specified", 102)
        return variables

    def in_order(self, state: State, rows: Mask, x: Variable) -> Ints:
        places = np.flatnonzero(rows)
        if self.order is None:
            return places
        keys = find_variables(state, self.order) or [x]
        return places[np.lexsort([key.values(places) for key in reversed(keys)])]


class Points(Against):
    kind: ClassVar[SeriesKind] = "points"

    weight: Weight | None = weights("aweight", "fweight", "pweight")
    connections: tuple[str, ...] = option("Connect", WORDS, "l joins the points", default=())
    named_by: str | None = option("MLabel", VARIABLE, "write its value beside each point")
    label_styles: tuple[str, ...] = repeated(
        "MLABSize MLABColor MLABPosition MLABGap jitter", RAW, "accepted; has no effect"
    )
    bar_width: float = option("BARWidth", real(0), "width of the bars", default=1.0)
    is_horizontal: bool = flag("HORizontal", "swap the axes")

    def drawn(self, state: State) -> Drawn:
        *ys, x = self.variables(state)
        series = [self._series(state, place, y, x) for place, y in enumerate(ys)]
        drawn = Drawn(series, axis_of(state, x), axis_of(state, ys[0]) if len(ys) == 1 else Axis())
        return drawn.turned() if self.is_horizontal else drawn

    def _series(self, state: State, place: int, y: Variable, x: Variable) -> Series:
        sample = select_sample(state, self.subset, self.weight, [y.name, x.name])
        rows, kind = self.in_order(state, sample.rows, x), self.kind
        if kind == "points" and self.connections[place : place + 1] in (("l",), ("direct",)):
            kind = "connected"
        names, areas = [], None
        if self.named_by:
            variable = find_variable(state, self.named_by)
            names = value_texts(state.data, variable, variable.values(rows))
        if sample.weights is not None and sample.n_rows:
            areas = sample.weights / sample.weights.mean()
            areas = areas[np.searchsorted(np.flatnonzero(sample.rows), rows)]
        return Series(
            kind,
            x.numbers(rows),
            y.numbers(rows),
            y.label or y.name,
            self.look(place, kind=kind),
            bar_width=self.bar_width,
            point_labels=tuple(names),
            areas=areas,
        )


class Line(Points):
    kind = "line"


class Connected(Points):
    kind = "connected"


class Bars(Points):
    kind = "bars"


class Area(Points):
    kind = "band"


class Spikes(Against):
    kind: ClassVar[SeriesKind] = "spikes"

    is_horizontal: bool = flag("HORizontal", "swap the axes")

    def drawn(self, state: State) -> Drawn:
        first, second, *others, x = self.variables(state, least=3)
        if others:
            raise StataError("too many variables specified", 103)
        rows = self.in_order(state, selected_rows(state, self.subset), x)
        low, high, at = (to_nan(each.numbers(rows)) for each in (first, second, x))
        label = f"{first.label or first.name}/{second.label or second.name}"
        series = Series(self.kind, at, high, label, self.look(kind=self.kind), low)
        drawn = Drawn([series], axis_of(state, x))
        return drawn.turned() if self.is_horizontal else drawn


class CappedSpikes(Spikes):
    kind = "capped"


class Band(Spikes):
    kind = "band"
