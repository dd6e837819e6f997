"""The two-way table of `tabulate`, and its tests."""

import itertools
import math
import textwrap
from collections.abc import Iterator

import numpy as np

from statlasso.commands.describe.frequencies import Categories, centred
from statlasso.errors import syntax_error, unsupported
from statlasso.language.syntax import Syntax, flag
from statlasso.numerics.arrays import Floats
from statlasso.numerics.tails import chi2_p
from statlasso.output.table import Cell, Column, Row, Rule, Table
from statlasso.runtime.state import State

_CELL_WIDTH = 11


class CrossTabOptions(Syntax):
    hides_frequencies: bool = flag("NOFreq", "leave out the frequencies")
    row: bool = flag("Row", "add row percentages")
    column: bool = flag("COlumn", "add column percentages")
    cell: bool = flag("CEll", "add cell percentages")
    expected: bool = flag("Expected", "add the frequencies expected under independence")
    chi2: bool = flag("CHi2", "Pearson's test of independence")
    lrchi2: bool = flag("LRchi2", "the likelihood-ratio test")
    exact: bool = flag("EXAct", "Fisher's exact test, for a 2 x 2 table")
    hides_key: bool = flag("NOKey", "leave out the key")

    def refuse_two_way_options(self) -> None:
        for name in ("row", "column", "cell", "expected", "chi2", "lrchi2", "exact"):
            if getattr(self, name):
                raise syntax_error(f"option {name} not allowed", word=name)

    def show_crosstab(
        self, state: State, down: Categories, across: Categories, counts: Floats
    ) -> dict[str, float]:
        """Show the table and any tests, and return the tests' results."""
        full = np.pad(counts, (0, 1))
        full[-1, :-1] = counts.sum(axis=0)
        full[:, -1] = full.sum(axis=1)
        expected = np.outer(full[:, -1], full[-1]) / full[-1, -1]
        possible = [
            (not self.hides_frequencies, "frequency", "%10.0gc", full),
            (self.expected, "expected frequency", "%9.1fc", expected),
            (self.row, "row percentage", "%9.2f", 100 * full / full[:, -1:]),
            (self.column, "column percentage", "%9.2f", 100 * full / full[-1:]),
            (self.cell, "cell percentage", "%9.2f", 100 * full / full[-1, -1]),
        ]
        layers = [(name, shown_as, values) for wanted, name, shown_as, values in possible if wanted]
        results, tests = self._tests(counts, expected[:-1, :-1])
        if len(layers) > 1 and not self.hides_key:
            state.out.show("", *_key([name for name, _, _ in layers]))
        width = down.width(10, 21)
        per_panel = max((state.out.line_size - width - 13) // _CELL_WIDTH, 1)
        for first in range(0, len(across.labels) if layers else 0, per_panel):
            places = range(first, min(first + per_panel, len(across.labels)))
            state.out.show("", _panel(down, across, places, width, layers))
        state.out.show(*[""] * bool(tests), *tests)
        return results

    def _tests(self, counts: Floats, expected: Floats) -> tuple[dict[str, float], list[str]]:
        df = (counts.shape[0] - 1) * (counts.shape[1] - 1)
        ratios = np.where(counts > 0, counts / expected, 1)
        tests = [
            (self.chi2, "", "Pearson", float(((counts - expected) ** 2 / expected).sum())),
            (self.lrchi2, "_lr", "Likelihood-ratio", float(2 * (counts * np.log(ratios)).sum())),
        ]
        results: dict[str, float] = {}
        lines = []
        for _, suffix, name, value in (test for test in tests if test[0] and df):
            results |= {f"chi2{suffix}": value, f"p{suffix}": (p := chi2_p(value, df))}
            lines.append(f"{f'{name} chi2({df})':>25} = {value:8.4f}   Pr = {p:.3f}")
        if self.exact:
            results["p_exact"], results["p1_exact"] = two_sided, one_sided = _fisher(counts)
            names = ("Fisher's exact", two_sided), ("1-sided Fisher's exact", one_sided)
            lines += [f"{name:>25} = {p:21.3f}" for name, p in names]
        return results, lines


def _fisher(counts: Floats) -> tuple[float, float]:
    if counts.shape != (2, 2) or (counts % 1).any():
        raise unsupported("option exact for anything but a 2 x 2 table of counts")
    (a, b), (c, d) = counts.astype(int).tolist()
    shifts = range(-min(a, d), min(b, c) + 1)
    logs = -np.array(
        [sum(math.lgamma(n + 1) for n in (a + s, b - s, c - s, d + s)) for s in shifts]
    )
    chances = np.exp(logs - logs.max()) / np.exp(logs - logs.max()).sum()
    observed = shifts.index(0)
    one_sided = min(chances[: observed + 1].sum(), chances[observed:].sum())
    return float(chances[chances <= chances[observed] * (1 + 1e-9)].sum()), float(one_sided)


def _key(names: list[str]) -> Iterator[str]:
    width = max(map(len, names)) + 2
    yield from (f"+{'-' * width}+", f"|{' Key':{width}}|", f"|{'-' * width}|")
    yield from (f"|{name:^{width}}|" for name in names)
    yield f"+{'-' * width}+"


def _panel(
    down: Categories,
    across: Categories,
    places: range,
    width: int,
    layers: list[tuple[str, str, Floats]],
) -> Table:
    room = _CELL_WIDTH * len(places)
    titles = textwrap.wrap(across.title, room - 1)
    right: list[list[Cell]] = [
        [Cell(centred(line, room), pad=0, span=len(places) + 1, align="<")] for line in titles
    ]
    right.append([*(Cell(across.labels[place][:9]) for place in places), Cell("Total")])
    paired = list(itertools.zip_longest(reversed(down.title_lines(width)), reversed(right)))
    headings: list[Row] = [
        [text, *(cells or [Cell("", span=len(places) + 1)])] for text, cells in reversed(paired)
    ]
    rows: list[Row] = []
    for line, label in enumerate([*down.labels, "Total"]):
        if line == len(down.labels) or (line and len(layers) > 1):
            rows.append(Rule.CROSSED)
        for depth, (_, shown_as, values) in enumerate(layers):
            cells = [Cell(values[line, place], shown_as) for place in (*places, -1)]
            rows.append([label[:width] * (depth == 0), *cells])
    columns = [Column("", 10, pad=1, bar=place == places[-1]) for place in places]
    stub = Column("", width, pad=1, bar=True)
    return Table([stub, *columns, Column("", 10)], rows, headings=[*headings, Rule.CROSSED])
