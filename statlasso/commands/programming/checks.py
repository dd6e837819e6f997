"""`assert` and `confirm`."""

import numpy as np

from statlasso.data.names import is_name
from statlasso.data.numbers_in_text import number_in
from statlasso.data.storage import storage_type_named
from statlasso.errors import StataError, syntax_error
from statlasso.language.expression_tree import Expression
from statlasso.language.kinds import EXPRESSION, VARLIST, Kind
from statlasso.language.spelling import Spelling
from statlasso.language.syntax import Subset, argument, flag, if_in, whole_line
from statlasso.language.words import first_word, unquoted
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_number, evaluate_numbers
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_variables, spelled_out_names

_SUBJECTS = [
    Spelling.of(each)
    for each in ("Variable", "File", "Number", "NAMEs", "Existence", "MATrix", "SCAlar")
]


@command("ASsert", example="assert age >= 18")
class Assert(Command):
    """Fail unless an expression is true in every selected row."""

    under_by = "once"

    claim: Expression = argument(EXPRESSION)
    subset: Subset = if_in()
    is_fast: bool = flag("Fast", "accepted; whole columns are checked at once")
    is_lenient: bool = flag("Rc0", "report a contradiction, but do not fail")

    def run(self, state: State) -> None:
        if state.data.n_rows:
            rows = np.flatnonzero(selected_rows(state, self.subset))
            holds = evaluate_numbers(state, self.claim, rows) != 0
        else:
            holds = np.array([evaluate_number(state, self.claim) != 0])
        if holds.all():
            return
        message = "assertion is false"
        if holds.any():
            counts = (
                counted(int((~holds).sum()), "contradiction"),
                counted(len(holds), "observation"),
            )
            message = f"{counts[0]} in {counts[1]}\n{message}"
        if not self.is_lenient:
            raise StataError(message, 9)
        state.out.show(message)


def _read_claim(text: str) -> tuple[str, str, str]:
    """The adjective, if any, the subject, and what is said to be one."""
    word, rest = first_word(text)
    adjective = ""
    if word == "new" or word.startswith(("numeric", "str", "int")) or storage_type_named(word):
        adjective, (word, rest) = word, first_word(rest)
    for subject in _SUBJECTS:
        if subject.accepts(word):
            return adjective, subject.name, rest
    raise syntax_error(hint="expected one of " + ", ".join(each.name for each in _SUBJECTS))


@command("CONFirm", example="confirm numeric variable age")
class Confirm(Command):
    """Fail unless something exists and is of the stated kind.

    The forms are [new|numeric|string|type] variable, [new] file, [integer] number, names,
    existence, matrix and scalar.
    """

    claim: tuple[str, str, str] = whole_line(
        Kind("[adjective] kind text", _read_claim, "variables")
    )

    def run(self, state: State) -> None:
        adjective, subject, text = self.claim
        if subject == "existence":
            if not text:
                raise StataError("'' found where something expected", 6)
        elif subject == "variable":
            _confirm_variables(state, adjective, text)
        elif subject == "file":
            _confirm_file(state, unquoted(text), is_new=adjective == "new")
        elif subject in ("matrix", "scalar"):
            if text not in (state.matrices if subject == "matrix" else state.scalars):
                raise StataError(f"{subject} {text} not found", 111)
        elif subject == "names":
            if not text or not all(map(is_name, text.split())):
                raise StataError(f"{text or chr(39) * 2} invalid name", 7)
        else:
            number = None if text.lstrip(".").isalpha() or text in ("", ".") else number_in(text)
            if number is None or (adjective and not number.is_integer()):
                raise StataError(
                    f"'{text}' found where {'integer' if adjective else 'number'} expected", 7
                )


def _confirm_variables(state: State, adjective: str, text: str) -> None:
    listed, _, option = text.partition(",")
    if not listed.strip():
        raise StataError("'' found where varname expected", 7)
    varlist = VARLIST.read(listed)
    if adjective == "new":
        for name in spelled_out_names(varlist):
            check_new_variable(state, name)
        return
    for name in listed.split() if option.strip() else ():  # the one option is `exact`
        if name not in state.data:
            raise StataError(f"variable {name} not found", 111)
    for variable in find_variables(state, varlist):
        kinds = ("string", "str", "str#") if variable.is_string else ("numeric",)
        if adjective not in ("", variable.storage.name, *kinds):
            raise StataError(f"'{variable.name}' found where {adjective} variable expected", 7)


def _confirm_file(state: State, filename: str, *, is_new: bool) -> None:
    path = state.path(filename)
    if is_new and path.exists():
        raise StataError(f"file {filename} already exists", 602)
    if is_new and not path.parent.is_dir():
        raise StataError(f"file {filename} could not be opened", 603)
    if not is_new and not path.exists():
        raise StataError(f"file {filename} not found", 601)
