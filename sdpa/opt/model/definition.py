"""The problem that a handle holds, in the parts that the setters give. Indices are zero-based."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from nagio.errors import NagMemoryError
from sdpa.arrays import Integers, Reals
from sdpa.assembly import LARGEST_INTEGER

NO_INTEGERS: Integers = np.zeros(0, np.int64)
NO_REALS: Reals = np.zeros(0)


class Entries(NamedTuple):
    """The entries of a sparse matrix, in any order."""

    row: Integers = NO_INTEGERS
    column: Integers = NO_INTEGERS
    value: Reals = NO_REALS

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls._make(map(np.concatenate, zip(cls(), *parts, strict=True)))


class Objective(NamedTuple):
    """c'x + x'Hx/2, by the nonzeros of c and of H's upper triangle."""

    variables: Integers = NO_INTEGERS
    cost: Reals = NO_REALS
    hessian: Entries = Entries()

    @classmethod
    def linear(cls, cvec: Reals) -> Self:
        return cls(np.flatnonzero(cvec), cvec[cvec != 0])

    @property
    def kind(self) -> str:
        if len(self.hessian.value):
            return "quadratic"
        return "linear" if len(self.cost) else "none"


class Bounds(NamedTuple):
    """Lower and upper bounds, infinite where there is none."""

    lower: Reals = NO_REALS
    upper: Reals = NO_REALS


class Rows(NamedTuple):
    """Consecutive linear constraints, lower <= B x <= upper. B's rows count through all."""

    first: int
    bounds: Bounds
    entries: Entries


class MatrixInequality(NamedTuple):
    """x_1 A_1 + ... + x_n A_n - A_0 is positive semidefinite."""

    block_sizes: Integers
    """-k stands for k blocks of order 1."""
    matrix: Integers
    """The i of each entry's A_i."""
    entries: Entries
    """The upper triangles. Indices count through this inequality's blocks."""


@dataclass
class Definition:
    """A problem. Adding to it costs no more than what is added, however much it already has."""

    nvar: int
    objective: Objective = field(default_factory=Objective)
    bounds: Bounds = field(default_factory=Bounds)
    """Empty until bounds are set."""
    inequalities: list[MatrixInequality] = field(default_factory=list)
    row_count: int = 0
    block_count: int = 0
    ua_length: int = 0
    _batches: list[Rows] = field(default_factory=list)

    @property
    def u_length(self) -> int:
        return 2 * (len(self.bounds.lower) + self.row_count)

    @property
    def block_sizes(self) -> Integers:
        """Of all inequalities, where -k stands for k blocks of order 1."""
        return np.concatenate([NO_INTEGERS, *(part.block_sizes for part in self.inequalities)])

    def put_rows(self, rows: Rows) -> None:
        """Add linear constraints, or replace those that have the same numbers."""
        self._batches.append(rows)
        self.row_count = max(self.row_count, rows.first + len(rows.bounds.lower))

    def rows(self) -> Rows:
        """All linear constraints, as last given."""
        if len(self._batches) != 1:
            self._batches = [_merged(self._batches, self.row_count)]
        return self._batches[0]

    def add_inequality(self, inequality: MatrixInequality) -> None:
        sizes = inequality.block_sizes.tolist()
        ua_length = self.ua_length + sum(map(packed_length, sizes))
        if ua_length > LARGEST_INTEGER:
            raise NagMemoryError(
                f"The matrix constraints would have {ua_length:.3g} multipliers, "
                "which no memory can hold."
            )
        self.inequalities.append(inequality)
        self.block_count += sum(max(1, -size) for size in sizes)
        self.ua_length = ua_length


def packed_length(size: int) -> int:
    """The length of a block's part of ``ua``."""
    return -size if size < 0 else size * (size + 1) // 2


def _merged(batches: list[Rows], count: int) -> Rows:
    lower, upper, latest = np.empty(count), np.empty(count), np.empty(count, np.int64)
    for number, (first, bounds, _) in enumerate(batches):
        part = slice(first, first + len(bounds.lower))
        lower[part], upper[part], latest[part] = bounds.lower, bounds.upper, number
    row, column, value = Entries.joined([batch.entries for batch in batches])
    origin = np.repeat(np.arange(len(batches)), [len(batch.entries.row) for batch in batches])
    kept = origin == latest[row]
    return Rows(0, Bounds(lower, upper), Entries(row[kept], column[kept], value[kept]))
