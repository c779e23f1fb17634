"""What an MPS file holds. Indices count from 0, and follow the order of the file."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sdpa.arrays import Integers, Reals

INFINITE_BOUND = 1e20
"""A bound of this size or more is no bound."""

_BATCH = 1 << 14


class Names:
    """Names packed into one text, since a string for each would outweigh the matrix."""

    def __init__(self, text: bytes, ends: Integers) -> None:
        """`text` is UTF-8, with a line feed after each name. `ends` points just past those."""
        self._text, self._ends = text, ends

    def __len__(self) -> int:
        return len(self._ends)

    def __getitem__(self, index: int) -> str:
        index = range(len(self))[index]
        return self._between(index, index + 1)

    def __iter__(self) -> Iterator[str]:
        for first in range(0, len(self), _BATCH):
            yield from self._between(first, min(first + _BATCH, len(self))).split("\n")

    def _between(self, first: int, stop: int) -> str:
        return self._text[self._ends[first - 1] if first else 0 : self._ends[stop - 1] - 1].decode()


class Choice(NamedTuple):
    """The objective row, and the set of each kind, to use. An empty name picks the first."""

    objective: str = ""
    rhs: str = ""
    ranges: str = ""
    bounds: str = ""


class ColumnMatrix(NamedTuple):
    """Compressed by columns, with no zeros and no repeats. A column's rows are in any order."""

    starts: Integers
    rows: Integers
    values: Reals

    def columns(self) -> Integers:
        """The column of each entry."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


class Triangle(NamedTuple):
    """The lower triangle of a symmetric matrix, by column and then row, with no zeros."""

    rows: Integers
    columns: Integers
    values: Reals


class NamedCone(NamedTuple):
    """z1 >= |z2, z3, ...|, or if `rotated`, 2 z1 z2 >= |z3, ...|^2 with z1, z2 >= 0."""

    name: str
    rotated: bool
    members: Integers


class Constraints(NamedTuple):
    """lower <= matrix x <= upper. `file_rows` gives each row's number in the model."""

    matrix: ColumnMatrix
    lower: Reals
    upper: Reals
    file_rows: Integers


@dataclass(frozen=True, eq=False)
class MpsModel:
    """Minimise or maximise constant + c'x + x'Hx/2, subject to bounds, rows and cones.

    As in the file, the objective c is one of the rows. `cost` and `constraints` set it apart.
    Absent bounds are infinite, and so are both bounds of every N row.
    """

    name: str
    chosen: Choice
    column_names: Names
    row_names: Names
    matrix: ColumnMatrix
    lower: Reals
    upper: Reals
    row_lower: Reals
    row_upper: Reals
    objective_row: int | None
    constant: float
    """Minus the right-hand side of the objective row. NAG's routines leave it out."""
    maximize: bool
    hessian: Triangle
    integers: Integers
    semicontinuous: Integers
    """The variables that are either 0 or within their bounds."""
    cones: tuple[NamedCone, ...]

    @property
    def nvar(self) -> int:
        return len(self.column_names)

    @property
    def has_objective(self) -> bool:
        return self.objective_row is not None or len(self.hessian.values) > 0

    def relaxed_bounds(self) -> tuple[Reals, Reals]:
        """The bounds, with those of each semi-continuous variable widened to take in 0."""
        lower, upper, widened = self.lower.copy(), self.upper.copy(), self.semicontinuous
        lower[widened] = np.minimum(lower[widened], 0)
        upper[widened] = np.maximum(upper[widened], 0)
        return lower, upper

    def cost(self) -> Reals:
        """c, with its zeros, and with the sign that the file gives it."""
        cost = np.zeros(self.nvar)
        places = self._objective_places()
        cost[np.searchsorted(self.matrix.starts, places, "right") - 1] = self.matrix.values[places]
        return cost

    def constraints(self) -> Constraints:
        """All rows but the objective, numbered afresh."""
        kept = np.arange(len(self.row_names))
        matrix = self.matrix
        if self.objective_row is not None:
            kept = np.delete(kept, self.objective_row)
            places = self._objective_places()
            rows = np.delete(matrix.rows, places)
            rows -= rows > self.objective_row
            starts = matrix.starts - np.searchsorted(places, matrix.starts)
            matrix = ColumnMatrix(starts, rows, np.delete(matrix.values, places))
        return Constraints(matrix, self.row_lower[kept], self.row_upper[kept], kept)

    def _objective_places(self) -> Integers:
        row = -1 if self.objective_row is None else self.objective_row
        return np.flatnonzero(self.matrix.rows == row)
