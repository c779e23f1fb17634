"""The items that stand for what Fortran has and Python lacks."""

import operator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from nagio.errors import NagShapeError, NagValueError
from nagio.fortran.errors import OutOfBoundsError
from nagio.support import arguments, memory
from nagio.support.text import cause_of


class Character(str):
    """A string of fixed length, as Fortran's ``CHARACTER(length)``: cut, or padded with blanks.

    A READ into one gives another of the same length. A plain `str` takes any length.
    """

    __slots__ = ()

    def __new__(cls, length: int, text: str = "") -> Self:
        length = arguments.integer(length, "length")
        if length < 0:
            raise NagValueError(f"On entry, length = {length}.\nConstraint: length >= 0.")
        if not isinstance(text, str):
            raise arguments.wrong_type("text", "a string", text)
        memory.require(2 * length, "A string of this length")
        return super().__new__(cls, text[:length].ljust(length))

    def __getnewargs__(self) -> tuple[int, str]:  # type: ignore[override]
        return len(self), str(self)


@dataclass(frozen=True)
class Interleaved:
    arrays: tuple[Any, ...]


@dataclass(frozen=True)
class Elements:
    array: Any
    index: Any

    def values(self) -> Any:
        """An array or a list of the chosen elements, which may be a copy."""
        try:
            if isinstance(self.array, list):
                return [self.array[place] for place in self._places()]
            return np.asarray(self.array[self.index], self.array.dtype)
        except IndexError as error:
            if isinstance(error, OutOfBoundsError):
                raise
            raise OutOfBoundsError(
                f"The index does not suit the array: {cause_of(error)}."
            ) from None

    def store(self, values: Any) -> None:
        if isinstance(self.array, list):
            for place, value in zip(self._places(), values, strict=True):
                self.array[place] = value
        elif not np.may_share_memory(values, self.array):
            self.array[self.index] = values

    def _places(self) -> Any:
        return np.arange(len(self.array))[self.index].ravel("F")


def interleave(*arrays: Any) -> Interleaved:
    """An item that takes one element from each array in turn: ``(i(k), j(k), a(k), k = 1, n)``.

    Raises
    ------
    NagShapeError
        If the arrays are not all of one size.
    """
    sizes = []
    for array in arrays:
        values = array.values() if isinstance(array, Elements) else array
        if not isinstance(values, np.ndarray | list):
            raise arguments.wrong_type("arrays", "arrays or lists", array)
        sizes.append(values.size if isinstance(values, np.ndarray) else len(values))
    if len(set(sizes)) > 1:
        raise NagShapeError(f"must be of one size, not of sizes {sizes}.", argument="arrays")
    return Interleaved(arrays)


def elements(array: Any, index: Any) -> Elements:
    """An item for ``array[index]`` that a READ fills in place, even where that would be a copy.

    ``elements(x, p)`` is ``(x(p(k)), k = 1, n)``, and ``elements(a, (i, j))`` is ``a(i, j)``.
    `index` is any NumPy index, and so counts from 0. `array` may be a list.

    Raises
    ------
    NagValueError
        If the index passes either end of the array. The error is an IndexError too. Nothing counts
        from the end, and a slice is a DO loop: it is never cut short, and ``[:-1]`` is empty.
    """
    if not isinstance(array, np.ndarray | list):
        raise arguments.wrong_type("array", "an array or a list", array)
    shape = array.shape if isinstance(array, np.ndarray) else (len(array),)
    item = Elements(array, _within(index, shape))
    item.values()
    return item


def _within(index: Any, shape: tuple[int, ...]) -> Any:
    """An index that NumPy will neither wrap round nor cut short."""
    parts = list(index) if isinstance(index, tuple) else [index]
    spans = [_axes_taken(part) for part in parts]
    axis = 0
    for k, (part, span) in enumerate(zip(parts, spans, strict=True)):
        if isinstance(part, slice) and axis < len(shape):
            parts[k] = _loop(part, shape[axis])
        elif (numbers := np.asarray(part)).dtype.kind == "i" and numbers.min(initial=0) < 0:
            raise OutOfBoundsError(f"The index {numbers.min()} lies before the array's start.")
        axis += len(shape) - sum(spans) if part is ... else span
    return tuple(parts) if isinstance(index, tuple) else parts[0]


def _axes_taken(part: Any) -> int:
    if part is ... or part is None or isinstance(part, slice):
        return int(isinstance(part, slice))
    array = np.asarray(part)
    return array.ndim if array.dtype == bool else 1


def _loop(part: slice, size: int) -> slice:
    step = operator.index(part.step or 1)
    first, beyond = (0, size) if step > 0 else (size - 1, -1)
    start = first if part.start is None else part.start
    wanted = range(start, beyond if part.stop is None else part.stop, step)
    if not wanted:
        return slice(0)
    if not (0 <= wanted[0] < size and 0 <= wanted[-1] < size):
        span = ":".join("" if end is None else str(end) for end in (part.start, part.stop))
        raise OutOfBoundsError(f"The slice {span} passes the end of an axis of size {size}.")
    return slice(start, wanted.stop if wanted.stop >= 0 else None, step)
