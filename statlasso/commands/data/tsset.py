"""`tsset` and `xtset`."""

import dataclasses

import numpy as np

from statlasso.data.dataset import DATASET
from statlasso.data.formats import formatted, macro_text
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations
from statlasso.language.kinds import FORMAT, VARLIST, integer
from statlasso.language.syntax import argument, flag, option
from statlasso.language.varlists import Varlist
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.series import PANEL_VARIABLE, TIME_STEP, TIME_VARIABLE, time_step
from statlasso.runtime.groups import Runs, sorted_data
from statlasso.runtime.results import Result
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variables

_UNITS = {
    "%td": "day",
    "%tw": "week",
    "%tm": "month",
    "%tq": "quarter",
    "%th": "halfyear",
    "%ty": "year",
}
_PANEL = "bysort district: generate wave = _n\n"


class _Declaring(Command):
    varlist: Varlist | None = argument(VARLIST, default=None)
    step: int = option("DELta", integer(1), "the distance between periods", default=1)
    time_format: str | None = option("Format", FORMAT, "give the time variable this format")
    daily: bool = flag("Daily", "the same as format(%td)")
    weekly: bool = flag("Weekly", "format(%tw)")
    monthly: bool = flag("Monthly", "format(%tm)")
    quarterly: bool = flag("Quarterly", "format(%tq)")
    halfyearly: bool = flag("Halfyearly", "format(%th)")
    yearly: bool = flag("Yearly", "format(%ty)")
    clear: bool = flag("clear", "forget the declaration")

    def declare(self, state: State, *, lone_is_panel: bool) -> None:
        keys = (PANEL_VARIABLE, TIME_VARIABLE)
        if self.clear:
            state.data = state.data.with_characteristics(
                {DATASET: dict.fromkeys((*keys, TIME_STEP), "")}
            )
            return
        if self.varlist is None:
            panel, time = (
                state.data.variables.get(state.data.characteristic(DATASET, key)) for key in keys
            )
            if not (panel if lone_is_panel else time):
                message = (
                    "panel variable not set; use xtset varname ..."
                    if lone_is_panel
                    else "time variable not set, use tsset varname ..."
                )
                raise StataError(message, 459 if lone_is_panel else 111)
        else:
            given: list[Variable | None] = [*find_numeric_variables(state, self.varlist)]
            if not 1 <= len(given) <= 2:
                raise StataError("too many variables specified", 103)
            panel, time = [*given, None][:2] if lone_is_panel else [None, *given][-2:]
            self._record(state, panel, time)
        state.data = sorted_data(state.data, [each.name for each in (panel, time) if each])
        _report(state, panel.name if panel else "", time.name if time else "")

    def _record(self, state: State, panel: Variable | None, time: Variable | None) -> None:
        for variable in filter(None, (panel, time)):
            if (variable.numbers() % 1).any():
                raise StataError(f"variable {variable.name} must contain only integer values", 451)
        shown = next(
            (
                unit
                for unit, name in _UNITS.items()
                if getattr(self, f"{name}ly".replace("dayly", "daily"))
            ),
            self.time_format,
        )
        if time and shown:
            state.data = state.data.with_variables(dataclasses.replace(time, format=shown))
        mantissa, exponent = float(self.step).hex()[2:].split("p")
        settings = {
            PANEL_VARIABLE: panel.name if panel else "",
            TIME_VARIABLE: time.name if time else "",
            TIME_STEP: f"+{mantissa}X+{int(exponent):03x}",
        }
        state.data = state.data.with_characteristics({DATASET: settings})


def _report(state: State, panel: str, time: str) -> None:
    data, step = state.data, time_step(state.data)
    rows = data.complete_rows(filter(None, (panel, time)))
    if not rows.any():
        raise no_observations()
    runs = Runs.of([data[panel].stored[rows]] if panel else [], int(rows.sum()))
    balance = "balanced" if len(set(runs.sizes.tolist())) == 1 else "unbalanced"
    lines, results = {}, dict[str, Result | None](panelvar=panel, timevar=time)
    if time:
        times = data[time].numbers(rows)
        steps = np.diff(times)[np.diff(runs.codes) == 0]
        if (steps == 0).any():
            raise StataError(
                f"repeated time values {'within panel' if panel else 'in sample'}", 451
            )
        if balance == "balanced":
            table = times.reshape(len(runs.starts), -1)
            balance = f"{'strongly' if (table == table[0]).all() else 'weakly'} balanced"
        n_gaps = int((steps != step).sum())
        gaps = ", but with " + ("a gap" if n_gaps == 1 else "gaps") if n_gaps else ""
        first, last = (
            formatted(end, data[time].format).strip() for end in (times.min(), times.max())
        )
        unit = _UNITS.get(data[time].format[:3], "unit")
        lines = {
            "Time variable": f"{time}, {first} to {last}{gaps}",
            "Delta": f"{macro_text(step)} {unit}{'s' * (step != 1)}",
        }
        results |= {"tmin": times.min(), "tmax": times.max(), "tdelta": step, "gaps": n_gaps > 0}
    if panel:
        lines = {"Panel variable": f"{panel} ({balance})", **lines}
        ids = data[panel].numbers(rows)
        results |= {"imin": ids.min(), "imax": ids.max(), "balanced": balance}
    width = max(map(len, lines))
    state.out.show("", *(f"{label:>{width}}: {text}" for label, text in lines.items()))
    state.post_r(results)


@command("tsset", example="tsset id\ngenerate change = D.score")
class TimeSeries(_Declaring):
    """Declare the time variable, after any panel variable, for L., F., D. and S."""

    def run(self, state: State) -> None:
        self.declare(state, lone_is_panel=False)


@command("xtset", example=_PANEL + "xtset district wave")
class Panel(_Declaring):
    """Declare the panel variable, and any time variable."""

    def run(self, state: State) -> None:
        self.declare(state, lone_is_panel=True)
