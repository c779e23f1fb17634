"""The parts of a Fortran-style caller's input arrays that their counts name."""

from typing import Any

import numpy as np

from nagio.support.arguments import integer
from sdpa.arrays import Integers, integer_vector
from sdpa.nag_reader.outputs import leading
from sdpa.opt.support.array_checks import violation


def counted(name: str, count: int, errno: int = 6, **arrays: Any) -> list[Any]:
    """The first `count` elements of each input array. A negative count is `errno`."""
    if (count := integer(count, name)) < 0:
        raise violation(errno, f"{name} = {count}", f"{name} >= 0")
    return [leading(_sequence(array), key, count) if count else () for key, array in arrays.items()]


def leading_integers(values: Any, name: str, length: int) -> Integers:
    """The first `length` values of an input array."""
    return leading(integer_vector(values if length > 0 else (), name), name, length)


def _sequence(values: Any) -> Any:
    """What can be sliced without a copy. The cores check the elements."""
    return (
        values
        if isinstance(values, list | tuple)
        else np.atleast_1d(() if values is None else values)
    )
