"""`telasso`."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from statlasso.commands.estimation.coefficient_table import Coefficients
from statlasso.commands.estimation.estimator import weight_results
from statlasso.commands.estimation.outcomes import require_variation
from statlasso.commands.estimation.stubs import Stub
from statlasso.commands.estimation.variance_options import Variance
from statlasso.commands.inference.equations import EQUATIONS, Equation
from statlasso.commands.inference.model import InferenceModel
from statlasso.commands.inference.options import CrossFitOptions, method_name
from statlasso.commands.inference.plan import Plan, Role
from statlasso.commands.inference.report import counts, header
from statlasso.commands.inference.running import Inference, Results, selected_by
from statlasso.commands.inference.treatment_model import TreatmentModel
from statlasso.commands.lasso.model import Lasso
from statlasso.commands.lasso.problems import Recipe
from statlasso.commands.lasso.stored_results import names
from statlasso.data.storage import BYTE
from statlasso.data.variable import Variable
from statlasso.errors import StataError, no_observations, syntax_error
from statlasso.language.kinds import NAME, TEXT, real
from statlasso.language.syntax import Weight, argument, flag, option, weights
from statlasso.numerics.arrays import Mask
from statlasso.numerics.inference.cross_fit import Partition
from statlasso.numerics.inference.learning import Step
from statlasso.numerics.inference.moments import Estimate
from statlasso.numerics.inference.schemes import Scheme
from statlasso.numerics.inference.treatment import AugmentedWeighting, NoOverlap
from statlasso.numerics.random import Generator
from statlasso.output.wording import counted
from statlasso.runtime.command import command
from statlasso.runtime.design.columns import Series, plain_column
from statlasso.runtime.design.series import series_values
from statlasso.runtime.design.terms import complete_rows
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.results import Estimates
from statlasso.runtime.sample import Sample, select_sample
from statlasso.runtime.state import State
from statlasso.runtime.variables import check_new_variable


@command("telasso", example="telasso (score x1-x30 i.(q1-q6)) (treated x1-x30 i.(q1-q6))")
class TreatmentEffects(Inference, CrossFitOptions):
    """Estimate the effect of a binary treatment, with lassos for the outcome and the treatment.

    The estimator is augmented inverse-probability weighting. The outcome model is linear, logit,
    probit or poisson, and the treatment model logit or probit.
    """

    model_type = TreatmentModel

    equations: tuple[Equation, ...] = argument(EQUATIONS, default=())
    weight: Weight | None = weights("fweight", "iweight", "pweight")
    ate: bool = flag("ate", "the average effect; the default")
    atet: bool = flag("atet", "the average effect on the treated")
    pomeans: bool = flag("POMeans", "the two potential-outcome means")
    tolerance: float = option(
        "PSTOLerance", real(0, 0.5, exclusive=True), "the smallest propensity allowed", default=1e-5
    )
    violators: str | None = option("OSample", NAME, "mark the rows that fail the overlap check")
    control: str | None = option("CONtrol", TEXT, "the untreated level; by default the lower")

    def __post_init__(self) -> None:
        if self.ate + self.atet + self.pomeans > 1:
            raise syntax_error("only one of ate, atet, or pomeans is allowed")
        if self.n_resamples and not self.n_cross_folds:
            raise syntax_error("option resample requires option xfolds()")

    @property
    def statistic(self) -> str:
        return "atet" if self.atet else "pomeans" if self.pomeans else "ate"

    @property
    def cross_fitting(self) -> tuple[int, int]:
        return self.n_cross_folds or 1, self.n_resamples or 1

    def plan(self, state: State, variance: Variance) -> Plan:
        data, parts = state.data, [each.variables(state) for each in self.equations]
        (outcome, _), (treatment, _) = parts
        controls = [series for _, terms in parts for series in terms.series]
        for series in (outcome, treatment):
            if series in controls or outcome == treatment:
                raise syntax_error(f"{series.name} may not have two roles", word=series.variable)
        offsets = [each.offset_term(state, each.family) for each in self.equations]
        needed = filter(None, [variance.cluster, *(each.variable for each in offsets if each)])
        eligible = select_sample(state, self.subset, self.weight, needed)
        sample = eligible.restricted_to(complete_rows(data, [outcome, treatment, *controls]))
        if sample.n_rows == 0:
            raise no_observations(hint="a row is used only if none of its controls is missing")
        variance.clusters(state, sample.rows)
        levels = self._levels(state, treatment, sample.rows)

        roles = []
        for equation, (series, terms), offset in zip(self.equations, parts, offsets, strict=True):
            candidates = terms.expanded(data, sample.rows, sample.weights)
            recipe = Recipe(
                equation.family,
                series,
                candidates,
                offset,
                not equation.no_constant,
                variance.cluster or None,
            )
            spec = equation.spec(self.selection)
            if sample.weight_type == "fweight" and (spec.validation or self.n_cross_folds):
                hint = "a row cannot be split among folds; expand the data"
                raise StataError("fweights not allowed with folds", 101, hint=hint)
            using = f"using {method_name(spec)} method ..."
            for level in levels if series == outcome else [None]:
                subject = (
                    f"treatment {series.name}"
                    if level is None
                    else f"outcome {series.name} if {treatment.name} = {level}"
                )
                roles.append(
                    Role(
                        series.name,
                        recipe,
                        spec,
                        f"Estimating lasso for {subject} {using}",
                        None,
                        level,
                    )
                )
        return Plan(roles, sample, eligible, [outcome, treatment])

    def steps(self, state: State, plan: Plan, sample: Sample) -> list[Step]:
        untreated, treated, treatment = super().steps(state, plan, sample)
        values = series_values(state.data, plan.required[1])[sample.rows]
        is_treated = values == plan.roles[1].treatment_level
        for rows in (is_treated, ~is_treated):
            require_variation(treated.problem.family.take(np.flatnonzero(rows)), plan.roles[0].name)
        family = dataclasses.replace(treatment.problem.family, outcome=is_treated + 0.0)
        return [
            untreated._replace(rows=~is_treated),
            treated._replace(rows=is_treated),
            treatment._replace(problem=dataclasses.replace(treatment.problem, family=family)),
        ]

    def scheme(self, state: State, plan: Plan, steps: list[Step], sample: Sample) -> Scheme:
        return AugmentedWeighting(self.statistic, self.tolerance)

    def estimate(
        self, state: State, generator: Generator, earlier: InferenceModel | None = None
    ) -> None:
        if self.violators and not earlier:
            check_new_variable(state, self.violators)
        super().estimate(state, generator, earlier)
        if self.log and not earlier:
            state.out.show(f"Estimating {self.statistic.upper().replace('MEANS', 'means')} ...")

    def solve(
        self,
        state: State,
        plan: Plan,
        steps: list[Step],
        sample: Sample,
        partitions: list[Partition],
    ) -> Estimate:
        try:
            return super().solve(state, plan, steps, sample, partitions)
        except NoOverlap as failure:
            raise self._no_overlap(state, sample, failure.rows) from None

    def results(
        self, plan: Plan, lassos: Sequence[Lasso], estimate: Estimate, steps: list[Step]
    ) -> Results:
        control, treated = (role.treatment_level for role in plan.roles[:2])
        outcome, treatment = plan.roles[1].recipe, plan.roles[2].recipe
        name, problem = treatment.outcome.name, steps[2].problem
        labels = [
            f"{self.statistic.upper()}:r{treated}vs{control}.{name}",
            f"POmean:{control}.{name}",
        ]
        if self.pomeans:
            labels = [f"POmeans:{level}.{name}" for level in (control, treated)]
        both = (*outcome.candidates.columns, *treatment.candidates.columns)
        lists = {
            "omvars": outcome.candidates.columns,
            "omvars_sel": selected_by([each for each in lassos if each.name != name]),
            "tmvars": treatment.candidates.columns,
            "tmvars_sel": selected_by([each for each in lassos if each.name == name]),
            "controls": list({column.identity: column for column in both}.values()),
            "controls_sel": selected_by(lassos),
        }
        n_treated = float(problem.counts @ problem.family.outcome)
        return {
            f"n{control}": problem.n_observations - n_treated,
            f"n{treated}": n_treated,
            **{f"k_{key}": len(columns) for key, columns in lists.items()},
            **{key: names(columns) for key, columns in lists.items()},
            "k_levels": 2,
            "treated": treated,
            "control": control,
            "depvar": outcome.outcome.name,
            "tvar": name,
            "tlevels": f"{control} {treated}",
            "omodel": outcome.family,
            "tmodel": treatment.family,
            "om_offset": outcome.offset.name if outcome.offset else None,
            "tm_offset": treatment.offset.name if treatment.offset else None,
            "stat": self.statistic,
            "title": "Treatment-effects lasso estimation",
            **weight_results(self.weight),
            "b": Matrix.of(estimate.coefficients, ["y1"], labels),
            "V": Matrix.of(estimate.variance, labels, labels),
        }

    def report(self, state: State, estimates: Estimates) -> None:
        text = estimates.text
        if not self.hides_header:
            models = f"Outcome model:   {text('omodel')}\nTreatment model: {text('tmodel')}"
            items = counts(estimates, {"N": "Number of observations"})
            left = f"{text('title')}\n{models.replace('poisson', 'Poisson')}"
            state.out.show("", header(left, items), "")
        has_labels = text("tvar") in state.data and not self.hides_labels
        labels = state.data.labels_of(text("tvar")) if has_labels else {}
        control, treated = (labels.get(int(level), level) for level in text("tlevels").split())
        variable = Stub(text("tvar"))
        equations = [("POmeans", [variable, Stub(control, 0, True), Stub(treated, 1, True)])]
        if text("stat") != "pomeans":
            equations = [
                (text("stat").upper(), [variable, Stub(f"({treated} vs {control})", 0, True)]),
                ("POmean", [variable, Stub(control, 1, True)]),
            ]
        shown = Coefficients.of(estimates, [plain_column(text("tvar"))] * 2)
        self.show_coefficients(state, dataclasses.replace(shown, equations=equations))

    def _levels(self, state: State, treatment: Series, rows: Mask) -> list[int]:
        """The untreated level, and the treated."""
        values = np.unique(series_values(state.data, treatment)[rows])
        if len(values) != 2 or values[0] < 0 or (values % 1).any():
            hint = f"it takes {counted(len(values), 'value')}; two nonnegative integers are needed"
            message = f"treatment variable {treatment.name} must be binary"
            raise StataError(message, 459, hint=hint, word=treatment.variable)
        low, high = map(int, values)
        labels = state.data.labels_of(treatment.variable)
        if self.control in (None, str(low), labels.get(low)):
            return [low, high]
        if self.control in (str(high), labels.get(high)):
            return [high, low]
        raise StataError(f"control level {self.control} not found", 459, word="control")

    def _no_overlap(self, state: State, sample: Sample, is_certain: Mask) -> StataError:
        hint = "option osample() marks these rows"
        if self.violators and self.violators not in state.data:
            marks = np.zeros(state.data.n_rows)
            marks[sample.rows] = is_certain
            marker = Variable.of(self.violators, marks, BYTE, "Overlap violation indicator")
            state.data = state.data.with_variables(marker)
            state.post_e({}, sample.rows)  # a failure that posts estimates keeps its data
            hint = f"variable {self.violators} marks these rows"
        message = (
            f"{counted(int(is_certain.sum()), 'observation')} with a propensity score within "
            f"{self.tolerance:.2e} of 0 or 1;\ntreatment overlap assumption has been violated"
        )
        return StataError(message, 459, hint=hint)
