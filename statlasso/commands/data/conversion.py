"""Between text and numbers: `encode`, `decode`, `destring` and `tostring`."""

import dataclasses

import numpy as np

from statlasso.data.formats import formatted
from statlasso.data.missing import MISSING
from statlasso.data.numbers_in_text import number_in
from statlasso.data.storage import DOUBLE, FLOAT, LONG, smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import FORMAT, NAME, VARIABLE, VARLIST, WORDS, integer
from statlasso.language.syntax import REQUIRED, Subset, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import factorize
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import (
    check_new_variable,
    find_variable,
    find_variables,
    spelled_out_names,
)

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
        labels = dict(state.data.value_labels.get(table, {}))
        numbers = {text: number for number, text in labels.items()} | {"": MISSING}
        added = [text for text in texts if text not in numbers]
        if added and self.is_closed:
            raise StataError(f"{old.name} has values that are not in value label {table}", 459)
        if len(added) > _MOST_LABELS:
            raise StataError("too many values", 134, hint="egen's group() has no limit")
        last = max((number for number in labels if number < MISSING), default=0.0)
        for number, text in enumerate(added, 1):
            numbers[text], labels[last + number] = last + number, text
        values = np.array([numbers[text] for text in texts], dtype=np.float64)[codes]
        width = max([8, *map(len, labels.values())])
        new = Variable(self.new_name, LONG, LONG.encode(values), f"%{width}.0g", old.label, table)
        state.data = state.data.with_variables(new).with_value_label(table, labels)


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


class _Conversion(Command):
    varlist: Varlist | None = argument(VARLIST, default=None)
    new_names: Varlist | None = option("Generate", VARLIST, "the new variables")
    replace: bool = flag("replace", "convert the variables themselves")
    forces: bool = flag("force", "convert even if something is lost")

    @property
    def refusal(self) -> str:
        return "no replace" if self.replace else "no generate"

    def pairs(self, state: State) -> list[tuple[Variable, str]]:
        if self.replace == (self.new_names is not None):
            raise syntax_error("must specify either generate or replace option")
        variables = find_variables(state, self.varlist)
        if self.new_names is None:
            return [(each, each.name) for each in variables]
        names = spelled_out_names(self.new_names)
        if len(names) != len(variables):
            raise syntax_error("number of variables in varlist must equal number in generate()")
        for name in names:
            check_new_variable(state, name)
        return list(zip(variables, names, strict=True))


@command("destring", example="generate text = string(age)\ndestring text, replace")
class Destring(_Conversion):
    """Turn string variables that hold numbers into numeric ones."""

    ignored: tuple[str, ...] = option("Ignore", WORDS, "remove these characters first", default=())
    as_float: bool = flag("float", "store fractions as floats, not doubles")
    is_percent: bool = flag("percent", "remove % and divide by 100")
    has_decimal_comma: bool = flag("dpcomma", "the decimal point is a comma")

    def run(self, state: State) -> None:
        removed = "".join(self.ignored) + "%" * self.is_percent
        cleaning = str.maketrans(
            "," * self.has_decimal_comma, "." * self.has_decimal_comma, removed
        )
        for old, name in self.pairs(state):
            if not old.is_string:
                state.out.show(f"{old.name} already numeric; {self.refusal}")
                continue
            texts, codes = factorize(old.stored)
            numbers = [number_in(text.translate(cleaning)) for text in texts]
            found = [mark for mark in dict.fromkeys(removed) if any(mark in text for text in texts)]
            finding = "all characters numeric"
            if None in numbers:
                finding = "contains " + (
                    "characters not specified in ignore()"
                    if self.ignored
                    else "nonnumeric characters"
                )
                if not self.forces:
                    state.out.show(f"{old.name}: {finding}; {self.refusal}")
                    continue
            elif found:
                listed = " ".join(mark.replace(" ", "space") for mark in found)
                finding = f"character{'s' * (len(found) > 1)} {listed} removed"
            levels = np.array([MISSING if each is None else each for each in numbers])
            if self.is_percent and "%" in found:
                levels[levels < MISSING] /= 100
            storage = (
                smallest_numeric_type(levels)
                if LONG.holds(levels)
                else FLOAT
                if self.as_float
                else DOUBLE
            )
            new = dataclasses.replace(
                Variable.of(name, levels[codes], storage, old.label), format="%10.0g"
            )
            state.data = state.data.with_variables(new)
            action = "replaced" if self.replace else f"{name} generated"
            state.out.show(f"{old.name}: {finding}; {action} as {storage.name}")
            if n_missing := int(new.is_missing().sum()):
                state.out.show(f"({counted(n_missing, 'missing value')} generated)")


@command("tostring", example="tostring id, generate(code) format(%04.0f)")
class Tostring(_Conversion):
    """Turn numeric variables into strings."""

    number_format: str = option("Format", FORMAT, "write them so", default="%12.0g")
    uses_own_format: bool = flag("Usedisplayformat", "write each in its own format")

    def run(self, state: State) -> None:
        for old, name in self.pairs(state):
            if old.is_string:
                state.out.show(f"{old.name} already string; {self.refusal}")
                continue
            levels, codes = factorize(old.values())
            shown = old.format if self.uses_own_format else self.number_format
            texts = np.array(
                [formatted(level, shown).strip() for level in levels.tolist()], dtype=object
            )
            is_exact = [number_in(text) for text in texts] == levels.tolist()
            if not (is_exact or self.forces):
                state.out.show(f"{old.name} cannot be converted reversibly; {self.refusal}")
                continue
            new = Variable.of(name, texts[codes], label=old.label)
            state.data = state.data.with_variables(new)
            change = f"was {old.storage.name} now" if self.replace else "generated as"
            state.out.show(f"{name} {change} {new.storage.name}")
            if not is_exact:
                state.out.show(f"{name} was forced to string; some loss of information")
