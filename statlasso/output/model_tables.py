"""A table of models as `esttab` writes it: as text, CSV, LaTeX, RTF, HTML or Markdown."""

import csv
import html
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from statlasso.output.export import markdown_text


class Value(NamedTuple):
    text: str
    stars: str = ""


_Row: TypeAlias = tuple[str, list[Value]]  # a row without values is a gap


@dataclass(frozen=True)
class ModelTable:
    title: str
    headings: list[list[str]]
    body: list[_Row]
    footer: list[_Row]
    notes: list[str]
    star_width: int
    star_levels: dict[str, float] = field(default_factory=dict)
    last_notes: list[str] = field(default_factory=list)

    @property
    def sections(self) -> list[list[_Row]]:
        """The parts that rules divide."""
        head = [("", [Value(text) for text in row]) for row in self.headings]
        return [section for section in (head, self.body, self.footer) if section]

    @property
    def n_columns(self) -> int:
        return max((len(values) for section in self.sections for _, values in section), default=0)

    def all_notes(self, pattern: str = "{} p<{:g}") -> list[str]:
        legend = ", ".join(pattern.format(mark, level) for mark, level in self.star_levels.items())
        return [*self.notes, *[legend] * bool(legend), *self.last_notes]

    def grid(self) -> Iterator[list[str]]:
        for section in self.sections:
            for label, values in section:
                yield [label, *(text + stars for text, stars in values)] + [""] * (
                    self.n_columns - len(values)
                )


class Layout(NamedTuple):
    name_width: int
    model_width: int
    has_rules: bool
    is_plain: bool
    has_booktabs: bool
    is_fragment: bool
    alignment: str


def _cut(text: str, width: int) -> str:
    return text if len(text) <= width else f"{text[: max(width - 2, 0)]}~{text[-1]}"


def _text(table: ModelTable, layout: Layout) -> str:
    width = layout.name_width + table.n_columns * (1 + layout.model_width + table.star_width)
    room = layout.model_width
    rule = ["-" * width] * layout.has_rules
    lines = [table.title] * bool(table.title) + rule
    for number, section in enumerate(table.sections):
        is_head = number == 0 and bool(table.headings)
        for label, values in section:
            cells = (
                f" {_cut(text, room) if is_head else text:>{room}}{stars:<{table.star_width}}"
                for text, stars in values
            )
            lines.append(_cut(label, layout.name_width).ljust(layout.name_width) + "".join(cells))
        lines += rule
    return "\n".join([*lines, *table.all_notes(), ""])


def _csv(table: ModelTable, layout: Layout) -> str:
    """Unless plain, each cell is written ="text", or Excel would read (2.5) as -2.5."""
    rows = [
        *[[table.title]] * bool(table.title),
        *table.grid(),
        *([note] for note in table.all_notes()),
    ]
    if not layout.is_plain:
        rows = [['="' + cell.replace('"', '""') + '"' for cell in row] for row in rows]
        if not any("," in cell for row in rows for cell in row):
            return "".join(",".join(row) + "\n" for row in rows)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _latex(table: ModelTable, layout: Layout) -> str:
    def escaped(text: str) -> str:
        parts = re.split(r"(\$[^$]*\$|\\\(.*?\\\))", text)
        return "".join(
            part if n % 2 else re.sub(r"(?<!\\)_", r"\\_", part) for n, part in enumerate(parts)
        )

    top, middle, bottom = (
        (r"\toprule", r"\midrule", r"\bottomrule")
        if layout.has_booktabs
        else (r"\hline\hline", r"\hline", r"\hline\hline")
    )
    lines: list[str] = []
    for number, section in enumerate(table.sections):
        lines += [middle] * (number > 0 and layout.has_rules)
        for label, values in section:
            cells = [escaped(text) + rf"\sym{{{stars}}}" * bool(stars) for text, stars in values]
            if number == 0 and table.headings:
                cells = [rf"\multicolumn{{1}}{{c}}{{{cell}}}" for cell in cells]
            gap = r"\addlinespace" if layout.has_booktabs else "[1em]"
            lines.append(
                "&".join([f"{escaped(label):<{layout.name_width}}", *cells]) + r"\\"
                if values
                else gap
            )
    if layout.is_fragment:
        return "\n".join([*lines, ""])
    notes = [
        escaped(note).replace("% conf", r"\% conf")
        for note in table.all_notes(r"\sym{{{}}} \(p<{:g}\)")
    ]
    lines = [
        r"\begin{table}[htbp]\centering" if table.title else "{",
        r"\def\sym#1{\ifmmode^{#1}\else\(^{#1}\)\fi}",
        *[rf"\caption{{{escaped(table.title)}}}"] * bool(table.title),
        rf"\begin{{tabular}}{{l*{{{table.n_columns}}}{{{layout.alignment}}}}}",
        *[top] * layout.has_rules,
        *lines,
        *[bottom] * layout.has_rules,
        *(
            rf"\multicolumn{{{table.n_columns + 1}}}{{l}}{{\footnotesize {note}}}\\"
            for note in notes
        ),
        r"\end{tabular}",
        r"\end{table}" if table.title else "}",
    ]
    return "\n".join([*lines, ""])


def _rtf_text(text: str) -> str:
    units = memoryview(re.sub(r"[\\{}]", r"\\\g<0>", text).encode("utf-16-le", "replace")).cast("h")
    return "".join(chr(unit) if 0 <= unit < 128 else f"\\u{unit}?" for unit in units)


def _rtf(table: ModelTable, layout: Layout) -> str:
    lines = [r"{\rtf1\ansi\deff0{\fonttbl{\f0\froman Times New Roman;}}\fs22"]
    lines += [rf"{{\pard\keepn\ql {_rtf_text(table.title)}\par}}"] * bool(table.title)
    edges = [130 * (layout.name_width + n * layout.model_width) for n in range(table.n_columns + 1)]
    for section in table.sections:
        rows = [row for row in section if row[1]]
        for number, (label, values) in enumerate(rows):
            borders = r"\clbrdrt\brdrs" * (number == 0) + r"\clbrdrb\brdrs" * (
                number == len(rows) - 1
            )
            shape = "".join(rf"{borders * layout.has_rules}\cellx{edge}" for edge in edges)
            cells = "".join(
                rf"\pard\intbl\qc {_rtf_text(text)}{{\super {stars}}}\cell"
                for text, stars in values
            )
            lines.append(
                rf"{{\trowd\trgaph108{shape}\pard\intbl\ql {_rtf_text(label)}\cell{cells}\row}}"
            )
    lines += [rf"{{\pard\ql\fs18 {_rtf_text(note)}\par}}" for note in (*table.all_notes(), "")]
    return "\n".join([*lines, "}", ""])


def _html(table: ModelTable, layout: Layout) -> str:
    lines = [
        '<meta charset="utf-8">',
        "<table>",
        *[f"<caption>{html.escape(table.title)}</caption>"] * bool(table.title),
    ]
    for row in filter(any, table.grid()):
        lines.append("<tr>" + "".join(f"<td>{html.escape(cell)}</td>" for cell in row) + "</tr>")
    return "\n".join(
        [*lines, "</table>", *(f"<p>{html.escape(note)}</p>" for note in table.all_notes()), ""]
    )


def _markdown(table: ModelTable, layout: Layout) -> str:
    rows = [[markdown_text(cell) for cell in row] for row in table.grid() if any(row)]
    rows.insert(1, ["---", *[":-:"] * table.n_columns])
    blocks = [markdown_text(table.title), "\n".join(f"| {' | '.join(row)} |" for row in rows)]
    return "\n\n".join(filter(None, [*blocks, *map(markdown_text, table.all_notes())])) + "\n"


STYLES: dict[str, Callable[[ModelTable, Layout], str]] = {
    "text": _text,
    "csv": _csv,
    "tex": _latex,
    "rtf": _rtf,
    "html": _html,
    "md": _markdown,
}
