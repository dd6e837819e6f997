"""The public way to run Stata commands from Python."""

import functools

from statlasso import commands
from statlasso.runtime.interpreter import run_text
from statlasso.runtime.registry import Registry
from statlasso.runtime.state import State


@functools.cache
def builtin_commands() -> Registry:
    return Registry(commands)


class Session:
    """One Stata session, with its own data, macros, results and random numbers."""

    def __init__(self) -> None:
        self.state = State(builtin_commands())

    def run(self, cmd: str, quietly: bool = False, echo: bool | None = None) -> None:
        """Run one or more commands, writing their output to `sys.stdout`.

        By default, commands are echoed when `cmd` has several lines. A failure raises
        `StataError` and prints nothing about it.
        """
        if echo is None:
            echo = "\n" in cmd.strip()
        try:
            with self.state.out.quiet(quietly):
                run_text(self.state, cmd, echo=echo)
        finally:
            self.state.out.flush()
