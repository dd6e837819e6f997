"""`splitsample`."""

import numpy as np

from statlasso.commands.describe.frequencies import Categories
from statlasso.data.formats import macro_text
from statlasso.data.missing import MISSING
from statlasso.data.storage import smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations, syntax_error
from statlasso.language.binding import suboptions
from statlasso.language.kinds import NAME, NUMLIST, VARIABLE, VARLIST, integer
from statlasso.language.syntax import REQUIRED, Subset, Syntax, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.output.table import Column, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import factorize, group_codes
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
        if self.values and (
            len(self.values) != len(self._shares)
            or list(self.values) != sorted({abs(round(value)) for value in self.values})
        ):
            raise syntax_error(
                "values() must hold one ascending nonnegative integer for each sample"
            )
        if self.in_percent and not self.shows:
            raise syntax_error("option percent requires option show")

    @property
    def _shares(self) -> Floats:
        return np.array(self.sizes or [1.0] * (self.n_parts or 2))

    def run(self, state: State) -> None:
        name = self.generated.name
        if not (self.generated.replace and name in state.data):
            check_new_variable(state, name)
        listed = [
            v for v in find_variables(state, self.varlist) if self.counts_strings or not v.is_string
        ]
        balance = find_variables(state, self.balance)
        cluster = [find_variable(state, self.cluster)] if self.cluster else []
        rows = select_sample(
            state, self.subset, None, [v.name for v in listed + balance + cluster]
        ).rows
        n_rows = int(rows.sum())
        if n_rows == 0:
            raise no_observations()
        units = factorize(cluster[0].values(rows))[1] if cluster else np.arange(n_rows)
        groups = (
            group_codes([v.values(rows) for v in balance]) if balance else np.zeros(n_rows, int)
        )
        unit_groups = np.zeros(units.max() + 1, dtype=np.intp)
        unit_groups[units] = groups
        if not np.array_equal(unit_groups[units], groups):
            raise StataError("balance() variables must be constant within clusters", 459)
        set_seed(state, self.seed)
        random_state = state.generator.state
        parts = self._parts(state, unit_groups)
        numbers = np.array(self.values or range(1, len(self._shares) + 1), dtype=np.float64)
        values = np.full(len(rows), MISSING)
        values[rows] = numbers[parts[units]]
        state.data = state.data.with_variables(
            Variable.of(name, values, smallest_numeric_type(numbers))
        )
        if self.shows:
            state.out.show(
                "", self._table(state, rows, balance, groups, unit_groups, parts, numbers)
            )
        state.post_r(
            {
                "N": n_rows,
                "N_clust": len(unit_groups) if cluster else None,
                "n_samples": len(numbers),
                "clustvar": " ".join(each.name for each in cluster),
                "balancevars": " ".join(each.name for each in balance),
                "rngstate": random_state,
            }
        )

    def _parts(self, state: State, groups: Ints) -> Ints:
        """Within each group, the units with the lowest draws go to the first part."""
        first, second = state.generator.uniforms(2 * len(groups)).reshape(2, -1)
        totals, shares = np.bincount(groups), self._shares
        if self.rounds_at_random:
            owners = np.repeat(np.arange(len(shares)), shares.astype(int))
            sizes = np.outer(totals // len(owners), shares).astype(int)
            for row, n_left in zip(sizes, totals % len(owners), strict=True):
                lucky = np.argsort(state.generator.uniforms(len(owners)))[:n_left]
                row += np.bincount(owners[lucky], minlength=len(shares))
        else:
            ends = np.floor(np.outer(totals, np.cumsum(shares) / shares.sum()) + 0.5 + 1e-9)
            sizes = np.diff(ends.astype(int), prepend=0)
        parts = np.empty(len(groups), dtype=np.intp)
        ranked = np.repeat(np.tile(np.arange(len(shares)), len(totals)), sizes.ravel())
        parts[np.lexsort((second, first, groups))] = ranked
        return parts

    def _table(
        self,
        state: State,
        rows: Mask,
        balance: list[Variable],
        groups: Ints,
        unit_groups: Ints,
        parts: Ints,
        numbers: Floats,
    ) -> Table:
        counts = np.zeros((groups.max() + 1, len(numbers)))
        np.add.at(counts, (unit_groups, parts), 1)
        firsts = np.unique(groups, return_index=True)[1]
        categories = [Categories.of(state.data, each, rows) for each in balance]
        labels = [" ".join(each.labels[each.codes[row]] for each in categories) for row in firsts]
        lines = [
            *(zip(labels, counts, strict=True) if balance else ()),
            ("Total", counts.sum(axis=0)),
        ]
        body: list[Row] = [
            [label, *(100 * own / own.sum() if self.in_percent else own), own.sum()]
            for label, own in lines
        ]
        if balance:
            body.insert(-1, Rule.CROSSED)
        heading = " ".join(each.name for each in balance)
        number_format = "%9.2f" if self.in_percent else "%9.0gc"
        columns = [
            Column(heading, max(11, len(heading), *map(len, labels)), pad=1, bar=True),
            *(Column(f"Sample\n{macro_text(number)}", 10, number_format) for number in numbers),
            Column("Clusters" if self.cluster else "Obs", 10, "%9.0gc"),
        ]
        return Table(columns, body)
