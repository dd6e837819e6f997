"""Defining, naming and listing matrices."""

import textwrap

import numpy as np
import pytest

from statlasso.data.missing import MISSING

A = np.array([[1, 2], [3, 4]])


@pytest.fixture(autouse=True)
def matrices(stata):
    stata("""
        matrix A = (1, 2 \\ 3, 4)
        matrix b = (5, 6, 7)
        matrix colnames b = y:u y:v z:u
        matrix rownames b = est
    """)


def layout(text):
    return textwrap.dedent(text).strip("\n")


@pytest.mark.parametrize(
    ("expression", "values"),
    [
        ("A' * A", A.T @ A),
        ("-A + 2 * A - A / 2", A / 2),
        ("A * A[1, 2]", 2 * A),
        ("A # I(2)", np.kron(A, np.eye(2))),
        ("A, A \\ A, A", np.tile(A, (2, 2))),
        ("(-1, sqrt(4) \\ 1/2, .)", [[-1, 2], [0.5, MISSING]]),
        ("(1, .) * 2", [[2, MISSING]]),
        ("A[2, 1...]", [[3, 4]]),
        ("A[1..2, 2]", [[2], [4]]),
        ('A["r2", "c1".."c2"]', [[3, 4]]),
        ('b[1, "y:"]', [[5, 6]]),
        ('b[1, "z:u"]^2', [[49]]),
        ("nullmat(N) \\ A", A),
    ],
)
def test_expressions(stata, expression, values):
    stata(f"matrix R = {expression}")
    np.testing.assert_array_equal(stata.state.matrices["R"].values, values)


@pytest.mark.parametrize(
    ("expression", "rows", "columns"),
    [
        ("b'", "y:u y:v z:u", "est"),
        ("b' * b", "y:u y:v z:u", "y:u y:v z:u"),
        ("2 * b", "est", "y:u y:v z:u"),
        ("A \\ A", "r1 r2 r3 r4", "c1 c2"),
        ("b[1, 2..3]", "est", "y:v z:u"),
        ('b[1, "v"]', "est", "y:v"),
    ],
)
def test_names_follow_the_values(stata, expression, rows, columns):
    stata(f"matrix R = {expression}")
    result = stata.state.matrices["R"]
    assert (" ".join(result.rows), " ".join(result.columns)) == (rows, columns)


def test_elements_in_ordinary_expressions(stata):
    elements = ["A[2, 1]", 'b["est", "z:u"]', "A[3, 1]", 'b[1, "nope"]']
    assert [stata.value(each) for each in elements] == [3, 7, MISSING, MISSING]


def test_replacing_a_part_leaves_copies_alone(stata):
    stata('matrix l = A\nmatrix l[1, 1] = (8, 9)\nmatrix l["r2", 2] = .')
    assert stata.state.matrices["l"].values.tolist() == [[8, 9], [3, MISSING]]
    assert stata.state.matrices["A"].values.tolist() == A.tolist()


def test_input_rename_and_drop(stata):
    stata("matrix input C = (1 2 \\ -3, 4)\nmatrix rename C D\nmatrix drop A b")
    assert stata("matrix dir").split() == ["D[2,2]"]
    assert stata.value("D[2, 1]") == -3


def test_equations(stata):
    stata("matrix coleq A = first\nmatrix colnames A = u v\nmatrix coleq b = _")
    assert stata.state.matrices["A"].columns == ("first:u", "first:v")
    assert stata.state.matrices["b"].columns == ("u", "v", "u")


@pytest.mark.parametrize(
    ("command", "rc"),
    [
        ("matrix A = A * b", 503),
        ("matrix A = A + 1", 503),
        ("matrix A = (1, 2 \\ 3)", 503),
        ("matrix A = A[1..3, 1]", 503),
        ("matrix A = nullmat(N)", 503),
        ("matrix A[2, 2] = A", 503),
        ("matrix rownames A = a b c", 503),
        ('matrix A = b[1, "nope"]', 111),
        ("matrix A = nope", 111),
        ("matrix drop A nope", 111),
        ("matrix rename A b", 110),
        ('matrix A = "text"', 109),
        ("scalar s = A", 509),
    ],
)
def test_a_failure_changes_nothing(stata, command, rc):
    before = dict(stata.state.matrices)
    assert stata.error(command).rc == rc
    assert stata.state.matrices == before


@pytest.mark.parametrize("name", ["nope", "e(b)"])
def test_listing_an_absent_matrix(stata, name):
    assert str(stata.error(f"matrix list {name}")) == f"matrix {name} not found"


def test_list_shows_half_of_a_symmetric_matrix(stata):
    assert stata("matrix S = A * A'\nmatrix list S, format(%5.1f) title(cross)") == layout("""
        symmetric S[2,2]:  cross
              r1    r2
        r1   5.0
        r2  11.0  25.0
    """)
    assert stata("matrix list S, nohalf noheader nonames").split() == ["5", "11", "11", "25"]


def test_list_hangs_the_marks_of_equations_and_levels(stata):
    assert stata("matrix colnames b = y:1.g y:v z:u\nmatrix list b") == layout("""
        b[1,3]
              y:
              1.  y:  z:
              g   v   u
        est   5   6   7
    """)


def test_wide_matrices_are_listed_in_panels(stata):
    printed = stata("set linesize 40\nmatrix W = J(1, 12, 1000)\nmatrix list W")
    assert printed.count("r1") == 2
    assert printed.count("1000") == 12


def test_matlist(stata):
    assert stata("matlist A") == layout("""
                     |        c1         c2
        -------------+----------------------
                  r1 |         1          2
                  r2 |         3          4
    """)
    assert stata("matlist b', format(%5.1f) twidth(4) rowtitle(term) title(Slopes)") == layout("""
        Slopes

        term |   est
        -----+-------
        y    |
           u |   5.0
           v |   6.0
        -----+-------
        z    |
           u |   7.0
    """)
