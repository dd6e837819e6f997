"""Damaged input ends in success or in a StataError, and in nothing else.

The runs are seeded. STATLASSO_FUZZ=50 makes them fifty times as long.
"""

import contextlib
import io
import json
import os
import random
import re
import traceback
import zipfile
from collections import Counter
from pathlib import Path

import pytest

from statlasso import Session, StataError
from statlasso.language.statements import read_statements
from statlasso.session import builtin_commands

SCALE = int(os.environ.get("STATLASSO_FUZZ", "1"))
SAMPLE = Path(__file__).parent.parent / "samples" / "version_1.ster"

# Fuzzed text that is run must stay inside its folder, off the network, and out of endless loops.
BARRED_COMMANDS = {"webuse", "sysuse", "ssc", "cd", "chdir", "erase", "rm", "rmdir", "copy"}
BARRED_COMMANDS |= {"while", "forvalues"}
BARRED_TEXT = re.compile(
    rf"\b(?:{'|'.join(BARRED_COMMANDS)}|tempfile|env\w*)\b|\b(?:c|u?char)\(|\\|~|\.\.|(?<!\d)/"
)
ODD_TOKENS = [
    *"()[]{},:=#\"'`$*-.;!&|^<>?@%\n\t",
    *("##", "==", '""', "()", '`"', "\"'", "0", "-1", ".5", "1e300", ".a", "1/3", "é", "\0"),
    *("i.", "c.", "L.", "_n", "_all", "_b[", "e(b)", "if", "in", "using", "interviewer", "%9s"),
]
ODD_NUMBERS = ["0", "1", "2", "-1", ".5", "999", "1e300", "1e-300", "."]
ODD_VARIABLES = ["interviewer", "constant", "nothing", "huge", "rare", "id", "female", "x1"]
ODD_VALUES = [None, True, -1, 1e308, 10**30, "", "0.npy", "LassoModel", [], [[]], {}, {"type": 1}]


class Outcomes(Counter):
    """Counts return codes, and keeps one case for each place at which something else was raised."""

    def __init__(self):
        super().__init__()
        self.crashes = {}

    @contextlib.contextmanager
    def of(self, case):
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                yield
        except StataError as error:
            self[error.rc] += 1
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = [frame for frame in frames if "statlasso" in frame.filename][-1:] or frames
            self.crashes.setdefault(f"{last[-1].filename}:{last[-1].lineno}", f"{error!r} {case!r}")
        else:
            self[0] += 1

    def check(self):
        print(f"{self.total()} cases ended well, {self[0]} of them without an error")
        if self.crashes:
            pytest.fail("\n".join(map(": ".join, self.crashes.items())), pytrace=False)
        assert 0 < self[0] < self.total(), "the cases should be neither all good nor all bad"


@pytest.fixture(scope="module")
def examples():
    texts = {entry.load().example for entry in builtin_commands().entries}
    return sorted(text for text in texts if not BARRED_TEXT.search(text))


def tokens_of(text):
    return re.findall(r"\w+|\W", text)


def mutated(generator, pieces, spare):
    pieces = list(pieces)
    for _ in range(generator.choice([1, 1, 2, 3])):
        place = generator.randrange(len(pieces) + 1)
        removed = generator.choice([0, 1, 1, 1, 3])
        pieces[place : place + removed] = generator.choices(spare, k=generator.randrange(3))
    return pieces


def with_odd_operands(generator, tokens, variables):
    """The syntax stays valid, so that the case gets as far as the computation."""

    def swapped(token):
        odd = ODD_NUMBERS if token.isdigit() else ODD_VARIABLES if token in variables else [token]
        return generator.choice(odd) if generator.random() < 0.4 else token

    return map(swapped, tokens)


def damaged(generator, whole):
    raw = bytearray(whole)
    for _ in range(generator.randint(1, 4)):
        place = generator.randrange(generator.choice([200, len(raw), len(raw)]))
        raw[place] = generator.choice([0, 255, generator.randrange(256)])
    return raw[: generator.choice([None] * 9 + [generator.randrange(len(raw))])]


def test_parsing_do_files(examples):
    generator, outcomes, registry = random.Random(1), Outcomes(), builtin_commands()
    spare = [*ODD_TOKENS, "/*", "*/", " //", " ///\n", "\n#delimit ;\n", "\nend\n"]
    for _ in range(2000 * SCALE):
        text = "".join(mutated(generator, generator.choice(examples), spare))
        with outcomes.of(text):
            for statement in read_statements(text, None):
                if statement.text:
                    registry.parse(statement.text, statement.body)
    outcomes.check()


@pytest.mark.parametrize(("text", "rc"), [("file close absent", 111), ("syntax []", 0)])
def test_cases_that_fuzzing_found(stata, text, rc):
    stata(f"capture {text}")
    assert stata.value("_rc") == rc


def test_running_do_files(survey, examples, monkeypatch):
    survey("""
        keep in 1/120
        generate constant = 1
        generate nothing = .
        generate huge = x1 * 1e37
        generate rare = _n == 1
    """)
    for entry in builtin_commands().entries:
        if entry.name.split()[0] in BARRED_COMMANDS:
            monkeypatch.setattr(entry.load(), "run", lambda *_: pytest.fail("a barred command"))
    generator, outcomes = random.Random(2), Outcomes()
    for number in range(300 * SCALE):
        tokens = tokens_of(generator.choice(examples))
        if number % 2:
            spare = generator.choice([ODD_TOKENS, tokens + tokens_of(generator.choice(examples))])
            text = "".join(mutated(generator, tokens, spare))
        else:
            text = "".join(with_odd_operands(generator, tokens, survey.state.data))
        if BARRED_TEXT.search(text):
            continue
        session = Session()
        session.state.data = survey.state.data
        with outcomes.of(text):
            session.run(text)
    outcomes.check()


@pytest.mark.parametrize("version", [12, 13, 18])
def test_reading_datasets(survey, version):
    survey("keep in 1/5\nkeep id region income interviewer\nsort id\nnotes: A note")
    if version > 12:
        survey("generate strL long_text = interviewer")
    survey(f"saveold whole, version({version})")
    # The time of saving would make each run another.
    whole = re.sub(rb"[ \d]\d \w{3} \d{4} \d\d:\d\d", b" " * 17, Path("whole.dta").read_bytes())
    generator, outcomes = random.Random(version), Outcomes()
    for number in range(100 * SCALE):
        Path("a.dta").write_bytes(damaged(generator, whole))
        with outcomes.of(number):
            survey("use a, clear\ndescribe\nlist\nsummarize\nnotes\nsave b, replace")
    outcomes.check()


def with_odd_value(generator, value):
    """A copy of some JSON, in which one value somewhere has been replaced."""
    if not (value and isinstance(value, dict | list)) or generator.random() < 0.1:
        return generator.choice(ODD_VALUES)
    copy = value.copy()
    key = generator.choice(list(value) if isinstance(value, dict) else range(len(value)))
    copy[key] = with_odd_value(generator, value[key])
    return copy


def test_reading_estimates(stata):
    with zipfile.ZipFile(SAMPLE) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    contents = json.loads(members["contents.json"])
    generator, outcomes = random.Random(3), Outcomes()
    for number in range(60 * SCALE):
        if number % 3:
            name = generator.choice(list(members)) if number % 3 == 1 else "contents.json"
            changed = (
                json.dumps(with_odd_value(generator, contents))
                if name == "contents.json"
                else damaged(generator, members[name].ljust(200))
            )
            with zipfile.ZipFile("a.ster", "w") as archive:
                for each, content in (members | {name: changed}).items():
                    archive.writestr(each, content)
        else:
            Path("a.ster").write_bytes(damaged(generator, SAMPLE.read_bytes()))
        with outcomes.of(number):
            stata(f"estimates use a, number({generator.randint(1, 7)})\nereturn list")
    outcomes.check()
