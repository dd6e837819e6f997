"""What `stset` has declared. It is kept in the characteristics that Stata's own files use."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from statlasso.data.dataset import DATASET, Dataset
from statlasso.errors import StataError
from statlasso.language.expressions import parse_expression
from statlasso.language.syntax import Weight
from statlasso.numerics.arrays import Mask

USED, ENTRY, TIME, FAILED = "_st", "_t0", "_t", "_d"


@dataclass(frozen=True)
class SurvivalSettings:
    data: Dataset

    @classmethod
    def of(cls, data: Dataset) -> Self:
        is_set = data.characteristic(DATASET, "_dta") == "st"
        if not is_set or not all(name in data for name in (USED, ENTRY, TIME, FAILED)):
            raise StataError("data not st", 119, hint="declare the survival times with stset")
        return cls(data)

    def __getitem__(self, name: str) -> str:
        return self.data.characteristic(DATASET, f"st_{name}")

    @property
    def rows(self) -> Mask:
        return np.equal(self.data[USED].numbers(), 1)

    @property
    def weight(self) -> Weight | None:
        return Weight(self["wt"], parse_expression(self["wv"]), self["wv"]) if self["wt"] else None

    @property
    def failure(self) -> str:
        return self["bd"] + (f"=={self['ev']}" if self["ev"] else "")

    def reminder(self) -> list[str]:
        """The lines with which a survival model begins."""
        if self["show"]:
            return []
        time = f"({self['bt']}-origin)" if self["orig"] else self["bt"]
        shown = {
            "Failure _d": self.failure or "1 (meaning all fail)",
            "Analysis time _t": time + (f"/{self['bs']}" if self["bs"] not in ("", "1") else ""),
            "Origin": self["orig"],
            "Enter on or after": self["enter"],
            "Exit on or before": self["exit"],
            "ID variable": self["id"],
            "Weight": self["w"],
        }
        return ["", *(f"{label:>18}: {text}" for label, text in shown.items() if text), ""]
