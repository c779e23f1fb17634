"""How much the diagonal of some rows must rise to make a matrix positive semidefinite."""

import numpy as np
from scipy.linalg import lapack, solve_triangular

from sdpa.arrays import Integers, Reals
from sdpa.assembly import starts
from sdpa.solver.flat_blocks import Storage

MARGIN = 1.0625  # Leaves the matrix definite by far more than rounding.


def needs(storage: Storage, flat: Reals, rows: Integers, absent: Integers, give: Reals) -> Reals:
    """For each of the `rows`, which are sorted. The `absent` ones are not looked at.

    The other rows must be semidefinite. They count as if `give` were added to their diagonal.
    """
    result = np.maximum(-flat[storage.index(rows, rows)], 0)
    firsts = starts(np.abs(storage.block_sizes))
    block_of = np.searchsorted(firsts, rows, side="right") - 1
    is_other = np.ones(storage.dimension, bool)
    is_other[rows] = is_other[absent] = False
    for block in np.unique(block_of[storage.block_sizes[block_of] > 1]):
        first, last = firsts[block : block + 2]
        matrix = flat[slice(*storage.starts[block : block + 2])].reshape(last - first, -1)
        own, others = rows[block_of == block] - first, np.flatnonzero(is_other[first:last])
        result[block_of == block] = _block_needs(matrix, own, others, give[first:last])
    return result


def _block_needs(matrix: Reals, own: Integers, others: Integers, give: Reals) -> Reals:
    """Makes the Schur complement of the other rows diagonally dominant, in its own scale."""
    deficit, border = -matrix[np.ix_(own, own)], matrix[np.ix_(others, own)]
    if border.any():
        factor = _factor(matrix[np.ix_(others, others)], give[others])
        half = solve_triangular(factor, border, lower=True, check_finite=False)
        deficit += MARGIN * half.T @ half
    diagonal = deficit.diagonal().copy()
    np.fill_diagonal(deficit, 0)
    scale = np.sqrt(np.abs(diagonal) + give[own])
    return np.maximum(diagonal + MARGIN * scale * (np.abs(deficit) @ (1 / scale)), 0)


def _factor(matrix: Reals, give: Reals) -> Reals:
    """The Cholesky factor, with the diagonal raised further if rounding calls for it."""
    for share in (0.0, 1e-15, 1e-13, 1e-11, 1e-9):
        raised = matrix + np.diag(give + share * matrix.diagonal())
        factor, failure = lapack.dpotrf(raised, lower=True)
        if not failure:
            return np.asarray(factor)
    return np.diag(np.full(len(matrix), np.nan))
