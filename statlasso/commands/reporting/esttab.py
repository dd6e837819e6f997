"""`esttab`, after the documentation of Ben Jann's estout package."""

import dataclasses
from collections.abc import Iterator
from pathlib import PurePath

from statlasso.commands.estimation.stored import ESTIMATES, find_estimates
from statlasso.commands.reporting.comparison import (
    Coefficient,
    coefficients_of,
    lined_up,
    model_statistic,
)
from statlasso.commands.reporting.eststo import STORED
from statlasso.commands.reporting.esttab_options import NUMBER_FORMAT, EsttabOptions, number_text
from statlasso.data.formats import macro_text
from statlasso.data.io.files import atomic_write, read_bytes
from statlasso.language.binding import bind
from statlasso.language.kinds import FILENAME, RAW, list_of
from statlasso.language.syntax import Syntax, argument, flag, option, using
from statlasso.output.model_tables import STYLES, Layout, ModelTable, Value
from statlasso.runtime.command import Command, command
from statlasso.runtime.design.columns import Column
from statlasso.runtime.evaluation import named_matrix
from statlasso.runtime.results import Estimates
from statlasso.runtime.state import State, with_default_suffix

_SUFFIXES = {
    ".csv": "csv",
    ".tex": "tex",
    ".rtf": "rtf",
    ".html": "html",
    ".htm": "html",
    ".md": "md",
}
_MEANINGS = {"se": "Standard errors", "t": "t statistics", "p": "p-values"}


class _MatrixSource(Syntax):
    name: str = argument(RAW)
    formats: tuple[str, ...] = option(
        "fmt", list_of(NUMBER_FORMAT), "the columns' formats", default=("%9.0g",)
    )
    transposes: bool = flag("Transpose", "swap rows and columns")


@command(
    "esttab",
    example="eststo: regress score age\neststo: regress score age treated\nesttab, se r2 label",
)
class Esttab(Command, EsttabOptions):
    """Make a table of models for a paper: on the screen, or as .csv, .tex, .rtf, .html or .md.

    `esttab matrix(name[, fmt() transpose])` shows a matrix instead. In LaTeX, titles and labels
    are taken as LaTeX, and only underscores are escaped.
    """

    listed: str = argument(
        dataclasses.replace(RAW, placeholder="names", suggests="estimates"), default=""
    )
    filename: str | None = using(FILENAME, default=None)
    replace: bool = flag("Replace", "overwrite the file if it exists")
    appends: bool = flag("Append", "add to it")
    csv: bool = flag("csv", "write CSV, whatever the suffix")
    tex: bool = flag("tex", "LaTeX")
    rtf: bool = flag("rtf", "RTF")
    html: bool = flag("html", "HTML")
    md: bool = flag("md", "Markdown")
    booktabs: bool = flag("BOOKTabs", "LaTeX with the rules of booktabs")
    is_fragment: bool = flag("Fragment", "LaTeX: only the rows")
    alignment: str = option("ALIGNment", RAW, "LaTeX: how the columns are aligned", default="c")

    @property
    def style(self) -> str:
        named = [name for name in STYLES if getattr(self, name, False)] + ["tex"] * self.booktabs
        return (
            named[0]
            if named
            else _SUFFIXES.get(PurePath(self.filename or "").suffix.lower(), "text")
        )

    def run(self, state: State) -> None:
        is_matrix = self.listed.startswith(("matrix(", "m(", "e(", "r("))
        table = self._of_matrix(state) if is_matrix else self._of_models(state)
        widths = (
            (16 if self.uses_labels else 10, 9)
            if self.is_compressed
            else (20 if self.uses_labels else 12, 12)
        )
        layout = Layout(
            self.name_width or widths[0],
            self.model_width or widths[1],
            self.has_lines and not self.is_plain,
            self.is_plain,
            self.booktabs,
            self.is_fragment,
            self.alignment,
        )
        text = STYLES[self.style](table, layout)
        if self.filename is None:
            state.out.show("", text.rstrip("\n"))
            return
        shown_as = with_default_suffix(
            self.filename, ".txt" if self.style == "text" else f".{self.style}"
        )
        path, added = state.path(shown_as), text.encode()
        if self.appends and path.exists():
            before = read_bytes(path, shown_as)
            added = (
                before.rstrip().removesuffix(b"}") + added.partition(b"\n")[2]
                if self.style == "rtf"
                else before + added
            )
        with atomic_write(path, shown_as, replace=self.replace or self.appends) as file:
            file.write(added)
        state.out.show(f"(output written to {shown_as})")

    def _of_matrix(self, state: State) -> ModelTable:
        inside = (
            self.listed
            if self.listed[0] in "er"
            else self.listed.partition("(")[2].removesuffix(")")
        )
        source = bind(_MatrixSource, inside)
        matrix = named_matrix(state, source.name)
        matrix = matrix.transposed() if source.transposes else matrix
        formats = [source.formats[min(n, len(source.formats) - 1)] for n in range(matrix.shape[1])]
        body = [
            (
                (self.own_labels or {}).get(name, name),
                [Value(number_text(v, f)) for v, f in zip(row, formats, strict=True)],
            )
            for name, row in zip(matrix.rows, matrix.values.tolist(), strict=True)
        ]
        titles = [(self.model_titles or [source.name])[0], *[""] * (matrix.shape[1] - 1)]
        headings = [titles] * (not self.hides_titles) + [list(matrix.columns)]
        return ModelTable(
            self.title or "", headings, body, [], list(self.added_notes), star_width=0
        )

    def _of_models(self, state: State) -> ModelTable:
        found = find_estimates(state, ESTIMATES.read(self.listed or state.globals.get(STORED, "")))
        level, span = (
            self.level or state.settings.level,
            1 + (self.is_wide and self.second is not None),
        )
        models = [
            coefficients_of(each, exponentiates=self.exponentiates, level=level)
            for _, each in found
        ]
        stars = {} if self.hides_stars or self.is_plain else self.stars
        has_gaps = (
            self.has_gaps
            if self.has_gaps is not None
            else bool(self.second) and not (self.is_wide or self.is_plain)
        )
        body: list[tuple[str, list[Value]]] = []
        for column in filter(self._is_shown, lined_up(models, self.keep, self.drop, self.order)):
            pairs = [self._values(model.get(column.identity), stars) for model in models]
            body += [("", [])] * (has_gaps and bool(body))
            if span == 2:
                body.append(
                    (self._label(state, column), [value for pair in pairs for value in pair])
                )
            else:
                body.append((self._label(state, column), [first for first, _ in pairs]))
                body += [("", [second for _, second in pairs])] * bool(self.second)
        footer = []
        for name, label, number_format in self.footer(self.style == "tex"):
            values = (model_statistic(each, name) for _, each in found)
            texts = [
                number_text(v, number_format) if isinstance(v, float) else v or "" for v in values
            ]
            footer.append((label, [Value(text * (n == 0)) for text in texts for n in range(span)]))
        headings = [[f"({n})" for n in range(1, len(found) + 1)]] * (
            self.has_numbers and not self.is_plain
        )
        headings += [[self._title(state, n, *each) for n, each in enumerate(found)]] * (
            not self.hides_titles
        )
        headings = [[text * (n == 0) for text in row for n in range(span)] for row in headings]
        notes = [*self._notes(level)] * (self.has_notes and not self.is_plain)
        legend = stars if self.has_notes else {}
        return ModelTable(
            self.title or "",
            headings,
            body,
            footer,
            notes,
            max(map(len, stars), default=0),
            legend,
            list(self.added_notes),
        )

    def _is_shown(self, column: Column) -> bool:
        if column.label == "_cons":
            return self.has_constant and not self.exponentiates
        return self.has_bases if column.is_base else self.has_omitted or column.is_estimable

    def _values(self, own: Coefficient | None, stars: dict[str, float]) -> tuple[Value, Value]:
        if own is None:
            return Value(""), Value("")
        marks = [
            mark for mark, level in sorted(stars.items(), key=lambda pair: pair[1]) if own.p < level
        ]
        first = Value(number_text(own.b, self.b), "".join(marks[:1]))
        name, number_format = self.second or ("t", "2")
        text = ",".join(
            number_text(v, number_format)
            for v in ((own.low, own.high) if name == "ci" else (getattr(own, name),))
        )
        ends = "[]" if self.has_brackets or name == "ci" else "()"
        return first, Value(
            ends[0] + text + ends[1] if self.has_parentheses and not self.is_plain else text
        )

    def _label(self, state: State, column: Column) -> str:
        data = state.data
        if column.label in (self.own_labels or {}):
            return (self.own_labels or {})[column.label]
        if not self.uses_labels:
            return column.label
        parts = []
        for series, level, _ in column.parts:
            name = series.variable
            label = (data[name].label if name in data else "") or (
                "Constant" if name == "_cons" else name
            )
            if level is not None:
                label = (data.labels_of(name) if name in data else {}).get(
                    level, f"{label}={level}"
                )
            parts.append(f"{series.operator}.{label}" if series.operator else label)
        return (r" $\times$ " if self.style == "tex" else " # ").join(parts)

    def _title(self, state: State, place: int, name: str, estimates: Estimates) -> str:
        if self.model_titles is not None:
            own = self.model_titles[place : place + 1]
            return own[0] if own else estimates.text("estimates_title") or name
        outcome = estimates.text("depvar")
        return (self.uses_labels and outcome in state.data and state.data[outcome].label) or outcome

    def _notes(self, level: float) -> Iterator[str]:
        parts = ["Exponentiated coefficients"] * self.exponentiates
        if self.second:
            name = self.second[0]
            meaning = _MEANINGS.get(name, f"{macro_text(level)}% confidence intervals")
            place = "brackets" if self.has_brackets or name == "ci" else "parentheses"
            parts.append(f"{meaning} in {place if self.has_parentheses else 'second row'}")
        if parts:
            yield "; ".join(parts)
