"""`return list` and `ereturn list`."""

from collections.abc import Iterator

from statlasso.data.formats import formatted
from statlasso.language.syntax import flag
from statlasso.runtime.command import Command, command
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Result, Results
from statlasso.runtime.state import State

_LONGEST_TEXT = 200


def _entry(name: str, value: Result, line_size: int) -> str:
    if isinstance(value, Matrix):
        return f"{name:>22} :  {value.shape[0]} x {value.shape[1]}"
    if isinstance(value, str):
        room = min(line_size - 27, _LONGEST_TEXT)
        return f'{name:>22} : "{value if len(value) <= room else value[: room - 2] + ".."}"'
    return f"{name:>22} =  {formatted(value, '%18.0g').strip()}"


def listing(store: str, results: Results, line_size: int, prefix: str = "") -> Iterator[str]:
    for title, kind in (("scalars", float), ("macros", str), ("matrices", Matrix)):
        own = {name: value for name, value in results.items() if isinstance(value, kind)}
        if own:
            yield from ("", f"{prefix}{title}:")
            yield from (_entry(f"{store}({name})", value, line_size) for name, value in own.items())


class _Listing(Command):
    shows_hidden: bool = flag("all", "accepted; no result is hidden")


@command("RETurn LIst", example="summarize age\nreturn list")
class ReturnList(_Listing):
    """Show the results in r()."""

    def run(self, state: State) -> None:
        state.out.show(*listing("r", state.r, state.out.line_size))


@command("ERETurn LIst", example="regress score age\nereturn list")
class EReturnList(_Listing):
    """Show the results in e()."""

    def run(self, state: State) -> None:
        state.out.show(*listing("e", state.e, state.out.line_size))
        if state.estimates and "b" in state.e:
            state.out.show("", "functions:", f"{'e(sample)':>22}")


@command("ERETurn clear", example="ereturn clear")
class EReturnClear(Command):
    """Forget the active estimates."""

    def run(self, state: State) -> None:
        state.estimates = None
