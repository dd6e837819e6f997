"""`statlasso check`: which lines of a do-file we cannot run. Nothing is run to find out."""

import dataclasses
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from statlasso.errors import StataError
from statlasso.language.expression_tree import Call
from statlasso.language.macros import expand
from statlasso.language.statements import Statement, read_statements
from statlasso.output.wording import counted
from statlasso.runtime.do_files import read_do_file
from statlasso.runtime.evaluation import SPECIAL_FORMS
from statlasso.runtime.functions import find_function
from statlasso.runtime.state import State

_UNKNOWN = "macro__"  # stands for whatever a macro will hold
_NAME = re.compile(r"\w*")


class _Finding(NamedTuple):
    line: int
    reason: str
    is_certain: bool = True


class _UnknownMacros:
    def local_text(self, reference: str) -> str:
        return _UNKNOWN

    def global_text(self, name: str) -> str:
        return _UNKNOWN


def check_files(state: State, filenames: Sequence[str]) -> int:
    """Print the findings, and return the exit status."""
    n_certain = n_unsure = 0
    checker = _Checker(state)
    for filename in filenames:
        findings: list[_Finding] = []
        try:
            text, filename = read_do_file(state, filename)
            findings.extend(checker.findings(read_statements(text, filename)))
        except StataError as error:
            findings.append(_Finding(error.position.line if error.position else 0, _reason(error)))
        for line, reason, _ in (each for each in findings if each.is_certain):
            print(f"{filename}:{line}: {reason}")
            n_certain += 1
        if unsure := [str(each.line) for each in findings if not each.is_certain]:
            print(f"{filename}: not fully judged, because of macros: lines {', '.join(unsure)}")
            n_unsure += len(unsure)
    print(f"{counted(n_certain, 'line')} cannot run; {counted(n_unsure, 'line')} not fully judged")
    return 1 if n_certain else 0


def _reason(error: StataError) -> str:
    return " ".join(str(error).split()) + (f" ({error.hint})" if error.hint else "")


class _Checker:
    def __init__(self, state: State) -> None:
        self._state = state
        self._programs: set[str] = set()

    def findings(self, statements: Iterable[Statement]) -> Iterator[_Finding]:
        for statement in statements:
            line = expand(statement.text, _UnknownMacros())
            is_unsure = _UNKNOWN in re.sub(r'"[^"]*"', "", line)
            try:
                self._judge(line, statement)
            except StataError as error:
                is_name = error.rc in (133, 199) or re.match(r"option \S+ not allowed", str(error))
                if not is_unsure or (is_name and _UNKNOWN not in str(error)):
                    yield _Finding(statement.line, _reason(error))
                    is_unsure = False
            if is_unsure:
                yield _Finding(statement.line, "", is_certain=False)
            if statement.body and not statement.is_foreign and line != "if 0":
                yield from self.findings(statement.body)

    def _judge(self, line: str, statement: Statement) -> None:
        """Parse the line, and then the command that it is a prefix to."""
        while line and not line.startswith("*"):
            name = "".join(_NAME.findall(line)[:1])
            if name in self._programs or self._state.path(f"{name}.ado").is_file():
                return
            command = self._state.registry.parse(line, statement.body)
            if command.names[0] == "PRogram":
                self._programs.add(vars(command)["name"])
            for call in _calls(command):
                if call.function not in SPECIAL_FORMS:
                    find_function(call.function, len(call.arguments))
            line = command.inner


def _calls(value: object) -> Iterator[Call]:
    """The function calls anywhere in a parsed command."""
    pending = [value]
    while pending:
        value = pending.pop()
        if isinstance(value, Call):
            yield value
        if isinstance(value, tuple | list):
            pending.extend(value)
        elif dataclasses.is_dataclass(value) and not isinstance(value, Statement | type):
            pending.extend(vars(value).values())
