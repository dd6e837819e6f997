"""`mvdecode` and `mvencode`: between missing values and the numbers that stand for them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from statlasso.commands.data.recode import as_stored_in
from statlasso.data.formats import macro_text
from statlasso.data.missing import MISSING_BY_NAME
from statlasso.data.variable import Variable
from statlasso.errors import StataError
from statlasso.language.kinds import NUMLIST, VARLIST, InvalidValue, Kind, real
from statlasso.language.syntax import REQUIRED, Subset, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Mask
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables


class _Change(NamedTuple):
    sources: tuple[float, ...]
    target: float


def _missing_value(name: str) -> float:
    if name not in MISSING_BY_NAME:
        raise InvalidValue("a missing value, from . to .z")
    return MISSING_BY_NAME[name]


def _read_decoding(text: str) -> list[_Change]:
    r"""`-9 99`, or `-9 = .a \ -8 = .b`."""
    changes = []
    for rule in text.split("\\"):
        numbers, _, missing = rule.partition("=")
        changes.append(_Change(NUMLIST.read(numbers), _missing_value(missing.strip() or ".")))
    return changes


def _read_encoding(text: str) -> list[_Change]:
    r"""`-9`, or `.a = -9 \ else = -8`."""
    changes = []
    for rule in text.split("\\"):
        missing, _, number = rule.rpartition("=")
        names = MISSING_BY_NAME if missing.strip() in ("", "else") else [missing.strip()]
        changes.append(_Change(tuple(map(_missing_value, names)), real().read(number)))
    return changes


class _MissingValues(Command):
    varlist: Varlist = argument(VARLIST)
    subset: Subset = if_in()

    def numeric_variables(self, state: State) -> Iterator[Variable]:
        for variable in find_variables(state, self.varlist):
            if variable.is_string:
                state.out.show(f"{variable.name:>12}: string variable ignored")
            else:
                yield variable


def _apply(state: State, variable: Variable, changes: list[_Change], rows: Mask, verb: str) -> None:
    """The first change that fits a value applies."""
    old = variable.numbers()
    new = old.copy()
    for sources, target in reversed(changes):
        new[rows & np.isin(old, [as_stored_in(variable, each) for each in sources])] = target
    if count := int((new != old).sum()):
        state.data = state.data.with_variables(variable.with_values(new))
        state.out.show(f"{variable.name:>12}: {counted(count, 'missing value')} {verb}")


@command("mvdecode", example="mvdecode age income, mv(-9 99)")
class Decode(_MissingValues):
    """Turn numbers into missing values."""

    changes: list[_Change] = option(
        "mv", Kind(r"numlist [= .a] [\ ...]", _read_decoding), "the numbers", default=REQUIRED
    )

    def run(self, state: State) -> None:
        rows = selected_rows(state, self.subset)
        for variable in self.numeric_variables(state):
            _apply(state, variable, self.changes, rows, "generated")


@command("mvencode", example="mvencode income, mv(-9)")
class Encode(_MissingValues):
    """Turn missing values into numbers."""

    changes: list[_Change] = option(
        "mv", Kind(r"[.a =] # [\ ...]", _read_encoding), "the numbers", default=REQUIRED
    )
    overrides: bool = flag("Override", "even if the number already occurs")

    def run(self, state: State) -> None:
        rows = selected_rows(state, self.subset)
        for variable in self.numeric_variables(state):
            if not self.overrides:
                self._require_unused(variable, rows)
            _apply(state, variable, self.changes, rows, "recoded")

    def _require_unused(self, variable: Variable, rows: Mask) -> None:
        values = variable.numbers(rows)
        for _, target in self.changes:
            if count := int((values == as_stored_in(variable, target)).sum()):
                found = f"already {macro_text(target)} in {counted(count, 'observation')}"
                raise StataError(f"{variable.name}: {found}", 9, hint="add the option override")
