"""`generate` and `replace`."""

import dataclasses

import numpy as np

from statlasso.commands.data.columns import blank_variable
from statlasso.data.storage import StorageType, StringType
from statlasso.errors import StataError, syntax_error
from statlasso.language.expressions import Assignment
from statlasso.language.kinds import ASSIGNMENT, VARIABLE
from statlasso.language.syntax import Subset, argument, flag, if_in, option
from statlasso.language.words import first_word
from statlasso.output.wording import counted
from statlasso.runtime.assignment import assigned
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import evaluate_column
from statlasso.runtime.state import State
from statlasso.runtime.values import is_text
from statlasso.runtime.variables import add_variable, check_new_variable, find_variable

# Plain `str`, unlike str1, grows to fit. It is told from str1 by identity.
_ANY_WIDTH = StringType(1)


def _read_definition(text: str) -> Assignment:
    definition = ASSIGNMENT.read(text)
    if definition.storage and first_word(text)[0] == "str":
        return dataclasses.replace(definition, storage=_ANY_WIDTH)
    return definition


@command("Generate", example="generate log_income = ln(income)")
class Generate(Command):
    """Create a variable from an expression."""

    under_by = "once"

    definition: Assignment = argument(dataclasses.replace(ASSIGNMENT, read=_read_definition))
    subset: Subset = if_in()
    before: str | None = option("before", VARIABLE, "place it before this variable")
    after: str | None = option("after", VARIABLE, "place it after this variable")

    def __post_init__(self) -> None:
        if self.before and self.after:
            raise syntax_error("options before() and after() may not be combined")

    def run(self, state: State) -> None:
        name, expression = self.definition.name, self.definition.expression
        check_new_variable(state, name)
        order = self._order(state)
        storage = self._storage(state)
        empty = blank_variable(name, storage, state.data.n_rows)
        variable = assigned(state, empty, expression, self.subset, promote=storage is _ANY_WIDTH)
        if self.definition.value_label:
            if variable.is_string:
                raise StataError("may not label strings", 181)
            variable = dataclasses.replace(variable, value_label=self.definition.value_label)
        add_variable(state, variable)
        if order:
            state.data = state.data.select(order)

    def _storage(self, state: State) -> StorageType:
        if self.definition.storage:
            return self.definition.storage
        # On no rows, the expression shows its type and draws no random numbers.
        nothing = evaluate_column(state, self.definition.expression, np.empty(0, dtype=np.intp))
        return _ANY_WIDTH if is_text(nothing) else state.settings.default_type

    def _order(self, state: State) -> list[str] | None:
        neighbour = self.before or self.after
        if neighbour is None:
            return None
        names = list(state.data.variables)
        place = names.index(find_variable(state, neighbour).name) + bool(self.after)
        return [*names[:place], self.definition.name, *names[place:]]


@command("replace", example="replace income = . if income < 0")
class Replace(Command):
    """Change the contents of a variable."""

    under_by = "once"

    change: Assignment = argument(dataclasses.replace(ASSIGNMENT, placeholder="varname = exp"))
    subset: Subset = if_in()
    keeps_type: bool = flag("NOPromote", "do not widen the storage type to fit the new values")

    def __post_init__(self) -> None:
        if self.change.storage or self.change.value_label:
            raise syntax_error(hint="replace takes no storage type or value label")

    def run(self, state: State) -> None:
        old = find_variable(state, self.change.name)
        new = assigned(state, old, self.change.expression, self.subset, promote=not self.keeps_type)
        if new.storage != old.storage:
            state.out.show(f"variable {old.name} was {old.storage.name} now {new.storage.name}")
        changed = new.values() != old.values()
        if changed.any() or new.storage != old.storage:
            state.data = state.data.with_variables(new)
        n_lost = 0 if new.is_string else int((changed & new.is_missing()).sum())
        to_missing = f", {n_lost:,} to missing" if n_lost else ""
        state.out.show(f"({counted(int(changed.sum()), 'real change')} made{to_missing})")
