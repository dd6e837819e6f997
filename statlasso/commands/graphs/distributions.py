"""The layers that draw a histogram or a kernel density."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from statlasso.commands.describe.summarize import summaries_of
from statlasso.commands.graphs.layers import Drawn, Layer, axis_of
from statlasso.data.formats import formatted
from statlasso.errors import no_observations, syntax_error
from statlasso.language.kinds import VARIABLE, choice, integer, real
from statlasso.language.syntax import Weight, argument, flag, option, weights
from statlasso.numerics.arrays import Floats
from statlasso.numerics.summaries import Summaries
from statlasso.output.plots.model import Axis, Series
from statlasso.runtime.sample import select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variable

_MOST_BINS = 10_000


class _Distribution(Layer):
    name: str = argument(VARIABLE)
    weight: Weight | None = weights("fweight", "aweight")
    adds_normal: bool = flag("NORMal", "add a normal density")

    def values(self, state: State) -> tuple[Floats, Floats, Summaries]:
        """The values, the share of each, and their statistics."""
        variable = find_numeric_variable(state, self.name)
        sample = select_sample(state, self.subset, self.weight, [variable.name])
        if sample.n_rows == 0:
            raise no_observations()
        values = variable.numbers(sample.rows)
        weights = np.ones(len(values)) if sample.weights is None else sample.weights
        return values, weights / weights.sum(), summaries_of(values, sample)

    def axis(self, state: State) -> Axis:
        return axis_of(state, find_numeric_variable(state, self.name))

    def normal(self, own: Summaries, scale: float = 1.0) -> list[Series]:
        if not (self.adds_normal and own.deviation[0] > 0):
            return []
        x = np.linspace(own.minimum[0], own.maximum[0], 200)
        density = _gaussian((x - own.mean[0]) / own.deviation[0]) / own.deviation[0]
        return [Series("line", x, scale * density, "Normal density")]


def _gaussian(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)


def _epanechnikov(z: Floats) -> Floats:
    return np.maximum(0.75 * (1 - z**2 / 5) / math.sqrt(5), 0)


def _density(
    values: Floats, shares: Floats, width: float, kernel: str, count: int
) -> tuple[Floats, Floats]:
    x = np.linspace(values.min() - width, values.max() + width, count)
    shape = _gaussian if kernel == "gaussian" else _epanechnikov
    return x, np.array([shares @ shape((at - values) / width) for at in x]) / width


def _bandwidth(own: Summaries) -> float:
    """Silverman's rule."""
    spreads = own.deviation[0], (own.percentile(75) - own.percentile(25))[0] / 1.349
    return float(0.9 * min((each for each in spreads if each > 0), default=1) / own.count[0] ** 0.2)


class Bins(NamedTuple):
    left: float
    width: float
    number: int


class HistogramLayer(_Distribution):
    n_bins: int | None = option("BIN bins", integer(1, _MOST_BINS), "number of bins")
    bin_width: float | None = option("Width", real(0, exclusive=True), "width of a bin")
    start: float | None = option("START", real(), "where the first begins")
    is_discrete: bool = flag("Discrete", "one bin for each value")
    density: bool = flag("DENsity", "scale the bars to an area of 1; the default")
    fraction: bool = flag("FRACtion", "to a sum of 1")
    percent: bool = flag("PERcent", "to a sum of 100")
    frequency: bool = flag("FREQuency", "to the numbers of observations")
    adds_density: bool = flag("KDENsity", "add a kernel density")
    adds_labels: bool = flag("ADDLabels", "write the heights on the bars")
    gap: float = option("gap", real(0, 99), "narrow the bars by this percentage", default=0.0)
    is_horizontal: bool = flag("HORizontal", "swap the axes")

    def drawn(self, state: State) -> Drawn:
        values, shares, own = self.values(state)
        left, width, number = self.bins(state)
        title, scale = self._scale(own.count[0], width)
        places = np.minimum((values - left) / width + 1e-9, number - 1).astype(np.intp)
        heights = scale * np.bincount(places, shares, number).astype(np.float64)
        labels = [formatted(height, "%6.0g").strip() if height else "" for height in heights]
        bars = Series(
            "bars",
            left + width * (np.arange(number) + 0.5),
            heights,
            title,
            self.look(kind="bars"),
            bar_width=width * (1 - self.gap / 100),
            point_labels=tuple(labels) if self.adds_labels else (),
        )
        series = [bars, *self.normal(own, scale * width)]
        if self.adds_density:
            x, y = _density(values, shares, _bandwidth(own), "epanechnikov", 200)
            series.append(Series("line", x, scale * width * y, "Kernel density"))
        drawn = Drawn(series, self.axis(state), Axis(title))
        return drawn.turned() if self.is_horizontal else drawn

    def bins(self, state: State) -> Bins:
        """The same in every panel."""
        values, _, own = self.values(dataclasses.replace(state, by_rows=None))
        start = values.min() if self.start is None else self.start
        if start > values.min():
            raise syntax_error("start() must be at most the smallest value")
        span, n = values.max() - start, own.count[0]
        if self.is_discrete:
            steps = np.diff(np.unique(values))
            width = self.bin_width or (steps.min() if len(steps) else 1.0)
            bins = Bins(start - width / 2, width, int(span / width + 0.5) + 1)
        else:
            wanted = self.n_bins or max(int(min(math.sqrt(n), 10 * math.log10(n))), 1)
            width = self.bin_width or span / wanted or 1.0
            bins = Bins(start, width, max(math.ceil(span / width - 1e-9), 1))
        if bins.number > _MOST_BINS:
            raise syntax_error("too many bins", hint="widen them with width()")
        return bins

    def _scale(self, n: float, width: float) -> tuple[str, float]:
        """What the heights are called, and their sum."""
        if self.fraction:
            return "Fraction", 1
        if self.percent:
            return "Percent", 100
        return ("Frequency", n) if self.frequency else ("Density", 1 / width)


class DensityLayer(_Distribution):
    bandwidth: float | None = option("BWidth", real(0, exclusive=True), "half-width of the kernel")
    kernel: str = option(
        "Kernel", choice("EPanechnikov", "GAUssian"), "its shape", default="epanechnikov"
    )
    n_points: int = option("n", integer(2, 10_000), "number of points", default=200)

    def drawn(self, state: State) -> Drawn:
        values, shares, own = self.values(state)
        x, y = _density(values, shares, self.half_width(state), self.kernel, self.n_points)
        series = [Series("line", x, y, f"kdensity {self.name}", self.look()), *self.normal(own)]
        return Drawn(series, self.axis(state), Axis("Density"))

    def half_width(self, state: State) -> float:
        return self.bandwidth or _bandwidth(self.values(state)[2])
