"""`test`, `testparm`, `lincom` and `nlcom`."""

import contextlib
import math
import re

import numpy as np

from statlasso.commands.estimation.coefficient_table import Coefficients, DisplayOptions
from statlasso.commands.estimation.combinations import Combinations
from statlasso.data.formats import formatted
from statlasso.errors import StataError, syntax_error
from statlasso.language.clauses import split_pieces
from statlasso.language.expression_tree import Expression
from statlasso.language.kinds import EXPRESSION, VARLIST, Kind
from statlasso.language.syntax import argument, flag
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats
from statlasso.numerics.symmetric import InOrderCholesky
from statlasso.numerics.tails import chi2_p, f_p
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.columns import plain_column
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Result
from statlasso.runtime.state import State

_FITTED = "regress score treated age i.region\n"
_EQUATION_PREFIX = re.compile(r"(?<![\w\]])\[(\w+)\](?!_b\[)([\w.#]+)")


def _read_expression(text: str) -> Expression:
    """[equation]name is one more way to write _b[equation:name]."""
    return EXPRESSION.read(_EQUATION_PREFIX.sub(r"_b[\1:\2]", text))


def _groups(text: str) -> list[str]:
    """What stands in each pair of parentheses, if the text is nothing but such pairs."""
    pieces = split_pieces(text)
    return [each[1:-1] for each in pieces] if all(each[0] == "(" for each in pieces) else [text]


def _show_test(state: State, model: Combinations, constraints: list[Floats]) -> None:
    rows = np.array(constraints)
    slopes, distances = rows[:, :-1], rows @ np.append(model.b, 1)
    factor = InOrderCholesky(slopes @ model.variance @ slopes.T)
    wald, df = float(distances @ factor.solve(distances)), int(factor.is_kept.sum())
    wald = wald if df else math.nan
    state.out.show("", *(f" ({n:2})  {model.equation(row)}" for n, row in enumerate(rows, 1)))
    state.out.show(
        *(f"       Constraint {n + 1} dropped" for n in np.flatnonzero(~factor.is_kept)), ""
    )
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
        Kind("coefficients | exp = exp | (...) (...)", _groups, "variables")
    )

    def run(self, state: State) -> None:
        model, constraints = Combinations(state), []
        for text in self.groups:
            if "=" in text:
                first, *others = (
                    model.linear(_read_expression(side)) for side in re.split("==?", text)
                )
                constraints += [first - other for other in others]
            else:
                constraints += _listed(model, text)
        _show_test(state, model, constraints)


def _listed(model: Combinations, text: str) -> list[Floats]:
    """Words that each name coefficients; or else one expression, which is to be zero."""
    try:
        return [model.linear(_read_expression(word)) for word in text.split()]
    except StataError:
        if not re.search(r"\s[-+*/]|[-+*/]\s", text.replace("* ", " ")) and text.strip():
            with contextlib.suppress(StataError):
                if places := model.places_of(VARLIST.read(text)):
                    return list(np.eye(len(model.b) + 1)[places])
            raise
        return [model.linear(_read_expression(text))]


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


@command("lincom", example=_FITTED + "lincom treated + 10*age")
class LinearCombination(Command, DisplayOptions):
    """Estimate a linear combination of coefficients."""

    expression: Expression = argument(Kind("exp", _read_expression, "variables"))
    odds: bool = flag("or", "show it as an odds ratio")
    rate: bool = flag("IRr", "as an incidence-rate ratio")
    hazard: bool = flag("hr", "as a hazard ratio")
    exponential: bool = flag("EForm", "as exp(b)")

    def run(self, state: State) -> None:
        model = Combinations(state)
        terms = model.linear(self.expression)
        value, error = (
            terms @ np.append(model.b, 1),
            math.sqrt(max(float(terms[:-1] @ model.variance @ terms[:-1]), 0)),
        )
        odds = self.odds or model.estimates.text("cmd") == "logistic"
        headings = {
            "Odds ratio": odds,
            "IRR": self.rate,
            "Haz. ratio": self.hazard,
            "exp(b)": self.exponential,
        }
        heading = next((text for text, is_asked in headings.items() if is_asked), "")
        shown = Coefficients(
            model.estimates.text("depvar"),
            ["(1)"],
            [plain_column("(1)")],
            np.array([value]),
            np.array([error]),
            model.df,
            exponentiated_as=heading,
        )
        state.out.show("", f" ( 1)  {model.equation(terms)}", "")
        self.show_coefficients(state, shown)
        table = state.r["table"]
        assert isinstance(table, Matrix)
        names = "estimate", "se", "z" if model.df is None else "t", "p", "lb", "ub"
        state.post_r(
            {
                "df": model.df,
                **dict(zip(names, table.values[:, 0], strict=False)),
                "level": state.r["level"],
            }
        )


def _read_named(text: str) -> dict[str, tuple[str, Expression]]:
    named = {}
    for number, group in enumerate(_groups(text), 1):
        match = re.fullmatch(r"\s*(?:(\w+)\s*:)?\s*(.*?)\s*", group, re.S)
        assert match is not None
        named[match[1] or f"_nl_{number}"] = match[2], _read_expression(match[2])
    return named


@command("nlcom", example=_FITTED + "nlcom (years: _b[treated]/_b[age])")
class NonlinearCombination(Command, DisplayOptions):
    """Estimate functions of coefficients, written with _b[], by the delta method."""

    named: dict[str, tuple[str, Expression]] = argument(Kind("([name:] exp) ...", _read_named))
    posts: bool = flag("post", "make them the active estimates")

    def run(self, state: State) -> None:
        model, names = Combinations(state), list(self.named)
        values, gradients = map(
            np.array, zip(*(model.nonlinear(e) for _, e in self.named.values()), strict=True)
        )
        if not gradients.any(axis=1).all():
            raise syntax_error("expression does not depend on a coefficient", hint="write _b[name]")
        variance, outcome = gradients @ model.variance @ gradients.T, model.estimates.text("depvar")
        state.out.show("", *(f"{name:>12}: {text}" for name, (text, _) in self.named.items()), "")
        columns = [plain_column(name) for name in names]
        self.show_coefficients(
            state,
            Coefficients(outcome, names, columns, values, np.sqrt(np.diag(variance).clip(min=0))),
        )
        results: dict[str, Result] = {
            "N": model.estimates.number("N"),
            "b": Matrix.of(values, ["y1"], names),
            "V": Matrix.of(variance, names, names),
        }
        state.post_r({**state.r, **results})
        if self.posts:
            rows = state.data.marked_rows(model.estimates.sample)
            state.post_e({**results, "cmd": "nlcom", "depvar": outcome, "properties": "b V"}, rows)
