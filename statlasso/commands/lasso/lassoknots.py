"""`lassoknots`."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from statlasso.commands.lasso.choosing import WhichLasso
from statlasso.commands.lasso.log import step_number
from statlasso.commands.lasso.model import Lasso
from statlasso.commands.lasso.reports import Export
from statlasso.commands.lasso.summary import (
    in_sample_ratios,
    out_of_sample_ratios,
    selection_footnote,
)
from statlasso.data.names import abbreviate
from statlasso.errors import syntax_error
from statlasso.language.kinds import choice, list_of
from statlasso.language.syntax import flag, option
from statlasso.numerics.arrays import Floats
from statlasso.numerics.lasso.results import LassoFit
from statlasso.numerics.lasso.spec import Adaptive
from statlasso.output.table import Cell, Column, Entry, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.state import State

# In the order in which they are shown.
_MEASURES = {
    "nonzero": Column("No. of\nnonzero\ncoef.", 11, "%9.0gc"),
    "cvmpe": Column("CV mean\npred.\nerror", 10),
    "cvmd": Column("CV mean\ndeviance", 10),
    "osr2": Column("Out-of-\nsample\nR-squared", 12, "%9.4f"),
    "cvdevratio": Column("Out-of-\nsample\ndev. ratio", 12, "%9.4f"),
    "r2": Column("In-sample\nR-squared", 12, "%9.4f"),
    "devratio": Column("In-sample\ndeviance\nratio", 12, "%9.4f"),
    "bic": Column("BIC", 11),
    "l1": Column("Relative\nL1\nlength", 10, "%9.4f"),
    "l2": Column("Relative\nL2\nlength", 10, "%9.4f"),
}
_ITEMS = choice(
    *("NONZero", "VARiables", "CVMPe", "cvmd", "osr2", "CVDEVratio"),
    *("r2", "DEVratio", "bic", "l1", "l2"),
)
_NAMES_HEADING = ("Variables (A)dded, (R)emoved,", "or left (U)nchanged")
_NARROW_TABLE = 79
_NAME_GAP, _MAX_NAMES_PER_LINE = 4, 3


class _Knot(NamedTuple):
    point: int
    mark: str  # A, R or U
    names: list[str]


@command("lassoknots", example="lasso linear score x1-x30, rseed(1) nolog\nlassoknots")
class LassoKnots(Command, WhichLasso, Export):
    """List the lambdas at which variables enter or leave the last lasso."""

    items: tuple[str, ...] = option("DIsplay", list_of(_ITEMS), "up to three columns", default=())
    all_lambdas: bool = flag("ALLlambdas", "list every lambda")
    all_steps: bool = flag("steps", "list every step of an adaptive lasso")
    is_narrow: bool = flag("nolstretch", "do not widen the table to the line size")

    def run(self, state: State) -> None:
        estimates = state.active_estimates()
        lasso = self.lasso_in(estimates, "lassoknots")
        fit, items = lasso.fit, self._items(lasso.fit)
        has_alpha = estimates.text("cmd") == "elasticnet"
        if self.all_steps and not isinstance(fit.spec.rule, Adaptive):
            raise syntax_error("option steps only allowed after selection(adaptive)")
        places = range(len(fit.paths)) if self.all_steps else fit.final_paths
        group = "alpha" if has_alpha else "Step" if self.all_steps else ""
        measures = [name for name in _MEASURES if name in items]
        knots = {place: list(_knots(lasso, place, self.all_lambdas)) for place in places}
        width = min(state.out.line_size, _NARROW_TABLE) if self.is_narrow else state.out.line_size
        layout = _Layout(group, measures, knots, width if "variables" in items else None)
        rows: list[Row] = []
        numbers: dict[int, list[float]] = {}
        for place in places:
            path, values = fit.paths[place], [_measure(fit, place, name) for name in measures]
            if group:
                title = f"{path.alpha:.3f}" if has_alpha else str(step_number(fit, place))
                rows += [Rule.CROSSED] * bool(rows) + [[Cell(title, align="<")]]
            for knot in knots[place]:
                number = fit.first_id(place) + knot.point
                shown = [path.lambdas[knot.point], *(each[knot.point] for each in values)]
                numbers[number] = [*[path.alpha] * has_alpha, number, *shown]
                label = "* " * _is_chosen(fit, place, knot.point) + str(number)
                rows += layout.rows([label, *shown], knot)
        table = Table(layout.columns, rows, framed=True)
        self.show(state, [table], "", table, selection_footnote(fit, has_alpha))
        headings = [*["alpha"] * has_alpha, "ID", "lambda", *measures]
        matrix = np.reshape(list(numbers.values()), (-1, len(headings)))
        state.post_r({"table": Matrix.of(matrix, None, headings)})

    def _items(self, fit: LassoFit) -> Sequence[str]:
        is_linear, has_cv = fit.family == "linear", fit.spec.validation is not None
        if len(set(self.items)) > 3:
            raise syntax_error("no more than three items may be specified in display()")
        for item in self.items:
            if item in ("cvmpe", "osr2", "r2") and not is_linear:
                raise syntax_error(f"display({item}) only allowed after linear models", word=item)
            if item in ("cvmpe", "osr2", "cvmd", "cvdevratio") and not has_cv:
                raise syntax_error(f"display({item}) requires cross-validation", word=item)
        by_default = ("cvmpe", "r2") if is_linear else ("cvmd", "devratio")
        return self.items or ("nonzero", by_default[not has_cv], "variables")


def _measure(fit: LassoFit, place: int, name: str) -> Floats:
    path = fit.paths[place]
    if name == "nonzero":
        return fit.n_nonzero(place).astype(np.float64)
    if name in ("l1", "l2"):
        lengths: Floats = (np.abs(fit.unstandardized(place)) ** int(name[1])).sum(axis=1)
        return lengths / (lengths[-1] or 1)
    if name == "bic":
        return path.bics
    if path.cv_function is None or name in ("r2", "devratio"):
        return in_sample_ratios(fit, place)
    is_ratio = name in ("osr2", "cvdevratio")
    return out_of_sample_ratios(fit, path.cv_function) if is_ratio else path.cv_function


def _is_chosen(fit: LassoFit, place: int, point: int) -> bool:
    return fit.choice is not None and (fit.choice.path, fit.choice.point) == (place, point)


def _knots(lasso: Lasso, place: int, all_lambdas: bool) -> Iterator[_Knot]:
    fit = lasso.fit
    columns = [lasso.columns[each] for each in fit.paths[place].columns.tolist()]
    before = np.zeros(len(columns), dtype=bool)
    for point, now in enumerate(fit.is_nonzero(place)):
        for mark, changed in (("A", now & ~before), ("R", before & ~now)):
            # Stata lists the variables with the shortest names first.
            moved = sorted(
                (columns[each] for each in np.flatnonzero(changed).tolist()),
                key=lambda column: sum(len(part.series.variable) for part in column.parts),
            )
            if moved:
                yield _Knot(point, mark, [column.label for column in moved])
        if (all_lambdas or _is_chosen(fit, place, point)) and np.array_equal(now, before):
            yield _Knot(point, "U", [])
        before = now


class _Layout:
    """The columns of the table, with the names flowed into what is left of `width`."""

    def __init__(
        self, group: str, measures: list[str], knots: dict[int, list[_Knot]], width: int | None
    ) -> None:
        self.columns = [
            Column(f"{group:<10}ID" if group else "ID", 12 if group else 6, pad=1, bar=True),
            Column("lambda", 9),
            *(_MEASURES[name] for name in measures),
        ]
        self._has_names = width is not None
        if width is None:
            return
        self.columns[-1] = dataclasses.replace(self.columns[-1], pad=1, bar=True)
        room = max(width - Table(self.columns, []).width, len(_NAMES_HEADING[0]) + 2)
        names = [name for each in knots.values() for knot in each for name in knot.names]
        self._name_width = min(max(map(len, names), default=1), room - 3)
        self._per_line = min(
            max((room - 3) // (self._name_width + _NAME_GAP), 1), _MAX_NAMES_PER_LINE
        )
        heading = "\n".join(" " * ((room - len(line)) // 2) + line for line in _NAMES_HEADING)
        self.columns.append(Column(heading, room, align="<"))

    def rows(self, entries: list[Entry], knot: _Knot) -> Iterator[Row]:
        if not self._has_names:
            yield entries
            return
        names = [
            abbreviate(name, self._name_width).ljust(self._name_width + _NAME_GAP)
            for name in knot.names
        ]
        for start in range(0, max(len(names), 1), self._per_line):
            line = "".join(names[start : start + self._per_line]).rstrip()
            yield (
                [*entries, f" {knot.mark} {line}"]
                if start == 0
                else [*[""] * len(entries), f"   {line}"]
            )
