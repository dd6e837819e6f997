import pytest


@pytest.fixture
def waves(stata):
    """Makes x1 to x8 from formulas, so that results can be compared with any other program's."""

    def make(n_rows):
        stata(f"set obs {n_rows}")
        for j in range(1, 9):
            stata(f"generate double x{j} = sin(1.379*({j} + .41)*_n) + .4*cos(.733*{j}*_n)")
        stata("replace x2 = x2 + x1/2")

    return make


@pytest.fixture
def recorded(stata):
    """Checks expressions against the values that Stata gave for them."""

    def check(figures):
        for expression, value in figures.items():
            expected = value if isinstance(value, str) else pytest.approx(value, rel=2e-6, abs=1e-7)
            assert stata.value(expression) == expected, expression

    return check
