"""`display`."""

from statlasso.language.expressions import DisplayItem, parse_display
from statlasso.language.kinds import Kind
from statlasso.language.syntax import whole_line
from statlasso.runtime.command import Command, command
from statlasso.runtime.display import write_items
from statlasso.runtime.state import State


@command("DIsplay", example='display "mean age: " %5.1f 1234/29')
class Display(Command):
    """Show strings and the values of expressions.

    Between them may stand a %format, `as text`, `as result`, `as error`, _newline(#), _column(#),
    _skip(#), _dup(#), _char(#), _asis and _continue. Strings may hold SMCL, such as {hline 20}.
    """

    items: tuple[DisplayItem, ...] = whole_line(Kind("items", parse_display, "variables"))

    def run(self, state: State) -> None:
        write_items(state, self.items, state.out)
