"""Runs statements: expands their macros, parses them into commands, and runs those."""

import contextlib
import gc
import re
from collections.abc import Iterable

from statlasso.data.io.files import decode_text, read_bytes
from statlasso.errors import Position, StataError
from statlasso.language.macros import expand
from statlasso.language.spelling import pasted_text_hint
from statlasso.language.statements import Body, Statement, read_statements
from statlasso.output.text import Text
from statlasso.runtime.command import Command
from statlasso.runtime.macro_values import MacroValues
from statlasso.runtime.state import State

BREAK = 1  # the return code of an interrupted command
_UNRECOGNIZED = 199
_NAME = re.compile(r"[^\W\d]\w*")

# The condition of a `while` is expanded anew for each pass, by the command itself.
_WHILE = re.compile(r"(?<!\S)while(?=[\s(])")


class Jump(StataError):
    """Leaves enclosing blocks, past any `capture`. If none is there to catch it, it is an error."""

    def __init__(self, message: str) -> None:
        super().__init__(message, 198)


class Exit(Jump):
    """Ends the do-file or program. At the prompt, or with `ends_session`, it ends the session."""

    def __init__(self, *, discards_data: bool = False, ends_session: bool = False) -> None:
        super().__init__("exit")
        self.discards_data, self.ends_session = discards_data, ends_session


def run_text(state: State, text: str, *, source: str | None = None, echo: bool = False) -> None:
    """Run do-file text. With `echo`, each statement is shown first, as in Stata's logs."""
    for statement in read_statements(text, source):
        if echo:
            state.out.flush()
            state.out.show(Text(_as_echoed(statement), "input"))
        run_statement(state, statement)
        if echo and statement.text:
            state.out.flush()
            state.out.show("")


def run_body(state: State, statements: Iterable[Statement]) -> None:
    for statement in statements:
        run_statement(state, statement)


def run_statement(state: State, statement: Statement) -> None:
    line = statement.text
    try:
        try:
            line = _expanded(state, statement)
            run_command(state, line, statement.body)
        except (KeyboardInterrupt, MemoryError, RecursionError) as exhausted:
            raise _as_stata_error(exhausted) from None
    except StataError as error:
        if error.position is None:
            error.position = Position(statement.source, statement.line, line)
            error.hint = pasted_text_hint(line) or error.hint
        is_failure = not isinstance(error, Jump) and error.rc != BREAK
        if not (state.frame.keeps_going and is_failure and state.capture_depth == 0):
            raise
        with state.out.quiet(False):
            report_error(state, error)
        state.failures.append(error)


def run_command(state: State, line: str, body: Body | None = None) -> None:
    """Run a line whose macros have been expanded. With only a block, run the block."""
    if not line or line.startswith("*"):
        run_body(state, body or ())
        return
    command = parse_command(state, line, body)
    data, estimates = state.data, state.estimates
    # A wide model makes objects by the hundred thousand, and no cycles for the collector to find.
    pauses_collector = not command.runs_commands and gc.isenabled()
    try:
        if pauses_collector:
            gc.disable()
        command.run(state)
    except BaseException as error:
        # A command may post estimates and then report a fault in them, as a lasso that selects no
        # lambda does. Those stay, and the data hold their sample.
        has_posted = isinstance(error, StataError) and state.estimates is not estimates
        if not (command.runs_commands or has_posted):
            state.data, state.estimates = data, estimates
        raise
    finally:
        if pauses_collector:
            gc.enable()


def parse_command(state: State, line: str, body: Body | None = None) -> Command:
    """A user's program comes first, then our commands, then a .ado file in the working folder."""
    name = _NAME.match(line) if state.programs else None
    if name and name[0] in state.programs:
        return state.programs[name[0]].call(line[name.end() :].strip())
    try:
        return state.registry.parse(line, body)
    except StataError as error:
        name = _NAME.match(line)
        if error.rc != _UNRECOGNIZED or not name or not state.path(f"{name[0]}.ado").is_file():
            raise
    filename = f"{name[0]}.ado"
    with state.out.quiet(), state.new_frame({}), contextlib.suppress(Exit):
        run_text(state, decode_text(read_bytes(state.path(filename), filename)), source=filename)
    if name[0] not in state.programs:
        raise StataError(f"command {name[0]} not defined by {filename}", _UNRECOGNIZED)
    return parse_command(state, line, body)


def show_error(state: State, error: StataError) -> None:
    """Show a failure's message and our hint, once however many do-files it passes through."""
    state.out.flush()
    if str(error) and not error.is_shown:
        state.out.show(Text(str(error), "error"))
    if error.hint and not error.is_shown:
        state.out.hint(error.hint)
    error.is_shown = True


def report_error(state: State, error: StataError) -> None:
    """`show_error`, and the return code."""
    show_error(state, error)
    state.out.show(Text(f"r({error.rc});", "error"))


def _expanded(state: State, statement: Statement) -> str:
    text, unexpanded = statement.text, ""
    if statement.body is not None and (loop := _WHILE.search(text)):
        before = expand(text[: loop.start()], MacroValues(state))
        if all(word.startswith(("qui", "n", "cap", "else")) for word in before.split()):
            text, unexpanded = before, text[loop.start() :]
    return (expand(text, MacroValues(state)) + unexpanded).strip()


def _as_stata_error(exhausted: BaseException) -> StataError:
    if isinstance(exhausted, KeyboardInterrupt):
        return StataError("--Break--", BREAK)
    if isinstance(exhausted, MemoryError):
        return StataError("op. sys. refuses to provide memory", 909)
    return StataError("expression too long", 130, hint="something is nested too deeply")


def _as_echoed(statement: Statement) -> str:
    """The lines of a block are numbered, apart from its comments and blank lines."""
    first, *others = statement.typed
    echoed, number = [f". {first}"], 1
    for typed in others:
        is_comment = not typed.strip() or typed.lstrip().startswith(("*", "//"))
        number += not is_comment
        echoed.append(f". {typed}" if is_comment else f"{number:3}. {typed}")
    return "\n".join(line.expandtabs().replace("\n", "\n> ") for line in echoed)
