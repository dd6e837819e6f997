"""Writes commands.md from the commands' declarations:  python docs/make_reference.py"""

import itertools
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

from statlasso.runtime import unsupported
from statlasso.runtime.command import Command
from statlasso.runtime.functions import RANDOM_FUNCTIONS, all_functions
from statlasso.runtime.reference import description, diagram, option_rows
from statlasso.session import builtin_commands

PAGE = Path(__file__).with_name("commands.md")
TOPICS = {
    "lasso": "Lasso for prediction",
    "inference": "Lasso for inference",
    "irlslasso": "Reweighted least squares",
    "vl": "Variable lists",
    "estimation": "Estimation",
    "survival": "Survival",
    "reporting": "Reporting",
    "graphs": "Graphs",
    "data": "Data",
    "describe": "Description",
    "matrix": "Matrices and scalars",
    "programming": "Programming",
}
INTRODUCTION = """\
# Command reference

`python docs/make_reference.py` writes this page from the commands' declarations, as `help` does.
Capitals mark an option's shortest abbreviation. Examples follow `sysuse survey, clear`.
"""


def page() -> str:
    topics: dict[str, dict[type[Command], list[str]]] = {topic: {} for topic in TOPICS}
    for entry in builtin_commands().entries:
        topics[entry.module.split(".")[2]].setdefault(entry.load(), []).append(entry.name)
    lines = [INTRODUCTION, *_overview(topics)]
    first_seen: dict[str, str] = {}
    for topic, commands in topics.items():
        lines.append(f"## {TOPICS[topic]}\n")
        for declaration, names in commands.items():
            lines += _entry(names, declaration, first_seen)
    return "\n".join(lines)


def _overview(topics: dict[str, dict[type[Command], list[str]]]) -> Iterator[str]:
    yield "## What is supported\n\n| Topic | Commands |\n|---|---|"
    for topic, commands in topics.items():
        words = (name.split()[0] for name in itertools.chain(*commands.values()))
        anchor = TOPICS[topic].lower().replace(" ", "-")
        yield f"| [{TOPICS[topic]}](#{anchor}) | {_listed(words)} |"
    yield f"| Functions | {_listed([*all_functions(), *RANDOM_FUNCTIONS])} |\n"
    yield "## What is not\n\nAny other command or option is an error. These say so by name:\n"
    yield f"- Stata's own: {_listed(unsupported.OFFICIAL.split())}"
    yield f"- Community packages: {_listed(unsupported.COMMUNITY.split())}\n"


def _listed(names: Iterable[str]) -> str:
    return " ".join(f"`{name}`" for name in sorted(set(names)))


def _entry(
    names: list[str], declaration: type[Command], first_seen: dict[str, str]
) -> Iterator[str]:
    yield f"### {names[0]}\n\n    {diagram(names[0], declaration)}\n"
    yield description(declaration) + "\n"
    if names[1:]:
        yield f"Also: {_listed(names[1:])}.\n"
    if options := _options(declaration, names[0], first_seen):
        yield "```text\n" + "\n".join(options) + "\n```\n"
    yield f"Example:\n\n{textwrap.indent(declaration.example, ' ' * 4)}\n"


def _options(declaration: type[Command], name: str, first_seen: dict[str, str]) -> list[str]:
    """Suboptions are spelled out under the first command that has them."""
    groups: list[list[str]] = []
    for depth, spelling, meaning in option_rows(declaration):
        if depth == 0 or not groups:  # an argument, too, can have options
            groups.append([])
        groups[-1].append(f"{'  ' * depth + spelling:<30}  {meaning}".rstrip())
    lines = []
    for option, *suboptions in groups:
        first = first_seen.setdefault("\n".join(suboptions), name)
        is_repeat = len(suboptions) > 2 and first != name
        lines += [f"{option}; see {first}"] if is_repeat else [option, *suboptions]
    return lines


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
