"""A table of models as `esttab` writes it: as text, CSV, LaTeX, RTF, HTML or Markdown."""

import csv
import html
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from statlasso.output.export import markdown_text

_HTML_START = '<meta charset="utf-8">'
_TWIPS_PER_CHARACTER = 130
_MATHEMATICS = re.compile(r"((?<!\\)\$[^$]*\$|\\\(.*?\\\)|\\(?:label|ref)\{.*?\})")


class Value(NamedTuple):
    text: str
    stars: str = ""
    span: int = 1
    latex: str = ""  # the whole cell, if the user has marked it up


class Row(NamedTuple):
    label: str
    values: Sequence[Value]
    latex_end: str = ""


GAP = Row("", ())


@dataclass(frozen=True)
class ModelTable:
    title: str
    headings: list[Row]
    equations: list[list[Row]]
    footer: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    star_width: int = 0
    star_levels: dict[str, float] = field(default_factory=dict)  # for the legend
    last_notes: Sequence[str] = ()

    @property
    def sections(self) -> list[list[Row]]:
        """The parts that rules divide."""
        return [rows for rows in (self.headings, *self.equations, self.footer) if rows]

    @property
    def n_columns(self) -> int:
        rows = (row for section in self.sections for row in section)
        return max((sum(value.span for value in row.values) for row in rows), default=0)

    def all_notes(self, pattern: str = "{} p<{}") -> list[str]:
        levels = self.star_levels.items()
        legend = ", ".join(pattern.format(mark, _level_text(level)) for mark, level in levels)
        return [note for note in (*self.notes, legend, *self.last_notes) if note]

    def grid(self) -> Iterator[list[str]]:
        """Every row as plain cells, for the formats in which none can span columns."""
        width = 1 + self.n_columns
        for section in self.sections:
            for row in section:
                cells = [row.label]
                for value in row.values:
                    cells += [value.text + value.stars, *[""] * (value.span - 1)]
                yield cells + [""] * (width - len(cells))

    def full_grid(self) -> list[list[str]]:
        """The grid, with the title above it and the notes below."""
        title = [[self.title]] if self.title else []
        return [*title, *self.grid(), *([note] for note in self.all_notes())]


@dataclass(frozen=True)
class Layout:
    name_width: int
    model_width: int
    has_rules: bool
    is_plain: bool
    has_booktabs: bool
    is_fragment: bool
    is_long: bool
    is_page: bool
    alignment: str
    # Lines of the user's own, which stand in for the usual ones. None leaves those.
    before_head: Sequence[str] | None
    after_head: Sequence[str] | None
    before_foot: Sequence[str] | None
    after_foot: Sequence[str] | None


def _level_text(level: float) -> str:
    return f"{level:.2f}" if round(level, 2) == level else f"{level:g}"


def _assembled(
    table: ModelTable,
    layout: Layout,
    draw: Callable[[Row, bool], str],
    *,
    opening: list[str],
    rule: list[str],
    closing: list[str],
) -> list[str]:
    """The rows, between the usual lines or the user's. `draw` is told which rows are headings."""

    def own_or(own: Sequence[str] | None, usual: list[str]) -> list[str]:
        if own is None:
            return usual
        return [
            line.replace("@span", str(table.n_columns + 1)).replace("@title", table.title)
            for line in own
        ]

    lines = [*own_or(layout.before_head, opening), *(draw(row, True) for row in table.headings)]
    lines += own_or(layout.after_head, rule if table.headings else [])
    for number, rows in enumerate(table.equations):
        if number:
            lines += rule
        lines += [draw(row, False) for row in rows]
    lines += own_or(layout.before_foot, rule if table.footer else [])
    lines += [draw(row, False) for row in table.footer]
    return lines + own_or(layout.after_foot, closing)


def _cut(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: max(width - 2, 0)]}~{text[-1]}"


def _text(table: ModelTable, layout: Layout) -> list[str]:
    pitch = 1 + layout.model_width + table.star_width

    def draw(row: Row, is_heading: bool) -> str:
        line = _cut(row.label, layout.name_width).ljust(layout.name_width)
        for value in row.values:
            room = layout.model_width + pitch * (value.span - 1)
            text = _cut(value.text, room) if is_heading else value.text
            text = text.rjust(layout.model_width).ljust(room)
            line += f" {text}{value.stars.ljust(table.star_width)}"
        return line

    rule = ["-" * (layout.name_width + table.n_columns * pitch)] if layout.has_rules else []
    opening = [table.title, *rule] if table.title else rule
    closing = [*rule, *table.all_notes()]
    return _assembled(table, layout, draw, opening=opening, rule=rule, closing=closing)


def _delimited(cells: list[str], delimiter: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="").writerow(cells)
    return text.getvalue()


def _excel_text(cell: str) -> str:
    """Written ="text", or Excel would read (2.5) as -2.5 and =1+1 as 2."""
    formula = '="' + cell.replace('"', '""') + '"'
    return _delimited([formula], ",") if "," in cell else formula


def _csv(table: ModelTable, layout: Layout) -> list[str]:
    if layout.is_plain:
        return [_delimited(row, ",") for row in table.full_grid()]
    return [",".join(map(_excel_text, row)) for row in table.full_grid()]


def _tabs(table: ModelTable, layout: Layout) -> list[str]:
    return [_delimited(row, "\t") for row in table.full_grid()]


def _latex_text(text: str) -> str:
    """Text is taken as LaTeX, but for the underscores outside mathematics."""
    parts = _MATHEMATICS.split(text)
    parts[::2] = [re.sub(r"(?<!\\)_", r"\\_", part) for part in parts[::2]]
    return "".join(parts)


def _latex_cell(value: Value, is_heading: bool) -> str:
    if value.latex:
        return _latex_text(value.latex)
    text = _latex_text(value.text)
    if is_heading:
        return rf"\multicolumn{{{value.span}}}{{c}}{{{text}}}"
    return rf"{text}\sym{{{value.stars}}}" if value.stars else text


def _latex_frame(table: ModelTable, layout: Layout) -> tuple[list[str], list[str]]:
    """The lines that open and close the environments."""
    stars = r"\def\sym#1{\ifmmode^{#1}\else\(^{#1}\)\fi}"
    columns = f"{{l*{{{table.n_columns}}}{{{layout.alignment}}}}}"
    caption = rf"\caption{{{_latex_text(table.title)}}}"
    if layout.is_long:
        captions = [caption + r"\\"] if table.title else []
        return ["{", stars, r"\begin{longtable}" + columns, *captions], [r"\end{longtable}", "}"]
    begin, end = r"\begin{tabular}" + columns, r"\end{tabular}"
    if table.title:
        return [r"\begin{table}[htbp]\centering", stars, caption, begin], [end, r"\end{table}"]
    return ["{", stars, begin], [end, "}"]


def _latex(table: ModelTable, layout: Layout) -> list[str]:
    def draw(row: Row, is_heading: bool) -> str:
        if row == GAP:
            return r"\addlinespace" if layout.has_booktabs else "[1em]"
        cells = [_latex_cell(value, is_heading) for value in row.values]
        label = _latex_text(row.label).ljust(layout.name_width)
        if label.startswith(("[", "*")):  # which the \\ above would take for its argument
            label = "{}" + label
        return "&".join([label, *cells]) + r"\\" + row.latex_end

    top, rule, bottom = [r"\hline\hline"], [r"\hline"], [r"\hline\hline"]
    if layout.has_booktabs:
        top, rule, bottom = [r"\toprule"], [r"\midrule"], [r"\bottomrule"]
    if not layout.has_rules:
        top, rule, bottom = [], [], []
    if layout.is_fragment:
        return _assembled(table, layout, draw, opening=[], rule=rule, closing=[])
    notes = [
        rf"\multicolumn{{{table.n_columns + 1}}}{{l}}{{\footnotesize {_latex_text(note)}}}\\"
        for note in table.all_notes(r"\sym{{{}}} \(p<{}\)")
    ]
    begin, end = _latex_frame(table, layout)
    lines = _assembled(
        table, layout, draw, opening=begin + top, rule=rule, closing=bottom + notes + end
    )
    if not layout.is_page:
        return lines
    preamble = [r"\documentclass{article}", r"\usepackage{booktabs,longtable}"]
    return [*preamble, r"\begin{document}", *lines, r"\end{document}"]


def _rtf_text(text: str) -> str:
    escaped = re.sub(r"[\\{}]", r"\\\g<0>", text)
    units = memoryview(escaped.encode("utf-16-le", "replace")).cast("h")
    return "".join(chr(unit) if 0 <= unit < 128 else f"\\u{unit}?" for unit in units)


def _rtf_row(row: Row, borders: str, layout: Layout) -> str:
    edge = _TWIPS_PER_CHARACTER * layout.name_width
    shape = rf"{borders}\cellx{edge}"
    cells = rf"\pard\intbl\ql {_rtf_text(row.label)}\cell"
    for value in row.values:
        edge += _TWIPS_PER_CHARACTER * layout.model_width * value.span
        shape += rf"{borders}\cellx{edge}"
        cells += rf"\pard\intbl\qc {_rtf_text(value.text)}{{\super {_rtf_text(value.stars)}}}\cell"
    return rf"{{\trowd\trgaph108{shape}{cells}\row}}"


def _rtf(table: ModelTable, layout: Layout) -> list[str]:
    lines = [r"{\rtf1\ansi\deff0{\fonttbl{\f0\froman Times New Roman;}}\fs22"]
    if table.title:
        lines.append(rf"{{\pard\keepn\ql {_rtf_text(table.title)}\par}}")
    for section in table.sections:
        rows = [row for row in section if row != GAP]
        for number, row in enumerate(rows, 1):
            above = r"\clbrdrt\brdrs" if number == 1 else ""
            below = r"\clbrdrb\brdrs" if number == len(rows) else ""
            lines.append(_rtf_row(row, above + below if layout.has_rules else "", layout))
    lines += [rf"{{\pard\ql\fs18 {_rtf_text(note)}\par}}" for note in (*table.all_notes(), "")]
    return [*lines, "}"]


def _html(table: ModelTable, layout: Layout) -> list[str]:
    lines = [_HTML_START, "<table>"]
    if table.title:
        lines.append(f"<caption>{html.escape(table.title)}</caption>")
    for row in filter(any, table.grid()):
        lines.append("<tr>" + "".join(f"<td>{html.escape(cell)}</td>" for cell in row) + "</tr>")
    return [*lines, "</table>", *(f"<p>{html.escape(note)}</p>" for note in table.all_notes())]


def _markdown(table: ModelTable, layout: Layout) -> list[str]:
    rows = [[markdown_text(cell) for cell in row] for row in table.grid() if any(row)]
    rows.insert(1, ["---", *[":-:"] * table.n_columns])
    lines = [markdown_text(table.title), ""] if table.title else []
    lines += [f"| {' | '.join(row)} |" for row in rows]
    for note in table.all_notes():
        lines += ["", markdown_text(note)]
    return lines


STYLES: dict[str, Callable[[ModelTable, Layout], list[str]]] = {
    "text": _text,
    "tab": _tabs,
    "csv": _csv,
    "tex": _latex,
    "rtf": _rtf,
    "html": _html,
    "md": _markdown,
}


def appended(before: bytes, added: bytes, style: str) -> bytes:
    """A file that holds one more table."""
    if style == "rtf":  # one document: the first loses its closing brace, the second its header
        return before.rstrip().removesuffix(b"}") + added.partition(b"\n")[2]
    return before + (b"\n" if style == "md" else b"") + added
