"""Checks the arrays that a Fortran-style caller owns, before anything is written to them."""

import itertools
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagShapeError, NagTypeError, NagValueError
from nagio.support.arguments import wrong_type
from sdpa.arrays import Integers, Reals, integer_vector, real_vector

Array: TypeAlias = NDArray[Any]

REAL = ("float64",)
INTEGER = ("int32", "int64")


class Outputs:
    """The parts of the caller's arrays that a routine is to fill: all of them, or none."""

    def __init__(self, **arrays: tuple[object, tuple[str, ...], int]) -> None:
        """Each argument is (array, allowed dtypes, length). With no length, the array is unused."""
        self.parts = {
            name: _writable_part(array, name, dtypes, length)
            for name, (array, dtypes, length) in arrays.items()
            if length > 0
        }
        for (first, one), (second, other) in itertools.combinations(self.parts.items(), 2):
            if np.shares_memory(one, other):
                raise NagTypeError(f"must not share memory with {first}.", argument=second)

    def fill(self, source: object) -> None:
        """Copy the attributes of `source` into the arrays of the same names."""
        for name, part in self.parts.items():
            _check_fit(getattr(source, name), part, name)
        for name, part in self.parts.items():
            part[:] = getattr(source, name)


def leading_reals(values: Any, name: str, length: int) -> Reals:
    """The first `length` values of an input array."""
    return _leading(real_vector(values if length > 0 else (), name), name, length)


def leading_integers(values: Any, name: str, length: int) -> Integers:
    """The first `length` values of an input array."""
    return _leading(integer_vector(values if length > 0 else (), name), name, length)


def _leading(array: Array, name: str, length: int) -> Array:
    if len(array) < length:
        raise NagShapeError(
            f"is too short: it has length {len(array)}, and needs {length}.", argument=name
        )
    return array[:length]


def _writable_part(array: object, name: str, dtypes: tuple[str, ...], length: int) -> Array:
    if not isinstance(array, np.ndarray):
        raise wrong_type(name, "a NumPy array, which is filled in place", array)
    if array.dtype.name not in dtypes:
        wanted = " or ".join(dtypes)
        raise NagTypeError(f"must have the dtype {wanted}, not {array.dtype}.", argument=name)
    if array.ndim != 1:
        raise NagShapeError(f"must have one dimension, not the shape {array.shape}.", argument=name)
    if not array.flags.writeable:
        raise NagTypeError("is read-only, so it cannot be filled.", argument=name)
    return _leading(array, name, length)


def _check_fit(values: Array, part: Array, name: str) -> None:
    if part.dtype.kind == "i" and (largest := values.max()) > np.iinfo(part.dtype).max:
        raise NagValueError(
            f"{name} would overflow: {largest} does not fit in {part.dtype.name}. "
            "Use an int64 array."
        )
