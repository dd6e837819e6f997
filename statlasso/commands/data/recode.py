"""`recode`, `mvdecode` and `mvencode`."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from statlasso.data.missing import MISSING
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import NAME, NUMBER_OR_MISSING, NUMLIST, VARLIST, InvalidValue, Kind
from statlasso.language.syntax import REQUIRED, Subset, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.language.words import unquoted
from statlasso.numerics.arrays import Floats, Mask
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import (
    check_new_variable,
    find_numeric_variables,
    find_variables,
    spelled_out_names,
)

_KEYWORDS = {"else": "else", "*": "else", "miss": "missing", "missing": "missing"}
_KEYWORDS |= {"nonm": "nonmissing", "nonmiss": "nonmissing", "nonmissing": "nonmissing"}


class _Rule(NamedTuple):
    sources: list[str]  # numbers, ranges and keywords
    target: str
    label: str = ""


def _number(word: str, values: Floats) -> float:
    if word in ("min", "max"):
        known = values[values < MISSING]
        return float(getattr(known, word)()) if len(known) else MISSING
    try:
        return NUMBER_OR_MISSING.read(word)
    except InvalidValue:
        raise syntax_error(f"unknown el {word} in rule", word=word) from None


def _read_rules(text: str) -> list[_Rule]:
    """Rules may follow one another without parentheses: each ends with the word after its =."""
    words: list[str] = []
    for piece in split_pieces(text):
        spaced = piece.replace("=", " = ").replace("/", " / ").replace(",", " ")
        words += [piece] if piece != unquoted(piece) else spaced.split()
    rules: list[_Rule] = []
    while words:
        if "=" not in words[1:-1]:
            raise syntax_error("invalid rule", hint="a rule looks like (1/3 7 = 1)")
        at = words.index("=", 1)
        has_label = '"' in "".join(words[at + 2 : at + 3])
        sources = " ".join(words[:at]).replace(" / ", "/").split()
        rules.append(_Rule(sources, words[at + 1], unquoted(words[at + 2]) if has_label else ""))
        words = words[at + 2 + has_label :]
    return rules


def _read_recoding(text: str) -> tuple[Varlist, list[_Rule]]:
    pieces = split_pieces(text)
    is_rule = [
        p[0] in "(.-0123456789" or p.startswith(("min/", "min=")) or "=" in p for p in pieces[1:]
    ]
    if True not in is_rule:
        raise syntax_error("rules expected")
    first = 1 + is_rule.index(True)
    listed, rest = VARLIST.read(" ".join(pieces[:first])), pieces[first:]
    groups = [piece[1:-1] for piece in rest] if rest[0][0] == "(" else [" ".join(rest)]
    return listed, [rule for group in groups for rule in _read_rules(group)]


def _matches(source: str, variable: Variable, values: Floats) -> Mask:
    if keyword := _KEYWORDS.get(source):
        return np.equal(values >= MISSING, keyword == "missing") | (keyword == "else")
    low, high = (_number(word, values) for word in (source.split("/") * 2)[:2])
    if variable.storage.name == "float" and max(abs(low), abs(high)) < 1e38:
        low, high = float(np.float32(low)), float(np.float32(high))
    return (values >= low) & (values <= high)


@command("recode", example='recode age (18/39 = 1 "Young") (40/max = 2 "Older"), generate(band)')
class Recode(Command):
    """Change values by rules, of which the first that fits applies.

    A rule's left side holds numbers, ranges with min and max, missing, nonmissing or else.
    """

    recoding: tuple[Varlist, list[_Rule]] = argument(
        Kind("varlist (rule) ...", _read_recoding, "variables")
    )
    subset: Subset = if_in()
    new_names: Varlist | None = option("Generate Into", VARLIST, "put the results in new variables")
    prefix: str | None = option("PREfix", NAME, "the same, named by this prefix")
    label_name: str | None = option("Label", NAME, "the name of the new value labels")
    copies_rest: bool = flag("COPYrest", "copy the rows outside if and in")

    def run(self, state: State) -> None:
        variables, rules = find_numeric_variables(state, self.recoding[0]), self.recoding[1]
        names = [(self.prefix or "") + each.name for each in variables]
        names = names if self.new_names is None else spelled_out_names(self.new_names)
        is_new, rows = bool(self.prefix or self.new_names), selected_rows(state, self.subset)
        labels = {_number(each.target, np.empty(0)): each.label for each in rules if each.label}
        if len(names) != len(variables):
            raise syntax_error("the number of new and transformed varnames should be the same")
        if labels and not is_new:
            raise syntax_error(
                "rules defining value labels not allowed when overwriting a variable"
            )
        for variable, name in zip(variables, names, strict=True):
            old = variable.numbers()
            new = _recoded(variable, rules, rows)
            if not is_new:
                state.out.show(f"({counted(int((new != old).sum()), 'change')} made to {name})")
                state.data = state.data.with_variables(variable.with_values(new))
                continue
            check_new_variable(state, name)
            new = new if self.copies_rest else np.where(rows, new, MISSING)
            differences = counted(int((new != old)[rows].sum()), "difference")
            state.out.show(f"({differences} between {variable.name} and {name})")
            table = (self.label_name or names[0]) * bool(labels)
            label = f"RECODE of {variable.name}" + f" ({variable.label})" * bool(variable.label)
            made = Variable.of(name, old, variable.storage, label[:80]).with_values(new)
            state.data = state.data.with_variables(dataclasses.replace(made, value_label=table))
            state.data = state.data.with_value_label(table, labels) if labels else state.data


def _recoded(variable: Variable, rules: Sequence[_Rule], rows: Mask) -> Floats:
    old = variable.numbers()
    new = old.copy()
    for rule in reversed(rules):
        for source in rule.sources:
            new[rows & _matches(source, variable, old)] = _number(rule.target, old)
    return new


def _read_mapping(text: str) -> list[tuple[str, str]]:
    """The two sides of each rule in `-9 = .a \\ -8 = .b`. The right one may be empty."""
    return [
        (left.strip(), right.strip())
        for left, _, right in (r.partition("=") for r in text.split("\\"))
    ]


class _MissingValues(Command):
    varlist: Varlist = argument(VARLIST)
    subset: Subset = if_in()
    mapping: list[tuple[str, str]] = option(
        "mv", Kind("rules", _read_mapping), "the values", default=REQUIRED
    )

    def apply(self, state: State, rules: list[_Rule], outcome: str) -> None:
        rows = selected_rows(state, self.subset)
        for variable in find_variables(state, self.varlist):
            if variable.is_string:
                state.out.show(f"{variable.name:>12}: string variable ignored")
                continue
            new = _recoded(variable, rules, rows)
            if count := int((new != variable.numbers()).sum()):
                state.data = state.data.with_variables(variable.with_values(new))
                state.out.show(f"{variable.name:>12}: {counted(count, 'missing value')} {outcome}")


@command("mvdecode", example="mvdecode age income, mv(-9 99)")
class Decode(_MissingValues):
    """Turn numbers into missing values."""

    def run(self, state: State) -> None:
        rules = [
            _Rule(list(map(repr, NUMLIST.read(left))), right or ".") for left, right in self.mapping
        ]
        self.apply(state, rules, "generated")


@command("mvencode", example="mvencode income, mv(-9)")
class Encode(_MissingValues):
    """Turn missing values into numbers."""

    overrides: bool = flag("Override", "even if the number already occurs")

    def run(self, state: State) -> None:
        rules = [
            _Rule(["missing" if left == "else" or not right else left], right or left)
            for left, right in self.mapping
        ]
        for variable in find_variables(state, self.varlist) if not self.overrides else ():
            for rule in rules if not variable.is_string else ():
                if count := int(_matches(rule.target, variable, variable.numbers()).sum()):
                    message = (
                        f"{variable.name}: already {rule.target} in {counted(count, 'observation')}"
                    )
                    raise StataError(message, 9, hint="add the option override")
        self.apply(state, rules, "recoded")
