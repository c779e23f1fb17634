"""The parts that a problem is made of. Indices are zero-based, and arrays are never changed."""

from enum import Enum
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, triu

from sdpa.arrays import Integers, Reals
from sdpa.assembly import starts

NO_INTEGERS: Integers = np.zeros(0, np.int64)
NO_REALS: Reals = np.zeros(0)


class Component(Enum):
    """The kinds of part that are numbered, and can be disabled."""

    variable = "variable"
    row = "linear constraint"
    quadratic = "quadratic constraint"
    cone = "cone"
    block = "matrix inequality"
    nonlinear = "nonlinear constraint"
    residual = "residual"


class Entries(NamedTuple):
    """The entries of a sparse matrix, in any order."""

    row: Integers = NO_INTEGERS
    column: Integers = NO_INTEGERS
    value: Reals = NO_REALS

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls._make(map(np.concatenate, zip(cls(), *parts, strict=True)))

    def where(self, kept: NDArray[np.bool_]) -> Self:
        if np.count_nonzero(kept) == len(kept):
            return self
        return type(self)(self.row[kept], self.column[kept], self.value[kept])


class Objective(NamedTuple):
    """c'x + x'Hx/2, by the nonzeros of c, and either of H's upper triangle or of F in H = F'F."""

    variables: Integers = NO_INTEGERS
    cost: Reals = NO_REALS
    hessian: Entries = Entries()
    factor: Entries = Entries()

    @classmethod
    def linear(cls, cvec: Reals) -> Self:
        return cls(np.flatnonzero(cvec), cvec[cvec != 0])

    @property
    def kind(self) -> str:
        if len(self.hessian.value) or len(self.factor.value):
            return "quadratic"
        return "linear" if len(self.cost) else "none"

    def multiplied_out(self) -> Self:
        """The same function, with H in place of a factor."""
        if not len(self.factor.value):
            return self
        rows = np.unique(self.factor.row, return_inverse=True)[1]
        factor = csr_array((self.factor.value, (rows, self.factor.column)))
        product = triu(factor.T @ factor, format="coo")
        hessian = Entries(product.row.astype(np.int64), product.col.astype(np.int64), product.data)
        return self._replace(hessian=hessian.where(hessian.value != 0), factor=Entries())


class Bounds(NamedTuple):
    """Lower and upper bounds, infinite where there is none."""

    lower: Reals = NO_REALS
    upper: Reals = NO_REALS


class Rows(NamedTuple):
    """Consecutive linear constraints, lower <= B x <= upper. B's rows count through all."""

    first: int
    bounds: Bounds
    entries: Entries


class QuadraticConstraint(NamedTuple):
    """terms(x) + constant <= 0."""

    terms: Objective
    constant: float


class Cone(NamedTuple):
    """z_1 >= |(z_2, ...)|, or if rotated, 2 z_1 z_2 >= |(z_3, ...)|^2 with z_1, z_2 >= 0."""

    members: Integers
    """The variables z. A deleted cone has none, and keeps its number."""
    is_rotated: bool = False

    @property
    def heads(self) -> int:
        """How many members stand on the left. At least one more must follow."""
        return 2 if self.is_rotated else 1


class MatrixInequality(NamedTuple):
    """x_1 A_1 + ... + x_n A_n - A_0 is positive semidefinite."""

    block_sizes: Integers
    """-k stands for k blocks of order 1."""
    matrix: Integers
    """The i of each entry's A_i."""
    entries: Entries
    """The upper triangles. Indices count through this inequality's blocks."""


class BilinearTerms(NamedTuple):
    """The sum of x_i x_j Q_ij that is added to one block. No (i, j, row, column) is repeated."""

    first: Integers
    second: Integers
    """The variables i <= j of each entry's Q_ij."""
    entries: Entries
    """The upper triangles. Indices count within the block."""


def packed_length(size: int) -> int:
    """The length of a block's part of ``ua``."""
    return -size if size < 0 else size * (size + 1) // 2


def block_orders(sizes: Integers) -> Integers:
    """The order of each block, where a size of -k is k blocks."""
    return np.repeat(np.maximum(sizes, 1), np.maximum(-sizes, 1))


def with_diagonal_blocks(orders: Integers) -> Integers:
    """The sizes of blocks of these orders, with each run of k ones as -k."""
    continues_a_run = np.zeros(len(orders), np.bool_)
    continues_a_run[1:] = (orders[1:] == 1) & (orders[:-1] == 1)
    firsts = np.flatnonzero(~continues_a_run)
    return np.where(orders[firsts] == 1, -np.diff(firsts, append=len(orders)), orders[firsts])


def locate(rows: Integers, sizes: Integers) -> tuple[Integers, Integers]:
    """The block of each row and that block's first row, where a size of -k is k blocks."""
    first_rows = starts(np.abs(sizes))
    part = np.searchsorted(first_rows, rows, side="right") - 1
    within = np.where(sizes[part] < 0, rows - first_rows[part], 0)
    return starts(np.maximum(1, -sizes))[part] + within, first_rows[part] + within
