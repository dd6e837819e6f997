"""`egen`."""

from typing import NamedTuple

import numpy as np

from statlasso.commands.data.columns import LONGEST_LABEL, by_groups, spread, with_labels_attached
from statlasso.commands.data.egen import across_rows, down_rows
from statlasso.commands.data.egen.request import Function, FunctionOptions, Made, Request
from statlasso.data.missing import MISSING, from_nan
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import NEW_VARIABLE, VARLIST, Kind, NewVariable
from statlasso.language.spelling import did_you_mean
from statlasso.language.syntax import Subset, argument, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Ints
from statlasso.runtime.command import Command, command
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import add_variable, check_new_variable

_FUNCTIONS = down_rows.FUNCTIONS | across_rows.FUNCTIONS


class _Definition(NamedTuple):
    target: NewVariable
    function: str
    argument: str


def _read_definition(text: str) -> _Definition:
    target, _, call = text.partition("=")
    pieces = split_pieces(call)
    if not target.strip() or len(pieces) != 2 or not pieces[1].startswith("("):
        raise syntax_error(hint="write egen newvar = function(arguments)")
    if (name := pieces[0]) not in _FUNCTIONS:
        hint = did_you_mean(name, _FUNCTIONS)
        raise StataError(f"unknown egen function {name}()", 133, hint=hint, word=name)
    return _Definition(NEW_VARIABLE.read(target), name, pieces[1][1:-1])


@command("egen", example="egen typical = median(income), by(region)")
class Egen(Command, FunctionOptions):
    """Create a variable from a statistic of its group, or of its row.

    Down the rows: count, total, mean, sd, min, max, median, pctile, iqr, skew, kurt, mad, mdev,
    mode, std, pc, rank, seq, group, tag and cut. Across a row: rowtotal, rowmean, rowsd, rowmin,
    rowmax, rowmedian, rowpctile, rowmiss, rownonmiss, rowfirst, rowlast, anycount, anymatch,
    anyvalue, diff, concat and ends.
    """

    under_by = "once"

    definition: _Definition = argument(
        Kind("[type] newvar = function(arguments)", _read_definition, "variables")
    )
    subset: Subset = if_in()
    by: Varlist = option("by", VARLIST, "within these groups", default=())

    def __post_init__(self) -> None:
        allowed = _FUNCTIONS[self.definition.function].options
        for name, slot in FunctionOptions.slots.items():
            if name not in allowed and getattr(self, name) is not slot.default:
                raise syntax_error(f"option {slot.spellings[0].name} not allowed")

    def run(self, state: State) -> None:
        target, name, text = self.definition
        function = _FUNCTIONS[name]
        check_new_variable(state, target.name)
        if (self.by or state.by_runs) and not function.allows_by:
            raise StataError(f"egen ... {name}() may not be combined with by", 190)
        rows = np.flatnonzero(selected_rows(state, self.subset))
        result = function.make(Request(state, text, self, rows, by_groups(state, self.by, rows)))
        made = result if isinstance(result, Made) else Made(result)
        variable = self._variable(state, function, made, rows)
        if made.labels:
            table = self.table or target.name
            variable = with_labels_attached(variable, table, made.labels)
            state.data = state.data.with_value_label(table, made.labels)
        add_variable(state, variable)

    def _variable(self, state: State, function: Function, made: Made, rows: Ints) -> Variable:
        target = self.definition.target
        values = spread(made.values, rows, state.data.n_rows, function.outside)
        storage = target.storage or made.storage
        if values.dtype != object:
            values = np.where(values >= MISSING, values, from_nan(values))  # .a to .z stay
            storage = storage or state.settings.default_type
        label = function.label.format(self.definition.argument)[:LONGEST_LABEL]
        return Variable.of(target.name, values, storage, label)
