"""How a function of the expression language is declared."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from statlasso.runtime.scope import Scope
from statlasso.runtime.values import Value


@dataclass(frozen=True)
class Function:
    arity: range
    call: Callable[[Scope, Sequence[Value]], Value]
    takes_matrices: bool = False  # then a name means a matrix rather than a variable, if it can


FUNCTIONS: dict[str, Function] = {}
