"""`lassoselect`."""

from collections.abc import Mapping

import numpy as np

from statlasso.commands.lasso.choosing import WhichLasso
from statlasso.commands.lasso.model import lasso_model
from statlasso.commands.lasso.stored_results import names
from statlasso.data.formats import formatted
from statlasso.errors import syntax_error
from statlasso.language.kinds import InvalidValue, Kind, real
from statlasso.language.syntax import argument
from statlasso.numerics.lasso.results import Choice, Criterion, LassoFit
from statlasso.numerics.lasso.selection import best_choice
from statlasso.numerics.lasso.spec import Bic, Plugin
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State

_CRITERIA = {"cv": Criterion.CV, "serule": Criterion.SE_RULE, "bic": Criterion.BIC}
_FORMS = "id = # | [alpha = #] lambda = # | cv | serule | bic"


def _read_target(text: str) -> Criterion | dict[str, float]:
    if text in _CRITERIA:
        return _CRITERIA[text]
    words = text.lower().replace("=", " = ").split()
    keys, signs, values = words[0::3], words[1::3], words[2::3]
    is_known = sorted(keys) in (["id"], ["lambda"], ["alpha", "lambda"], ["alpha", "id"])
    if not is_known or len(values) != len(keys) or set(signs) != {"="}:
        raise InvalidValue(_FORMS)
    return dict(zip(keys, map(real(0).read, values), strict=True))


@command("lassoselect", example="lasso linear score x1-x30, rseed(1) nolog\nlassoselect id = 12")
class LassoSelect(Command, WhichLasso):
    """Choose another lambda of the last lasso: by its ID, or the one nearest to a value.

    `cv`, `serule` and `bic` choose by that criterion. They exist in statlasso only.
    """

    target: Criterion | dict[str, float] = argument(Kind(_FORMS, _read_target))

    def run(self, state: State) -> None:
        estimates = state.active_estimates()
        lasso = self.lasso_in(estimates, "lassoselect")
        fit = lasso.fit
        if isinstance(fit.spec.rule, Plugin):
            raise syntax_error("lassoselect not allowed after selection(plugin)")
        if isinstance(self.target, Criterion):
            choice = _by_criterion(fit, self.target)
        else:
            choice = Choice(*_by_number(fit, self.target), Criterion.USER)
        model = lasso_model(estimates, "lassoselect")
        state.estimates = model.reselect(state, estimates, lasso, choice)
        path = fit.paths[choice.path]
        alpha = f"  alpha = {path.alpha:.3f}" if estimates.text("cmd") == "elasticnet" else ""
        penalty = formatted(path.lambdas[choice.point], "%9.0g").strip()
        number = fit.first_id(choice.path) + choice.point
        state.out.show(f"ID = {number}{alpha}  lambda = {penalty:8} selected")
        state.post_r({"varlist": names(lasso.with_fit(fit.with_choice(choice)).selected)})


def _by_criterion(fit: LassoFit, criterion: Criterion) -> Choice:
    if criterion is Criterion.BIC and not isinstance(fit.spec.rule, Bic):
        place = min(fit.final_paths, key=lambda each: fit.paths[each].bics.min())
        return Choice(place, int(fit.paths[place].bics.argmin()), criterion)
    if criterion is not Criterion.BIC and fit.spec.validation is None:
        raise syntax_error("the lasso was not cross-validated", hint="fit it with selection(cv)")
    if choice := best_choice(fit, criterion):
        return choice
    raise syntax_error("no minimum was identified", hint="choose a lambda by its ID")


def _by_number(fit: LassoFit, target: Mapping[str, float]) -> tuple[int, int]:
    if "id" in target:
        for place, path in enumerate(fit.paths):
            point = target["id"] - fit.first_id(place)
            if point.is_integer() and 0 <= point < len(path.lambdas):
                if abs(target.get("alpha", path.alpha) - path.alpha) > 5e-4:
                    raise syntax_error(f"ID {target['id']:g} belongs to alpha = {path.alpha:g}")
                return place, int(point)
        hint = f"the IDs run from 1 to {fit.first_id(len(fit.paths)) - 1}"
        raise syntax_error(f"ID {target['id']:g} not found", hint=hint)
    places = list(fit.final_paths)
    if "alpha" in target:
        places = [each for each in places if abs(fit.paths[each].alpha - target["alpha"]) <= 5e-4]
    if len(places) != 1:
        hint = "the alphas are " + " ".join(f"{alpha:g}" for alpha in fit.spec.alphas)
        raise syntax_error("alpha = # must name one of the alphas that were fitted", hint=hint)
    return places[0], int(np.abs(fit.paths[places[0]].lambdas - target["lambda"]).argmin())
