"""`local` and `global`."""

import pytest


@pytest.mark.parametrize(
    ("definition", "text"),
    [
        ("a one  two ", "one  two"),
        ('a " padded "', " padded "),
        ('a"glued"', "glued"),
        ('a `""x" "y""\'', '"x" "y"'),
        ('a "x" "y"', 'x" "y'),
        ('a x "y"', 'x "y"'),
        ("a 2 + 2", "2 + 2"),
        ("a=2 + 2", "4"),
        ('a = "x" + "y"', "xy"),
        ("a:word count x y", "2"),
        ("a if x, robust", "if x, robust"),
        ("a", ""),
    ],
)
def test_definitions(stata, definition, text):
    stata(f"local a old\nglobal a old\nlocal {definition}\nglobal {definition}")
    assert stata.state.frame.locals.get("a", "") == stata.state.globals.get("a", "") == text


def test_counting_up_and_down(stata):
    assert stata("local i 5\nlocal ++i\nlocal ++i\nlocal --i\ndisplay `i'") == "6"


@pytest.mark.parametrize(
    "command", ["local", "local a =", "local a = 1 2", "local a-b 1", f"local {'a' * 33} 1"]
)
def test_invalid_definitions(stata, command):
    assert stata.error(command).rc == 198


def test_a_do_file_has_its_own_locals_and_shares_globals(stata, tmp_path):
    (tmp_path / "inner.do").write_text("global seen `a'|`1'|`2'\nlocal a inner\n")
    stata('local a outer\nrun inner x "y z"')
    assert stata('display "$seen `a\'"') == "|x|y z outer"
