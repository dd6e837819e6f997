"""What the inference commands keep for postestimation."""

import dataclasses
from dataclasses import dataclass

from statlasso.commands.estimation.models import LinearIndex, Predicted, Prediction
from statlasso.commands.lasso.model import Lasso, ModelWithLassos
from statlasso.errors import StataError
from statlasso.numerics.arrays import Mask
from statlasso.numerics.lasso.results import Choice
from statlasso.runtime.design.columns import Column
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State


@dataclass(frozen=True, eq=False)
class InferenceModel(ModelWithLassos):
    """After a failure it holds only the lassos that were reached, and e(b) does not exist."""

    interest: tuple[Column, ...]
    fingerprint: int  # of the data, which `reestimate` needs unchanged and in the same order

    def reselect(
        self, state: State, estimates: Estimates, lasso: Lasso, choice: Choice
    ) -> Estimates:
        changed = lasso.with_fit(lasso.fit.with_choice(choice))
        lassos = tuple(changed if each is lasso else each for each in self.lassos)
        model = dataclasses.replace(self, lassos=lassos)
        return dataclasses.replace(estimates, model=model, name="")

    def prediction(self) -> type[Prediction]:
        return _InterestPrediction


def require_coefficients(estimates: Estimates) -> None:
    if estimates.matrix("b") is None:
        hint = f"choose a lambda with lassoselect, and type {estimates.text('cmd')}, reestimate"
        raise StataError("last estimates not found", 301, hint=hint)


class _InterestPrediction(Prediction):
    """The variables of interest times their coefficients: no constant, and no controls."""

    def predicted(self, state: State, estimates: Estimates, rows: Mask) -> Predicted:
        require_coefficients(estimates)
        model, b = estimates.model, estimates.matrix("b")
        assert isinstance(model, InferenceModel)
        assert b is not None
        values = LinearIndex(model.interest, b.values[0]).values(state.data, rows)
        return Predicted(values, "Linear prediction")
