"""Guesses the items of a record from its bytes.

Each way to read the bytes has a cost: about the number of bits that it takes to write its values
down. Small integers, reals of a moderate size and words are cheap, and the same bytes read as
another type are dear. The cheapest sequence of items is the guess.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nagio.fortran.items.foreign_reals import Array

LOOKED_AT = 1 << 16
"""The bytes at the start of a record from which `sample_of` chooses."""

# Each type's name in NumPy, its name in Fortran, and its size. The first of a tie wins.
_TYPES = {
    "i4": ("integer(4)", 4),
    "f4": ("real(4)", 4),
    "f8": ("real(8)", 8),
    "i8": ("integer(8)", 8),
    "i2": ("integer(2)", 2),
    "S1": ("character", 1),
    "u1": ("bytes of an unknown type", 1),
}
_SAMPLE, _HEADER = 1024, 256
_CHANGE_OF_TYPE, _UNLIKELY = 14.0, 200.0


class ItemGuess(NamedTuple):
    """`count` values of one of NumPy's types, or as many characters."""

    code: str
    length: int

    @property
    def size(self) -> int:
        return self.length * _TYPES[self.code][1]

    def __str__(self) -> str:
        name = _TYPES[self.code][0]
        return f"{name}({self.length})" if self.code == "S1" else f"{self.length} {name}"


class RecordGuess(NamedTuple):
    items: tuple[ItemGuess, ...]
    cost: float


def sample_of(start: bytes, size: int) -> bytes:
    """What is worth keeping from the `start` of a record. Zeros say nothing about their type."""
    if size <= _SAMPLE:
        return start
    blocks = np.frombuffer(start[_HEADER : len(start) // 8 * 8], np.uint64)
    # A value may straddle two blocks, so the neighbours of each that is kept are kept too.
    kept = np.convolve(blocks != 0, [True] * 3, "same")
    return (start[:_HEADER] + blocks[kept].tobytes())[:_SAMPLE].ljust(_SAMPLE, b"\0")


def guess(samples: Sequence[bytes], size: int, order: str) -> RecordGuess:
    """The items that best explain all these samples of records of one size.

    In a long record, the type may change only within the header: the last one runs on to the end.
    """
    length = len(samples[0])
    last_change = length if size == length else _HEADER
    costs = {code: _costs(samples, code, order) for code in _TYPES}
    # For each offset: the cheapest way to end there in each type, and where that last run began.
    ways: list[dict[str, tuple[float, int]]] = [{} for _ in range(length + 1)]
    best: list[tuple[float, str]] = []
    for at, here in enumerate(ways):
        cheapest = min(here, key=here.__getitem__, default="")
        best.append((here[cheapest][0] if at else 0.0, cheapest))
        fresh = best[at][0] + _CHANGE_OF_TYPE if at <= last_change else math.inf
        for code, (_, width) in _TYPES.items():
            if at + width <= length:
                cost, began = min(here.get(code, (math.inf, at)), (fresh, at))
                ways[at + width][code] = cost + costs[code][at], began
    endings = [
        (cost + 8 * (length - at), at, code)
        for at in range(length if size == length else length - 7, length + 1)
        for code, (cost, _) in ways[at].items()
        if (size - at) % _TYPES[code][1] == 0 and at + _TYPES[code][1] > length
    ]
    total, at, code = min(endings, key=lambda ending: ending[0], default=(0.0, 0, ""))
    items, stop = [], size
    while at:
        began = ways[at][code][1]
        items.append(ItemGuess(code, (stop - began) // _TYPES[code][1]))
        at, stop, code = began, began, best[began][1]
    return RecordGuess(tuple(reversed(items)), total * len(samples))


def _costs(samples: Sequence[bytes], code: str, order: str) -> list[float]:
    """The mean cost of one value of this type at each offset."""
    dtype = np.dtype(order + code.replace("S", "u"))
    count = len(samples[0]) - dtype.itemsize + 1
    if count <= 0:
        return []
    shape, strides = (len(samples), count), (len(samples[0]), 1)
    values = np.ndarray(shape, dtype, b"".join(samples), 0, strides).astype(dtype.newbyteorder("="))
    if code[0] == "f":
        costs = _real_costs(values)
    elif code[0] == "i":
        costs = {2: 5.0, 4: 3.0, 8: 4.5}[dtype.itemsize] + 1.25 * np.log2(1 + np.abs(values * 1.0))
    elif code == "S1":
        costs = _CHARACTER_COSTS[values]
    else:
        costs = np.full(shape, 9.0)
    means: list[float] = costs.mean(axis=0).tolist()
    return means


def _real_costs(values: Array) -> Array:
    info = np.finfo(values.dtype)
    bits = values.view(f"u{values.itemsize}").astype(np.uint64)
    fraction = bits | np.uint64(1 << info.nmant)
    digits = info.nmant - np.log2((fraction & (~fraction + np.uint64(1))).astype(float))
    biased = (bits >> np.uint64(info.nmant)).astype(np.int64) & 2 * info.maxexp - 1
    power = np.abs(biased - info.maxexp)
    costs = 3 + 0.9 * digits + np.minimum(power / 3, 4 + power / 8)
    costs[(biased == 0) | (biased == 2 * info.maxexp - 1)] = _UNLIKELY
    costs[np.isnan(values) & (digits == 1)] = 12  # as arithmetic makes it
    costs[values == 0] = 3 + values.itemsize / 4
    return np.asarray(costs)


def _character_costs() -> Array:
    costs = np.full(256, _UNLIKELY)
    costs[0x80:0xF0] = 16  # UTF-8, or a code page
    costs[33:127] = 8
    costs[[*b"ABCDEFGHIJKLMNOPQRSTUVWXYZ.,-_:/()="]] = 5.4
    costs[[*b"abcdefghijklmnopqrstuvwxyz0123456789"]] = 4.8
    costs[32] = 2
    return costs


_CHARACTER_COSTS = _character_costs()
