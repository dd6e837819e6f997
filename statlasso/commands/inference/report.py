"""The header, table and notes of the ds, po and xpo commands."""

import dataclasses
from collections.abc import Mapping

from statlasso.commands.estimation.coefficient_table import Coefficients, DisplayOptions
from statlasso.commands.inference.model import InferenceModel
from statlasso.output.statistics import Statistic, Statistics
from statlasso.output.text import Beside, Text
from statlasso.output.wording import note
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

_WIDTH = 78
_COUNTS = {
    "N": "Number of obs",
    "k_controls": "Number of controls",
    "k_inst": "Number of instruments",
    "k_controls_sel": "Number of selected controls",
    "k_inst_sel": "Number of selected instruments",
    "n_xfolds": "Number of folds in cross-fit",
    "n_resample": "Number of resamples",
}
_CLOSING = (
    "Note: Chi-squared test is a Wald test of the coefficients of the variables of interest "
    "jointly equal to zero. Lassos select controls for model estimation. Type lassoinfo to see "
    "number of selected variables in each lasso."
)


def counts(estimates: Estimates, labels: Mapping[str, str] | None = None) -> list[Statistic]:
    return [
        Statistic(label, estimates.number(name))
        for name, label in {**_COUNTS, **(labels or {})}.items()
        if name in estimates.results
    ]


def header(left: str, items: list[Statistic], label_width: int = 0) -> Beside:
    statistics = Statistics(items, label_width, 10)
    return Beside(Text(left), statistics, _WIDTH - statistics.width)


def show_effects(
    state: State,
    estimates: Estimates,
    options: DisplayOptions,
    title: tuple[str, str],
    heading: str,
) -> None:
    """`heading` is that of the exponentiated coefficients, if they are to be shown."""
    assert isinstance(estimates.model, InferenceModel)
    if not options.hides_header:
        test = [
            Statistic(
                f"Wald chi2({estimates.number('df'):.0f})", estimates.number("chi2"), "%10.2f"
            ),
            Statistic("Prob > chi2", estimates.number("p"), "%6.4f"),
        ]
        label_width = 0 if estimates.text("cmd").startswith("ds") else len(_COUNTS["n_xfolds"])
        separator = "\n" if "n_xfolds" in estimates.results else " "
        state.out.show("", header(separator.join(title), counts(estimates) + test, label_width), "")
    shown = Coefficients.of(estimates, estimates.model.interest)
    options.show_coefficients(state, dataclasses.replace(shown, exponentiated_as=heading))
    for label, name in (("Endogenous:", "endog"), ("Exogenous: ", "exog")):
        if listed := estimates.text(name):
            state.out.show(f"{label} {listed}")
    state.out.show(note(_CLOSING, _WIDTH - 2))
