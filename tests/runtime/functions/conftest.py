import pytest


@pytest.fixture
def check(stata):
    """Asserts what a function returns, both for single values and for variables holding them."""

    def check_call(name, arguments, expected):
        if not isinstance(expected, str):
            expected = pytest.approx(expected, rel=1e-11, abs=0)
        typed = [f'`"{each}"\'' if isinstance(each, str) else repr(each) for each in arguments]
        variables = [f"v{place}" for place in range(len(typed))]
        stata("clear\nset obs 2\nset type double")
        for variable, text in zip(variables, typed, strict=True):
            stata(f"generate {variable} = {text}")
        stata(f"generate result = {name}({', '.join(variables)})")
        assert stata.value(f"{name}({', '.join(typed)})") == expected
        assert stata.column("result").tolist() == [expected, expected]

    return check_call
