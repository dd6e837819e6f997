"""The functions of the expression language, one module for each topic."""

import functools
import importlib
import pkgutil

from statlasso.errors import StataError, syntax_error
from statlasso.language.spelling import did_you_mean
from statlasso.runtime.functions.declare import FUNCTIONS, Function
from statlasso.runtime.functions.patterns import CAPTURE_MAKERS, CAPTURE_READERS
from statlasso.runtime.functions.random import RANDOM_FUNCTIONS, random_request

__all__ = [
    "CAPTURE_MAKERS",
    "CAPTURE_READERS",
    "RANDOM_FUNCTIONS",
    "all_functions",
    "find_function",
    "random_request",
]


@functools.cache
def all_functions() -> dict[str, Function]:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return FUNCTIONS


def find_function(name: str, n_arguments: int) -> Function:
    function = all_functions().get(name)
    if function is None:
        hint = did_you_mean(name, [*FUNCTIONS, *RANDOM_FUNCTIONS])
        raise StataError(f"unknown function {name}()", 133, hint=hint, word=name)
    if n_arguments not in function.arity:
        raise syntax_error(hint=f"{name}() does not take {n_arguments} arguments", word=name)
    return function
