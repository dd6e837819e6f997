"""The distinct values of a variable, as tables label them."""

import textwrap
from dataclasses import dataclass
from typing import Self

from statlasso.data.dataset import Dataset
from statlasso.data.formats import formatted
from statlasso.data.variable import Variable
from statlasso.numerics.arrays import AnyArray, Ints, Mask
from statlasso.output.table import Cell, Row
from statlasso.runtime.groups import factorize


def value_texts(
    data: Dataset, variable: Variable, values: AnyArray, *, labelled: bool = True
) -> list[str]:
    """Values as they are shown: by their labels, or in the variable's format."""
    if variable.is_string:
        return list(values)
    labels = data.value_labels.get(variable.value_label, {}) if labelled else {}
    return [labels.get(v) or formatted(v, variable.format).strip() for v in values.tolist()]


@dataclass(frozen=True, eq=False)
class Categories:
    variable: Variable
    values: AnyArray  # ascending
    labels: list[str]
    codes: Ints  # each row's place among the values

    @classmethod
    def of(cls, data: Dataset, variable: Variable, rows: Mask, *, labelled: bool = True) -> Self:
        values, codes = factorize(variable.values(rows))
        return cls(variable, values, value_texts(data, variable, values, labelled=labelled), codes)

    @property
    def title(self) -> str:
        return self.variable.label or self.variable.name

    def title_lines(self, width: int) -> list[str]:
        return textwrap.wrap(self.title, width, break_on_hyphens=False) or [""]

    def width(self, least: int, most: int) -> int:
        return min(max([least, *map(len, self.labels)]), most)


def centred(text: str, width: int) -> str:
    """Stata puts the odd blank on the left."""
    return (" " * ((width - len(text) + 1) // 2) + text).ljust(width)


def bottom_aligned(stub: list[str], right: list[list[Cell]], span: int) -> list[Row]:
    """Heading rows, from the lines of the first column and the rows of the `span` others."""
    height = max(len(stub), len(right))
    stub = [""] * (height - len(stub)) + stub
    right = [[Cell("", span=span)]] * (height - len(right)) + right
    return [[text, *cells] for text, cells in zip(stub, right, strict=True)]
