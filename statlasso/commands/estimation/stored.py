"""`estimates store`, `restore`, `replay`, `dir`, `query`, `drop` and `clear`."""

import dataclasses
import fnmatch
from collections.abc import Sequence

from statlasso.data.names import abbreviate
from statlasso.errors import StataError
from statlasso.language.kinds import NAME, RAW, TEXT, Kind, list_of
from statlasso.language.spelling import did_you_mean
from statlasso.language.syntax import argument, flag, option, whole_line
from statlasso.output.table import Column, Table
from statlasso.runtime.command import Command, command
from statlasso.runtime.interpreter import run_command
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

ESTIMATES = Kind("names", list_of(RAW).read, "estimates")
ACTIVE = "active"

_STORED = "regress score age\nestimates store small\n"


def find_estimates(state: State, names: Sequence[str]) -> list[tuple[str, Estimates]]:
    """Each name may be `.`, `_all` or a pattern. No names stand for the active estimates."""
    found = []
    for name in names or ["."]:
        if name == ".":
            active = state.active_estimates()
            is_stored = state.stored_estimates.get(active.name) is active
            found.append((active.name if is_stored else ACTIVE, active))
            continue
        pattern = "*" if name == "_all" else name
        matches = [each for each in state.stored_estimates if fnmatch.fnmatchcase(each, pattern)]
        if not matches:
            hint = did_you_mean(name, state.stored_estimates)
            raise StataError(f"estimation result {name} not found", 111, hint=hint, word=name)
        found += [(each, state.stored_estimates[each]) for each in matches]
    return found


def store_estimates(state: State, name: str, title: str | None = None) -> None:
    active = state.active_estimates()
    results = {**active.results, "estimates_title": title} if title else active.results
    state.estimates = dataclasses.replace(active, name=name, results=results)
    state.stored_estimates.pop(name, None)
    state.stored_estimates[name] = state.estimates


@command("ESTimates STOre", example=_STORED)
class Store(Command):
    """Keep the active estimates under a name."""

    name: str = argument(NAME)
    moves: bool = flag("nocopy", "leave no estimates active")
    title: str | None = option("Title", TEXT, "a title for them")

    def run(self, state: State) -> None:
        store_estimates(state, self.name, self.title)
        if self.moves:
            state.estimates = None


@command("ESTimates REStore", example=_STORED + "estimates restore small")
class Restore(Command):
    """Make stored estimates the active ones."""

    name: str = argument(dataclasses.replace(NAME, suggests="estimates"))

    def run(self, state: State) -> None:
        name, state.estimates = find_estimates(state, [self.name])[0]
        state.out.show(f"(results {name} are active now)")


@command("ESTimates Replay", example=_STORED + "estimates replay small")
class Replay(Command):
    """Show stored estimates again. Options after a comma go to their command."""

    rest: str = whole_line(dataclasses.replace(RAW, placeholder="[names] [, options]"))

    def run(self, state: State) -> None:
        names, comma, options = self.rest.partition(",")
        active, rule = state.estimates, "-" * state.out.line_size
        try:
            for name, shown in find_estimates(state, names.split()):
                state.estimates = shown
                state.out.show(
                    "", rule, "active results" if name == ACTIVE else f"Model {name}", rule
                )
                run_command(state, (shown.text("cmd2") or shown.text("cmd")) + comma + options)
        finally:
            state.estimates = active


def _directory_row(name: str, estimates: Estimates) -> tuple[str, str, str, int | None, str]:
    b, title = estimates.matrix("b"), estimates.text("estimates_title") or estimates.text("title")
    outcome, size = abbreviate(estimates.text("depvar"), 12), b.shape[1] if b else None
    return abbreviate(name, 12), f" {estimates.text('cmd')}", outcome, size, f"  {title}"


@command("ESTimates dir", example=_STORED + "estimates dir")
class Directory(Command):
    """List the stored estimates."""

    listed: tuple[str, ...] = argument(ESTIMATES, default=())

    def run(self, state: State) -> None:
        found = list(state.stored_estimates.items())
        if self.listed:
            found = find_estimates(state, self.listed)
        rows = [_directory_row(name, each) for name, each in found]
        columns = [
            Column("Name", 12, pad=1, bar=True),
            Column(" Command", max([8, *(len(row[1]) for row in rows)]), align="<"),
            Column("Dependent\nvariable", 12),
            Column("Number of\nparam.", 11),
            Column("  Title", max([7, *(len(row[-1]) for row in rows)]), align="<"),
        ]
        if rows:
            state.out.show("", Table(columns, rows, framed=True))
        state.post_r({"names": " ".join(name for name, _ in found)})


@command("ESTimates Query", example=_STORED + "estimates query")
class Query(Command):
    """Say whether the active estimates have been stored."""

    def run(self, state: State) -> None:
        name, active = find_estimates(state, ())[0]
        stored = "not yet stored" if name == ACTIVE else f"also stored as {name}"
        state.out.show(f"(active results produced by {active.text('cmd')}; {stored})")


@command("ESTimates drop", example=_STORED + "estimates drop small")
class Drop(Command):
    """Forget stored estimates."""

    listed: tuple[str, ...] = argument(ESTIMATES)

    def run(self, state: State) -> None:
        if self.listed in (("_all",), ("*",)):
            state.stored_estimates.clear()
            return
        for name, _ in find_estimates(state, self.listed):
            state.stored_estimates.pop(name, None)


@command("ESTimates clear", example="estimates clear")
class Clear(Command):
    """Forget all stored estimates."""

    def run(self, state: State) -> None:
        state.stored_estimates.clear()
