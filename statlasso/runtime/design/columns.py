"""What a column of a design is, apart from any data: enough to name it and to build it again.

These are named tuples because a wide model makes tens of thousands of them.
"""

from typing import Literal, NamedTuple


class Series(NamedTuple):
    """A variable under time-series operators, which commute."""

    variable: str
    lag: int = 0  # negative for a lead
    differences: int = 0
    seasons: tuple[int, ...] = ()

    @property
    def operator(self) -> str:
        if not (self.lag or self.differences or self.seasons):
            return ""
        orders = [("L" if self.lag > 0 else "F", abs(self.lag)), ("D", self.differences)]
        orders += [("S", season) for season in self.seasons]
        return "".join(letter + (str(n) if n > 1 else "") for letter, n in orders if n)

    @property
    def name(self) -> str:
        return f"{operator}.{self.variable}" if (operator := self.operator) else self.variable


class Part(NamedTuple):
    """One factor of a column: the indicator of a level, or a continuous series."""

    series: Series
    level: int | None = None
    mark: Literal["", "b", "bn"] = ""  # b: the base level; bn: the factor has no base


class Column(NamedTuple):
    """The product of its parts."""

    parts: tuple[Part, ...]
    is_base: bool = False
    is_empty: bool = False  # no row of the sample is in this cell
    is_omitted: bool = False

    @property
    def is_estimable(self) -> bool:
        return not (self.is_base or self.is_empty or self.is_omitted)

    @property
    def is_factor(self) -> bool:
        return self.parts[0].level is not None

    @property
    def term(self) -> tuple[tuple[Series, bool], ...]:
        """What the columns of one term have in common."""
        return tuple([(part.series, part.level is not None) for part in self.parts])

    @property
    def identity(self) -> tuple[tuple[Series, int], ...]:
        """The same for two spellings of one column, whatever their order and bases."""
        return tuple(sorted([(series, -1 if n is None else n) for series, n, _ in self.parts]))

    @property
    def term_name(self) -> str:
        """The whole term that the column is a cell of: i.group#c.age."""
        if len(self.parts) == 1 and not self.is_factor:
            return self.parts[0].series.name
        return "#".join(
            f"{'c' if level is None else 'i'}{series.operator}.{series.variable}"
            for series, level, _ in self.parts
        )

    @property
    def name(self) -> str:
        """As in e(b): 1b.group, 2.group#c.age, o.weight."""
        parts, is_base, is_empty, is_omitted = self
        if is_base or is_empty or is_omitted:
            return self._spelled(with_marks=True, omitted="o")
        series, level, mark = parts[0]
        if len(parts) > 1 or series.operator:
            return self._spelled(with_marks=True, omitted="")
        # A wide model names tens of thousands of these.
        return series.variable if level is None else f"{level}{mark}.{series.variable}"

    @property
    def marked_name(self) -> str:
        """As in notes and varlists: `name` without the o."""
        return self._spelled(with_marks=True, omitted="")

    @property
    def label(self) -> str:
        """As in tables: 1.group, 2.group#c.age, weight."""
        return self._spelled(with_marks=False, omitted="")

    def _spelled(self, *, with_marks: bool, omitted: str) -> str:
        names = []
        for series, level, mark in self.parts:
            if level is None:
                prefix = ("c" if len(self.parts) > 1 else "") + omitted
            elif mark == "b" or not omitted:
                prefix = f"{level}{mark if with_marks else ''}"
            else:
                prefix = f"{level}o"
            prefix += series.operator
            names.append(f"{prefix}.{series.variable}" if prefix else series.variable)
        return "#".join(names)


def plain_column(variable: str) -> Column:
    return Column((Part(Series(variable)),))
