"""`correlate` and `pwcorr`."""

from collections.abc import Callable, Iterator

import numpy as np

from statlasso.data.formats import formatted
from statlasso.data.missing import MISSING
from statlasso.data.names import abbreviate
from statlasso.data.variable import Variable
from statlasso.errors import no_observations
from statlasso.language.kinds import VARLIST, real
from statlasso.language.syntax import Subset, Weight, argument, flag, if_in, option, weights
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats
from statlasso.numerics.tails import two_sided_p
from statlasso.output.table import Column, Row, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables


class _Correlating(Command):
    under_by = "each group"

    varlist: Varlist | None = argument(VARLIST, default=None)
    subset: Subset = if_in()
    weight: Weight | None = weights("aweight", "fweight")

    def variables(self, state: State) -> list[Variable]:
        variables = find_variables(state, self.varlist)
        state.out.show(
            *(f"({v.name} ignored because string variable)" for v in variables if v.is_string)
        )
        if all(each.is_string for each in variables):
            raise no_observations()
        return [each for each in variables if not each.is_string]


def _moments(variables: list[Variable], sample: Sample) -> tuple[Floats, Floats, Floats]:
    """For each pair, on the rows that have both: the count, the covariance and the correlation."""
    x = np.array([each.numbers(sample.rows) for each in variables])
    known = x < MISSING
    w = known * (1.0 if sample.weights is None else sample.weights)
    x = np.where(known, x, 0)
    with np.errstate(all="ignore"):
        x = known * (x - np.nan_to_num((x * w).sum(axis=1) / w.sum(axis=1))[:, None])
        totals, sums = w @ known.T, (x * w) @ known.T
        products = (x * w) @ x.T - sums * sums.T / totals
        squares = (x * x * w) @ known.T - sums**2 / totals
        counts = totals if sample.weight_type == "fweight" else (known + 0.0) @ known.T
        return (
            counts,
            products / totals * counts / (counts - 1),
            (products / np.sqrt(squares * squares.T)).clip(-1, 1),
        )


def _triangle(
    names: list[str], line_size: int, cell: Callable[[int, int], list[str]], *, has_stars: bool
) -> Iterator[Table | str]:
    """The lower triangle, in parts that fit the line. A cell may have several lines."""
    per_part = max((line_size - 15) // 9, 1)
    for start in range(0, len(names), per_part):
        shown = range(start, min(start + per_part, len(names)))
        rows: list[Row] = []
        for row in range(start, len(names)):
            lines = list(
                zip(*(cell(row, column) for column in shown if column <= row), strict=True)
            )
            rows += [[abbreviate(names[row], 12) * (n == 0), *line] for n, line in enumerate(lines)]
            rows += [[]] * (len(lines) > 1)
        headings = [Column(abbreviate(names[column], 8), 9) for column in shown]
        stub = Column("", 12, pad=1, bar=True)
        table = Table([stub, *headings], [])
        wide = Table([stub, *[Column("", 9)] * len(shown)], rows, headings=[])
        if has_stars:  # a star hangs in the gap before the next column
            wide = Table(
                [stub, Column("", 10), *[Column("", 9)] * (len(shown) - 1)], rows, headings=[]
            )
        yield from ("", table, wide)


@command("CORrelate", example="correlate age income score")
class Correlate(_Correlating):
    """Show correlations, on the rows that have every variable."""

    shows_covariances: bool = flag("Covariance", "show covariances instead")
    is_unwrapped: bool = flag("Wrap", "do not divide a wide table")

    def run(self, state: State) -> None:
        variables = self.variables(state)
        names = [each.name for each in variables]
        sample = select_sample(state, self.subset, self.weight, names)
        if sample.n_rows == 0:
            raise no_observations()
        _, covariances, correlations = _moments(variables, sample)
        values, shown = (
            (covariances, "%8.0g") if self.shows_covariances else (correlations, "%7.4f")
        )
        state.out.show(f"(obs={sample.n_observations:,.0f})")
        width = 10**6 if self.is_unwrapped else state.out.line_size
        state.out.show(
            *_triangle(names, width, lambda i, j: [formatted(values[i, j], shown)], has_stars=False)
        )
        pair = (min(1, len(names) - 1), 0)
        results = {"cov_12": values[pair], "Var_1": values[0, 0], "Var_2": values[pair[0], pair[0]]}
        results = results if self.shows_covariances else {"rho": values[pair]}
        state.post_r({"N": sample.n_observations, **results, "C": Matrix.of(values, names, names)})


@command("pwcorr", example="pwcorr age income score, sig star(.05)")
class Pairwise(_Correlating):
    """Show correlations, each on the rows that have its two variables."""

    shows_counts: bool = flag("Obs", "add the numbers of observations")
    shows_p: bool = flag("SIG", "add the p-values")
    star: float | None = option("STar", real(0, 100), "mark those significant at this level")
    only: float | None = option("Print", real(0, 100), "show only those significant at this level")
    is_listwise: bool = flag("LISTwise CASEwise", "use only the rows that have every variable")
    is_bonferroni: bool = flag("Bonferroni", "adjust the p-values by Bonferroni's rule")
    is_sidak: bool = flag("SIDak", "or by Sidak's")

    def run(self, state: State) -> None:
        variables = self.variables(state)
        names = [each.name for each in variables]
        sample = select_sample(state, self.subset, self.weight, names * self.is_listwise)
        counts, _, r = _moments(variables, sample)
        with np.errstate(all="ignore"):
            p = two_sided_p(r * np.sqrt((counts - 2) / (1 - r**2)), counts - 2)
        n_tests = len(names) * (len(names) - 1) / 2
        p = (
            np.minimum(p * n_tests, 1)
            if self.is_bonferroni
            else 1 - (1 - p) ** n_tests
            if self.is_sidak
            else p
        )
        star, only = (
            level and level / (100 if level >= 1 else 1) for level in (self.star, self.only)
        )

        def cell(i: int, j: int) -> list[str]:
            lines = [
                formatted(r[i, j], "%7.4f") + ("*" if star and i != j and p[i, j] <= star else " ")
            ]
            lines += [formatted(p[i, j], "%7.4f") * (i != j) + " "] * self.shows_p
            lines += [f"{counts[i, j]:.0f} "] * self.shows_counts
            return [""] * len(lines) if only and i != j and not p[i, j] <= only else lines

        state.out.show(*_triangle(names, state.out.line_size, cell, has_stars=True))
        pair = (min(1, len(names) - 1), 0)
        matrices = {
            "C": Matrix.of(r, names, names),
            "sig": Matrix.of(p, names, names) if self.shows_p else None,
        }
        state.post_r({"N": counts[pair], "rho": r[pair], **matrices})
