"""`format`, `recast` and `compress`."""

import dataclasses

from statlasso.data.formats import parse_format
from statlasso.data.storage import (
    LONG,
    StorageType,
    StringType,
    smallest_numeric_type,
    smallest_string_type,
    storage_type_named,
)
from statlasso.errors import StataError, type_mismatch
from statlasso.language.kinds import FORMAT, VARLIST, InvalidValue, Kind
from statlasso.language.syntax import argument, flag, whole_line
from statlasso.language.varlists import Varlist
from statlasso.language.words import split_words, unquoted
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables


def _read_formatting(text: str) -> tuple[Varlist, str]:
    words = split_words(text.replace("%", " %") if '"' not in text else text)
    formats = [word for word in words if unquoted(word).startswith("%")]
    listed = VARLIST.read(" ".join(word for word in words if word not in formats[:1]))
    return listed, FORMAT.read(formats[0]) if formats else ""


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
            state.out.show(*(f"  {each.name:<14} {each.format}" for each in variables))
            return
        for variable in variables:
            if variable.is_string != parse_format(text).is_string:
                kinds = ("numeric", "string") if variable.is_string else ("string", "numeric")
                raise StataError("{} %format not allowed with {} variable".format(*kinds), 120)
        state.data = state.data.with_variables(
            *(dataclasses.replace(v, format=text) for v in variables)
        )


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
            new = old.with_values(old.values(), self.storage)
            if count := int((new.values() != old.values()).sum()):
                outcome = "changed" if self.forces else "would be changed; not changed"
                state.out.show(f"{old.name}:  {counted(count, 'value')} {outcome}")
            if self.forces or not count:
                state.data = state.data.with_variables(new)


@command("compress", example="compress")
class Compress(Command):
    """Store each variable in the smallest type that loses nothing."""

    varlist: Varlist | None = argument(VARLIST, default=None)

    def run(self, state: State) -> None:
        changed, saved = [], 0
        for old in sorted(find_variables(state, self.varlist), key=lambda each: each.is_string):
            values = old.values()
            if not (old.is_string or LONG.holds(values)):
                continue
            storage = (
                smallest_string_type(values) if old.is_string else smallest_numeric_type(values)
            )
            if storage.width and old.storage.width and storage.width < old.storage.width:
                state.out.show(f"  variable {old.name} was {old.storage.name} now {storage.name}")
                changed.append(
                    dataclasses.replace(old.with_values(values, storage), format=old.format)
                )
                saved += (old.storage.width - storage.width) * state.data.n_rows
        if changed:
            state.data = dataclasses.replace(
                state.data.with_variables(*changed), sorted_by=state.data.sorted_by
            )
        state.out.show(f"  ({saved:,} bytes saved)")
