"""`rename` and `clonevar`."""

import dataclasses
import re

import numpy as np

from statlasso.data.dataset import DATASET, Dataset
from statlasso.data.names import check_variable_name
from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.expression_tree import Name
from statlasso.language.expressions import Assignment
from statlasso.language.kinds import ASSIGNMENT, VARLIST, Kind, integer
from statlasso.language.syntax import Subset, argument, flag, if_in, option
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.series import PANEL_VARIABLE, TIME_VARIABLE
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import add_variable, find_variable, find_variables

_WILDCARDS = {"*": "(.*?)", "?": "(.)", "#": r"(\d+)"}


def _read_groups(text: str) -> list[list[str]]:
    return [piece.strip("()").split() for piece in split_pieces(text)]


@command("REName", example="rename (age female) (years woman)\nrename q* item*")
class Rename(Command):
    """Rename a variable, or several: in parentheses, or with *, ? and # on both sides.

    In a new name, = stands for the old one, and a dot leaves out what a wildcard matched.
    """

    groups: list[list[str]] = argument(Kind("old new", _read_groups, "variables"))
    lower: bool = flag("Lower", "put the listed names in lower case")
    upper: bool = flag("Upper", "in upper case")
    proper: bool = flag("Proper", "with a capital first")
    first_number: int | None = option(
        "ADDNUMber", integer(0), "# in the new name counts up from this, or from 1", bare=1
    )

    def run(self, state: State) -> None:
        pairs = self._pairs(state)
        changes = dict(pairs)
        if len(changes) < len(set(pairs)):
            raise syntax_error("a variable may be renamed only once")
        taken = state.data.variables.keys() - changes.keys()
        for name in changes.values():
            check_variable_name(name)
            if name in taken:
                raise StataError(f"variable {name} already defined", 110, word=name)
            taken.add(name)
        state.data = _still_declared(state.data.renamed(changes), changes)

    def _pairs(self, state: State) -> list[tuple[str, str]]:
        if self.lower or self.upper or self.proper:
            names = _names(state, [word for group in self.groups for word in group])
            return [(name, self._recased(name)) for name in names]
        if len(self.groups) != 2:
            raise syntax_error(hint="write rename old new, or rename (a b) (c d)")
        old, new = self.groups
        if self.first_number is not None:
            return _numbered(_names(state, old), new, self.first_number)
        if len(new) == 1 and set(new[0]) & set("=*?#"):
            new = new * len(old)
        if len(old) == len(new):
            return [pair for a, b in zip(old, new, strict=True) for pair in _matched(state, a, b)]
        names = _names(state, old)
        if len(names) != len(new):
            raise syntax_error(f"{len(names)} old names and {len(new)} new names were specified")
        return list(zip(names, new, strict=True))

    def _recased(self, name: str) -> str:
        if self.proper:
            return name.title()
        return name.lower() if self.lower else name.upper()


def _names(state: State, words: list[str]) -> list[str]:
    listed = VARLIST.read(" ".join(words))
    return [each.name for each in find_variables(state, listed)]


def _numbered(names: list[str], new: list[str], first: int) -> list[tuple[str, str]]:
    if len(new) != 1 or "#" not in new[0]:
        raise syntax_error("option addnumber requires one new name with a # in it")
    return [
        (name, new[0].replace("#", str(number)).replace("=", name))
        for number, name in enumerate(names, first)
    ]


def _matched(state: State, old: str, new: str) -> list[tuple[str, str]]:
    if sum(map(new.count, "*?#.")) > sum(map(old.count, "*?#")):
        raise syntax_error(f"too many wildcards in {new}")
    if _WILDCARDS.keys().isdisjoint(old):
        return [(name, new.replace("=", name)) for name in _names(state, [old])]
    pattern = re.compile("".join(_WILDCARDS.get(letter, re.escape(letter)) for letter in old))
    matches = list(filter(None, map(pattern.fullmatch, state.data.variables)))
    if not matches:
        raise StataError(f"variable {old} not found", 111, word=old)
    return [(match[0], _filled_in(new, match)) for match in matches]


def _filled_in(new: str, match: re.Match[str]) -> str:
    """Each wildcard of `new` takes what the next one of the old name matched."""
    parts, name = iter(match.groups()), ""
    for letter in new:
        if letter == ".":
            next(parts)
        else:
            name += next(parts) if letter in _WILDCARDS else letter
    return name.replace("=", match[0])


def _still_declared(data: Dataset, changes: dict[str, str]) -> Dataset:
    """The panel and time variables keep their roles under their new names."""
    roles = {key: data.characteristic(DATASET, key) for key in (PANEL_VARIABLE, TIME_VARIABLE)}
    renamed = {key: changes[name] for key, name in roles.items() if name in changes}
    return data.with_characteristics({DATASET: renamed}) if renamed else data


@command("clonevar", example="clonevar area = region")
class Clone(Command):
    """Copy a variable with its type, format, labels and notes."""

    definition: Assignment = argument(
        dataclasses.replace(ASSIGNMENT, placeholder="newvar = varname")
    )
    subset: Subset = if_in()

    def run(self, state: State) -> None:
        name, source = self.definition.name, self.definition.expression
        if not isinstance(source, Name) or self.definition.storage:
            raise syntax_error(hint="write clonevar newvar = varname")
        old = find_variable(state, source.text)
        values = np.where(selected_rows(state, self.subset), old.values(), old.blanks(1))
        add_variable(state, dataclasses.replace(old.with_values(values, old.storage), name=name))
        characteristics = state.data.characteristics.get(old.name, {})
        state.data = state.data.with_characteristics({name: characteristics})
