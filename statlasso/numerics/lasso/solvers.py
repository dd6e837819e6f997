"""Chooses the solver for a problem. Each one's kernels load only when a command needs them."""

from statlasso.numerics.arrays import Ints
from statlasso.numerics.families import Linear
from statlasso.numerics.lasso.columns import Columns
from statlasso.numerics.lasso.descent_fits import DescentFits
from statlasso.numerics.lasso.fits import Fits
from statlasso.numerics.lasso.gram_fits import GramFits
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.lasso.spec import LassoSpec
from statlasso.numerics.lasso.square_root import SquareRootFits
from statlasso.numerics.workers import Workers

# Up to this many columns, retracing Stata's coordinate descent costs no time worth saving.
_FEW_COLUMNS = 200


def make_fits(
    problem: Problem,
    spec: LassoSpec,
    columns: Columns,
    usable: Ints,
    folds: Ints | None,
    workers: Workers,
) -> Fits:
    arguments = problem, columns, usable, folds, workers
    if not isinstance(problem.family, Linear):
        from statlasso.numerics.lasso.newton_fits import NewtonFits

        return NewtonFits(*arguments)
    is_asked = bool(spec.tolerance or spec.deviance_tolerance)
    is_small = len(usable) <= _FEW_COLUMNS and spec.tolerance != 0
    if not (spec.is_square_root or is_asked or is_small):
        return GramFits(*arguments)
    fits = (SquareRootFits if spec.is_square_root else DescentFits)(*arguments)
    if spec.tolerance is not None:
        fits.tolerance = max(spec.tolerance, 1e-14)
    fits.deviance_tolerance = spec.deviance_tolerance or 0.0
    return fits
