"""The benchmark's seeded simulations.

Columns are AR(1) normal with correlation 0.5, and factors are cut from such columns with
Dirichlet(5) shares. Twenty coefficients are +-U(0.5, 1.5), and the index has variance 1.
"""

from dataclasses import dataclass, field

import numpy as np
import scipy.sparse
from scipy.special import expit, ndtr

from statlasso import Session
from statlasso.data.dataset import Dataset
from statlasso.data.storage import DOUBLE, INT
from statlasso.data.variable import Variable

SURVEY_LEVELS = [2] * 40 + [3] * 10 + [4] * 10 + [5] * 10 + [10] * 6


@dataclass
class Workload:
    command: str
    family: str
    continuous: np.ndarray  # one row for each column
    factors: np.ndarray  # one row of level codes for each factor
    outcomes: dict = field(default_factory=dict)
    setup: str = ""

    def session(self):
        variables = [Variable.of(name, values, DOUBLE) for name, values in self.outcomes.items()]
        variables += [Variable.of(f"x{j}", x, DOUBLE) for j, x in enumerate(self.continuous, 1)]
        variables += [Variable.of(f"f{j}", f + 0.0, INT) for j, f in enumerate(self.factors, 1)]
        session = Session()
        session.state.data = Dataset.of(variables)
        session.run(self.setup, quietly=True)
        return session

    def matrix(self):
        """The candidates in the order of the command, sparse if there are only factors."""
        rows = np.arange(self.continuous.shape[1])
        indicators = [scipy.sparse.csc_array((np.ones(len(f)), (rows, f))) for f in self.factors]
        if len(self.continuous) == 0:
            return scipy.sparse.hstack(indicators, format="csc")
        if not indicators:
            return self.continuous.T
        return np.asfortranarray(np.hstack([self.continuous.T, *(i.toarray() for i in indicators)]))

    def index(self, random):
        matrix = self.matrix()
        chosen = random.choice(matrix.shape[1], 20, replace=False)
        index = matrix[:, chosen] @ (random.choice([-1, 1], 20) * random.uniform(0.5, 1.5, 20))
        return (index - index.mean()) / index.std()


def _columns(random, n_rows, n_columns):
    columns = random.standard_normal((n_columns, n_rows))
    for j in range(1, n_columns):
        columns[j] = 0.5 * columns[j - 1] + np.sqrt(0.75) * columns[j]
    return columns


def _design(random, command, family, n_rows, n_continuous, levels=()):
    columns = _columns(random, n_rows, n_continuous + len(levels))
    cuts = [np.cumsum(random.dirichlet([5] * count))[:-1] for count in levels]
    factors = [
        np.unique(np.searchsorted(cut, ndtr(column)), return_inverse=True)[1]
        for cut, column in zip(cuts, columns[n_continuous:], strict=True)
    ]
    return Workload(command, family, columns[:n_continuous], np.array(factors))


def _linear(random, n_rows, n_continuous, levels=()):
    listed = "x* " * bool(n_continuous) + "i.f*" * bool(levels)
    load = _design(random, f"lasso linear y {listed}", "linear", n_rows, n_continuous, levels)
    load.outcomes["y"] = load.index(random) + random.standard_normal(n_rows)
    return load


def _logit(random, n_rows):
    load = _design(random, "lasso logit y x*", "logit", n_rows, 500)
    load.outcomes["y"] = random.binomial(1, expit(1.5 * load.index(random))) + 0.0
    return load


def _poisson(random, n_rows):
    load = _design(random, "lasso poisson y x*", "poisson", n_rows, 300)
    load.outcomes["y"] = random.poisson(np.exp(load.index(random) / 2)) + 0.0
    return load


def _cox(random, n_rows):
    load = _design(random, "lasso cox x*", "cox", n_rows, 300)
    failure = random.exponential(size=n_rows) / np.exp(load.index(random))
    censoring = random.exponential(3, n_rows)
    load.outcomes = {"t": np.minimum(failure, censoring), "y": (failure <= censoring) + 0.0}
    load.setup = "stset t, failure(y)"
    return load


def _crossfit(random, n_rows):
    load = _design(random, "xporegress y d, controls(x*) selection(cv)", "crossfit", n_rows, 300)
    index = load.index(random)
    d = load.index(random) + index / 2 + random.standard_normal(n_rows)
    load.outcomes = {"y": d / 2 + index + random.standard_normal(n_rows), "d": d}
    return load


def _panel(random, n_rows):
    """Each firm is seen in a run of consecutive years, and has an effect in y and in each d."""
    n_firms, n_years = n_rows * 11_500 // 86_000, 25
    spare = np.repeat(np.arange(n_firms), n_years - 1)
    lengths = 1 + np.bincount(random.choice(spare, n_rows - n_firms, False), minlength=n_firms)
    firm = np.repeat(np.arange(n_firms), lengths)
    first_year = random.integers(0, n_years - lengths + 1)
    year = np.arange(n_rows) + (first_year - (np.cumsum(lengths) - lengths))[firm]
    firm_effects = _columns(random, n_firms, 14)[:, firm]
    year_effects = 0.3 * random.standard_normal((14, n_years))[:, year]
    y, *ds = firm_effects + year_effects + random.standard_normal((14, n_rows))
    outcomes = {"y": y + sum(ds) / 10} | {f"d{j}": d for j, d in enumerate(ds, 1)}
    command = "poregress y d*, controls(i.f1 i.f2) selection(bic, gridminok) vce(cluster f1)"
    return Workload(command, "panel", np.empty((0, n_rows)), np.array([firm, year]), outcomes)


_MAKERS = {
    "survey": (914, lambda random, n: _linear(random, n, 17, SURVEY_LEVELS)),
    "tall": (100_000, lambda random, n: _linear(random, n, 500)),
    "wide": (500, lambda random, n: _linear(random, n, 20_000)),
    "logit": (20_000, _logit),
    "poisson": (20_000, _poisson),
    "cox": (5_000, _cox),
    "factors": (200_000, lambda random, n: _linear(random, n, 0, [100] * 20)),
    "crossfit": (10_000, _crossfit),
    "panel": (86_000, _panel),
}
NAMES = list(_MAKERS)


def make(name, row_multiple=1):
    n_rows, maker = _MAKERS[name]
    return maker(np.random.default_rng(NAMES.index(name)), int(n_rows * row_multiple))
