"""`sort`, `gsort` and `order`."""

import itertools
import re

import numpy as np

from statlasso.data.storage import smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.errors import syntax_error
from statlasso.language.kinds import NAME, VARIABLE, VARLIST, Kind
from statlasso.language.syntax import argument, flag, option
from statlasso.language.varlists import Varlist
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


def _read_keys(text: str) -> list[tuple[bool, str]]:
    """Each name, with whether it is to descend."""
    words = text.replace("-", " - ").replace("+", " ").split()
    pairs = itertools.pairwise(["", *words])
    keys = [(before == "-", VARIABLE.read(word)) for before, word in pairs if word != "-"]
    if not keys:
        raise syntax_error()
    return keys


@command("gsort", example="gsort region -age")
class GeneralSort(Command):
    """Sort by each variable upwards, or with a minus before it downwards."""

    keys: list[tuple[bool, str]] = argument(Kind("[+|-]varname ...", _read_keys, "variables"))
    new_name: str | None = option("Generate", NAME, "number the groups in this variable")
    missing_first: bool = flag("Mfirst", "in descending order, put missing values first")

    def run(self, state: State) -> None:
        variables, keys = [find_variable(state, name) for _, name in self.keys], []
        for variable, (descends, _) in zip(variables, self.keys, strict=True):
            levels, codes = factorize(variable.stored)
            if descends:
                is_last = variable.is_missing() & (
                    not self.missing_first and not variable.is_string
                )
                codes = len(levels) - codes + is_last * len(levels)
            keys.append(codes)
        codes = group_codes(keys)
        if self.new_name:
            numbers = (codes + 1).astype(np.float64)
            add_variable(state, Variable.of(self.new_name, numbers, smallest_numeric_type(numbers)))
        n_ascending = [*(descends for descends, _ in self.keys), True].index(True)
        sorted_by = [self.new_name] if self.new_name else [v.name for v in variables[:n_ascending]]
        state.data = state.data.take(stable_order(codes), tuple(sorted_by))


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

    def run(self, state: State) -> None:
        if sum(map(bool, (self.first, self.last, self.before, self.after))) > 1:
            raise syntax_error("only one of first, last, before(), or after() is allowed")
        moved = dict.fromkeys(each.name for each in find_variables(state, self.varlist))
        others = [name for name in state.data.variables if name not in moved]
        place = len(others) * self.last
        if neighbour := self.before or self.after:
            if (name := find_variable(state, neighbour).name) in moved:
                raise syntax_error(f"{name} may not be both moved and the place to move to")
            place = others.index(name) + bool(self.after)
        names = sorted(moved) if self.is_alphabetic else list(moved)
        if self.is_sequential:
            names.sort(key=lambda name: re.sub(r"\d+", lambda number: number[0].zfill(32), name))
        state.data = state.data.select([*others[:place], *names, *others[place:]])
