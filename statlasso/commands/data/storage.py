"""`format`, `recast` and `compress`."""

import dataclasses

from statlasso.commands.data.columns import retyped
from statlasso.data.dataset import Dataset
from statlasso.data.formats import parse_format
from statlasso.data.storage import (
    LONG,
    StorageType,
    StringType,
    smallest_numeric_type,
    smallest_string_type,
    storage_type_named,
)
from statlasso.data.variable import Variable
from statlasso.errors import StataError, type_mismatch
from statlasso.language.kinds import FORMAT, VARLIST, InvalidValue, Kind
from statlasso.language.syntax import argument, flag, whole_line
from statlasso.language.varlists import Varlist
from statlasso.language.words import split_words, unquoted
from statlasso.output.table import Column, Rule, Table
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables


def _read_formatting(text: str) -> tuple[Varlist, str]:
    """The format may come before or after the variables."""
    words = split_words(text if '"' in text else text.replace("%", " %"))
    formats = [word for word in words if unquoted(word).startswith("%")]
    if not formats:
        return VARLIST.read(text), ""
    words.remove(formats[0])
    if not words:
        raise StataError("varlist required", 100)
    return VARLIST.read(" ".join(words)), FORMAT.read(formats[0])


@command("FORMat", example="format income %12.0fc")
class Format(Command):
    """Set how variables are shown. Without a format, list theirs."""

    formatting: tuple[Varlist, str] = whole_line(
        Kind("varlist %fmt", _read_formatting, "variables")
    )

    def run(self, state: State) -> None:
        varlist, text = self.formatting
        variables = find_variables(state, varlist or None)
        if not text:
            state.out.show("", _table_of_formats(variables))
            return
        is_for_text = parse_format(text).is_string
        if any(each.is_string != is_for_text for each in variables):
            given, held = ("string", "numeric") if is_for_text else ("numeric", "string")
            raise StataError(f"{given} %format not allowed with {held} variable", 120)
        changed = (dataclasses.replace(each, format=text) for each in variables)
        state.data = state.data.with_variables(*changed)


def _table_of_formats(variables: list[Variable]) -> Table:
    rows = [["Variable name", "Display format"], *([v.name, v.format] for v in variables)]
    names, formats = (max(map(len, column)) for column in zip(*rows, strict=True))
    columns = [Column("", names, align="<", pad=2), Column("", formats, align="<")]
    return Table(columns, [*rows[1:], Rule.PLAIN], indent=2, headings=[rows[0], Rule.PLAIN])


def _with_same_values(data: Dataset, variable: Variable) -> Dataset:
    """A variable that only changes its type leaves the data sorted."""
    return dataclasses.replace(data.with_variables(variable), sorted_by=data.sorted_by)


def _read_type(text: str) -> StorageType:
    if storage := storage_type_named(text):
        return storage
    raise InvalidValue("a storage type")


@command("recast", example="recast double income")
class Recast(Command):
    """Change the storage type of variables, unless that would change their values."""

    storage: StorageType = argument(Kind("type", _read_type))
    varlist: Varlist = argument(VARLIST)
    forces: bool = flag("force", "even if values change")

    def run(self, state: State) -> None:
        for old in find_variables(state, self.varlist):
            if old.is_string != isinstance(self.storage, StringType):
                raise type_mismatch()
            new = retyped(old, self.storage)
            count = int((new.values() != old.values()).sum())
            changes = f"{old.name}:  {counted(count, 'value')}"
            if not count:
                state.data = _with_same_values(state.data, new)
            elif self.forces:
                state.data = state.data.with_variables(new)
                state.out.show(f"{changes} changed")
            else:
                state.out.show(f"{changes} would be changed; not changed")


@command("compress", example="compress")
class Compress(Command):
    """Store each variable in the smallest type that loses nothing."""

    varlist: Varlist | None = argument(VARLIST, default=None)

    def run(self, state: State) -> None:
        saved = 0
        for old in sorted(find_variables(state, self.varlist), key=lambda each: each.is_string):
            storage = _smallest_type(old)
            if storage.width and old.storage.width and storage.width < old.storage.width:
                state.out.show(f"  variable {old.name} was {old.storage.name} now {storage.name}")
                new = dataclasses.replace(retyped(old, storage), format=old.format)
                state.data = _with_same_values(state.data, new)
                saved += (old.storage.width - storage.width) * state.data.n_rows
        state.out.show(f"  ({saved:,} bytes saved)")


def _smallest_type(variable: Variable) -> StorageType:
    """A double never becomes a float."""
    values = variable.values()
    if variable.is_string:
        return smallest_string_type(values)
    return smallest_numeric_type(values) if LONG.holds(values) else variable.storage
