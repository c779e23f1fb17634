"""The values of a WRITE."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from nagio.errors import NagTypeError
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.variables import Elements, Interleaved

_SCALARS = (str, int, float, complex, bytes, np.number, np.bool_)


def output_values(items: Iterable[Any]) -> Iterator[Any]:
    """Scalars, and a Block for each array. Other iterables are taken in their order."""
    for item in items:
        if isinstance(item, _SCALARS):
            yield item
        elif isinstance(item, np.ndarray | np.void):
            array = np.asarray(item)
            yield from output_values(array.T.flat) if array.dtype == object else [Block([array])]
        elif isinstance(item, Elements):
            yield from output_values([item.values()])
        elif isinstance(item, Interleaved):
            yield from _interleaved(item.arrays)
        elif isinstance(item, Iterable):
            yield from output_values(item)
        else:
            raise NagTypeError(
                f"holds a {type(item).__name__}; WRITE takes numbers, logicals, strings, "
                "and arrays or iterables of them.",
                argument="items",
            )


def _interleaved(items: Iterable[Any]) -> Iterator[Any]:
    arrays = [item.values() if isinstance(item, Elements) else item for item in items]
    if all(isinstance(array, np.ndarray) and array.dtype != object for array in arrays):
        return iter([Block(arrays)])
    columns = (array.T.flat if isinstance(array, np.ndarray) else array for array in arrays)
    return output_values(zip(*columns, strict=True))
