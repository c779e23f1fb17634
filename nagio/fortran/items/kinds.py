"""The Fortran type of a Python object."""

import functools
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from nagio.errors import NagTypeError
from nagio.fortran.items.reals import RealKind, WideReal, real_kind_of
from nagio.fortran.items.variables import Character


class Kind(NamedTuple):
    """The Fortran type of a variable."""

    type: type
    """One of bool, int, float, complex and str."""
    make: Callable[[Any], Any]
    """Turns a value of that type into what the variable holds."""
    dtype: np.dtype[Any] | None = None
    """How an unformatted file holds it. None for a string of any length."""
    length: int | None = None
    bounds: range = range(-(2**63), 2**63)
    wide: RealKind | None = None
    """For a real of `stored_as` that NumPy may have no type for. Its values are Decimals."""

    @property
    def real(self) -> RealKind:
        """That of a real, or of the parts of a complex."""
        assert self.dtype is not None
        return self.wide or real_kind_of(self.dtype)

    @property
    def part(self) -> "Kind":
        """That of either half of a complex."""
        assert self.dtype is not None
        if self.wide:
            return self._replace(type=float)
        return kind_of_dtype(np.dtype(self.dtype.char.lower()))


class WideInteger(int):
    """An integer(16) on its way out."""


class WideComplex(NamedTuple):
    real: Any
    imag: Any


TYPE_NAMES: dict[type, str] = {
    bool: "logical",
    int: "integer",
    float: "real",
    complex: "complex",
    str: "character",
}
_PLAIN_KINDS = {
    plain: Kind(plain, plain, None if code is None else np.dtype(code))
    for plain, code in {bool: "i4", int: "i4", float: "f8", complex: "c16", str: None}.items()
}
_WIDE_TYPES: dict[type, type] = {WideReal: float, Decimal: float, WideComplex: complex}
_TYPE_OF_DTYPE = {"b": bool, "i": int, "u": int, "f": float, "c": complex, "U": str, "S": str}


def kind_of(scalar: Any) -> Kind:
    """That of a scalar, or of a type."""
    given = scalar if isinstance(scalar, type) else type(scalar)
    if kind := _PLAIN_KINDS.get(given):
        return kind
    if isinstance(scalar, Character):
        return _kind_of_character(len(scalar))
    if issubclass(given, np.number | np.bool_):
        return kind_of_dtype(np.dtype(given))
    for plain, kind in _PLAIN_KINDS.items():
        if issubclass(given, plain):
            return kind
    raise NagTypeError(
        f"holds a {given.__name__}; READ takes numbers, logicals, strings, their types, "
        "and arrays or lists of them.",
        argument="items",
    )


@functools.lru_cache(maxsize=256)
def kind_of_dtype(dtype: np.dtype[Any]) -> Kind:
    plain = _TYPE_OF_DTYPE.get(dtype.kind)
    if plain is None:
        raise NagTypeError(f"holds {dtype} values, which Fortran does not have.", argument="items")
    if dtype.kind == "U":
        length = dtype.itemsize // 4
        return Kind(str, lambda text: text[:length].ljust(length), None, length)
    if dtype.kind == "S":
        size = dtype.itemsize
        return Kind(
            str, lambda text: text.encode(errors="surrogateescape").ljust(size), dtype, size
        )
    native = dtype.newbyteorder("=")
    if plain is int:
        limits = np.iinfo(dtype)
        return Kind(int, dtype.type, native, bounds=range(limits.min, limits.max + 1))
    return Kind(plain, dtype.type, native)


def complex_of(kind: Kind, real: Any, imaginary: Any) -> Any:
    """Python's own complex would round the parts of a long one."""
    assert kind.dtype is not None
    if kind.wide:
        return WideComplex(real, imaginary)
    return np.array([real, imaginary], kind.part.dtype).view(kind.dtype)[0]


def type_of(value: Any) -> type:
    """Which of the five types an output value has."""
    plain = _WIDE_TYPES.get(type(value), type(value))
    return plain if plain in TYPE_NAMES else kind_of(value).type


@functools.lru_cache(maxsize=256)
def _kind_of_character(length: int) -> Kind:
    return Kind(str, functools.partial(Character, length), None, length)
