"""`describe` and `ds`."""

import dataclasses
import fnmatch
import textwrap
from collections.abc import Iterator, Sequence

from statlasso.commands.data.notes import notes_of
from statlasso.data.dataset import DATASET, Dataset
from statlasso.data.io.dta.reader import read_dta
from statlasso.data.names import abbreviate
from statlasso.data.variable import Variable
from statlasso.language.binding import suboptions
from statlasso.language.kinds import FILENAME, VARLIST, WORDS, choice, integer
from statlasso.language.syntax import Syntax, argument, flag, option, using
from statlasso.language.varlists import Varlist
from statlasso.output.text import Text
from statlasso.runtime.command import Command, command
from statlasso.runtime.file_access import find_input
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables

_LABEL_COLUMN = 46


def in_columns(names: Sequence[str], line_size: int, longest: int = 12) -> Iterator[str]:
    """Names in as many columns as fit, running down each."""
    names = [abbreviate(name, longest) for name in names]
    width = max(map(len, names), default=0) + 2
    n_lines = -(-len(names) // max((line_size + 2) // width, 1))
    for line in range(n_lines):
        yield "".join(name.ljust(width) for name in names[line::n_lines])


@command("Describe", example="describe age-income")
class Describe(Command):
    """Show the variables' types, formats and labels, in memory or in a file."""

    varlist: Varlist | None = argument(VARLIST, default=None)
    filename: str | None = using(FILENAME, default=None)
    is_short: bool = flag("Short", "show only the dataset's size and order")
    is_simple: bool = flag("SImple", "show only the names")
    has_full_names: bool = flag("Fullnames", "do not shorten the names")
    stores_names: bool = flag("VARList", "put the names in r(varlist)")

    def run(self, state: State) -> None:
        data, width = state.data, state.out.line_size
        if self.filename:
            file = find_input(state, self.filename, ".dta")
            data = dataclasses.replace(read_dta(*file), filename=file.shown_as, changed=False)
        variables = find_variables(dataclasses.replace(state, data=data), self.varlist)
        names = [each.name for each in variables]
        if self.is_simple:
            state.out.show(*in_columns(names, width))
        else:
            state.out.show("", *self._report(data, variables, width))
        size = sum(each.storage.width or 8 for each in data.variables.values())
        results = {
            "N": data.n_rows,
            "k": len(data.variables),
            "width": size,
            "changed": data.changed,
        }
        lists = {"varlist": " ".join(names), "sortlist": " ".join(data.sorted_by)}
        state.post_r({**results, "datalabel": data.label, **(lists if self.stores_names else {})})

    def _report(self, data: Dataset, variables: list[Variable], width: int) -> Iterator[Text | str]:
        has_table = bool(variables) and not self.is_short
        rule = Text("-" * width, "rule")
        if self.varlist is not None:
            if has_table:
                yield from self._table(data, variables, rule)
            return
        yield f"Contains data from {data.filename}" if data.filename else "Contains data"
        yield f" Observations: {data.n_rows:>13,}{'':18}{data.label}"
        yield f"    Variables: {len(data.variables):>13,}{'':18}{data.timestamp}"
        if has_table:
            if notes_of(data, DATASET):
                yield " " * _LABEL_COLUMN + "(_dta has notes)"
            yield from (rule, *self._table(data, variables, rule), rule)
        yield f"Sorted by: {'  '.join(data.sorted_by)}"
        if data.changed:
            yield "     Note: Dataset has changed since last saved."

    def _table(self, data: Dataset, variables: list[Variable], rule: Text) -> Iterator[Text | str]:
        yield "Variable      Storage   Display    Value"
        yield "    name         type    format    label      Variable label"
        yield rule
        noted = {each.name for each in variables if notes_of(data, each.name)}
        for variable in variables:
            yield from self._lines(variable, variable.name in noted, len(rule.text))
        if noted:
            yield " " * (_LABEL_COLUMN - 2) + "* indicated variables have notes"

    def _lines(self, variable: Variable, is_noted: bool, width: int) -> Iterator[str]:
        name = variable.name if self.has_full_names else abbreviate(variable.name, 15)
        if len(name) > 15:
            yield name
            name = ""
        shown = variable.format if len(variable.format) <= 9 else variable.format[:7] + ".."
        line = f"{name:<16}{variable.storage.name:<8}{shown:<11}{variable.value_label:<9}"
        if len(variable.value_label) > 8:
            yield line
            line = " " * (_LABEL_COLUMN - 2)
        first, *more = textwrap.wrap(variable.label, max(width - _LABEL_COLUMN - 2, 20)) or [""]
        if len(variable.label) <= width - _LABEL_COLUMN:
            first, more = variable.label, []
        yield line + ("* " if is_noted else "  ") + first
        yield from (" " * (_LABEL_COLUMN + 2) + text for text in more)


class _Property(Syntax):
    kind: str = argument(choice("Type", "Format", "VARLabel", "VALLabel"))
    patterns: tuple[str, ...] = argument(WORDS, default=("?*",))

    def holds_for(self, variable: Variable, *, ignores_case: bool) -> bool:
        texts = {
            "type": [variable.storage.name, "string" if variable.is_string else "numeric"],
            "format": [variable.format],
            "varlabel": [variable.label],
            "vallabel": [variable.value_label],
        }[self.kind]
        fold = str.lower if ignores_case else str
        patterns = [fold(each).replace("str#", "str[0-9]*") for each in self.patterns]
        return any(fnmatch.fnmatchcase(fold(text), each) for text in texts for each in patterns)


_PROPERTY = suboptions(_Property, "type|format|varlabel|vallabel [patterns]")


@command("ds", example="ds, has(type string)")
class Names(Command):
    """List the names of variables, and put them in r(varlist)."""

    varlist: Varlist | None = argument(VARLIST, default=None)
    inverts: bool = flag("not", "list the others instead")
    has: _Property | None = option("has", _PROPERTY, "only those with this property")
    lacks: _Property | None = option("not", _PROPERTY, "only those without it")
    ignores_case: bool = flag("INSEnsitive", "ignore case in the patterns")
    sorts: bool = flag("Alpha", "in alphabetical order")
    width: int = option("Varwidth", integer(5, 32), "shorten the names to this", default=12)

    def run(self, state: State) -> None:
        variables = find_variables(state, self.varlist)
        if self.inverts:
            variables = list(state.data.without(each.name for each in variables).variables.values())
        if self.has:
            variables = [
                v for v in variables if self.has.holds_for(v, ignores_case=self.ignores_case)
            ]
        if self.lacks:
            variables = [
                v for v in variables if not self.lacks.holds_for(v, ignores_case=self.ignores_case)
            ]
        names = [each.name for each in variables]
        names = sorted(names) if self.sorts else names
        state.out.show(*in_columns(names, state.out.line_size, self.width))
        state.post_r({"varlist": " ".join(names)})
