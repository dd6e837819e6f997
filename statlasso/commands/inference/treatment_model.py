"""What `telasso` keeps, and `predict` after it."""

from dataclasses import dataclass

import numpy as np

from statlasso.commands.estimation.models import LinearIndex, Offset, Predicted, Prediction
from statlasso.commands.inference.model import InferenceModel, require_coefficients
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import integer
from statlasso.language.syntax import flag, option
from statlasso.numerics.arrays import Floats, Mask
from statlasso.numerics.families import FAMILIES
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

_MEANINGS = {
    "te": "treatment effect",
    "cmean": "conditional mean",
    "ps": "propensity score",
    "xb": "linear prediction of the outcome",
    "psxb": "linear prediction of the treatment",
}


@dataclass(frozen=True, eq=False)
class TreatmentModel(InferenceModel):
    def prediction(self) -> type[Prediction]:
        return _TreatmentPrediction

    def predicted(
        self, state: State, estimates: Estimates, rows: Mask, level: int | None, *, as_mean: bool
    ) -> Floats:
        """From the outcome lassos at a level, or the treatment's; averaged over cross-fit folds."""
        name = estimates.text("tm_offset" if level is None else "om_offset")
        offset = Offset(name.removeprefix("ln(").removesuffix(")"), "(" in name) if name else None
        predictions = []
        for lasso in (each for each in self.lassos if each.treatment_level == level):
            b = lasso.coefficients("postselection")
            index = LinearIndex(tuple(lasso.selected), b.values, b.constant, offset).values(
                state.data, rows
            )
            predictions.append(FAMILIES[lasso.fit.family].mean(index) if as_mean else index)
        mean: Floats = np.mean(predictions, axis=0)
        return mean


class _TreatmentPrediction(Prediction):
    te: bool = flag("te", "the treatment effect; the default")
    cmean: bool = flag("CMean", "the mean outcome at a level of the treatment")
    ps: bool = flag("ps", "the probability of a level")
    xb: bool = flag("xb", "the linear prediction of the outcome at a level")
    psxb: bool = flag("psxb", "the linear prediction of the treatment")
    level: int | None = option("TLevel", integer(0), "the level; by default each in turn")

    def by_name(self, state: State, estimates: Estimates, rows: Mask) -> dict[str, Predicted]:
        require_coefficients(estimates)
        statistic = self.statistic(_MEANINGS) or "te"
        levels = [int(level) for level in estimates.text("tlevels").split()]
        levels = levels[1:] if statistic in ("te", "psxb") else sorted(levels)
        if self.level is not None:
            if self.level not in levels:
                raise syntax_error(f"tlevel({self.level}) not allowed", word="tlevel")
            levels = [self.level]
        names = list(self.targets.names)
        if names[0].endswith("*"):
            names = [f"{names[0][:-1]}{number + 1}" for number in range(len(levels))] + names[1:]
        if len(names) > len(levels):
            raise StataError("too many variables specified", 103)
        note = "" if self.statistic(_MEANINGS) else "(option te assumed; treatment effects)"
        return {
            name: Predicted(
                _values(state, estimates, rows, statistic, level),
                f"{_MEANINGS[statistic].capitalize()}, {estimates.text('tvar')} = {level}",
                note,
            )
            for name, level in zip(names, levels, strict=False)
        }


def _values(state: State, estimates: Estimates, rows: Mask, statistic: str, level: int) -> Floats:
    model, control = estimates.model, int(estimates.number("control"))
    assert isinstance(model, TreatmentModel)
    which = None if statistic in ("ps", "psxb") else level
    values = model.predicted(state, estimates, rows, which, as_mean="xb" not in statistic)
    if statistic == "te":
        return values - model.predicted(state, estimates, rows, control, as_mean=True)
    return 1 - values if statistic == "ps" and level == control else values
