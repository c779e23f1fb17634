"""The Hessian of the augmented Lagrangian, dense or sparse, and its shifted factors.

It is the Hessian of the ordinary Lagrangian, which may be indefinite, plus the penalties' share,
which is not: J'DJ for the lines, and 2 tr(Z S_i W S_j) for a block, where S_i = dS/dx_i.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import coo_array, csc_array, csr_array, diags_array
from scipy.sparse.linalg import splu

from nagio.support import memory
from sdpa.arrays import Integers, Reals
from sdpa.solver.lagrangian.inner.function import Expansion
from sdpa.solver.lagrangian.model import Controls
from sdpa.solver.lagrangian.program import BilinearProgram, Group

SMALLEST_SPARSE_ORDER, LARGEST_SPARSE_SHARE = 300, 0.02
LARGEST_DENSE_LINES = 20_000  # Up to so many entries, a dense J is quicker than a sparse one.
GATHER_COST = 150  # The work for one pair of positions, in the time of a dense product's flop.
WORKSPACE = {False: 2**20, True: 2**15}  # In numbers, by whether memory is to be saved.

Solve = Callable[[Reals], Reals]


class _Share:
    """A group's share of the Hessian: for each block, a square over the variables that it has."""

    def __init__(self, program: BilinearProgram, group: Group, save_memory: bool) -> None:
        count, order = group.rows.shape
        ends = group.positions.start, group.positions.stop
        self._entries = slice(*np.searchsorted(program.jacobian_positions, ends).tolist())
        position = program.jacobian_positions[self._entries] - group.positions.start
        block, row, column = np.unravel_index(group.places[position], (count, order, order))
        keys = block * program.nvar + program.jacobian_variables[self._entries]
        keys, slot = np.unique(keys, return_inverse=True)
        self.variables: Integers = (keys % max(program.nvar, 1)).reshape(count, -1)
        width = self.variables.shape[1]
        self._shape = count, width, order, order
        used, firsts, number = np.unique(position, return_index=True, return_inverse=True)
        self._workspace = WORKSPACE[save_memory]
        stacked = count * width * order**2
        by_stack = stacked * (4 * order + 2 * width)
        by_position = GATHER_COST * len(used) ** 2 / count + 20 * len(position) * len(used) / count
        self._is_stacked = stacked <= self._workspace or (
            not save_memory and stacked <= 32 * self._workspace
        )
        self._is_stacked &= by_stack <= by_position + 5e6 * count
        if self._is_stacked:
            self._places = [
                (slot * order + a) * order + b for a, b in ((row, column), (column, row))
            ]
        else:
            self._pattern = number, slot % max(width, 1)
            self._halves = np.where(row == column, 0.5, 1.0)
            self._ends = row[firsts], column[firsts]
            self._starts = np.searchsorted(block[firsts], np.arange(count + 1))

    def squares(self, jacobian: Reals, Z: Reals, W: Reals) -> Reals:
        entries = jacobian[self._entries]
        return (
            self._stacked(entries, Z, W) if self._is_stacked else self._by_position(entries, Z, W)
        )

    def _stacked(self, entries: Reals, Z: Reals, W: Reals) -> Reals:
        """With every S_i as a full matrix."""
        count, width, order, _ = self._shape
        derivatives = np.zeros(count * width * order**2)
        derivatives[self._places[0]] = derivatives[self._places[1]] = entries
        halfway = derivatives.reshape(count, width * order, order) @ W
        products = (2 * Z[:, None]) @ halfway.reshape(self._shape)
        flat = count, width, order**2
        return np.asarray(products.reshape(flat) @ derivatives.reshape(flat).transpose(0, 2, 1))

    def _by_position(self, entries: Reals, Z: Reals, W: Reals) -> Reals:
        """As J'KJ, where K pairs (a, b) and (c, d) by Z_ac W_bd and its three mirror images."""
        count, width, _, _ = self._shape
        whole = csr_array((entries * self._halves, self._pattern), (len(self._ends[0]), width))
        squares = np.zeros((count, width, width))
        for z, w, square, first, last in zip(
            Z, W, squares, self._starts, self._starts[1:], strict=False
        ):
            J, a, b = whole[first:last], self._ends[0][first:last], self._ends[1][first:last]
            length = max(1, self._workspace // max(len(a), 1))
            for part in (slice(k, k + length) for k in range(0, len(a), length)):
                zc, zd, wc, wd = z[:, a[part]], z[:, b[part]], w[:, a[part]], w[:, b[part]]
                pairs = zc[a] * wd[b] + zd[a] * wc[b] + zc[b] * wd[a] + zd[b] * wc[a]
                square += J[part].T @ (J.T @ pairs).T
        return 2 * squares


class Hessian:
    """One Hessian, without the pull, as a dense or a sparse matrix."""

    def __init__(self, matrix: Any) -> None:
        self.matrix = matrix

    def factorise(self, shifts: Reals) -> Solve | None:
        """A solver for the Hessian plus this diagonal, if that is positive definite."""
        if not len(shifts):
            return lambda right: right
        if isinstance(self.matrix, np.ndarray):
            shifted = self.matrix.copy()
            shifted.ravel()[:: len(shifts) + 1] += shifts
            factor, failure = lapack.dpotrf(shifted.T, lower=True, overwrite_a=True, clean=False)
            if failure or not np.isfinite(factor.diagonal()).all():
                return None
            return lambda right: lapack.dpotrs(factor, right, lower=True)[0]
        return self._factorise_sparse(shifts)

    def _factorise_sparse(self, shifts: Reals) -> Solve | None:
        shifted = csc_array(self.matrix + diags_array(shifts))
        if not (shifted.diagonal() > 0).all():
            return None
        try:  # Without pivoting, the diagonal of U has the signs of the eigenvalues.
            lu = splu(
                shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
            )
        except RuntimeError:
            return None
        is_definite = (lu.perm_r == lu.perm_c).all() and (lu.U.diagonal() > 0).all()
        return lu.solve if is_definite else None


class Assembler:
    """Forms the Hessians of one program.

    Raises
    ------
    NagMemoryError
        From the constructor, if they are too big.
    """

    def __init__(self, program: BilinearProgram, controls: Controls) -> None:
        self._program, n = program, program.nvar
        self._shares = [_Share(program, group, controls.save_memory) for group in program.groups]
        # The objective is a line too, but has no penalty.
        self._lines = slice(*np.searchsorted(program.jacobian_positions, [1, program.lines]))
        self._pattern = (
            program.jacobian_positions[self._lines],
            program.jacobian_variables[self._lines],
        )
        lengths = np.bincount(self._pattern[0]).astype(float)
        squares = sum(float(s.variables.size) * s.variables.shape[1] for s in self._shares)
        entries = lengths @ lengths + 2 * len(program.pairs[0]) + squares
        is_thin = n >= SMALLEST_SPARSE_ORDER and entries <= LARGEST_SPARSE_SHARE * n**2
        self.is_sparse = bool(is_thin if controls.sparse is None else controls.sparse)
        whole = 100 * min(entries, n**2) if self.is_sparse else 40 * n**2
        memory.require(int(whole + 40 * squares), "Solving this problem")
        is_small = program.lines * n <= LARGEST_DENSE_LINES
        is_full = 8 * len(self._pattern[0]) > program.lines * n
        self._has_dense_lines = not self.is_sparse and (is_small or is_full)
        self._places = np.concatenate(
            [
                program.pairs[0] * n + program.pairs[1],
                program.pairs[1] * n + program.pairs[0],
                *(
                    (s.variables[:, :, None] * n + s.variables[:, None]).ravel()
                    for s in self._shares
                ),
            ]
        )

    def hessian(self, here: Expansion) -> Hessian:
        n = self._program.nvar
        curvature = self._program.curvature(here.weights)
        parts = zip(self._shares, here.at.inverses, here.estimates.stacks, strict=True)
        squares = (share.squares(here.jacobian, Z, W).ravel() for share, Z, W in parts)
        values = np.concatenate([curvature, curvature, *squares])
        if self.is_sparse:
            rest = coo_array((values, np.divmod(self._places, n)), (n, n))
            return Hessian(csc_array(rest + self._lines_share(here)))
        matrix = np.bincount(self._places, values, n * n).astype(float, copy=False).reshape(n, n)
        if len(self._pattern[0]):
            share = self._lines_share(here)
            matrix += share if self._has_dense_lines else share.toarray()
        return Hessian(matrix)

    def _lines_share(self, here: Expansion) -> Any:
        shape = self._program.lines, self._program.nvar
        entries = here.jacobian[self._lines] * np.sqrt(here.stiffness)[self._pattern[0]]
        if not self._has_dense_lines:
            rows = csr_array((entries, self._pattern), shape)
            return rows.T @ rows
        root = np.zeros(shape)
        root[self._pattern] = entries
        return root.T @ root
