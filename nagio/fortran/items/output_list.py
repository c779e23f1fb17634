"""The values of a WRITE."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from nagio.errors import NagTypeError
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.stored import Stored, StoredBlock
from nagio.fortran.items.variables import Elements, Interleaved

_SCALARS = (str, int, float, complex, bytes, np.number, np.bool_)


def output_values(items: Iterable[Any]) -> Iterator[Any]:
    """Scalars, and a Block for each array. Other iterables are taken in their order."""
    for item in items:
        if isinstance(item, _SCALARS):
            yield item
        elif isinstance(item, np.ndarray | np.void):
            _require_all_present(item)
            array = np.asarray(item)
            yield from output_values(array.T.flat) if array.dtype == object else [Block([array])]
        elif isinstance(item, Stored):
            _require_all_present(item.item)
            yield item.for_writing()
        elif isinstance(item, StoredBlock):
            yield item
        elif isinstance(item, Elements):
            yield from output_values([item.values()])
        elif isinstance(item, Interleaved):
            yield from _interleaved(item.arrays)
        elif isinstance(item, Iterable):
            _require_values(item)
            yield from output_values(item)
        else:
            raise NagTypeError(
                f"holds a {type(item).__name__}; WRITE takes numbers, logicals, strings, "
                "and arrays or iterables of them.",
                argument="items",
            )


def _require_values(item: Any) -> None:
    """A table or a mapping gives its labels when it is iterated."""
    if isinstance(item, Mapping):
        remedy = "write its .values()"
    elif hasattr(item, "columns") and hasattr(item, "shape"):
        remedy = (
            "write its .to_numpy() to go by columns, or its .itertuples(index=False) to go by rows"
        )
    else:
        return
    complaint = f"holds a {type(item).__name__}, which has labels as well as values: {remedy}."
    raise NagTypeError(complaint, argument="items")


def _require_all_present(array: Any) -> None:
    if any(np.asarray(getattr(array, "mask", False)).tobytes().strip(b"\0")):
        complaint = "holds an array with masked values: say what to write for them with .filled()."
        raise NagTypeError(complaint, argument="items")


def _interleaved(items: Iterable[Any]) -> Iterator[Any]:
    arrays = [item.values() if isinstance(item, Elements) else item for item in items]
    for array in arrays:
        _require_all_present(array)
    if all(isinstance(array, np.ndarray) and array.dtype != object for array in arrays):
        return iter([Block(arrays)])
    columns = (array.T.flat if isinstance(array, np.ndarray) else array for array in arrays)
    return output_values(zip(*columns, strict=True))
