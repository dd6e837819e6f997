"""`notes` and `char`. Notes are the characteristics note1, note2 and so on; note0 counts them."""

from datetime import datetime

from statlasso.data.dataset import DATASET, Dataset
from statlasso.errors import syntax_error
from statlasso.language.kinds import NAME, RAW, VARLIST, Kind
from statlasso.language.syntax import Subset, argument, if_in, whole_line
from statlasso.language.words import unquoted
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables


def _owners(state: State, text: str) -> list[str]:
    """Variables, or _dta. Nothing stands for all of them."""
    words = text.split()
    listed = VARLIST.read(" ".join(word for word in words if word != DATASET))
    variables = find_variables(state, None if words in ([], ["_all"]) else listed)
    return [DATASET] * (words in ([], ["_all"]) or DATASET in words) + [v.name for v in variables]


def notes_of(data: Dataset, owner: str) -> dict[int, str]:
    texts = data.characteristics.get(owner, {})
    numbered = {
        int(k[4:]): v for k, v in texts.items() if k.startswith("note") and k[4:].isdecimal()
    }
    return {number: numbered[number] for number in sorted(numbered) if number}


@command("NOTEs", "NOTEs List", example="notes income: in dollars a year\nnotes")
class Notes(Command):
    """Add a note to the data or to a variable, or without a colon list the notes."""

    text: str = whole_line(Kind("[varname][: text]", str, "variables"))

    def run(self, state: State) -> None:
        listed, colon, text = self.text.partition(":")
        if not colon:
            for owner in _owners(state, listed):
                if notes := notes_of(state.data, owner):
                    state.out.show(
                        "", f"{owner}:", *(f"{n:3}.  {each}" for n, each in notes.items())
                    )
            return
        stamp = f"{datetime.now():%d %b %Y %H:%M}"
        text = " ".join(stamp if word == "TS" else word for word in text.strip().split(" "))
        for owner in _owners(state, listed.strip() or DATASET):
            number = max(notes_of(state.data, owner), default=0) + 1
            added = {f"note{number}": text, "note0": str(number)}
            state.data = state.data.with_characteristics({owner: added})


@command("NOTEs drop", example="notes: a note\nnotes drop _dta")
class DropNotes(Command):
    """Delete the notes of variables or of _dta; with `in`, only those numbers."""

    listed: str = argument(RAW)
    subset: Subset = if_in()

    def run(self, state: State) -> None:
        if self.subset.condition:
            raise syntax_error("if not allowed")
        span = self.subset.rows
        for owner in _owners(state, self.listed):
            notes = notes_of(state.data, owner)
            dropped = [n for n in notes if span is None or span.first <= n <= span.last]
            dropped += [0] * (len(dropped) == len(notes))
            state.data = state.data.with_characteristics({owner: {f"note{n}": "" for n in dropped}})


@command("char", "char define", example="char age[unit] years\nchar list")
class Define(Command):
    """Set a characteristic of a variable or of _dta. Without text, delete it."""

    text: str = whole_line(Kind("owner[name] [text]", str, "variables"))

    def run(self, state: State) -> None:
        reference, bracket, text = self.text.partition("]")
        owner, _, name = reference.partition("[")
        if not bracket or len(owners := _owners(state, owner.strip() or DATASET)) != 1:
            raise syntax_error(hint="write char owner[name] text")
        state.data = state.data.with_characteristics(
            {owners[0]: {NAME.read(name): unquoted(text.strip())}}
        )


@command("char List", example="char age[unit] years\nchar list age[]")
class List(Command):
    """Show characteristics."""

    text: str = whole_line(Kind("[owner[name]]", str, "variables"))

    def run(self, state: State) -> None:
        listed, _, wanted = self.text.rstrip("]").partition("[")
        for owner in _owners(state, listed):
            for name, text in state.data.characteristics.get(owner, {}).items():
                if wanted in ("", name):
                    state.out.show(f"  {f'{owner}[{name}]:':<27} {text}")
