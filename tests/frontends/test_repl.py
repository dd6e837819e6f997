"""The real prompt, through a pseudo-terminal."""

import os
import sys

import pytest

pexpect = pytest.importorskip("pexpect")


@pytest.fixture
def start(tmp_path):
    children = []

    def start(**variables):
        environment = {
            k: v for k, v in os.environ.items() if "DISPLAY" not in k and k != "NO_COLOR"
        }
        environment |= {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1", **variables}
        child = pexpect.spawn(
            sys.executable,
            ["-m", "statlasso"],
            120,
            cwd=tmp_path,
            env=environment,
            encoding="utf-8",
            dimensions=(40, 100),
        )
        children.append(child)
        await_prompt(child)
        return child

    yield start
    for child in children:
        child.close(force=True)


def await_prompt(child):
    child.expect_exact("\x1b[?2004h")  # a prompt turns bracketed paste on
    return child.before


def enter(child, keys):
    child.send(keys + "\r")
    child.expect_exact("\x1b[?2004l")
    return await_prompt(child)


def test_a_whole_visit(start):
    child = start(NO_COLOR="1")
    enter(child, "sysuse survey")
    child.send("summ exerc\t")
    child.expect("ise")
    assert "Std. dev." in enter(child, "")
    assert "\n9\r" in enter(child, "forvalues i = 3/3 {\rdisplay `i'^ ///\r2\r}")
    pasted = enter(child, "\x1b[200~local a 6\ndisplay `a'*7\x1b[201~")
    assert "\n42\r" in pasted

    failed = enter(child, "lasso linear score x1, nfolds(5)")
    assert " " * 25 + "^^^^^^\r" in failed
    assert "folds(#)" in failed
    assert "r(198);" in failed
    assert "Age in years" in enter(child, "histogram age")

    enter(child, "drop age")
    assert "r(4);" in enter(child, "exit")
    child.send("exit, clear\r")
    child.expect(pexpect.EOF)
    assert child.wait() == 0


def test_ctrl_c_stops_a_fit_and_keeps_the_data_and_results(start):
    child = start(NO_COLOR="1")
    enter(child, "sysuse survey")
    enter(child, "regress score age")
    child.send("xporegress score treated, controls(x* i.q*) selection(cv) resample(100)\r")
    child.expect(r"/2000")  # the progress bar
    child.sendintr()
    child.expect_exact("--Break--")
    assert "r(1);" in await_prompt(child)
    assert "regress 1000" in enter(child, "display e(cmd), _N")


def test_history_lasts_and_colour_is_used(start):
    assert "\x1b[1;36m77" in enter(start(), "display 70 + 7")
    assert "77" in enter(start(), "\x1270 +\r")  # Ctrl-R
