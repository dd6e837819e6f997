"""What an egen function is given, and the options that some of them take."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from statlasso.data.storage import StorageType
from statlasso.data.variable import Variable
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import (
    EXPRESSION,
    FORMAT,
    NAME,
    NUMLIST,
    TEXT,
    VARLIST,
    InvalidValue,
    integer,
    real,
)
from statlasso.language.syntax import Syntax, flag, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import AnyArray, Floats, Ints
from statlasso.runtime.evaluation import evaluate_column, evaluate_numbers
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_numeric_variables, find_variables


class FunctionOptions(Syntax):
    missing: bool = flag("Missing", "group, tag, mode: missing is a value; totals: keep it")
    label: bool = flag("Label", "group, cut: label the numbers")
    table: str | None = option("Label LName", NAME, "group: the same, under this name")
    autotype: bool = flag("AUTOtype", "group: use the smallest storage type")
    p: str | None = option("p", TEXT, "pctile: the percentile; concat, ends: short for punct()")
    prop: bool = flag("prop", "pc: a proportion, not a percentage")
    field: bool = flag("Field", "rank: the highest is 1, and ties share it")
    track: bool = flag("Track", "rank: the lowest is 1, and ties share it")
    unique: bool = flag("Unique", "rank: break ties by the order of the rows")
    at: tuple[float, ...] | None = option("at", NUMLIST, "cut: the breaks")
    group: int | None = option("Group", integer(1), "cut: so many equal groups")
    icodes: bool = flag("ICodes", "cut: number the groups from 0")
    mean: float | None = option("Mean", real(), "std: the new mean")
    sd: float | None = option("sd Std", real(0), "std: the new standard deviation")
    minmode: bool = flag("MINmode", "mode: the lowest of several")
    maxmode: bool = flag("MAXmode", "mode: the highest of several")
    punct: str | None = option("PUnct", TEXT, "concat, ends: what is between the parts")
    decode: bool = flag("Decode", "concat: use value labels")
    format: str | None = option("FOrmat", FORMAT, "concat: write numbers so")
    head: bool = flag("Head", "ends: the first part; the default")
    last: bool = flag("LAst", "ends: the last part")
    tail: bool = flag("TAil", "ends: all but the first part")
    trim: bool = flag("TRIm", "ends: remove blanks from both ends")
    values: tuple[float, ...] | None = option(
        "Values", NUMLIST, "anycount, anymatch, anyvalue: these"
    )
    strok: bool = flag("Strok", "rownonmiss: allow strings")
    first: int | None = option("From", integer(), "seq: the first number")
    to: int | None = option("To", integer(), "seq: the last")
    block: int | None = option("Block", integer(1), "seq: repeat each so many times")

    @property
    def percentile(self) -> str:
        """The name of the statistic that p() asks for."""
        try:
            return f"p{real(0, 100, exclusive=True).read(self.p or '50')}"
        except InvalidValue:
            raise syntax_error("p() must be between 0 and 100") from None

    @property
    def separator(self) -> str:
        return self.punct or self.p or ""


@dataclass(frozen=True, eq=False)
class Request:
    state: State
    argument: str
    options: FunctionOptions
    rows: Ints  # those within if and in
    groups: Ints  # the by-group of each of them

    @property
    def n_groups(self) -> int:
        return int(self.groups.max(initial=0)) + 1

    def column(self) -> AnyArray:
        return evaluate_column(self.state, EXPRESSION.read(self.argument), self.rows)

    def numbers(self) -> Floats:
        return evaluate_numbers(self.state, EXPRESSION.read(self.argument), self.rows)

    def variables(self) -> list[Variable]:
        return [each.take(self.rows) for each in find_variables(self.state, self._varlist())]

    def table(self) -> Floats:
        """One row for each variable."""
        variables = find_numeric_variables(self.state, self._varlist())
        return np.array([each.numbers(self.rows) for each in variables])

    def _varlist(self) -> Varlist:
        if not self.argument.strip():
            raise StataError("varlist required", 100)
        return VARLIST.read(self.argument)


class Made(NamedTuple):
    values: AnyArray  # for the request's rows; NaN is missing
    labels: dict[float, str] | None = None
    storage: StorageType | None = None  # None: the default type


class Function(NamedTuple):
    make: Callable[[Request], AnyArray | Made]
    options: tuple[str, ...] = ()
    allows_by: bool = True
    outside: float = np.nan  # the value in the rows outside if and in
    label: str = ""  # of the new variable, with {} for the argument
