"""Writes the items of `display`, for the command and for the macro function of that name."""

from collections.abc import Sequence

from statlasso.data.formats import parse_format
from statlasso.errors import syntax_error, type_mismatch
from statlasso.language.expressions import Directive, DisplayItem
from statlasso.output.console import Console
from statlasso.output.smcl import STYLES, write_smcl
from statlasso.output.text import Style
from statlasso.runtime.evaluation import evaluate_number, evaluate_scalar
from statlasso.runtime.state import State

_MAX_COUNT = 100_000


def write_items(state: State, items: Sequence[DisplayItem], out: Console) -> None:
    writer = _Writer(state, out)
    # Errors are shown even under `quietly`, though not under `capture`.
    is_urgent = out.is_quiet and not state.capture_depth and any(map(_is_error_style, items))
    with out.quiet(out.is_quiet and not is_urgent):
        for item in items:
            if isinstance(item, Directive):
                writer.follow(item)
            else:
                writer.write(evaluate_scalar(state, item))
        if writer.ends_line:
            out.write("\n")


def _is_error_style(item: DisplayItem) -> bool:
    return isinstance(item, Directive) and item.text.split()[-1] in ("err", "error", "red")


class _Writer:
    def __init__(self, state: State, out: Console) -> None:
        self._state = state
        self._out = out
        self._style: Style = "result"
        self._format: str | None = None  # for the next value only, as is _copies
        self._copies = 1
        self._reads_smcl = True
        self._commas = 0
        self.ends_line = True

    def write(self, value: float | str) -> None:
        text = self._formatted(value) * self._copies
        self._format, self._copies = None, 1
        self._separate()
        if self._reads_smcl:
            self._style = write_smcl(self._out, text, self._style)
        else:
            self._out.write(text, self._style)

    def follow(self, directive: Directive) -> None:
        name = directive.text
        if name == ",":
            self._commas += 1
            return
        self._separate()
        if name.startswith("%"):
            self._format = None if name == "%s" else name
        elif not name.startswith("_"):
            self._set_style(name.split()[1])
        elif name == "_asis":
            self._reads_smcl = False
        elif "_continue".startswith(name):
            self.ends_line = False
        else:
            self._place(name, self._count(directive))

    def _place(self, name: str, count: int) -> None:
        if name.startswith("_d"):
            self._copies = count
        elif name == "_char":
            self._out.write(chr(count % 256), self._style)
        elif name.startswith("_col"):
            self._out.write(" " * (count - 1 - self._out.column))
        else:
            self._out.write(("\n" if name.startswith("_n") else " ") * count)

    def _count(self, directive: Directive) -> int:
        count = (
            1 if directive.argument is None else evaluate_number(self._state, directive.argument)
        )
        if abs(count) > _MAX_COUNT:
            raise syntax_error(f"{directive.text}() out of range")
        return int(count)

    def _separate(self) -> None:
        """One comma puts a blank between items; two put nothing."""
        self._out.write(" " if self._commas == 1 else "")
        self._commas = 0

    def _set_style(self, name: str) -> None:
        matches = [style for full, style in STYLES.items() if full.startswith(name)]
        if not matches and name != "smcl":
            raise syntax_error(f"{name} invalid style", word=name)
        self._style = matches[0] if matches else self._style

    def _formatted(self, value: float | str) -> str:
        if self._format is None:
            return value if isinstance(value, str) else parse_format("%10.0g").apply(value).strip()
        display_format = parse_format(self._format)
        if display_format.is_string != isinstance(value, str):
            if isinstance(value, str):
                return value
            raise type_mismatch()
        return display_format.apply(value)
