"""A lasso's iteration log. It is written from the finished fit, as the folds run in lockstep."""

from collections.abc import Iterator, Sequence

from statlasso.commands.lasso.candidates import Candidates
from statlasso.commands.lasso.model import Lasso
from statlasso.data.formats import formatted, macro_text
from statlasso.numerics.lasso.results import Criterion, Ending, LassoFit
from statlasso.numerics.lasso.spec import Adaptive, Bic, Plugin
from statlasso.output.wording import note

_STOPPED = "... change in deviance stopping tolerance reached"


def listed_twice_note(candidates: Candidates, width: int) -> Iterator[str]:
    if candidates.listed_twice:
        listed = " ".join(column.label for column in candidates.listed_twice)
        consequence = "assumed to be alwaysvar and always selected"
        yield note(f"note: {listed} specified as alwaysvar and othervar; {consequence}.", width)


def set_aside_notes(lasso: Lasso) -> Iterator[str]:
    """A note for each column that the lasso could not use."""
    fit = lasso.fit
    for column in lasso.columns[: fit.n_always]:
        if column.is_omitted:
            yield f"note: {column.marked_name} omitted because of collinearity."
    for place in fit.is_dropped.nonzero()[0].tolist():
        is_constant = fit.deviations[place] == 0
        reason = "it is constant" if is_constant else "of collinearity with another variable"
        yield f"note: {lasso.columns[place].label} omitted because {reason}."


def step_number(fit: LassoFit, place: int) -> int:
    """An unpenalized first step of an adaptive lasso counts, though it has no path."""
    rule = fit.spec.rule
    return place + 1 + (isinstance(rule, Adaptive) and rule.first_step == "unpenalized")


def iteration_log(
    fit: LassoFit, *, has_default_alphas: bool = False, preamble: Sequence[str] = ()
) -> Iterator[str]:
    """The preamble opens the log, or the first step of an adaptive lasso."""
    rule = fit.spec.rule
    if not isinstance(rule, Adaptive):
        yield from preamble
    if isinstance(rule, Plugin):
        yield "Computing plugin lambda ..."
        for number, (penalty, count) in enumerate(fit.iterations, 1):
            yield _fit_line(fit, f"Iteration {number}:".ljust(17), penalty, count)
        return
    for place, path in enumerate(fit.paths):
        if isinstance(rule, Adaptive):
            heading = f"Lasso step {step_number(fit, place)} of {rule.n_steps}:"
            yield from ("", heading, "") if place else (heading, "", *preamble)
        elif len(fit.paths) > 1:
            alpha = f"{path.alpha:g}" if has_default_alphas else macro_text(path.alpha)
            heading = f"alpha {place + 1} of {len(fit.paths)}: alpha = {alpha}"
            yield from [""] * (place > 0) + [heading, ""]
        yield from _path_log(fit, place)
    if remark := fallback_remark(fit):
        yield remark


def fallback_remark(fit: LassoFit) -> str | None:
    function = "BIC" if isinstance(fit.spec.rule, Bic) else "CV"
    criterion = fit.choice and fit.choice.criterion
    if criterion is Criterion.STOP_RULE:
        return (
            f"Minimum of {function} function not found; "
            "lambda selected based on stop() stopping criterion."
        )
    if criterion is Criterion.GRID_END:
        return f"Minimum of {function} function not found; lambda selected is the grid minimum."
    return None


def _path_log(fit: LassoFit, place: int) -> Iterator[str]:
    path, validation = fit.paths[place], fit.spec.validation
    n_folds = validation.n_folds if validation else 0
    is_stepwise = path.cv_function is not None and not path.is_whole
    if is_stepwise:
        yield f"{n_folds}-fold cross-validation with {len(path.grid)} lambdas ..."
    else:
        yield f"Evaluating up to {len(path.grid)} lambdas in grid ..."
    marks = "".join(str(k) if k == 1 or k % 5 == 0 else "." for k in range(1, n_folds + 1))
    penalties = [path.first_fitted, *path.lambdas[1:].tolist()]
    for point, count in enumerate(fit.n_nonzero(place).tolist()):
        yield _fit_line(fit, f"Grid value {point + 1}:".ljust(18), penalties[point], count)
        if is_stepwise and path.cv_function is not None:
            yield f"Folds: {marks}   CVF = {formatted(path.cv_function[point], '%9.0g').strip():>8}"
        elif isinstance(fit.spec.rule, Bic):
            yield f"{'':18}BIC = {formatted(path.bics[point], '%9.0g').strip():>8}"
    if path.ending is Ending.MINIMUM:
        task = "cross-validation" if validation else "selection BIC"
        yield f"... {task} complete ... minimum found"
    elif path.ending is Ending.STOP_RULE:
        is_selecting = not path.is_whole and path.minimum is not None
        yield _STOPPED + " ... last lambda selected" * is_selecting
    elif path.ending is Ending.NOT_CONVERGED:
        yield "... convergence not achieved at the next lambda; path ended"
    elif is_stepwise:
        yield "... cross-validation complete"
    if validation and not is_stepwise:
        yield from _folds_log(n_folds, len(penalties))


def _folds_log(n_folds: int, n_lambdas: int) -> Iterator[str]:
    yield ""
    yield f"{n_folds}-fold cross-validation with {n_lambdas} lambdas ..."
    marks = "".join("." if done % 10 else str(done) for done in range(10, n_lambdas + 1, 2))
    for fold in range(1, n_folds + 1):
        yield f"Fold {fold:{len(str(n_folds))}} of {n_folds}:  {marks}"
    yield "... cross-validation complete"


def _fit_line(fit: LassoFit, label: str, penalty: float, count: int) -> str:
    shown, width = formatted(penalty, "%9.0g").strip(), len(str(len(fit.means)))
    return f"{label}lambda = {shown:>8}   no. of nonzero coef. = {count:{width}}"
