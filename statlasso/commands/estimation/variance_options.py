"""vce(), and the older spellings `robust` and cluster()."""

from typing import ClassVar, NamedTuple

from statlasso.errors import StataError, syntax_error
from statlasso.language.kinds import VARIABLE, InvalidValue, Kind, choice
from statlasso.language.syntax import Syntax, flag, option
from statlasso.language.words import first_word
from statlasso.numerics.arrays import Ints, Mask
from statlasso.runtime.groups import factorize
from statlasso.runtime.results import Result
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variable

_TYPES = choice("ols", "oim", "UNadjusted", "analytic", "Robust", "CLuster", "hc2", "hc3")


class Variance(NamedTuple):
    type: str
    cluster: str = ""

    @property
    def is_robust(self) -> bool:
        return self.type in ("robust", "cluster", "hc2", "hc3")

    def clusters(self, state: State, rows: Mask) -> Ints | None:
        """Each row's cluster, numbered from 0."""
        if not self.cluster:
            return None
        names, clusters = factorize(state.data[self.cluster].values(rows))
        if len(names) < 2:
            raise StataError("insufficient number of clusters", 498, hint="there must be two")
        return clusters

    def results(self, clusters: Ints | None) -> dict[str, Result | None]:
        title = f"Robust {self.type.upper()}" if self.type.startswith("hc") else "Robust"
        return {
            "N_clust": None if clusters is None else int(clusters.max()) + 1,
            "vce": self.type,
            "vcetype": title if self.is_robust else None,
            "clustvar": self.cluster,
        }


def _read_variance(text: str) -> Variance:
    word, rest = first_word(text)
    if word.startswith(("boot", "jack")):
        raise syntax_error(f"vce({word}) is not supported by statlasso", word=word)
    name = _TYPES.read(word)
    if bool(rest) != (name == "cluster"):
        raise InvalidValue("robust, or cluster and a variable")
    return Variance(name, rest and VARIABLE.read(rest))


VARIANCE = Kind("vcetype", _read_variance, keywords=_TYPES.keywords)


def checked_variance(state: State, variance: Variance, allowed: tuple[str, ...]) -> Variance:
    if variance.type not in allowed:
        hint = "expected one of " + ", ".join(allowed)
        raise syntax_error(f"vcetype '{variance.type}' not allowed", hint=hint)
    return variance._replace(
        cluster=variance.cluster and find_variable(state, variance.cluster).name
    )


class VarianceOptions(Syntax):
    variance_types: ClassVar[tuple[str, ...]] = ("oim", "robust", "cluster")  # the default first

    vce: Variance | None = option("vce", VARIANCE, "how to estimate the standard errors")
    is_robust: bool = flag("Robust", "the same as vce(robust)")
    cluster: str | None = option("CLuster", VARIABLE, "the same as vce(cluster varname)")

    def variance(self, state: State, weight_type: str) -> Variance:
        if self.vce and self.cluster:
            raise syntax_error("options cluster() and vce() may not be combined")
        variance = Variance("cluster", self.cluster) if self.cluster else self.vce
        if variance is None or not variance.is_robust:
            needs_robust = self.is_robust or weight_type == "pweight"
            variance = Variance("robust") if needs_robust else variance
        default = Variance(self.variance_types[0])
        return checked_variance(state, variance or default, self.variance_types)
