"""`lincom` and `nlcom`."""

import math
import re

import numpy as np

from statlasso.commands.estimation.coefficient_table import Coefficients, DisplayOptions
from statlasso.commands.estimation.combinations import Combinations, parenthesized, read_expression
from statlasso.errors import syntax_error
from statlasso.language.expression_tree import Expression
from statlasso.language.kinds import Kind
from statlasso.language.syntax import argument, flag
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.columns import plain_column
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates, Result
from statlasso.runtime.state import State

_FITTED = "regress score treated age i.region\n"


@command("lincom", example=_FITTED + "lincom treated + 10*age")
class LinearCombination(Command, DisplayOptions):
    """Estimate a linear combination of coefficients."""

    expression: Expression = argument(Kind("exp", read_expression, "variables"))
    odds: bool = flag("or", "show it as an odds ratio")
    rate: bool = flag("IRr", "as an incidence-rate ratio")
    hazard: bool = flag("hr", "as a hazard ratio")
    exponential: bool = flag("EForm", "as exp(b)")

    def run(self, state: State) -> None:
        model = Combinations(state)
        terms = model.linear(self.expression)
        value = terms @ np.append(model.b, 1)
        error = math.sqrt(max(float(terms[:-1] @ model.variance @ terms[:-1]), 0))
        shown = Coefficients(
            model.estimates.text("depvar"),
            ["(1)"],
            [plain_column("(1)")],
            np.array([value]),
            np.array([error]),
            model.df,
            exponentiated_as=self._heading(model.estimates),
        )
        state.out.show("", f" ( 1)  {model.equation(terms)}", "")
        self.show_coefficients(state, shown)
        table = state.r["table"]
        assert isinstance(table, Matrix)
        names = "estimate", "se", "z" if model.df is None else "t", "p", "lb", "ub"
        results = dict(zip(names, table.values[:, 0], strict=False))
        state.post_r({"df": model.df, **results, "level": state.r["level"]})

    def _heading(self, estimates: Estimates) -> str:
        headings = {
            "Odds ratio": self.odds or estimates.text("cmd") == "logistic",
            "IRR": self.rate,
            "Haz. ratio": self.hazard,
            "exp(b)": self.exponential,
        }
        return next((text for text, is_asked in headings.items() if is_asked), "")


def _read_named(text: str) -> dict[str, tuple[str, Expression]]:
    named = {}
    for number, group in enumerate(parenthesized(text), 1):
        match = re.fullmatch(r"\s*(?:(\w+)\s*:)?\s*(.*?)\s*", group, re.S)
        assert match is not None
        named[match[1] or f"_nl_{number}"] = match[2], read_expression(match[2])
    return named


@command("nlcom", example=_FITTED + "nlcom (years: _b[treated]/_b[age])")
class NonlinearCombination(Command, DisplayOptions):
    """Estimate functions of coefficients, written with _b[], by the delta method."""

    named: dict[str, tuple[str, Expression]] = argument(Kind("([name:] exp) ...", _read_named))
    posts: bool = flag("post", "make them the active estimates")

    def run(self, state: State) -> None:
        model, names = Combinations(state), list(self.named)
        evaluated = [model.nonlinear(expression) for _, expression in self.named.values()]
        values = np.array([value for value, _ in evaluated])
        gradients = np.array([gradient for _, gradient in evaluated])
        if not gradients.any(axis=1).all():
            raise syntax_error("expression does not depend on a coefficient", hint="write _b[name]")
        variance, outcome = gradients @ model.variance @ gradients.T, model.estimates.text("depvar")
        state.out.show("", *(f"{name:>12}: {text}" for name, (text, _) in self.named.items()), "")
        columns = [plain_column(name) for name in names]
        errors = np.sqrt(np.diag(variance).clip(min=0))
        self.show_coefficients(state, Coefficients(outcome, names, columns, values, errors))
        results: dict[str, Result] = {
            "N": model.estimates.number("N"),
            "b": Matrix.of(values, ["y1"], names),
            "V": Matrix.of(variance, names, names),
        }
        state.post_r({**state.r, **results})
        if self.posts:
            rows = state.data.marked_rows(model.estimates.sample)
            state.post_e({**results, "cmd": "nlcom", "depvar": outcome, "properties": "b V"}, rows)
