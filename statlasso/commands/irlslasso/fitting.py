"""`irlslasso`."""

import numpy as np

from statlasso.commands.estimation.models import LinearIndex
from statlasso.commands.estimation.outcomes import read_outcome, require_variation
from statlasso.commands.graphs.options import WholeGraphOptions
from statlasso.commands.irlslasso.model import ReweightedModel
from statlasso.commands.irlslasso.reports import REPORTS, coefficient_plot, correlation_plot
from statlasso.commands.lasso.options import NUMBERS, read_numbers
from statlasso.commands.lasso.problems import draw_folds
from statlasso.errors import StataError, no_observations, syntax_error
from statlasso.language.binding import suboptions
from statlasso.language.kinds import LEVEL, VARLIST, choice, integer, list_of, real
from statlasso.language.syntax import Subset, Syntax, argument, command_line, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats, Ints, Mask
from statlasso.numerics.reweighted_lasso import ReweightedLasso, Settings
from statlasso.numerics.workers import Workers, start_workers
from statlasso.output.plots.model import Captions, Graph
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.build import build_design
from statlasso.runtime.design.columns import Column, Series
from statlasso.runtime.design.expansion import expand_terms
from statlasso.runtime.design.terms import complete_rows, resolve_terms, series_of, split_dependent
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.seeds import SEED, set_seed
from statlasso.runtime.state import State

_MAX_COLUMNS = 2_000  # each cycle solves a dense system of this size
_POSITIVE = real(0, exclusive=True)
_PLOTS = {"coefficients": coefficient_plot, "correlation": correlation_plot}


class _Selection(Syntax):
    method: str = argument(choice("gcv", "cv"))
    n_folds: int | None = option("FOLDs", integer(2), "number of folds; the default is 10")

    def __post_init__(self) -> None:
        if self.n_folds and self.method == "gcv":
            raise syntax_error("option folds() requires selection(cv)")


@command("irlslasso", example="irlslasso score x1-x9, lambda(300 100 30 10) rseed(1)")
class IrlsLasso(Command, WholeGraphOptions):
    """Fit a lasso by reweighted least squares, as Genstat's RLASSO does (statlasso only).

    Its lambda is N times that of `lasso linear`. Factors have base levels.
    """

    varlist: Varlist = argument(VARLIST, default=())
    subset: Subset = if_in()
    lambdas: str | None = option("LAMbda", NUMBERS, "the lambdas to try; required")
    factorial: int = option("FACTorial", integer(1), "leave out terms of more variables", default=3)
    selection: _Selection | None = option(
        "SELection", suboptions(_Selection, "gcv|cv[, folds(#)]"), "the criterion; gcv by default"
    )
    n_replicates: int = option("REPs", integer(0, 100_000), "bootstrap samples", default=100)
    seed: int | str | None = option("rseed", SEED, "set the seed first")
    level: float | None = option("Level", LEVEL, "level of the bootstrap limits")
    max_cycles: int = option("ITERate", integer(1, 10**6), "most cycles", default=200)
    tolerance: float = option("TOLerance", _POSITIVE, "stop at this relative change", default=1e-4)
    epsilon: float = option("EPSilon", _POSITIVE, "added to |b| in the weights", default=1e-8)
    printed: tuple[str, ...] = option(
        "print", list_of(choice(*REPORTS)), "what to show", default=("best",)
    )
    plotted: tuple[str, ...] = option("plot", list_of(choice(*_PLOTS)), "what to draw", default=())
    line: str = command_line()

    def run(self, state: State) -> None:
        if self.varlist:
            self._fit(state)
        estimates = state.active_estimates()
        model = estimates.model
        if not isinstance(model, ReweightedModel):
            raise StataError("last estimates not found", 301)
        for name, report in REPORTS.items():
            if name in self.printed:
                state.out.show("", *report(state, estimates, model))
        if plots := tuple(_PLOTS[name](model) for name in self.plotted):
            captions = self.captions(Captions())
            self.show_graph(state, Graph(plots, len(plots), captions, 2 + 5 * len(plots)))

    def _fit(self, state: State) -> None:
        lambdas = self._lambdas(state)
        outcome, columns, rows = self._variables(state)
        family = read_outcome(state.data, "linear", outcome, rows)
        require_variation(family, outcome.name)
        x, y = build_design(state.data, columns, rows).dense(), family.outcome
        set_seed(state, self.seed)
        random_state, folds = state.generator.state, None
        if self.selection and self.selection.method == "cv":
            folds = draw_folds(state.generator, self.selection.n_folds or 10, len(y), None)
        with start_workers(state.settings.processors) as workers:
            lasso = ReweightedLasso(x, y, self._settings)
            solutions = workers.map(lasso.solution, lambdas)
            criteria = np.array([solution.gcv for solution in solutions])
            if folds is not None:
                criteria = self._cross_validate(x, y, lambdas, folds, workers)
            best = solutions[place := int(criteria.argmin())]
            replicates = self._bootstrap(state, x, y, best.penalty, workers)
        index = LinearIndex(tuple(columns), best.coefficients[:-1], float(best.coefficients[-1]))
        level = self.level or state.settings.level
        kept = tuple(solutions), criteria, place, lasso.correlations(), replicates, level
        names = [*(column.name for column in columns), "_cons"]
        table = [
            [s.penalty, c, s.n_parameters, s.shrinkage]
            for s, c in zip(solutions, criteria, strict=True)
        ]
        results = {
            "N": len(y),
            "lambda_sel": best.penalty,
            "df_eff": best.n_parameters,
            "shrinkage": best.shrinkage,
            "reps": self.n_replicates,
            "level": level,
            "converged": best.changes[-1] < self.tolerance,
            "cmd": "irlslasso",
            "cmdline": self.line,
            "depvar": outcome.name,
            "title": "Lasso by reweighted least squares",
            "criterion": "GCV" if folds is None else "CV error",
            "rngstate": random_state,
            "properties": "b V",
            "b": Matrix.of(best.coefficients, ["y1"], names),
            "V": Matrix.of(best.variance, names, names),
            "b_standardized": Matrix.of(np.append(best.standardized, 0), ["y1"], names),
            "cvstats": Matrix.of(table, None, ["lambda", "criterion", "df_eff", "shrinkage"]),
        }
        state.post_e(results, rows, ReweightedModel("linear", outcome, index, *kept))
        if not results["converged"]:
            state.out.show("note: the best fit did not converge; raise iterate().")

    def _lambdas(self, state: State) -> list[float]:
        """From the largest down."""
        if self.lambdas is None:
            raise syntax_error("option lambda() required")
        lambdas: list[float] = np.unique(read_numbers(state, self.lambdas))[::-1].tolist()
        if not lambdas or not all(0 <= each < 1e100 for each in lambdas):
            raise syntax_error("lambda() must be nonnegative")
        return lambdas

    def _variables(self, state: State) -> tuple[Series, list[Column], Mask]:
        """The outcome, the covariates, and the rows that have them all."""
        outcome, listed = split_dependent(state, self.varlist)
        terms = [
            term
            for term in resolve_terms(state, listed)
            if len({factor.series for factor in term}) <= self.factorial
        ]
        series = list(series_of(terms))
        if outcome in series:
            message = f"dependent variable {outcome.name} may not be a covariate"
            raise syntax_error(message, word=outcome.variable)
        rows = selected_rows(state, self.subset) & complete_rows(state.data, [outcome, *series])
        if not rows.any():
            raise no_observations()
        columns = [each for each in expand_terms(state.data, terms, rows) if each.is_estimable]
        if not 0 < len(columns) <= _MAX_COLUMNS:
            raise syntax_error(f"irlslasso takes 1 to {_MAX_COLUMNS:,} covariates")
        return outcome, columns, rows

    @property
    def _settings(self) -> Settings:
        return Settings(self.max_cycles, self.tolerance, self.epsilon)

    def _cross_validate(
        self, x: Floats, y: Floats, lambdas: list[float], folds: Ints, workers: Workers
    ) -> Floats:
        def squared_errors(fold: int) -> list[float]:
            held = folds == fold
            lasso = ReweightedLasso(x[~held], y[~held], self._settings)
            fits = map(lasso.coefficients, lambdas)
            return [float(np.sum((y[held] - x[held] @ b[:-1] - b[-1]) ** 2)) for b in fits]

        by_fold = workers.map(squared_errors, range(folds.max() + 1))
        return np.array([sum(errors) / len(y) for errors in zip(*by_fold, strict=True)])

    def _bootstrap(
        self, state: State, x: Floats, y: Floats, penalty: float, workers: Workers
    ) -> Floats:
        def refit(rows: Ints) -> Floats:
            return ReweightedLasso(x[rows], y[rows], self._settings).coefficients(penalty)

        replicates: list[Floats] = []
        while n_left := min(self.n_replicates - len(replicates), 16):
            draws = state.generator.uniforms(n_left * len(y)).reshape(n_left, len(y))
            replicates += workers.map(refit, (len(y) * draws).astype(np.intp))
        return np.reshape(replicates, (-1, x.shape[1] + 1))
