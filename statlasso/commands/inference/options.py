"""The options that say how the lassos of an inference command are fitted."""

from statlasso.commands.lasso import options
from statlasso.errors import syntax_error
from statlasso.language.kinds import integer
from statlasso.language.syntax import Syntax, option
from statlasso.numerics.lasso.spec import LassoSpec

SELECTION = options.selection_kind("plugin", "cv", "adaptive", "bic")


class LassoOptions(options.Tuning):
    """What stands in lasso() or sqrtlasso()."""

    selection: options.Selection | None = option("SELection", SELECTION, "the rule for lambda")

    def spec(
        self, default: options.Selection | None, family: str, *, is_square_root: bool
    ) -> LassoSpec:
        selection = self.selection or default or options.Plugin()
        if is_square_root and family != "linear":
            raise syntax_error(f"sqrtlasso is not allowed for the outcome of a {family} model")
        if isinstance(selection, options.CrossValidation) and selection.fold_variable:
            raise syntax_error("option foldvar() not allowed", hint="it is for prediction lassos")
        is_plugin = isinstance(selection, options.Plugin)
        if is_plugin and family != "linear" and vars(selection) != vars(options.Plugin()):
            message = "heteroskedastic and homoskedastic are allowed only for linear lassos"
            raise syntax_error(message)
        return self.lasso_spec(selection, family, is_square_root=is_square_root)


class CrossFitOptions(Syntax):
    n_cross_folds: int | None = option("XFOLDs", integer(2), "number of cross-fit folds")
    n_resamples: int | None = option(
        "resample", integer(1), "repeat the cross-fitting, by default 10 times", bare=10
    )


def method_name(spec: LassoSpec) -> str:
    return spec.method.replace("bic", "BIC")
