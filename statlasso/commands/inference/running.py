"""The course of every inference command: plan, draw, select, estimate, post and report."""

import dataclasses
import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

import numpy as np

from statlasso.commands.estimation.coefficient_table import DisplayOptions
from statlasso.commands.estimation.variance_options import VARIANCE, Variance, checked_variance
from statlasso.commands.inference.model import InferenceModel, require_coefficients
from statlasso.commands.inference.options import SELECTION
from statlasso.commands.inference.plan import (
    Plan,
    draw_partitions,
    keep_selections,
    lassos_of,
    widened,
)
from statlasso.commands.lasso.log import iteration_log, listed_twice_note, set_aside_notes
from statlasso.commands.lasso.model import Lasso, no_minimum
from statlasso.commands.lasso.options import Selection
from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import VARIABLE
from statlasso.language.syntax import Subset, command_line, flag, if_in, option, toggle
from statlasso.numerics.families import Linear
from statlasso.numerics.inference.cross_fit import Partition, run_scheme
from statlasso.numerics.inference.learning import NothingSelected, Step
from statlasso.numerics.inference.moments import Estimate
from statlasso.numerics.inference.schemes import Scheme
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.lasso.spec import Plugin
from statlasso.numerics.random import Generator
from statlasso.numerics.workers import start_workers
from statlasso.runtime.command import Command
from statlasso.runtime.design.build import build_design, series_in
from statlasso.runtime.design.columns import Column
from statlasso.runtime.design.terms import complete_rows
from statlasso.runtime.results import Estimates, Result
from statlasso.runtime.sample import Sample
from statlasso.runtime.seeds import SEED, set_seed
from statlasso.runtime.state import State

Results = dict[str, Result | None]


class Inference(Command, DisplayOptions):
    """Typed without variables, a command shows its last results again."""

    variance_types: ClassVar[tuple[str, ...]] = ("robust", "cluster")
    model_type: ClassVar[type[InferenceModel]] = InferenceModel
    hints: ClassVar[Mapping[str, str]] = {
        "xfolds": "cross-fitting belongs to the xpo commands",
        "folds": "write lasso(*, selection(cv, folds(#)))",
        "seed": "the option is spelled rseed()",
    }

    subset: Subset = if_in()
    selection: Selection | None = option("SELection", SELECTION, "the rule of every lasso")
    vce: Variance | None = option("vce", VARIANCE, "how to estimate the standard errors")
    is_robust: bool = flag("Robust", "the same as vce(robust), the default")
    bare_cluster: str | None = option("CLuster", VARIABLE, "has no effect, as in Stata")
    is_missing_ok: bool = flag("MISSingok", "use the rows that lack only unselected controls")
    seed: int | str | None = option("rseed", SEED, "set the seed first")
    log: bool = toggle("LOg", "name each lasso", default=True)
    is_verbose: bool = flag("verbose", "show each lasso's own log")
    reestimates: bool = flag("reestimate", "estimate again after lassoselect")
    line: str = command_line()

    @property
    def name(self) -> str:
        return self.names[0].lower()

    @property
    def cross_fitting(self) -> tuple[int, int]:
        """The numbers of folds and of resamples."""
        return 1, 1

    def plan(self, state: State, variance: Variance) -> Plan:
        raise TypeError(f"{type(self).__name__} does not define plan()")

    def scheme(self, state: State, plan: Plan, steps: list[Step], sample: Sample) -> Scheme:
        raise TypeError(f"{type(self).__name__} does not define scheme()")

    def results(
        self, plan: Plan, lassos: Sequence[Lasso], estimate: Estimate, steps: list[Step]
    ) -> Results:
        raise TypeError(f"{type(self).__name__} does not define results()")

    def report(self, state: State, estimates: Estimates) -> None:
        raise TypeError(f"{type(self).__name__} does not define report()")

    def run(self, state: State) -> None:
        if len(self.line.partition(",")[0].split()) > 1:
            if self.reestimates:
                raise syntax_error(
                    "option reestimate not allowed", hint=f"type {self.name}, reestimate"
                )
            if self.bare_cluster:
                advice = f"write vce(cluster {self.bare_cluster}) for clustered standard errors"
                state.out.hint(f"cluster() has no effect, as in Stata; {advice}")
            set_seed(state, self.seed)
            self.estimate(state, state.generator)
        else:
            self._recall(state)
        estimates = state.active_estimates()
        require_coefficients(estimates)
        self.report(state, estimates)
        if cluster := estimates.text("clustvar"):
            state.out.show(f"Note: Lassos are performed accounting for clusters in {cluster}.")

    def estimate(
        self, state: State, generator: Generator, earlier: InferenceModel | None = None
    ) -> None:
        """With an `earlier` model, its lassos keep what they selected."""
        variance = checked_variance(state, self.vce or Variance("robust"), self.variance_types)
        plan = self.plan(state, variance)
        sample, steps = plan.sample, self.steps(state, plan, plan.sample)
        common: Results = {"cmd": self.name, "cmdline": self.line, "rngstate": generator.state}
        partitions = draw_partitions(generator, steps, *self.cross_fitting)
        fingerprint = _fingerprint(steps)
        if earlier:
            if fingerprint != earlier.fingerprint:
                raise StataError(
                    "data have changed since estimation", 459, hint="run the command again"
                )
            keep_selections(plan, partitions, earlier.lassos)

        def model() -> InferenceModel:
            return self.model_type(lassos_of(plan, partitions), tuple(plan.interest), fingerprint)

        try:
            estimate = self.solve(state, plan, steps, sample, partitions)
        except NothingSelected:
            state.post_e(common, sample.rows, failed := model())
            raise _no_minimum(
                next(e for e in failed.lassos if e.fit.choice is None), self.name
            ) from None
        finally:
            if self.log and not earlier and not state.out.is_quiet:
                state.out.show(*self._log(plan, lassos_of(plan, partitions), state.out.line_size))
        if self.is_missing_ok:
            sample = _sample_with_selected(state, plan, model().lassos)
            steps = self.steps(state, plan, sample)
            keep_selections(plan, partitions, model().lassos)
            is_old, clusters = plan.sample.rows[sample.rows], steps[0].problem.clusters
            partitions = [widened(each, is_old, clusters) for each in partitions]
            estimate = self.solve(state, plan, steps, sample, partitions)
        if estimate.rows is not None:
            rows = sample.rows.copy()
            rows[rows] = estimate.rows
            sample = sample.restricted_to(rows)

        final, (n_folds, n_resamples) = model(), self.cross_fitting
        results: Results = {"N": sample.n_observations}
        results |= self.results(plan, final.lassos, estimate, steps)
        results |= {"n_xfolds": n_folds, "n_resample": n_resamples} if n_folds > 1 else {}
        results |= variance.results(variance.clusters(state, sample.rows)) | common
        depvars = " ".join(dict.fromkeys(role.name for role in plan.roles))
        results |= {"lasso_depvars": depvars, "properties": "b V", "marginsnotok": "_ALL"}
        state.post_e(results, sample.rows, final)

    def steps(self, state: State, plan: Plan, sample: Sample) -> list[Step]:
        """Roles with the same recipe get the same design."""
        problems: dict[int, Problem] = {}
        steps = []
        for role in plan.roles:
            if id(role.recipe) not in problems:
                # Under missingok, products of unselected controls may overflow. None is read.
                with np.errstate(over="ignore", invalid="ignore"):
                    problems[id(role.recipe)] = role.recipe.problem(state.data, sample)
            problem, spec = problems[id(role.recipe)], role.spec
            if role.outcome:
                values = build_design(state.data, [role.outcome], sample.rows).dense()[:, 0]
                problem = problem.with_outcome(Linear(values), None)
            if not role.recipe.candidates.others:  # there is no path to search
                spec = dataclasses.replace(spec, rule=Plugin(), is_square_root=False)
            steps.append(Step(problem, spec))
        return steps

    def solve(
        self,
        state: State,
        plan: Plan,
        steps: list[Step],
        sample: Sample,
        partitions: list[Partition],
    ) -> Estimate:
        scheme = self.scheme(state, plan, steps, sample)
        with (
            start_workers(state.settings.processors) as workers,
            state.out.screen.progress(self.name) as progress,
        ):
            return run_scheme(scheme, steps, partitions, workers, progress)

    def _recall(self, state: State) -> None:
        estimates = state.active_estimates()
        if estimates.text("cmd") != self.name or not isinstance(estimates.model, InferenceModel):
            raise StataError("last estimates not found", 301)
        blank, reporting = type(self)(), {*DisplayOptions.slots, "reestimates", "line", "log"}
        for field, slot in self.slots.items():
            is_given = getattr(self, field) != getattr(blank, field)
            if (
                is_given
                and slot.is_option
                and field not in reporting
                and not field.startswith("shows_")
            ):
                raise syntax_error(
                    f"option {slot.spellings[0].name} not allowed",
                    hint="only reporting options may follow",
                )
        if self.reestimates:
            original, generator = state.registry.parse(estimates.text("cmdline")), Generator()
            assert isinstance(original, Inference)
            generator.state = estimates.text("rngstate")
            original.estimate(state, generator, estimates.model)

    def _log(self, plan: Plan, lassos: Sequence[Lasso], width: int) -> Iterator[str]:
        n_folds, n_resamples = self.cross_fitting
        for lasso in lassos:
            role = next(
                r
                for r in plan.roles
                if (r.name, r.treatment_level) == (lasso.name, lasso.treatment_level)
            )
            if role is plan.roles[0]:
                yield ""
                if lasso.resample and lasso.cross_fit_fold == 1:
                    yield f"Resample {lasso.resample} of {n_resamples} ..."
                if lasso.cross_fit_fold:
                    yield f"Cross-fit fold {lasso.cross_fit_fold} of {n_folds} ..."
            yield role.announcement
            yield from listed_twice_note(role.recipe.candidates, width)
            if self.is_verbose:
                yield from (*set_aside_notes(lasso), *iteration_log(lasso.fit), "")


def selected_by(lassos: Sequence[Lasso]) -> list[Column]:
    """The columns that any of the lassos selected, sorted by name as in Stata."""
    places: dict[int, set[int]] = {}
    for lasso in lassos:
        places.setdefault(id(lasso.columns), set()).update(
            lasso.fit.selected(lasso.choice).tolist()
        )
    columns = {id(lasso.columns): lasso.columns for lasso in lassos}
    found = {columns[key][at].identity: columns[key][at] for key in places for at in places[key]}
    return sorted(found.values(), key=lambda column: column.name)


def _sample_with_selected(state: State, plan: Plan, lassos: Sequence[Lasso]) -> Sample:
    needed = [*plan.required, *series_in(selected_by(lassos))]
    return plan.eligible.restricted_to(complete_rows(state.data, needed))


def _fingerprint(steps: Sequence[Step]) -> int:
    checksum = sum(step.problem.design.n_columns for step in steps)
    for step in steps:
        checksum = zlib.crc32(np.ascontiguousarray(step.problem.family.outcome).data, checksum)
    return checksum


def _no_minimum(lasso: Lasso, command: str) -> StataError:
    which = {
        "for": lasso.name,
        "tlevel": lasso.treatment_level,
        "xfold": lasso.cross_fit_fold,
        "resample": lasso.resample,
    }
    options = " ".join(f"{name}({value})" for name, value in which.items() if value is not None)
    error = no_minimum(lasso.fit)
    error.hint = (
        f"the lasso is {options}. In its lasso() option, {error.hint}, then {command}, reestimate"
    )
    return error
