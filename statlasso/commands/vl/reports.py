"""`vl dir` and `vl list`."""

from collections.abc import Sequence

import numpy as np

from statlasso.commands.vl.lists import SYSTEM_LISTS, Lists
from statlasso.language.kinds import RAW, choice
from statlasso.language.syntax import Syntax, argument, flag
from statlasso.language.varlists import parse_varlist
from statlasso.output.table import Cell, Column, Row, Rule, Table
from statlasso.runtime.command import Command, command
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


def show_directory(state: State, lists: Lists, system: list[str], user: list[str]) -> None:
    rows: list[Row] = []
    for title, names in (("System", system), ("User", user)):
        rows += [[title]] * bool(names)
        for name in names:
            kind = "variables" if name in lists.members else "factor-variable list"
            description = lists.labels.get(name) or SYSTEM_LISTS.get(name, kind)
            rows.append(
                [f"  ${name}", len(lists[name]) if name in lists.members else None, description]
            )
    width = max([17, *(len(name) + 4 for name in user)])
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
    state.out.show("", Table(columns, rows, framed=True, headings=headings))
    state.post_r(
        {
            "k_system": sum(len(lists[name]) for name in lists.system),
            "k_user": len({each for name in user for each in lists.members.get(name, [])}),
            **{f"k_{name}": len(members) for name, members in lists.members.items()},
            "vlsysnames": " ".join(lists.system),
            "vlusernames": " ".join(user),
        }
    )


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
        *(Column(_HEADINGS[each], 11) for each in statistics),
    ]
    return Table(columns, rows, framed=True)


@command("vl dir", example="vl set, nonotes\nvl dir")
class VlDirectory(Command, WhichLists):
    """Show the lists and their sizes."""

    def run(self, state: State) -> None:
        lists = Lists.of(state)
        names = self.names_in(lists)
        show_directory(
            state, lists, *([n for n in own if n in names] for own in (lists.system, lists.user))
        )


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
            variables = [state.data[name] for name in named_variables(state, self.listed)]
            if self.listed[1:-1].strip() in ("*", "_all") and not self.allows_strings:
                variables = [each for each in variables if not each.is_string]
            pairs = []
            for each in variables:
                if not self.allows_strings:
                    require_numeric(each)
                pairs += [
                    (each.name, n) for n in [n for n in homes if each.name in lists[n]] or [""]
                ]
        else:
            pairs = [(each, name) for name in self.listed.split() or homes for each in lists[name]]
        with state.out.quiet():
            show_directory(state, lists, lists.system, lists.user)
        state.post_r({**state.r, "k": len({name for name, _ in pairs})})
        statistics = [name for name in _HEADINGS if getattr(self, name)]
        state.out.show("", listing(state, sorted(pairs) if self.is_sorted else pairs, statistics))
