"""What the unpenalized estimators share: their sample, their regressors, and replay."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from statlasso.commands.estimation.coefficient_table import DisplayOptions
from statlasso.commands.estimation.models import LinearIndex, Offset
from statlasso.commands.estimation.variance_options import Variance, VarianceOptions
from statlasso.errors import StataError, no_observations
from statlasso.language.kinds import VARLIST
from statlasso.language.syntax import Subset, Weight, argument, command_line, if_in
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats, Mask
from statlasso.runtime.command import Command
from statlasso.runtime.design.columns import Column, Series
from statlasso.runtime.design.terms import complete_rows
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates, Result
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State


class Estimator(Command, DisplayOptions, VarianceOptions):
    """Typed without variables, an estimator shows its last results again."""

    under_by = "each group"
    replays: ClassVar[tuple[str, ...]]  # the values of e(cmd) that it can show

    varlist: Varlist = argument(VARLIST, default=())
    subset: Subset = if_in()
    line: str = command_line()

    def run(self, state: State) -> None:
        if self.is_fitting:
            self.fit(state)
        elif state.active_estimates().text("cmd") not in self.replays:
            raise StataError("last estimates not found", 301)
        self.report(state, state.active_estimates())

    @property
    def is_fitting(self) -> bool:
        return bool(self.varlist)

    def fit(self, state: State) -> None:
        raise TypeError(f"{type(self).__name__} does not define fit()")

    def report(self, state: State, estimates: Estimates) -> None:
        raise TypeError(f"{type(self).__name__} does not define report()")

    def sample(
        self,
        state: State,
        series: Iterable[Series],
        weight: Weight | None,
        offset: Offset | None = None,
    ) -> tuple[Sample, Variance]:
        variance = self.variance(state, weight.type if weight else "")
        needed = filter(None, [variance.cluster, offset.variable if offset else None])
        sample = select_sample(state, self.subset, weight, needed)
        sample = sample.restricted_to(complete_rows(state.data, series))
        if sample.n_rows == 0:
            raise no_observations()
        return sample, variance


def weight_results(weight: Weight | None) -> dict[str, Result | None]:
    return {"wtype": weight.type, "wexp": f"= {weight.text}"} if weight else {}


@dataclass(frozen=True)
class Regressors:
    """A model's columns. Only the estimable ones go into its design."""

    columns: Sequence[Column]

    @property
    def estimable(self) -> list[Column]:
        return [column for column in self.columns if column.is_estimable]

    def keeping(self, is_kept: Mask) -> "Regressors":
        """Mark the estimable columns that a fit has left out."""
        dropped = {column for column, kept in zip(self.estimable, is_kept, strict=True) if not kept}
        return Regressors(
            [c._replace(is_omitted=True) if c in dropped else c for c in self.columns]
        )

    def without_collinear(self, state: State, is_kept: Mask) -> "Regressors":
        """`keeping`, with a note on each column that is lost."""
        marked = self.keeping(is_kept)
        for before, after in zip(self.columns, marked.columns, strict=True):
            name = before.marked_name
            if before.is_empty and not before.is_base:
                state.out.show(f"note: {name} identifies no observations in the sample.")
            elif before != after:
                state.out.show(f"note: {name} omitted because of collinearity.")
        return marked


@dataclass(frozen=True, eq=False)
class Fitted:
    """Estimates for the estimable columns of `before` and the constant, spread over all columns."""

    before: Regressors
    after: Regressors
    coefficients: Floats
    variance: Floats
    has_constant: bool

    @property
    def _places(self) -> list[int]:
        places = [place for place, each in enumerate(self.before.columns) if each.is_estimable]
        return [*places, len(self.before.columns)]

    def spread(self, values: Floats) -> Floats:
        spread = np.zeros(len(self.before.columns) + 1)
        spread[self._places] = values
        return spread

    def index(self, offset: Offset | None = None) -> LinearIndex:
        values = self.spread(self.coefficients)
        return LinearIndex(tuple(self.after.columns), values[:-1], float(values[-1]), offset)

    def matrices(self, equation: str = "") -> dict[str, Matrix]:
        names = [column.name for column in self.after.columns] + ["_cons"] * self.has_constant
        names = [f"{equation}:{name}" for name in names] if equation else names
        variance = np.zeros((len(self.before.columns) + 1,) * 2)
        variance[np.ix_(self._places, self._places)] = self.variance
        return {
            "b": Matrix.of(self.spread(self.coefficients)[: len(names)], ["y1"], names),
            "V": Matrix.of(variance[: len(names), : len(names)], names, names),
        }
