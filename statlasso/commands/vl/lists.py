"""The variable lists of a dataset, and how they are stored.

Each variable's characteristic `statlasso_vl` names the lists it is in, so that they follow it
through rename, drop and merge. That of `_dta` holds the lists themselves, as versioned JSON.
"""

import json
from dataclasses import dataclass, field, replace
from typing import Self

from statlasso.data.dataset import DATASET
from statlasso.errors import StataError
from statlasso.language.varlists import (
    Element,
    Group,
    Interaction,
    Operated,
    Pattern,
    Span,
    parse_varlist,
)
from statlasso.runtime.design.terms import resolve_terms, term_text
from statlasso.runtime.macro_values import set_macro
from statlasso.runtime.state import State
from statlasso.runtime.variables import matching_names

SYSTEM_LISTS = {
    "vldummy": "0/1 variables",
    "vlcategorical": "categorical variables",
    "vlcontinuous": "continuous variables",
    "vluncertain": "perhaps continuous, perhaps categorical variables",
    "vlother": "all missing or constant variables",
}
_KEY, _VERSION = "statlasso_vl", 1


@dataclass
class Lists:
    members: dict[str, list[str]] = field(default_factory=dict)
    expressions: dict[str, str] = field(default_factory=dict)  # of the factor-variable lists
    labels: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, state: State, *, in_data_order: bool = False) -> Self:
        data = state.data
        try:
            stored = json.loads(data.characteristic(DATASET, _KEY) or "null")
            if stored is None:
                return cls()
            if stored["version"] > _VERSION:
                raise StataError("the variable lists are from a newer statlasso", 610)
            lists = cls(
                {name: [] for name in stored["lists"]}, stored["expressions"], stored["labels"]
            )
        except (ValueError, KeyError, TypeError):
            raise StataError(
                "the variable lists are damaged", 610, hint="vl clear removes them"
            ) from None
        for variable in data.variables:
            for name in data.characteristic(variable, _KEY).split():
                lists.members.setdefault(name, []).append(variable)
        for name, members in lists.members.items():
            typed = state.globals.get(name, "").split()
            if not in_data_order and sorted(typed) == sorted(members):
                members[:] = typed
        return lists

    @property
    def system(self) -> list[str]:
        return [name for name in SYSTEM_LISTS if name in self.members]

    @property
    def user(self) -> list[str]:
        return [*(name for name in self.members if name not in SYSTEM_LISTS), *self.expressions]

    def __getitem__(self, name: str) -> list[str]:
        if name not in self.members:
            hint = "inside vl, variables go in parentheses and lists have no $"
            raise StataError(f"{name} is not a list of variables", 111, hint=hint, word=name)
        return self.members[name]

    def holding(self, names: list[str]) -> set[str]:
        """The variables that are in any of these lists."""
        return {variable for name in names for variable in self.members.get(name, [])}

    def remove(self, state: State, names: list[str]) -> None:
        for name in names:
            for table in (self.members, self.expressions, self.labels, state.globals):
                table.pop(name, None)

    def expansion(self, state: State, expression: str, *, forgets: bool = False) -> str:
        """Factor-variable notation, with each list's name standing for its variables.

        With `forgets`, the terms of variables and lists that are gone are left out.
        """

        def spelled_out(element: Element) -> Element:
            match element:
                case Pattern(name) if name in self.members:
                    return Group(tuple(map(Pattern, self.members[name])))
                case Pattern() | Span() if forgets and not _exists(state, element):
                    return Group(())
                case Group(elements):
                    return Group(tuple(map(spelled_out, elements)))
                case Operated(_, operand):
                    return replace(element, operand=spelled_out(operand))
                case Interaction(left, right):
                    return replace(element, left=spelled_out(left), right=spelled_out(right))
            return element

        varlist = tuple(map(spelled_out, parse_varlist(expression)))
        terms: dict[tuple[str, ...], str] = {}
        for term in resolve_terms(state, varlist):  # a#b and b#a are one term
            text = term_text(term)
            terms.setdefault(tuple(sorted(text.split("#"))), text)
        return " ".join(terms.values())

    def save(self, state: State) -> None:
        """Store the lists in the data, and set the macros of all but the factor-variable lists."""
        homes = dict.fromkeys(state.data.variables, "")
        for name, members in self.members.items():
            set_macro(state.globals, name, " ".join(members))
            for variable in members:
                homes[variable] += f" {name}"
        stored = {
            "lists": list(self.members),
            "expressions": self.expressions,
            "labels": self.labels,
        }
        homes[DATASET] = json.dumps({"version": _VERSION, **stored}) if any(stored.values()) else ""
        changes = {owner: {_KEY: text.strip()} for owner, text in homes.items()}
        state.data = state.data.with_characteristics(changes)


def _exists(state: State, element: Pattern | Span) -> bool:
    try:
        return bool(matching_names(state, element))
    except StataError:
        return False
