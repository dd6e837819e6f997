"""`correlate` and `pwcorr`."""

import math
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from statlasso.commands.describe.summarize import summaries_of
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


class _Moments(NamedTuple):
    """For each pair of variables, on the rows that have both."""

    counts: Floats
    covariances: Floats
    correlations: Floats


def _moments(variables: list[Variable], sample: Sample) -> _Moments:
    x = np.array([each.numbers(sample.rows) for each in variables])
    known = (x < MISSING).astype(np.float64)
    w = known if sample.weights is None else known * sample.weights
    x *= known
    with np.errstate(all="ignore"):
        means = np.nan_to_num((x * w).sum(axis=1) / w.sum(axis=1))
        x = known * (x - means[:, None])  # so that large means cost no digits
        totals, sums = w @ known.T, (x * w) @ known.T
        products = (x * w) @ x.T - sums * sums.T / totals
        squares = (x * x * w) @ known.T - sums**2 / totals
        counts = totals if sample.weight_type == "fweight" else known @ known.T
        correlations = (products / np.sqrt(squares * squares.T)).clip(-1, 1)
        return _Moments(counts, products / totals * counts / (counts - 1), correlations)


def _triangle(
    names: list[str], line_size: int, cell: Callable[[int, int], list[str]], *, has_stars: bool
) -> Iterator[Table | str]:
    """The lower triangle, in parts that fit the line. A cell may have several lines."""
    per_part = max((line_size - 15) // 9, 1)
    stub = Column("", 12, pad=1, bar=True)
    for start in range(0, len(names), per_part):
        shown = range(start, min(start + per_part, len(names)))
        rows: list[Row] = []
        for row in range(start, len(names)):
            cells = [cell(row, column) for column in shown if column <= row]
            first, *others = zip(*cells, strict=True)
            rows.append([abbreviate(names[row], 12), *first])
            if others:
                rows += [*(["", *line] for line in others), []]
        columns = [Column(abbreviate(names[column], 8), 9) for column in shown]
        yield from ("", Table([stub, *columns], []))
        if has_stars:  # a star hangs in the gap before the next column
            columns[0] = Column("", 10)
        yield Table([stub, *columns], rows, headings=[])


def _second(variables: list[Variable]) -> int:
    """r() describes the first two variables, or the only one."""
    return min(1, len(variables) - 1)


@command("CORrelate", example="correlate age income score")
class Correlate(_Correlating):
    """Show correlations, on the rows that have every variable."""

    shows_covariances: bool = flag("Covariance", "show covariances instead")
    shows_means: bool = flag("Means", "summarize the variables first")
    is_unwrapped: bool = flag("Wrap", "do not divide a wide table")

    def run(self, state: State) -> None:
        variables = self.variables(state)
        names, second = [each.name for each in variables], _second(variables)
        sample = select_sample(state, self.subset, self.weight, names)
        if sample.n_rows == 0:
            raise no_observations()
        moments = _moments(variables, sample)
        if self.shows_covariances:
            values, number_format = moments.covariances, "%8.0g"
            results = {
                "cov_12": values[second, 0],
                "Var_1": values[0, 0],
                "Var_2": values[second, second],
            }
        else:
            values, number_format = moments.correlations, "%7.4f"
            results = {"rho": values[second, 0]}

        def cell(i: int, j: int) -> list[str]:
            return [formatted(values[i, j], number_format)]

        state.out.show(f"(obs={sample.n_observations:,.0f})")
        if self.shows_means:
            state.out.show("", _means_table(variables, sample), "")
        width = sys.maxsize if self.is_unwrapped else state.out.line_size
        state.out.show(*_triangle(names, width, cell, has_stars=False))
        state.post_r({"N": sample.n_observations, **results, "C": Matrix.of(values, names, names)})


def _means_table(variables: list[Variable], sample: Sample) -> Table:
    rows: list[Row] = []
    for variable in variables:
        own = summaries_of(variable.numbers(sample.rows), sample)
        numbers = own.mean[0], own.deviation[0], own.minimum[0], own.maximum[0]
        rows.append([abbreviate(variable.name, 12), *numbers])
    columns = [Column(heading, 13) for heading in ("Mean", "Std. dev.", "Min", "Max")]
    return Table([Column("Variable", 12, pad=1, bar=True), *columns], rows)


def _as_share(level: float) -> float:
    """A significance level may be typed as .05 or as 5."""
    return level / 100 if level >= 1 else level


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
        sample = select_sample(state, self.subset, self.weight, names if self.is_listwise else ())
        counts, _, r = _moments(variables, sample)
        p = self._p_values(r, counts)

        def cell(i: int, j: int) -> list[str]:
            return self._cell(r[i, j], None if i == j else p[i, j], counts[i, j])

        state.out.show(*_triangle(names, state.out.line_size, cell, has_stars=True))
        second = _second(variables)
        matrices = {
            "C": Matrix.of(r, names, names),
            "sig": Matrix.of(p, names, names) if self.shows_p else None,
        }
        state.post_r({"N": counts[second, 0], "rho": r[second, 0], **matrices})

    def _p_values(self, r: Floats, counts: Floats) -> Floats:
        with np.errstate(all="ignore"):
            p: Floats = two_sided_p(r * np.sqrt((counts - 2) / (1 - r**2)), counts - 2)
        n_tests = math.comb(len(r), 2)
        if self.is_bonferroni:
            return np.minimum(p * n_tests, 1)
        return 1 - (1 - p) ** n_tests if self.is_sidak else p

    def _cell(self, r: float, p: float | None, count: float) -> list[str]:
        """The diagonal has no p-value."""
        is_starred = self.star is not None and p is not None and p <= _as_share(self.star)
        lines = [formatted(r, "%7.4f") + ("*" if is_starred else " ")]
        if self.shows_p:
            lines.append("" if p is None else formatted(p, "%7.4f") + " ")
        if self.shows_counts:
            lines.append(f"{count:.0f} ")
        is_shown = self.only is None or p is None or p <= _as_share(self.only)
        return lines if is_shown else [""] * len(lines)
