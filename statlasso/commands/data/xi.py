"""`xi`: indicator variables, the way do-files made them before factor variables."""

import re
import string
from typing import NamedTuple

import numpy as np

from statlasso.data.dataset import DATASET
from statlasso.data.formats import macro_text
from statlasso.data.missing import from_nan, to_nan
from statlasso.data.storage import BYTE, DOUBLE
from statlasso.data.variable import Variable
from statlasso.language.binding import bind
from statlasso.language.kinds import NAME, RAW, Kind
from statlasso.language.syntax import Syntax, argument, flag, option, whole_line
from statlasso.numerics.arrays import Floats
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.terms import check_size
from statlasso.runtime.groups import factorize
from statlasso.runtime.interpreter import run_command
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variable, find_variable

# xi is a text substitution: it finds its terms anywhere in the command, even in options.
_TERM = re.compile(r"(?<![\w.#])[iI]\.(\w+)(?:([*|])([iI]\.)?(\w+))?(?![\w#])")
_MADE = "__xi__Vars__To__Drop__"


class _Options(Syntax):
    terms: str = argument(RAW, default="")
    prefix: str = option("PREfix", NAME, "start the new names with this", default="_I")
    keeps_all: bool = flag("noomit", "make an indicator of every level")


class _Levels(NamedTuple):
    indicators: dict[int, Floats]  # by the number in their names; NaN where missing
    texts: dict[int, str]
    remark: str


def _read(text: str) -> tuple[_Options, str]:
    options, _, inner = text.partition(":")
    return bind(_Options, options), inner.strip()


@command("xi", example="xi: regress score i.region")
class Xi(Command):
    """Make indicators for i.name, i.a*i.b, i.a*x and i.a|x, and run a command with them."""

    runs_commands = True

    parts: tuple[_Options, str] = whole_line(
        Kind("terms | [, prefix() noomit]: command", _read, "variables")
    )

    @property
    def inner(self) -> str:
        return self.parts[1]

    def run(self, state: State) -> None:
        options, before = self.parts[0], state.data
        earlier = before.characteristic(DATASET, _MADE).split()
        stale = [name for name in earlier if name.startswith(options.prefix)]
        maker = _Maker(state, options)
        line = _TERM.sub(maker.expanded, self.inner or options.terms)
        made = " ".join([*(name for name in earlier if name not in stale), *maker.made])
        data = before.without(stale).with_variables(*maker.made.values())
        state.data = data.with_characteristics({DATASET: {_MADE: made}})
        if self.inner:
            run_command(state, line)


class _Maker:
    def __init__(self, state: State, options: _Options) -> None:
        self._state, self._options = state, options
        self.made: dict[str, Variable] = {}
        self._stubs: dict[str, str] = {}

    def expanded(self, term: re.Match[str]) -> str:
        first = find_variable(self._state, term[1])
        names = self._main_effect(first) if term[2] != "|" else []
        if not term[2]:
            return " ".join(names)
        second = (find_variable if term[3] else find_numeric_variable)(self._state, term[4])
        names += self._main_effect(second) if term[3] else [second.name]
        stub, left = (
            self._stub(f"{first.name[:3]}X{second.name[: 3 if term[3] else 5]}", term[0]),
            self._levels(first),
        )
        others = self._levels(second).indicators if term[3] else {-1: to_nan(second.numbers())}
        for level, indicator in left.indicators.items():
            for other, values in others.items():
                name = f"{stub}_{level}" + f"_{other}" * (other >= 0)
                self.made[name] = Variable.of(
                    name, from_nan(indicator * values), BYTE if term[3] else DOUBLE
                )
                names.append(name)
        self._say(term[0], f"{stub}_#" + "_#" * bool(term[3]), "coded as above")
        return " ".join(names)

    def _main_effect(self, variable: Variable) -> list[str]:
        stub, levels = self._stub(variable.name[:9], variable.name), self._levels(variable)
        names = [f"{stub}_{level}" for level in levels.indicators]
        if names and names[0] not in self.made:
            self._say(
                f"i.{variable.name}",
                f"{stub}_{min(levels.texts)}-{max(levels.texts)}",
                levels.remark.format(stub),
            )
        for name, (level, values) in zip(names, levels.indicators.items(), strict=True):
            label = f"{variable.name}=={levels.texts[level]}"[:80]
            self.made[name] = Variable.of(name, from_nan(values), BYTE, label)
        return names

    def _levels(self, variable: Variable) -> _Levels:
        is_missing = variable.is_missing()
        values = factorize(variable.values(~is_missing))[0]
        check_size(len(values))
        is_natural = not variable.is_string and all(0 <= v < 1e6 and v.is_integer() for v in values)
        numbers = [int(v) if is_natural else n for n, v in enumerate(values, 1)]
        texts = {
            n: v if variable.is_string else macro_text(v)
            for n, v in zip(numbers, values, strict=True)
        }
        wanted = self._state.data.characteristic(variable.name, "omit")
        base = next((n for n, text in texts.items() if text == wanted), min(numbers, default=0))
        shown = texts.get(base, "").replace("{", "{{").replace("}", "}}")
        remark = (
            f"naturally coded; {{}}_{base} omitted"
            if is_natural
            else f"{{}}_{base} for {variable.name}=={shown} omitted"
        )
        indicators = {
            number: np.where(is_missing, np.nan, variable.values() == value)
            for number, value in zip(numbers, values, strict=True)
            if number != base or self._options.keeps_all
        }
        return _Levels(indicators, texts, "" if self._options.keeps_all else remark)

    def _stub(self, short: str, owner: str) -> str:
        """Names that are cut to the same letters are told apart by one more."""
        stubs = (f"{self._options.prefix}{short}{letter}" for letter in ("", *string.ascii_letters))
        return next(stub for stub in stubs if self._stubs.setdefault(stub, owner) == owner)

    def _say(self, term: str, names: str, remark: str) -> None:
        self._state.out.show(f"{term:<17} {names:<19} " + f"({remark})" * bool(remark))
