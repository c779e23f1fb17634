"""The semidefinite program as data.

    minimise c'x  subject to  x_1 A_1 + ... + x_n A_n - A_0  positive semidefinite

The A_i are symmetric, and all have the same block-diagonal structure.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Literal, Self, overload

import numpy as np
from numpy.typing import ArrayLike

from nagio.errors import NagValueError
from nagio.support import arguments, memory
from nagio.support.caching import cached_property
from nagio.support.imports import lasting_imports
from sdpa import assembly
from sdpa.arrays import Integers, Reals

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Problem:
    """An immutable semidefinite program, in the layout that `sdp_read_sdpa` returns.

    `sdpa.read` and `Problem.from_matrices` are the usual ways to get one. The constructor copies
    and checks its arrays, and sorts each matrix's entries. Equality ignores the comments.

    Attributes
    ----------
    cvec : float64 array
        The objective c.
    block_sizes : int64 array
        As in the file: -k is a diagonal block of size k.
    nnza : int64 array
        The number of entries of A_0, A_1, ...
    irowa, icola, a : arrays
        The entries of the upper triangles, by matrix, then row, then column. The indices are
        one-based, and refer to the whole block-diagonal matrix.
    integer_vars : int64 array
        The variables that must be integers: zero-based and sorted.
    comments : tuple of str
        The comment lines from the top of the file, without their marks.
    """

    cvec: Reals
    block_sizes: Integers
    nnza: Integers
    irowa: Integers
    icola: Integers
    a: Reals
    integer_vars: Integers
    comments: tuple[str, ...]

    def __init__(
        self,
        cvec: ArrayLike,
        block_sizes: ArrayLike,
        nnza: ArrayLike,
        irowa: ArrayLike,
        icola: ArrayLike,
        a: ArrayLike,
        integer_vars: ArrayLike = (),
        comments: Iterable[str] = (),
    ) -> None:
        checked = assembly.checked(cvec, block_sizes, nnza, irowa, icola, a, integer_vars)
        self._freeze(*checked, assembly.checked_comments(comments))

    @classmethod
    def from_matrices(
        cls,
        cvec: ArrayLike,
        matrices: Sequence[Any],
        block_sizes: ArrayLike | None = None,
        *,
        integer_vars: ArrayLike = (),
        comments: Iterable[str] = (),
    ) -> Self:
        """Build a problem from its matrices, block by block. Zeros are not stored.

        Parameters
        ----------
        cvec : array_like
            The objective c.
        matrices : sequence
            A_0, A_1, ... Each is a list of its blocks, or with one block, just that array. A
            block is a symmetric matrix (dense or SciPy sparse), a vector for a diagonal block,
            or None for zeros.
        block_sizes : array_like, optional
            Signed sizes. By default a block is diagonal if it is always given as a vector.

        Raises
        ------
        NagShapeError
            If the number of matrices or blocks, or the shape of a block, does not fit.
        NagValueError
            If a value is not finite, or a block is not symmetric to within rounding.
        """
        return cls(*assembly.from_blocks(cvec, matrices, block_sizes), integer_vars, comments)

    @property
    def nvar(self) -> int:
        """The number of variables."""
        return len(self.cvec)

    @property
    def nnz(self) -> int:
        """The number of stored entries, explicit zeros included."""
        return len(self.a)

    @overload
    def matrix(self, i: int, block: int, *, sparse: Literal[False] = False) -> Reals: ...
    @overload
    def matrix(self, i: int, block: int, *, sparse: Literal[True]) -> "csr_array": ...
    def matrix(self, i: int, block: int, *, sparse: bool = False) -> "Reals | csr_array":
        """One block of A_i as a square, symmetric matrix, even if the block is diagonal.

        `i` runs from 0 to nvar, and `block` counts from 0. With ``sparse=True`` the result is a
        ``scipy.sparse.csr_array``.

        Raises
        ------
        NagValueError
            If an index is out of range.
        NagMemoryError
            If the block is too big for the memory.
        """
        i = _index(i, "i", self.nvar + 1)
        block = _index(block, "block", len(self.block_sizes))
        order = abs(int(self.block_sizes[block]))
        rows, columns, values = self._block_entries(i, block)
        memory.require(8 * order * (1 if sparse else order), f"A block of order {order}")
        if sparse:
            return _sparse_symmetric(rows, columns, values, order)
        dense = np.zeros((order, order))
        dense[rows, columns] = dense[columns, rows] = values
        return dense

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        return all(map(np.array_equal, self._values()[:-1], other._values()[:-1]))

    def __hash__(self) -> int:
        return hash((self.block_sizes.tobytes(), self.nnza.tobytes()))

    def __repr__(self) -> str:
        sizes = ", ".join(map(str, self.block_sizes[:6]))
        if len(self.block_sizes) > 6:
            sizes += f", ... {len(self.block_sizes)} in all"
        return f"Problem(nvar={self.nvar}, block_sizes=[{sizes}], nnz={self.nnz})"

    def __reduce__(self) -> tuple[Any, ...]:
        return adopt, self._values()

    def _values(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in fields(self))

    def _freeze(self, *values: Any) -> None:
        for field, value in zip(fields(self), values, strict=True):
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
            object.__setattr__(self, field.name, value)

    @cached_property
    def _starts(self) -> tuple[Integers, Integers]:
        """The first entry of each matrix, and the first row of each block."""
        return assembly.starts(self.nnza), assembly.starts(np.abs(self.block_sizes))

    def _block_entries(self, i: int, block: int) -> tuple[Integers, Integers, Reals]:
        """The block's upper triangle, with zero-based indices of its own."""
        matrix_starts, block_starts = self._starts
        start, stop = matrix_starts[i : i + 2]
        limits = np.searchsorted(self.irowa[start:stop], block_starts[block : block + 2], "right")
        part = slice(*(start + limits))
        first_row = block_starts[block] + 1
        return self.irowa[part] - first_row, self.icola[part] - first_row, self.a[part]


def adopt(*values: Any) -> Problem:
    """A Problem that takes over arrays which are known to be right: no copy and no check.

    Pickles name this function, so it must keep its place and the order of its arguments.
    """
    problem = Problem.__new__(Problem)
    problem._freeze(*values)
    return problem


def _index(value: int, name: str, count: int) -> int:
    index = arguments.integer(value, name)
    if not 0 <= index < count:
        raise NagValueError(f"{name} is {index}, which is out of bounds: use 0 to {count - 1}.")
    return index


def _sparse_symmetric(rows: Integers, columns: Integers, values: Reals, order: int) -> "csr_array":
    with lasting_imports():
        import scipy.sparse

    off = rows != columns
    places = np.concatenate([rows, columns[off]]), np.concatenate([columns, rows[off]])
    return scipy.sparse.csr_array((np.concatenate([values, values[off]]), places), (order, order))
