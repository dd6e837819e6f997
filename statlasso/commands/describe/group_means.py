"""`tabulate, summarize()`: the means of a variable in the cells of a table."""

import textwrap

import numpy as np

from statlasso.commands.describe.crosstab import Layer, show_panels
from statlasso.commands.describe.frequencies import Categories, bottom_aligned, centred
from statlasso.data.variable import Variable
from statlasso.errors import syntax_error
from statlasso.language.kinds import VARIABLE
from statlasso.language.syntax import Syntax, option, toggle
from statlasso.numerics.arrays import Floats, Ints
from statlasso.numerics.summaries import Summaries
from statlasso.output.table import Cell, Column, Row, Rule, Table
from statlasso.runtime.sample import Sample
from statlasso.runtime.state import State

_HEADINGS = ("Mean", "Std. dev.", "Freq.")
_TITLES = ("Means", "Standard Deviations", "Frequencies")
_FORMATS = ("%10.0g", "%10.0g", "%11.0gc")


class MeansOptions(Syntax):
    summarized: str | None = option("SUmmarize", VARIABLE, "show this variable's means")
    has_means: bool | None = toggle("MEans", "with summarize(): the means", default=None)
    has_deviations: bool | None = toggle("STandard", "the standard deviations", default=None)

    def show_means(
        self,
        state: State,
        axes: list[Categories],
        variable: Variable,
        sample: Sample,
        has_frequencies: bool | None,
    ) -> None:
        switches = [self.has_means, self.has_deviations, has_frequencies]
        # To name some of the statistics leaves out the others.
        wanted = True if any(switches) else None
        shown = [place for place, switch in enumerate(switches) if switch is wanted]
        if not shown:
            raise syntax_error("nothing to display")
        if len(axes) == 1:
            state.out.show("", _one_way(axes[0], variable, sample, shown))
            return
        cells = _two_way(axes[0], axes[1], variable, sample)
        *others, last = (_TITLES[place] for place in shown)
        title = f"{', '.join(others)} and {last}" if others else last
        state.out.show("", f"{title} of {variable.label or variable.name}")
        layers = [Layer(_TITLES[place], _FORMATS[place], cells[..., place]) for place in shown]
        show_panels(state, axes[0], axes[1], layers)


def _statistics(variable: Variable, sample: Sample, groups: Ints, n_groups: int) -> Floats:
    """For each group: the mean, the standard deviation and the frequency."""
    values, is_analytic = variable.numbers(sample.rows), sample.weight_type == "aweight"
    own = Summaries(values, sample.weights, groups, n_groups, is_analytic=is_analytic)
    deviations = np.where(own.n_rows == 1, 0, own.deviation)
    return np.column_stack([own.mean, deviations, own.total_weight])


def _one_way(axis: Categories, variable: Variable, sample: Sample, shown: list[int]) -> Table:
    width, room = axis.width(11, 40), 12 * len(shown)
    by_group = _statistics(variable, sample, axis.codes, len(axis.labels))[:, shown]
    overall = _statistics(variable, sample, np.zeros_like(axis.codes), 1)[0, shown]
    rows: list[Row] = [
        [label[:width], *own] for label, own in zip(axis.labels, by_group, strict=True)
    ]
    rows += [Rule.CROSSED, ["Total", *overall]]
    titles = textwrap.wrap(f"Summary of {variable.label or variable.name}", room - 1)
    right = [[Cell(centred(line, room), span=len(shown))] for line in titles]
    right.append([Cell(_HEADINGS[place]) for place in shown])
    headings = bottom_aligned(axis.title_lines(width), right, len(shown))
    columns = [Column("", 12, _FORMATS[place]) for place in shown]
    stub = Column("", width, pad=1, bar=True)
    return Table([stub, *columns], rows, headings=[*headings, Rule.CROSSED])


def _two_way(down: Categories, across: Categories, variable: Variable, sample: Sample) -> Floats:
    """By row, column and statistic, with the totals last."""
    height, width = len(down.labels), len(across.labels)
    inner = _statistics(variable, sample, down.codes * width + across.codes, height * width)
    cells = np.pad(inner.reshape(height, width, -1), ((0, 1), (0, 1), (0, 0)))
    cells[:-1, -1] = _statistics(variable, sample, down.codes, height)
    cells[-1, :-1] = _statistics(variable, sample, across.codes, width)
    cells[-1, -1] = _statistics(variable, sample, np.zeros_like(down.codes), 1)[0]
    return cells
