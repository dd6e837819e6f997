"""`stset`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from statlasso.commands.survival.settings import ENTRY, FAILED, TIME, USED, SurvivalSettings
from statlasso.commands.survival.spells import Spells
from statlasso.data.dataset import DATASET
from statlasso.data.formats import formatted, macro_text
from statlasso.data.missing import MISSING, from_nan, to_nan
from statlasso.data.storage import BYTE, smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.errors import syntax_error
from statlasso.language.expressions import parse_expression
from statlasso.language.kinds import RAW, VARIABLE, real
from statlasso.language.numlists import parse_numlist
from statlasso.language.syntax import (
    Subset,
    Weight,
    argument,
    command_line,
    flag,
    if_in,
    option,
    weights,
)
from statlasso.language.words import first_word
from statlasso.numerics.arrays import Floats, Mask
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_numbers
from statlasso.runtime.groups import factorize
from statlasso.runtime.interpreter import run_command
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variable, find_variable

_WIDTH = 74
_LABELS = {
    USED: "1 if record is to be used; 0 otherwise",
    FAILED: "1 if failure; 0 if censored",
    TIME: "Analysis time when record ends",
    ENTRY: "Analysis time when record begins",
}


class _Event(NamedTuple):
    """varname[==numlist]"""

    variable: str
    codes: str

    @classmethod
    def read(cls, state: State, text: str) -> "_Event":
        name, _, codes = text.partition("=")
        return cls(find_numeric_variable(state, name.strip()).name, codes.lstrip("= "))

    def rows(self, state: State) -> Mask:
        values = state.data[self.variable].numbers()
        if self.codes:
            return np.isin(values, parse_numlist(self.codes))
        return ~np.isin(values, 0) & (values < MISSING)


@command("stset", example="stset time, failure(died)")
class StSet(Command):
    """Declare survival times. This makes the variables _st, _t0, _t and _d.

    origin(), enter() and exit() take `time exp`, `varname==numlist`, or both in the other order.
    """

    time: str | None = argument(VARIABLE, default=None)
    subset: Subset = if_in()
    weight: Weight | None = weights("fweight", "iweight", "pweight")
    failure: str = option("Failure", RAW, "varname[==numlist] marks a failure", default="")
    identifier: str | None = option("id", VARIABLE, "the subject, if it has several rows")
    origin: str = option("Origin", RAW, "when analysis time is 0", default="")
    enter: str = option("ENter", RAW, "when a subject comes under observation", default="")
    exit: str = option("EXit", RAW, "the latest time at risk; by default, failure", default="")
    scale: float = option("SCale", real(0, exclusive=True), "divide time by this", default=1.0)
    start: str | None = option("time0", VARIABLE, "when each row's span begins")
    condition: str = option("if", RAW, "keep these rows, once spans are known", default="")
    is_silent: bool = flag("NOShow", "do not repeat the settings in later commands")
    clear: bool = flag("clear", "forget the settings")
    line: str = command_line()

    def run(self, state: State) -> None:
        if self.time is None:
            self._clear(state) if self.clear else self._repeat(state)
            return
        if self.identifier and not self.failure:
            raise syntax_error("option failure() required with id()")
        time = find_numeric_variable(state, self.time)
        event = _Event.read(state, self.failure) if self.failure else _Event("", "")
        identifier = find_variable(state, self.identifier).name if self.identifier else ""
        spells = self._spells(state, time, event, identifier)
        entry, end, origin = self._at_risk(state, spells)
        counts = self._counts(state, spells)
        used = spells.is_used
        failed = spells.is_failure & (end == spells.time)
        entry, end = (entry - origin) / self.scale, (end - origin) / self.scale
        self._clear(state)
        variables = [Variable.of(USED, used + 0.0, BYTE, _LABELS[USED])]
        for name, values in ((FAILED, failed), (TIME, end), (ENTRY, entry)):
            stored = from_nan(np.where(used, values, np.nan))
            variables.append(
                Variable.of(name, stored, smallest_numeric_type(stored), _LABELS[name])
            )
        texts = self._characteristics(time.name, event, identifier)
        state.data = state.data.with_variables(*variables).with_characteristics({DATASET: texts})
        settings = SurvivalSettings(state.data)
        state.out.show("", *_heading(settings, self.scale), "", *_exclusions(spells))
        state.out.show(*_totals(settings, spells, counts[used]))

    def _spells(self, state: State, time: Variable, event: _Event, identifier: str) -> Spells:
        data, everyone = state.data, np.ones(state.data.n_rows, dtype=bool)
        subjects = factorize(data[identifier].values())[1] if identifier else np.arange(data.n_rows)
        is_failure = event.rows(state) if event.variable else everyone
        spells = Spells(to_nan(time.numbers()), subjects, is_failure, everyone)
        spells.exclude(~selected_rows(state, self.subset), "ignored at outset because of if exp")
        if identifier:
            spells.exclude(data[identifier].is_missing(), f"ignored because {identifier} missing")
        spells.exclude(time.is_missing(), f"event time missing ({time.name}>=.)", is_error=True)
        return spells

    def _at_risk(self, state: State, spells: Spells) -> tuple[Floats, Floats, Floats]:
        """When each row's span begins and ends, and its subject's origin."""
        time, begin = spells.time, spells.previous_times()
        spells.exclude(begin == time, "multiple records at same instant", is_error=True)
        if self.start:
            given = to_nan(find_numeric_variable(state, self.start).numbers())
            spells.exclude(np.isnan(given), f"entry time missing ({self.start}>=.)", is_error=True)
            spells.exclude(given >= time, "entry on or after exit", is_error=True)
            spells.exclude(given < begin, "overlapping records", is_error=True)
            begin = given
        origin = self._moment(state, spells, self.origin or "time 0", np.maximum)
        enter = self._moment(state, spells, self.enter, np.maximum) if self.enter else origin
        if self.exit in ("", "failure"):
            leave = spells.first_time(spells.is_failure)
        else:
            leave = self._moment(state, spells, self.exit, np.fmin)
        enter = np.maximum(enter, origin)
        spells.exclude(np.isnan(enter), "ignored because never entered")
        spells.exclude(time <= enter, "observation{s} end{z} on or before enter()")
        begin = np.maximum(begin, enter)
        reason = "exit" if self.exit not in ("", "failure") else "(first) failure"
        spells.exclude(begin >= leave, f"observation{{s}} begin{{z}} on or after {reason}")
        if self.condition:
            holds = evaluate_numbers(state, parse_expression(self.condition)) != 0
            spells.exclude(~holds, "ignored per request (if(), etc.)")
        return begin, np.fmin(time, leave), origin

    def _moment(self, state: State, spells: Spells, text: str, combine: np.ufunc) -> Floats:
        if text == "min":
            return np.full(len(spells.time), np.nanmin(spells.time, initial=np.inf) - 1)
        event, _, expression = f" {text}".partition(" time ")
        if first_word(text)[0] in ("t", "ti", "tim"):
            event, expression = "", first_word(text)[1]
        elif not expression and "=" not in event:
            event, expression = "", text
        moments = []
        if event.strip():
            moments.append(spells.first_time(_Event.read(state, event).rows(state)))
        if expression:
            times = to_nan(evaluate_numbers(state, parse_expression(expression)))
            moments.append(spells.earliest(times))
        return np.asarray(combine.reduce(moments))

    def _counts(self, state: State, spells: Spells) -> Floats:
        """How many observations each row stands for."""
        if self.weight is None:
            return np.ones(state.data.n_rows)
        given = evaluate_numbers(state, self.weight.expression)
        is_valid = (given > 0) & (given < MISSING)
        if self.weight.type == "fweight":
            is_valid &= given == np.floor(given)
        spells.exclude(~is_valid, "weights invalid", is_error=True)
        return given if self.weight.type == "fweight" else np.ones(len(given))

    def _characteristics(self, time: str, event: _Event, identifier: str) -> dict[str, str]:
        weight = self.weight
        texts = {
            "ver": "2",
            "bt": time,
            "bt0": self.start or "",
            "bd": event.variable,
            "ev": event.codes,
            "id": identifier,
            "orig": self.origin,
            "enter": self.enter,
            "exit": self.exit,
            "bs": macro_text(self.scale),
            "s": macro_text(self.scale),
            "if": self.condition,
            "wt": weight.type if weight else "",
            "wv": weight.text if weight else "",
            "w": f"[{weight.type}={weight.text}]" if weight else "",
            "show": "noshow" * self.is_silent,
            "t": TIME,
            "t0": ENTRY,
            "d": FAILED,
            "set": self.line,
        }
        return {"_dta": "st"} | {f"st_{name}": text for name, text in texts.items()}

    def _clear(self, state: State) -> None:
        names = state.data.characteristics.get(DATASET, {})
        cleared = {name: "" for name in names if name == "_dta" or name.startswith("st_")}
        state.data = state.data.without(_LABELS).with_characteristics({DATASET: cleared})

    def _repeat(self, state: State) -> None:
        settings = SurvivalSettings.of(state.data)
        parts = {"id": "id", "enter": "enter", "exit": "exit", "orig": "origin", "bs": "scale"}
        options = {name: settings[key] for key, name in parts.items()} | {
            "failure": settings.failure
        }
        rebuilt = " ".join(f"{name}({text})" for name, text in options.items() if text)
        line = settings["set"] or f"stset {settings['bt']} {settings['w']}, {rebuilt}"
        state.out.show(f"-> {line}")
        run_command(state, line)


def _heading(settings: SurvivalSettings, scale: float) -> Iterator[str]:
    time, failure = settings["bt"], settings.failure
    if not settings["ev"]:
        failure = (
            f"{failure}!=0 & {failure}<." if failure else "(assumed to fail at time=" + time + ")"
        )
    start = settings["bt0"] or (
        f"{time}[_n-1]" if settings["id"] else "origin" if settings["orig"] else "0"
    )
    analysis = "(time-origin)" if settings["orig"] else "time" if scale != 1 else ""
    shown = {
        "ID variable": settings["id"],
        "Failure event": failure,
        "Observed time interval": f"({start}, {time}]",
        "Enter on or after": settings["enter"],
        "Exit on or before": settings["exit"] or "failure",
        "Time for analysis": analysis + (f"/{settings['bs']}" if scale != 1 else ""),
        "Origin": settings["orig"],
        "Weight": settings["w"],
    }
    yield from ("Survival-time data settings", "")
    yield from (f"{label:>22}: {text}" for label, text in shown.items() if text)


def _count_line(count: float, text: str) -> str:
    plural = {"{s}": "", "{z}": "s"} if count == 1 else {"{s}": "s", "{z}": ""}
    for mark, ending in plural.items():
        text = text.replace(mark, ending)
    return f"{formatted(count, '%11.0gc')}  {text}"


def _exclusions(spells: Spells) -> Iterator[str]:
    yield "-" * _WIDTH
    yield _count_line(len(spells.time), "total observation{s}")
    for count, reason, is_error in spells.exclusions or [(0, "exclusions", False)]:
        yield _count_line(count, reason).ljust(_WIDTH - 14) + "PROBABLE ERROR" * is_error
    yield "-" * _WIDTH


def _totals(settings: SurvivalSettings, spells: Spells, counts: Floats) -> Iterator[str]:
    used = spells.is_used
    entry, end, failed = (settings.data[name].numbers(used) for name in (ENTRY, TIME, FAILED))
    if settings["wt"] == "fweight":
        yield _count_line(len(counts), "physical observation{s} remaining, equal to")
        yield _count_line(counts.sum(), "weighted observation{s}, representing")
    else:
        yield _count_line(len(counts), "observation{s} remaining, representing")
    kind = "single-record/single-failure"
    if settings["id"]:
        subjects = spells.subjects[used]
        yield _count_line(counts[np.unique(subjects, return_index=True)[1]].sum(), "subject{s}")
        is_repeated = np.bincount(subjects, failed).max(initial=0) > 1
        kind = f"{'multiple' if is_repeated else 'single'}-failure-per-subject"
    yield _count_line(float(counts @ failed), f"failure{{s}} in {kind} data")
    yield _count_line(
        float(counts @ (end - entry)), "total analysis time at risk and under observation"
    )
    limits = {
        "At risk from": 0.0,
        "Earliest observed entry": entry.min(initial=MISSING),
        "Last observed exit": end.max() if len(end) else MISSING,
    }
    for label, value in limits.items():
        yield f"{label:>60} t = {formatted(value, '%9.0g')}"
