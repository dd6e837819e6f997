"""`xtile`, `pctile` and `_pctile`."""

import numpy as np

from statlasso.commands.data.columns import compact_variable, spread
from statlasso.data.missing import MISSING
from statlasso.data.variable import Variable
from statlasso.errors import no_observations, syntax_error
from statlasso.language.expression_tree import Expression, Name
from statlasso.language.expressions import Assignment
from statlasso.language.kinds import ASSIGNMENT, NAME, NUMLIST, VARIABLE, integer
from statlasso.language.syntax import Subset, Weight, argument, flag, if_in, option, weights
from statlasso.numerics.arrays import Floats
from statlasso.numerics.summaries import Summaries
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_numbers
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_numeric_variable, find_variable


class _Quantiles(Command):
    subset: Subset = if_in()
    weight: Weight | None = weights("aweight", "fweight", "pweight")
    count: int = option("Nquantiles", integer(2, 100_000), "number of groups", default=2)
    interpolates: bool = flag("ALTdef", "interpolate between the values, at p(n + 1)")

    def __post_init__(self) -> None:
        if self.interpolates and self.weight:
            raise syntax_error("altdef option cannot be used with weights")

    @property
    def even_percents(self) -> Floats:
        return 100 * np.arange(1.0, self.count) / self.count

    def sample(self, state: State, values: Floats) -> Sample:
        return select_sample(state, self.subset, self.weight).restricted_to(values < MISSING)

    def percentiles(self, values: Floats, sample: Sample, percents: Floats) -> Floats:
        if not sample.n_rows:
            raise no_observations()
        if self.interpolates:
            return np.percentile(values[sample.rows], percents, method="weibull")
        own = Summaries(values[sample.rows], sample.weights)
        return np.array([own.percentile(percent)[0] for percent in percents])


def _described(state: State, template: str, source: Expression) -> str:
    """The label of a result, if its source is a variable."""
    if not isinstance(source, Name) or source.text not in state.data:
        return ""
    return template.format(source.text)


@command("xtile", example="xtile quartile = income, nquantiles(4)")
class Xtile(_Quantiles):
    """Number the quantile groups of an expression. A value on a cut is in the lower group."""

    definition: Assignment = argument(ASSIGNMENT)
    given: str | None = option("Cutpoints", VARIABLE, "cut at this variable's values instead")

    def run(self, state: State) -> None:
        name, source = self.definition.name, self.definition.expression
        check_new_variable(state, name)
        values = evaluate_numbers(state, source)
        sample = self.sample(state, values)
        if self.given:
            cuts = np.sort(find_numeric_variable(state, self.given).numbers())
            template = f"{{}} categorized by {find_variable(state, self.given).name}"
        else:
            cuts = self.percentiles(values, sample, self.even_percents)
            template = f"{self.count} quantiles of {{}}"
        groups = np.where(sample.rows, np.searchsorted(cuts, values) + 1.0, MISSING)
        label = _described(state, template, source)
        state.data = state.data.with_variables(compact_variable(name, groups, label))


@command("pctile", example="pctile deciles = income, nquantiles(10) genp(percent)")
class Pctile(_Quantiles):
    """Put the quantiles of an expression in the first rows of a new variable."""

    definition: Assignment = argument(ASSIGNMENT)
    percents_name: str | None = option("GENp", NAME, "put their percentages in this variable")

    def run(self, state: State) -> None:
        if self.count > state.data.n_rows + 1:
            raise syntax_error("nquantiles() must be at most the number of observations plus one")
        source = self.definition.expression
        values = evaluate_numbers(state, source)
        cuts = self.percentiles(values, self.sample(state, values), self.even_percents)
        self._add(state, self.definition.name, cuts, _described(state, "percentiles of {}", source))
        if self.percents_name:
            self._add(state, self.percents_name, self.even_percents, "")

    def _add(self, state: State, name: str, values: Floats, label: str) -> None:
        check_new_variable(state, name)
        column = spread(values, np.arange(len(values)), state.data.n_rows)
        storage = self.definition.storage or state.settings.default_type
        state.data = state.data.with_variables(Variable.of(name, column, storage, label))


@command("_pctile", example="_pctile income, percentiles(5 95)\nreturn list")
class StoredPercentiles(_Quantiles):
    """Put percentiles in r(r1), r(r2) and so on. Those of no rows are missing."""

    name: str = argument(VARIABLE)
    percents: tuple[float, ...] = option("Percentiles", NUMLIST, "these percentiles", default=())

    def run(self, state: State) -> None:
        if not all(0 < each < 100 for each in self.percents):
            raise syntax_error("percentiles() must be between 0 and 100")
        percents = np.array(self.percents) if self.percents else self.even_percents
        values = find_numeric_variable(state, self.name).numbers()
        sample = self.sample(state, values)
        cuts = np.full(len(percents), MISSING)
        if sample.n_rows:
            cuts = self.percentiles(values, sample, percents)
        state.post_r({f"r{number}": cut for number, cut in enumerate(cuts, 1)})
