"""`predict` after lasso, elasticnet and sqrtlasso."""

from statlasso.commands.estimation.index_prediction import MEANINGS, IndexPrediction
from statlasso.commands.estimation.models import Predicted
from statlasso.commands.lasso.model import LassoModel
from statlasso.errors import syntax_error
from statlasso.language.syntax import Syntax, flag
from statlasso.numerics.arrays import Mask
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State


class WhichCoefficients(Syntax):
    penalized: bool = flag("PENalized", "use the penalized coefficients; the default")
    postselection: bool = flag("POSTselection", "use the unpenalized refit")

    def __post_init__(self) -> None:
        if self.penalized and self.postselection:
            raise syntax_error("only one of penalized or postselection is allowed")

    @property
    def scale(self) -> str:
        return "postselection" if self.postselection else "penalized"


class LassoPrediction(IndexPrediction, WhichCoefficients):
    counts_missing = False

    def predicted(self, state: State, estimates: Estimates, rows: Mask) -> Predicted:
        model = estimates.model
        assert isinstance(model, LassoModel)
        family, index = model.recipe.family, model.index(self.scale)
        statistic, values = self.from_index(state, estimates, family, index, rows)
        meaning = MEANINGS[statistic].format(model.lasso.name)
        assumed = [] if self.statistic(MEANINGS) else [statistic]
        assumed += [] if self.penalized or self.postselection else ["penalized"]
        note = ""
        if assumed:
            options = f"option{'s' * (len(assumed) > 1)} {' '.join(assumed)}"
            note = f"({options} assumed; {meaning} with {self.scale} coefficients)"
        return Predicted(values, f"{meaning[0].upper()}{meaning[1:]}, {self.scale}", note)
