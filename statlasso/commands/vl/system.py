"""`vl set` and `vl move`."""

import math

import numpy as np

from statlasso.commands.vl.lists import SYSTEM_LISTS, Lists
from statlasso.commands.vl.reports import (
    STATISTICS,
    directory,
    list_results,
    listing,
    numeric_variables,
)
from statlasso.data.variable import Variable
from statlasso.errors import syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import VARLIST, InvalidValue, Kind, integer, list_of
from statlasso.language.syntax import argument, flag, option
from statlasso.language.varlists import Varlist
from statlasso.output.table import Column, Rule, Table
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables

_LIMIT: Kind[float] = Kind("#", lambda text: math.inf if text == "." else integer(0).read(text))
_ADVICE = (
    "",
    "Notes",
    "      1. vl list vlcategorical and vl list vlcontinuous show what went where.",
    "      2. Decide about $vluncertain, with vl move.",
    "      3. vl create makes lists of your own.",
    "      4. vl substitute puts factor-variable operators on them.",
)


@command("vl set", example="vl set, categorical(5) uncertain(0) nonotes")
class VlSet(Command):
    """Sort the numeric variables into categorical and continuous ones, by their values."""

    varlist: Varlist | None = argument(VARLIST, default=None)
    categorical: float = option("CATegorical", _LIMIT, "the most levels of a factor", default=10)
    uncertain: float | None = option("UNCERtain", _LIMIT, "and of a doubtful one; 100 by default")
    has_dummies: bool = flag("DUMmy", "keep 0/1 variables in a list of their own")
    listed: tuple[str, ...] | None = option("LIst", list_of(STATISTICS), "list them", bare=())
    clear: bool = flag("clear", "start again")
    redo: bool = flag("redo", "sort the variables anew even if they are in a list")
    update: bool = flag("update", "accepted; the statistics are always current")
    hides_notes: bool = flag("NONOTEs", "leave out the advice")

    def run(self, state: State) -> None:
        if self.uncertain and self.uncertain < self.categorical:
            raise syntax_error("uncertain() must be 0, or at least categorical()")
        lists = Lists.of(state)
        if self.clear:
            lists.remove(state, lists.system)
        for name in SYSTEM_LISTS:
            if name != "vldummy" or self.has_dummies:
                lists.members.setdefault(name, [])
        homes = {variable: name for name in lists.system for variable in lists[name]}
        for variable in find_variables(state, self.varlist):
            if variable.is_string or (variable.name in homes and not self.redo):
                continue
            if variable.name in homes:
                lists[homes[variable.name]].remove(variable.name)
            homes[variable.name] = self._class(variable, "vldummy" in lists.members)
            lists[homes[variable.name]].append(variable.name)
        lists.save(state)
        if self.listed is not None:
            pairs = [(variable, name) for name in lists.system for variable in lists[name]]
            state.out.show("", listing(state, pairs, self.listed))
        state.out.show("", directory(lists, lists.system))
        state.post_r(list_results(lists, set(state.data.variables), with_user=False))
        state.out.show(*(() if self.hides_notes else _ADVICE))

    def _class(self, variable: Variable, has_dummies: bool) -> str:
        levels = np.unique(variable.numbers(~variable.is_missing()))
        if len(levels) < 2:
            return "vlother"
        if has_dummies and levels.tolist() == [0, 1]:
            return "vldummy"
        if levels[0] < 0 or levels[-1] >= 2**31 or (levels % 1).any():
            return "vlcontinuous"
        if len(levels) <= self.categorical:
            return "vlcategorical"
        limit = 100 if self.uncertain is None else self.uncertain
        return "vluncertain" if len(levels) <= limit else "vlcontinuous"


def _read_move(text: str) -> tuple[str, str]:
    match split_pieces(text):
        case [source, target] if target in SYSTEM_LISTS and (
            source[0] == "(" or source in SYSTEM_LISTS
        ):
            return source, target
    raise InvalidValue("(varlist) or a system list, and then a system list")


@command("vl MOve", example="vl set, nonotes\nvl move (age) vlcontinuous")
class VlMove(Command):
    """Move variables, or a whole system list, to another system list."""

    move: tuple[str, str] = argument(Kind("(varlist)|sysname sysname", _read_move, "variables"))

    def run(self, state: State) -> None:
        lists, (source, target) = Lists.of(state), self.move
        if not lists.system:
            raise syntax_error("no system lists defined", hint="vl set makes them")
        named = numeric_variables(state, source) if source[0] == "(" else list(lists[source])
        before = {name: len(lists[name]) for name in lists.system}
        already = set(lists.members.setdefault(target, []))
        moved = dict.fromkeys(name for name in named if name not in already)
        for name in lists.system:
            lists[name][:] = [each for each in lists[name] if each not in moved]
        lists[target].extend(moved)
        lists.save(state)
        counts = counted(len(named), "variable"), counted(len(moved), "variable")
        rows = [(f"${name}", len(lists[name]) - before.get(name, 0)) for name in lists.system]
        columns = [Column("Macro", 15, align="<"), Column("# Added/Removed", 15)]
        table = Table(
            columns, rows, True, headings=[[each.heading for each in columns], Rule.PLAIN]
        )
        state.out.show(f"note: {counts[0]} specified and {counts[1]} moved.", "", table)
