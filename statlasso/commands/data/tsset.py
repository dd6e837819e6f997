"""`tsset` and `xtset`."""

import dataclasses
from typing import ClassVar, NamedTuple

import numpy as np

from statlasso.data.dataset import DATASET, Dataset
from statlasso.data.formats import formatted, macro_text
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations
from statlasso.language.kinds import FORMAT, VARLIST, integer
from statlasso.language.syntax import argument, flag, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats, Mask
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


class _Axes(NamedTuple):
    panel: str = ""
    time: str = ""

    @property
    def names(self) -> list[str]:
        return [name for name in self if name]


class _Declaring(Command):
    is_for_panels: ClassVar[bool]  # whether a lone variable is the panel, or the time

    varlist: Varlist | None = argument(VARLIST, default=None)
    step: int = option("DELta", integer(1), "the distance between periods", default=1)
    time_format: str | None = option("Format", FORMAT, "give the time variable this format")
    daily: bool = flag("Daily", "the same as format(%td)")
    weekly: bool = flag("Weekly", "format(%tw)")
    monthly: bool = flag("Monthly", "format(%tm)")
    quarterly: bool = flag("Quarterly", "format(%tq)")
    halfyearly: bool = flag("Halfyearly", "format(%th)")
    yearly: bool = flag("Yearly", "format(%ty)")
    generic: bool = flag("Generic", "format(%9.0g)")
    clear: bool = flag("clear", "forget the declaration")

    def run(self, state: State) -> None:
        if self.clear:
            state.data = _declared(state.data, _Axes(), "")
            return
        if self.varlist is None:
            axes = self._recorded(state.data)
        else:
            axes = self._given(state)
            state.data = _declared(state.data, axes, _in_hexadecimal(self.step))
        if axes.time and (shown := self._format()):
            time = dataclasses.replace(state.data[axes.time], format=shown)
            state.data = state.data.with_variables(time)
        state.data = sorted_data(state.data, axes.names)
        _report(state, axes)

    def _given(self, state: State) -> _Axes:
        variables = find_numeric_variables(state, self.varlist)
        if len(variables) > 2:
            raise StataError("too many variables specified", 103)
        for variable in variables:
            if (variable.numbers() % 1).any():
                raise StataError(f"variable {variable.name} must contain only integer values", 451)
        names = [each.name for each in variables]
        if len(names) == 1 and not self.is_for_panels:
            return _Axes(time=names[0])
        return _Axes(*names)

    def _recorded(self, data: Dataset) -> _Axes:
        names = [data.characteristic(DATASET, key) for key in (PANEL_VARIABLE, TIME_VARIABLE)]
        axes = _Axes(*(name if name in data else "" for name in names))
        if self.is_for_panels and not axes.panel:
            raise StataError("panel variable not set; use xtset varname ...", 459)
        if not self.is_for_panels and not axes.time:
            raise StataError("time variable not set, use tsset varname ...", 111)
        return axes

    def _format(self) -> str | None:
        chosen = {
            "%td": self.daily,
            "%tw": self.weekly,
            "%tm": self.monthly,
            "%tq": self.quarterly,
            "%th": self.halfyearly,
            "%ty": self.yearly,
            "%9.0g": self.generic,
        }
        return next((shown for shown in chosen if chosen[shown]), self.time_format)


def _in_hexadecimal(number: int) -> str:
    """Stata's %21x, in which it records the step."""
    mantissa, exponent = float(number).hex().removeprefix("0x").split("p")
    return f"+{mantissa}X+{int(exponent):03x}"


def _declared(data: Dataset, axes: _Axes, step: str) -> Dataset:
    settings = {PANEL_VARIABLE: axes.panel, TIME_VARIABLE: axes.time, TIME_STEP: step}
    return data.with_characteristics({DATASET: settings})


def _report(state: State, axes: _Axes) -> None:
    data = state.data
    rows = data.complete_rows(axes.names)
    if not rows.any():
        raise no_observations()
    runs = Runs.of([data[axes.panel].stored[rows]] if axes.panel else [], int(rows.sum()))
    lines: dict[str, str] = {}
    results: dict[str, Result | None] = {"panelvar": axes.panel, "timevar": axes.time}
    if axes.panel:
        ids = data[axes.panel].numbers(rows)
        balance = _balance(runs, data[axes.time].numbers(rows) if axes.time else None)
        lines["Panel variable"] = f"{axes.panel} ({balance})"
        results |= {"imin": ids.min(), "imax": ids.max(), "balanced": balance}
    if axes.time:
        time, step = data[axes.time], time_step(data)
        n_gaps = _count_gaps(time.numbers(rows), runs, step, is_panel=bool(axes.panel))
        span = _span(time, rows)
        gaps = {0: "", 1: ", but with a gap"}.get(n_gaps, ", but with gaps")
        unit = _UNITS.get(time.format[:3], "unit")
        lines["Time variable"] = f"{time.name}, {span['tmins']} to {span['tmaxs']}{gaps}"
        lines["Delta"] = f"1 {unit}" if step == 1 else f"{macro_text(step)} {unit}s"
        results |= span | {"tdelta": step, "gaps": n_gaps > 0, "tsfmt": time.format}
    width = max(map(len, lines))
    state.out.show("", *(f"{label:>{width}}: {text}" for label, text in lines.items()))
    state.post_r(results)


def _span(time: Variable, rows: Mask) -> dict[str, Result]:
    times = time.numbers(rows)
    ends = {"tmin": float(times.min()), "tmax": float(times.max())}
    shown = {f"{name}s": formatted(end, time.format).strip() for name, end in ends.items()}
    return {**ends, **shown}


def _balance(runs: Runs, times: Floats | None) -> str:
    if (runs.sizes != runs.sizes[0]).any():
        return "unbalanced"
    if times is None:
        return "balanced"
    table = times.reshape(len(runs.starts), -1)
    return "strongly balanced" if (table == table[0]).all() else "weakly balanced"


def _count_gaps(times: Floats, runs: Runs, step: float, *, is_panel: bool) -> int:
    steps = np.diff(times)[np.diff(runs.codes) == 0]
    if (steps == 0).any():
        raise StataError(f"repeated time values {'within panel' if is_panel else 'in sample'}", 451)
    if (steps < step).any():
        raise StataError("time values with period less than delta() found", 451)
    return int((steps != step).sum())


@command("tsset", example="tsset id\ngenerate change = D.score")
class TimeSeries(_Declaring):
    """Declare the time variable, after any panel variable, for L., F., D. and S."""

    is_for_panels = False


@command("xtset", example="bysort district: generate wave = _n\nxtset district wave")
class Panel(_Declaring):
    """Declare the panel variable, and any time variable."""

    is_for_panels = True
