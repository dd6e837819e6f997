"""_b[name] and _se[name]."""

import math
import re

from statlasso.data.missing import MISSING
from statlasso.errors import StataError
from statlasso.language.expression_tree import Coefficient
from statlasso.runtime.matrix_algebra import find_name
from statlasso.runtime.state import State
from statlasso.runtime.variables import lookup_variable


def coefficient(state: State, node: Coefficient) -> float:
    estimates = state.active_estimates()
    b, variance = estimates.matrix("b"), estimates.matrix("V")
    place = find_name(b.columns, node.name) if b else None
    if b and place is None:
        place = find_name(b.columns, _unabbreviated(state, node.name))
    if b is None or place is None:
        raise StataError(f"[{node.name}] not found", 111, word=node.name)
    if not node.is_standard_error:
        return float(b.values[0, place])
    if variance is None or not 0 <= variance.values[place, place] < MISSING:
        return MISSING
    return math.sqrt(variance.values[place, place])


def _unabbreviated(state: State, name: str) -> str:
    """A coefficient's name with its variables in full: 1.fem#c.ag is 1.female#c.age."""

    def in_full(typed: re.Match[str]) -> str:
        variable = lookup_variable(state, typed[0])
        return variable.name if variable else typed[0]

    return re.sub(r"\w+(?=#|$)", in_full, name)
