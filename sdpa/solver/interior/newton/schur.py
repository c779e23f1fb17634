"""The Schur matrix, dense or sparse: it is summed up, then factorised with a unit diagonal."""

from typing import Any

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csc_array, csr_array, eye_array, triu, vstack
from scipy.sparse.linalg import splu

from sdpa.arrays import Integers, Reals
from sdpa.solver import hardware
from sdpa.solver.interior.cone.numpy_blocks import Blocks
from sdpa.solver.presolve import memory_needs
from sdpa.solver.presolve.block_layout import sparse_order
from sdpa.solver.presolve.program import Program

SMALLEST_SPARSE_ORDER = 200


class WeightedRows:
    """Rows l_k, ready to give the sum of w_k l_k l_k' for ever new weights w."""

    def __init__(self, matrix: csr_array, longest_sparse: float) -> None:
        is_long = np.diff(matrix.indptr) > longest_sparse
        self._long, self._short = np.flatnonzero(is_long), np.flatnonzero(~is_long)
        self._dense = matrix[self._long].toarray() if is_long.any() else None
        self._sparse = matrix[self._short] if is_long.any() else matrix
        self._transposed = csr_array(self._sparse.T)
        self._are_bounds = bool((np.diff(self._sparse.indptr) <= 1).all())

    def sparse_sum(self, weights: Reals) -> tuple[Any, Any, Reals]:
        """The rows, columns and values of the short lines' sum, in the upper triangle."""
        left, weights = self._transposed, weights[self._short]
        if self._are_bounds:
            columns = np.arange(left.shape[0])
            squares = left.data**2 * weights[left.indices]
            owners = np.repeat(columns, np.diff(left.indptr))
            return columns, columns, np.bincount(owners, squares, len(columns)).astype(float)
        weighted = csr_array(
            (left.data * weights[left.indices], left.indices, left.indptr), left.shape
        )
        total = weighted @ self._sparse
        rows = np.repeat(np.arange(left.shape[0]), np.diff(total.indptr))
        upper = rows <= total.indices
        return rows[upper], total.indices[upper], total.data[upper]

    def add_dense_sum(self, weights: Reals, matrix: Reals) -> None:
        """Add the long lines' sum to the upper triangle."""
        if self._dense is not None:
            scaled = self._dense * np.sqrt(weights[self._long, None])
            blas.dsyrk(1.0, scaled.T, beta=1.0, c=matrix.T, lower=True, overwrite_c=True)


class DenseSchur:
    """The upper triangle of a full matrix."""

    def __init__(self, order: int, threads: int) -> None:
        self._threads = threads
        self._matrix = np.empty((order, order))
        self._factor: Any = np.empty((0, 0))
        self.longest_sparse_line = max(order / 16, 1)

    def restart(self, blocks: Blocks, dual: Reals, inverse: Reals) -> None:
        """Begin a new sum with the blocks' share."""
        for first in range(0, len(self._matrix), 256):
            self._matrix[first : first + 256, first:] = 0
        blocks.add_schur(dual, inverse, self._matrix)

    def add_entries(self, rows: Integers, columns: Integers, values: Reals) -> None:
        self._matrix[rows, columns] += values

    def add_lines(self, lines: WeightedRows, weights: Reals) -> None:
        self.add_entries(*lines.sparse_sum(weights))
        lines.add_dense_sum(weights, self._matrix)

    def diagonal(self) -> Reals:
        return self._matrix.diagonal().copy()

    def factorise(self, scale: Reals, shift: float, single: bool) -> bool:
        """Factorise the scaled matrix plus shift I. False if that is not positive definite."""
        kind = np.float32 if single else np.float64
        if self._factor.dtype != kind or self._factor.shape != self._matrix.shape:
            self._factor = None  # The old one goes first, to keep the peak low.
            self._factor = np.empty(self._matrix.shape, kind)
        factor = self._factor
        if hardware.kernels:
            return bool(
                hardware.kernels.factorise_scaled(self._matrix, scale, shift, factor, self._threads)
            )
        factor[:] = np.triu(self._matrix) * scale * scale[:, None]
        np.fill_diagonal(factor, 1 + shift)
        routine = lapack.spotrf if single else lapack.dpotrf
        return bool(routine(factor.T, lower=True, clean=False, overwrite_a=True)[1] == 0)

    def solve(self, rows: Reals) -> Reals:
        """Solve with the scaled matrix, for each row."""
        factor = self._factor.T
        if len(rows) > 1:
            return np.asarray(lapack.dpotrs(factor, rows.T, lower=True)[0].T)
        # Dividing by the size keeps the values within the range of single precision.
        size = np.abs(rows).max() or 1.0
        routine = blas.strsv if factor.dtype == np.float32 else blas.dtrsv
        halfway = routine(factor, rows[0] / size, lower=True)
        solved: Reals = routine(factor, halfway, lower=True, trans=True).astype(float) * size
        return solved[None]


class SparseSchur:
    """The upper triangle in compressed rows, for when each variable meets few others."""

    longest_sparse_line = np.inf

    def __init__(self, pattern: csr_array, permutation: Integers, head: int, threads: int) -> None:
        self._threads = threads
        self._order = order = pattern.shape[0]
        self._start, self._columns = pattern.indptr.astype(np.intc), pattern.indices.astype(np.intc)
        self._rows = np.repeat(np.arange(order), np.diff(self._start))
        self._keys = self._rows * order + self._columns
        self._values = np.zeros(pattern.nnz)
        self._permutation, self._number = permutation, np.argsort(permutation)
        self._is_native = head > 0
        self._factor: Any = None
        if hardware.kernels and self._is_native:
            ends = np.sort([self._number[self._rows], self._number[self._columns]], axis=0)
            self._factor = hardware.kernels.Cholesky(order, head, *ends.astype(np.intc))

    def restart(self, blocks: Blocks, dual: Reals, inverse: Reals) -> None:
        self._values[:] = 0
        blocks.add_sparse_schur(dual, inverse, self._start, self._columns, self._values)

    def add_entries(self, rows: Integers, columns: Integers, values: Reals) -> None:
        self._values[np.searchsorted(self._keys, rows * self._order + columns)] += values

    def add_lines(self, lines: WeightedRows, weights: Reals) -> None:
        self.add_entries(*lines.sparse_sum(weights))

    def diagonal(self) -> Reals:
        return self._values[self._start[:-1]]

    def factorise(self, scale: Reals, shift: float, single: bool) -> bool:
        values = self._values * scale[self._rows] * scale[self._columns]
        values[self._start[:-1]] = 1 + shift
        if self._is_native:
            return bool(self._factor.factorise(values, self._threads))
        values[self._start[:-1]] /= 2
        lower = csc_array((values, self._columns, self._start), shape=(self._order, self._order))
        try:
            self._factor = splu(
                csc_array(lower + lower.T),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.0,
                options={"SymmetricMode": True},
            )
        except RuntimeError:
            return False
        return bool((self._factor.U.diagonal() > 0).all())

    def solve(self, rows: Reals) -> Reals:
        if not self._is_native:
            return np.asarray(self._factor.solve(rows.T).T)
        permuted = np.ascontiguousarray(rows[:, self._permutation])
        self._factor.solve_rows(permuted)
        return permuted[:, self._number]


def choose_schur(
    program: Program, equalities: csr_array, threads: int, other_bytes: float
) -> DenseSchur | SparseSchur:
    """The cheaper kind. The `equalities` will be added as lines. Checks that the memory will do."""
    order = len(program.cost)
    pattern = _pattern(program, equalities) if order >= SMALLEST_SPARSE_ORDER else None
    if pattern is not None:
        entries = pattern.tocoo()
        permutation, head = sparse_order(order, entries.row, entries.col)
        if head or (hardware.kernels is None and 100 * pattern.nnz < order**2):
            tail = order - head if head else 0
            memory_needs.require(other_bytes + 8 * tail**2 + 200 * pattern.nnz)
            return SparseSchur(pattern, permutation, head, threads)
    memory_needs.require(other_bytes + 16 * order**2)
    return DenseSchur(order, threads)


def _pattern(program: Program, equalities: csr_array) -> csr_array | None:
    """The upper triangle's pattern, unless it is plainly dense.

    The variables of a block, of a linear row or of an equality all meet each other.
    """
    layout, order = program.layout, len(program.cost)
    # A group's positions are consecutive, so its members are consecutive rows of `by_position`.
    entries = program.by_position
    bounds = entries.indptr[np.concatenate([np.arange(layout.linear), layout.pattern_starts])]
    shape = len(bounds) - 1, order
    members = csr_array((np.ones(entries.nnz, bool), entries.indices.copy(), bounds), shape=shape)
    members.sum_duplicates()
    members = csr_array(vstack([members, equalities]) if equalities.nnz else members).astype(bool)
    sizes = np.diff(members.indptr).astype(float)
    if sizes.max(initial=0) > order / 2 or sizes @ sizes > 2 * order**2:
        return None
    memory_needs.require(40 * min(sizes @ sizes, order**2))
    pattern = members.T @ members + eye_array(order, dtype=bool)
    if program.hessian is not None:
        pattern = pattern + program.hessian.astype(bool)
    upper = csr_array(triu(pattern))
    upper.sort_indices()
    return upper
