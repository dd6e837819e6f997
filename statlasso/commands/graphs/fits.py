"""The layers that draw a fitted curve, or a function."""

import dataclasses
import re
from typing import ClassVar

import numpy as np

from statlasso.commands.graphs.layers import Against, Drawn, Layer, axis_of
from statlasso.data.dataset import Dataset
from statlasso.data.missing import to_nan
from statlasso.data.storage import DOUBLE
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations
from statlasso.language.expression_tree import Expression
from statlasso.language.kinds import EXPRESSION, LEVEL, NUMLIST, InvalidValue, Kind, integer, real
from statlasso.language.syntax import Weight, argument, option, weights
from statlasso.numerics.arrays import Floats
from statlasso.numerics.tails import critical_value
from statlasso.output.plots.model import Axis, Look, Series
from statlasso.runtime.evaluation import evaluate_numbers
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State

_N_POINTS = 100
_MOST_SMOOTHED = 500  # points at which lowess is evaluated


def _read_range(text: str) -> tuple[float, ...]:
    ends = NUMLIST.read(text)
    if len(ends) != 2:
        raise InvalidValue("two numbers")
    return ends


_RANGE = Kind("# #", _read_range)


class _Fit(Against):
    def observed(self, state: State, weight: Weight | None) -> tuple[Floats, Floats, Sample, Axis]:
        """y and x where both are known, their sample, and the axis of x."""
        y, *others, x = self.variables(state)
        if others:
            raise StataError("too many variables specified", 103)
        sample = select_sample(state, self.subset, weight, [y.name, x.name])
        if sample.n_rows < 2:
            raise no_observations()
        return y.numbers(sample.rows), x.numbers(sample.rows), sample, axis_of(state, x)


class LinearFit(_Fit):
    degree: ClassVar[int] = 1
    has_band: ClassVar[bool] = False

    weight: Weight | None = weights("aweight", "fweight")
    ends: tuple[float, ...] | None = option("Range", _RANGE, "draw the curve between these")
    level: float | None = option("Level", LEVEL, "confidence level of the band, in percent")

    def drawn(self, state: State) -> Drawn:
        y, x, sample, axis = self.observed(state, self.weight)
        first, last = self.ends or (x.min(), x.max())
        grid = np.linspace(first, last, _N_POINTS)
        roots = np.ones(len(x)) if sample.weights is None else np.sqrt(sample.weights)
        design, at = self._powers(x, x) * roots[:, None], self._powers(grid, x)
        solver = np.linalg.pinv(design)
        b, df = solver @ (roots * y), sample.n_observations - self.degree - 1
        series = [Series("line", grid, at @ b, "Fitted values", self.look())]
        if self.has_band and df > 0:
            level = self.level or state.settings.level
            covariance = solver @ solver.T * np.sum((roots * y - design @ b) ** 2) / df
            reach = critical_value(level, df) * np.sqrt(
                np.einsum("ij,jk,ik->i", at, covariance, at)
            )
            look = self.look(default=Look("#b4b4b4b0"), kind="band")
            series.insert(
                0, Series("band", grid, at @ b + reach, f"{level:g}% CI", look, at @ b - reach)
            )
        return Drawn(series, axis)

    def _powers(self, values: Floats, x: Floats) -> Floats:
        return np.vander((values - x.mean()) / (x.std() or 1), self.degree + 1)


class QuadraticFit(LinearFit):
    degree = 2


class LinearFitWithBand(LinearFit):
    has_band = True


class QuadraticFitWithBand(QuadraticFit):
    has_band = True


class Lowess(_Fit):
    bandwidth: float = option(
        "BWidth", real(0, 1, exclusive=True), "share of the rows in each fit", default=0.8
    )

    def drawn(self, state: State) -> Drawn:
        y, x, _, axis = self.observed(state, None)
        order = np.argsort(x, kind="stable")
        y, x = y[order], x[order]
        reach = max(int((len(x) * self.bandwidth - 0.5) // 2), 0)
        places = np.unique(np.linspace(0, len(x) - 1, _MOST_SMOOTHED).round().astype(np.intp))
        windows = [slice(max(place - reach, 0), place + reach + 1) for place in places]
        smoothed = [
            _local_line(x[own] - at, y[own]) for at, own in zip(x[places], windows, strict=True)
        ]
        return Drawn([Series("line", x[places], np.array(smoothed), "lowess", self.look())], axis)


def _local_line(distances: Floats, y: Floats) -> float:
    """The height at distance 0 of a line fitted with tricube weights."""
    w = (1 - (np.abs(distances) / (1.0001 * np.abs(distances).max() or 1)) ** 3) ** 3
    centre, mean = np.average(distances, weights=w), np.average(y, weights=w)
    spread = w @ (distances - centre) ** 2
    slope = (w * (distances - centre)) @ y / spread if spread else 0
    return float(mean - slope * centre)


def _read_function(text: str) -> tuple[str, Expression]:
    match = re.fullmatch(r"(\w+)\s*=(?!=)(.*)", text, re.S)
    return (match[1], EXPRESSION.read(match[2])) if match else ("y", EXPRESSION.read(text))


class Function(Layer):
    function: tuple[str, Expression] = argument(Kind("[y =] exp", _read_function))
    ends: tuple[float, ...] = option("RAnge", _RANGE, "the range of x", default=(0, 1))
    n_points: int = option("n", integer(2, 10_000), "number of points", default=300)

    def drawn(self, state: State) -> Drawn:
        name, expression = self.function
        x = np.linspace(self.ends[0], self.ends[1], self.n_points)
        grid = Dataset().extended_to(len(x)).with_variables(Variable.of("x", x, DOUBLE))
        y = evaluate_numbers(dataclasses.replace(state, data=grid, by_rows=None), expression, None)
        return Drawn([Series("line", x, to_nan(y), name, self.look())], Axis("x"))
