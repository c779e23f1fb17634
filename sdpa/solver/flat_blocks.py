"""The user's blocks as one flat array: a square for a matrix block, a vector for a diagonal one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sdpa.arrays import Integers, Reals
from sdpa.assembly import starts


def stored_count(block_sizes: Integers) -> float:
    """The length of the flat array, as a float since it may be beyond any integer type."""
    sizes = block_sizes.astype(float)
    return float(np.where(sizes < 0, -sizes, sizes**2).sum())


class Storage:
    """Finds entries in the flat array, by their row and column in the whole matrix."""

    def __init__(self, block_sizes: Integers) -> None:
        self.block_sizes = block_sizes
        orders = np.abs(block_sizes)
        self.starts = starts(np.where(block_sizes < 0, orders, orders**2))
        self.size = int(self.starts[-1])
        self.dimension = int(orders.sum())
        first_row = np.repeat(starts(orders)[:-1], orders)
        stride = np.repeat(np.maximum(block_sizes, 0), orders)
        row_in_block = np.arange(self.dimension) - first_row
        self._base = np.repeat(self.starts[:-1], orders) + row_in_block * stride - first_row

    def index(self, rows: Integers, columns: Integers) -> Integers:
        """The places of these entries, which must lie within blocks."""
        places: Integers = self._base[rows] + columns
        return places

    def diagonal(self, flat: Reals) -> Reals:
        """The diagonal of the whole matrix."""
        rows = np.arange(self.dimension)
        return flat[self.index(rows, rows)]

    def without_rows(self, flat: Reals, is_zero: NDArray[np.bool_]) -> Reals:
        """A copy in which these rows, and their columns, are zero."""
        flat, firsts = flat.copy(), starts(np.abs(self.block_sizes))
        for block, rows in zip(self.split(flat), np.split(is_zero, firsts[1:-1]), strict=True):
            block[rows] = block[..., rows] = 0
        return flat

    def split(self, flat: Reals) -> tuple[Reals, ...]:
        """The blocks, as views."""
        bounds = self.starts.tolist()
        return tuple(
            flat[first:last] if size < 0 else flat[first:last].reshape(size, size)
            for size, first, last in zip(
                self.block_sizes.tolist(), bounds, bounds[1:], strict=False
            )
        )

    def join(self, blocks: Sequence[Reals]) -> Reals:
        """The flat array of these blocks."""
        return np.concatenate([np.zeros(0), *(np.ravel(block) for block in blocks)])
