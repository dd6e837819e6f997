"""`destring` and `tostring`: between numbers and their digits."""

import dataclasses

import numpy as np

from statlasso.data.formats import formatted, parse_format
from statlasso.data.missing import MISSING
from statlasso.data.numbers_in_text import number_in
from statlasso.data.storage import DOUBLE, FLOAT, LONG, NumericType, smallest_numeric_type
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import FORMAT, VARLIST, WORDS
from statlasso.language.syntax import argument, flag, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats
from statlasso.output.wording import counted
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import factorize
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable, find_variables, spelled_out_names


class _Conversion(Command):
    varlist: Varlist | None = argument(VARLIST, default=None)
    new_names: Varlist | None = option("Generate", VARLIST, "the new variables")
    replace: bool = flag("replace", "convert the variables themselves")
    forces: bool = flag("force", "convert even if something is lost")

    def refuse(self, state: State, reason: str) -> None:
        state.out.show(f"{reason}; no {'replace' if self.replace else 'generate'}")

    def pairs(self, state: State) -> list[tuple[Variable, str]]:
        """Each variable, with the name for its result."""
        if self.replace == (self.new_names is not None):
            raise syntax_error("must specify either generate or replace option")
        variables = find_variables(state, self.varlist)
        if self.new_names is None:
            return [(each, each.name) for each in variables]
        names = spelled_out_names(self.new_names)
        if len(set(names)) != len(variables) or len(names) != len(variables):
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
        for old, name in self.pairs(state):
            if old.is_string:
                self._convert(state, old, name)
            else:
                self.refuse(state, f"{old.name} already numeric")

    def _convert(self, state: State, old: Variable, name: str) -> None:
        texts, codes = factorize(old.stored)
        removed = self._removed_from("".join(texts))
        cleaning: dict[int, str | None] = {ord(","): "."} if self.has_decimal_comma else {}
        cleaning |= dict.fromkeys(map(ord, removed))
        numbers = [number_in(text.translate(cleaning)) for text in texts]
        finding = f"{old.name}: {self._finding(removed, is_numeric=None not in numbers)}"
        if None in numbers and not self.forces:
            self.refuse(state, finding)
            return
        levels = np.array([MISSING if each is None else each for each in numbers])
        if self.is_percent and "%" in removed:
            levels[levels < MISSING] /= 100
        new = Variable.of(name, levels[codes], self._storage(levels), old.label)
        state.data = state.data.with_variables(dataclasses.replace(new, format="%10.0g"))
        action = "replaced" if self.replace else f"{name} generated"
        state.out.show(f"{finding}; {action} as {new.storage.name}")
        if n_missing := int(new.is_missing().sum()):
            state.out.show(f"({counted(n_missing, 'missing value')} generated)")

    def _removed_from(self, text: str) -> list[str]:
        """The characters to be ignored that do occur."""
        marks = "".join(self.ignored) + ("%" if self.is_percent else "")
        return [mark for mark in dict.fromkeys(marks) if mark in text]

    def _finding(self, removed: list[str], *, is_numeric: bool) -> str:
        if not is_numeric and self.ignored:
            return "contains characters not specified in ignore()"
        if not is_numeric:
            return "contains nonnumeric characters"
        if not removed:
            return "all characters numeric"
        noun = "characters" if len(removed) > 1 else "character"
        return f"{noun} {' '.join(mark.replace(' ', 'space') for mark in removed)} removed"

    def _storage(self, values: Floats) -> NumericType:
        if LONG.holds(values):
            return smallest_numeric_type(values)
        return FLOAT if self.as_float else DOUBLE


@command("tostring", example="tostring id, generate(code) format(%04.0f)")
class Tostring(_Conversion):
    """Turn numeric variables into strings, unless digits or value labels would be lost."""

    number_format: str = option("Format", FORMAT, "write them so", default="%12.0g")
    uses_own_format: bool = flag("Usedisplayformat", "write each in its own format")

    def __post_init__(self) -> None:
        if parse_format(self.number_format).is_string:
            raise StataError("use numeric format in format() option", 198)

    def run(self, state: State) -> None:
        for old, name in self.pairs(state):
            if old.is_string:
                self.refuse(state, f"{old.name} already string")
            elif old.value_label and self.replace and not self.forces:
                self.refuse(state, f"{old.name} has value label")
            else:
                self._convert(state, old, name)

    def _convert(self, state: State, old: Variable, name: str) -> None:
        levels, codes = factorize(old.values())
        shown = old.format if self.uses_own_format else self.number_format
        texts = [formatted(level, shown).strip() for level in levels.tolist()]
        is_exact = [number_in(text) for text in texts] == levels.tolist()
        if not (is_exact or self.forces):
            self.refuse(state, f"{old.name} cannot be converted reversibly")
            return
        new = Variable.of(name, np.array(texts, dtype=object)[codes], label=old.label)
        state.data = state.data.with_variables(new)
        change = f"was {old.storage.name} now" if self.replace else "generated as"
        state.out.show(f"{name} {change} {new.storage.name}")
        if not is_exact:
            state.out.show(f"{name} was forced to string; some loss of information")
