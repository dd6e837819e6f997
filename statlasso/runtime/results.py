"""What commands leave behind in r() and e()."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from statlasso.data.dataset import RowMark
from statlasso.data.missing import MISSING
from statlasso.runtime.matrix import Matrix

Result: TypeAlias = float | str | Matrix
Results: TypeAlias = Mapping[str, Result]  # listed in the order they were given


def tidy_results(values: Mapping[str, Result | None]) -> dict[str, Result]:
    """Numbers as floats with NaN as missing. None and empty text are not stored."""
    tidy: dict[str, Result] = {}
    for name, value in values.items():
        if isinstance(value, str | Matrix):
            if value != "":
                tidy[name] = value
        elif value is not None:
            tidy[name] = float(value) if math.isfinite(value) else MISSING
    return tidy


class Model:
    """What an estimator keeps beyond e(), for replay and postestimation.

    Subclasses are frozen dataclasses of arrays, numbers, strings, enums and other such
    dataclasses, so that they can be saved without pickle.
    """


@dataclass(frozen=True, eq=False)
class Estimates:
    results: Results
    model: Model | None = None
    sample: RowMark = field(default_factory=RowMark)  # e(sample); the dataset holds its rows
    name: str = ""  # under which these estimates were last stored or restored

    def text(self, name: str) -> str:
        value = self.results.get(name, "")
        return value if isinstance(value, str) else ""

    def number(self, name: str) -> float:
        value = self.results.get(name, MISSING)
        return value if isinstance(value, float) else MISSING

    def matrix(self, name: str) -> Matrix | None:
        value = self.results.get(name)
        return value if isinstance(value, Matrix) else None
