"""`cvplot`, `bicplot` and `coefpath`."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import ClassVar

import numpy as np

from statlasso.commands.graphs.looks import LOOK, LookOptions
from statlasso.commands.graphs.options import GraphOptions
from statlasso.commands.lasso.choosing import WhichLasso
from statlasso.commands.lasso.model import Lasso
from statlasso.commands.lasso.path_names import largest_first, named_paths
from statlasso.data.dataset import Dataset
from statlasso.data.formats import formatted
from statlasso.data.io.dta import write_dta
from statlasso.data.storage import DOUBLE
from statlasso.data.variable import Variable
from statlasso.errors import syntax_error
from statlasso.language.kinds import RAW, choice, real
from statlasso.language.syntax import flag, numbered, option, toggle
from statlasso.numerics.arrays import Floats
from statlasso.numerics.lasso.results import Criterion, LassoFit
from statlasso.numerics.lasso.spec import Bic, Plugin
from statlasso.output.plots.model import Axis, Captions, Look, Plot, Reference, Series
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State
from statlasso.runtime.targets import TARGET, Target

_FITTED = "lasso linear score x1-x30, rseed(1) nolog"
_UNITS = choice("RLNLAMbda", "LNLAMbda", "l1norm", "l1normraw")
_X_TITLES = {
    "l1norm": "L1-norm of standardized coefficients",
    "l1normraw": "L1-norm of coefficients",
}
_MANY_PATHS = 100


def _short(value: float) -> str:
    return formatted(value, "%9.3g").strip()


class _PathPlot(Command, GraphOptions, WhichLasso):
    name: ClassVar[str]
    default_units: ClassVar[str] = "rlnlambda"

    units: str | None = option("XUNITs", _UNITS, "what the x axis shows")
    marks_ends: bool = flag("minmax", "label the two ends of the x axis")
    alpha: float | None = option("alpha", real(0, 1), "after elasticnet: plot this alpha")
    line_look: LookOptions | None = option("LINEOPts", LOOK, "style of the line")
    data: Target | None = option("data", TARGET, "save the plotted values as a dataset")

    def run(self, state: State) -> None:
        estimates = state.active_estimates()
        lasso = self.lasso_in(estimates, self.name)
        fit, units = lasso.fit, self.units or self.default_units
        place = self._path(fit)
        x = fit.paths[place].lambdas
        if units in _X_TITLES:
            raw = units == "l1normraw"
            x = np.abs(fit.unstandardized(place) if raw else fit.paths[place].coefficients).sum(1)
        plot, plotted = self.plot(lasso, place, x)
        ticks = tuple((at, _short(at)) for at in (x.min(), x.max())) if self.marks_ends else None
        is_log = units not in _X_TITLES
        axis = Axis(_X_TITLES.get(units, "λ"), is_log, units == "rlnlambda", ticks)
        details = [f"α = {fit.paths[place].alpha:g}"] * (estimates.text("cmd") == "elasticnet")  # noqa: RUF001
        details += [f"lasso for {lasso.name}"] * (self.outcome is not None)
        captions = dataclasses.replace(plot.captions, subtitle=", ".join(details))
        self.show(state, dataclasses.replace(plot, x=axis, captions=captions))
        if self.data:
            ids = fit.first_id(place) + np.arange(len(x), dtype=np.float64)
            columns = {
                "id": ids,
                "lambda": fit.paths[place].lambdas,
                **({} if is_log else {units: x}),
            }
            variables = [Variable.of(name, values, DOUBLE) for name, values in columns.items()]
            with self.data.writing(state, ".dta") as file:
                write_dta(Dataset.of([*variables, *plotted]), file)

    def plot(self, lasso: Lasso, place: int, x: Floats) -> tuple[Plot, list[Variable]]:
        """The plot without its x axis, and its y values."""
        raise TypeError(f"{type(self).__name__} does not define plot()")

    def _path(self, fit: LassoFit) -> int:
        if self.alpha is None:
            return fit.main_path
        for place in reversed(range(len(fit.paths))):
            if abs(fit.paths[place].alpha - self.alpha) < 5e-4:
                return place
        hint = "the alphas are " + " ".join(f"{alpha:g}" for alpha in fit.spec.alphas)
        raise syntax_error(f"alpha({self.alpha:g}) was not fitted", hint=hint)


def _look(options: LookOptions | None, default: Look, place: int = 0) -> Look:
    return options.look(place, default) if options else default


def _mark(fit: LassoFit, place: int, point: int, x: Floats, name: str, look: Look) -> Reference:
    count = int(fit.n_nonzero(place)[point])
    penalty = _short(fit.paths[place].lambdas[point])
    label = f"{name}: λ = {penalty}, {count} coefficient{'s' * (count != 1)}"
    return Reference("x", float(x[point]), label, look)


class _CriterionPlot(_PathPlot):
    marks_user_choice: bool = toggle("LSLINE", "mark the choice of lassoselect", default=True)
    user_look: LookOptions | None = option("LSLINEOPts", LOOK, "style of that line")
    has_levels: bool = flag("hrefline", "add a horizontal line at each marked point")
    label_style: str | None = option("RLABELOPts", RAW, "accepted; has no effect")

    def references(
        self, fit: LassoFit, place: int, x: Floats, y: Floats, marks: Mapping[str, tuple[int, Look]]
    ) -> Iterator[Reference]:
        chosen = fit.choice
        if self.marks_user_choice and chosen and chosen.path == place:
            is_marked = chosen.point in [point for point, _ in marks.values()]
            if chosen.criterion is Criterion.USER or not (
                is_marked or self.is_own(chosen.criterion)
            ):
                look = _look(self.user_look, Look("#009e73", pattern="dashdot"))
                marks = {**marks, "lassoselect": (chosen.point, look)}
        for name, (point, look) in marks.items():
            yield _mark(fit, place, point, x, name, look)
            if self.has_levels:
                yield Reference("y", float(y[point]), look=look)

    def is_own(self, criterion: Criterion) -> bool:
        """Whether the plot has a line of its own for a choice by this criterion."""
        return criterion is not Criterion.BIC


def _minimum_name(fit: LassoFit, place: int, function: str) -> str:
    is_last = fit.paths[place].minimum == len(fit.paths[place].lambdas) - 1
    return "Last lambda" if is_last else f"{function} minimum"


@command("cvplot", example=f"{_FITTED}\ncvplot, seline")
class CvPlot(_CriterionPlot):
    """Plot the cross-validation function of the last lasso."""

    name = "cvplot"

    has_errors: bool = flag("se", "add bars of one standard error")
    error_look: LookOptions | None = option("SEOPts", LOOK, "style of the bars")
    marks_minimum: bool = toggle("CVLINE", "mark the minimum", default=True)
    minimum_look: LookOptions | None = option("CVLINEOPts", LOOK, "style of that line")
    marks_se_rule: bool = flag("seline", "mark the choice of the one-standard-error rule")
    hides_se_rule: bool = flag("noseline", "do not mark it, even after serule")
    se_rule_look: LookOptions | None = option("SELINEOPts", LOOK, "style of that line")

    def plot(self, lasso: Lasso, place: int, x: Floats) -> tuple[Plot, list[Variable]]:
        fit, path = lasso.fit, lasso.fit.paths[place]
        y, errors = path.cv_function, path.cv_deviations
        if y is None or errors is None:
            raise syntax_error("cvplot requires selection(cv) or selection(adaptive)")
        marks = {}
        if self.marks_minimum and path.minimum is not None:
            look = _look(self.minimum_look, Look("#d55e00"))
            marks[_minimum_name(fit, place, "CV")] = path.minimum, look
        used_se_rule = fit.choice is not None and fit.choice.criterion is Criterion.SE_RULE
        wants_se_rule = (self.marks_se_rule or used_se_rule) and not self.hides_se_rule
        if wants_se_rule and path.within_one_se is not None:
            look = _look(self.se_rule_look, Look("#444444", pattern="dotted"))
            marks["One standard error"] = path.within_one_se, look
        series = [Series("line", x, y, look=_look(self.line_look, Look("#0072b2")))]
        if self.has_errors:
            look = _look(self.error_look, Look("#b0b0b0"))
            series.insert(0, Series("spikes", x, y + errors, look=look, low=y - errors))
        plot = Plot(
            tuple(series),
            y=Axis("Cross-validation function"),
            references=tuple(self.references(fit, place, x, y, marks)),
            captions=Captions("Cross-validation plot"),
        )
        return plot, [Variable.of("cvm", y, DOUBLE), Variable.of("cvse", errors, DOUBLE)]


@command("bicplot", example=f"{_FITTED} selection(bic)\nbicplot")
class BicPlot(_CriterionPlot):
    """Plot the BIC function of the last lasso."""

    name = "bicplot"

    marks_minimum: bool = toggle("BICLINE", "mark the minimum", default=True)
    minimum_look: LookOptions | None = option("BICLINEOPts", LOOK, "style of that line")

    def plot(self, lasso: Lasso, place: int, x: Floats) -> tuple[Plot, list[Variable]]:
        fit, path = lasso.fit, lasso.fit.paths[place]
        if not isinstance(fit.spec.rule, Bic):
            raise syntax_error("bicplot requires selection(bic)")
        marks = {}
        if self.marks_minimum and path.minimum is not None:
            look = _look(self.minimum_look, Look("#d55e00"))
            marks[_minimum_name(fit, place, "BIC")] = path.minimum, look
        plot = Plot(
            (Series("line", x, path.bics, look=_look(self.line_look, Look("#0072b2"))),),
            y=Axis("BIC function"),
            references=tuple(self.references(fit, place, x, path.bics, marks)),
            captions=Captions("BIC plot"),
        )
        return plot, [Variable.of("bic", path.bics, DOUBLE)]

    def is_own(self, criterion: Criterion) -> bool:
        return True


@command("coefpath", example=f"{_FITTED}\ncoefpath, xunits(rlnlambda)")
class CoefficientPaths(_PathPlot):
    """Plot how each coefficient of the last lasso grows as its penalty falls."""

    name = "coefpath"
    default_units = "l1norm"

    is_raw: bool = flag("RAWcoefs", "plot the coefficients on their original scale")
    marks_choice: bool = toggle("REFLINE", "mark the selected lambda", default=True)
    choice_look: LookOptions | None = option("RLOPts", LOOK, "style of that line")
    is_mono: bool = flag("mono", "draw all paths alike; the default from 100 paths")
    mono_look: LookOptions | None = option("MONOOPts", LOOK, "their style")
    own_looks: tuple[tuple[int, LookOptions], ...] = numbered("line#opts", LOOK, "style of path #")

    def plot(self, lasso: Lasso, place: int, x: Floats) -> tuple[Plot, list[Variable]]:
        fit, path = lasso.fit, lasso.fit.paths[place]
        if isinstance(fit.spec.rule, Plugin):
            raise syntax_error("coefpath not allowed after selection(plugin)")
        paths = (fit.unstandardized(place) if self.is_raw else path.coefficients).T
        labels = [lasso.columns[column].label for column in path.columns.tolist()]
        if len(paths) >= _MANY_PATHS and (self.line_look or self.own_looks):
            raise syntax_error(
                "lineopts() not allowed with 100 or more paths", hint="use monoopts()"
            )
        is_mono = self.is_mono or self.mono_look is not None or len(paths) >= _MANY_PATHS
        has_margin = not self.legend and self.units != "lnlambda"  # the paths end at the right
        in_margin = named_paths(paths) if has_margin else []
        series = []
        # The palette repeats, so the largest paths take their colours first.
        for row in range(len(paths)) if self.legend else largest_first(paths):
            look = _look(self.mono_look, Look("#0072b2", 0.8)) if is_mono else Look(width=1.2)
            look = _look(dict(self.own_looks).get(row + 1), _look(self.line_look, look))
            shown, end_label = labels[row] * bool(self.legend), labels[row] * (row in in_margin)
            series.append(Series("line", x, paths[row], shown, look, end_label=end_label))
        references = []
        if self.marks_choice and fit.choice and fit.choice.path == place:
            look = _look(self.choice_look, Look())
            references.append(_mark(fit, place, fit.choice.point, x, "Selected", look))
        plot = Plot(
            tuple(series),
            y=Axis("Coefficients" if self.is_raw else "Standardized coefficients"),
            references=tuple(references),
            captions=Captions("Coefficient paths"),
        )
        named = enumerate(zip(paths, labels, strict=True), 1)
        return plot, [Variable.of(f"var{n}", values, DOUBLE, label) for n, (values, label) in named]
