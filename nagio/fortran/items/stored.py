"""`stored_as`: an item whose kind in the file is not the one that its Python type stands for."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from nagio.errors import NagTypeError, NagValueError
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.items import file_kinds
from nagio.fortran.items.file_kinds import FileKind
from nagio.fortran.items.foreign_reals import Array
from nagio.fortran.items.kinds import TYPE_NAMES, kind_of, kind_of_dtype
from nagio.fortran.items.variables import Character
from nagio.support import arguments, memory

# The order of `Type` in native/editor/interface.hpp.
_TYPE_CODES: dict[type, int] = {int: 0, bool: 2, float: 3, complex: 4, str: 5}
# For each type in a file, the types of the values that a WRITE may give it.
_SOURCES: dict[type, tuple[type, ...]] = {float: (float, int), complex: (complex, float, int)}


def stored_as(item: Any, kind: str) -> "Stored":
    """An item of a READ or WRITE that has another kind in the file: ``stored_as(x, "real*16")``.

    A value that does not fit, on its way in or out, is an error. Reals are rounded correctly.

    Parameters
    ----------
    item
        A scalar or its type, an array or a list. A real may also be a `decimal.Decimal`.
    kind : str
        As in a declaration: ``"logical(4)"``, ``"integer*2"``, ``"complex(16)"`` or
        ``"character(8)"``. As in Fortran, ``"complex*16"`` is ``"complex(8)"``.
    """
    if not isinstance(kind, str):
        raise arguments.wrong_type("kind", 'a string such as "real(8)"', kind)
    stored = Stored(item, file_kinds.file_kind(kind))
    if not stored.types() <= set(_SOURCES.get(stored.kind.type, [stored.kind.type])):
        raise stored.mismatch()
    return stored


@dataclass(frozen=True)
class Stored:
    item: Any
    kind: FileKind

    @property
    def is_scalar(self) -> bool:
        return not isinstance(self.item, np.ndarray | list)

    @property
    def count(self) -> int:
        item = self.item
        return item.size if isinstance(item, np.ndarray) else 1 if self.is_scalar else len(item)

    def types(self) -> set[type]:
        """Which of Fortran's five types its values have."""
        if isinstance(self.item, np.ndarray) and self.item.dtype != object:
            return {kind_of_dtype(self.item.dtype).type}
        samples = {_type_of(value): value for value in self._values()}
        return {float if given is Decimal else kind_of(v).type for given, v in samples.items()}

    def mismatch(self) -> NagTypeError:
        names = " and ".join(sorted(TYPE_NAMES[plain] for plain in self.types()))
        return NagTypeError(f"is {names}, but is stored as {self.kind}.", argument="item")

    def wanted(self) -> Any:
        """What a READ makes of its bytes: a dtype, or else int, Decimal or str."""
        if self.types() - {self.kind.type}:
            raise self.mismatch()
        if isinstance(self.item, np.ndarray) and self.item.dtype != object:
            return self.item.dtype
        given = next(map(_type_of, self._values()), self.kind.type)
        if given is Decimal or (self.kind.type in (int, str) and not issubclass(given, np.number)):
            return Decimal if given is Decimal else self.kind.type
        return np.dtype(given if issubclass(given, np.generic) else self.kind.type)

    def for_writing(self) -> "StoredBlock":
        if any(isinstance(value, type) for value in self._values()[:1]):
            raise NagTypeError("holds a type, but a value is needed here.", argument="items")
        if isinstance(self.item, np.ndarray):
            values = np.asarray(self.item).ravel("F")
        else:  # NumPy would turn large integers, or a mixture, into doubles
            is_alike = len(types := set(map(type, self._values()))) == 1 and int not in types
            values = np.array(self._values(), None if is_alike else object)
        block = StoredBlock(self.kind, len(values))
        try:
            block.data[:] = file_kinds.encoded(values, self.kind)
        except Unreadable as fault:
            raise NagValueError(f"{fault}.") from None
        return block

    def scalar_of(self, values: Array) -> Any:
        """The one value that was read, as the item's type."""
        item = self.item
        if isinstance(item, Character):
            return Character(len(item), _fitted(values, len(item))[0])
        return values[0] if issubclass(_type_of(item), np.generic) else values.tolist()[0]

    def fill(self, values: Array, places: Array | None) -> None:
        """Put what was read into the array or list: everywhere, or at these flat places."""
        item = self.item
        if isinstance(item, list):
            for k, place in enumerate(range(len(item)) if places is None else places.tolist()):
                item[place] = Stored(item[place], self.kind).scalar_of(values[k : k + 1])
            return
        if item.dtype.kind in "US":
            values = _fitted(values, kind_of_dtype(item.dtype).length or 0)
        if places is None:
            item[...] = values.reshape(item.shape, order="F")
        else:
            item.T.flat[places] = values

    def _values(self) -> list[Any]:
        if isinstance(self.item, np.ndarray):
            return list(self.item.flat) if self.item.dtype == object else []
        return [self.item] if self.is_scalar else self.item


class StoredBlock:
    """Values of one kind, as compiled Fortran holds them in memory.

    Attributes
    ----------
    is_filled : array of bool
        Where a READ of text has put a value. The editors set it.
    """

    def __init__(self, kind: FileKind, count: int) -> None:
        memory.require(count * kind.size, "An item of stored_as")
        self.kind, self.count = kind, count
        self.data, self.is_filled = np.zeros(count * kind.size, np.uint8), np.zeros(count, bool)

    @property
    def item(self) -> tuple[int, int, int, int]:
        """The type, kind, size and count of the compiled core's `Item`."""
        kind = self.kind
        return _TYPE_CODES[kind.type], 1 if kind.type is str else kind.number, kind.size, self.count


def _type_of(value: Any) -> type:
    return value if isinstance(value, type) else type(value)


def _fitted(texts: Array, length: int) -> Array:
    blank = b" " if texts.dtype.kind == "S" else " "
    for text in texts[np.char.str_len(np.char.rstrip(texts, blank)) > length][:1].tolist():
        shown = text.decode(errors="surrogateescape") if isinstance(text, bytes) else text
        raise Unreadable(f"The string {quoted(shown)} does not fit into {length} characters")
    return texts
