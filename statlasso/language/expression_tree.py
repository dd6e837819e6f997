"""The syntax tree of an expression."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from statlasso.language.varlists import Varlist


@dataclass(frozen=True)
class Constant:
    value: float | str


@dataclass(frozen=True)
class Labelled:
    """The number that a value label gives this text, as in "South":region."""

    text: str
    value_label: str


@dataclass(frozen=True)
class Name:
    """A variable, scalar, matrix or system value such as _n."""

    text: str


@dataclass(frozen=True)
class OperatedName:
    """L.price or 2.group#c.age"""

    varlist: Varlist


@dataclass(frozen=True)
class StoredResult:
    """r(mean), e(N), s(name) or c(pi)"""

    store: str
    name: str


@dataclass(frozen=True)
class Coefficient:
    """_b[name] or _se[name]"""

    name: str
    is_standard_error: bool


@dataclass(frozen=True)
class Unary:
    operator: str  # -, +, ! or the transpose '
    operand: "Expression"


@dataclass(frozen=True)
class Binary:
    operator: str  # as typed; matrices are joined by , and stacked by \
    left: "Expression"
    right: "Expression"


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Expression", ...]


@dataclass(frozen=True)
class IndexRange:
    """first..last or first... inside a matrix subscript."""

    first: "Expression"
    last: "Expression | None"


@dataclass(frozen=True)
class Subscripted:
    target: "Expression"
    indices: tuple["Expression", ...]


Expression: TypeAlias = (
    Constant
    | Labelled
    | Name
    | OperatedName
    | StoredResult
    | Coefficient
    | Unary
    | Binary
    | Call
    | IndexRange
    | Subscripted
)


def children(node: Expression) -> tuple[Expression, ...]:
    match node:
        case Binary():
            return node.left, node.right
        case Unary():
            return (node.operand,)
        case Call():
            return node.arguments
        case Subscripted():
            return node.target, *node.indices
        case IndexRange():
            return (node.first,) if node.last is None else (node.first, node.last)
    return ()


def walk(root: Expression) -> Iterator[Expression]:
    """Every node, parents first and from left to right."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def called_functions(root: Expression) -> list[str]:
    return [node.function for node in walk(root) if isinstance(node, Call)]
