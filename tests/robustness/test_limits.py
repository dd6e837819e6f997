"""Past a limit comes a refusal, in a process that may use little memory and processor time."""

import json
import os
import struct
import subprocess
import sys

import pytest

from statlasso import Session

pytest.importorskip("resource")

MILLION = "set obs 1000000\ngenerate long id = _n\ngenerate long id2 = -_n + _N\ngenerate y = id\n"
ONE_ROW = "set obs 1\ngenerate x = 1\n"
REFUSALS = {
    "program that calls itself": ("program again\nagain\nend\nagain", 1000),
    "do-file that runs itself": ("do runs", 1000),
    "file that includes itself": ("include includes.do", 1000),
    "blocks": ("if 1 {\n" * 500 + "}\n" * 500, 1000),
    "prefixes": ("quietly " * 5000 + "display 1", 130),
    "nested functions": ("display " + "abs(" * 5000 + "1" + ")" * 5000, 130),
    "nested signs": ("display " + "-" * 5000 + "1", 130),
    "macro that holds itself": ('global a "\\$a\\$a"\ndisplay "$a"', 920),
    "macro that doubles": ("local a x\nforvalues i = 1/60 {\nlocal a `a'`a'\n}", 920),
    "numlist": ('numlist "1/1000000000000"', 123),
    "string": ('display "a" * 1e12', 909),
    "matrix": ("matrix a = J(1e6, 1e6, 0)", 915),
    "observations": ("set obs 1e12", 198),
    "expand": (ONE_ROW + "expand 1e12", 901),
    "new variables": ("set obs 1\ndrawnorm x1-x100000000", 900),
    "a million levels": (MILLION + "regress y i.id##i.id2", 103),
    "a million levels in a lasso": (MILLION + "lasso linear y i.id##i.id2", 103),
    "products": ("sysuse survey\nregress score c.(q*)#c.(q*)#c.(q*)#c.(q*)", 103),
    "header that claims more rows": ("use boastful", 612),
}
CAPPED = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
if sys.platform == "linux":
    resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, 2 * 2**30))
from statlasso import Session, StataError

for name, text in json.load(sys.stdin).items():
    try:
        Session().run(text, quietly=True)
    except StataError as error:
        print(json.dumps([name, error.rc]), flush=True)
"""


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    """The return code of each case, and what the process said if it died."""
    folder = tmp_path_factory.mktemp("limits")
    (folder / "runs.do").write_text("do runs")
    (folder / "includes.do").write_text("include includes.do")
    path = folder / "boastful.dta"
    Session().run(f'{ONE_ROW}save "{path}"', quietly=True)
    counts = (struct.pack("<3sQ", b"<N>", count) for count in (1, 2 * 10**9))
    path.write_bytes(path.read_bytes().replace(*counts))
    process = subprocess.run(
        [sys.executable, "-c", CAPPED],
        input=json.dumps({name: text for name, (text, _) in REFUSALS.items()}),
        cwd=folder,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread reserves address space
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
    return dict(map(json.loads, process.stdout.splitlines())), process.stderr


@pytest.mark.parametrize("name", REFUSALS)
def test_refusal(outcome, name):
    codes, complaint = outcome
    assert codes.get(name) == REFUSALS[name][1], complaint


def test_real_use_is_well_within_the_limits(stata):
    stata("program down\nif `1' > 1 down `=`1' - 1'\nelse global depth reached\nend\ndown 60")
    assert stata.state.globals["depth"] == "reached"
    assert stata.value("abs(" * 100 + "-1" + ")" * 100) == 1
    assert stata.value("+".join(["1"] * 500)) == 500


@pytest.mark.parametrize(
    "command",
    [
        "lasso linear score huge x2",
        "lasso linear score i.region#c.huge x2",
        "lasso logit insured huge x2",
        "lasso linear huge x1 x2",
        "regress score huge x2",
        "regress huge x2",
        "logit insured huge x2",
        "dsregress score treated, controls(huge x2)",
    ],
)
def test_a_variable_whose_square_overflows_is_refused(survey, command):
    survey("generate double huge = x1 * 1e200")
    assert survey.error(command).rc == 1400
