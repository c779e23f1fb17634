"""Input and output lists: from Python's objects to Fortran's sequence of typed scalars."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from nagio.errors import NagShapeError, NagTypeError, NagValueError
from nagio.support import arguments, memory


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


def interleave(*arrays: Any) -> Interleaved:
    """An item that takes one element from each array in turn: ``(i(k), j(k), a(k), k = 1, n)``.

    Raises
    ------
    NagShapeError
        If the arrays are not all of one size.
    """
    for array in arrays:
        if not isinstance(array, np.ndarray | list):
            raise arguments.wrong_type("arrays", "arrays or lists", array)
    sizes = [array.size if isinstance(array, np.ndarray) else len(array) for array in arrays]
    if len(set(sizes)) > 1:
        raise NagShapeError(f"must be of one size, not of sizes {sizes}.", argument="arrays")
    return Interleaved(arrays)


class Kind(NamedTuple):
    """The Fortran type of a variable."""

    type: type
    """One of bool, int, float, complex and str."""
    make: Callable[[Any], Any]
    """Turns a value of that type into what the variable holds."""
    length: int | None = None
    bounds: range = range(-(2**63), 2**63)


TYPE_NAMES: dict[type, str] = {
    bool: "logical",
    int: "integer",
    float: "real",
    complex: "complex",
    str: "character",
}
_PLAIN_KINDS = {plain: Kind(plain, plain) for plain in TYPE_NAMES}
_TYPE_OF_DTYPE = {"b": bool, "i": int, "u": int, "f": float, "c": complex, "U": str, "S": str}

Slot = tuple[Kind, Any, int]
"""A place for one value: its kind, and the container and index to assign to."""


class InputList:
    """The variables of a READ. Iterating gives a slot for each value in turn.

    All items are checked at once, so that a faulty one is refused before anything is read.
    """

    def __init__(self, items: Iterable[Any]) -> None:
        self.scalars: list[Any] = []
        self._parts = [self._slots(item) for item in items]

    def __iter__(self) -> Iterator[Slot]:
        for part in self._parts:
            yield from part

    def _slots(self, item: Any) -> Iterable[Slot]:
        if isinstance(item, np.ndarray | list | Interleaved):
            return _element_slots(item)
        if callable(item) and not isinstance(item, type):
            return self._late_slots(item, len(self.scalars))
        self.scalars.append(None if isinstance(item, type) else item)
        return [(_kind_of(item), self.scalars, len(self.scalars) - 1)]

    def _late_slots(self, function: Callable[..., Any], known: int) -> Iterator[Slot]:
        yield from _element_slots(function(*self.scalars[:known]))


def _element_slots(array: Any) -> Iterable[Slot]:
    if isinstance(array, Interleaved):
        rows = zip(*map(_element_slots, array.arrays), strict=True)
        return (slot for row in rows for slot in row)
    if isinstance(array, list):
        return [(_kind_of(element), array, index) for index, element in enumerate(array)]
    if not isinstance(array, np.ndarray):
        raise arguments.wrong_type("items", "a function that returns an array", array)
    if not array.flags.writeable:
        raise NagTypeError("holds a read-only array, which cannot be filled.", argument="items")
    kind, by_columns = _kind_of_dtype(array.dtype), array.T.flat
    return ((kind, by_columns, index) for index in range(array.size))


def _kind_of(scalar: Any) -> Kind:
    given = scalar if isinstance(scalar, type) else type(scalar)
    if isinstance(scalar, Character):
        return Kind(str, lambda text: Character(len(scalar), text), len(scalar))
    if issubclass(given, np.number | np.bool_):
        return _kind_of_dtype(np.dtype(given))
    for plain, kind in _PLAIN_KINDS.items():
        if issubclass(given, plain):
            return kind
    raise NagTypeError(
        f"holds a {given.__name__}; READ takes numbers, logicals, strings, their types, "
        "and arrays or lists of them.",
        argument="items",
    )


def _kind_of_dtype(dtype: np.dtype[Any]) -> Kind:
    plain = _TYPE_OF_DTYPE.get(dtype.kind)
    if plain is None:
        raise NagTypeError(f"holds {dtype} values, which Fortran does not have.", argument="items")
    if dtype.kind == "U":
        length = dtype.itemsize // 4
        return Kind(str, lambda text: text[:length].ljust(length), length)
    if dtype.kind == "S":
        length = dtype.itemsize
        return Kind(str, lambda text: text.encode(errors="surrogateescape").ljust(length), length)
    if plain is int:
        limits = np.iinfo(dtype)
        return Kind(int, dtype.type, bounds=range(limits.min, limits.max + 1))
    return Kind(plain, dtype.type)


def output_values(items: Iterable[Any]) -> Iterator[Any]:
    """The scalars of a WRITE, with arrays taken by columns and other iterables in their order."""
    for item in items:
        if isinstance(item, str | int | float | complex | np.number | np.bool_):
            yield item
        elif isinstance(item, bytes):
            yield item.decode(errors="surrogateescape")
        elif isinstance(item, np.ndarray):
            yield from output_values(item.T.flat)
        elif isinstance(item, Interleaved):
            yield from output_values(zip(*(output_values([a]) for a in item.arrays), strict=True))
        elif isinstance(item, Iterable):
            yield from output_values(item)
        else:
            raise NagTypeError(
                f"holds a {type(item).__name__}; WRITE takes numbers, logicals, strings, "
                "and arrays or iterables of them.",
                argument="items",
            )


def type_of(value: Any) -> type:
    """Which of the five types an output value has."""
    plain = type(value)
    return plain if plain in TYPE_NAMES else _kind_of(value).type
