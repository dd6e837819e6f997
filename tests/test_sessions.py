"""The do-files in sessions/ print what their logs hold.

After an intended change, `statlasso -b do NAME.do` in that folder writes a log again.
"""

import re
import shutil
from pathlib import Path

import pytest

from statlasso.frontends.cli import main

SESSIONS = Path(__file__).parents[1] / "sessions"
NUMBER = re.compile(r"-?\d*\.?\d+(?:e[-+]\d+)?")


def words_and_numbers(log):
    """Another processor may round a last digit the other way."""
    text = log.read_text("utf-8")
    return NUMBER.sub(" # ", text).split(), [float(each) for each in NUMBER.findall(text)]


@pytest.mark.parametrize("name", sorted(each.stem for each in SESSIONS.glob("*.do")))
def test_the_log_is_current(name, tmp_path, monkeypatch):
    shutil.copy(SESSIONS / f"{name}.do", tmp_path)
    monkeypatch.chdir(tmp_path)
    assert main(["-b", "do", f"{name}.do"]) == 0
    words, numbers = words_and_numbers(tmp_path / f"{name}.log")
    logged_words, logged_numbers = words_and_numbers(SESSIONS / f"{name}.log")
    assert words == logged_words
    assert numbers == pytest.approx(logged_numbers, rel=2e-6, abs=2e-7)
