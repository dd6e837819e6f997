"""`expand`, `sample`, `bsample` and `drawnorm`."""

import numpy as np

from statlasso.commands.data.observations import check_room
from statlasso.commands.lasso.options import NUMBERS, read_numbers
from statlasso.data.dataset import Dataset
from statlasso.data.missing import MISSING
from statlasso.data.storage import BYTE, DOUBLE
from statlasso.data.variable import Variable
from statlasso.errors import StataError, conformability_error, no_observations, syntax_error
from statlasso.language.expression_tree import Expression
from statlasso.language.kinds import EXPRESSION, NAME, RAW, VARIABLE, VARLIST, Kind, integer, real
from statlasso.language.syntax import Subset, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.random import Generator
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_number, evaluate_numbers, named_matrix
from statlasso.runtime.file_access import require_saved_data
from statlasso.runtime.functions import random_request
from statlasso.runtime.groups import codes_of, first_rows, stable_order
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.seeds import SEED, set_seed
from statlasso.runtime.state import State
from statlasso.runtime.variables import (
    add_variable,
    find_numeric_variable,
    find_variables,
    spelled_out_names,
)

_COUNT = Kind("[=]exp", lambda text: EXPRESSION.read(text.removeprefix("=")), "variables")


@command("expand", example="expand 2 if female, generate(copy)")
class Expand(Command):
    """Add copies of rows at the end, so that there are as many of each as an expression says."""

    count: Expression = argument(_COUNT)
    subset: Subset = if_in()
    marker: str | None = option("GENerate", NAME, "mark the copies in this variable")

    def run(self, state: State) -> None:
        counts, n_rows = evaluate_numbers(state, self.count), state.data.n_rows
        is_copied = selected_rows(state, self.subset) & (counts < MISSING) & (counts > 1)
        extra = np.where(is_copied, np.floor(counts + 0.5) - 1, 0)
        check_room(state.data, n_rows + float(extra.sum()))
        rows = np.append(np.arange(n_rows), np.repeat(np.arange(n_rows), extra.astype(np.intp)))
        state.data = state.data.take(rows)
        if self.marker:
            add_variable(
                state, Variable.of(self.marker, (np.arange(len(rows)) >= n_rows) + 0.0, BYTE)
            )
        state.out.show(f"({counted(len(rows) - n_rows, 'observation')} created)")


@command("sample", example="sample 10, by(region)")
class RandomSample(Command):
    """Keep a random percentage of the rows. Rows outside if and in all stay."""

    under_by = "once"

    size: float = argument(real(0))
    subset: Subset = if_in()
    is_count: bool = flag("Count", "the size is a number of rows")
    by: Varlist = option("by", VARLIST, "sample within these groups", default=())

    def run(self, state: State) -> None:
        if self.size > 100 and not self.is_count:
            raise syntax_error("percentage must be between 0 and 100")
        data, rows = state.data, np.flatnonzero(selected_rows(state, self.subset))
        groups = (
            state.by_runs.codes
            if state.by_runs
            else codes_of(find_variables(state, self.by), data.n_rows)
        )
        rows = rows[np.lexsort([state.generator.uniforms(len(rows)), groups[rows]])]
        sizes = np.bincount(groups[rows])[groups[rows]]
        places = np.arange(len(rows)) - np.searchsorted(groups[rows], groups[rows])
        is_kept = np.ones(data.n_rows, dtype=bool)
        is_kept[rows] = places < (
            self.size if self.is_count else np.floor(sizes * self.size / 100 + 0.5)
        )
        state.data = data.take(is_kept)
        state.out.show(f"({counted(int((~is_kept).sum()), 'observation')} deleted)")


def _bootstrap(generator: Generator, n_units: int, size: int) -> Ints:
    """Stata's way: each unit falls into a bin, and a random one of a bin stands for them all."""
    if not 1 <= size <= n_units:
        raise StataError("resample size must be between 1 and the number of observations", 498)
    bins = (n_units * generator.uniforms(n_units)).astype(np.intp)
    order = np.lexsort([generator.uniforms(n_units), bins])
    counts = np.bincount(bins)
    winners, counts = order[np.cumsum(counts) - 1][counts > 0], counts[counts > 0]
    drawn = np.append(winners, np.repeat(winners, counts - 1))
    return drawn if size == n_units else drawn[np.argsort(generator.uniforms(n_units))[:size]]


@command("bsample", example="bsample, cluster(district) idcluster(draw)")
class BootstrapSample(Command):
    """Replace the data with a sample of its rows, drawn with replacement."""

    size: Expression | None = argument(EXPRESSION, default=None)
    subset: Subset = if_in()
    strata: Varlist = option("STRata", VARLIST, "draw within these groups", default=())
    cluster: Varlist = option("CLuster", VARLIST, "draw these groups whole", default=())
    new_ids: str | None = option("IDcluster", NAME, "number the drawn clusters in this variable")
    counts: str | None = option("Weight", VARIABLE, "keep the data, and put the counts here")

    def run(self, state: State) -> None:
        data, rows = state.data, np.flatnonzero(selected_rows(state, self.subset))
        if not len(rows):
            raise no_observations()
        strata, clusters = (
            [v.take(rows) for v in find_variables(state, each)]
            for each in (self.strata, self.cluster)
        )
        units = codes_of(strata + clusters, len(rows)) if clusters else np.arange(len(rows))
        stratum_of = codes_of(strata, len(rows))[first_rows(units)]
        size = None if self.size is None else int(min(evaluate_number(state, self.size), 2**53))
        pools = np.split(stable_order(stratum_of), np.cumsum(np.bincount(stratum_of))[:-1])
        drawn = np.concatenate(
            [p[_bootstrap(state.generator, len(p), size or len(p))] for p in pools]
        )
        sizes = np.bincount(units)
        draw = np.repeat(np.arange(len(drawn)), sizes[drawn])
        within = np.arange(len(draw)) - np.searchsorted(draw, draw)
        taken = rows[stable_order(units)[(np.cumsum(sizes) - sizes)[drawn][draw] + within]]
        if self.counts:
            counts = np.bincount(taken, minlength=data.n_rows) + 0.0
            state.data = data.with_variables(
                find_numeric_variable(state, self.counts).with_values(counts)
            )
            return
        state.data = data.take(taken)
        if self.new_ids:
            add_variable(state, Variable.of(self.new_ids, draw + 1.0, DOUBLE))


@command("drawnorm", example="matrix C = (1, .5 \\ .5, 1)\ndrawnorm a b, corr(C)")
class DrawNormal(Command):
    """Draw variables from a multivariate normal distribution."""

    varlist: Varlist = argument(VARLIST)
    n_rows: int | None = option("n", integer(1), "number of rows")
    means: str | None = option("Means", NUMBERS, "the means")
    deviations: str | None = option("SDs", NUMBERS, "the standard deviations")
    correlations: str | None = option("CORR", RAW, "the matrix of correlations")
    covariances: str | None = option("COV", RAW, "the matrix of covariances")
    is_double: bool = flag("Double", "store doubles")
    clear: bool = flag("clear", "discard the data in memory")
    seed: int | str | None = option("SEED", SEED, "set the seed first")

    def run(self, state: State) -> None:
        names = spelled_out_names(self.varlist)
        if self.covariances and (self.correlations or self.deviations):
            raise syntax_error("cov() may not be combined with corr() or sds()")
        given = self.covariances or self.correlations
        matrix = named_matrix(state, given).values if given else np.eye(len(names))
        means, scales = (
            self._vector(state, text, default, len(names))
            for text, default in ((self.means, 0), (self.deviations, 1))
        )
        if matrix.shape != (len(names),) * 2:
            raise conformability_error()
        try:
            factor = np.linalg.cholesky(matrix * scales * scales[:, None])
        except np.linalg.LinAlgError:
            raise StataError(f"{given} not positive definite", 506) from None
        n_rows = self.n_rows or state.data.n_rows
        if not n_rows:
            raise no_observations(hint="give n()")
        if self.clear or n_rows != state.data.n_rows:
            require_saved_data(state, clear=self.clear)
            check_room(Dataset(), n_rows * len(names))
            state.data = Dataset(n_rows=n_rows)
        set_seed(state, self.seed)
        z = [state.generator.draw([random_request("rnormal", [])], n_rows)[0] for _ in names]
        for name, values in zip(names, factor @ z + means[:, None], strict=True):
            add_variable(
                state,
                Variable.of(
                    name, values, DOUBLE if self.is_double else state.settings.default_type
                ),
            )
        state.out.show(f"(obs {n_rows:,})")

    @staticmethod
    def _vector(state: State, text: str | None, default: float, size: int) -> Floats:
        values = np.full(size, float(default)) if text is None else read_numbers(state, text)
        if len(values) != size:
            raise conformability_error()
        return values
