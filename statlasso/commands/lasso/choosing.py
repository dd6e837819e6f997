"""The options that pick one lasso from among those of an inference command."""

from statlasso.commands.lasso.model import Lasso, lasso_model
from statlasso.errors import syntax_error
from statlasso.language.kinds import RAW, integer, real
from statlasso.language.syntax import Syntax, option
from statlasso.runtime.results import Estimates


class WhichLasso(Syntax):
    outcome: str | None = option("for", RAW, "after inference: the lasso for this variable")
    cross_fit_fold: int | None = option("xfold", integer(1), "and this cross-fit fold")
    resample: int | None = option("resample", integer(1), "and this resample")
    treatment_level: float | None = option("tlevel", real(), "and this treatment level")

    def lasso_in(self, estimates: Estimates, command: str) -> Lasso:
        model = lasso_model(estimates, command)
        lassos = list(model.lassos)
        if self.outcome is not None:
            lassos = lassos_named(lassos, self.outcome)
        elif len(lassos) > 1:
            raise syntax_error("option for() required", hint=_choices(lassos))
        keys = {"tlevel": "treatment_level", "xfold": "cross_fit_fold", "resample": "resample"}
        for name, field in keys.items():
            wanted, present = getattr(self, field), {getattr(each, field) for each in lassos}
            if wanted is None and len(present) > 1:
                raise syntax_error(f"option {name}() required")
            if (
                wanted is not None
                and present == {None}
                and not (name == "resample" and wanted == 1)
            ):
                raise syntax_error(f"option {name}() not allowed", word=name)
            if wanted is not None and present != {None}:
                if wanted not in present:
                    hint = "expected one of " + " ".join(f"{each:g}" for each in sorted(present))
                    raise syntax_error(f"option {name}() incorrectly specified", hint=hint)
                lassos = [each for each in lassos if getattr(each, field) == wanted]
        return lassos[0]


def lassos_named(lassos: list[Lasso], typed: str) -> list[Lasso]:
    """`1.group` finds `1bn.group`, and a variable's name may be abbreviated."""

    def key(name: str) -> str:
        return name.replace(" ", "").replace("bn.", ".")

    exact = [each for each in lassos if key(each.name) == key(typed)]
    abbreviated = [each for each in lassos if key(each.name).startswith(key(typed))]
    if not exact and len({each.name for each in abbreviated}) != 1:
        raise syntax_error(f"no lasso for {typed}", hint=_choices(lassos), word=typed)
    return exact or abbreviated


def _choices(lassos: list[Lasso]) -> str:
    return "there are lassos for " + " ".join(dict.fromkeys(each.name for each in lassos))
