"""The aligned `label = value` lines that head an estimation table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from statlasso.data.formats import formatted
from statlasso.output.text import Line, Span


class Statistic(NamedTuple):
    label: str
    value: float | str
    format: str = "%10.0gc"

    def text(self) -> str:
        if isinstance(self.value, str):
            return self.value
        return formatted(float(self.value), self.format).strip()


@dataclass(frozen=True)
class Statistics:
    """Labels and values take at least the given widths. None stands for a blank line."""

    items: Sequence[Statistic | None]
    label_width: int = 0
    value_width: int = 0

    @property
    def width(self) -> int:
        return sum(self._widths()) + len(" = ")

    def lines(self) -> Iterator[Line]:
        label_width, value_width = self._widths()
        for item in self.items:
            if item is None:
                yield ()
            else:
                value = Span(item.text().rjust(value_width), "result")
                yield [Span(f"{item.label:<{label_width}} = "), value]

    def _widths(self) -> tuple[int, int]:
        items = [item for item in self.items if item]
        return (
            max([self.label_width, *(len(item.label) for item in items)]),
            max([self.value_width, *(len(item.text()) for item in items)]),
        )
