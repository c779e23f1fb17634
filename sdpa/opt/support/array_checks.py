"""The checks that several functions share. Messages give array positions as Python does."""

import functools
import math
import operator
from collections.abc import Iterator, Sized
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagShapeError, NagValueError, UnitError
from nagio.support import arguments
from sdpa.arrays import Integers, Reals, integer_vector, real_vector, reals
from sdpa.assembly import LARGEST_INTEGER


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
    return np.zeros(0) if values is None else real_vector(values, name)


def optional_integers(values: Any, name: str) -> Integers:
    return np.zeros(0, np.int64) if values is None else integer_vector(values, name)


def first(faulty: NDArray[np.bool_]) -> int | None:
    """The position of the first fault, if there is one."""
    return int(faulty.argmax()) if np.count_nonzero(faulty) else None


def first_repeat(*keys: Integers) -> tuple[int, int] | None:
    """Two positions at which all the keys are equal, if there are any."""
    order = np.lexsort(keys)
    earlier, later = order[:-1], order[1:]
    k = first(functools.reduce(operator.and_, (key[earlier] == key[later] for key in keys)))
    return None if k is None else (int(earlier[k]), int(later[k]))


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
    if repeat := first_repeat(columns, rows, *groups):
        found = f"{position(rows, columns, letter, repeat[1])} repeats entry {repeat[0]}"
        raise violation(8, found, "no position of a matrix is given more than once")


def position(rows: Integers, columns: Integers, letter: str, k: int) -> str:
    return f"(irow{letter}[{k}], icol{letter}[{k}]) = ({rows[k]}, {columns[k]})"


def require_count(value: int, name: str, least: int) -> None:
    if not least <= value <= LARGEST_INTEGER:
        constraint = f"{name} >= {least}" if value < least else f"{name} is a 64-bit integer"
        raise violation(6, f"{name} = {value}", constraint)


def slicing_advice(array: Reals | Integers, length: int, maximum: str, remedy: str) -> str:
    """What to do about the padding that the reader leaves when a maximum is generous."""
    if len(array) <= length:
        return ""
    return f"If it was read with a {maximum} that is larger than needed, slice it: {remedy}."


def symmetric_matrices(
    rows: Integers, columns: Integers, letter: str, order: int, *matrix: Integers
) -> None:
    within(rows, f"irow{letter}", order)
    within(columns, f"icol{letter}", order)
    upper_triangle(rows, columns, letter)
    no_repeats(rows, columns, letter, *matrix)


def triplets(rows: Any, columns: Any, values: Any, letter: str) -> tuple[Integers, Integers, Reals]:
    """The three arrays of a sparse matrix, which may be None, or errno 6."""
    names = f"irow{letter}", f"icol{letter}", letter
    arrays = (
        optional_integers(rows, names[0]),
        optional_integers(columns, names[1]),
        optional_reals(values, names[2]),
    )
    same_lengths(**dict(zip(names, arrays, strict=True)))
    return arrays


def distinct(indices: Integers, name: str, errno: int) -> None:
    if repeat := first_repeat(indices):
        earlier, k = repeat
        found = f"{name}[{k}] = {indices[k]} repeats {name}[{earlier}]"
        raise violation(errno, found, f"no element of {name} is given more than once")


def index(value: int, name: str, count: int, things: str) -> int:
    """The zero-based form of a one-based scalar index, or errno 8."""
    number = arguments.integer(value, name)
    if not 1 <= number <= count:
        advice = "Indices are one-based." if number == 0 else ""
        constraint = f"1 <= {name} <= {count}, the number of {things}"
        raise violation(8, f"{name} = {number} is out of bounds", constraint, advice)
    return number - 1


def real_number(value: Any, name: str) -> float:
    """A scalar argument, which may also come as an array of one element."""
    if isinstance(value, float):
        return float(value)
    array = reals(value, name)
    if array.size != 1:
        raise NagShapeError(f"must be one number, not the shape {array.shape}.", argument=name)
    return float(array.item())


def finite_number(value: Any, name: str) -> float:
    if not math.isfinite(number := real_number(value, name)):
        raise NagValueError(f"{name} is {number}; it must be finite.")
    return number
