"""`ttest`."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from statlasso.commands.describe.frequencies import Categories
from statlasso.data.formats import formatted, macro_text
from statlasso.data.missing import MISSING
from statlasso.data.names import abbreviate
from statlasso.data.numbers_in_text import number_in
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations, syntax_error
from statlasso.language.kinds import LEVEL, VARIABLE, Kind
from statlasso.language.syntax import Subset, argument, flag, if_in, option
from statlasso.numerics.arrays import Floats, Mask
from statlasso.numerics.summaries import Summaries
from statlasso.numerics.tails import critical_value, two_sided_p
from statlasso.output.table import Cell, Column, Entry, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.sample import select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variable, find_variable


class _Mean(NamedTuple):
    name: str
    n: float | None
    mean: float
    error: float
    deviation: float | None
    df: float

    @classmethod
    def of(cls, name: str, values: Floats) -> "_Mean":
        own = Summaries(values[values < MISSING])
        if not (n := own.count[0]):
            raise no_observations()
        return cls(name, n, own.mean[0], own.standard_error[0], own.deviation[0], n - 1)

    def row(self, level: float) -> list[Entry]:
        reach = self.error * critical_value(level, self.df)
        interval = self.mean - reach, self.mean + reach
        return [abbreviate(self.name, 8), self.n, self.mean, self.error, self.deviation, *interval]


class _Test(NamedTuple):
    title: str
    samples: list[_Mean]
    tested: _Mean
    subject: str  # what the hypotheses are about
    definition: str
    null: float = 0.0
    combined: _Mean | None = None


def _read_claim(text: str) -> tuple[str, str]:
    left, _, right = text.replace("==", "=").partition("=")
    return VARIABLE.read(left), right.strip()


@command("ttest", example="ttest score, by(treated) unequal")
class TTest(Command):
    """Test that a mean equals a number, or that two means are equal."""

    under_by = "each group"

    claim: tuple[str, str] = argument(Kind("varname [== #|varname]", _read_claim, "variables"))
    subset: Subset = if_in()
    by: str | None = option("by", VARIABLE, "compare its two groups")
    is_unpaired: bool = flag("UNPaired", "the two variables are separate samples")
    is_unequal: bool = flag("UNEqual", "do not assume equal variances")
    is_welch: bool = flag("Welch", "the same, with Welch's degrees of freedom")
    is_reversed: bool = flag("REVerse", "take the second group first")
    level: float | None = option("Level", LEVEL, "confidence level, in percent")

    def run(self, state: State) -> None:
        test, level = self._test(state), self.level or state.settings.level
        error = test.tested.error
        t = (test.tested.mean - test.null) / error if error > 0 else math.nan
        p = float(two_sided_p(t, test.tested.df))
        lower, upper = (p / 2, 1 - p / 2) if t < 0 else (1 - p / 2, p / 2)
        state.out.show("", test.title, self._table(test, level), *self._hypothesis(test, t), "")
        state.out.show(*_alternatives(test, (lower, p, upper)))
        results = {
            "level": level,
            "se": test.tested.error,
            "p_u": upper,
            "p_l": lower,
            "p": p,
            "t": t,
            "df_t": test.tested.df,
        }
        if test.combined:
            results["sd"] = test.combined.deviation or 0
        numbered = {
            f"{key}_{n}": value
            for n, each in enumerate(test.samples, 1)
            for key, value in (("N", each.n), ("mu", each.mean), ("sd", each.deviation))
        }
        state.post_r({**results, **numbered})

    def _test(self, state: State) -> _Test:
        first, other = find_numeric_variable(state, self.claim[0]), self.claim[1]
        if other and self.by:
            raise syntax_error("may not combine = and option by()")
        if self.by:
            return self._two_samples(self._groups(state, first, find_variable(state, self.by)))
        if not other:
            raise StataError("by() option required", 100)
        rows = select_sample(state, self.subset).rows
        if (null := number_in(other)) is not None:
            one = _Mean.of(first.name, first.numbers(rows))
            return _Test("One-sample t test", [one], one, "mean", f"mean({first.name})", null)
        second = find_numeric_variable(state, other)
        if self.is_unpaired or self.is_unequal or self.is_welch:
            return self._two_samples([(each.name, each.numbers(rows)) for each in (first, second)])
        return _paired(first, second, rows & state.data.complete_rows([first.name, second.name]))

    def _groups(self, state: State, variable: Variable, by: Variable) -> list[tuple[str, Floats]]:
        rows = select_sample(state, self.subset, None, [variable.name, by.name]).rows
        if not rows.any():
            raise no_observations()
        groups, values = Categories.of(state.data, by, rows), variable.numbers(rows)
        if len(groups.labels) > 2:
            raise StataError("more than 2 groups found, only 2 allowed", 420)
        if len(groups.labels) < 2:
            raise StataError("1 group found, 2 required", 420)
        parts = [(label[:8], values[groups.codes == n]) for n, label in enumerate(groups.labels)]
        return parts[::-1] if self.is_reversed else parts

    def _two_samples(self, parts: list[tuple[str, Floats]]) -> _Test:
        a, b = samples = [_Mean.of(*part) for part in parts]
        with np.errstate(all="ignore"):
            variance, df = self._difference_variance(a, b)
        kind = "unequal" if self.is_unequal or self.is_welch else "equal"
        return _Test(
            f"Two-sample t test with {kind} variances",
            samples,
            _Mean("diff", None, a.mean - b.mean, math.sqrt(variance), None, df),
            "diff",
            f"mean({a.name}) - mean({b.name})",
            combined=_Mean.of("Combined", np.concatenate([values for _, values in parts])),
        )

    def _difference_variance(self, a: _Mean, b: _Mean) -> tuple[float, float]:
        """With its degrees of freedom."""
        squares, dfs = np.array([a.error, b.error]) ** 2, np.array([a.df, b.df])
        total, counts = squares.sum(), dfs + 1
        if self.is_welch:
            return total, total**2 / (squares**2 / (dfs + 2)).sum() - 2
        if self.is_unequal:
            return total, total**2 / (squares**2 / dfs).sum()
        pooled = np.nansum(squares * counts * dfs) / dfs.sum()
        return pooled * (1 / counts).sum(), dfs.sum()

    def _table(self, test: _Test, level: float) -> Table:
        rows: list[Row] = [each.row(level) for each in test.samples]
        if test.combined:
            rows += [Rule.CROSSED, test.combined.row(level)]
        if len(test.samples) > 1:
            rows += [Rule.CROSSED, test.tested.row(level)]
        columns = [Column("", 8, pad=1, bar=True), Column("", 8, "%7.0gc"), *[Column("", 12)] * 5]
        interval = f"[{macro_text(level)}% conf. interval]"
        heading = Cell(
            f"{'Obs':>8}{'Mean':>12}{'Std. err.':>13}{'Std. dev.':>12}{interval:>23}", span=6
        )
        return Table(
            columns,
            rows,
            framed=True,
            headings=[["Group" if self.by else "Variable", heading], Rule.CROSSED],
        )

    def _hypothesis(self, test: _Test, t: float) -> Iterator[str]:
        df_name = "Degrees of freedom"
        if self.is_welch:
            df_name = "Welch's degrees of freedom"
        elif self.is_unequal:
            df_name = "Satterthwaite's degrees of freedom"
        indent = " " if test.subject == "mean(diff)" else ""
        definition = f"{indent}    {test.subject} = {test.definition}"
        null = f"{indent}H0: {test.subject} = {macro_text(test.null)}"
        yield _justified(definition, f"t = {formatted(t, '%8.4f')}")
        yield _justified(null, f"{df_name} = {formatted(test.tested.df, '%8.0g')}")


def _paired(first: Variable, second: Variable, rows: Mask) -> _Test:
    samples = [_Mean.of(each.name, each.numbers(rows)) for each in (first, second)]
    difference = _Mean.of("diff", first.numbers(rows) - second.numbers(rows))
    definition = f"mean({first.name} - {second.name})"
    return _Test("Paired t test", samples, difference, "mean(diff)", definition)


def _justified(left: str, right: str) -> str:
    return f"{left} {right.rjust(77 - len(left))}"


def _alternatives(test: _Test, chances: tuple[float, float, float]) -> Iterator[str]:
    line = ""
    for sign, centre in (("<", 21), ("!=", 79), (">", 139)):  # in half columns
        claim = f"Ha: {test.subject} {sign} {macro_text(test.null)}"
        line = line.ljust(min((centre - len(claim)) // 2, 78 - len(claim))) + claim
    yield line
    lower, both, upper = (formatted(each, "%6.4f") for each in chances)
    yield f" Pr(T < t) = {lower}         Pr(|T| > |t|) = {both}          Pr(T > t) = {upper}"
