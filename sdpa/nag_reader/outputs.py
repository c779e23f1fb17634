"""Checks the output arrays that a Fortran-style caller owns, before anything is written to them."""

import itertools
import math
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagShapeError, NagTypeError, NagValueError
from nagio.support.arguments import wrong_type

Array: TypeAlias = NDArray[Any]

_Sequence = TypeVar("_Sequence", Array, list[Any])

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
        self.put(**{name: getattr(source, name) for name in self.parts})

    def put(self, **values: Array) -> None:
        for name, part in self.parts.items():
            _check_fit(values[name], part, name)
        for name, part in self.parts.items():
            part[:] = values[name]


class NameArray:
    """The caller's CHARACTER array: a list, or a NumPy array of strings, bytes or objects."""

    def __init__(self, array: Any, name: str, length: int) -> None:
        self._array, self._name, self._length = array, name, length
        if length <= 0:
            return
        if isinstance(array, np.ndarray) and array.dtype.kind in "USO":
            _writable_part(array, name, (array.dtype.name,), length)
        elif isinstance(array, list):
            leading(array, name, length)
        else:
            raise wrong_type(name, "a list or an array of strings, which is filled in place", array)

    def checked(self, names: list[str]) -> list[Any]:
        """The names as the array will hold them. None may be cut short."""
        dtype = getattr(self._array, "dtype", np.dtype(object))
        values: list[Any] = [name.encode() for name in names] if dtype.kind == "S" else names
        width = {"S": dtype.itemsize, "U": dtype.itemsize // 4}.get(dtype.kind, math.inf)
        if (longest := max((len(value.rstrip()) for value in values), default=0)) > width:
            raise NagValueError(
                f"{self._name} holds names of {width} characters, and one has {longest}. "
                "Use a list, or a wider array."
            )
        return values

    def fill(self, checked: list[Any]) -> None:
        self._array[: self._length] = checked


def leading(array: _Sequence, name: str, length: int) -> _Sequence:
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
    return leading(array, name, length)


def _check_fit(values: Array, part: Array, name: str) -> None:
    if part.dtype.kind == "i" and (largest := values.max()) > np.iinfo(part.dtype).max:
        raise NagValueError(
            f"{name} would overflow: {largest} does not fit in {part.dtype.name}. "
            "Use an int64 array."
        )
