"""`vl dir` and `vl list`."""

from collections.abc import Sequence

import numpy as np

from statlasso.commands.vl.lists import SYSTEM_LISTS, Lists
from statlasso.language.kinds import RAW, choice
from statlasso.language.syntax import Syntax, argument, flag
from statlasso.language.varlists import parse_varlist
from statlasso.output.table import Cell, Column, Row, Rule, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.results import Result
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables, require_numeric

STATISTICS = choice("MINimum", "MAXimum", "OBServations")
_HEADINGS = {"minimum": "Min", "maximum": "Max", "observations": "Obs"}


class WhichLists(Syntax):
    only_system: bool = flag("SYStem", "the system lists only")
    only_user: bool = flag("user", "your own lists only")

    def names_in(self, lists: Lists) -> list[str]:
        both = self.only_system == self.only_user
        return lists.system * (both or self.only_system) + lists.user * (both or self.only_user)


def named_variables(state: State, text: str) -> list[str]:
    return [variable.name for variable in find_variables(state, parse_varlist(text))]


def numeric_variables(state: State, text: str) -> list[str]:
    names = named_variables(state, text)
    for name in names:
        require_numeric(state.data[name])
    return names


def directory(lists: Lists, shown: list[str]) -> Table:
    rows: list[Row] = []
    for title, own in (("System", lists.system), ("User", lists.user)):
        names = [name for name in own if name in shown]
        rows += [[title]] * bool(names)
        for name in names:
            kind = "variables" if name in lists.members else "factor-variable list"
            description = lists.labels.get(name) or SYSTEM_LISTS.get(name, kind)
            rows.append(
                [f"  ${name}", len(lists[name]) if name in lists.members else None, description]
            )
    width = max([17, *(len(name) + 4 for name in shown)])
    columns = [
        Column("Macro", width, align="<", pad=1, bar=True),
        Column("# Vars", 8, "%9.0gc", pad=3),
        Column("Description", 49, align="<"),
    ]
    headings: list[Row] = [
        ["", Cell("Macro's contents", align="^", span=2)],
        ["", Cell("-" * 60, span=2)],
        [column.heading for column in columns],
        Rule.CROSSED,
    ]
    return Table(columns, rows, framed=True, headings=headings)


def list_results(lists: Lists, among: set[str], *, with_user: bool = True) -> dict[str, Result]:
    """How many of these variables each list has, for r()."""
    results: dict[str, Result] = {}
    kinds = [("system", "vlsysnames", lists.system), ("user", "vlusernames", lists.user)]
    for kind, macro, names in kinds[: 1 + with_user]:
        results[f"k_{kind}"] = len(among & lists.holding(names))
        results |= {
            f"k_{n}": len(among.intersection(lists[n])) for n in names if n in lists.members
        }
        results[macro] = " ".join(names)
    return results


def listing(state: State, pairs: Sequence[tuple[str, str]], statistics: Sequence[str]) -> Table:
    """One row for each variable and a list that it is in."""
    rows: list[Row] = []
    for name, home in pairs:
        variable = state.data[name]
        known = np.zeros(0) if variable.is_string else variable.numbers(~variable.is_missing())
        levels = np.unique(known)
        is_whole = len(levels) > 0 and not (levels % 1).any()
        kinds = [
            ("string", variable.is_string),
            ("all missing", len(levels) == 0),
            ("constant", len(levels) == 1),
            ("0 and 1", levels.tolist() == [0, 1]),
            ("noninteger", not is_whole),
            ("negative", bool((levels < 0).any())),
            ("integers >=0", True),
        ]
        kind = next(text for text, applies in kinds if applies)
        n_levels = len(levels) if is_whole and kind != "negative" else None
        ends = levels[[0, -1]] if len(levels) else [None, None]
        numbers = dict(zip(_HEADINGS, [*ends, len(known)], strict=True))
        macro = f" ${home}" if home else " not in vl"
        rows.append([name, macro, kind, n_levels, *(numbers[each] for each in statistics)])
    columns = [
        Column("Variable", max([8, *(len(name) for name, _ in pairs)]), pad=1, bar=True),
        Column(" Macro", max([17, *(len(home) + 4 for _, home in pairs)]), align="<"),
        Column("Values", 13, align="<"),
        Column("Levels", 8, "%9.0gc"),
        *(Column(_HEADINGS[each], 10) for each in statistics),
    ]
    return Table(columns, rows, framed=True)


@command("vl dir", example="vl set, nonotes\nvl dir")
class VlDirectory(Command, WhichLists):
    """Show the lists and their sizes."""

    def run(self, state: State) -> None:
        lists = Lists.of(state)
        state.out.show("", directory(lists, self.names_in(lists)))
        state.post_r(list_results(lists, set(state.data.variables)))


@command("vl LIst", example="vl set, nonotes\nvl list vluncertain, min max")
class VlList(Command, WhichLists):
    """Show the variables of lists, or the lists of variables in parentheses."""

    listed: str = argument(RAW, default="")
    minimum: bool = flag("MINimum", "add each variable's minimum")
    maximum: bool = flag("MAXimum", "add its maximum")
    observations: bool = flag("OBServations", "add its number of values")
    is_sorted: bool = flag("sort", "sort by name")
    allows_strings: bool = flag("strok", "allow string variables")
    is_narrow: bool = flag("nolstretch", "accepted; names are never abbreviated")

    def run(self, state: State) -> None:
        lists = Lists.of(state)
        homes = [name for name in self.names_in(lists) if name in lists.members]
        if self.listed.startswith("("):
            members = {name: set(lists[name]) for name in homes}
            pairs = [
                (variable, home)
                for variable in self._variables(state)
                for home in [name for name in homes if variable in members[name]] or [""]
            ]
        else:
            pairs = [(each, name) for name in self.listed.split() or homes for each in lists[name]]
        statistics = [name for name in _HEADINGS if getattr(self, name)]
        state.out.show("", listing(state, sorted(pairs) if self.is_sorted else pairs, statistics))
        listed = {variable for variable, _ in pairs}
        state.post_r(
            {
                "k": len(listed),
                **list_results(lists, listed),
                "k_not_system": len(listed - lists.holding(lists.system)),
                "k_not_user": len(listed - lists.holding(lists.user)),
                "k_string": sum(state.data[name].is_string for name in listed),
            }
        )

    def _variables(self, state: State) -> list[str]:
        if self.allows_strings:
            return named_variables(state, self.listed)
        if self.listed[1:-1].strip() in ("*", "_all"):
            return [name for name, each in state.data.variables.items() if not each.is_string]
        return numeric_variables(state, self.listed)
