"""One argument of one call: from Fortran's memory to the Python form, and back."""

import ctypes
import itertools
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagTypeError
from nagio.fortran.nag import catalogue
from nagio.fortran.nag.catalogue.served import Dummy

_SCALARS: dict[str, Any] = {
    "integer": ctypes.c_int32,
    "real": ctypes.c_double,
    "handle": ctypes.c_size_t,
}
_ELEMENTS = {"integer": "i4", "real": "f8", "complex": "c16"}
_INTEGERS = range(-(2**31), 2**31)

# One series for the process, so that a stale or foreign handle never means another problem. It
# starts far from the small numbers that a variable may hold before it is set.
_tokens = itertools.count(0x4E41_0000, 16)


class Handles:
    """The objects behind a program's handles. The program itself holds only a number."""

    def __init__(self) -> None:
        self._objects: dict[int, object] = {}

    def find(self, token: int) -> object:
        return self._objects.get(token) or catalogue.suite().null_handle()

    def add(self, handle: object) -> int:
        self._objects[token := next(_tokens)] = handle
        return token

    def remove(self, token: int) -> None:
        self._objects.pop(token, None)


class Actual:
    """What a call gives for a dummy: `count` elements, which if strings are `width` bytes long.

    Memory is written only where a value changes, since a program may give a constant, which the
    system protects, for an argument that the routine leaves as it is.
    """

    def __init__(self, dummy: Dummy, address: int, count: int, width: int) -> None:
        self.dummy, self.address = dummy, address
        self._count, self._width = max(count, 0), width
        self._names: NDArray[Any] | None = None

    def value(self, handles: Handles) -> Any:
        """What the Python form takes."""
        dummy = self.dummy
        if dummy.length == "*" or dummy.type == "pointer":
            return self.address
        if not self.address and self._count and (self._width or not dummy.is_text):
            if dummy.length is None:
                raise NagTypeError("is absent or not allocated.", argument=dummy.name)
            return None  # which the form refuses if it needs the array
        if dummy.type == "record":
            return self._width
        if dummy.is_text:
            return self._texts()
        if dummy.length:
            return _view(self.address, self._count, _ELEMENTS[dummy.type], dummy.mode == "in")
        return handles.find(self.scalar()) if dummy.type == "handle" else self.scalar()

    def scalar(self) -> Any:
        return _SCALARS[self.dummy.type].from_address(self.address).value

    def put(self, value: Any) -> None:
        """Give the program a scalar that the form has returned."""
        if not self.address:
            raise NagTypeError("is absent or not allocated.", argument=self.dummy.name)
        if self.dummy.is_text:
            self._put_text(0, value.encode(errors="surrogateescape"))
        elif self.dummy.type == "integer" and int(value) not in _INTEGERS:
            raise OverflowError(f"{self.dummy.name} is {value}, which is too large for an integer")
        elif value != self.scalar():
            _SCALARS[self.dummy.type].from_address(self.address).value = value

    def put_names(self) -> None:
        """Give the program the strings that the form has left in its array of them."""
        for index, name in enumerate(() if self._names is None else self._names.tolist()):
            if name:
                self._put_text(index, name)

    def _texts(self) -> Any:
        if self.dummy.mode == "in":
            given = map(self._text, range(self._count))
            texts = [text.rstrip(b" ").decode(errors="surrogateescape") for text in given]
            return texts if self.dummy.length else texts[0]
        self._names = np.zeros(self._count, f"S{self._width}")
        if self.dummy.mode == "inout":
            self._names[:] = [self._text(index) for index in range(self._count)]
        return self._names

    def _text(self, index: int) -> bytes:
        return ctypes.string_at(self.address + index * self._width, self._width)

    def _put_text(self, index: int, text: bytes) -> None:
        text = text[: self._width].ljust(self._width)
        if text != self._text(index):
            ctypes.memmove(self.address + index * self._width, text, self._width)


def _view(address: int, count: int, element: str, read_only: bool) -> NDArray[Any]:
    """The program's own array. Nothing of it is read yet, so a wrong count can still be refused."""
    if not count:
        return np.empty(0, element)
    layout = {"data": (address, read_only), "shape": (count,), "typestr": f"={element}"}
    return np.asarray(SimpleNamespace(__array_interface__={**layout, "version": 3}))
