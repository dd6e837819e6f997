"""`predict`."""

from statlasso.commands.estimation.models import PredictingModel
from statlasso.data.missing import from_nan
from statlasso.data.storage import StringType
from statlasso.data.variable import Variable
from statlasso.errors import StataError, type_mismatch
from statlasso.language.binding import bind
from statlasso.language.kinds import Kind
from statlasso.language.syntax import whole_line
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable


@command("predict", example="lasso linear score x1-x30, rseed(1) nolog\npredict fitted")
class Predict(Command):
    """Make a variable of predictions from the active estimates, on any data with their variables.

    The statistics depend on the model. After a lasso: xb, pr, n, ir, hr, basesurv, basechazard or
    basehc, with penalized or postselection. After regress: xb, residuals, stdp, stdf, leverage,
    rstandard, rstudent or cooksd. After telasso: te, cmean, ps, xb or psxb, with tlevel().
    """

    rest: str = whole_line(Kind("[type] newvar [if] [in] [, statistic]", str, "variables"))

    def run(self, state: State) -> None:
        estimates = state.active_estimates()
        if not isinstance(estimates.model, PredictingModel):
            raise StataError(f"predict is not allowed after {estimates.text('cmd')}", 301)
        request = bind(estimates.model.prediction(), self.rest)
        storage = request.targets.storage or state.settings.default_type
        if isinstance(storage, StringType):
            raise type_mismatch()
        predictions = request.by_name(state, estimates, selected_rows(state, request.subset))
        for name, (values, label, note) in predictions.items():
            check_new_variable(state, name)
            variable = Variable.of(name, from_nan(values), storage, label)
            state.data = state.data.with_variables(variable)
            if note:
                state.out.show(note)
            if request.counts_missing and (n_missing := int(variable.is_missing().sum())):
                state.out.show(f"({counted(n_missing, 'missing value')} generated)")
