"""The header and table that follow a prediction lasso."""

from collections.abc import Iterator

from statlasso.commands.lasso.log import fallback_remark
from statlasso.commands.lasso.model import LassoModel
from statlasso.commands.lasso.stored_results import TITLES, plugin_type
from statlasso.numerics.arrays import Floats
from statlasso.numerics.lasso.results import Criterion, LassoFit
from statlasso.numerics.lasso.spec import Adaptive, Bic, CrossValidation, Plugin
from statlasso.output.statistics import Statistic, Statistics
from statlasso.output.table import Cell, Column, Row, Rule, Table
from statlasso.output.text import Beside, Block, Text
from statlasso.output.wording import note

_EPONYMS = {"poisson": "Poisson", "cox": "Cox"}


def summary(model: LassoModel, n_clusters: int | None) -> Iterator[Block | str]:
    fit, has_alpha = model.lasso.fit, model.command == "elasticnet"
    rule, table = fit.spec.rule, _table(fit, has_alpha)
    counts = [
        Statistic("No. of obs", fit.n_observations),
        Statistic("No. of covariates", int((~fit.is_dropped).sum())),
    ]
    if n_clusters:
        counts.append(Statistic("No. of clusters", n_clusters))
    if isinstance(rule, CrossValidation):
        counts.append(Statistic("No. of CV folds", rule.n_folds))
    elif isinstance(rule, Adaptive):
        counts.append(Statistic("No. of lasso steps", rule.n_steps))
    statistics = Statistics(counts, value_width=10)
    title = f"{TITLES[model.command]} {_EPONYMS.get(fit.family, fit.family)} model"
    left = [title, "", f"Selection: {_method(fit)}"]
    if n_clusters:
        left.insert(2, f"Cluster  : {model.recipe.cluster}")
    yield from ("", Beside(Text("\n".join(left)), statistics, table.width - statistics.width), "")
    if isinstance(rule, Adaptive):
        yield "Final adaptive step results"
    yield table
    yield selection_footnote(fit, has_alpha, formula=" formula")
    if remark := fallback_remark(fit):
        yield note(f"Note: {remark}", table.width)


def selection_footnote(fit: LassoFit, has_alpha: bool, formula: str = "") -> str:
    rule, subject = fit.spec.rule, "alpha and lambda" if has_alpha else "lambda"
    if fit.choice is None:
        return f"Note: No lambda selected. lassoselect can be used to select {subject}."
    if fit.choice.criterion is Criterion.USER:
        means = "lassoselect"
    elif isinstance(rule, Plugin):
        means = f"plugin{formula} assuming {plugin_type(rule)} errors"
    elif isinstance(rule, Bic) or fit.choice.criterion is Criterion.BIC:
        means = "Bayesian information criterion"
    else:
        means = "cross-validation"
        means += " one-standard-error rule" * (fit.choice.criterion is Criterion.SE_RULE)
        means += " in final adaptive step" * isinstance(rule, Adaptive)
    return f"* {subject} selected by {means}."


def in_sample_ratios(fit: LassoFit, place: int) -> Floats:
    """Without the rounding noise that would show an empty model's as -0.0000."""
    return fit.deviance_ratios(place).round(12) + 0.0


def out_of_sample_ratios(fit: LassoFit, cv_function: Floats) -> Floats:
    return 1 - cv_function / fit.null_deviance


def _method(fit: LassoFit) -> str:
    if isinstance(fit.spec.rule, Plugin):
        return f"Plugin {plugin_type(fit.spec.rule)}"
    names = {"cv": "Cross-validation", "bic": "Bayesian information criterion"}
    return names.get(fit.spec.method, fit.spec.method.capitalize())


def _table(fit: LassoFit, has_alpha: bool) -> Table:
    ratio = "R-squared" if fit.family == "linear" else "dev. ratio"
    error = "prediction\nerror" if fit.family == "linear" else "deviance"
    has_cv = fit.spec.validation is not None
    is_out_of_sample = has_cv and fit.family != "cox"
    columns = [
        Column("alpha       ID" if has_alpha else "ID", 14 if has_alpha else 8, pad=1, bar=True),
        Column("Description", 16),
        Column("lambda", 12),
        Column("No. of\nnonzero\ncoef.", 9 if has_alpha else 10, "%9.0gc"),
        Column(("Out-of-\nsample\n" if is_out_of_sample else "In-sample\n") + ratio, 13, "%9.4f"),
        Column(f"CV mean\n{error}" if has_cv else "BIC", 13),
    ]
    rows: list[Row] = []
    for place in range(len(fit.paths)) if has_alpha else [fit.main_path]:
        path = fit.paths[place]
        if has_alpha:
            rows += [Rule.CROSSED] * (place > 0) + [[Cell(f"{path.alpha:.3f}", align="<")]]
        ratios, criteria = in_sample_ratios(fit, place), path.bics
        if path.cv_function is not None:
            criteria = path.cv_function
            ratios = out_of_sample_ratios(fit, criteria) if is_out_of_sample else ratios
        counts = fit.n_nonzero(place)
        for point, description in _landmarks(fit, place):
            label = "* " * (description == "selected lambda") + str(fit.first_id(place) + point)
            measures = path.lambdas[point], counts[point], ratios[point], criteria[point]
            rows.append([label, description, *measures])
    return Table(columns, rows, framed=True)


def _landmarks(fit: LassoFit, place: int) -> list[tuple[int, str]]:
    """Where two fall on one lambda, the later entry names it."""
    last, marks = len(fit.paths[place].lambdas) - 1, {}
    choice = fit.choice if fit.choice and fit.choice.path == place else None
    if choice:
        marks = {choice.point - 1: "lambda before", choice.point + 1: "lambda after"}
    marks |= {last: "last lambda", 0: "first lambda"}
    if choice:
        marks[choice.point] = "selected lambda"
    return [(point, text) for point, text in sorted(marks.items()) if 0 <= point <= last]
