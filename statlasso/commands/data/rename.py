"""`rename` and `clonevar`."""

import dataclasses
import re

import numpy as np

from statlasso.data.names import check_variable_name
from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.expression_tree import Name
from statlasso.language.expressions import Assignment
from statlasso.language.kinds import ASSIGNMENT, VARLIST, Kind
from statlasso.language.syntax import Subset, argument, flag, if_in
from statlasso.runtime.command import Command, command
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import add_variable, find_variable, find_variables

_WILDCARDS = {"*": "(.*?)", "?": "(.)", "#": r"(\d+)"}


def _read_groups(text: str) -> list[list[str]]:
    return [piece.strip("()").split() for piece in split_pieces(text)]


@command("REName", example="rename (age female) (years woman)\nrename q* item*")
class Rename(Command):
    """Rename a variable, or several: in parentheses, or with *, ? and # on both sides."""

    groups: list[list[str]] = argument(Kind("old new", _read_groups, "variables"))
    lower: bool = flag("LOWer", "put the listed names in lower case")
    upper: bool = flag("UPper", "in upper case")
    proper: bool = flag("PROper", "with a capital first")

    def run(self, state: State) -> None:
        case = str.lower if self.lower else str.upper if self.upper else str.title
        if self.lower or self.upper or self.proper:
            listed = VARLIST.read(" ".join(word for group in self.groups for word in group))
            pairs = [(each.name, case(each.name)) for each in find_variables(state, listed)]
        else:
            pairs = self._pairs(state)
        changes = dict(pairs)
        if len(changes) < len(set(pairs)):
            raise syntax_error("a variable may be renamed only once")
        taken = set(state.data.variables) - changes.keys()
        for name in changes.values():
            check_variable_name(name)
            if name in taken:
                raise StataError(f"variable {name} already defined", 110, word=name)
            taken.add(name)
        state.data = state.data.renamed(changes)

    def _pairs(self, state: State) -> list[tuple[str, str]]:
        if len(self.groups) != 2:
            raise syntax_error(hint="write rename old new, or rename (a b) (c d)")
        old, new = self.groups
        if len(new) == 1 and "=" in new[0]:
            new = new * len(old)
        if len(old) == len(new):
            return [pair for a, b in zip(old, new, strict=True) for pair in _matched(state, a, b)]
        names = [each.name for each in find_variables(state, VARLIST.read(" ".join(old)))]
        if len(names) != len(new):
            raise syntax_error(f"{len(names)} old names and {len(new)} new names were specified")
        return list(zip(names, new, strict=True))


def _matched(state: State, old: str, new: str) -> list[tuple[str, str]]:
    """Each wildcard of `new` takes what the next one of `old` matched; a dot skips one."""
    if not _WILDCARDS.keys() & set(old):
        names = [each.name for each in find_variables(state, VARLIST.read(old))]
        return [(name, new.replace("=", name)) for name in names]
    if sum(map(new.count, "*?#.")) > sum(map(old.count, "*?#")):
        raise syntax_error(f"too many wildcards in {new}")
    pattern = re.compile("".join(_WILDCARDS.get(letter, re.escape(letter)) for letter in old))
    pairs = []
    for match in filter(None, map(pattern.fullmatch, state.data.variables)):
        parts = iter(match.groups())
        letters = [next(parts) * (each != ".") if each in "*?#." else each for each in new]
        pairs.append((match[0], "".join(letters).replace("=", match[0])))
    if not pairs:
        raise StataError(f"variable {old} not found", 111, word=old)
    return pairs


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
        state.data = state.data.with_characteristics(
            {name: state.data.characteristics.get(old.name, {})}
        )
