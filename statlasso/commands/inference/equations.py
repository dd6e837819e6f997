"""The two parenthesized equations of `telasso`."""

from typing import ClassVar

from statlasso.commands.estimation.models import OffsetOptions
from statlasso.commands.inference.options import LassoOptions
from statlasso.commands.lasso.candidates import CandidateTerms
from statlasso.commands.lasso.options import Selection
from statlasso.errors import syntax_error
from statlasso.language.binding import bind, suboptions
from statlasso.language.clauses import split_pieces
from statlasso.language.kinds import VARLIST, Kind
from statlasso.language.syntax import argument, flag, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.lasso.spec import LassoSpec
from statlasso.runtime.design.columns import Series
from statlasso.runtime.design.terms import resolve_terms, split_dependent
from statlasso.runtime.state import State

_FORM = "(ovar omvarlist [, omodel options]) (tvar tmvarlist [, tmodel options])"
_LASSO_OPTIONS = suboptions(LassoOptions, "lasso_options")


class Equation(OffsetOptions):
    """That of the treatment."""

    families: ClassVar[tuple[str, ...]] = ("logit", "probit")  # the default first

    varlist: Varlist = argument(VARLIST)
    logit: bool = flag("logit", "a logistic model")
    probit: bool = flag("probit", "a probit model")
    always: Varlist = option("AINClude", VARLIST, "always include these controls", default=())
    no_constant: bool = flag("NOCONStant", "leave out the constant")
    lasso: LassoOptions | None = option("lasso", _LASSO_OPTIONS, "options for this lasso")

    @property
    def family(self) -> str:
        named = [name for name in self.families if getattr(self, name)]
        if len(named) > 1:
            raise syntax_error(f"only one of {', '.join(self.families)} is allowed")
        return (named or self.families)[0]

    def variables(self, state: State) -> tuple[Series, CandidateTerms]:
        dependent, listed = split_dependent(state, self.varlist)
        terms = CandidateTerms.of(state, listed)
        always = [*resolve_terms(state, self.always), *terms.always]
        if not always and not terms.others:
            raise syntax_error(f"no controls specified for {dependent.name}")
        return dependent, CandidateTerms(always, terms.others)

    def spec(self, default: Selection | None) -> LassoSpec:
        return (self.lasso or LassoOptions()).spec(default, self.family, is_square_root=False)


class _OutcomeEquation(Equation):
    families = ("linear", "logit", "probit", "poisson")

    linear: bool = flag("linear", "a linear model")
    poisson: bool = flag("poisson", "a Poisson model")
    square_root: LassoOptions | None = option(
        "SQRTlasso", _LASSO_OPTIONS, "use square-root lassos", bare=LassoOptions()
    )

    def spec(self, default: Selection | None) -> LassoSpec:
        if self.square_root is None:
            return super().spec(default)
        if self.lasso:
            raise syntax_error("only one of lasso() or sqrtlasso() is allowed")
        return self.square_root.spec(default, self.family, is_square_root=True)


def _read_equations(text: str) -> tuple[Equation, ...]:
    pieces = split_pieces(text)
    if len(pieces) != 2 or not all(piece.startswith("(") for piece in pieces):
        raise syntax_error(
            "an outcome model and a treatment model are required", hint=f"write {_FORM}"
        )
    return bind(_OutcomeEquation, pieces[0][1:-1]), bind(Equation, pieces[1][1:-1])


EQUATIONS = Kind(
    _FORM, _read_equations, "variables", suboptions={"omodel": _OutcomeEquation, "tmodel": Equation}
)
