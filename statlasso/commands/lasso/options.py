"""The options that say how a lasso is fitted. Prediction and inference commands share them."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from statlasso.errors import syntax_error
from statlasso.language.binding import suboptions, variants
from statlasso.language.expressions import parse_expression
from statlasso.language.kinds import NUMLIST, VARIABLE, Kind, integer, real
from statlasso.language.numlists import parse_numlist
from statlasso.language.syntax import Syntax, argument, flag, option
from statlasso.numerics.arrays import Floats
from statlasso.numerics.lasso import spec
from statlasso.runtime.evaluation import evaluate_matrix
from statlasso.runtime.state import State

_POSITIVE = real(0, exclusive=True)
_FOLDS = integer(3)
NUMBERS = Kind("numlist|matname", str, "matrices")


def read_numbers(state: State, text: str) -> Floats:
    if text[0].isalpha() or text[0] == "_":
        return evaluate_matrix(state, parse_expression(text)).values.ravel()
    return np.array(parse_numlist(text))


class Selection(Syntax):
    """The suboptions of one method in selection()."""

    def rule(self, tuning: "Tuning", family: str) -> spec.Rule:
        return spec.NoSelection()


class _Search(Selection):
    all_lambdas: bool = flag("ALLlambdas", "go on past the minimum, until the stop rule")
    stopok: bool = flag("stopok", "without a minimum, accept a path that the stop rule ended")
    strict: bool = flag("strict", "fail unless a minimum is identified")
    gridminok: bool = flag("gridminok", "without a minimum, accept the end of the grid too")

    def __post_init__(self) -> None:
        if self.stopok + self.strict + self.gridminok > 1:
            raise syntax_error("only one of stopok, strict, or gridminok is allowed")

    @property
    def fallback(self) -> spec.Fallback:
        return "strict" if self.strict else "gridminok" if self.gridminok else "stopok"


class CrossValidation(_Search):
    hints: ClassVar[Mapping[str, str]] = {"nfolds": "the option is spelled folds()"}

    n_folds: int | None = option("FOLDs", _FOLDS, "number of folds; the default is 10")
    se_rule: bool = flag("serule", "take the largest lambda within one standard error")
    fold_variable: str | None = option("foldvar", VARIABLE, "use these folds (statlasso only)")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.n_folds and self.fold_variable:
            raise syntax_error("options folds() and foldvar() may not be combined")

    def validation(self, tuning: "Tuning") -> spec.CrossValidation:
        return spec.CrossValidation(
            self.n_folds or tuning.n_folds or 10,
            self.all_lambdas or tuning.all_lambdas,
            self.se_rule or tuning.se_rule,
            self.fallback,
            tuning.cv_tolerance,
        )

    def rule(self, tuning: "Tuning", family: str) -> spec.Rule:
        return self.validation(tuning)


class Adaptive(CrossValidation):
    n_steps: int = option("STEPs", integer(2, 100), "number of lassos in all", default=2)
    unpenalized: bool = flag("UNPENalized", "take the first weights from an unpenalized fit")
    ridge: bool = flag("ridge", "take the first weights from a ridge regression")
    power: float = option("power", real(0.25, 2), "weights are 1/|b|^power", default=1.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.unpenalized and self.ridge:
            raise syntax_error("only one of unpenalized or ridge is allowed")

    def rule(self, tuning: "Tuning", family: str) -> spec.Rule:
        return spec.Adaptive(
            self.validation(tuning),
            self.n_steps,
            "unpenalized" if self.unpenalized else "ridge" if self.ridge else "lasso",
            self.power,
        )


class Bic(_Search):
    postselection: bool = flag("POSTselection", "compute the BIC from the unpenalized refit")

    def rule(self, tuning: "Tuning", family: str) -> spec.Rule:
        all_lambdas = self.all_lambdas or tuning.all_lambdas
        return spec.Bic(all_lambdas, self.postselection, self.fallback, tuning.bic_tolerance)


class Plugin(Selection):
    heteroskedastic: bool = flag("HETeroskedastic", "give each variable its own penalty weight")
    homoskedastic: bool = flag("HOMoskedastic", "assume errors of equal variance")

    def __post_init__(self) -> None:
        if self.heteroskedastic and self.homoskedastic:
            raise syntax_error("only one of heteroskedastic or homoskedastic is allowed")

    def rule(self, tuning: "Tuning", family: str) -> spec.Rule:
        if family == "cox":
            raise syntax_error("selection(plugin) is not allowed with model cox")
        if self.homoskedastic and family not in ("linear", "logit"):
            raise syntax_error(f"option homoskedastic is not allowed with model {family}")
        return spec.Plugin(self.heteroskedastic or not (self.homoskedastic or family == "logit"))


def selection_kind(*methods: str) -> Kind[Selection]:
    """selection(), limited to these methods."""
    known = {
        "cv": CrossValidation,
        "ADAPTive": Adaptive,
        "PLUGin": Plugin,
        "bic": Bic,
        "none": Selection,
    }
    return variants({name: each for name, each in known.items() if name.lower() in methods})


class Grid(Syntax):
    size: int = argument(integer(1, 10_000), default=100)
    ratio: float | None = option("ratio", real(0, 1, exclusive=True), "last over first lambda")
    minimum: float | None = option("min", _POSITIVE, "the last lambda")

    def __post_init__(self) -> None:
        if self.ratio and self.minimum:
            raise syntax_error("only one of ratio() or min() is allowed")


class Tuning(Syntax):
    grid: Grid | None = option("grid", suboptions(Grid, "#[, ratio(#) min(#)]"), "the lambdas")
    lambdas: tuple[float, ...] = option(
        "lambda", NUMLIST, "fit at exactly these lambdas (statlasso only)", default=()
    )
    stop: float | None = option("stop", real(0), "end when the fit gains less; 0 never ends early")
    cv_tolerance: float = option(
        "CVTOLerance", real(0), "rise that identifies a minimum of the CV function", default=1e-3
    )
    bic_tolerance: float = option(
        "BICTOLerance", real(0), "rise that identifies a minimum of the BIC", default=1e-2
    )
    tolerance: float | None = option(
        "TOLerance",
        real(0),
        "linear: stop when coefficients change less; 0 gives the exact optimum",
    )
    deviance_tolerance: float | None = option(
        "DTOLerance", _POSITIVE, "linear: stop when the deviance changes less"
    )
    # Stata takes these outside selection() too, and ignores them where they mean nothing.
    n_folds: int | None = option("FOLDs", _FOLDS, "as in selection(cv)")
    se_rule: bool = flag("serule", "as in selection(cv)")
    all_lambdas: bool = flag("ALLlambdas", "as in selection(cv)")

    def lasso_spec(
        self, selection: Selection, family: str, *, is_square_root: bool
    ) -> spec.LassoSpec:
        rule, grid = selection.rule(self, family), self.grid or Grid()
        if self.lambdas and (self.grid or isinstance(rule, spec.Plugin)):
            raise syntax_error("option lambda() may not be combined with grid() or the plugin")
        if not all(0 < each < 1e50 for each in self.lambdas):
            raise syntax_error("option lambda() incorrectly specified", hint="lambdas are positive")
        if is_square_root and isinstance(rule, spec.Adaptive):
            raise syntax_error("selection(adaptive) is not allowed with the square-root lasso")
        return spec.LassoSpec(
            rule,
            is_square_root=is_square_root,
            grid=spec.Grid(grid.size, grid.ratio, grid.minimum, self.lambdas),
            stop=1e-5 if self.stop is None else self.stop,
            tolerance=self.tolerance,
            deviance_tolerance=self.deviance_tolerance,
        )
