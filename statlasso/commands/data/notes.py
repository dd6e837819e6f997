"""`notes` and `char`. Notes are the characteristics note1, note2 and so on; note0 counts them."""

from datetime import datetime

from statlasso.data.dataset import DATASET, Dataset
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import NAME, RAW, VARLIST, Kind
from statlasso.language.syntax import Subset, argument, if_in, whole_line
from statlasso.language.words import unquoted
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables


def _owners(state: State, text: str) -> list[str]:
    """Variables, or _dta. Nothing stands for all of them."""
    words = text.split()
    if words in ([], ["_all"]):
        return [DATASET, *state.data.variables]
    listed = VARLIST.read(" ".join(word for word in words if word != DATASET))
    names = [each.name for each in find_variables(state, listed)]
    return [DATASET, *names] if DATASET in words else names


def is_note(characteristic: str) -> bool:
    return characteristic.startswith("note") and characteristic.removeprefix("note").isdecimal()


def notes_of(data: Dataset, owner: str) -> dict[int, str]:
    texts = data.characteristics.get(owner, {})
    notes = {int(name.removeprefix("note")): texts[name] for name in texts if is_note(name)}
    return {number: notes[number] for number in sorted(notes) if number}


def with_note(data: Dataset, owner: str, text: str) -> Dataset:
    number = max(notes_of(data, owner), default=0) + 1
    return data.with_characteristics({owner: {f"note{number}": text, "note0": str(number)}})


@command("NOTEs", "NOTEs List", example="notes income: in dollars a year\nnotes")
class Notes(Command):
    """Add a note to the data or to a variable, or without a colon list the notes.

    The word TS in a note becomes the date and time.
    """

    text: str = whole_line(Kind("[varname][: text]", str, "variables"))

    def run(self, state: State) -> None:
        listed, colon, text = self.text.partition(":")
        if not colon:
            _list_notes(state, listed)
            return
        stamp = f"{datetime.now():%d %b %Y %H:%M}"
        text = " ".join(stamp if word == "TS" else word for word in text.strip().split(" "))
        for owner in _owners(state, listed.strip() or DATASET):
            state.data = with_note(state.data, owner, text)


def _list_notes(state: State, listed: str) -> None:
    for owner in _owners(state, listed):
        if notes := notes_of(state.data, owner):
            lines = [f"{number:3}.  {text}" for number, text in notes.items()]
            state.out.show("", f"{owner}:", *lines)


@command("NOTEs drop", example="notes: a note\nnotes drop _dta")
class DropNotes(Command):
    """Delete the notes of variables or of _dta; with `in`, only those numbers."""

    listed: str = argument(RAW)
    subset: Subset = if_in()

    def __post_init__(self) -> None:
        if self.subset.condition:
            raise StataError("if not allowed", 101)

    def run(self, state: State) -> None:
        span = self.subset.rows
        for owner in _owners(state, self.listed):
            notes = notes_of(state.data, owner)
            dropped = [n for n in notes if span is None or span.first <= n <= span.last]
            changes = {f"note{number}": "" for number in dropped}
            if len(dropped) == len(notes):
                changes["note0"] = ""
            state.data = state.data.with_characteristics({owner: changes})


@command("char", "char DEFine", example="char age[unit] years\nchar list")
class Define(Command):
    """Set a characteristic of a variable or of _dta. Without text, delete it."""

    text: str = whole_line(Kind("owner[name] [text]", str, "variables"))

    def run(self, state: State) -> None:
        reference, bracket, text = self.text.partition("]")
        owner, _, name = reference.partition("[")
        owners = _owners(state, owner.strip() or DATASET)
        if not bracket or len(owners) != 1:
            raise syntax_error(hint="write char owner[name] text")
        change = {NAME.read(name): unquoted(text.strip())}
        state.data = state.data.with_characteristics({owners[0]: change})


@command("char List", example="char age[unit] years\nchar list age[]")
class List(Command):
    """Show characteristics."""

    text: str = whole_line(Kind("[owner[name]]", str, "variables"))

    def run(self, state: State) -> None:
        listed, _, wanted = self.text.rstrip("]").partition("[")
        for owner in _owners(state, listed):
            for name, text in state.data.characteristics.get(owner, {}).items():
                if wanted in ("", name):
                    reference = f"{owner}[{name}]:"
                    state.out.show(f"  {reference:<27} {text}")
