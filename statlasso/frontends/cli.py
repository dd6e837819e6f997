"""The `statlasso` command."""

import argparse
import io
import sys
from collections.abc import Sequence

from statlasso.errors import StataError
from statlasso.runtime.do_files import run_do_file
from statlasso.runtime.interpreter import report_error, run_text
from statlasso.session import Session


def main(argv: Sequence[str] | None = None) -> int:
    """The exit status is 0 on success, 1 after a failed command, and 2 for a wrong call."""
    call = _argument_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    state = Session().state
    try:
        if call.action == "do":
            run_do_file(state, call.file, call.arguments)
        else:
            run_text(state, sys.stdin.read() if call.commands is None else call.commands)
    except StataError as error:
        report_error(state, error)
        return 1
    state.out.flush()
    return 0


def _argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="statlasso", description="Run Stata lasso do-files.")
    parser.add_argument("-c", dest="commands", help="run these commands, one a line")
    actions = parser.add_subparsers(dest="action")
    do = actions.add_parser("do", help="run a do-file")
    do.add_argument("file")
    do.add_argument("arguments", nargs="*", help="become the locals `1', `2', ...")
    return parser
