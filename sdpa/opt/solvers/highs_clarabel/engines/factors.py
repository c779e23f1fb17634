"""Tells whether a quadratic form is convex, and writes it as a sum of squares."""

from typing import NamedTuple

import numpy as np

from nagio.support.imports import lasting_imports
from sdpa.arrays import Integers, Reals
from sdpa.opt.model.parts import Entries

with lasting_imports():
    from scipy.linalg import lapack
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

ROUNDING = 1e-8
"""How far below zero an eigenvalue may be, once the matrix is scaled to a unit diagonal."""

_LEAST_SCALE = 1e-4  # of the largest entry, whose rounding may be all that a small diagonal holds
_ALWAYS_DENSE = 200


class _Scaled(NamedTuple):
    """The matrix is D S D on the `variables`, and zero elsewhere."""

    variables: Integers
    d: Reals
    triangle: Entries
    """Of S."""

    @property
    def is_dense(self) -> bool:
        order = len(self.variables)
        return order <= _ALWAYS_DENSE or 20 * len(self.triangle.value) >= order**2

    def dense(self, shift: float) -> Reals:
        matrix = np.zeros((len(self.d), len(self.d)), order="F")
        matrix[self.triangle.row, self.triangle.column] = self.triangle.value
        matrix.ravel("F")[:: len(self.d) + 1] += shift
        return matrix


def is_convex(triangle: Entries) -> bool:
    """Whether the matrix with this upper triangle is positive semidefinite, but for rounding."""
    return not len(triangle.value) or _is_convex(_scaled(triangle))


def factor_of(triangle: Entries) -> Entries | None:
    """F such that F'F is the matrix with this upper triangle, or None. F has no empty rows."""
    if not len(triangle.value):
        return triangle
    scaled = _scaled(triangle)
    if scaled.is_dense:
        factor = _pivoted_cholesky(scaled)
    else:  # a singular matrix needs a shift, and the less it gets, the less it changes
        factor = _sparse_cholesky(scaled, 1e-13) or _sparse_cholesky(scaled, ROUNDING)
    if factor is None:
        return None
    row, column, value = factor
    return Entries(row, scaled.variables[column], value * scaled.d[column])


def _scaled(triangle: Entries) -> _Scaled:
    row, column, value = triangle
    is_used = np.zeros(column.max() + 1, np.bool_)
    is_used[row] = is_used[column] = True
    if not is_used.all():
        numbers = is_used.cumsum() - 1
        row, column = numbers[row], numbers[column]
    diagonal = np.bincount(column, np.where(row == column, value, 0.0))
    d = np.sqrt(np.maximum(diagonal, np.abs(value).max() * _LEAST_SCALE))
    return _Scaled(is_used.nonzero()[0], d, Entries(row, column, value / d[row] / d[column]))


def _is_convex(scaled: _Scaled) -> bool:
    if scaled.is_dense:
        return bool(lapack.dpotrf(scaled.dense(ROUNDING), overwrite_a=True)[1] == 0)
    return _sparse_cholesky(scaled, ROUNDING) is not None


def _pivoted_cholesky(scaled: _Scaled) -> Entries | None:
    """It stops at the rank, so a matrix of low rank gives a small cone."""
    upper, pivots, rank, _ = lapack.dpstrf(scaled.dense(0.0), overwrite_a=True)
    if rank < len(upper) and not _is_convex(scaled):
        return None
    row, column = upper[:rank].nonzero()
    return Entries(row, pivots[column].astype(np.int64) - 1, upper[row, column])


def _sparse_cholesky(scaled: _Scaled, shift: float) -> Entries | None:
    """By LU with pivots on the diagonal, where U = D L', so that F = D^(-1/2) U."""
    row, column, value = scaled.triangle
    every = np.arange(len(scaled.d))
    mirrored = Entries(column, row, value).where(row != column)
    both = Entries.joined(
        [scaled.triangle, mirrored, Entries(every, every, np.full(len(every), shift))]
    )
    matrix = csc_array((both.value, (both.row, both.column)))
    try:
        lu = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:  # exactly singular
        return None
    pivots = lu.U.diagonal()
    if not (np.array_equal(lu.perm_r, lu.perm_c) and (pivots > 0).all()):
        return None
    upper = lu.U.tocoo()
    values = upper.data / np.sqrt(pivots[upper.row])
    return Entries(upper.row.astype(np.int64), np.argsort(lu.perm_c)[upper.col], values)
