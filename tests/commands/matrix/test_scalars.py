"""`scalar`."""

import pytest


def test_scalars_keep_full_precision_and_strings(stata):
    stata('scalar third = 1/3\nsca define s = "a" + "b"')
    assert (stata.value("third"), stata.value("s")) == (1 / 3, "ab")
    assert stata("scalar list") == "         s = ab\n     third =  .33333333"


def test_a_variable_hides_a_scalar_even_when_abbreviated(stata):
    stata("set obs 1\ngenerate price = 5\nscalar p = 2")
    assert (stata.value("p"), stata.value("scalar(p)")) == (5, 2)


@pytest.mark.parametrize("name", ["l", "di", "def", "list"])
def test_a_name_may_look_like_a_subcommand(stata, name):
    assert stata(f"scalar {name} = 2\nscalar l {name}").split() == [name, "=", "2"]


def test_scalars_and_matrices_share_their_names(stata):
    stata("scalar a = 1\nmatrix a = I(2)\nmatrix b = I(2)\nscalar b = 1")
    assert (list(stata.state.matrices), list(stata.state.scalars)) == (["a"], ["b"])


def test_drop(stata):
    stata("scalar a = 1\nscalar b = 2")
    assert stata.error("scalar drop a nope").rc == 111
    stata("scalar drop b")
    assert list(stata.state.scalars) == ["a"]
    assert stata("scalar drop _all\nscalar list") == ""
