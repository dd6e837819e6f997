"""`help`, `which` and `ssc`."""

import textwrap
from collections.abc import Iterator

from statlasso.errors import StataError
from statlasso.language.kinds import RAW, Kind, choice
from statlasso.language.syntax import argument, flag, whole_line
from statlasso.output.text import Text
from statlasso.runtime.command import Command, command
from statlasso.runtime.reference import description, diagram, option_rows, summary
from statlasso.runtime.registry import Entry
from statlasso.runtime.state import State

_COMMAND = Kind("[command]", str, "commands")
_OPTION_WIDTH = 26
_BUILT_IN_PACKAGES = ("estout", "esttab", "eststo", "estadd")


@command("Help", example="help lassocoef")
class Help(Command):
    """Show a command's syntax, options and an example; or list the commands."""

    topic: str = whole_line(_COMMAND)

    def run(self, state: State) -> None:
        entries, width = state.registry.entries, state.out.line_size
        if not self.topic:
            state.out.show("", *_index(entries, width), "", "Type help and a command's name.")
            return
        family = [each for each in entries if each.name.startswith(f"{self.topic} ")]
        try:
            state.out.show("", *_page(state.registry.find(self.topic)[0], width))
        except StataError:
            if not family:
                raise
        if family:
            state.out.show("", *_rows([(0, e.name, summary(e.load())) for e in family], width))


def _index(entries: list[Entry], width: int) -> Iterator[Text | str]:
    topics: dict[str, set[str]] = {}
    for entry in entries:
        topics.setdefault(entry.module.split(".")[2], set()).add(entry.name.split()[0])
    for topic, names in topics.items():
        yield Text(topic, "result")
        yield _filled(" ".join(sorted(names)), width)


def _page(entry: Entry, width: int) -> Iterator[Text | str]:
    declaration = entry.load()
    yield Text(
        textwrap.fill(diagram(entry.name, declaration), width, subsequent_indent=" " * 8), "result"
    )
    for paragraph in description(declaration).split("\n\n"):
        yield from ("", _filled(paragraph, width))
    if options := list(option_rows(declaration)):
        yield from ("", Text("Options (capitals mark the shortest abbreviation)", "result"))
        yield from _rows(options, width)
    yield from ("", Text("Example", "result"))
    yield Text(textwrap.indent(f"sysuse survey, clear\n{declaration.example}", " " * 4), "input")


def _filled(text: str, width: int) -> str:
    return textwrap.fill(text, width, initial_indent=" " * 4, subsequent_indent=" " * 4)


def _rows(rows: list[tuple[int, str, str]], width: int) -> Iterator[str]:
    margin = " " * (_OPTION_WIDTH + 4)
    for depth, name, meaning in rows:
        label = " " * (4 + 2 * depth) + name
        if len(label) >= len(margin) - 1 or not meaning:
            yield textwrap.fill(label, width, subsequent_indent=" " * (8 + 2 * depth))
            label = ""
        yield from textwrap.wrap(
            meaning, width, initial_indent=label.ljust(len(margin)), subsequent_indent=margin
        )


@command("which", example="which lasso")
class Which(Command):
    """Say whether a command exists."""

    name: str = argument(_COMMAND)
    shows_all: bool = flag("all", "accepted; there is one of each")

    def run(self, state: State) -> None:
        name = self.name.removesuffix(".ado")
        is_ours = any(entry.name.split()[0] == name for entry in state.registry.entries)
        if is_ours or name in _BUILT_IN_PACKAGES:
            state.out.show(f"built-in command:  {name}")
        elif state.path(f"{name}.ado").is_file():
            state.out.show(f"./{name}.ado")
        else:
            raise StataError(f"command {name} not found as either built-in or ado-file", 111)


@command("ssc", example="ssc install estout, replace")
class Install(Command):
    """Pass over the installation of a package that is built in. No other can be installed."""

    action: str = argument(choice("INSTall"))
    package: str = argument(RAW)
    replace: bool = flag("replace all", "accepted; nothing is installed")

    def __post_init__(self) -> None:
        if self.package not in _BUILT_IN_PACKAGES:
            hint = "a .ado file in the working folder is run, if it needs only our commands"
            raise StataError(
                f"package {self.package} is not supported by statlasso", 199, hint=hint
            )

    def run(self, state: State) -> None:
        state.out.show(f"({self.package} is built into statlasso; nothing was installed)")
