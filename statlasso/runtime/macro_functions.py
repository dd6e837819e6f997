"""The extended macro functions."""

from statlasso.errors import syntax_error
from statlasso.runtime.state import State


def call_macro_function(state: State, text: str) -> str:
    raise syntax_error(f"{text} not allowed")
