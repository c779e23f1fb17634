"""Which entries of a matrix are shown, and where the caller's array keeps them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagShapeError, NagTypeError

Array: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.intp]

_TAKES = {int: ("biu", "integers"), float: ("biuf", "reals"), complex: ("biufc", "numbers")}


@dataclass(frozen=True)
class Matrix:
    """An m by n matrix of `kind`, of which the entries with -above <= i - j <= below are stored.

    `fetch(rows, j)` gives such entries of column j, counting from 0. `diagonal` is N if the
    diagonal is among them, U if it is shown as ones, and B if it is not shown.
    """

    m: int
    n: int
    kind: type
    below: int
    above: int
    fetch: Callable[[Indices, int], Array]
    diagonal: str = "N"

    def stored(self, j: int) -> tuple[Indices, Array]:
        """The rows of column j that are read from the array, and their values."""
        rows = np.arange(max(0, j - self.above), min(self.m, j + self.below + 1))
        if self.diagonal != "N":
            rows = rows[rows != j]
        values = self.fetch(rows, j) if len(rows) else np.zeros(0, self.kind)
        if hasattr(values, "mask"):
            rows, values = rows[~np.ma.getmaskarray(values)], np.ma.compressed(values)
        exact = self.kind is int and values.dtype.kind != "b"
        return rows, values if exact else values.astype(self.kind)

    def shown(self, j: int) -> tuple[list[int], list[Any]]:
        """Like `stored`, with the one of a unit diagonal."""
        rows, values = (array.tolist() for array in self.stored(j))
        if self.diagonal == "U" and j < self.m:
            return [*rows, j], [*values, self.kind(1)]
        return rows, values

    def stored_columns(self) -> Iterator[Array]:
        """The values of each column that has any."""
        columns = (self.stored(j)[1] for j in range(self.n if self.m > 0 else 0))
        return (values for values in columns if len(values))


def general(kind: type, part: str, diagonal: str, m: int, n: int, a: object, lda: int) -> Matrix:
    """All of an array (`part` G), or its lower (L) or upper (U) trapezoid."""
    at = _two_dimensional(a, kind, lda, m, n, last=lda * (n - 1) + m)
    below, above = (0 if part == "U" else m), (0 if part == "L" else n)
    return Matrix(m, n, kind, below, above, at, "N" if part == "G" else diagonal)


def packed(kind: type, part: str, diagonal: str, n: int, a: object) -> Matrix:
    """The columns of a lower (`part` L) or upper (U) triangle, one after another."""
    values = _flat(numbers(a if n > 0 else (), kind), max(n, 0) * (n + 1) // 2)
    if part == "U":
        return Matrix(n, n, kind, 0, n, lambda i, j: values[i + j * (j + 1) // 2], diagonal)
    return Matrix(n, n, kind, n, 0, lambda i, j: values[i + j * (2 * n - j - 1) // 2], diagonal)


def band(kind: type, m: int, n: int, kl: int, ku: int, a: object, lda: int) -> Matrix:
    """A diagonal in each row of the array, with the highest first."""
    columns = min(n, m + ku) if m > 0 else 0  # those beyond have no entry
    last = lda * (columns - 1) + ku + 1 + min(kl, m - columns)
    at = _two_dimensional(a, kind, lda, ku + 1 + min(kl, m - 1), columns, last)
    return Matrix(m, n, kind, kl, ku, lambda i, j: at(ku + i - j, j))


def numbers(a: object, kind: type) -> Array:
    """`a` as an array, whose values must be of `kind` or of a narrower one."""
    try:
        array = np.asanyarray(a)
    except ValueError:
        raise NagShapeError("must have rows of one length.", argument="a") from None
    codes, wanted = _TAKES[kind]
    if array.size and array.dtype.kind not in codes:
        found = "None" if a is None else array.dtype.name
        raise NagTypeError(f"must be an array of {wanted}, not {found}.", argument="a")
    return array if hasattr(array, "mask") else np.asarray(array)  # an np.matrix stays 2-D


def _two_dimensional(
    a: object, kind: type, lda: int, rows: int, columns: int, last: int
) -> Callable[[Indices, int], Array]:
    """Fortran's ``a(lda, *)``, of which `rows` by `columns`, or `last` values, are needed.

    An array of at most `lda` rows is indexed as it stands, so that the slice ``a[1:, 1:]`` can
    stand for the argument ``a(2, 2)``. Any other is taken by columns, as Fortran would take it.
    """
    empty = rows < 1 or columns < 1
    array = numbers(() if empty else a, kind)
    if array.ndim != 2 or len(array) > lda:
        values = _flat(array, 0 if empty else last)
        return lambda i, j: values[i + j * lda]
    if array.shape[0] < rows or array.shape[1] < columns:
        raise NagShapeError(
            f"is too small: it has the shape {array.shape}, and needs {(rows, columns)}.",
            argument="a",
        )
    return lambda i, j: array[i, j]


def _flat(array: Array, length: int) -> Array:
    if array.size < length:
        raise NagShapeError(
            f"is too short: it has {array.size} values, and needs {length}.", argument="a"
        )
    return array.ravel(order="F")
