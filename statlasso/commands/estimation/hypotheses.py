"""`test` and `testparm`."""

import contextlib
import math
import re
import weakref

import numpy as np

from statlasso.commands.estimation.combinations import Combinations, parenthesized, read_expression
from statlasso.data.formats import formatted
from statlasso.errors import StataError
from statlasso.language.kinds import VARLIST, Kind
from statlasso.language.syntax import argument, flag
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats
from statlasso.numerics.symmetric import InOrderCholesky
from statlasso.numerics.tails import chi2_p, f_p
from statlasso.runtime.command import Command, command
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State

_FITTED = "regress score treated age i.region\n"
_SPACED_OPERATOR = re.compile(r"\s[-+*/]|[-+/]\s")
# The constraints last tested, for `accumulate`. They last as long as their estimates.
_TESTED: weakref.WeakKeyDictionary[Estimates, list[Floats]] = weakref.WeakKeyDictionary()


def _show_test(state: State, model: Combinations, constraints: list[Floats]) -> None:
    _TESTED[model.estimates] = constraints
    rows = np.array(constraints)
    slopes, distances = rows[:, :-1], rows @ np.append(model.b, 1)
    factor = InOrderCholesky(slopes @ model.variance @ slopes.T)
    wald, df = float(distances @ factor.solve(distances)), int(factor.is_kept.sum())
    wald = wald if df else math.nan
    state.out.show("", *(f" ({n:2})  {model.equation(row)}" for n, row in enumerate(rows, 1)))
    for place in np.flatnonzero(~factor.is_kept):
        state.out.show(f"       Constraint {place + 1} dropped")
    state.out.show("")
    if model.df is None:
        name, label, value, p = "chi2", f"chi2({df:3})", wald, chi2_p(wald, df)
    else:
        value = wald / max(df, 1)
        name, label, p = "F", f"F({df:3},{model.df:6.0f})", f_p(value, df, model.df)
    state.out.show(
        f"{label:>20} ={formatted(value, '%8.2f')}",
        f"{f'Prob > {name}':>20} ={formatted(p, '%10.4f')}",
    )
    state.post_r({"drop": df < len(rows), "df_r": model.df, name: value, "df": df, "p": p})


@command("TEst", example=_FITTED + "test treated = 2\ntest 2.region 3.region")
class Test(Command):
    """Test that coefficients are zero, or that linear equations in them hold."""

    groups: list[str] = argument(
        Kind("coefficients | exp = exp | (...) (...)", parenthesized, "variables"), default=[]
    )
    accumulates: bool = flag("Accumulate", "test these together with those last tested")
    is_silent: bool = flag("NOTest", "show nothing")

    def run(self, state: State) -> None:
        model = Combinations(state)
        constraints = [row for text in self.groups for row in _constraints(model, text)]
        if self.accumulates or not self.groups:
            constraints = _TESTED.get(model.estimates, []) + constraints
        if not constraints:
            raise StataError("last test not found", 302)
        with state.out.quiet(state.out.is_quiet or self.is_silent):
            _show_test(state, model, constraints)


def _constraints(model: Combinations, text: str) -> list[Floats]:
    if "=" in text:
        first, *others = (model.linear(read_expression(side)) for side in re.split("==?", text))
        return [first - other for other in others]
    if _SPACED_OPERATOR.search(text):
        return [model.linear(read_expression(text))]
    return [row for word in text.split() for row in _named(model, word)]


def _named(model: Combinations, word: str) -> list[Floats]:
    """One coefficient or expression; or else several coefficients, as in i.region or x*."""
    try:
        return [model.linear(read_expression(word))]
    except StataError:
        with contextlib.suppress(StataError):
            if places := model.places_of(VARLIST.read(word)):
                return list(np.eye(len(model.b) + 1)[places])
        raise


@command("testparm", example=_FITTED + "testparm i.region")
class TestParameters(Command):
    """Test that the coefficients of a list of variables are all zero."""

    varlist: Varlist = argument(VARLIST)
    are_equal: bool = flag("Equal", "test that they are equal instead")

    def run(self, state: State) -> None:
        model = Combinations(state)
        rows = np.eye(len(model.b) + 1)[sorted(model.places_of(self.varlist))]
        if len(rows) <= self.are_equal:
            raise StataError(
                "no such variables;\n"
                "the specified varlist does not identify any testable coefficients",
                111,
            )
        _show_test(state, model, list(rows[1:] - rows[0] if self.are_equal else rows))
