"""`xi`: indicator variables, the way do-files made them before factor variables."""

import re
import string
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from statlasso.commands.data.columns import LONGEST_LABEL
from statlasso.data.dataset import DATASET, Dataset
from statlasso.data.formats import macro_text
from statlasso.data.missing import from_nan, to_nan
from statlasso.data.storage import BYTE, DOUBLE, StorageType
from statlasso.data.variable import Variable
from statlasso.errors import no_observations, syntax_error
from statlasso.language.binding import bind
from statlasso.language.kinds import NAME, RAW, Kind
from statlasso.language.syntax import Syntax, argument, flag, option, whole_line
from statlasso.numerics.arrays import Floats
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.terms import check_size
from statlasso.runtime.groups import factorize
from statlasso.runtime.interpreter import run_command
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_numeric_variable, find_variable

# xi is a text substitution: it finds its terms anywhere in the command, even in options.
_TERM = re.compile(
    r"(?<![\w.#])[iI]\.(?P<first>\w+)"
    r"(?:(?P<sign>[*|])(?P<factor>[iI]\.)?(?P<second>\w+))?(?![\w#])"
)
_MADE = "__xi__Vars__To__Drop__"
_STUB_LENGTH = 11  # with the prefix


class _Options(Syntax):
    terms: str = argument(RAW, default="")
    prefix: str = option("PREfix", NAME, "start the new names with this", default="_I")
    keeps_all: bool = flag("noomit", "make an indicator of every level")


class _Indicator(NamedTuple):
    number: int  # that ends its name
    condition: str
    values: Floats  # NaN where the variable is missing


class _Factor:
    """The levels of a variable, by their numbers: the values themselves, or else 1, 2, ..."""

    def __init__(self, data: Dataset, variable: Variable, *, keeps_all: bool) -> None:
        self.name = variable.name
        self._variable = variable
        known = variable.values(~variable.is_missing())
        levels, codes = factorize(known)
        if not len(levels):
            raise no_observations(hint=f"{variable.name} is always missing")
        check_size(len(levels))
        values = levels.tolist()
        self.is_natural = not variable.is_string and all(v >= 0 and v.is_integer() for v in values)
        numbers = map(int, values) if self.is_natural else range(1, len(values) + 1)
        self.levels: dict[int, float | str] = dict(zip(numbers, values, strict=True))
        commonest = list(self.levels)[np.bincount(codes).argmax()]
        self.base = None if keeps_all else self._base(data, commonest)

    def text(self, number: int) -> str:
        level = self.levels[number]
        return level if isinstance(level, str) else macro_text(level)

    def indicators(self) -> Iterator[_Indicator]:
        values, is_missing = self._variable.values(), self._variable.is_missing()
        for number, level in self.levels.items():
            if number != self.base:
                indicator = np.where(is_missing, np.nan, values == level)
                yield _Indicator(number, f"{self.name}=={self.text(number)}", indicator)

    def remark(self, stub: str) -> str:
        if self.base is None:
            return ""
        if self.is_natural:
            return f"(naturally coded; {stub}_{self.base} omitted)"
        return f"({stub}_{self.base} for {self.name}=={self.text(self.base)} omitted)"

    def _base(self, data: Dataset, commonest: int) -> int:
        wanted = data.characteristic(self.name, "omit")
        for number in self.levels:
            if self.text(number) == wanted:
                return number
        if data.characteristic(DATASET, "omit") == "prevalent":
            return commonest
        return min(self.levels)


def _read(text: str) -> tuple[_Options, str]:
    options, _, inner = text.partition(":")
    return bind(_Options, options), inner.strip()


@command("xi", example="xi: regress score i.region")
class Xi(Command):
    """Make indicators for i.name, i.a*i.b, i.a*x and i.a|x, and run a command with them.

    The lowest level is omitted, unless `char name[omit] value` or `char _dta[omit] prevalent`
    chooses another. The indicators of an earlier `xi` with the same prefix are dropped.
    """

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
        for name in maker.made:
            if name not in stale:
                check_new_variable(state, name)
        made = " ".join([*(name for name in earlier if name not in stale), *maker.made])
        data = before.without(stale).with_variables(*maker.made.values())
        state.data = data.with_characteristics({DATASET: {_MADE: made}})
        if self.inner:
            run_command(state, line)


class _Maker:
    """Makes the variables of each term, and yields their names to stand in its place."""

    def __init__(self, state: State, options: _Options) -> None:
        self._state, self._options = state, options
        self.made: dict[str, Variable] = {}
        self._stub_owners: dict[str, str] = {}

    def expanded(self, term: re.Match[str]) -> str:
        first = self._factor(term["first"])
        names = [] if term["sign"] == "|" else self._main_effect(first)
        if term["factor"]:
            second = self._factor(term["second"])
            names += self._main_effect(second) + self._cells(term[0], first, second)
        elif term["second"]:
            slope = find_numeric_variable(self._state, term["second"])
            names += [slope.name, *self._slopes(term[0], first, slope)]
        return " ".join(names)

    def _factor(self, name: str) -> _Factor:
        variable = find_variable(self._state, name)
        return _Factor(self._state.data, variable, keeps_all=self._options.keeps_all)

    def _main_effect(self, factor: _Factor) -> list[str]:
        is_new = factor.name not in self._stub_owners.values()
        stub = self._stub(factor.name, factor.name)
        if is_new:
            span = f"{stub}_{min(factor.levels)}-{max(factor.levels)}"
            self._say(f"i.{factor.name}", span, factor.remark(stub))
        return [
            self._make(f"{stub}_{each.number}", each.values, BYTE, each.condition)
            for each in factor.indicators()
        ]

    def _cells(self, term: str, first: _Factor, second: _Factor) -> list[str]:
        check_size(len(first.levels) * len(second.levels))
        stub = self._stub(f"{first.name[:3]}X{second.name[:3]}", term)
        self._say(term, f"{stub}_#_#", "(coded as above)")
        names = []
        for a in first.indicators():
            for b in second.indicators():
                name, label = f"{stub}_{a.number}_{b.number}", f"{a.condition} & {b.condition}"
                names.append(self._make(name, a.values * b.values, BYTE, label))
        return names

    def _slopes(self, term: str, factor: _Factor, slope: Variable) -> list[str]:
        stub = self._stub(f"{factor.name[:3]}X{slope.name}", term)
        self._say(term, f"{stub}_#", "(coded as above)")
        values, names = to_nan(slope.numbers()), []
        for each in factor.indicators():
            label = f"({each.condition})*{slope.name}"
            names.append(self._make(f"{stub}_{each.number}", each.values * values, DOUBLE, label))
        return names

    def _make(self, name: str, values: Floats, storage: StorageType, label: str) -> str:
        self.made[name] = Variable.of(name, from_nan(values), storage, label[:LONGEST_LABEL])
        return name

    def _stub(self, name: str, owner: str) -> str:
        """Names that are cut to the same letters are told apart by one more."""
        short = (self._options.prefix + name)[: max(_STUB_LENGTH, len(self._options.prefix) + 1)]
        for letter in ("", *string.ascii_letters):
            if self._stub_owners.setdefault(short + letter, owner) == owner:
                return short + letter
        raise syntax_error(f"too many variables have names that begin like {name}")

    def _say(self, term: str, names: str, remark: str) -> None:
        self._state.out.show(f"{term:<17} {names:<19} {remark}")
