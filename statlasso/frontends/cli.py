"""The `statlasso` command."""

import argparse
import contextlib
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from statlasso.data.io.files import decode_text
from statlasso.errors import StataError
from statlasso.output.logs import Log
from statlasso.output.text import Text
from statlasso.runtime.do_files import run_do_file
from statlasso.runtime.interpreter import Exit, report_error, run_text
from statlasso.runtime.state import State
from statlasso.session import Session

_USAGE = """statlasso                      the prompt; with piped input, runs that
       statlasso do FILE [ARG ...]    run a do-file (run: without its output)
       statlasso -b do FILE [ARG ...] the same, into FILE's .log
       statlasso -c "COMMANDS"        run commands, one a line
       statlasso check FILE ...       list the lines that statlasso cannot run"""


def main(argv: Sequence[str] | None = None) -> int:
    """The exit status is 0 on success, 1 after a failed command, and 2 for a wrong call."""
    call = _parse(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    state = Session().state
    state.settings.path_map, state.settings.keeps_going = tuple(call.map), call.keep_going
    try:
        if call.action == "check":
            from statlasso.frontends.check import check_files

            return check_files(state, call.words)
        status = _run(state, call)
        sys.stdout.flush()
    except BrokenPipeError:  # as in `statlasso do FILE | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status


def _run(state: State, call: argparse.Namespace) -> int:
    is_interactive = call.action is None and call.commands is None and sys.stdin.isatty()
    if sys.stdout.isatty() and not call.batch:
        from statlasso.frontends.terminal import TerminalScreen

        state.out.screen = TerminalScreen(draws_graphs=is_interactive)
    try:
        if call.batch:
            state.settings.is_batch = True
            state.out.screen = Log(Path(PureWindowsPath(call.words[0]).stem + ".log"))
        if not call.no_profile:
            _run_profile(state)
        state.frame.keeps_going = call.keep_going and call.action is None
        if call.action:
            _run_file(state, call)
        elif not is_interactive:
            run_text(
                state,
                decode_text(sys.stdin.buffer.read()) if call.commands is None else call.commands,
            )
    except Exit:
        pass
    except StataError as error:
        report_error(state, error)
        state.failures.append(error)
    if is_interactive:
        from statlasso.frontends.repl import run_prompt

        run_prompt(state)
        return 0
    state.out.flush()
    _list_failures(state.failures, with_count=call.keep_going)
    return 1 if state.failures else 0


def _run_file(state: State, call: argparse.Namespace) -> None:
    """As in Stata, the words may end with `, nostop`."""
    words, has_nostop = list(call.words), call.words[-1].lstrip(",") == "nostop"
    if has_nostop:
        words = [word.rstrip(",") for word in words[:-1] if word != ","]
    if call.batch:
        state.out.show(Text(f". {call.action} {' '.join(call.words)}", "input"))
    with state.out.quiet(call.action == "run"):
        run_do_file(state, words[0], words[1:], keeps_going=has_nostop)


def _run_profile(state: State) -> None:
    """The profile.do of the working folder, or else of the home folder."""
    for path in (state.path("profile.do"), state.path("~/profile.do")):
        if path.is_file():
            state.out.show(f"Running {path} ...")
            try:
                with state.out.quiet():
                    run_do_file(state, str(path))
            except StataError as error:
                error.hint = error.hint or "statlasso --no-profile skips profile.do"
                raise
            return


def _list_failures(failures: Sequence[StataError], *, with_count: bool) -> None:
    with contextlib.suppress(OSError):
        sys.stdout.flush()
    if with_count and failures:
        print(f"{len(failures)} failed:", file=sys.stderr)
    for error in failures:
        position = error.position
        where = f"{position.source or '<commands>'}:{position.line}" if position else "statlasso"
        print(f"{where}: r({error.rc}); {' '.join(str(error).split())}", file=sys.stderr)


def _read_mapping(text: str) -> tuple[str, str]:
    old, _, new = text.rpartition("=")
    if not old or not new:
        raise argparse.ArgumentTypeError("expected OLD=NEW")
    # A relative folder is meant from where statlasso starts, wherever the do-file goes later.
    return old, new if "://" in new else Path(new).expanduser().resolve().as_posix()


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser("statlasso", _USAGE, "Run Stata lasso do-files.")
    add = parser.add_argument
    add("action", nargs="?", help=argparse.SUPPRESS)
    add("words", nargs="*", help=argparse.SUPPRESS)
    add("-c", dest="commands", help="run these commands")
    add("-b", "-e", dest="batch", action="store_true", help="write the output to FILE's .log")
    add("-q", action="store_true", help="accepted, as by Stata; batch runs have no banner")
    add("--keep-going", action="store_true", help="report each failing line, and go on")
    add(
        "--map",
        type=_read_mapping,
        action="append",
        default=[],
        metavar="OLD=NEW",
        help="replace the start of paths and URLs; repeatable",
    )
    add("--no-profile", action="store_true", help="do not run profile.do first")
    add("--version", action="store_true", help="show the version")
    call = parser.parse_intermixed_args(argv)
    if call.version:
        from importlib.metadata import version

        print(f"statlasso {version('statlasso')}")
        parser.exit()
    if call.action and call.action.endswith(".do"):
        call.action, call.words = "do", [call.action, *call.words]
    if call.action not in (None, "do", "run", "check"):
        parser.error(f"expected do, run or check, not {call.action}")
    if (call.action and not call.words) or (call.batch and call.action not in ("do", "run")):
        parser.error("a do-file is required")
    if call.action and call.commands is not None:
        parser.error("-c takes no do-file")
    return call
