"""Lists of numbers, and the rows of `in`."""

import pytest

from statlasso import StataError
from statlasso.language.numlists import parse_numlist


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("1 2,3", (1, 2, 3)),
        ("1 -3", (1, -3)),
        ("-1/1", (-1, 0, 1)),
        ("3/1", (3, 2, 1)),
        ("1(2)6", (1, 3, 5)),
        ("1[2]5", (1, 3, 5)),
        ("1(-2)-3", (1, -1, -3)),
        (".1(.1).4", (0.1, 0.2, 0.3, 0.4)),
        ("10 15 to 25", (10, 15, 20, 25)),
        ("4 3:1 1e-2", (4, 3, 2, 1, 0.01)),
    ],
)
def test_numlists(text, numbers):
    assert parse_numlist(text) == numbers


@pytest.mark.parametrize(
    ("text", "rc"), [("1-3", 121), ("a", 121), ("1(0)3", 121), ("1 to 5", 121), ("1/1e9", 123)]
)
def test_invalid_numlists(text, rc):
    with pytest.raises(StataError) as raised:
        parse_numlist(text)
    assert raised.value.rc == rc


@pytest.mark.parametrize(
    ("rows", "kept"),
    [("2", [2]), ("2/3", [2, 3]), ("f/2", [1, 2]), ("-2/l", [4, 5]), ("-3/-2", [3, 4]), ("L", [5])],
)
def test_row_ranges(stata, rows, kept):
    stata(f"set obs 5\ngenerate n = _n\nkeep in {rows}")
    assert stata.column("n").tolist() == kept


@pytest.mark.parametrize("rows", ["0", "6", "3/2", "1.5", "a"])
def test_invalid_row_ranges(stata, rows):
    assert stata.error(f"set obs 5\ncount in {rows}").rc == 198
