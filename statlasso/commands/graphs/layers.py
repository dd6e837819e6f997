"""One layer of a two-way graph, and the layers that plot variables against each other."""

from typing import ClassVar, Literal, NamedTuple

import numpy as np

from statlasso.commands.graphs.looks import LookOptions
from statlasso.commands.graphs.options import GraphOptions
from statlasso.data.missing import to_nan
from statlasso.errors import StataError, no_observations
from statlasso.language.kinds import VARLIST, real
from statlasso.language.syntax import Subset, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats
from statlasso.numerics.tails import critical_value
from statlasso.output.plots.model import Axis, Captions, Plot, Series
from statlasso.runtime.command import Command
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variables, find_variable


class Drawn(NamedTuple):
    series: list[Series]
    x_title: str
    y_title: str
    report: str = ""  # shown when the layer is a command of its own
    note: str = ""  # likewise, but below the graph


def title_of(state: State, name: str) -> str:
    variable = find_variable(state, name)
    return variable.label or variable.name


class Layer(LookOptions, GraphOptions):
    """As in Stata, the options of the whole graph may stand in any of its layers."""

    subset: Subset = if_in()

    def drawn(self, state: State) -> Drawn:
        raise TypeError(f"{type(self).__name__} does not define drawn()")


def plot_of(layers: list[Drawn], note: str = "") -> Plot:
    series = tuple(each for layer in layers for each in layer.series)
    y_titles = {layer.y_title for layer in layers} - {""}
    y_title = y_titles.pop() if len(y_titles) == 1 else ""
    return Plot(
        series,
        Axis(layers[0].x_title),
        Axis(y_title),
        captions=Captions(note=note),
        has_legend=len(series) > 1,
    )


class LoneLayer(Command, Layer):
    def run(self, state: State) -> None:
        drawn = self.drawn(state)
        state.out.show(*[drawn.report] * bool(drawn.report))
        self.show(state, plot_of([drawn], drawn.note))


class _Against(Layer):
    varlist: Varlist = argument(VARLIST)
    sorts: bool = flag("sort", "join the points in the order of x")

    def columns(self, state: State, least: int = 2) -> tuple[list[str], Floats]:
        """The titles and values of the variables, of which x is the last."""
        variables, rows = (
            find_numeric_variables(state, self.varlist),
            selected_rows(state, self.subset),
        )
        if len(variables) < least:
            raise StataError("too few variables specified", 102)
        values = np.array([to_nan(each.numbers(rows)) for each in variables])
        titles = [each.label or each.name for each in variables]
        return titles, values[:, np.argsort(values[-1], kind="stable")] if self.sorts else values


class Points(_Against):
    kind: ClassVar[Literal["points", "line", "connected", "bars"]] = "points"

    bar_width: float = option("BARWidth", real(0), "width of the bars", default=1.0)

    def drawn(self, state: State) -> Drawn:
        titles, (*ys, x) = self.columns(state)
        series = []
        for place, y in enumerate(ys):
            known = ~np.isnan(x + y)
            series.append(
                Series(
                    self.kind,
                    x[known],
                    y[known],
                    titles[place],
                    self.look(place),
                    bar_width=self.bar_width,
                )
            )
        return Drawn(series, titles[-1], titles[0] if len(ys) == 1 else "")


class Line(Points):
    kind = "line"


class Connected(Points):
    kind = "connected"


class Bars(Points):
    kind = "bars"


class Spikes(_Against):
    kind: ClassVar[Literal["spikes", "band"]] = "spikes"

    def drawn(self, state: State) -> Drawn:
        titles, values = self.columns(state, least=3)
        series = Series(
            self.kind, values[-1], values[1], "/".join(titles[:2]), self.look(), low=values[0]
        )
        return Drawn([series], titles[-1], "")


class Band(Spikes):
    kind = "band"


class LinearFit(_Against):
    degree: ClassVar[int] = 1
    has_band: ClassVar[bool] = False

    def drawn(self, state: State) -> Drawn:
        titles, values = self.columns(state)
        if len(titles) > 2:
            raise StataError("too many variables specified", 103)
        y, x = values[:, ~np.isnan(values).any(axis=0)]
        if len(x) <= self.degree:
            raise no_observations()
        grid = np.linspace(x.min(), x.max(), 100)
        powers, at = (
            np.vander((each - x.mean()) / (x.std() or 1), self.degree + 1) for each in (x, grid)
        )
        solver, df = np.linalg.pinv(powers), len(x) - self.degree - 1
        fitted = at @ (solver @ y)
        series = [Series("line", grid, fitted, "Fitted values", self.look())]
        if self.has_band and df:
            variance = np.sum((y - powers @ (solver @ y)) ** 2) / df
            errors = np.sqrt(variance * np.einsum("ij,jk,ik->i", at, solver @ solver.T, at))
            reach = critical_value(state.settings.level, df) * errors
            series.insert(
                0,
                Series(
                    "band",
                    grid,
                    fitted + reach,
                    f"{state.settings.level:g}% CI",
                    low=fitted - reach,
                ),
            )
        return Drawn(series, titles[1], "")


class QuadraticFit(LinearFit):
    degree = 2


class LinearFitWithBand(LinearFit):
    has_band = True
