"""Variable lists and abbreviations."""

import pytest

from statlasso.language.varlists import parse_varlist
from statlasso.runtime.variables import find_variables


@pytest.fixture(autouse=True)
def data(stata):
    stata("set obs 1\nforeach v in price mpg x1 x2 x10 x weight {\ngenerate `v' = 1\n}")


@pytest.mark.parametrize(
    ("varlist", "names"),
    [
        ("w p", "weight price"),
        ("x", "x"),
        ("x*", "x1 x2 x10 x"),
        ("x?", "x1 x2"),
        ("*g*", "mpg weight"),
        ("w~t", "weight"),
        ("m-x2", "mpg x1 x2"),
        ("x10 - weight", "x10 x weight"),
        ("(mpg price) mpg", "mpg price mpg"),
        ("_all", "price mpg x1 x2 x10 x weight"),
    ],
)
def test_lists(stata, varlist, names):
    found = find_variables(stata.state, parse_varlist(varlist))
    assert [variable.name for variable in found] == names.split()


@pytest.mark.parametrize(
    ("varlist", "message", "rc"),
    [
        ("nope", "variable nope not found", 111),
        ("z*", "variable z* not found", 111),
        ("x~", "x~ ambiguous abbreviation", 111),
        ("x2-mpg", "x2-mpg: variables out of order", 111),
        ("i.mpg", "factor-variable and time-series operators not allowed", 101),
    ],
)
def test_errors(stata, varlist, message, rc):
    error = stata.error(f"keep {varlist}")
    assert (str(error), error.rc) == (message, rc)


def test_abbreviation_can_be_turned_off(stata):
    assert stata.value("pri") == 1
    assert stata.error("set varabbrev off\ndisplay pri").rc == 111


@pytest.mark.parametrize("name", ["di", "dis", "display", "qui n di", "cap noi: di"])
def test_commands_abbreviate(stata, name):
    assert stata(f"{name} 7") == "7"


@pytest.mark.parametrize("name", ["displays", "Display", "qu", "ca", "repl"])
def test_other_spellings_are_no_commands(stata, name):
    assert stata.error(f"{name} 7").rc == 199
