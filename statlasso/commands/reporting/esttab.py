"""`esttab`, after the documentation of Ben Jann's estout package."""

import dataclasses
from pathlib import PurePath

from statlasso.commands.estimation.stored import ESTIMATES, find_estimates
from statlasso.commands.reporting.eststo import STORED
from statlasso.commands.reporting.esttab_models import ModelTableBuilder
from statlasso.commands.reporting.esttab_options import EsttabOptions
from statlasso.commands.reporting.esttab_values import (
    FORMATS,
    PAIRS,
    Labels,
    format_at,
    number_text,
)
from statlasso.data.io.files import atomic_write, read_bytes
from statlasso.errors import unsupported
from statlasso.language.binding import bind
from statlasso.language.kinds import FILENAME, RAW, WORDS, Kind, choice, integer
from statlasso.language.syntax import Syntax, argument, flag, option, toggle, using
from statlasso.output.model_tables import STYLES, Layout, ModelTable, Row, Value, appended
from statlasso.runtime.command import Command, command
from statlasso.runtime.evaluation import named_matrix
from statlasso.runtime.state import State, with_default_suffix

_SUFFIXES = {
    ".csv": "csv",
    ".tex": "tex",
    ".rtf": "rtf",
    ".html": "html",
    ".htm": "html",
    ".md": "md",
}
_LINES = Kind('"line" ...', lambda text: WORDS.read(text) if '"' in text else (text,))


class _MatrixSource(Syntax):
    name: str = argument(RAW)
    formats: tuple[str, ...] = option("fmt", FORMATS, "the columns' formats", default=("%9.0g",))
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
    tab: bool = flag("tab", "text with tabs")
    tex: bool = flag("tex", "LaTeX")
    rtf: bool = flag("rtf", "RTF")
    html: bool = flag("html", "HTML")
    md: bool = flag("md", "Markdown")
    named_style: str | None = option("STYle", choice("tab", "tex", "html"), "likewise")
    booktabs: bool = flag("BOOKTabs", "LaTeX with the rules of booktabs")
    is_fragment: bool = flag("Fragment", "LaTeX: only the rows")
    is_long: bool = flag("LONGtable", "LaTeX: a table that can run over pages")
    is_page: bool = flag("page", "LaTeX: a whole document")
    alignment: str = option("ALIGNment", RAW, "LaTeX: how the columns are aligned", default="c")
    has_lines: bool = toggle("LInes", "draw rules", default=True)
    is_compressed: bool = flag("COMPress", "narrower columns")
    name_width: int | None = option("VARwidth", integer(1, 200), "width of the names")
    model_width: int | None = option("MODELwidth", integer(1, 200), "width of a column")
    before_head: tuple[str, ...] | None = option("PREHead", _LINES, "your lines above the headings")
    after_head: tuple[str, ...] | None = option("POSTHead", _LINES, "below them")
    before_foot: tuple[str, ...] | None = option("PREFoot", _LINES, "above the statistics")
    after_foot: tuple[str, ...] | None = option("POSTFoot", _LINES, "below them")
    substitutions: dict[str, str] = option(
        "SUBstitute", PAIRS, "replace text at the end", default={}
    )

    @property
    def style(self) -> str:
        if self.booktabs:
            return "tex"
        for name in STYLES:
            if getattr(self, name, False):
                return name
        suffix = PurePath(self.filename or "").suffix.lower()
        return self.named_style or _SUFFIXES.get(suffix, "text")

    def run(self, state: State) -> None:
        text = "\n".join(STYLES[self.style](self._table(state), self._layout()))
        for old, new in self.substitutions.items():
            text = text.replace(old, new)
        if self.filename is None:
            state.out.show("", text)
        else:
            self._write(state, self.filename, f"{text}\n".encode())

    def _table(self, state: State) -> ModelTable:
        if self.listed.startswith(("e(", "r(")):
            return self._of_matrix(state, self.listed)
        if self.listed.startswith(("matrix(", "m(")):
            return self._of_matrix(state, self.listed.partition("(")[2].removesuffix(")"))
        found = find_estimates(state, ESTIMATES.read(self.listed or state.globals.get(STORED, "")))
        return ModelTableBuilder(state, self, found, is_latex=self.style == "tex").table()

    def _of_matrix(self, state: State, typed: str) -> ModelTable:
        source = bind(_MatrixSource, typed)
        matrix = named_matrix(state, source.name)
        if source.transposes:
            matrix = matrix.transposed()
        body = []
        for name, numbers in zip(matrix.rows, matrix.values.tolist(), strict=True):
            texts = [number_text(v, format_at(source.formats, n)) for n, v in enumerate(numbers)]
            body.append(Row(self.own_labels.get(name, name), list(map(Value, texts))))
        titles, labels = self.model_titles or Labels(), self.column_labels or Labels()
        headings = []
        if not (self.hides_titles or titles.is_hidden):
            headings.append(Row("", [Value(titles.at(0, source.name), span=matrix.shape[1])]))
        if not labels.is_hidden:
            headings.append(
                Row("", [Value(labels.at(*each)) for each in enumerate(matrix.columns)])
            )
        return ModelTable(self.title, headings, [body], last_notes=self.added_notes)

    def _layout(self) -> Layout:
        own_lines = self.before_head, self.after_head, self.before_foot, self.after_foot
        if any(own_lines) and self.style not in ("text", "tex"):
            raise unsupported(f"prehead(), posthead(), prefoot() or postfoot() with {self.style}")
        name_width, label_width, model_width = (10, 16, 9) if self.is_compressed else (12, 20, 12)
        return Layout(
            name_width=self.name_width or (label_width if self.uses_labels else name_width),
            model_width=self.model_width or model_width,
            has_rules=self.has_lines and not self.is_plain,
            is_plain=self.is_plain,
            has_booktabs=self.booktabs,
            is_fragment=self.is_fragment,
            is_long=self.is_long,
            is_page=self.is_page,
            alignment=self.alignment,
            before_head=self.before_head,
            after_head=self.after_head,
            before_foot=self.before_foot,
            after_foot=self.after_foot,
        )

    def _write(self, state: State, filename: str, content: bytes) -> None:
        suffix = ".txt" if self.style in ("text", "tab") else f".{self.style}"
        shown_as = with_default_suffix(filename, suffix)
        path = state.path(shown_as)
        if self.appends and path.exists():
            content = appended(read_bytes(path, shown_as), content, self.style)
        with atomic_write(path, shown_as, replace=self.replace or self.appends) as file:
            file.write(content)
        state.out.show(f"(output written to {shown_as})")
