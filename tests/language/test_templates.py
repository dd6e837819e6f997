import pytest

from statlasso.language.expressions import _GRAMMAR, parse_expression


@pytest.mark.parametrize(
    "shape",
    [
        "x + {}*f({}, y[{}])",
        '"a {} b" + c{}',
        "1e-{} + 2.g",
        "td({} jan 2020)",
        "A[{}..{}, {}]",
        "7310000000 + {}",
        "_b[{}.g] - .{}",
    ],
)
def test_a_remembered_shape_gives_the_tree_of_a_fresh_parse(shape):
    for numbers in ((1, 2, 3), (30, 20, 10)):
        text = shape.format(*numbers)
        assert parse_expression(text) == _GRAMMAR.parse("expression", text)
