"""Each of CVXPY's cones as semidefinite blocks, whose entries are linear in the cone's rows.

A second-order cone, t >= |(u, v)| with a scalar u, is p q >= |v|^2 with p = t - u and q = t + u.
That is the block [[p, v'], [v, q I]]. A long v is cut into parts v_j, each with a new variable:

    [[s_j, v_j'], [v_j, q I]] positive semidefinite for each j,  and  s_1 + s_2 + ... <= p.

So the cost grows about in proportion to the cone's length, and not with its cube.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from sdpa.arrays import Integers

SHORTEST_PART = 8


class ConeBlocks:
    """The blocks for linear rows, then second-order cones, then semidefinite cones.

    The *sources* are the cones' rows in that order, and then the new variables. A semidefinite
    cone has a row for each entry of its lower triangle, by columns.

    Attributes
    ----------
    block_sizes : ndarray
    rows, columns : ndarray
        The positions in the upper triangles that are in use.
    entries : csr_array
        Gives the entry at each position from the sources.
    new_variables : int
    first_semidefinite : int
        The first source that belongs to a semidefinite cone.
    """

    def __init__(self, linear: int, lengths: Sequence[int], orders: Sequence[int]) -> None:
        self.first_semidefinite = linear + sum(lengths)
        self._count = self.first_semidefinite + sum(n * (n + 1) // 2 for n in orders)
        self.new_variables = self._dimension = 0
        self._sizes: list[int] = []
        self._terms: list[list[np.ndarray]] = []

        diagonal = self._new_block(-linear)
        self._add(diagonal, diagonal, np.arange(linear), 1.0)
        first = linear
        for length in lengths:
            self._add_second_order(first, length)
            first += length
        for order in orders:
            block, (rows, columns) = self._new_block(order), np.triu_indices(order)
            self._add(block[rows], block[columns], first + np.arange(len(rows)), 1.0)
            first += len(rows)

        self.block_sizes = np.array([size for size in self._sizes if size], np.int64)
        rows, columns, sources, factors = map(np.concatenate, zip(*self._terms, strict=True))
        keys, position = np.unique(rows * self._dimension + columns, return_inverse=True)
        self.rows, self.columns = np.divmod(keys, max(self._dimension, 1))
        shape = len(keys), self._count + self.new_variables
        self.entries = csr_array((factors, (position, sources)), shape)

    def _add_second_order(self, first: int, length: int) -> None:
        if length == 1:
            row = self._new_block(-1)
            self._add(row, row, first, 1.0)
            return
        v = np.arange(first + 2, first + length)
        # This balances the blocks' work against that of the new variables in the Schur matrix.
        parts = math.ceil(len(v) / max(SHORTEST_PART, len(v) ** 0.4 / 2))
        if parts <= 1:
            self._add_side(self._add_arrow(first, v), first, -1.0)
            return
        total = self._new_block(-1)
        self._add_side(total, first, -1.0)
        for part in np.array_split(v, parts):
            corner, variable = self._add_arrow(first, part), self._count + self.new_variables
            self.new_variables += 1
            self._add(corner, corner, variable, 1.0)
            self._add(total, total, variable, -1.0)

    def _add_arrow(self, first: int, v: Integers) -> Integers:
        """Add the block [[0, v'], [v, q I]], and return its first row."""
        block = self._new_block(len(v) + 1 if len(v) else -2)
        self._add_side(block[1:], first, 1.0)
        self._add(block[0], block[1 : len(v) + 1], v, 1.0)
        return block[:1]

    def _add_side(self, rows: Integers, first: int, sign: float) -> None:
        """Put t + sign u on the diagonal of these rows."""
        self._add(rows, rows, first, 1.0)
        self._add(rows, rows, first + 1, sign)

    def _new_block(self, size: int) -> Integers:
        """The rows of a further block."""
        self._sizes.append(size)
        self._dimension += abs(size)
        return np.arange(self._dimension - abs(size), self._dimension)

    def _add(self, rows: ArrayLike, columns: ArrayLike, sources: ArrayLike, factor: float) -> None:
        self._terms.append(list(np.broadcast_arrays(rows, columns, sources, factor)))
