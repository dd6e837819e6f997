"""Mathematical functions, and those that test, choose and classify."""

import math
import sys

import numpy as np
import pytest

from statlasso.data.missing import MISSING, MISSING_BY_NAME

SAME_NAME = "sqrt exp expm1 log log10 log1p sin cos tan sinh cosh tanh asin acos atan asinh atanh"
REFERENCES = {name: getattr(math, name) for name in SAME_NAME.split()} | {
    "acosh": math.acosh,
    "abs": abs,
    "ln": math.log,
    "ln1p": math.log1p,
    "ln1m": lambda x: math.log(1 - x),
    "log1m": lambda x: math.log(1 - x),
    "floor": math.floor,
    "ceil": math.ceil,
    "int": math.trunc,
    "trunc": math.trunc,
    "sign": np.sign,
    "float": lambda x: float(np.float32(x)),
    "logit": lambda p: math.log(p / (1 - p)),
    "invlogit": lambda x: math.exp(x) / (1 + math.exp(x)),
    "cloglog": lambda p: math.log(-math.log(1 - p)),
    "invcloglog": lambda x: 1 - math.exp(-math.exp(x)),
}


@pytest.mark.parametrize("name", REFERENCES)
def test_against_python(check, name):
    for x in (-2.6, 0, 0.3, 1, 4.2):
        try:
            expected = REFERENCES[name](x)
        except (ValueError, ZeroDivisionError):
            expected = MISSING
        check(name, [x], expected)
    check(name, [MISSING], MISSING)


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("exp", [710], MISSING),
        ("float", [1e39], MISSING),
        ("round", [2.5], 3),
        ("round", [-2.5], -2),
        ("round", [5.26, 0.1], 5.3),
        ("round", [28, 5], 30),
        ("round", [1.5, 0], 1.5),
        ("round", [1.5, MISSING], MISSING),
        ("mod", [-7, 3], 2),
        ("mod", [7.5, 2], 1.5),
        ("mod", [7, 0], MISSING),
        ("atan2", [1, -1], 0.75 * math.pi),
        ("reldif", [1, 3], 0.5),
        ("reldif", [MISSING, MISSING], 0),
        ("reldif", [1, MISSING], MISSING),
        ("min", [3, MISSING, -1], -1),
        ("max", [3, MISSING, -1], 3),
        ("max", [MISSING, MISSING], MISSING),
        ("cond", [0, 1, 2], 2),
        ("cond", [MISSING, 1, 2], 1),
        ("cond", [MISSING, "a", "b", "c"], "c"),
        ("missing", [1, "a"], 0),
        ("missing", [1, ""], 1),
        ("mi", [MISSING], 1),
        ("inlist", [2, 1, 2], 1),
        ("inlist", [MISSING, 1, 2], 0),
        ("inlist", ["a", "b", "a"], 1),
        ("inrange", [2, 2, 3], 1),
        ("inrange", [4, 2, 3], 0),
        ("inrange", [-9, MISSING, 3], 1),
        ("inrange", [9, 2, MISSING], 1),
        ("inrange", [MISSING, 2, MISSING], 0),
        ("inrange", ["b", "a", "c"], 1),
        ("clip", [5, 1, 3], 3),
        ("clip", [-5, MISSING, 3], -5),
        ("clip", [MISSING, 1, 3], MISSING),
        ("recode", [15, 10, 20, 30], 20),
        ("recode", [99, 10, 20, 30], 30),
        ("recode", [MISSING, 10, 20], MISSING),
        ("irecode", [3, -10, -5, -3, -3, 0, 15, MISSING], 5),
        ("irecode", [0, 0, 1], 0),
        ("autocode", [26, 4, 0, 100], 50),
        ("autocode", [25, 4, 0, 100], 25),
        ("autocode", [-8e307, 4, 0, 1e-9], 2.5e-10),
        ("autocode", [999, 4, 0, 100], 100),
        ("fileexists", ["absent.txt"], 0),
    ],
)
def test_values(check, name, arguments, expected):
    check(name, arguments, expected)


@pytest.mark.parametrize("name", ["floor", "ceil", "int", "round", "float"])
def test_rounding_keeps_an_extended_missing_value(stata, name):
    assert stata.value(f"{name}(.c)") == MISSING_BY_NAME[".c"]


def test_running_sums_skip_missing_values_and_overflow_to_missing(stata):
    stata("set obs 3\ngenerate x = sum(cond(_n == 2, ., _n))\ngenerate double y = sum(-8e307)")
    assert stata.column("x").tolist() == [1, 1, 4]
    assert stata.column("y").tolist() == [-8e307, MISSING, MISSING]


def test_an_existing_file(check, tmp_path):
    (tmp_path / "here.txt").touch()
    check("fileexists", ["here.txt"], 1)


def test_limits(stata):
    limits = {
        "byte": (-127, 100),
        "int": (-32_767, 32_740),
        "long": (-2_147_483_647, 2_147_483_620),
        "float": (-1.7014117331926443e38, 1.7014117331926443e38),
        "double": (-sys.float_info.max / 2, sys.float_info.max / 2),
    }
    for storage, ends in limits.items():
        assert (stata.value(f"min{storage}()"), stata.value(f"max{storage}()")) == ends
    assert stata.value("epsfloat()") == np.finfo(np.float32).eps
    assert stata.value("epsdouble()") == sys.float_info.epsilon
    assert stata.value("smallestdouble()") == sys.float_info.min
