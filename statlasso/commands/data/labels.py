"""`label`."""

import dataclasses

from statlasso.commands.data.columns import LONGEST_LABEL, with_labels_attached
from statlasso.data.formats import macro_text
from statlasso.data.missing import MISSING
from statlasso.data.storage import LONG
from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import (
    NAME,
    NUMBER_OR_MISSING,
    TEXT,
    VARIABLE,
    WORDS,
    InvalidValue,
    Kind,
)
from statlasso.language.syntax import argument, flag, whole_line
from statlasso.language.varlists import Varlist, parse_varlist
from statlasso.language.words import unquoted
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variable, find_variables


def check_labelled_value(value: float) -> None:
    """Only whole numbers that fit a long, and .a to .z, can have a label."""
    is_whole = value.is_integer() and abs(value) < LONG.missing
    if not (is_whole or value > MISSING):
        raise syntax_error(f"may not label {macro_text(value)}")


def _shortened(state: State, label: str) -> str:
    if len(label) > LONGEST_LABEL:
        state.out.show(f"note: label truncated to {LONGEST_LABEL} characters")
    return label[:LONGEST_LABEL]


def _tables(state: State, names: tuple[str, ...]) -> list[str]:
    if names in ((), ("_all",)):
        return list(state.data.value_labels)
    for name in names:
        if name not in state.data.value_labels:
            raise StataError(f"value label {name} not found", 111, word=name)
    return list(names)


@command("LAbel VARiable", example='label variable age "Age in years"')
class LabelVariable(Command):
    """Describe a variable."""

    name: str = argument(VARIABLE)
    label: str = whole_line(TEXT)

    def run(self, state: State) -> None:
        variable, label = find_variable(state, self.name), _shortened(state, self.label)
        state.data = state.data.with_variables(dataclasses.replace(variable, label=label))


@command("LAbel DAta", example='label data "A survey"')
class LabelData(Command):
    """Describe the dataset."""

    label: str = whole_line(TEXT)

    def run(self, state: State) -> None:
        label = _shortened(state, self.label)
        state.data = dataclasses.replace(state.data, label=label, changed=True)


def _read_labels(text: str) -> dict[float, str]:
    pieces = split_pieces(text)
    if len(pieces) % 2:
        raise syntax_error(hint='expected pairs such as 1 "Yes"')
    try:
        values = [NUMBER_OR_MISSING.read(piece) for piece in pieces[::2]]
    except InvalidValue:
        raise syntax_error(hint='expected pairs such as 1 "Yes"') from None
    for value in values:
        check_labelled_value(value)
    return dict(zip(values, map(unquoted, pieces[1::2]), strict=True))


@command("LAbel DEfine", example='label define answer 0 "No" 1 "Yes"')
class LabelDefine(Command):
    """Make a table of labels for whole numbers and for .a to .z."""

    name: str = argument(NAME)
    labels: dict[float, str] = argument(Kind('# "label" ...', _read_labels))
    adds: bool = flag("Add", "add to an existing table")
    modifies: bool = flag("MODify", "change or add entries; an empty label deletes one")
    replace: bool = flag("replace", "start the table anew")
    keeps_formats: bool = flag("nofix", "do not widen formats to fit the labels")

    def run(self, state: State) -> None:
        old = {} if self.replace else state.data.value_labels.get(self.name, {})
        if old and not (self.adds or self.modifies):
            hint = "add modify or replace"
            raise StataError(f"label {self.name} already defined", 110, hint=hint)
        changes_old = any(old.get(value, text) != text for value, text in self.labels.items())
        if changes_old and not self.modifies:
            raise StataError("invalid attempt to modify label", 180)
        merged = {value: text for value, text in {**old, **self.labels}.items() if text}
        state.data = state.data.with_value_label(self.name, merged)
        if not self.keeps_formats:
            users = [v for v in state.data.variables.values() if v.value_label == self.name]
            widened = (with_labels_attached(each, self.name, merged) for each in users)
            state.data = state.data.with_variables(*widened)


def _read_attachment(text: str) -> tuple[Varlist, str]:
    variables, _, table = text.rpartition(" ")
    if not variables:
        return parse_varlist(table), ""
    return parse_varlist(variables), "" if table == "." else NAME.read(table)


@command("LAbel VALues", example='label define answer 0 "No" 1 "Yes"\nlabel values q1 q2 answer')
class LabelValues(Command):
    """Attach a table of labels to variables, or detach theirs with a dot."""

    attachment: tuple[Varlist, str] = argument(
        Kind("varlist [name|.]", _read_attachment, "variables")
    )
    keeps_formats: bool = flag("nofix", "do not widen formats to fit the labels")

    def run(self, state: State) -> None:
        variables, table = find_variables(state, self.attachment[0]), self.attachment[1]
        if table and any(variable.is_string for variable in variables):
            raise StataError("may not label strings", 181)
        labels = {} if self.keeps_formats else state.data.value_labels.get(table, {})
        labelled = (with_labels_attached(variable, table, labels) for variable in variables)
        state.data = state.data.with_variables(*labelled)


@command("LAbel List", example="label list region")
class LabelList(Command):
    """Show tables of labels."""

    listed: tuple[str, ...] = argument(WORDS, default=())

    def run(self, state: State) -> None:
        for name in _tables(state, self.listed):
            labels = state.data.value_labels[name]
            lines = [f"{macro_text(value):>12} {text}" for value, text in labels.items()]
            state.out.show(f"{name}:", *lines)
            numbers = [value for value in labels if value < MISSING]
            state.post_r(
                {
                    "k": len(labels),
                    "min": min(numbers, default=MISSING),
                    "max": max(numbers, default=MISSING),
                    "hasemiss": len(numbers) < len(labels),
                }
            )


@command("LAbel DIr", example="label dir")
class LabelDirectory(Command):
    """List the tables of labels."""

    def run(self, state: State) -> None:
        state.out.show(*state.data.value_labels)
        state.post_r({"names": " ".join(state.data.value_labels)})


@command("LAbel drop", example="label drop region")
class LabelDrop(Command):
    """Forget tables of labels, or `_all` of them."""

    listed: tuple[str, ...] = argument(WORDS)

    def run(self, state: State) -> None:
        for name in dict.fromkeys(_tables(state, self.listed)):
            state.data = state.data.with_value_label(name, None)


@command("LAbel copy", example="label copy region area")
class LabelCopy(Command):
    """Copy a table of labels."""

    old: str = argument(NAME)
    new: str = argument(NAME)
    replace: bool = flag("replace", "overwrite a table of the new name")

    def run(self, state: State) -> None:
        _tables(state, (self.old,))
        if self.new in state.data.value_labels and not self.replace:
            raise StataError(f"label {self.new} already defined", 110)
        state.data = state.data.with_value_label(self.new, state.data.value_labels[self.old])
