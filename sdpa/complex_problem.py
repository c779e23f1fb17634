"""A semidefinite program whose A_i are Hermitian. c and x are real, as in `Problem`.

A Hermitian R + iI is positive semidefinite just if the real [[R, -I], [I, R]] is. The *real form*
of a problem has that in place of each block with an imaginary part, and the same x and optimum.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nagio.errors import NagValueError
from sdpa.arrays import Integers, Reals
from sdpa.assembly import SYMMETRY_TOLERANCE, starts
from sdpa.problem import Problem

Complexes: TypeAlias = NDArray[np.complex128]


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ComplexProblem:
    """An immutable problem with Hermitian matrices, as in a ``.dat-c`` file.

    Its arguments and attributes are those of `Problem`, but `a` is complex. An entry below the
    diagonal is the conjugate of its mirror image, so the diagonal must be real.
    `complex_blocks` tells for each block whether some A_i has an imaginary part there.
    """

    cvec: Reals
    block_sizes: Integers
    nnza: Integers
    irowa: Integers
    icola: Integers
    a: Complexes
    integer_vars: Integers
    comments: tuple[str, ...]
    complex_blocks: NDArray[np.bool_]
    # These two have their entries in the same places.
    _real: Problem
    _imaginary: Problem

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
        pattern, values = (cvec, block_sizes, nnza, irowa, icola), np.asarray(a)
        real = Problem(*pattern, values.real, integer_vars, comments)
        imaginary = Problem(*pattern, values.imag)
        if imaginary.a[imaginary.irowa == imaginary.icola].any():
            raise NagValueError("An entry on the diagonal has an imaginary part.")
        values, is_complex = real.a + 1j * imaginary.a, np.zeros(len(real.block_sizes), bool)
        is_complex[_block_of_entries(real)[imaginary.a != 0]] = True
        values.flags.writeable = is_complex.flags.writeable = False
        vars(self).update(vars(real), a=values, complex_blocks=is_complex)
        vars(self).update(_real=real, _imaginary=imaginary)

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
        """As `Problem.from_matrices`, with blocks that are Hermitian to within rounding."""
        parts = [_split(matrix, f"matrices[{i}]") for i, matrix in enumerate(matrices)]
        real = Problem.from_matrices(cvec, [part[0] for part in parts], block_sizes)
        imaginary = Problem.from_matrices(cvec, [part[1] for part in parts], real.block_sizes)
        places = np.hstack([_places(real), _places(imaginary)])
        places, entry = np.unique(places, axis=1, return_inverse=True)
        values = np.zeros(places.shape[1], complex)
        np.add.at(values, entry.ravel(), np.append(real.a, 1j * imaginary.a))
        counts = np.bincount(places[0], minlength=real.nvar + 1)
        rows, columns = places[1:]
        return cls(cvec, real.block_sizes, counts, rows, columns, values, integer_vars, comments)

    @property
    def nvar(self) -> int:
        """The number of variables."""
        return self._real.nvar

    @property
    def nnz(self) -> int:
        """The number of stored entries, explicit zeros included."""
        return self._real.nnz

    def matrix(self, i: int, block: int) -> Complexes:
        """One block of A_i as a square, Hermitian matrix. The indices are as for `Problem`."""
        upper = np.triu(self._imaginary.matrix(i, block))
        return np.asarray(self._real.matrix(i, block) + 1j * (upper - upper.T))

    def real_form(self) -> Problem:
        """The real problem with the same x, in which each complex block has twice the order."""
        sizes, block = self.block_sizes * (1 + self.complex_blocks), _block_of_entries(self._real)
        matrix, rows, columns = _places(self._real)
        shift = (starts(np.abs(sizes)) - starts(np.abs(self.block_sizes)))[block]
        rows, columns, order = rows + shift, columns + shift, self.block_sizes[block]
        real, imaginary = self._real.a, self._imaginary.a
        is_real = (real != 0) | (imaginary == 0)
        quarters = [
            (is_real, rows, columns, real),
            (is_real & self.complex_blocks[block], rows + order, columns + order, real),
            (imaginary != 0, rows, columns + order, -imaginary),
            (imaginary != 0, columns, rows + order, imaginary),
        ]
        kept = [[part[chosen] for part in (matrix, *entries)] for chosen, *entries in quarters]
        matrix, *entries = map(np.concatenate, zip(*kept, strict=True))
        by_matrix = np.argsort(matrix, kind="stable")
        rows, columns, values = (part[by_matrix] for part in entries)
        counts = np.bincount(matrix, minlength=self.nvar + 1)
        return Problem(
            self.cvec, sizes, counts, rows, columns, values, self.integer_vars, self.comments
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ComplexProblem):
            return NotImplemented
        return (self._real, self._imaginary) == (other._real, other._imaginary)

    def __hash__(self) -> int:
        return hash(self._real)

    def __repr__(self) -> str:
        return f"Complex{self._real!r}"

    def __reduce__(self) -> tuple[Any, ...]:
        pattern = self.cvec, self.block_sizes, self.nnza, self.irowa, self.icola
        return type(self), (*pattern, self.a, self.integer_vars, self.comments)


def _block_of_entries(problem: Problem) -> Integers:
    return np.searchsorted(np.cumsum(np.abs(problem.block_sizes)), problem.irowa)


def _places(problem: Problem) -> Integers:
    """The matrix, the row and the column of each entry."""
    matrix = np.repeat(np.arange(problem.nvar + 1), problem.nnza)
    return np.array([matrix, problem.irowa, problem.icola], np.int64)


def _split(matrix: Any, name: str) -> tuple[list[Any], list[Any]]:
    """The real parts of a matrix's blocks, and their imaginary upper triangles, mirrored."""
    if matrix is None:
        return [], []
    is_one_block = hasattr(matrix, "tocoo") or (isinstance(matrix, np.ndarray) and matrix.ndim < 3)
    blocks = [matrix] if is_one_block or not isinstance(matrix, Iterable) else matrix
    parts = [_split_block(block, f"{name}[{number}]") for number, block in enumerate(blocks)]
    return [real for real, _ in parts], [imaginary for _, imaginary in parts]


def _split_block(block: Any, name: str) -> tuple[Any, Reals | None]:
    if block is None or not np.iscomplexobj(block):
        return block, None
    block = block.toarray() if hasattr(block, "tocoo") else np.asarray(block)
    if block.shape != block.T.shape:  # `Problem` has the words for that.
        return block.real, None
    if np.abs(block - block.conj().T).max() > SYMMETRY_TOLERANCE * np.abs(block).max():
        raise NagValueError(f"{name} is not Hermitian.")
    upper = np.triu(block.imag, 1) if block.ndim == 2 else None
    return (block.real + block.real.T) / 2, None if upper is None else upper + upper.T
