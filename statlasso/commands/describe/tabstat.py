"""`tabstat`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from statlasso.commands.describe.frequencies import Categories
from statlasso.data.formats import formatted
from statlasso.data.missing import MISSING
from statlasso.data.names import abbreviate
from statlasso.data.variable import Variable
from statlasso.errors import no_observations
from statlasso.language.kinds import FORMAT, VARIABLE, VARLIST, Kind, choice, integer
from statlasso.language.syntax import Subset, Weight, argument, flag, if_in, option, weights
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.summaries import Summaries, statistic
from statlasso.output.table import Column, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Result
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variables, find_variable

_MOMENTS = "MEan COunt n SUm MAx MIn Range sd Variance cv SEMean SKewness Kurtosis"
_QUANTILES = "MEDian iqr q p1 p5 p10 p25 p50 p75 p90 p95 p99"
_NAMES = choice(*_MOMENTS.split(), *_QUANTILES.split())
_SYNONYMS = {"n": ["count"], "median": ["p50"], "q": ["p25", "p50", "p75"]}
_HEADINGS = {"count": "N", "sd": "SD", "cv": "CV", "iqr": "IQR", "semean": "se(mean)"}


def _read_statistics(text: str) -> list[str]:
    names = [_NAMES.read(word.lower()) for word in text.split()]
    return [each for name in names for each in _SYNONYMS.get(name, [name])]


def _heading(name: str) -> str:
    return _HEADINGS.get(name, name if name[1].isdigit() else name.capitalize())


class _Block(NamedTuple):
    label: str
    values: Floats  # by statistic and variable
    is_total: bool = False


@command("tabstat", example="tabstat age income, by(region) statistics(mean sd n)")
class Tabstat(Command):
    """Show chosen statistics of variables, perhaps by group."""

    under_by = "each group"

    varlist: Varlist = argument(VARLIST)
    subset: Subset = if_in()
    weight: Weight | None = weights("aweight", "fweight")
    by: str | None = option("by", VARIABLE, "for each value of this variable")
    statistics: list[str] = option(
        "Statistics stats",
        Kind("statname ...", _read_statistics, keywords=_NAMES.keywords),
        "which",
        default=["mean"],
    )
    across: str | None = option(
        "Columns", choice("Variables", "Statistics", "stats"), "what the columns are"
    )
    number_format: str = option(
        "Format", FORMAT, "format of the numbers", default="%9.0g", bare="%9.0g"
    )
    is_casewise: bool = flag("CAsewise", "use only the rows that have every variable")
    hides_total: bool = flag("NOTotal", "leave out the total")
    keeps_missing: bool = flag("Missing", "treat missing values of by() as a group")
    hides_rules: bool = flag("NOSEParator", "draw no lines between the groups")
    names_rows: bool = flag("LOngstub", "name the variable or statistic of each row")
    name_width: int = option("VArwidth", integer(8, 32), "shorten the names to this", default=12)
    label_width: int = option("LAbelwidth", integer(8, 32), "and the groups' labels", default=16)
    saves: bool = flag("save", "put the statistics in r(StatTotal), r(Stat1) and so on")

    def run(self, state: State) -> None:
        variables = find_numeric_variables(state, self.varlist)
        names = [each.name for each in variables]
        by = find_variable(state, self.by) if self.by else None
        complete = list(names) if self.is_casewise else []
        if by and not self.keeps_missing:
            complete.append(by.name)
        sample = select_sample(state, self.subset, self.weight, complete)
        if sample.n_rows == 0:
            raise no_observations()
        blocks = []
        if by:
            groups = Categories.of(state.data, by, sample.rows)
            blocks = list(map(_Block, groups.labels, self._values(variables, sample, groups.codes)))
        total = self._values(variables, sample, np.zeros(sample.n_rows, dtype=np.intp))[0]
        state.post_r(self._results(names, blocks, total) if self.saves else {})
        if not (by and self.hides_total):
            blocks.append(_Block("Total", total, is_total=True))
        if by and not self.names_rows:
            state.out.show("", *self._preamble(names, by))
        state.out.show("", self._table(by, names, blocks))

    @property
    def _headings(self) -> list[str]:
        return [_heading(name) for name in self.statistics]

    def _is_by_statistic(self, names: list[str]) -> bool:
        """Whether the columns are the statistics."""
        return len(names) == 1 if self.across is None else self.across != "variables"

    def _results(self, names: list[str], blocks: list[_Block], total: Floats) -> dict[str, Result]:
        results: dict[str, Result] = {"StatTotal": Matrix.of(total, self._headings, names)}
        for number, block in enumerate(blocks, 1):
            results[f"name{number}"] = block.label
            results[f"Stat{number}"] = Matrix.of(block.values, self._headings, names)
        return results

    def _preamble(self, names: list[str], by: Variable) -> Iterator[str]:
        if self._is_by_statistic(names):
            yield f"Summary for variables: {' '.join(names)}"
        else:
            yield f"Summary statistics: {', '.join(self._headings)}"
        yield f"Group variable: {by.name}" + (f" ({by.label})" if by.label else "")

    def _values(self, variables: list[Variable], sample: Sample, groups: Ints) -> Floats:
        """By group, statistic and variable."""
        found = []
        for variable in variables:
            values = variable.numbers(sample.rows)
            known = values < MISSING
            own = None if sample.weights is None else sample.weights[known]
            summaries = Summaries(
                values[known],
                own,
                groups[known],
                int(groups.max()) + 1,
                is_analytic=sample.weight_type == "aweight",
            )
            found.append([statistic(summaries, name) for name in self.statistics])
        return np.array(found).T

    def _table(self, by: Variable | None, names: list[str], blocks: list[_Block]) -> Table:
        down, across, corner = self._headings, names, Column("Stats", 8, pad=1, bar=True)
        if self._is_by_statistic(names):
            down, across = across, down
            corner = Column("Variable", self.name_width, pad=1, bar=True)
            blocks = [block._replace(values=block.values.T) for block in blocks]
        names_rows = by is None or self.names_rows
        label_width = min(max(8, *(len(block.label) for block in blocks)), self.label_width)
        columns = [corner] if names_rows else []
        if by:
            heading = abbreviate(by.name, label_width)
            columns.insert(0, Column(heading, label_width, pad=1, bar=not names_rows))
        width = max(len(formatted(0.0, self.number_format)), 9) + 1
        columns += [
            Column(abbreviate(name, width - 2), width, self.number_format) for name in across
        ]

        rows: list[Row] = []
        for block in blocks:
            if rows and (block.is_total or (len(down) > 1 and not self.hides_rules)):
                rows.append(Rule.CROSSED)
            label = block.label[:label_width]
            for name, numbers in zip(down, block.values.tolist(), strict=True):
                stubs = [label] if by else []
                if names_rows:
                    stubs.append(abbreviate(name, corner.width))
                rows.append([*stubs, *numbers])
                label = ""
        return Table(columns, [*rows, Rule.PLAIN])
