"""The two-way table of `tabulate`, and its tests."""

import math
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from statlasso.commands.describe.frequencies import Categories, bottom_aligned, centred
from statlasso.errors import syntax_error, unsupported
from statlasso.language.syntax import Syntax, flag, toggle
from statlasso.numerics.arrays import Floats
from statlasso.numerics.tails import chi2_p
from statlasso.output.table import Cell, Column, Row, Rule, Table
from statlasso.runtime.state import State

_CELL_WIDTH = 11


class Layer(NamedTuple):
    """One of the numbers in each cell. The last row and column are the totals."""

    name: str
    format: str
    values: Floats


class CrossTabOptions(Syntax):
    has_frequencies: bool | None = toggle("Freq", "show the frequencies", default=None)
    row: bool = flag("Row", "add row percentages")
    column: bool = flag("COlumn", "add column percentages")
    cell: bool = flag("CEll", "add cell percentages")
    expected: bool = flag("Expected", "add the frequencies expected under independence")
    chi2: bool = flag("CHi2", "Pearson's test of independence")
    lrchi2: bool = flag("LRchi2", "the likelihood-ratio test")
    exact: bool = flag("EXAct", "Fisher's exact test, for a 2 x 2 table")
    v: bool = flag("v", "Cramer's V")
    hides_key: bool = flag("NOKey", "leave out the key")

    def refuse_two_way_options(self) -> None:
        for name in ("row", "column", "cell", "expected", "chi2", "lrchi2", "exact", "v"):
            if getattr(self, name):
                raise syntax_error(f"option {name} not allowed", word=name)

    def show_crosstab(
        self, state: State, down: Categories, across: Categories, counts: Floats
    ) -> dict[str, float]:
        """Show the table and any tests, and return the tests' results."""
        layers = list(self._layers(counts))
        if len(layers) > 1 and not self.hides_key:
            state.out.show("", *_key([layer.name for layer in layers]))
        if layers:
            show_panels(state, down, across, layers)
        results, lines = self._tests(counts)
        if lines:
            state.out.show("", *lines)
        return results

    def _layers(self, counts: Floats) -> Iterator[Layer]:
        full = np.pad(counts, (0, 1))
        full[-1] = full.sum(axis=0)
        full[:, -1] = full.sum(axis=1)
        if self.has_frequencies is not False:
            yield Layer("frequency", "%10.0gc", full)
        if self.expected:
            yield Layer(
                "expected frequency", "%9.1fc", np.outer(full[:, -1], full[-1]) / full[-1, -1]
            )
        if self.row:
            yield Layer("row percentage", "%9.2f", 100 * full / full[:, -1:])
        if self.column:
            yield Layer("column percentage", "%9.2f", 100 * full / full[-1:])
        if self.cell:
            yield Layer("cell percentage", "%9.2f", 100 * full / full[-1, -1])

    def _tests(self, counts: Floats) -> tuple[dict[str, float], list[str]]:
        results: dict[str, float] = {}
        lines: list[str] = []
        df = (counts.shape[0] - 1) * (counts.shape[1] - 1)
        if df == 0:
            return results, lines
        expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
        pearson = float(((counts - expected) ** 2 / expected).sum())
        if self.chi2:
            results |= {"chi2": pearson, "p": chi2_p(pearson, df)}
            lines.append(_test_line("Pearson", pearson, df))
        if self.lrchi2:
            ratio = float(2 * (counts * np.log(np.where(counts > 0, counts / expected, 1))).sum())
            results |= {"chi2_lr": ratio, "p_lr": chi2_p(ratio, df)}
            lines.append(_test_line("Likelihood-ratio", ratio, df))
        if self.v:
            results["CramersV"] = _cramers_v(counts, pearson)
            lines.append("Cramér's V".rjust(25) + f" = {results['CramersV']:8.4f}")
        if self.exact:
            results["p_exact"], results["p1_exact"] = two_sided, one_sided = _fisher(counts)
            names = ("Fisher's exact", two_sided), ("1-sided Fisher's exact", one_sided)
            lines += [f"{name:>25} = {p:21.3f}" for name, p in names]
        return results, lines


def _test_line(name: str, value: float, df: int) -> str:
    return f"{name} chi2({df})".rjust(25) + f" = {value:8.4f}   Pr = {chi2_p(value, df):.3f}"


def _cramers_v(counts: Floats, pearson: float) -> float:
    """That of a 2 x 2 table has the sign of the association."""
    size = math.sqrt(pearson / counts.sum() / (min(counts.shape) - 1))
    return math.copysign(size, np.linalg.det(counts)) if counts.shape == (2, 2) else size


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


def show_panels(state: State, down: Categories, across: Categories, layers: list[Layer]) -> None:
    """The table, in parts that fit the line."""
    width, n_columns = down.width(10, 21), len(across.labels)
    per_panel = max((state.out.line_size - width - 13) // _CELL_WIDTH, 1)
    for first in range(0, n_columns, per_panel):
        places = range(first, min(first + per_panel, n_columns))
        state.out.show("", _panel(down, across, places, width, layers))


def _panel(
    down: Categories, across: Categories, places: range, width: int, layers: list[Layer]
) -> Table:
    room = _CELL_WIDTH * len(places)
    titles = textwrap.wrap(across.title, room - 1)
    right: list[list[Cell]] = [
        [Cell(centred(line, room), pad=0, span=len(places) + 1, align="<")] for line in titles
    ]
    right.append([*(Cell(across.labels[place][:9]) for place in places), Cell("Total")])
    headings = bottom_aligned(down.title_lines(width), right, len(places) + 1)
    rows: list[Row] = []
    for line, label in enumerate([*down.labels, "Total"]):
        if line == len(down.labels) or (line and len(layers) > 1):
            rows.append(Rule.CROSSED)
        for depth, (_, shown_as, values) in enumerate(layers):
            cells = [Cell(values[line, place], shown_as) for place in (*places, -1)]
            rows.append(["" if depth else label[:width], *cells])
    columns = [Column("", 10, pad=1, bar=place == places[-1]) for place in places]
    stub = Column("", width, pad=1, bar=True)
    return Table([stub, *columns, Column("", 10)], rows, headings=[*headings, Rule.CROSSED])
