"""`generate` and `replace` give what working down the rows one at a time would."""

import numpy as np
import pytest

from statlasso.data.missing import MISSING
from statlasso.runtime.groups import Runs


@pytest.fixture
def five(stata):
    stata("set obs 5\ngenerate x = _n")
    return stata


@pytest.mark.parametrize(
    ("commands", "values"),
    [
        ("replace x = x[_n-1]", [MISSING] * 5),
        ("replace x = x[_n+1]", [2, 3, 4, 5, MISSING]),
        ("replace x = x + x[_n-1] in 2/l", [1, 3, 6, 10, 15]),
        ("replace x = x[_n-1] + x[_n-2] if _n > 2", [1, 2, 3, 5, 8]),
        ("replace x = x - x[1]", [0, 2, 3, 4, 5]),
        ("replace x = x[_N - _n + 1]", [5, 4, 3, 4, 5]),
        ("replace x = max(x[_n-1], 4 - x)", [3, 3, 3, 3, 3]),
        ("replace x = 0 if x[_n-1] > 0", [0, 2, 0, 4, 0]),
        ("replace x = x[x - 1] if x > 2", [1, 2, 2, 2, 2]),
        ("replace x = . in 2/3\nreplace x = x[_n-1] if missing(x)", [1, 1, 1, 4, 5]),
        ("replace x = sum(x) if x != 2", [1, 2, 4, 8, 13]),
        ("replace x = sum(x[_n-1]) + 1", [1, 2, 4, 8, 16]),
        ("replace x = x[_n-1] if sum(x[_n-1]) > 2", [1, 2, 2, 2, 2]),
    ],
)
def test_rows_see_the_new_values_of_earlier_rows(five, commands, values):
    five(commands)
    assert five.column("x").tolist() == values


def test_later_rows_read_the_rounded_float(five):
    five("replace x = x[_n-1] / 3 in 2/l")
    expected = [1.0]
    for _ in range(4):
        expected.append(float(np.float32(expected[-1] / 3)))
    assert five.column("x").tolist() == expected


def test_types_widen_as_the_rows_go(five):
    five('generate byte b = 10\ngenerate s = "a"')
    assert "variable b was byte now long" in five("replace b = 10 * b[_n-1] in 2/l")
    assert "variable s was str1 now str5" in five("replace s = s[_n-1] + s")
    assert (five.value("b[5]"), five.value("s[5]")) == (100_000, "aaaaa")


@pytest.mark.parametrize("n_groups", [2, 200])
def test_subscripts_and_sums_stay_within_by_groups(stata, n_groups):
    stata(f"set obs {3 * n_groups}\ngenerate g = ceil(_n / 3)\ngenerate x = g")
    stata.state.by_runs = Runs.of([stata.column("g")], 3 * n_groups)
    stata("replace x = x + x[_n-1] if _n > 1\ngenerate total = sum(g)")
    stata("generate again = g\nreplace again = sum(again[1])")
    expected = np.outer(np.arange(1, n_groups + 1), [1, 2, 3]).ravel().tolist()
    assert [stata.column(name).tolist() for name in ("x", "total", "again")] == [expected] * 3


@pytest.mark.parametrize(
    "command",
    [
        'generate d = regexs(1) if regexm(s, "([0-9]+)")',
        'generate d = cond(regexm(s, "([0-9]+)"), regexs(1), "")',
        'generate d = ustrregexs(1) if ustrregexm(s, "(\\d+)") & ustrregexs(1) != "0"',
    ],
)
def test_each_row_has_its_own_captures(five, command):
    five(f'generate s = "a" + string(x^2) if x != 2\n{command}')
    assert five.column("d").tolist() == ["1", "", "9", "16", "25"]


def test_captures_within_a_condition(five):
    five('keep if regexm(string(x^2), "(.)$") & real(regexs(1)) > 5')
    assert five.column("x").tolist() == [3, 4]


@pytest.mark.parametrize(
    ("expression", "condition"),
    [
        ("rnormal() + runiform()", "1"),
        ("rnormal(runiform(), 2)", "1"),
        ("runiform()", "mod(ROW, 2)"),
        ("rnormal()", "runiform() < .6"),
        ("cond(ROW > 2, runiform(), rnormal())", "1"),
    ],
)
def test_draws_are_made_row_by_row(five, expression, condition):
    five(f"set seed 3\ngenerate double y = {expression} if {condition}".replace("ROW", "_n"))
    five("set seed 3")
    for row, value in enumerate(five.column("y"), 1):
        is_chosen = five.value(condition.replace("ROW", str(row)))
        assert value == (five.value(expression.replace("ROW", str(row))) if is_chosen else MISSING)


def test_a_sum_of_nested_draws_accumulates(five):
    five("set type double\nset seed 3\ngenerate step = rnormal(0, runiform())")
    five("set seed 3\ngenerate walk = sum(rnormal(0, runiform()))")
    assert five.column("walk").tolist() == np.cumsum(five.column("step")).tolist()


@pytest.mark.parametrize(
    ("storage", "value", "widened"),
    [
        ("byte", "100", "byte"),
        ("byte", "101", "int"),
        ("byte", ".z", "byte"),
        ("int", "40000", "long"),
        ("int", "1.5", "float"),
        ("int", "1e100", "double"),
        ("long", "1.5", "double"),
        ("float", "1.5", "float"),
        ("float", "-1e100", "double"),
    ],
)
def test_replace_widens_a_type_to_keep_the_value(five, storage, value, widened):
    five(f"generate {storage} y = 1\nreplace y = {value} in 1")
    assert (five.state.data["y"].storage.name, five.value(f"y == {value}")) == (widened, 1)


def test_generate_keeps_the_type_it_is_given(five):
    assert five("generate byte b = x * 30.9") == "(2 missing values generated)"
    five('generate str2 s = "abcd"')
    assert five.column("b").tolist() == [30, 61, 92, MISSING, MISSING]
    assert five.value("s") == "ab"


@pytest.mark.parametrize(
    ("command", "message", "rc"),
    [
        ("generate x = 1", "variable x already defined", 110),
        ("generate 1x = 1", "1x invalid name", 198),
        ("generate a-b = 1", "a-b invalid name", 198),
        ("generate _n = 1", "_n invalid name", 198),
        ("generate y", "=exp required", 100),
        ("generate a b = 1", "too many variables specified", 103),
        ("generate y = y[_n-1]", "y not found", 111),
        ('generate int y = "a"', "type mismatch", 109),
        ('replace x = "a" if 0', "type mismatch", 109),
        ("replace x[1] = 2", "weights not allowed", 101),
        ("replace x = x[_n-1] + nope", "nope not found", 111),
    ],
)
def test_a_failure_changes_nothing(five, command, message, rc):
    data = five.state.data
    error = five.error(command)
    assert (str(error), error.rc) == (message, rc)
    assert five.state.data is data
