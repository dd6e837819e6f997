"""`estimates save`, `estimates use` and `estimates esample`."""

import dataclasses
import importlib
from typing import Any

import cattrs

from statlasso.data.dataset import RowMark
from statlasso.data.io.archive import name_members, read_archive, write_archive
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import FILENAME, VARLIST, Kind, integer
from statlasso.language.syntax import Subset, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.lasso.spec import Rule
from statlasso.runtime.command import Command, command
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates, Model, Result
from statlasso.runtime.sample import select_sample
from statlasso.runtime.state import State, with_default_suffix
from statlasso.runtime.targets import Target
from statlasso.runtime.variables import find_variables

# The names of the models' classes and fields are part of the format. To change one, raise the
# version and convert older files in `_decode`.
_KIND, _VERSION = "estimates", 1
_MODULE_OF_MODEL = {
    "LassoModel": "lasso.model",
    "InferenceModel": "inference.model",
    "TreatmentModel": "inference.treatment_model",
    "ReweightedModel": "irlslasso.model",
    "Regression": "estimation.least_squares",
    "LikelihoodModel": "estimation.likelihood_models",
}


@command("ESTimates save", example="regress score age\nestimates save fit, replace")
class EstimatesSave(Command, Target):
    """Save the active estimates, with the whole path of any lasso. Stata cannot read the file."""

    appends: bool = flag("append", "add to the estimates that the file holds")

    def run(self, state: State) -> None:
        if self.appends and self.replace:
            raise syntax_error("only one of append or replace is allowed")
        saved = [state.active_estimates()]
        if self.appends and state.path(self.filename, ".ster").exists():
            saved = [*_read(state, self.filename), *saved]
        target = Target(filename=self.filename, replace=self.replace or self.appends)
        with target.writing(state, ".ster") as file:
            write_archive(file, _KIND, _VERSION, lambda converter: _encode(converter, saved))


@command(
    "ESTimates use", example="regress score age\nestimates save fit, replace\nestimates use fit"
)
class EstimatesUse(Command):
    """Load saved estimates. Their e(sample) is empty until `estimates esample` marks it."""

    filename: str = argument(FILENAME)
    number: int = option("NUMber", integer(1), "which of those in the file", default=1)

    def run(self, state: State) -> None:
        saved = _read(state, self.filename)
        if self.number > len(saved):
            raise StataError("number() out of range", 111, hint=f"the file holds {len(saved)}")
        state.estimates = saved[self.number - 1]


_AFTER_COLON = Kind(": [varlist]", lambda text: VARLIST.read(text.removeprefix(":")), "variables")


@command("ESTimates esample", example="regress score age\nestimates esample: score age, replace")
class EstimatesSample(Command):
    """Set e(sample) to the rows in which the listed variables are not missing."""

    varlist: Varlist | None = argument(_AFTER_COLON, default=None)
    subset: Subset = if_in()
    replace: bool = flag("replace", "even if e(sample) is already set")

    def run(self, state: State) -> None:
        estimates = state.active_estimates()
        is_set = state.data.marked_rows(estimates.sample).any()
        if self.varlist is None and self.subset == Subset():
            state.out.show("  e(sample) set" if is_set else "  e(sample) not set (0 assumed)")
            return
        if is_set and not self.replace:
            raise StataError("no; e(sample) already set", 322, hint="add the option replace")
        names = [variable.name for variable in find_variables(state, self.varlist or ())]
        rows = select_sample(state, self.subset, complete=names).rows
        state.estimates = dataclasses.replace(estimates, sample=RowMark())
        state.data = state.data.with_mark(state.estimates.sample, rows)


def _read(state: State, filename: str) -> list[Estimates]:
    shown_as = with_default_suffix(filename, ".ster")
    return read_archive(state.path(shown_as), shown_as, _KIND, _VERSION, _decode)


def _encode(converter: cattrs.Converter, saved: list[Estimates]) -> object:
    name_members(converter, Rule)
    return [
        {
            "results": {name: converter.unstructure(value) for name, value in each.results.items()},
            "model_type": each.model and type(each.model).__name__,
            "model": converter.unstructure(each.model),
        }
        for each in saved
    ]


def _decode(converter: cattrs.Converter, stored: Any) -> list[Estimates]:
    name_members(converter, Rule)

    def result(value: Any) -> Result:
        if isinstance(value, dict):
            return converter.structure(value, Matrix)
        return value if isinstance(value, str) else float(value)

    def model(name: str | None, fields: Any) -> Model | None:
        if name is None:
            return None
        module = importlib.import_module(f"statlasso.commands.{_MODULE_OF_MODEL[name]}")
        restored: Model = converter.structure(fields, getattr(module, name))
        return restored

    return [
        Estimates(
            {name: result(value) for name, value in each["results"].items()},
            model(each["model_type"], each["model"]),
        )
        for each in stored
    ]
