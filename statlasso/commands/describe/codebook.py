"""`codebook` and `misstable summarize`."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from statlasso.data.formats import formatted, macro_text
from statlasso.data.missing import MISSING
from statlasso.data.names import abbreviate
from statlasso.data.storage import FLOAT
from statlasso.data.variable import Variable
from statlasso.language.kinds import VARLIST, integer
from statlasso.language.syntax import Subset, argument, flag, if_in, option
from statlasso.language.varlists import Varlist
from statlasso.numerics.arrays import AnyArray, Floats
from statlasso.numerics.summaries import Summaries
from statlasso.output.table import Column, Row, Table
from statlasso.output.text import Text
from statlasso.runtime.command import Command, command
from statlasso.runtime.groups import factorize
from statlasso.runtime.sample import selected_rows
from statlasso.runtime.state import State
from statlasso.runtime.variables import find_variables

_PERCENTS = (10, 25, 50, 75, 90)
_BLANKS = {
    "leading": re.compile(r"^ "),
    "embedded": re.compile(r"\S +\S"),
    "trailing": re.compile(r" $"),
}


def _line(label: str, text: str) -> str:
    return f"{label:>22}: {text}" if label else " " * 24 + text


def _pair(line: str, label: str, text: str) -> str:
    """A line with a second item on its right."""
    return f"{line} {label.rjust(49 + max(len(label), 9) - len(line))}: {text}"


def _example_lines(texts: Iterable[str]) -> Iterator[str]:
    for number, text in enumerate(texts):
        yield _line("" if number else "Examples", text)


def _short(value: float, number_format: str = "%8.0g") -> str:
    return formatted(value, number_format).strip()


def _known(variable: Variable) -> AnyArray:
    return variable.values(~variable.is_missing())


class _Examining(Command):
    varlist: Varlist | None = argument(VARLIST, default=None)
    subset: Subset = if_in()

    def variables(self, state: State) -> list[Variable]:
        rows = selected_rows(state, self.subset)
        return [each.take(rows) for each in find_variables(state, self.varlist)]


@command("codebook", example="codebook region income")
class Codebook(_Examining):
    """Describe what variables hold."""

    is_compact: bool = flag("Compact", "one line for each variable")
    most_values: int = option("Tabulate", integer(0), "tabulate up to so many values", default=9)

    def run(self, state: State) -> None:
        variables, width = self.variables(state), state.out.line_size
        if self.is_compact:
            state.out.show("", *_compact(variables, width))
            return
        rule = Text("-" * width, "rule")
        for variable in variables:
            label = f" {variable.label or '(unlabeled)'}"
            state.out.show(
                "", rule, variable.name + label.rjust(width - len(variable.name)), rule, ""
            )
            if variable.is_string:
                state.out.show(*self._text(variable))
            else:
                state.out.show(*_overview(variable), "")
                state.out.show(*self._distribution(variable, state.data.labels_of(variable.name)))

    def _text(self, variable: Variable) -> Iterator[str]:
        levels, codes = factorize(variable.stored)
        n_unique, storage = int((levels != "").sum()), f"String ({variable.storage.name})"
        longest = max((len(text.encode()) for text in levels), default=0)
        if longest < (variable.storage.width or 0):
            storage += f", but longest is str{longest}"
        missing = f"{int(variable.is_missing().sum()):,}/{len(codes):,}"
        yield from (_line("Type", storage), "")
        yield from (_pair(_line("Unique values", f"{n_unique:,}"), 'Missing ""', missing), "")
        if n_unique <= self.most_values:
            yield _line("Tabulation", "Freq.  Value")
            for text, count in zip(levels, np.bincount(codes), strict=True):
                yield f'{count:>29,}  "{text}"'
        else:
            yield from _example_lines(f'"{text}"' for text in _examples(variable.stored))
        places = [name for name, blank in _BLANKS.items() if any(map(blank.search, levels))]
        if places:
            yield from ("", _line("Warning", f"Variable has {' and '.join(places)} blanks."))

    def _distribution(self, variable: Variable, labels: Mapping[Any, str]) -> Iterator[str]:
        levels, counts = np.unique(variable.numbers(), return_counts=True)
        if (levels < MISSING).sum() <= self.most_values:
            yield _line("Tabulation", "Freq.   Numeric  Label" if labels else "Freq.  Value")
            for level, count in zip(levels.tolist(), counts, strict=True):
                shown = _short(level, "%9.0g")
                value = f"{shown:>10}  {labels.get(level, '')}" if labels else f"  {shown}"
                yield f"{count:>29,}{value}"
        elif labels:
            examples = _examples(variable.numbers()).tolist()
            yield from _example_lines(f"{macro_text(v):<6}{labels.get(v, '')}" for v in examples)
        else:
            own = Summaries(_known(variable))
            yield _line("Mean", _short(own.mean[0]).rjust(7))
            yield from (_line("Std. dev.", _short(own.deviation[0]).rjust(7)), "")
            yield f"{'Percentiles:':>23}" + "".join(f"{p}%".rjust(10) for p in _PERCENTS)[2:]
            yield " " * 21 + "".join(_short(own.percentile(p)[0]).rjust(10) for p in _PERCENTS)


def _overview(variable: Variable) -> Iterator[str]:
    values, known = variable.numbers(), _known(variable)
    yield _line("Type", f"Numeric ({variable.storage.name})")
    if variable.value_label:
        yield _line("Label", variable.value_label)
    own = Summaries(known)
    span = ",".join(_short(end[0], "%10.0g") for end in (own.minimum, own.maximum))
    yield ""
    yield _pair(_line("Range", f"[{span}]"), "Units", _units(known, variable.storage == FLOAT))
    missing = f"{int((values == MISSING).sum()):,}/{len(values):,}"
    yield _pair(_line("Unique values", f"{len(np.unique(known)):,}"), "Missing .", missing)
    if n_extended := int((values > MISSING).sum()):
        codes = _line("Unique mv codes", str(len(np.unique(values[values >= MISSING]))))
        yield _pair(codes, "Missing .*", f"{n_extended:,}/{len(values):,}")


def _examples(values: AnyArray) -> AnyArray:
    """The values a fifth, two fifths and so on of the way through."""
    return np.sort(values)[[max(len(values) * fifth // 5 - 1, 0) for fifth in range(1, 5)]]


def _units(known: Floats, is_float: bool) -> str:
    """The largest power of ten that divides every value."""
    if not known.any():
        return "1" if len(known) else "."
    for power in range(9, -16, -1):
        multiples = known / 10.0**power
        tolerance = 1e-7 if is_float and power < 0 else 1e-15
        if np.allclose(multiples, np.round(multiples), tolerance, 0):
            return _short(10.0**power, "%9.0g")
    return "1.000e-15"


def _compact(variables: list[Variable], width: int) -> Iterator[Text | str]:
    rows = [["Variable", "Obs", "Unique", "Mean", "Min", "Max", "Label"]]
    for variable in variables:
        known = _known(variable)
        own = Summaries(np.empty(0) if variable.is_string else known)
        numbers = (_short(each[0], "%9.0g") for each in (own.mean, own.minimum, own.maximum))
        counts = str(len(known)), str(len(factorize(known)[0]))
        rows.append([abbreviate(variable.name, 12), *counts, *numbers, variable.label])
    widths = [max(len(row[place]) for row in rows) + 2 - (place == 2) for place in range(6)]
    lines = []
    for name, *numbers_shown, label in rows:
        line = name.ljust(widths[0] - 2) + "".join(map(str.rjust, numbers_shown, widths[1:]))
        room = max(width - len(line) - 2, 5)
        lines.append(f"{line}  {label if len(label) <= room else label[: room - 3] + '...'}")
    rule = Text("-" * width, "rule")
    yield from (Text(lines[0]), rule, *map(Text, lines[1:]), rule)


@command("misstable SUMmarize", example="misstable summarize")
class MissingTable(_Examining):
    """Count the missing values of numeric variables."""

    shows_all: bool = flag("all", "include the variables without any")

    def run(self, state: State) -> None:
        rows: list[Row] = []
        for variable in (each for each in self.variables(state) if not each.is_string):
            values, known = variable.numbers(), _known(variable)
            counts = int((values == MISSING).sum()), int((values > MISSING).sum()), len(known)
            own, n_unique = Summaries(known), len(np.unique(known))
            state.post_r(dict(zip(("N_eq_dot", "N_gt_dot", "N_lt_dot"), counts, strict=True)))
            if self.shows_all or variable.has_missing:
                unique = ">500" if n_unique > 500 else n_unique
                numbers = [count or None for count in counts]
                name = abbreviate(variable.name, 12)
                rows.append([name, *numbers, unique, own.minimum[0], own.maximum[0]])
        if not rows:
            state.out.show("(variables nonmissing or string)")
            return
        columns = [
            Column("Variable", 12, pad=1, bar=True),
            Column("Obs=.", 10, "%9.0gc"),
            Column("Obs>.", 10, "%9.0gc"),
            Column("Obs<.", 10, "%9.0gc", pad=2, bar=True),
            Column("Unique\nvalues", 7),
            Column("Min", 11),
            Column("Max", 12),
        ]
        top = [" " * 63 + "Obs<.", " " * 48 + "+" + "-" * 30]
        state.out.show(*top, Table(columns, rows, indent=2), Text("  " + "-" * 77, "rule"))
