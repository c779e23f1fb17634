"""Finds the rows of a sparse matrix that are combinations of the others."""

import numpy as np
from scipy.linalg import blas, lapack, solve_triangular
from scipy.sparse import csr_array

from sdpa.arrays import Indices, Integers, Reals

# Beyond this many suspects the search costs more than it is worth: the shift of the Schur
# matrix's diagonal copes with dependent rows too, only less cleanly.
MOST_SUSPECTS = 2500


def dependent_rows(matrix: csr_array) -> tuple[Integers, csr_array]:
    """Rows that can go, and for each a combination of rows, with itself once, that is zero."""
    count = matrix.shape[0]
    owners = np.repeat(np.arange(count), np.diff(matrix.indptr))
    norms = np.sqrt(np.bincount(owners, matrix.data**2, count))
    empty = np.flatnonzero(norms == 0)
    found, rows, columns, values = empty, np.arange(len(empty)), empty, np.ones(len(empty))
    suspects = _suspects(owners, matrix.indices, norms)
    if 1 < len(suspects) <= MOST_SUSPECTS:
        scale = 1 / norms[suspects]
        units = matrix[suspects]
        units.data *= np.repeat(scale, np.diff(units.indptr))
        local, weights = _dependent_unit_rows(units)
        weights *= scale / scale[local, None]
        row, column = np.nonzero(weights)
        found = np.concatenate([empty, suspects[local]])
        rows = np.concatenate([rows, len(empty) + row])
        columns = np.concatenate([columns, suspects[column]])
        values = np.concatenate([values, weights[row, column]])
    if not len(found):
        return found, csr_array((0, count))
    return found, csr_array((values, (rows, columns)), shape=(len(found), count))


def _suspects(rows: Integers, columns: Indices, norms: Reals) -> Integers:
    """The rows that are left once those with a column to themselves are peeled off in turn."""
    is_suspect = norms > 0
    for _ in range(20):
        is_alone = np.bincount(columns)[columns] == 1
        if not is_alone.any():
            break
        is_suspect[rows[is_alone]] = False
        remains = is_suspect[rows]
        rows, columns = rows[remains], columns[remains]
    return np.flatnonzero(is_suspect)


def _dependent_unit_rows(matrix: csr_array) -> tuple[Integers, Reals]:
    """By a pivoted Cholesky factorisation of the Gram matrix."""
    count, width = matrix.shape
    if 10 * matrix.nnz > count * width:
        gram = blas.dsyrk(1.0, matrix.toarray().T, trans=True)
    else:
        gram = (matrix @ matrix.T).toarray().T
    factor, pivots, rank, _ = lapack.dpstrf(gram, tol=1e-13, overwrite_a=True)
    basis, rest = pivots[:rank] - 1, pivots[rank:].astype(np.int64) - 1
    weights = np.zeros((len(rest), count))
    if not len(rest):
        return rest, weights
    weights[:, basis] = -solve_triangular(factor[:rank, :rank], factor[:rank, rank:]).T
    weights[np.arange(len(rest)), rest] = 1
    weights[np.abs(weights) < 1e-14] = 0
    # The Gram matrix has half the digits: rows that are only close to dependent must stay.
    left_over = csr_array(weights) @ matrix
    is_exact = left_over.multiply(left_over).sum(axis=1) < 1e-24 * (weights**2).sum(axis=1)
    return rest[is_exact], weights[is_exact]
