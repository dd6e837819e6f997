"""`recode`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from statlasso.commands.data.columns import LONGEST_LABEL, closed_up, with_labelled_variable
from statlasso.commands.data.labels import check_labelled_value
from statlasso.data.missing import MISSING
from statlasso.data.storage import FLOAT
from statlasso.data.variable import Variable
from statlasso.errors import syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import NAME, NUMBER_OR_MISSING, VARLIST, InvalidValue, Kind
from statlasso.language.spelling import Spelling
from statlasso.language.syntax import Subset, argument, flag, if_in, option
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
    spelled_out_names,
)

_MISSING, _NONMISSING = Spelling.of("MISsing"), Spelling.of("NONMissing")


class _Rule(NamedTuple):
    sources: list[str]  # numbers, ranges and keywords
    target: str
    label: str = ""


class _Recoding(NamedTuple):
    varlist: Varlist
    rules: list[_Rule]


def _read_recoding(text: str) -> _Recoding:
    pieces = split_pieces(text)
    first = next((at for at in range(1, len(pieces)) if _starts_rule(pieces[at:])), None)
    if first is None:
        raise syntax_error("rules expected")
    rest = pieces[first:]
    if rest[0].startswith("("):
        groups = [split_pieces(piece.removeprefix("(").removesuffix(")")) for piece in rest]
    else:
        groups = [rest]
    rules = [rule for group in groups for rule in _rules(list(_words(group)))]
    return _Recoding(VARLIST.read(" ".join(pieces[:first])), rules)


def _starts_rule(pieces: list[str]) -> bool:
    """Names and ranges of variables hold neither = nor /, and are followed by neither."""
    first, following = pieces[0], "".join(pieces[1:2])
    if first == "-":
        return False
    is_operand = "=" in first or "/" in first or following.startswith(("=", "/"))
    return is_operand or first.startswith(tuple("(.-0123456789"))


def _words(pieces: list[str]) -> Iterator[str]:
    for piece in pieces:
        if piece == unquoted(piece):
            yield from piece.replace("=", " = ").replace(",", " ").split()
        else:
            yield piece


def _rules(words: list[str]) -> Iterator[_Rule]:
    """A rule ends with the word after its =, or with a label. Only the last may go unquoted."""
    while words:
        if "=" not in words[1:-1]:
            raise syntax_error("invalid rule", hint="a rule looks like (1/3 7 = 1)")
        at = words.index("=", 1)
        sources = closed_up(" ".join(words[:at]).replace(" thru ", "/"), "/").split()
        target, words = words[at + 1], words[at + 2 :]
        has_label = len(words) == 1 or '"' in "".join(words[:1])
        yield _Rule(sources, target, unquoted(words.pop(0)) if has_label else "")


def _number(word: str, values: Floats) -> float:
    """min and max are those of `values`."""
    if word in ("min", "max"):
        known = values[values < MISSING]
        if not len(known):
            return MISSING
        return float(known.min() if word == "min" else known.max())
    try:
        return NUMBER_OR_MISSING.read(word)
    except InvalidValue:
        raise syntax_error(f"unknown el {word} in rule", word=word) from None


def as_stored_in(variable: Variable, number: float) -> float:
    """A typed 0.1 has to equal the 0.1 of a float variable."""
    if variable.storage is FLOAT and abs(number) < FLOAT.missing:
        return float(np.float32(number))
    return number


def _matches(source: str, variable: Variable, values: Floats) -> Mask:
    if source in ("else", "*"):
        return np.ones(len(values), dtype=bool)
    if _MISSING.accepts(source):
        return values >= MISSING
    if _NONMISSING.accepts(source):
        return values < MISSING
    first, _, last = source.partition("/")
    low = -MISSING if first == "min" and last else _number(first, values)
    high = np.nextafter(MISSING, 0) if last == "max" else _number(last or first, values)
    return (values >= as_stored_in(variable, low)) & (values <= as_stored_in(variable, high))


def _recoded(variable: Variable, rules: list[_Rule], rows: Mask) -> Floats:
    old = variable.numbers(rows)
    new = old.copy()
    for rule in reversed(rules):
        target = as_stored_in(variable, _number(rule.target, old))
        for source in rule.sources:
            new[_matches(source, variable, old)] = target
    values = variable.numbers().copy()
    values[rows] = new
    return values


@command("recode", example='recode age (18/39 = 1 "Young") (40/max = 2 "Older"), generate(band)')
class Recode(Command):
    """Change values by rules, of which the first that fits applies.

    A rule's left side holds numbers, ranges with min and max, missing, nonmissing or else.
    """

    recoding: _Recoding = argument(Kind("varlist (rule) ...", _read_recoding, "variables"))
    subset: Subset = if_in()
    new_names: Varlist | None = option("Generate Into", VARLIST, "put the results in new variables")
    prefix: str | None = option("PREfix", NAME, "the same, named by this prefix")
    label_name: str | None = option("Label", NAME, "the name of the new value labels")
    copies_rest: bool = flag("COPYrest", "copy the rows outside if and in")

    def __post_init__(self) -> None:
        if self.new_names and self.prefix:
            raise syntax_error("options generate() and prefix() may not be combined")
        if self._labels() and not (self.new_names or self.prefix):
            message = "rules defining value labels not allowed when overwriting a variable"
            raise syntax_error(message, hint="add generate()")

    def run(self, state: State) -> None:
        variables = find_numeric_variables(state, self.recoding.varlist)
        rows = selected_rows(state, self.subset)
        if not (self.new_names or self.prefix):
            for variable in variables:
                self._overwrite(state, variable, rows)
            return
        names = self._names(variables)
        for variable, name in zip(variables, names, strict=True):
            self._generate(state, variable, rows, name, self.label_name or names[0])

    def _labels(self) -> dict[float, str]:
        labelled = [rule for rule in self.recoding.rules if rule.label]
        labels = {_number(rule.target, np.empty(0)): rule.label for rule in labelled}
        for value in labels:
            check_labelled_value(value)
        return labels

    def _names(self, variables: list[Variable]) -> list[str]:
        if self.new_names is None:
            return [f"{self.prefix}{each.name}" for each in variables]
        names = spelled_out_names(self.new_names)
        if len(names) != len(variables):
            raise syntax_error("the number of new and transformed varnames should be the same")
        return names

    def _overwrite(self, state: State, variable: Variable, rows: Mask) -> None:
        values = _recoded(variable, self.recoding.rules, rows)
        if n_changes := int((values != variable.numbers()).sum()):
            state.data = state.data.with_variables(variable.with_values(values))
        state.out.show(f"({counted(n_changes, 'change')} made to {variable.name})")

    def _generate(self, state: State, old: Variable, rows: Mask, name: str, table: str) -> None:
        check_new_variable(state, name)
        values = _recoded(old, self.recoding.rules, rows)
        differences = counted(int((values != old.numbers()).sum()), "difference")
        state.out.show(f"({differences} between {old.name} and {name})")
        if not self.copies_rest:
            values[~rows] = MISSING
        label = f"RECODE of {old.name} ({old.label})" if old.label else f"RECODE of {old.name}"
        blank = Variable.of(name, np.empty(0), old.storage, label[:LONGEST_LABEL])
        new = blank.with_values(values)
        if labels := self._labels():
            state.data = with_labelled_variable(state.data, new, table, labels)
        else:
            state.data = state.data.with_variables(new)
