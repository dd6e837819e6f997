"""`xtile`, `pctile` and `_pctile`."""

import numpy as np

from statlasso.commands.describe.summarize import summaries_of
from statlasso.data.missing import MISSING
from statlasso.data.storage import smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.errors import no_observations, syntax_error
from statlasso.language.expression_tree import Name
from statlasso.language.expressions import Assignment
from statlasso.language.kinds import ASSIGNMENT, NUMLIST, VARIABLE, integer
from statlasso.language.syntax import Subset, Weight, argument, if_in, option, weights
from statlasso.numerics.arrays import Floats
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_numbers
from statlasso.runtime.sample import select_sample, selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_numeric_variable


class _Quantiles(Command):
    subset: Subset = if_in()
    weight: Weight | None = weights("aweight", "fweight", "pweight")
    count: int = option("Nquantiles", integer(2, 100_000), "number of groups", default=2)

    def cut_points(self, state: State, values: Floats, percents: tuple[float, ...] = ()) -> Floats:
        sample = select_sample(state, self.subset, self.weight)
        own = summaries_of(values[sample.rows], sample)
        if not own.n_rows[0]:
            raise no_observations()
        percents = percents or tuple(100 * k / self.count for k in range(1, self.count))
        return np.array([own.percentile(percent)[0] for percent in percents])


@command("xtile", example="xtile quartile = income, nquantiles(4)")
class Xtile(_Quantiles):
    """Number the quantile groups of an expression."""

    definition: Assignment = argument(ASSIGNMENT)
    given: str | None = option("Cutpoints", VARIABLE, "cut at this variable's values instead")

    def run(self, state: State) -> None:
        name, values = self.definition.name, evaluate_numbers(state, self.definition.expression)
        check_new_variable(state, name)
        if self.given:
            cuts = np.sort(find_numeric_variable(state, self.given).numbers())
        else:
            cuts = self.cut_points(state, values)
        is_used = selected_rows(state, self.subset) & (values < MISSING)
        groups = np.where(is_used, np.searchsorted(cuts, values) + 1.0, MISSING)
        source = self.definition.expression
        label = (
            f"{self.count} quantiles of {source.text}"
            if isinstance(source, Name) and not self.given
            else ""
        )
        state.data = state.data.with_variables(
            Variable.of(name, groups, smallest_numeric_type(groups), label)
        )


@command("pctile", example="pctile deciles = income, nquantiles(10)")
class Pctile(_Quantiles):
    """Put the quantiles of an expression in the first rows of a new variable."""

    definition: Assignment = argument(ASSIGNMENT)

    def run(self, state: State) -> None:
        check_new_variable(state, self.definition.name)
        if self.count > state.data.n_rows + 1:
            raise syntax_error("nquantiles() must be at most the number of observations plus one")
        values = np.full(state.data.n_rows, MISSING)
        values[: self.count - 1] = self.cut_points(
            state, evaluate_numbers(state, self.definition.expression)
        )
        storage = self.definition.storage or state.settings.default_type
        state.data = state.data.with_variables(Variable.of(self.definition.name, values, storage))


@command("_pctile", example="_pctile income, percentiles(5 95)\nreturn list")
class StoredPercentiles(_Quantiles):
    """Put percentiles in r(r1), r(r2) and so on."""

    name: str = argument(VARIABLE)
    percents: tuple[float, ...] = option("Percentiles", NUMLIST, "these percentiles", default=())

    def run(self, state: State) -> None:
        if not all(0 < each < 100 for each in self.percents):
            raise syntax_error("percentiles() must be between 0 and 100")
        cuts = self.cut_points(
            state, find_numeric_variable(state, self.name).numbers(), self.percents
        )
        state.post_r({f"r{number}": cut for number, cut in enumerate(cuts, 1)})
