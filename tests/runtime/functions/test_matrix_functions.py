"""Functions of matrices, against numpy."""

import numpy as np
import pytest

from statlasso.data.missing import MISSING

A = np.array([[1.0, 2], [3, 5]])
S = np.array([[4.0, 1], [1, 9]])


@pytest.fixture(autouse=True)
def matrices(stata):
    stata("matrix A = (1, 2 \\ 3, 5)\nmatrix S = (4, 1 \\ 1, 9)\nmatrix v = (1, ., 3)")


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("J(2, 3, 7)", np.full((2, 3), 7)),
        ("I(3)", np.eye(3)),
        ("inv(A)", np.linalg.inv(A)),
        ("invsym(S)", np.linalg.inv(S)),
        ("syminv(diag((2, 0)))", np.diag([0.5, 0])),
        ("cholesky(S)", np.linalg.cholesky(S)),
        ("corr(S)", [[1, 1 / 6], [1 / 6, 1]]),
        ("diag(vecdiag(A)')", np.diag([1, 5])),
        ("vec(A)", [[1], [3], [2], [5]]),
        ("hadamard(A, S)", A * S),
        ("(rowsof(v), colsof(v), trace(A), det(A))", [[1, 3, 6, -1]]),
        ('(rownumb(A, "r2"), colnumb(v, "c3"), colnumb(v, "no"))', [[2, 3, MISSING]]),
        ("(el(A, 2, 1), el(A, 3, 1), el(A, ., 1))", [[3, MISSING, MISSING]]),
        ("(issymmetric(S), issym(A), matmissing(v), matmissing(A))", [[1, 0, 1, 0]]),
        ("(diag0cnt(A - I(2)), mreldif(A, S), mreldif(v, v))", [[1, 1, 0]]),
    ],
)
def test_values(stata, expression, expected):
    stata(f"matrix R = {expression}")
    np.testing.assert_allclose(stata.state.matrices["R"].values, expected, rtol=1e-12)


def test_elements_for_each_row(stata):
    stata("set obs 3\ngenerate x = el(A, _n, 2)\ngenerate y = A[_n, 2]")
    assert stata.column("x").tolist() == stata.column("y").tolist() == [2, 5, MISSING]


@pytest.mark.parametrize(
    ("expression", "rc"),
    [
        ("inv(v)", 503),
        ("diag(A)", 503),
        ("hadamard(A, v)", 503),
        ("J(0, 1, 1)", 503),
        ("inv(J(2, 2, 1))", 504),
        ("det(J(2, 2, .))", 504),
        ("invsym(A)", 505),
        ("cholesky(-S)", 506),
        ("I(1e6)", 915),
        ('inv("A")', 109),
    ],
)
def test_errors(stata, expression, rc):
    assert stata.error(f"matrix R = {expression}").rc == rc
