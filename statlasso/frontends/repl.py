"""The `. ` prompt."""

import contextlib
import os
import re
import shutil
import sys
from pathlib import Path

import platformdirs
from prompt_toolkit import PromptSession
from prompt_toolkit.auto_suggest import AutoSuggestFromHistory
from prompt_toolkit.eventloop.inputhook import InputHookContext
from prompt_toolkit.filters import is_searching
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.output import ColorDepth

from statlasso.errors import StataError
from statlasso.frontends.completion import StataCompleter
from statlasso.frontends.highlighting import STYLE, StataLexer
from statlasso.language.statements import is_complete
from statlasso.output.text import Text
from statlasso.runtime.file_access import require_saved_data
from statlasso.runtime.interpreter import BREAK, Exit, report_error, run_text
from statlasso.runtime.state import State

_WELCOME = "statlasso. Try sysuse survey, help, or help lasso. Tab completes."


def run_prompt(state: State) -> None:
    prompt = PromptSession[str](
        ". ",
        history=_history(),
        auto_suggest=AutoSuggestFromHistory(),
        completer=StataCompleter(state),
        complete_while_typing=False,
        lexer=StataLexer(state.registry),
        style=STYLE,
        multiline=True,
        prompt_continuation="> ",
        key_bindings=_keys(),
        bottom_toolbar=lambda: status(state),
        color_depth=ColorDepth.MONOCHROME if os.environ.get("NO_COLOR") else None,
    )
    print(_WELCOME, end="\n\n")
    followed = state.out.line_size
    while True:
        try:
            text = prompt.prompt(inputhook=_serve_windows if _has_windows() else None)
        except KeyboardInterrupt:
            continue
        except EOFError:
            text = "exit"
        if state.out.line_size == followed:  # until the user sets a line size
            state.out.line_size = followed = min(max(shutil.get_terminal_size().columns, 40), 255)
        if not _run(state, text):
            return


def _run(state: State, text: str) -> bool:
    """Tells whether the session goes on."""
    is_pasted = "\n" in text.strip()
    if not is_pasted:
        state.out.record(Text(f". {text}"))
    try:
        try:
            run_text(state, text, echo=is_pasted)
        except Exit as leaving:
            require_saved_data(state, clear=leaving.discards_data, remedy="type exit, clear")
            return False
    except KeyboardInterrupt:
        report_error(state, StataError("--Break--", BREAK))
    except StataError as error:
        _point_at(state, error, text)
        report_error(state, error)
    state.out.flush()
    if text.strip() and not is_pasted:
        state.out.show("")
    return True


def _point_at(state: State, error: StataError, typed: str) -> None:
    """Underline the word that is to blame. This is for the screen, not for the logs."""
    line = error.position.text if error.position else ""
    found = error.word and re.search(rf"(?<!\w){re.escape(error.word)}(?!\w)", line)
    if found and not error.is_shown and len(line) + 2 < state.out.line_size:
        marks = " " * (2 + found.start()) + "^" * len(found[0])
        for each in Text(marks if line == typed else f"  {line}\n{marks}", "error").lines():
            state.out.screen.write(each)


def status(state: State) -> str:
    data, estimates = state.data, state.estimates
    text = " no data"
    if data.variables:
        name = Path(data.filename).name or "unsaved data"
        text = f" {name}{'*' * data.changed}: {data.n_rows:,} obs, {len(data.variables):,} vars"
    if estimates:
        text += f"  |  {estimates.text('cmd')} {estimates.text('depvar')}"
        text += f" ({estimates.name})" * bool(estimates.name)
    return text


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=~is_searching)
    def run_or_continue(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif is_complete(buffer.text):
            buffer.validate_and_handle()
        else:
            buffer.newline(copy_margin=False)

    return keys


def _history() -> History:
    with contextlib.suppress(OSError):
        path = platformdirs.user_state_path("statlasso", ensure_exists=True) / "history"
        path.touch(0o600)
        return FileHistory(path)
    return InMemoryHistory()


def _has_windows() -> bool:
    return "statlasso.output.plots.windows" in sys.modules


def _serve_windows(context: InputHookContext) -> None:
    from statlasso.output.plots.windows import serve_windows

    while not context.input_is_ready() and serve_windows(0.03):
        pass
