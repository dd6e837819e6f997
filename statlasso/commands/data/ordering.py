"""`sort`, `gsort` and `order`."""

import itertools
import re
from typing import NamedTuple

from statlasso.commands.data.columns import compact_variable
from statlasso.data.variable import Variable
from statlasso.errors import syntax_error
from statlasso.language.kinds import NAME, VARIABLE, VARLIST, Kind
from statlasso.language.syntax import argument, flag, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Ints
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import factorize, group_codes, sorted_data, stable_order
from statlasso.runtime.state import State
from statlasso.runtime.variables import add_variable, find_variable, find_variables


@command("SOrt", example="sort region age")
class Sort(Command):
    """Put the rows in ascending order. Rows that tie keep their order."""

    varlist: Varlist = argument(VARLIST)
    is_stable: bool = flag("stable", "accepted; every sort is stable")

    def run(self, state: State) -> None:
        state.data = sorted_data(state.data, [v.name for v in find_variables(state, self.varlist)])


class _Key(NamedTuple):
    name: str
    descends: bool


def _read_keys(text: str) -> list[_Key]:
    words = text.replace("-", " - ").replace("+", " ").split()
    pairs = itertools.pairwise(["", *words])
    keys = [_Key(VARIABLE.read(word), before == "-") for before, word in pairs if word != "-"]
    if not keys:
        raise syntax_error()
    return keys


@command("gsort", example="gsort region -age")
class GeneralSort(Command):
    """Sort by each variable upwards, or with a minus before it downwards."""

    keys: list[_Key] = argument(Kind("[+|-]varname ...", _read_keys, "variables"))
    new_name: str | None = option("Generate", NAME, "number the groups in this variable")
    missing_first: bool = flag("Mfirst", "in descending order, put missing values first")

    def run(self, state: State) -> None:
        keys = [_Key(find_variable(state, key.name).name, key.descends) for key in self.keys]
        codes = group_codes([self._ranks(state.data[key.name], key.descends) for key in keys])
        sorted_by = [key.name for key in itertools.takewhile(lambda key: not key.descends, keys)]
        if self.new_name:
            add_variable(state, compact_variable(self.new_name, codes + 1))
            sorted_by = [self.new_name]
        state.data = state.data.take(stable_order(codes), tuple(sorted_by))

    def _ranks(self, variable: Variable, descends: bool) -> Ints:
        levels, codes = factorize(variable.stored)
        if not descends:
            return codes
        ranks = 2 * len(levels) - codes
        ranks[variable.is_missing()] += -len(levels) if self.missing_first else len(levels)
        return ranks


@command("order", example="order score treated, after(id)")
class Order(Command):
    """Move variables to the front, or to another place."""

    varlist: Varlist = argument(VARLIST)
    first: bool = flag("first", "to the front; the default")
    last: bool = flag("last", "to the end")
    before: str | None = option("Before", VARIABLE, "before this variable")
    after: str | None = option("After", VARIABLE, "after this variable")
    is_alphabetic: bool = flag("ALPHAbetic", "sort the moved names")
    is_sequential: bool = flag("SEQuential", "sort them with x2 before x10")

    def __post_init__(self) -> None:
        if sum(map(bool, (self.first, self.last, self.before, self.after))) > 1:
            raise syntax_error("only one of first, last, before(), or after() is allowed")

    def run(self, state: State) -> None:
        moved = dict.fromkeys(each.name for each in find_variables(state, self.varlist))
        others = [name for name in state.data.variables if name not in moved]
        place = self._place(state, others)
        names = list(moved)
        if self.is_alphabetic or self.is_sequential:
            names.sort(key=_with_padded_numbers if self.is_sequential else str)
        state.data = state.data.select([*others[:place], *names, *others[place:]])

    def _place(self, state: State, others: list[str]) -> int:
        neighbour = self.before or self.after
        if neighbour is None:
            return len(others) if self.last else 0
        name = find_variable(state, neighbour).name
        if name not in others:
            raise syntax_error(f"{name} may not be both moved and the place to move to")
        return others.index(name) + bool(self.after)


def _with_padded_numbers(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(32), name)
