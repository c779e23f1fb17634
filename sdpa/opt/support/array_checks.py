"""The checks that several functions share. Messages give array positions as Python does."""

from collections.abc import Iterator, Sized
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagValueError, UnitError
from sdpa.arrays import Integers, Reals, integer_vector, real_vector


def violation(errno: int, found: str, constraint: str, advice: str = "") -> NagValueError:
    """The error for an argument that breaks a documented constraint."""
    lines = [f"On entry, {found}.", f"Constraint: {constraint}.", advice]
    return NagValueError("\n".join(filter(None, lines)), errno=errno)


@contextmanager
def numbered(errno: int) -> Iterator[None]:
    """Give any failure of a unit in the block the number that the caller documents for it."""
    try:
        yield
    except UnitError as error:
        error.errno = errno
        raise


def optional_reals(values: Any, name: str) -> Reals:
    return real_vector(() if values is None else values, name)


def optional_integers(values: Any, name: str) -> Integers:
    return integer_vector(() if values is None else values, name)


def first(faulty: NDArray[np.bool_]) -> int | None:
    """The position of the first fault, if there is one."""
    return int(faulty.argmax()) if faulty.any() else None


def one_for_each_variable(array: Sized, name: str, nvar: int, advice: str = "") -> None:
    if len(array) != nvar:
        found = f"{name} has length {len(array)}"
        raise violation(4, found, f"its length is nvar, which is {nvar}", advice)


def same_lengths(**arrays: Sized) -> None:
    if len(set(map(len, arrays.values()))) > 1:
        lengths = ", ".join(f"len({name}) = {len(array)}" for name, array in arrays.items())
        raise violation(6, lengths, "these lengths are equal")


def within(indices: Integers, name: str, last: int, errno: int = 8) -> None:
    if (k := first((indices < 1) | (indices > last))) is not None:
        advice = "Indices are one-based." if indices[k] == 0 else ""
        found = f"{name}[{k}] = {indices[k]} is out of bounds"
        raise violation(errno, found, f"1 <= {name} <= {last}", advice)


def upper_triangle(rows: Integers, columns: Integers, letter: str) -> None:
    """Check ``irowX`` and ``icolX``, where X is the `letter` of their matrix."""
    if (k := first(rows > columns)) is not None:
        found = f"{position(rows, columns, letter, k)} is below the diagonal"
        raise violation(8, found, "entries are in the upper triangle")


def no_repeats(rows: Integers, columns: Integers, letter: str, *groups: Integers) -> None:
    """Check that no position is given twice within one of the `groups`."""
    keys = (columns, rows, *groups)
    order = np.lexsort(keys)
    repeats = np.logical_and.reduce([np.diff(key[order]) == 0 for key in keys])
    if (k := first(repeats)) is not None:
        found = f"{position(rows, columns, letter, order[k + 1])} repeats entry {order[k]}"
        raise violation(8, found, "no position of a matrix is given more than once")


def position(rows: Integers, columns: Integers, letter: str, k: int) -> str:
    return f"(irow{letter}[{k}], icol{letter}[{k}]) = ({rows[k]}, {columns[k]})"
