"""Arrays as runs of values, which can be transferred many at a time."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nagio.fortran.items.kinds import Kind, kind_of_dtype


class Block:
    """Arrays of one size. Each gives an element in turn, and each goes by columns."""

    __slots__ = ("arrays", "count", "kinds")

    def __init__(self, arrays: Sequence[NDArray[Any]]) -> None:
        self.arrays = tuple(part for array in arrays for part in _components(array))
        self.kinds = [kind_of_dtype(array.dtype) for array in self.arrays]
        self.count = sum(array.size for array in self.arrays)

    @property
    def is_writable(self) -> bool:
        return all(array.flags.writeable for array in self.arrays)

    def place(self, number: int) -> tuple[Kind, Any, int]:
        """The kind of a value, and the container and index at which it is."""
        index, turn = divmod(number, len(self.arrays))
        return self.kinds[turn], self.arrays[turn].T.flat, index

    def places(self) -> Iterator[tuple[Kind, Any, int]]:
        flats = [(kind, array.T.flat) for kind, array in zip(self.kinds, self.arrays, strict=True)]
        rows = range(self.count // max(1, len(flats)))
        return ((kind, flat, index) for index in rows for kind, flat in flats)

    def values(self) -> Iterator[Any]:
        return (flat[index] for _, flat, index in self.places())


def pieces(array: NDArray[Any], most: int) -> Iterator[NDArray[Any]]:
    """Views of at most `most` elements that make up the array, taken by columns."""
    if array.size <= most:
        yield array
    elif (step := most // (array.size // array.shape[-1])) > 0:
        yield from (array[..., k : k + step] for k in range(0, array.shape[-1], step))
    else:
        for k in range(array.shape[-1]):
            yield from pieces(array[..., k], most)


def _components(array: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """A structured array is one of a derived type, whose components come element by element."""
    if array.dtype.names is None:
        yield array if type(array) is np.ndarray else np.asarray(array)
        return
    for name in array.dtype.names:
        for reversed_index in np.ndindex(*array.dtype[name].shape[::-1]):
            yield from _components(array[name][(..., *reversed_index[::-1])])
