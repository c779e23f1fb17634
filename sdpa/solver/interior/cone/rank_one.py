"""Dense matrices of rank one, such as the matrix of ones in graph partitioning.

A constraint a'Y a = 0 drives its variable to infinity. Summed into dS, that multiple of a a' would
drown the product Z dS Y in rounding errors, and make dS dense. Kept apart, it gives (Z a)(Y a)'.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from sdpa.arrays import Integers, Reals
from sdpa.solver.presolve.block_layout import BlockLayout
from sdpa.solver.presolve.program import Program

SMALLEST_SUPPORT = 16
MOST_IN_A_BLOCK = 4  # With more, one dense product is cheaper.


@dataclass(frozen=True, eq=False)
class RankOne:
    """A variable's matrix in one block, which is sign * vector vector'."""

    variable: int
    sign: float
    vector: Reals
    values: Reals  # Its part of a pattern array.
    place: slice  # The block in a full array,
    pattern: slice  # and in a pattern array.
    upper: Integers  # The places of the block's positions within its square.

    def times(self, full: Reals) -> Reals:
        """The block of a full array, times the vector."""
        return full[self.place].reshape(len(self.vector), -1) @ self.vector


def find_rank_ones(program: Program) -> tuple[list[RankOne], csr_array]:
    """The matrices to keep apart, and `Program.by_position` without them."""
    layout, matrices = program.layout, program.matrices
    fewest = SMALLEST_SUPPORT * (SMALLEST_SUPPORT + 1) // 2
    if np.diff(matrices.indptr).max(initial=0) < fewest:
        return [], program.by_position
    # Each run of entries that share a variable and a block.
    blocks = layout.block_numbers()[matrices.indices]
    firsts = np.union1d(matrices.indptr, np.flatnonzero(blocks[1:] != blocks[:-1]) + 1)[:-1]
    counts = np.diff(firsts, append=matrices.nnz)
    is_triangle = np.sqrt(8 * counts + 1) % 1 == 0
    chosen = np.flatnonzero((counts >= fewest) & is_triangle & (blocks[firsts] >= 0))
    chosen = chosen[np.bincount(blocks[firsts[chosen]])[blocks[firsts[chosen]]] <= MOST_IN_A_BLOCK]
    if not len(chosen):
        return [], program.by_position

    found, plain = [], matrices.copy()
    for first, count in zip(firsts[chosen], counts[chosen], strict=True):
        variable = int(np.searchsorted(matrices.indptr, first, side="right")) - 1
        part = slice(first, first + count)
        entries = matrices.indices[part].astype(np.int64), matrices.data[part]
        if matrix := _as_rank_one(layout, variable, int(blocks[first]), *entries):
            found.append(matrix)
            plain.data[part] = 0
    plain.eliminate_zeros()
    return found, csr_array(plain.T) if found else program.by_position


def _as_rank_one(
    layout: BlockLayout, variable: int, block: int, positions: Integers, values: Reals
) -> RankOne | None:
    order = int(layout.orders[block])
    rows, columns = (part[positions - layout.linear] for part in layout.local)
    if rows[0] != columns[0]:
        return None
    sign, vector = math.copysign(1, values[0]), np.zeros(order)
    vector[columns[rows == rows[0]]] = values[rows == rows[0]] / math.sqrt(abs(values[0]))
    is_full = len(values) == math.comb(np.count_nonzero(vector) + 1, 2)
    if not is_full or not np.allclose(sign * vector[rows] * vector[columns], values, 2e-15, 0):
        return None
    place = slice(*layout.full_starts[block : block + 2])
    pattern = slice(*layout.pattern_starts[block : block + 2])
    upper = layout.full_index[pattern] - place.start
    spread = np.zeros(len(upper))
    spread[positions - pattern.start] = values
    return RankOne(variable, sign, vector, spread, place, pattern, upper)
