"""The variable lists of a dataset, and how they are stored.

Each variable's characteristic `statlasso_vl` names the lists it is in, so that they follow it
through rename, drop and merge. That of `_dta` holds the lists themselves, as versioned JSON.
"""

import json
import re
from dataclasses import dataclass, field
from typing import Self

from statlasso.data.dataset import DATASET
from statlasso.errors import StataError
from statlasso.language.varlists import parse_varlist
from statlasso.runtime.design.terms import resolve_terms, term_text
from statlasso.runtime.macro_values import set_macro
from statlasso.runtime.state import State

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

    def remove(self, state: State, names: list[str]) -> None:
        for name in names:
            for table in (self.members, self.expressions, self.labels, state.globals):
                table.pop(name, None)

    def expansion(self, state: State, expression: str) -> str:
        """Factor-variable notation, with each list's name standing for its variables."""

        def spelled_out(word: re.Match[str]) -> str:
            return f"({' '.join(self.members[word[0]])})" if word[0] in self.members else word[0]

        varlist = parse_varlist(re.sub(r"\w+\b(?!\.)", spelled_out, expression))
        terms = {tuple(sorted(term, key=str)): term for term in resolve_terms(state, varlist)}
        return " ".join(dict.fromkeys(map(term_text, terms.values())))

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
