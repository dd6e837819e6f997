"""Declares the syntax of a command, or of an option's suboptions, as a frozen dataclass.

    class Grid(Syntax):
        size: int = argument(integer(1), default=100)
        ratio: float | None = option("ratio", real(0, 1), "smallest over largest lambda")

Parsing, validation, completion and help all read this one declaration. Names are spelled with
their shortest abbreviation in capitals. Rules that tie several fields together belong in
`__post_init__`.
"""

import dataclasses
import enum
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar, dataclass_transform, overload

from statlasso.language.expression_tree import Expression
from statlasso.language.kinds import RAW, Kind
from statlasso.language.numlists import RowRange
from statlasso.language.spelling import Spelling
from statlasso.language.statements import Body

T = TypeVar("T")
D = TypeVar("D")

REQUIRED: Any = dataclasses.MISSING


@dataclass(frozen=True)
class Subset:
    """The `if` and `in` qualifiers."""

    condition: Expression | None = None
    rows: RowRange | None = None


@dataclass(frozen=True)
class Weight:
    type: str  # aweight, fweight, iweight or pweight
    expression: Expression
    text: str  # the expression as typed
    is_assumed: bool = False  # typed as plain [weight=...]


class Role(enum.Enum):
    ARGUMENT = enum.auto()
    WHOLE_LINE = enum.auto()
    SUBSET = enum.auto()
    WEIGHT = enum.auto()
    USING = enum.auto()
    FLAG = enum.auto()
    TOGGLE = enum.auto()
    OPTION = enum.auto()
    REPEATED = enum.auto()
    BLOCK = enum.auto()
    COMMAND_LINE = enum.auto()


@dataclass(frozen=True)
class Slot:
    """What one field of a declaration accepts."""

    role: Role
    kind: Kind[Any] = RAW
    default: Any = None
    spellings: tuple[Spelling, ...] = ()  # an option's name and synonyms, or the weight types
    help: str = ""
    bare: Any = None  # the value of an option typed without parentheses, if that is allowed

    @property
    def is_required(self) -> bool:
        return self.default is REQUIRED

    @property
    def is_option(self) -> bool:
        return self.role in (Role.FLAG, Role.TOGGLE, Role.OPTION, Role.REPEATED)


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Syntax:
    """The base of every declaration. Groups of options are shared by inheriting them."""

    slots: ClassVar[Mapping[str, Slot]] = {}
    # Advice for options that users type by mistake, by the name they type.
    hints: ClassVar[Mapping[str, str]] = {}

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)
        fields = dataclasses.fields(cls)  # type: ignore[arg-type]
        cls.slots = {field.name: field.metadata["slot"] for field in fields}


def _field(slot: Slot) -> Any:
    return dataclasses.field(default_factory=lambda: slot.default, metadata={"slot": slot})


def _spellings(names: str) -> tuple[Spelling, ...]:
    return tuple(Spelling.of(name) for name in names.split())


@overload
def argument(kind: Kind[T]) -> T: ...
@overload
def argument(kind: Kind[T], *, default: D) -> T | D: ...
def argument(kind: Kind[Any], *, default: Any = REQUIRED) -> Any:
    """A positional argument. The last one takes all that is left; any before it take a word."""
    return _field(Slot(Role.ARGUMENT, kind, default))


def whole_line(kind: Kind[T]) -> T:
    """All the text after any positional arguments, in which `if` and commas mean nothing."""
    return _field(Slot(Role.WHOLE_LINE, kind))


def if_in() -> Subset:
    return _field(Slot(Role.SUBSET, default=Subset()))


def weights(*types: str) -> Weight | None:
    """The weight types allowed. A plain [weight=...] means the first."""
    return _field(Slot(Role.WEIGHT, spellings=_spellings(" ".join(types))))


@overload
def using(kind: Kind[T]) -> T: ...
@overload
def using(kind: Kind[T], *, default: D) -> T | D: ...
def using(kind: Kind[Any], *, default: Any = REQUIRED) -> Any:
    return _field(Slot(Role.USING, kind, default))


def flag(names: str, help: str) -> bool:
    """An option without a value. `names` is its spelling, followed by any synonyms."""
    return _field(Slot(Role.FLAG, default=False, spellings=_spellings(names), help=help))


def toggle(names: str, help: str, *, default: D) -> bool | D:
    """An option that `no` turns off, such as log and nolog."""
    return _field(Slot(Role.TOGGLE, default=default, spellings=_spellings(names), help=help))


@overload
def option(names: str, kind: Kind[T], help: str, *, bare: T | None = None) -> T | None: ...
@overload
def option(names: str, kind: Kind[T], help: str, *, default: T, bare: T | None = None) -> T: ...
def option(names: str, kind: Kind[Any], help: str, *, default: Any = None, bare: Any = None) -> Any:
    """An option with a value in parentheses. `default=REQUIRED` makes it compulsory."""
    return _field(Slot(Role.OPTION, kind, default, _spellings(names), help, bare))


def repeated(names: str, kind: Kind[T], help: str) -> tuple[T, ...]:
    """An option that may be given any number of times."""
    return _field(Slot(Role.REPEATED, kind, (), _spellings(names), help))


def numbered(name: str, kind: Kind[T], help: str) -> tuple[tuple[int, T], ...]:
    """Options with a number where `name` has #, such as line3opts(). Each comes with its number."""
    return _field(Slot(Role.REPEATED, kind, (), _spellings(name), help))


def block() -> Body | None:
    """The statements between the braces, or up to `end`."""
    return _field(Slot(Role.BLOCK))


def command_line() -> str:
    """The whole command, with its name in full and its macros expanded, for e(cmdline)."""
    return _field(Slot(Role.COMMAND_LINE, default=""))
