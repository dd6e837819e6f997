"""The labels down the left side of a table of coefficients."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from statlasso.data.dataset import Dataset
from statlasso.data.names import abbreviate
from statlasso.output.table import Cell
from statlasso.runtime.design.columns import Column, Part, Series

NARROWEST = 12
_PART = re.compile(r"(?:(\d+)(bn|b)?|c)?(o)?((?:[LFDS]\d*)*)\.(.+)")
_MARKS: dict[str, Literal["", "b", "bn"]] = {"b": "b", "bn": "bn"}


class Stub(NamedTuple):
    text: str
    place: int | None = None  # of its coefficient; None for a heading or a blank line
    is_level: bool = False

    def cells(self, width: int) -> list[Cell]:
        """The heading of an interaction may take several lines."""
        if self.is_level:
            text = self.text if len(self.text) < width else self.text[: width - 3] + ".."
            return [Cell(text, pad=2)]
        if len(self.text) <= width or "#" not in self.text:
            return [Cell(abbreviate(self.text, width))]
        lines = [""]
        for part in self.text.split("#"):
            if lines[-1] and len(lines[-1]) + len(part) > width:
                lines.append("")
            lines[-1] += abbreviate(part, width) + "#"
        return [*(Cell(line, pad=0) for line in lines[:-1]), Cell(lines[-1][:-1])]


def stub_width(stubs: Sequence[Stub], room: int, room_for_levels: int = 0) -> int:
    widths = [
        min(len(stub.text) + 1, max(room, room_for_levels))
        if stub.is_level
        else min(len(stub.text), room)
        for stub in stubs
    ]
    return max([NARROWEST, *widths])


def _series(operators: str, variable: str) -> Series:
    lag, differences, seasons = 0, 0, []
    for letter, digits in re.findall(r"(\D)(\d*)", operators):
        order = int(digits or 1)
        if letter == "S":
            seasons.append(order)
        elif letter == "D":
            differences += order
        else:
            lag += order if letter == "L" else -order
    return Series(variable, lag, differences, tuple(seasons))


def column_named(name: str) -> Column:
    """The column that a name in e(b) stands for."""
    parts, is_omitted = [], False
    for text in name.split("#"):
        if match := _PART.fullmatch(text):
            level = None if match[1] is None else int(match[1])
            parts.append(Part(_series(match[4], match[5]), level, _MARKS.get(match[2], "")))
            is_omitted |= bool(match[3])
        else:
            parts.append(Part(Series(text)))
    has_base = any(part.mark == "b" for part in parts)
    is_base = has_base and (is_omitted or all(part.mark == "b" for part in parts))
    return Column(tuple(parts), is_base, is_omitted=is_omitted and not is_base)


def stubs_of(
    shown: Sequence[tuple[int, Column]], data: Dataset | None, *, labels_lone_levels: bool = True
) -> list[Stub]:
    """For columns with their places. Levels get the value labels that `data` has for them."""
    n_levels: Counter[object] = Counter(column.term for _, column in shown)
    lagged = {c.parts[0].series.variable for _, c in shown if c.parts[0].series.operator}

    def group(entry: tuple[int, Column]) -> object:
        column = entry[1]
        is_plain = len(column.parts) == 1 and not column.is_factor
        return column.parts[0].series.variable if is_plain else column.term

    stubs: list[Stub] = []
    was_block = False
    for key, run in itertools.groupby(shown, group):
        entries = list(run)
        place, first = entries[0]
        levels = [Stub(level_text(column, data), at, True) for at, column in entries]
        has_label = labels_lone_levels and levels[0].text != str(first.parts[0].level)
        if key in lagged:
            block = [Stub(str(key)), *(Stub(_operator(column), at) for at, column in entries)]
        elif not first.is_factor or (len(first.parts) == n_levels[key] == 1 and not has_label):
            block = [Stub(first.label, place)]
        else:
            heading = first.term_name.replace("#i.", "#").removeprefix("i.")
            block = [Stub(heading), *levels]
        is_block = len(block) > 1 or len(first.parts) > 1
        if stubs and (is_block or was_block):
            stubs.append(Stub(""))
        stubs += block
        was_block = is_block
    return stubs


def _operator(column: Column) -> str:
    operator = column.parts[0].series.operator or "--"
    return f"{operator}1." if len(operator) == 1 else f"{operator}."


def level_text(column: Column, data: Dataset | None) -> str:
    texts, joint = [], " "
    for series, level, _ in column.parts:
        if level is None:
            continue
        labels = data.labels_of(series.variable) if data and series.variable in data else {}
        texts.append(labels.get(level, str(level)))
        if level in labels:
            joint = "#"
    return joint.join(texts)
