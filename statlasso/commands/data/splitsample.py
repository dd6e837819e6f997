"""`splitsample`."""

import numpy as np

from statlasso.commands.data.columns import compact_variable, spread
from statlasso.commands.describe.frequencies import value_texts
from statlasso.data.formats import macro_text
from statlasso.data.missing import MISSING
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations, syntax_error
from statlasso.language.binding import suboptions
from statlasso.language.kinds import NAME, NUMLIST, VARIABLE, VARLIST, integer
from statlasso.language.syntax import REQUIRED, Subset, Syntax, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.random import Generator
from statlasso.output.table import Column, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import codes_in_rows, first_rows
from statlasso.runtime.sample import select_sample
from statlasso.runtime.seeds import SEED, set_seed
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_variable, find_variables


class _Generated(Syntax):
    name: str = argument(NAME)
    replace: bool = flag("replace", "overwrite the variable if it exists")


@command("splitsample", example="splitsample, generate(part) split(3 1) rseed(1234) show")
class SplitSample(Command):
    """Divide the rows into random samples. Rows in which a listed variable is missing get none."""

    varlist: Varlist = argument(VARLIST, default=())
    subset: Subset = if_in()
    generated: _Generated = option(
        "GENerate",
        suboptions(_Generated, "newvar[, replace]"),
        "the new variable",
        default=REQUIRED,
    )
    n_parts: int | None = option("NSPLit", integer(1, 100_000), "this many parts of equal size")
    sizes: tuple[float, ...] = option("split", NUMLIST, "the parts' relative sizes", default=())
    values: tuple[float, ...] = option("VALues", NUMLIST, "the parts' numbers", default=())
    cluster: str | None = option("CLuster", VARIABLE, "keep these groups whole")
    balance: Varlist = option("BALance", VARLIST, "split each of these groups apart", default=())
    counts_strings: bool = flag("strok", "let empty strings in the varlist count as missing")
    rounds_at_random: bool = flag("rround", "round the sizes at random")
    seed: int | str | None = option("rseed", SEED, "set the seed first")
    shows: bool = flag("show", "show the sizes")
    in_percent: bool = flag("percent", "show them as percentages")

    def __post_init__(self) -> None:
        if self.n_parts and self.sizes:
            raise syntax_error("only one of nsplit() or split() is allowed")
        if not all(0 < size < MISSING for size in self.sizes):
            raise syntax_error("split() must hold positive numbers")
        if self.rounds_at_random and not all(s.is_integer() and s <= 1e6 for s in self.sizes):
            raise syntax_error("split() must hold integers when rround is specified")
        ascending = sorted({abs(round(value)) for value in self.values})
        if self.values and (list(self.values) != ascending or len(ascending) != len(self._shares)):
            message = "values() must hold one ascending nonnegative integer for each sample"
            raise syntax_error(message)
        if self.in_percent and not self.shows:
            raise syntax_error("option percent requires option show")

    @property
    def _shares(self) -> Floats:
        return np.array(self.sizes or [1.0] * (self.n_parts or 2))

    @property
    def _numbers(self) -> Floats:
        return np.array(self.values or range(1, len(self._shares) + 1), dtype=np.float64)

    def run(self, state: State) -> None:
        name = self.generated.name
        if not (self.generated.replace and name in state.data):
            check_new_variable(state, name)
        balance = find_variables(state, self.balance)
        cluster = [find_variable(state, self.cluster)] if self.cluster else []
        rows = self._rows(state, balance + cluster)
        units = codes_in_rows(cluster, rows) if cluster else np.arange(len(rows))
        groups = _groups_of_units(units, codes_in_rows(balance, rows))

        set_seed(state, self.seed)
        random_state = state.generator.state
        parts, sizes = self._split(state.generator, groups)
        if self.shows:
            firsts = rows[first_rows(groups[units])]
            state.out.show("", self._table(state, [each.take(firsts) for each in balance], sizes))
        values = spread(self._numbers[parts[units]], rows, state.data.n_rows)
        state.data = state.data.with_variables(compact_variable(name, values))
        state.post_r(
            {
                "N": len(rows),
                "N_clust": len(groups) if cluster else None,
                "n_samples": len(self._shares),
                "clustvar": " ".join(each.name for each in cluster),
                "balancevars": " ".join(each.name for each in balance),
                "rngstate": random_state,
            }
        )

    def _rows(self, state: State, grouping: list[Variable]) -> Ints:
        listed = find_variables(state, self.varlist)
        needed = [each for each in listed if self.counts_strings or not each.is_string] + grouping
        sample = select_sample(state, self.subset, None, [each.name for each in needed])
        if not sample.n_rows:
            raise no_observations()
        return np.flatnonzero(sample.rows)

    def _split(self, generator: Generator, groups: Ints) -> tuple[Ints, Ints]:
        """The part of each unit, and the sizes of the parts in each group.

        Within a group, the units with the lowest draws go to the first part.
        """
        draws, tie_breakers = generator.uniforms(2 * len(groups)).reshape(2, -1)
        totals = np.bincount(groups)
        if self.rounds_at_random:
            sizes = _randomly_rounded_sizes(generator, totals, self._shares)
        else:
            sizes = _rounded_sizes(totals, self._shares)
        in_rank_order = np.repeat(np.tile(np.arange(len(self._shares)), len(totals)), sizes.ravel())
        parts = np.empty(len(groups), dtype=np.intp)
        parts[np.lexsort((tie_breakers, draws, groups))] = in_rank_order
        return parts, sizes

    def _table(self, state: State, balance: list[Variable], sizes: Ints) -> Table:
        """`balance` has one row for each group."""
        texts = [value_texts(state.data, each, each.values()) for each in balance]
        labels = [" ".join(own) for own in zip(*texts, strict=True)]
        body = [self._line(label, sizes[group]) for group, label in enumerate(labels)]
        if body:
            body.append(Rule.CROSSED)
        body.append(self._line("Total", sizes.sum(axis=0)))
        heading = " ".join(each.name for each in balance)
        number_format = "%9.2f" if self.in_percent else "%9.0gc"
        columns = [
            Column(heading, max(11, len(heading), *map(len, labels)), pad=1, bar=True),
            *(Column(f"Sample\n{macro_text(each)}", 10, number_format) for each in self._numbers),
            Column("Clusters" if self.cluster else "Obs", 10, "%9.0gc"),
        ]
        return Table(columns, body)

    def _line(self, label: str, sizes: Ints) -> Row:
        total = float(sizes.sum())
        scale = 100 / total if self.in_percent else 1.0
        return [label, *(scale * sizes).tolist(), total]


def _groups_of_units(units: Ints, row_groups: Ints) -> Ints:
    groups = row_groups[first_rows(units)]
    if not np.array_equal(groups[units], row_groups):
        raise StataError("balance() variables must be constant within clusters", 459)
    return groups


def _rounded_sizes(totals: Ints, shares: Floats) -> Ints:
    """Each part ends at the rank nearest to its cumulative share. Halves round up."""
    ends = np.outer(totals, np.cumsum(shares) / shares.sum())
    return np.diff(np.floor(ends + 0.5 + 1e-9), prepend=0).astype(np.intp)


def _randomly_rounded_sizes(generator: Generator, totals: Ints, shares: Floats) -> Ints:
    """What the whole multiples leave goes to random slots, of which each part owns its share."""
    owners = np.repeat(np.arange(len(shares)), shares.astype(np.intp))
    sizes = np.outer(totals // len(owners), shares).astype(np.intp)
    for own, n_left in zip(sizes, totals % len(owners), strict=True):
        if n_left:
            lucky = np.argsort(generator.uniforms(len(owners)))[:n_left]
            own += np.bincount(owners[lucky], minlength=len(shares))
    return sizes
