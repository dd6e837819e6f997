"""`drawnorm`."""

import numpy as np

from statlasso.commands.data.observations import check_room
from statlasso.commands.lasso.options import NUMBERS, read_numbers
from statlasso.data.dataset import Dataset
from statlasso.data.storage import DOUBLE
from statlasso.data.variable import Variable
from statlasso.errors import StataError, conformability_error, no_observations, syntax_error
from statlasso.language.kinds import RAW, VARLIST, integer
from statlasso.language.syntax import argument, flag, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import Floats
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import named_matrix
from statlasso.runtime.file_access import require_saved_data
from statlasso.runtime.functions import random_request
from statlasso.runtime.seeds import SEED, set_seed
from statlasso.runtime.state import State
from statlasso.runtime.variables import add_variable, spelled_out_names


@command("drawnorm", example="matrix C = (1, .5 \\ .5, 1)\ndrawnorm a b, corr(C)")
class DrawNormal(Command):
    """Draw variables from a multivariate normal distribution."""

    varlist: Varlist = argument(VARLIST)
    n_rows: int | None = option("n", integer(1), "number of rows")
    means: str | None = option("Means", NUMBERS, "the means")
    deviations: str | None = option("SDs", NUMBERS, "the standard deviations")
    correlations: str | None = option("CORR", RAW, "the matrix of correlations")
    covariances: str | None = option("COV", RAW, "the matrix of covariances")
    is_double: bool = flag("Double", "store doubles")
    clear: bool = flag("clear", "discard the data in memory")
    seed: int | str | None = option("SEED", SEED, "set the seed first")

    def __post_init__(self) -> None:
        if self.covariances and (self.correlations or self.deviations):
            raise syntax_error("cov() may not be combined with corr() or sds()")

    def run(self, state: State) -> None:
        names = spelled_out_names(self.varlist)
        means = _vector(state, self.means, 0, len(names))
        factor = self._factor(state, len(names))
        self._make_room(state, len(names))
        set_seed(state, self.seed)
        normal = [random_request("rnormal", [])]
        draws = [state.generator.draw(normal, state.data.n_rows)[0] for _ in names]
        storage = DOUBLE if self.is_double else state.settings.default_type
        for name, values in zip(names, factor @ draws + means[:, None], strict=True):
            add_variable(state, Variable.of(name, values, storage))

    def _factor(self, state: State, size: int) -> Floats:
        """The lower Cholesky factor of the covariances."""
        name = self.covariances or self.correlations
        matrix = named_matrix(state, name).values if name else np.eye(size)
        if matrix.shape != (size, size):
            raise conformability_error()
        if not np.allclose(matrix, matrix.T):
            raise StataError(f"{name} not symmetric", 505)
        if self.correlations and not np.allclose(matrix.diagonal(), 1):
            raise syntax_error(f"diagonal elements of {name} should be 1")
        scales = _vector(state, self.deviations, 1, size)
        if (scales < 0).any():
            raise syntax_error("sds() must not be negative")
        try:
            factor: Floats = np.linalg.cholesky(matrix) * scales[:, None]
        except np.linalg.LinAlgError:
            raise StataError(f"{name} not positive definite", 506) from None
        return factor

    def _make_room(self, state: State, n_variables: int) -> None:
        n_rows = self.n_rows or state.data.n_rows
        if not n_rows:
            raise no_observations(hint="give n()")
        if self.clear or n_rows != state.data.n_rows:
            require_saved_data(state, clear=self.clear)
            check_room(Dataset(), n_rows * n_variables)
            state.data = Dataset(n_rows=n_rows)
            state.out.show(f"(obs {n_rows:,})")


def _vector(state: State, text: str | None, default: float, size: int) -> Floats:
    values = np.full(size, float(default)) if text is None else read_numbers(state, text)
    if len(values) != size:
        raise conformability_error()
    return values
