"""Where each entry of the block-diagonal matrix is kept while the solver works.

The rows are renumbered: first the linear ones, then each connected part of the pattern as a block
of its own. Two kinds of flat array then describe a matrix. A *pattern* array has one value for
each position of the upper triangle that is on the diagonal or in some A_i: the slack never leaves
those. A *full* array has the linear values and then every block as a square. Both start with the
same `linear` values.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from nagio.support.caching import cached_property
from sdpa.arrays import Indices, Integers, Reals
from sdpa.assembly import starts
from sdpa.solver import hardware
from sdpa.solver.model import Model

# Below this order, or with less than this share of its rows in the sparse head, a block's
# factorisation is faster if it is all dense.
SMALLEST_SPARSE_ORDER = 64
SMALLEST_HEAD_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class BlockLayout:
    """The renumbered rows, and the pattern's positions in order of row and column."""

    origin: Integers  # The user's number of each row.
    linear: int
    orders: Integers
    heads: Integers  # How many rows of each block are eliminated sparsely.
    rows: Integers
    columns: Integers

    @cached_property
    def row_starts(self) -> Integers:
        return self.linear + starts(self.orders)

    @cached_property
    def full_starts(self) -> Integers:
        return self.linear + starts(self.orders**2)

    @cached_property
    def pattern_starts(self) -> Integers:
        return np.searchsorted(self.rows, self.row_starts)

    @cached_property
    def block_of(self) -> Integers:
        """The block of each position after the linear ones."""
        return np.repeat(np.arange(len(self.orders)), np.diff(self.pattern_starts))

    def block_numbers(self) -> Indices:
        """The block of every position, or -1 for a linear one."""
        return np.concatenate([np.full(self.linear, -1), self.block_of], dtype=np.intc)

    @cached_property
    def local(self) -> tuple[Integers, Integers]:
        """The row and the column, within its block, of each position after the linear ones."""
        first = self.row_starts[self.block_of]
        return self.rows[self.linear :] - first, self.columns[self.linear :] - first

    @cached_property
    def full_index(self) -> Integers:
        """The place of each position in a full array."""
        rows, columns = self.local
        places = self.full_starts[self.block_of] + rows * self.orders[self.block_of] + columns
        return np.concatenate([np.arange(self.linear), places])

    @cached_property
    def diagonal(self) -> Integers:
        """The position of each row's diagonal entry."""
        return np.flatnonzero(self.rows == self.columns)

    @cached_property
    def multiplicity(self) -> Reals:
        """How often each position occurs in the symmetric matrix."""
        return np.where(self.rows == self.columns, 1.0, 2.0)

    @cached_property
    def _row_lengths(self) -> Integers:
        return np.diff(self.diagonal, append=len(self.rows))

    def outer(self, vector: Reals) -> Reals:
        """The pattern array of the vector times its transpose."""
        product = vector.repeat(self._row_lengths)
        product *= vector.take(self.columns)
        return product

    def full_ends(self) -> tuple[Integers, Integers]:
        """The row and the column of each place in a full array."""
        block = np.repeat(np.arange(len(self.orders)), self.orders**2)
        within = np.arange(self.linear, self.full_starts[-1]) - self.full_starts[block]
        rows, columns = np.divmod(within, self.orders[block]) + self.row_starts[block]
        linear = np.arange(self.linear)
        return np.concatenate([linear, rows]), np.concatenate([linear, columns])

    def sample(self, full: Reals) -> Reals:
        """The pattern array p for which tr(S full) = s'p."""
        sampled = full.take(self.full_index)
        sampled *= self.multiplicity
        return sampled


def arrange(model: Model, detect_blocks: bool) -> tuple[BlockLayout, Integers]:
    """The layout, and the position of each of the model's entries.

    A linear row that no variable touches is left out, and its entry has position -1.
    """
    dimension = int(np.abs(model.block_sizes).sum())
    keys = np.concatenate(
        [model.row * dimension + model.column, np.arange(dimension) * (dimension + 1)]
    )
    keys, position = np.unique(keys, return_inverse=True)
    rows, columns = np.divmod(keys, max(dimension, 1))
    labels = _parts(model, rows, columns, dimension, detect_blocks)
    sizes = np.bincount(labels)
    is_linear = sizes[labels] == 1
    is_touched = np.zeros(dimension, bool)
    is_touched[model.row[model.matrix > 0]] = True
    linear_rows, block_rows = np.flatnonzero(is_linear & is_touched), np.flatnonzero(~is_linear)
    origin = np.concatenate(
        [linear_rows, block_rows[np.argsort(labels[block_rows], kind="stable")]]
    )

    orders = sizes[sizes > 1]
    layout = BlockLayout(np.arange(dimension), len(linear_rows), orders, 0 * orders, rows, columns)
    layout, position = _renumbered(layout, position[: len(model.row)], origin, layout.heads)
    order, heads = _elimination_order(layout)
    return _renumbered(layout, position, order, heads) if heads.any() else (layout, position)


def sparse_order(order: int, rows: Indices, columns: Indices) -> tuple[Integers, int]:
    """An order of elimination for a pattern, and how many rows of it to eliminate sparsely."""
    if hardware.kernels and order >= SMALLEST_SPARSE_ORDER and 8 * len(rows) < order**2:
        permutation, head = hardware.kernels.minimum_degree(
            order, rows.astype(np.intc), columns.astype(np.intc)
        )
        if head >= SMALLEST_HEAD_SHARE * order:
            return permutation.astype(np.int64), head
    return np.arange(order), 0


def _parts(
    model: Model, rows: Integers, columns: Integers, dimension: int, detect_blocks: bool
) -> Integers:
    """For each row, the number of the block that it goes to."""
    if detect_blocks and len(rows) > dimension:
        graph = coo_array((np.ones(len(rows)), (rows, columns)), shape=(dimension, dimension))
        return connected_components(graph.tocsr(), directed=False)[1].astype(np.int64)
    is_split = (model.block_sizes < 0) | detect_blocks
    begins_block = np.repeat(is_split, np.abs(model.block_sizes))
    begins_block[starts(np.abs(model.block_sizes))[:-1]] = True
    # An empty row would leave its block with no interior.
    is_used = np.zeros(dimension, bool)
    is_used[model.row] = is_used[model.column] = True
    labels = np.where(is_used, np.cumsum(begins_block) - 1, dimension + np.arange(dimension))
    return labels.astype(np.int64)


def _elimination_order(layout: BlockLayout) -> tuple[Integers, Integers]:
    order, heads = np.arange(len(layout.origin)), np.zeros_like(layout.orders)
    for block in np.flatnonzero(layout.orders >= SMALLEST_SPARSE_ORDER):
        first, last = layout.row_starts[block : block + 2]
        part = slice(*layout.pattern_starts[block : block + 2])
        permutation, heads[block] = sparse_order(
            int(last - first), layout.rows[part] - first, layout.columns[part] - first
        )
        order[first:last] = first + permutation
    return order, heads


def _renumbered(
    layout: BlockLayout, position: Integers, order: Integers, heads: Integers
) -> tuple[BlockLayout, Integers]:
    """The layout with the rows `order`, in that order, and the entries' new positions."""
    number = np.full(len(layout.origin), -1)
    number[order] = np.arange(len(order))
    one, other = number[layout.rows], number[layout.columns]
    rows, columns = np.minimum(one, other), np.maximum(one, other)
    kept = np.flatnonzero(rows >= 0)
    kept = kept[np.argsort(rows[kept] * len(order) + columns[kept], kind="stable")]
    moved = np.full(len(rows) + 1, -1)  # The last place serves the entries that were left out.
    moved[kept] = np.arange(len(kept))
    origin = layout.origin[order]
    result = BlockLayout(origin, layout.linear, layout.orders, heads, rows[kept], columns[kept])
    return result, moved[position]
