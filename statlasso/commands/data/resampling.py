"""`sample` and `bsample`."""

import dataclasses

import numpy as np

from statlasso.commands.data.columns import by_groups, required_rows
from statlasso.data.storage import LONG
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.expression_tree import Expression
from statlasso.language.kinds import EXPRESSION, NAME, VARIABLE, VARLIST, real
from statlasso.language.syntax import Subset, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Ints
from statlasso.numerics.random import Generator
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_number
from statlasso.runtime.groups import codes_in_rows, first_rows, places_in_groups, stable_order
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import add_variable, find_numeric_variable, find_variables


@command("sample", example="sample 10, by(region)")
class RandomSample(Command):
    """Keep a random percentage of the rows. Rows outside if and in all stay.

    The sample has Stata's size, but a seed does not select the rows that it does in Stata.
    """

    under_by = "once"

    size: float = argument(real(0))
    subset: Subset = if_in()
    is_count: bool = flag("Count", "the size is a number of rows")
    by: Varlist = option("by", VARLIST, "sample within these groups", default=())

    def __post_init__(self) -> None:
        if self.is_count and not self.size.is_integer():
            raise syntax_error("the count must be an integer")
        if self.size > 100 and not self.is_count:
            raise syntax_error("percentage must be between 0 and 100")

    def run(self, state: State) -> None:
        rows = np.flatnonzero(selected_rows(state, self.subset))
        groups = by_groups(state, self.by, rows)
        shuffled = np.lexsort([state.generator.uniforms(len(rows)), groups])
        shares = np.floor(np.bincount(groups) * self.size / 100 + 0.5)
        wanted = self.size if self.is_count else shares[groups]
        is_kept = np.ones(state.data.n_rows, dtype=bool)
        is_kept[rows] = places_in_groups(groups, shuffled) < wanted
        state.data = state.data.take(is_kept)
        state.out.show(f"({counted(int((~is_kept).sum()), 'observation')} deleted)")


@command("bsample", example="bsample, cluster(district) idcluster(draw)")
class BootstrapSample(Command):
    """Replace the data with a sample of its rows, drawn with replacement.

    In the expression for its size, _N is the number of rows or clusters in the stratum.
    """

    size: Expression | None = argument(EXPRESSION, default=None)
    subset: Subset = if_in()
    strata: Varlist = option("STRata", VARLIST, "draw within these groups", default=())
    cluster: Varlist = option("CLuster", VARLIST, "draw these groups whole", default=())
    new_ids: str | None = option("IDcluster", NAME, "number the drawn clusters in this variable")
    counts: str | None = option("Weight", VARIABLE, "keep the data, and put the counts here")

    def __post_init__(self) -> None:
        if self.new_ids and not self.cluster:
            raise syntax_error("idcluster() can only be specified with the cluster() option")
        if self.new_ids and self.counts:
            raise syntax_error("options idcluster() and weight() may not be combined")

    def run(self, state: State) -> None:
        data, rows = state.data, required_rows(state, self.subset)
        units: Ints = np.arange(len(rows))
        if self.cluster:
            units = codes_in_rows(find_variables(state, (*self.strata, *self.cluster)), rows)
        places, draws = _members(units, self._drawn_units(state, rows, units))
        if self.counts:
            counts = np.bincount(rows[places], minlength=data.n_rows).astype(np.float64)
            weights = find_numeric_variable(state, self.counts).with_values(counts)
            state.data = data.with_variables(weights)
            return
        state.data = data.take(rows[places])
        if self.new_ids:
            add_variable(state, Variable.of(self.new_ids, draws + 1, LONG))

    def _drawn_units(self, state: State, rows: Ints, units: Ints) -> Ints:
        firsts = first_rows(units)
        strata = codes_in_rows(find_variables(state, self.strata), rows)[firsts]
        drawn = []
        for pool in np.split(stable_order(strata), np.cumsum(np.bincount(strata))[:-1]):
            size = self._size(state, rows[firsts[pool]])
            drawn.append(pool[_bootstrap(state.generator, len(pool), size)])
        return np.concatenate(drawn)

    def _size(self, state: State, unit_rows: Ints) -> int:
        if self.size is None:
            return len(unit_rows)
        stratum = dataclasses.replace(state, data=state.data.take(unit_rows))
        size = evaluate_number(stratum, self.size)
        if not 1 <= size <= len(unit_rows):
            units = "clusters" if self.cluster else "observations"
            raise StataError(f"resample size must be between 1 and the number of {units}", 498)
        return int(size)


def _bootstrap(generator: Generator, n_units: int, size: int) -> Ints:
    """Stata's way: each unit falls into a bin, and a random one of a bin stands for them all."""
    bins = (n_units * generator.uniforms(n_units)).astype(np.intp)
    order = np.lexsort([generator.uniforms(n_units), bins])
    counts = np.bincount(bins)
    counts = counts[counts > 0]
    winners = order[np.cumsum(counts) - 1]
    drawn = np.append(winners, np.repeat(winners, counts - 1))
    if size == n_units:
        return drawn
    return drawn[np.argsort(generator.uniforms(n_units))[:size]]


def _members(units: Ints, drawn: Ints) -> tuple[Ints, Ints]:
    """The rows of the drawn units, one unit after another, and the draw that each belongs to."""
    sizes = np.bincount(units)
    starts = np.cumsum(sizes) - sizes
    draws = np.repeat(np.arange(len(drawn)), sizes[drawn])
    offsets = places_in_groups(draws, np.arange(len(draws)))
    return stable_order(units)[starts[drawn][draws] + offsets], draws
