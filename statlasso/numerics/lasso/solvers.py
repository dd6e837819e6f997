"""Chooses the solver for a problem. Each one's kernels load only when a command needs them."""

from statlasso.numerics.arrays import Ints
from statlasso.numerics.design import Design, FactorBlock
from statlasso.numerics.families import Linear
from statlasso.numerics.lasso.columns import Columns
from statlasso.numerics.lasso.descent_fits import DescentFits
from statlasso.numerics.lasso.fits import Fits
from statlasso.numerics.lasso.gram_fits import GramFits, is_much_wider
from statlasso.numerics.lasso.problem import Problem
from statlasso.numerics.lasso.spec import LassoSpec
from statlasso.numerics.lasso.square_root import SquareRootFits
from statlasso.numerics.lasso.wide_fits import WideFits
from statlasso.numerics.workers import Workers

# Up to this many columns, retracing Stata's coordinate descent costs no time worth saving.
_FEW_COLUMNS = 200
_MANY_INDICATORS = 1000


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
    if not spec.is_square_root and _is_mostly_indicators(problem.design, len(usable)):
        from statlasso.numerics.lasso.sparse_fits import SparseFits

        return SparseFits(*arguments)
    if not (spec.is_square_root or is_asked or is_small):
        is_wide = folds is not None and is_much_wider(len(usable), problem.design.n_rows)
        return (WideFits if is_wide else GramFits)(*arguments)
    fits = (SquareRootFits if spec.is_square_root else DescentFits)(*arguments)
    if spec.tolerance is not None:
        fits.tolerance = max(spec.tolerance, 1e-14)
    fits.deviance_tolerance = spec.deviance_tolerance or 0.0
    return fits


def _is_mostly_indicators(design: Design, n_usable: int) -> bool:
    """Whether X'X is large, and all but a small part of it zero."""
    if n_usable < _MANY_INDICATORS:
        return False
    widths = [block.width for block in design.blocks if isinstance(block, FactorBlock)]
    n_entries = sum(min(first * second, design.n_rows) for first in widths for second in widths)
    n_entries += 2 * len(design.dense_places) * design.n_columns
    return n_entries < design.n_columns**2 / 10
