"""`encode` and `decode`: between text and labelled numbers."""

import numpy as np

from statlasso.commands.data.columns import with_labelled_variable
from statlasso.data.missing import MISSING
from statlasso.data.storage import LONG
from statlasso.data.variable import Variable
from statlasso.errors import StataError
from statlasso.language.kinds import NAME, VARIABLE, integer
from statlasso.language.syntax import REQUIRED, Subset, argument, flag, if_in, option
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import factorize
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_variable

_MOST_LABELS = 65_536


class _Coding(Command):
    name: str = argument(VARIABLE)
    subset: Subset = if_in()
    new_name: str = option("Generate", NAME, "the new variable", default=REQUIRED)


@command("ENcode", example="encode interviewer, generate(who)")
class Encode(_Coding):
    """Number the values of a string variable alphabetically, and label the numbers with them."""

    table: str | None = option("Label", NAME, "use and extend these value labels")
    is_closed: bool = flag("NOExtend", "fail rather than extend them")

    def run(self, state: State) -> None:
        old, table = find_variable(state, self.name), self.table or self.new_name
        if not old.is_string:
            raise StataError("not possible with numeric variable", 107)
        check_new_variable(state, self.new_name)
        texts, codes = factorize(np.where(selected_rows(state, self.subset), old.stored, ""))
        labels = self._extended(state, table, texts.tolist())
        numbers = {text: number for number, text in labels.items()} | {"": MISSING}
        values = np.array([numbers[text] for text in texts], dtype=np.float64)[codes]
        new = Variable(self.new_name, LONG, LONG.encode(values), "%8.0g", old.label)
        state.data = with_labelled_variable(state.data, new, table, labels)

    def _extended(self, state: State, table: str, texts: list[str]) -> dict[float, str]:
        """The value labels, with the texts that they lack after their highest number."""
        labels = dict(state.data.value_labels.get(table, {}))
        known = {"", *labels.values()}
        added = [text for text in texts if text not in known]
        if added and self.is_closed:
            raise StataError(f"{self.name} has values that are not in value label {table}", 459)
        if len(added) > _MOST_LABELS:
            raise StataError("too many values", 134, hint="egen's group() has no limit")
        last = max((number for number in labels if number < MISSING), default=0.0)
        return labels | {last + place: text for place, text in enumerate(added, 1)}


@command("DECode", example="decode region, generate(place)")
class Decode(_Coding):
    """Make a string variable of a variable's value labels."""

    length: int | None = option("MAXLength", integer(1), "keep only so many characters")

    def run(self, state: State) -> None:
        old = find_variable(state, self.name)
        if old.is_string:
            raise StataError("not possible with string variable", 108)
        if not (labels := state.data.labels_of(old.name)):
            raise StataError(f"{old.name} not labeled", 182)
        check_new_variable(state, self.new_name)
        levels, codes = factorize(old.values())
        texts = np.array([labels.get(level, "")[: self.length] for level in levels], dtype=object)
        values = np.where(selected_rows(state, self.subset), texts[codes], "")
        state.data = state.data.with_variables(Variable.of(self.new_name, values, label=old.label))
