"""`tabstat`."""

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

_NAMES = choice(
    *("MEan", "COunt", "n", "SUm", "MAx", "MIn", "Range", "sd", "Variance", "cv", "SEMean"),
    *(
        "SKewness",
        "Kurtosis",
        "MEDian",
        "iqr",
        "q",
        *(f"p{p}" for p in (1, 5, 10, 25, 50, 75, 90, 95, 99)),
    ),
)
_SYNONYMS = {"n": ["count"], "median": ["p50"], "q": ["p25", "p50", "p75"]}
_HEADINGS = {"count": "N", "sd": "SD", "cv": "CV", "iqr": "IQR", "semean": "se(mean)"}


def _read_statistics(text: str) -> list[str]:
    names = [_NAMES.read(word.lower()) for word in text.split()]
    return [each for name in names for each in _SYNONYMS.get(name, [name])]


def _heading(name: str) -> str:
    return _HEADINGS.get(name, name if name[1].isdigit() else name.capitalize())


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
        variables, by = (
            find_numeric_variables(state, self.varlist),
            self.by and find_variable(state, self.by),
        )
        complete = [v.name for v in variables if self.is_casewise] + (
            [by.name] if by and not self.keeps_missing else []
        )
        sample = select_sample(state, self.subset, self.weight, complete)
        if sample.n_rows == 0:
            raise no_observations()
        names, headings = [each.name for each in variables], list(map(_heading, self.statistics))
        total = self._values(variables, sample, np.zeros(sample.n_rows, dtype=np.intp))[0]
        blocks: list[tuple[str, Floats]] = []
        if by:
            groups = Categories.of(state.data, by, sample.rows)
            blocks = list(
                zip(groups.labels, self._values(variables, sample, groups.codes), strict=True)
            )
        results: dict[str, Result] = {"StatTotal": Matrix.of(total, headings, names)}
        for number, (label, values) in enumerate(blocks, 1):
            results |= {f"name{number}": label, f"Stat{number}": Matrix.of(values, headings, names)}
        state.post_r(results if self.saves else {})

        by_statistic = (
            self.across or ("statistics" if len(names) == 1 else "variables")
        ) != "variables"
        blocks += [("Total", total)] * (not by or not self.hides_total)
        if by_statistic:
            blocks = [(label, values.T) for label, values in blocks]
        down, across = (names, headings) if by_statistic else (headings, names)
        if by and not self.names_rows:
            listed = (
                f"Summary for variables: {' '.join(names)}"
                if by_statistic
                else f"Summary statistics: {', '.join(headings)}"
            )
            state.out.show(
                "", listed, f"Group variable: {by.name} " + f"({by.label})" * bool(by.label)
            )
        corner = "Variable" if by_statistic else "Stats"
        state.out.show("", self._table(by.name if by else "", corner, down, across, blocks))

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

    def _table(
        self,
        by: str,
        corner: str,
        down: list[str],
        across: list[str],
        blocks: list[tuple[str, Floats]],
    ) -> Table:
        label_width = min(max(8, *(len(label) for label, _ in blocks)), self.label_width)
        name_width = self.name_width if corner == "Variable" else 8
        stubs = [
            Column(abbreviate(by, label_width), label_width, pad=1, bar=not self.names_rows)
        ] * bool(by)
        stubs += [Column(corner, name_width, pad=1, bar=True)] * (not by or self.names_rows)
        width = max(len(formatted(0.0, self.number_format)), 9) + 1
        columns = [
            Column(abbreviate(name, width - 2), width, self.number_format) for name in across
        ]
        rows: list[Row] = []
        for number, (label, values) in enumerate(blocks):
            is_apart = (len(down) > 1 and not self.hides_rules) or (
                label == "Total" and number == len(blocks) - 1
            )
            rows += [Rule.CROSSED] * (number > 0 and is_apart)
            for place, (name, numbers) in enumerate(zip(down, values.tolist(), strict=True)):
                labels = [label[:label_width] * (place == 0)] * bool(by)
                labels += [abbreviate(name, name_width)] * (not by or self.names_rows)
                rows.append([*labels, *numbers])
        return Table([*stubs, *columns], [*rows, Rule.PLAIN])
