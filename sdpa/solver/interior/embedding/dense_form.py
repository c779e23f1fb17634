"""A program as dense arrays, with its equalities solved for some of the variables."""

from typing import Literal

import numpy as np
from scipy.linalg import lapack, qr, solve_triangular

from sdpa.arrays import Reals
from sdpa.solver.presolve.program import Program


class DenseForm:
    """In z, where x = origin + basis z: minimise cost'z + |factor z|^2 / 2 under the matrices."""

    def __init__(self, program: Program) -> None:
        self._program = program
        count, rank = len(program.cost), len(program.targets)
        self.origin, self.basis = np.zeros(count), np.eye(count)
        self.free = np.arange(count)  # The variables that z holds.
        if rank:
            turn, triangle, order = qr(program.equalities.toarray(), mode="economic", pivoting=True)
            pivots = np.abs(triangle.diagonal())
            rank = int(np.count_nonzero(pivots > 1e-14 * pivots.max(initial=0.0)))
            self._turn, self._triangle = turn[:, :rank], triangle[:rank, :rank]
            self._solved, self.free = order[:rank], order[rank:]
            self.origin[self._solved] = self._divide(self._turn.T @ program.targets)
            self.basis = self.basis[:, self.free]
            self.basis[self._solved] = -self._divide(triangle[:rank, rank:])
        self.cost = (program.cost + program.curvature(self.origin)) @ self.basis
        self.factor = _root(program) @ self.basis
        self.patterns: Reals = (program.by_position @ self.basis).T
        self.constant: Reals = program.constant - program.by_position @ self.origin
        self.matrices = self.expand(self.patterns)

    def expand(self, patterns: Reals) -> Reals:
        """Pattern arrays as full ones."""
        layout = self._program.layout
        rows, columns = layout.local
        mirrors = layout.full_index.copy()
        mirrors[layout.linear :] += (columns - rows) * (layout.orders[layout.block_of] - 1)
        full = np.zeros((*patterns.shape[:-1], layout.full_starts[-1]))
        full[..., layout.full_index] = full[..., mirrors] = patterns
        return full

    def multipliers(self, x: Reals, dual: Reals) -> Reals:
        """The w that meets the equations of the variables that were solved for."""
        program = self._program
        if not len(program.targets):
            return np.zeros(0)
        left = program.cost + program.curvature(x) - program.matrices @ program.layout.sample(dual)
        return np.asarray(self._turn @ self._divide(left[self._solved], "T"))

    def _divide(self, right: Reals, kind: Literal["N", "T"] = "N") -> Reals:
        return np.asarray(solve_triangular(self._triangle, right, trans=kind, check_finite=False))


def _root(program: Program) -> Reals:
    """F with F'F = H."""
    if program.hessian is None:
        return np.zeros((0, len(program.cost)))
    diagonal = program.hessian.diagonal()
    roots = np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
    factor, pivots, rank, _ = lapack.dpstrf(program.hessian.toarray() / roots / roots[:, None])
    return np.asarray(np.triu(factor)[:rank, np.argsort(pivots)] * roots)
