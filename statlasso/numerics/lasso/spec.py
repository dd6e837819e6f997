"""What kind of lasso to fit, and how to choose its lambda."""

from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

# What may stand in for a minimum that was never identified: nothing; the best lambda of a path
# that the stop rule ended; or also the best of a path that ran to the end of its grid.
Fallback: TypeAlias = Literal["strict", "stopok", "gridminok"]


@dataclass(frozen=True)
class CrossValidation:
    n_folds: int = 10
    all_lambdas: bool = False
    se_rule: bool = False
    fallback: Fallback = "stopok"
    tolerance: float = 1e-3


@dataclass(frozen=True)
class Adaptive:
    validation: CrossValidation = field(default_factory=CrossValidation)
    n_steps: int = 2
    first_step: Literal["lasso", "ridge", "unpenalized"] = "lasso"
    power: float = 1.0


@dataclass(frozen=True)
class Bic:
    all_lambdas: bool = False
    postselection: bool = False
    fallback: Fallback = "stopok"
    tolerance: float = 1e-2


@dataclass(frozen=True)
class Plugin:
    heteroskedastic: bool = True


@dataclass(frozen=True)
class NoSelection:
    pass


Rule: TypeAlias = CrossValidation | Adaptive | Bic | Plugin | NoSelection


@dataclass(frozen=True)
class Grid:
    size: int = 100
    ratio: float | None = None
    minimum: float | None = None
    values: tuple[float, ...] = ()  # given outright, in place of all the above
    crossing: str = "augmented"  # or union, or different


@dataclass(frozen=True)
class LassoSpec:
    rule: Rule = field(default_factory=CrossValidation)
    alphas: tuple[float, ...] = (1.0,)  # from the largest to the smallest
    is_square_root: bool = False
    grid: Grid = field(default_factory=Grid)
    stop: float = 1e-5
    # Either one makes a linear lasso stop where Stata's would. A tolerance of 0 is the optimum.
    tolerance: float | None = None
    deviance_tolerance: float | None = None

    @property
    def validation(self) -> CrossValidation | None:
        rule = self.rule.validation if isinstance(self.rule, Adaptive) else self.rule
        return rule if isinstance(rule, CrossValidation) else None

    def with_n_folds(self, n_folds: int) -> "LassoSpec":
        rule = self.rule
        if isinstance(rule, Adaptive):
            rule = replace(rule, validation=replace(rule.validation, n_folds=n_folds))
        elif isinstance(rule, CrossValidation):
            rule = replace(rule, n_folds=n_folds)
        return replace(self, rule=rule)

    @property
    def method(self) -> str:
        """As in selection()."""
        names = {CrossValidation: "cv", Adaptive: "adaptive", Bic: "bic", Plugin: "plugin"}
        return names.get(type(self.rule), "none")
