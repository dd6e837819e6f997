"""`lassoinfo`."""

from collections.abc import Sequence

import numpy as np

from statlasso.commands.estimation.stored import ESTIMATES, find_estimates
from statlasso.commands.lasso.model import Lasso, LassoModel, ModelWithLassos, lasso_model
from statlasso.commands.lasso.reports import Export
from statlasso.data.names import abbreviate
from statlasso.language.syntax import argument, flag
from statlasso.output.table import Cell, Column, Entry, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.state import State

_LONGEST_NAME = 32
_Field = tuple[Column, str, list[Entry]]  # its column, its name in r(table) if any, its entries


@command("lassoinfo", example="lasso linear score x1-x30, rseed(1) nolog\nlassoinfo")
class LassoInfo(Command, Export):
    """Show how each lasso chose its lambda, and how many variables it selected."""

    stored: tuple[str, ...] = argument(ESTIMATES, default=())
    each: bool = flag("each", "list every cross-fit fold and resample")

    def run(self, state: State) -> None:
        found = find_estimates(state, self.stored)
        models = [lasso_model(estimates, "lassoinfo") for _, estimates in found]
        tables, matrices = zip(*map(self._report, models), strict=True)
        blocks: list[Table | str] = []
        for (name, estimates), table in zip(found, tables, strict=True):
            heading = f"    Estimate: {name}\n     Command: {estimates.text('cmd')}"
            blocks += ["", heading, table]
        self.show(state, list(tables), *blocks)
        state.post_r({"names": " ".join(name for name, _ in found), "table": matrices[-1]})

    def _report(self, model: ModelWithLassos) -> tuple[Table, Matrix]:
        groups: dict[tuple[str, float | None], list[Lasso]] = {}
        for lasso in model.lassos:
            groups.setdefault((lasso.name, lasso.treatment_level), []).append(lasso)
        is_cross_fit = model.lassos[0].cross_fit_fold is not None
        is_summary = is_cross_fit and not self.each
        lassos = [each for group in groups.values() for each in group[: 1 if is_summary else None]]
        is_dependent = isinstance(model, LassoModel) or (is_cross_fit and self.each)
        fields = _identities(lassos, "Dependent\nvariable" if is_dependent else "Variable")
        if is_summary:
            counts = [[_n_selected(each) or 0 for each in group] for group in groups.values()]
            for name, statistic in (("min", np.min), ("median", np.median), ("max", np.max)):
                fields.append((Column(name, 9), name, [statistic(each) for each in counts]))
        else:
            has_alpha = isinstance(model, LassoModel) and model.command == "elasticnet"
            fields += _choices(lassos, has_alpha)
        columns = [column for column, _, _ in fields]
        rows = list(zip(*(entries for _, _, entries in fields), strict=True))
        numeric = [(name, entries) for _, name, entries in fields if name]
        values = np.array([entries for _, entries in numeric], dtype=np.float64).T
        matrix = Matrix.of(values, [each.name for each in lassos], [name for name, _ in numeric])
        headings = _summary_headings(columns) if is_summary else None
        return Table(columns, rows, framed=True, headings=headings), matrix


def _n_selected(lasso: Lasso) -> int | None:
    return len(lasso.selected) if lasso.fit.choice else None


def _identities(lassos: Sequence[Lasso], heading: str) -> list[_Field]:
    labels: list[Entry] = [abbreviate(lasso.title, _LONGEST_NAME) for lasso in lassos]
    width = max(11, *(len(str(label)) for label in labels))
    return [
        (Column(heading, width, pad=1, bar=True), "", labels),
        (Column("Model", 9), "", [each.fit.family for each in lassos]),
        (Column("Selection\nmethod", 11), "", [each.fit.spec.method for each in lassos]),
    ]


def _choices(lassos: Sequence[Lasso], has_alpha: bool) -> list[_Field]:
    fields: list[_Field] = []
    if lassos[0].resample is not None:
        fields.append((Column("Resample\nnumber", 10), "resample", [e.resample for e in lassos]))
    if lassos[0].cross_fit_fold is not None:
        fields.append((Column("xfold\nno.", 7), "xfold", [e.cross_fit_fold for e in lassos]))
    criteria: list[Entry] = []
    alphas: list[Entry] = []
    lambdas: list[Entry] = []
    for lasso in lassos:
        choice, is_plugin = lasso.fit.choice, lasso.fit.spec.method == "plugin"
        criteria.append("" if is_plugin else choice.criterion.value if choice else "not sel.")
        alphas.append(lasso.fit.paths[choice.path].alpha if choice else None)
        lambdas.append(lasso.fit.paths[choice.path].lambdas[choice.point] if choice else None)
    if any(criteria):
        fields.append((Column("Selection\ncriterion", 11), "", criteria))
    if has_alpha:
        fields.append((Column("alpha", 10, "%9.3f"), "alpha", alphas))
    counts = Column("No. of\nselected\nvariables", 11, "%9.0gc")
    return [
        *fields,
        (Column("lambda", 10), "lambda", lambdas),
        (counts, "nonzero", [_n_selected(each) for each in lassos]),
    ]


def _summary_headings(columns: Sequence[Column]) -> list[Sequence[Entry] | Rule]:
    return [
        ["", "", "", Cell("No. of selected variables", span=3)],
        ["", "", "Selection", Cell("-" * 25, span=3)],
        [column.heading.split("\n")[-1] for column in columns],
        Rule.CROSSED,
    ]
