"""Tests drive statlasso as users do: through do-file text."""

import contextlib
import io
import textwrap

import platformdirs
import pytest

from statlasso import Session, StataError
from statlasso.language.expressions import parse_expression
from statlasso.runtime.evaluation import evaluate_scalar

CACHE = platformdirs.user_cache_path()


class Stata:
    """A session in a folder of its own."""

    def __init__(self):
        self.session = Session()
        self.state = self.session.state

    def __call__(self, commands):
        """Run commands, and return what they print without blank lines at either end."""
        printed = io.StringIO()
        with contextlib.redirect_stdout(printed):
            self.session.run(textwrap.dedent(commands), echo=False)
        return printed.getvalue().strip("\n")

    def value(self, expression):
        return evaluate_scalar(self.state, parse_expression(expression))

    def column(self, name):
        return self.state.data[name].values()

    def error(self, commands):
        """The error that the commands have to raise."""
        with pytest.raises(StataError) as raised:
            self(commands)
        return raised.value


@pytest.fixture
def stata(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Stata()


@pytest.fixture
def survey(stata):
    stata("sysuse survey")
    return stata


@pytest.fixture(autouse=True)
def empty_home(tmp_path_factory, monkeypatch):
    """No test sees the developer's profile.do, history or datasets."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XDG_CACHE_HOME", str(CACHE))
    monkeypatch.setenv("HOME", str(home))
    for name in ("XDG_STATE_HOME", "STATLASSO_DATA"):
        monkeypatch.delenv(name, raising=False)
