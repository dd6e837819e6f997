"""`histogram` and `kdensity`, alone or as layers of `twoway`."""

import math

import numpy as np

from statlasso.commands.describe.summarize import summaries_of
from statlasso.commands.graphs.layers import Drawn, Layer, LoneLayer, title_of
from statlasso.data.formats import formatted
from statlasso.errors import no_observations, syntax_error
from statlasso.language.kinds import VARIABLE, choice, integer, real
from statlasso.language.syntax import Weight, argument, flag, option, weights
from statlasso.numerics.arrays import Floats
from statlasso.numerics.summaries import Summaries
from statlasso.output.plots.model import Series
from statlasso.runtime.command import command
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

    def drawn(self, state: State) -> Drawn:
        values, shares, own = self.values(state)
        n, start = own.count[0], values.min() if self.start is None else self.start
        if start > values.min():
            raise syntax_error("start() must be at most the smallest value")
        if self.is_discrete:
            width = self.bin_width or float(
                np.diff(np.unique(values)).min(initial=np.ptp(values) or 1)
            )
            left, report = start - width / 2, ""
            count = (values.max() - left) // width + 1
        else:
            count = self.n_bins or max(int(min(math.sqrt(n), 10 * math.log10(n))), 1)
            left, width = start, self.bin_width or (values.max() - start) / count or 1.0
            count = max(math.ceil((values.max() - start) / width - 1e-9), 1)
            report = f"bin={count}, "
        if count > _MOST_BINS:
            raise syntax_error("too many bins", hint="widen them with width()")
        bins = np.minimum((values - left) / width + 1e-9, count - 1).astype(np.intp)
        scales = {
            "Fraction": (self.fraction, 1),
            "Percent": (self.percent, 100),
            "Frequency": (self.frequency, n),
        }
        title, scale = next(
            ((name, s) for name, (is_on, s) in scales.items() if is_on), ("Density", 1 / width)
        )
        centres = left + width * (np.arange(count) + 0.5)
        series = [
            Series(
                "bars",
                centres,
                scale * np.bincount(bins, shares, int(count)).astype(np.float64),
                title,
                self.look(),
                bar_width=width,
            )
        ]
        series += self.normal(own, scale * width)
        if self.adds_density:
            x, y = _density(values, shares, _bandwidth(own), "epanechnikov", 200)
            series.append(Series("line", x, scale * width * y, "Kernel density"))
        ends = (formatted(each, "%10.0g").strip() for each in (start, width))
        report = "({}start={}, width={})".format(report, *ends)
        return Drawn(series, title_of(state, self.name), title, report)


class DensityLayer(_Distribution):
    bandwidth: float | None = option("BWidth", real(0, exclusive=True), "half-width of the kernel")
    kernel: str = option(
        "Kernel", choice("EPanechnikov", "GAUssian"), "its shape", default="epanechnikov"
    )
    n_points: int = option("n", integer(2, 10_000), "number of points", default=200)

    def drawn(self, state: State) -> Drawn:
        values, shares, own = self.values(state)
        width = self.bandwidth or _bandwidth(own)
        x, y = _density(values, shares, width, self.kernel, self.n_points)
        series = [Series("line", x, y, f"kdensity {self.name}", self.look()), *self.normal(own)]
        note = f"kernel = {self.kernel}, bandwidth = {width:.4f}"
        return Drawn(series, title_of(state, self.name), "Density", note=note)


@command("HISTogram", example="histogram age, percent")
class Histogram(LoneLayer, HistogramLayer):
    """Draw a histogram."""


@command("kdensity", example="kdensity score, normal")
class Density(LoneLayer, DensityLayer):
    """Draw a kernel estimate of a density."""
