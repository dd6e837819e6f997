"""What `reshape long` and `reshape wide` share: their syntax, their memory and their report."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass

from statlasso.data.dataset import DATASET, Dataset
from statlasso.data.formats import macro_text
from statlasso.errors import StataError, no_observations, syntax_error
from statlasso.language.kinds import NAME, NUMLIST, VARLIST, WORDS
from statlasso.language.syntax import argument, flag, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Ints
from statlasso.output.text import Text
from statlasso.runtime.command import Command
from statlasso.runtime.groups import codes_of
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variable, find_variables

# The characteristics in which Stata remembers the last reshape.
_STUBS, _UNITS, _INDEX, _IS_TEXT = "ReS_Xij", "ReS_i", "ReS_j", "ReS_str"
# Those that keep the labels of the long form while the data are wide.
INDEX_LABEL, INDEX_TABLE, STUB_LABEL = "__JVarLab", "__JValLabName", "__XijVarLab{}"


@dataclass(frozen=True)
class Stub:
    """A name with an @ where the value of j goes. Without one, it goes at the end."""

    text: str

    @property
    def long_name(self) -> str:
        return self.wide_name("")

    def wide_name(self, value: str) -> str:
        before, _, after = self.text.partition("@")
        return before + value + after


@dataclass(frozen=True)
class Shape:
    stubs: list[Stub]
    units: list[str]  # the variables of i()
    index_name: str
    is_text: bool
    values: list[str]  # of j, if they were listed

    def unit_codes(self, data: Dataset) -> Ints:
        if not data.n_rows:
            raise no_observations()
        return codes_of([data[name] for name in self.units], data.n_rows)

    def is_remembered_in(self, data: Dataset) -> bool:
        return data.characteristic(DATASET, _INDEX) == self.index_name


class Reshape(Command):
    stubs: tuple[str, ...] = argument(
        dataclasses.replace(WORDS, placeholder="stubs", suggests="variables"), default=()
    )
    units: Varlist | None = option("i", VARLIST, "the variables that identify a wide row")
    index: tuple[str, ...] = option(
        "j", WORDS, "the variable that tells its long rows apart, and any values", default=("_j",)
    )
    is_text: bool = flag("String", "its values are text")

    def shape(self, state: State) -> Shape:
        if not self.stubs:
            return _remembered_shape(state)
        if self.units is None:
            raise syntax_error("option i() required")
        name, *values = self.index
        if not self.is_text:
            values = [macro_text(value) for value in NUMLIST.read(" ".join(values))]
        stubs = dict.fromkeys(Stub(text) for word in self.stubs for text in _expanded(state, word))
        units = [each.name for each in find_variables(state, self.units)]
        if not {name, *(stub.long_name for stub in stubs)}.isdisjoint(units):
            raise syntax_error("the variables in i() may not be reshaped, nor be in j()")
        return Shape(list(stubs), units, NAME.read(name), self.is_text, values)


def _expanded(state: State, word: str) -> list[str]:
    if set(word).isdisjoint("*?-"):
        return [word]
    return [each.name for each in find_variables(state, VARLIST.read(word))]


def _remembered_shape(state: State) -> Shape:
    memory = state.data.characteristics.get(DATASET, {})
    if not memory.keys() >= {_STUBS, _UNITS, _INDEX}:
        raise StataError("data have not been reshaped yet", 111)
    stubs = [Stub(text) for text in memory[_STUBS].split()]
    units = [find_variable(state, name).name for name in memory[_UNITS].split()]
    return Shape(stubs, units, memory[_INDEX], memory.get(_IS_TEXT) == "1", [])


def finish(state: State, shape: Shape, new: Dataset, values: list[str], *, to_wide: bool) -> None:
    """Report the change, and make `new` the data, which remember their shape."""
    state.out.show("", *_report(state.data, new, shape, values, to_wide))
    memory = {
        _STUBS: " ".join(stub.text for stub in shape.stubs),
        _UNITS: " ".join(shape.units),
        _INDEX: shape.index_name,
        _IS_TEXT: str(int(shape.is_text)),
    }
    state.data = new.with_characteristics({DATASET: memory})


def _report(
    old: Dataset, new: Dataset, shape: Shape, values: list[str], to_wide: bool
) -> Iterator[Text | str]:
    def line(label: str, before: str, after: str) -> str:
        return f"{label}{before:>{39 - len(label)}}   ->   {after}"

    def directed(label: str, long: str, wide: str) -> str:
        return line(label, long, wide) if to_wide else line(label, wide, long)

    rule = Text("-" * 77, "rule")
    yield directed("Data", "Long", "Wide")
    yield rule
    yield line("Number of observations", f"{old.n_rows:,}", f"{new.n_rows:,}")
    yield line("Number of variables", f"{len(old.variables):,}", f"{len(new.variables):,}")
    dropped = "(dropped)" if to_wide else ""
    yield directed(f"j variable ({len(values)} values)", shape.index_name, dropped)
    yield "xij variables:"
    for stub in shape.stubs:
        names = [stub.wide_name(value) for value in values]
        if len(names) > 3:
            names[2:-1] = ["..."]
        yield directed("", stub.long_name, " ".join(names))
    yield rule
