"""`log`."""

from datetime import datetime
from pathlib import Path

from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import FILENAME, NAME, RAW
from statlasso.language.syntax import argument, flag, option, using
from statlasso.output.logs import Log
from statlasso.runtime.command import Command, command
from statlasso.runtime.state import State, with_default_suffix

_UNNAMED = "<unnamed>"
_OPENED = "log using session.log, replace\n"


def _logs(state: State, name: str) -> dict[str, Log]:
    logs = {key: log for key, log in state.out.logs.items() if name in (key, "_all")}
    if not logs and name != "_all":
        raise StataError("no log file open", 606)
    return logs


def _banner(name: str, log: Log, event: str) -> str:
    now = datetime.now()
    lines = {"name": name, "log": log.path, "log type": log.kind}
    lines |= {event: f"{now.day:2} {now:%b %Y, %H:%M:%S}"} if event else {}
    return "\n".join(f"{label:>10}:  {value}" for label, value in lines.items())


@command("log", example=_OPENED + "summarize age\nlog close")
class LogUsing(Command):
    """Copy the commands and their output to a file: SMCL, or text if its name ends in .log."""

    filename: str | None = using(FILENAME, default=None)
    replace: bool = flag("replace", "overwrite the file if it exists")
    appends: bool = flag("append", "add to the file")
    is_text: bool = flag("Text", "write plain text")
    is_smcl: bool = flag("Smcl", "write SMCL")
    name: str = option("name", NAME, "tell this log from others", default=_UNNAMED)
    is_silent: bool = flag("nomsg", "leave out the header")

    def run(self, state: State) -> None:
        if self.filename is None:
            LogQuery().run(state)
            return
        if (self.replace and self.appends) or (self.is_text and self.is_smcl):
            raise syntax_error("these options may not be combined")
        if self.name in state.out.logs:
            raise StataError("log file already open", 604, hint="close it with log close")
        shown_as = with_default_suffix(self.filename, ".log" if self.is_text else ".smcl")
        path = state.path(shown_as)
        if path.exists() and not (self.replace or self.appends):
            raise StataError(f"file {shown_as} already exists", 602)
        if self.replace and not path.exists():
            state.out.show(f"(file {path} not found)")
        is_smcl = self.is_smcl or (not self.is_text and Path(shown_as).suffix == ".smcl")
        state.out.logs[self.name] = log = Log(path, is_smcl=is_smcl, appends=self.appends)
        if not self.is_silent:
            state.out.show("-" * state.out.line_size, _banner(self.name, log, "opened on"))


class _Named(Command):
    name: str = argument(RAW, default=_UNNAMED)


@command("log Close", example=_OPENED + "log close")
class LogClose(_Named):
    """Close a log, or `_all`."""

    def run(self, state: State) -> None:
        for name, log in _logs(state, self.name).items():
            state.out.show(_banner(name, log, "closed on"), "-" * state.out.line_size)
            del state.out.logs[name]
            log.close()


@command("log OFf", example=_OPENED + "log off\nlog close")
class LogOff(_Named):
    """Pause a log."""

    def run(self, state: State) -> None:
        for name, log in _logs(state, self.name).items():
            state.out.show(_banner(name, log, "paused on"), "-" * state.out.line_size)
            log.is_on = False


@command("log on", example=_OPENED + "log off\nlog on\nlog close")
class LogOn(_Named):
    """Resume a log."""

    def run(self, state: State) -> None:
        for name, log in _logs(state, self.name).items():
            log.is_on = True
            state.out.show("-" * state.out.line_size, _banner(name, log, "resumed on"))


@command("log Query", example="log query")
class LogQuery(_Named):
    """Say whether a log is open."""

    def run(self, state: State) -> None:
        logs = [(key, log) for key, log in state.out.logs.items() if self.name in (key, "_all")]
        state.out.show(*(_banner(name, log, "") for name, log in logs), *["(closed)"] * (not logs))
        state.post_r({})
        for name, log in logs[:1]:
            status = "on" if log.is_on else "off"
            state.post_r(
                {"name": name, "filename": str(log.path), "status": status, "type": log.kind}
            )
