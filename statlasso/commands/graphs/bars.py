"""`graph bar` and `graph hbar`."""

import dataclasses
from typing import ClassVar

import numpy as np

from statlasso.commands.describe.frequencies import Categories
from statlasso.commands.graphs.layers import Drawn, PanelOptions, plot_of
from statlasso.data.formats import formatted
from statlasso.data.variable import Variable
from statlasso.errors import no_observations, syntax_error
from statlasso.language.binding import suboptions
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import RAW, VARIABLE, VARLIST, Kind, choice
from statlasso.language.syntax import Syntax, Weight, argument, option, repeated, weights
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.summaries import Summaries, statistic
from statlasso.output.plots.model import Axis, Plot, Series
from statlasso.runtime.command import Command, command
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variables, find_variable

_STATISTIC = choice("mean", "median", "sum", "count", "min", "max", "sd")
_FILLED = 0.75  # of the room that a group has


def _read_heights(text: str) -> list[tuple[str, Varlist]]:
    name, heights = "mean", []
    for piece in split_pieces(text):
        if piece.startswith("("):
            name = _STATISTIC.read(piece[1:-1].strip())
        else:
            heights.append((name, VARLIST.read(piece)))
    if not heights:
        raise syntax_error(hint="write graph bar (mean) varlist, over(varname)")
    return heights


class _Over(Syntax):
    name: str = argument(VARIABLE)
    styles: tuple[str, ...] = repeated("LABel gap", RAW, "accepted; has no effect")


@command("GRaph bar", example="graph bar (mean) score, over(region)")
class BarChart(Command, PanelOptions):
    """Draw a statistic of variables as bars: mean, median, sum, count, min, max or sd."""

    is_horizontal: ClassVar[bool] = False

    heights: list[tuple[str, Varlist]] = argument(
        Kind("[(stat)] varlist ...", _read_heights, "variables")
    )
    weight: Weight | None = weights("aweight", "fweight")
    over: _Over | None = option("Over", suboptions(_Over, "varname"), "for each value of this")
    bar_labels: str | None = option("BLabel", RAW, "write the heights on the bars")
    bar_styles: tuple[str, ...] = repeated("bar bargap", RAW, "accepted; has no effect")

    def run(self, state: State) -> None:
        self.show_panels(state, self._plot)

    def styled(self, plot: Plot) -> Plot:
        """The y options are those of the heights, whichever way the bars lie."""
        plot = super().styled(plot)
        if not self.is_horizontal:
            return plot
        series, x, y = Drawn(list(plot.series), plot.x, plot.y).turned()
        lines = [dataclasses.replace(each, axis="x") for each in plot.references]
        y = dataclasses.replace(y, is_reversed=True)
        return dataclasses.replace(plot, series=tuple(series), x=x, y=y, references=tuple(lines))

    def _plot(self, state: State) -> Plot:
        over = find_variable(state, self.over.name) if self.over else None
        # The groups are those of every panel, so that panels can share their axis.
        whole = dataclasses.replace(state, by_rows=None)
        sample = select_sample(whole, self.subset, self.weight, [over.name] if over else [])
        if sample.n_rows == 0:
            raise no_observations()
        labels, codes = [""], np.zeros(state.data.n_rows, dtype=np.intp)
        if over:
            groups = Categories.of(state.data, over, sample.rows)
            labels, codes[sample.rows] = groups.labels, groups.codes
        if state.by_rows is not None:
            sample = sample.restricted_to(state.by_rows)
        heights = {
            f"{name} of {variable.name}": _heights(name, variable, sample, codes, len(labels))
            for name, varlist in self.heights
            for variable in find_numeric_variables(state, varlist)
        }
        plot = plot_of([Drawn(self._series(heights), Axis())])
        title = next(iter(heights)) if len(heights) == 1 else ""
        return dataclasses.replace(plot, x=Axis(ticks=tuple(enumerate(labels))), y=Axis(title))

    def _series(self, heights: dict[str, Floats]) -> list[Series]:
        width, series = _FILLED / len(heights), []
        for place, (label, y) in enumerate(heights.items()):
            x = np.arange(len(y)) + width * (place + 0.5) - _FILLED / 2
            texts = tuple(formatted(v, "%6.0g").strip() for v in y) if self.bar_labels else ()
            series.append(Series("bars", x, y, label, bar_width=width, point_labels=texts))
        return series


def _heights(name: str, variable: Variable, sample: Sample, codes: Ints, n_groups: int) -> Floats:
    known = sample.restricted_to(~variable.is_missing())
    values, is_analytic = variable.numbers(known.rows), known.weight_type == "aweight"
    summaries = Summaries(
        values, known.weights, codes[known.rows], n_groups, is_analytic=is_analytic
    )
    return statistic(summaries, name)


@command("GRaph hbar", example="graph hbar (median) income, over(region)")
class HorizontalBarChart(BarChart):
    """Draw a statistic of variables as horizontal bars."""

    is_horizontal = True
