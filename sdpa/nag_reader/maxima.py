"""What both readers do with their callers' maxima."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagAlgorithmicWarning


def padded(array: NDArray[Any], length: int) -> NDArray[Any]:
    if len(array) == length:
        return array
    longer = np.zeros(length, array.dtype)
    longer[: len(array)] = array
    return longer


def too_small(
    names: Iterable[str], needed: Iterable[int], room: Iterable[int], errno: int
) -> NagAlgorithmicWarning:
    lines = [
        f"max{name} must be at least {need}, and is {have}."
        for name, need, have in zip(names, needed, room, strict=True)
    ]
    first = "A maximum is too small for this file, so only its sizes are returned."
    return NagAlgorithmicWarning("\n".join([first, *lines]), errno=errno)
