"""`by` and `bysort`."""

from typing import ClassVar

from statlasso.commands.describe.frequencies import value_texts
from statlasso.errors import StataError, syntax_error
from statlasso.language.binding import bind
from statlasso.language.kinds import VARLIST, Kind
from statlasso.language.syntax import Syntax, argument, flag, whole_line
from statlasso.language.varlists import Group, Varlist
from statlasso.output.text import Text
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import Runs, sorted_data
from statlasso.runtime.interpreter import BREAK, parse_command, report_error, run_command
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables


class _Groups(Syntax):
    varlist: Varlist = argument(VARLIST)
    sorts: bool = flag("Sort", "sort the data first")
    keeps_going: bool = flag("rc0", "go on to the next group after a failure")


def _read(text: str) -> tuple[_Groups, str]:
    groups, colon, inner = text.partition(":")
    if not colon or not inner.strip():
        raise syntax_error(hint="write by varlist: command")
    return bind(_Groups, groups), inner.strip()


@command("by", example="by region, sort: summarize age")
class By(Command):
    """Repeat a command for each group of sorted rows. Variables in parentheses only order them."""

    runs_commands = True
    always_sorts: ClassVar[bool] = False

    parts: tuple[_Groups, str] = whole_line(
        Kind("varlist [(varlist)] [, sort rc0]: command", _read, "variables")
    )

    @property
    def inner(self) -> str:
        return self.parts[1]

    def run(self, state: State) -> None:
        repeated = self._repeated(state)
        before = state.data
        try:
            names = self._sort(state)
            runs = Runs.of([state.data[name].stored for name in names], state.data.n_rows)
            if repeated.under_by == "once":
                state.by_runs = runs
                run_command(state, self.inner)
            else:
                self._for_each(state, names, runs)
        except StataError:
            state.data = before
            raise
        finally:
            state.by_runs = state.by_rows = None

    def _repeated(self, state: State) -> Command:
        """The command behind any prefixes, such as `quietly`."""
        repeated = parse_command(state, self.inner)
        while repeated.inner and not isinstance(repeated, By):
            repeated = parse_command(state, repeated.inner)
        if repeated.under_by == "refused":
            name = repeated.names[0].lower() if repeated.names else self.inner.split()[0]
            raise StataError(f"{name} may not be combined with by", 190)
        return repeated

    def _sort(self, state: State) -> list[str]:
        """Returns the variables that define the groups."""
        groups = self.parts[0]
        keys = tuple(dict.fromkeys(each.name for each in find_variables(state, groups.varlist)))
        if not (groups.sorts or self.always_sorts) and state.data.sorted_by[: len(keys)] != keys:
            raise StataError("not sorted", 5, hint="write bysort in place of by")
        state.data = sorted_data(state.data, keys)
        outer = tuple(each for each in groups.varlist if not isinstance(each, Group))
        return [each.name for each in find_variables(state, outer)]

    def _for_each(self, state: State, names: list[str], runs: Runs) -> None:
        data, width = state.data, state.out.line_size
        texts = [value_texts(data, data[name], data[name].values(runs.starts)) for name in names]
        for group in range(len(runs.starts)):
            title = ", ".join(
                f"{name} = {own[group]}" for name, own in zip(names, texts, strict=True)
            )
            state.out.show("", Text("-" * width, "rule"), f"-> {title}")
            state.by_rows = runs.codes == group
            try:
                run_command(state, self.inner)
            except StataError as error:
                if error.rc == 2000:  # an empty group is no failure
                    state.out.show(str(error))
                elif self.parts[0].keeps_going and error.rc != BREAK:
                    report_error(state, error)
                else:
                    raise


@command("BYSort", example="bysort district (age): generate youngest = _n == 1")
class BySort(By):
    """Sort the data, and repeat a command for each group."""

    always_sorts = True
