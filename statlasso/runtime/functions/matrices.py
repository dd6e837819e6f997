"""Functions of matrices."""

import numpy as np

from statlasso.data.missing import MISSING, to_nan
from statlasso.errors import StataError, conformability_error
from statlasso.numerics.arrays import Floats
from statlasso.runtime.functions.declare import on_matrices
from statlasso.runtime.matrix import Matrix
from statlasso.runtime.matrix_algebra import element, find_name

MAX_MATRIX_CELLS = 100_000_000


def _size(n_rows: float, n_columns: float) -> tuple[int, int]:
    if min(n_rows, n_columns) < 1:
        raise conformability_error()
    if max(n_rows, n_columns) > MAX_MATRIX_CELLS or n_rows * n_columns > MAX_MATRIX_CELLS:
        raise StataError("unable to allocate matrix", 915)
    return int(n_rows), int(n_columns)


def _square(matrix: Matrix) -> Floats:
    if matrix.shape[0] != matrix.shape[1]:
        raise conformability_error()
    if (matrix.values >= MISSING).any():
        raise StataError("matrix has missing values", 504)
    return matrix.values


def _symmetric(matrix: Matrix) -> Floats:
    values = _square(matrix)
    if not np.allclose(values, values.T, rtol=1e-8, atol=1e-12 * np.abs(values).max()):
        raise StataError("matrix not symmetric", 505)
    return values


@on_matrices("J")
def _filled(n_rows: float, n_columns: float, value: float) -> Matrix:
    return Matrix.of(np.full(_size(n_rows, n_columns), value))


@on_matrices("I")
def _identity(size: float) -> Matrix:
    return Matrix.of(np.eye(*_size(size, size)))


@on_matrices("rowsof")
def _n_rows(matrix: Matrix) -> float:
    return matrix.shape[0]


@on_matrices("colsof")
def _n_columns(matrix: Matrix) -> float:
    return matrix.shape[1]


@on_matrices("rownumb")
def _row_number(matrix: Matrix, name: str) -> float:
    place = find_name(matrix.rows, name)
    return MISSING if place is None else place + 1


@on_matrices("colnumb")
def _column_number(matrix: Matrix, name: str) -> float:
    return _row_number(matrix.transposed(), name)


@on_matrices("el")
def _element(matrix: Matrix, row: float, column: float) -> float:
    return element(matrix, int(row) - 1, int(column) - 1)


@on_matrices("trace")
def _trace(matrix: Matrix) -> float:
    return float(np.trace(_square(matrix)))


@on_matrices("det")
def _determinant(matrix: Matrix) -> float:
    return float(np.linalg.det(_square(matrix)))


@on_matrices("issymmetric", "issym")
def _is_symmetric(matrix: Matrix) -> float:
    return matrix.is_symmetric


@on_matrices("matmissing")
def _has_missing(matrix: Matrix) -> float:
    return bool((matrix.values >= MISSING).any())


@on_matrices("diag0cnt")
def _n_diagonal_zeros(matrix: Matrix) -> float:
    return int((np.diag(_square(matrix)) == 0).sum())


@on_matrices("mreldif")
def _largest_relative_difference(first: Matrix, second: Matrix) -> float:
    if first.shape != second.shape:
        raise conformability_error()
    x, y = to_nan(first.values), to_nan(second.values)
    return float(np.where(first.values == second.values, 0, np.abs(x - y) / (np.abs(y) + 1)).max())


@on_matrices("inv")
def _inverse(matrix: Matrix) -> Matrix:
    try:
        return Matrix.of(np.linalg.inv(_square(matrix)), matrix.columns, matrix.rows)
    except np.linalg.LinAlgError:
        raise StataError("matrix has missing values", 504, hint="the matrix is singular") from None


@on_matrices("invsym", "syminv")
def _generalized_inverse(matrix: Matrix) -> Matrix:
    from statlasso.numerics.symmetric import generalized_inverse

    return Matrix.of(generalized_inverse(_symmetric(matrix)), matrix.columns, matrix.rows)


@on_matrices("cholesky")
def cholesky(matrix: Matrix) -> Matrix:
    try:
        return Matrix.of(np.linalg.cholesky(_symmetric(matrix)), matrix.rows, matrix.columns)
    except np.linalg.LinAlgError:
        raise StataError("matrix not positive definite", 506) from None


@on_matrices("corr")
def _correlations(matrix: Matrix) -> Matrix:
    deviations = np.sqrt(np.diag(_square(matrix)))
    return Matrix.of(matrix.values / np.outer(deviations, deviations), matrix.rows, matrix.columns)


@on_matrices("diag")
def _diagonal_matrix(vector: Matrix) -> Matrix:
    if 1 not in vector.shape:
        raise conformability_error()
    names = vector.columns if vector.shape[0] == 1 else vector.rows
    return Matrix.of(np.diag(vector.values.ravel()), names, names)


@on_matrices("vecdiag")
def _diagonal(matrix: Matrix) -> Matrix:
    if matrix.shape[0] != matrix.shape[1]:
        raise conformability_error()
    return Matrix.of(np.diag(matrix.values), None, matrix.columns)


@on_matrices("vec")
def _stacked_columns(matrix: Matrix) -> Matrix:
    names = [f"{column}:{row}" for column in matrix.columns for row in matrix.rows]
    return Matrix.of(matrix.values.T.reshape(-1, 1), names)


@on_matrices("hadamard")
def _elementwise_product(first: Matrix, second: Matrix) -> Matrix:
    if first.shape != second.shape:
        raise conformability_error()
    return Matrix.of(to_nan(first.values) * to_nan(second.values), first.rows, first.columns)
