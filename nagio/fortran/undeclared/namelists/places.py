"""What a designator such as ``t(2)%x(1:3)`` names, when the arrays' bounds are not known."""

import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from nagio.fortran.editing import constants
from nagio.fortran.errors import Unreadable, quoted

MOST_DIMENSIONS = 32
"""For the subscripts and the components of one designator together."""

_ANY_INDEX = range(-(2**62), 2**62)


class Subscript(NamedTuple):
    """A section's ``first:last:step``. A single index is its own `first` and `last`."""

    first: int | None = None
    last: int | None = None
    step: int = 1
    is_single: bool = False

    def indices(self, lowest: int, most: int) -> range:
        """`lowest` stands in for the lower bound, and an open section has `most` indices."""
        first = lowest if self.first is None else self.first
        if self.last is None:
            return range(first, first + most * self.step, self.step)
        return range(first, self.last + (1 if self.step > 0 else -1), self.step)


class DesignatorPart(NamedTuple):
    name: str
    subscripts: tuple[Subscript, ...] = ()
    substring: Subscript | None = None


def parts_of(designator: str) -> list[DesignatorPart]:
    """`designator` is as the scanner gives it. Raises Unreadable for a faulty subscript."""
    parts = []
    for text in designator.split("%"):
        name, *lists = text.replace(")", "").split("(")
        subscripts = tuple(map(_subscript, lists[0].split(","))) if lists else ()
        parts.append(DesignatorPart(name, subscripts, *map(_subscript, lists[1:])))
    if len(parts) + sum(len(part.subscripts) for part in parts) > MOST_DIMENSIONS:
        raise Unreadable(f"It is past the limit of {MOST_DIMENSIONS} subscripts and components")
    return parts


def count_of(values: list[Any]) -> int:
    """How many elements they stand for, with their repeat counts."""
    return sum(value[0] if type(value) is tuple else 1 for value in values)


def size_of(parts: list[DesignatorPart]) -> int | None:
    """How many elements the subscripts choose, or None if a section is open."""
    subscripts = [subscript for part in parts for subscript in part.subscripts]
    if any(subscript.first is None or subscript.last is None for subscript in subscripts):
        return None
    return math.prod(len(subscript.indices(1, 0)) for subscript in subscripts)


def by_columns(ranges: list[range]) -> Iterator[tuple[int, ...]]:
    """Each combination, with the first index changing fastest. It holds none of the ranges."""
    if not ranges:
        return iter([()])
    return itertools.chain.from_iterable(
        zip(ranges[0], *map(itertools.repeat, later), strict=False)
        for later in by_columns(ranges[1:])
    )


def _subscript(text: str) -> Subscript:
    fields = text.split(":")
    if len(fields) > 3 or not text:
        raise Unreadable(f"{quoted(text)} is not a valid subscript")
    numbers = [constants.integer(field, _ANY_INDEX) if field else None for field in fields]
    if len(numbers) == 1:
        return Subscript(numbers[0], numbers[0], is_single=True)
    first, last, step = (*numbers, None)[:3]
    subscript = Subscript(first, last, 1 if step is None else step)
    is_open = first is None or last is None
    if step == 0 or (subscript.step < 0 if is_open else not subscript.indices(1, 1)):
        raise Unreadable(f"The section {quoted(text)} is empty, or has a stride of 0")
    return subscript
