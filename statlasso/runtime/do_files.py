"""Runs a do-file, with the echo and the ending of Stata's logs."""

from collections.abc import Sequence

from statlasso.data.io.files import decode_text, read_bytes
from statlasso.errors import StataError
from statlasso.output.text import Text
from statlasso.runtime.file_access import find_input
from statlasso.runtime.interpreter import Exit, report_error, run_text
from statlasso.runtime.state import State


def read_do_file(state: State, filename: str) -> tuple[str, str]:
    """Its text, and the name by which messages call it."""
    path, shown_as = find_input(state, filename, ".do")
    return decode_text(read_bytes(path, shown_as)), shown_as


def run_do_file(
    state: State, filename: str, arguments: Sequence[str] = (), *, keeps_going: bool = False
) -> None:
    text, shown_as = read_do_file(state, filename)
    state.out.show("")
    try:
        with state.new_frame(argument_macros(arguments)) as frame:
            frame.keeps_going = keeps_going or state.settings.keeps_going
            run_text(state, text, source=shown_as, echo=True)
    except Exit as leaving:
        if leaving.ends_session:
            raise
        state.out.show("", "end of do-file")
    except StataError as error:
        if not state.out.is_quiet:
            report_error(state, error)
            state.out.show("", "end of do-file")
        raise
    else:
        state.out.show(Text(". ", "input"), "end of do-file")


def argument_macros(arguments: Sequence[str]) -> dict[str, str]:
    """`0' is all the arguments, and `1', `2', ... are each of them."""
    quoted = (f'"{each}"' if " " in each else each for each in arguments)
    return {"0": " ".join(quoted)} | {str(n): each for n, each in enumerate(arguments, 1)}
