"""Runs a do-file, with the echo and the ending of Stata's logs."""

from collections.abc import Sequence

from statlasso.data.io.files import decode_text, read_bytes
from statlasso.errors import StataError
from statlasso.output.text import Text
from statlasso.runtime.interpreter import report_error, run_text
from statlasso.runtime.state import State, with_default_suffix


def run_do_file(state: State, filename: str, arguments: Sequence[str] = ()) -> None:
    shown_as = with_default_suffix(filename, ".do")
    text = decode_text(read_bytes(state.path(shown_as), shown_as))
    state.out.show("")
    try:
        with state.new_frame(argument_macros(arguments)):
            run_text(state, text, source=shown_as, echo=True)
    except StataError as error:
        if not state.out.is_quiet:
            report_error(state, error)
            state.out.show("", "end of do-file")
        raise
    state.out.show(Text(". ", "input"), "end of do-file")


def argument_macros(arguments: Sequence[str]) -> dict[str, str]:
    """`0' is all the arguments, and `1', `2', ... are each of them."""
    quoted = (f'"{each}"' if " " in each else each for each in arguments)
    return {"0": " ".join(quoted)} | {str(n): each for n, each in enumerate(arguments, 1)}
