"""The bytes of a record as an array of one type, for `rest` and for `read_records`."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nagio.errors import NagTypeError
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.items.file_kinds import FileKind, decoded, order_mark
from nagio.fortran.items.foreign_reals import Array
from nagio.fortran.items.stored import Stored
from nagio.fortran.items.variables import Character
from nagio.units.connections.specifiers import LEGACY_FORMATS


def array_of(data: Any, item: Any, convert: str) -> Array:
    """All of `data` as values of one type, which may be anything that `rest` takes."""
    try:
        dtype, convertor = _plan(item, convert)
    except TypeError:  # a list of fields cannot be looked up
        dtype, convertor = _plan(_dtype_of(item), convert)
    if len(data) % dtype.itemsize:
        raise Unreadable(
            f"The {len(data)} bytes do not divide into values of {dtype.itemsize} bytes: "
            f"{len(data) % dtype.itemsize} would be left over"
        )
    return convertor(data) if convertor else np.frombuffer(data, dtype)


def check_type(item: Any) -> None:
    if isinstance(item, Stored) and item.is_scalar:
        item.wanted()
    elif not (isinstance(item, Character) and item):
        _dtype_of(item)


@functools.lru_cache(maxsize=256, typed=True)
def _plan(item: Any, convert: str) -> tuple[np.dtype[Any], Callable[[Any], Array] | None]:
    """How the file holds one value, and what converts its bytes if NumPy cannot use them."""
    if isinstance(item, Stored):
        kind, wanted = item.kind, item.wanted()
    elif item is bool:
        kind, wanted = FileKind(bool, 4), np.dtype(bool)
    elif isinstance(item, Character) and item:
        kind, wanted = FileKind(str, len(item)), str
    else:
        wanted = _dtype_of(item)
        dtype = wanted.newbyteorder(order_mark(convert))
        if not _needs_converting(wanted, convert):
            return dtype, None
        if wanted.names or wanted.shape:
            return dtype, functools.partial(_fields, dtype=wanted, convert=convert)
        kind = _kind_of_dtype(wanted)
    convertor = functools.partial(decoded, kind=kind, convert=convert, wanted=wanted)
    return np.dtype(f"V{kind.size}"), convertor


def _dtype_of(item: Any) -> np.dtype[Any]:
    try:
        dtype = np.dtype(np.int32 if item is int else item)
    except (TypeError, ValueError):
        dtype = np.dtype(object)
    if item is None or not dtype.itemsize or any(p.kind not in "biufcSV" for p in _parts(dtype)):
        raise NagTypeError(
            "must be a type of number or logical, a dtype, a Character(n) or stored_as one, "
            f"not {quoted(getattr(item, '__name__', None) or repr(item))}.",
            argument="type",
        )
    return dtype


def _parts(dtype: np.dtype[Any]) -> Iterator[np.dtype[Any]]:
    if dtype.base.names is None:
        yield dtype.base
    for name in dtype.base.names or ():
        yield from _parts(dtype.base[name])


def _needs_converting(dtype: np.dtype[Any], convert: str) -> bool:
    is_legacy = convert in LEGACY_FORMATS
    return any(part.char in "?gG" or (is_legacy and part.kind in "fc") for part in _parts(dtype))


def _kind_of_dtype(dtype: np.dtype[Any]) -> FileKind:
    if dtype.kind == "b":
        return FileKind(bool, 1)
    if np.finfo(dtype).bits not in (32, 64):
        raise Unreadable(
            f"The kind that the file holds for {dtype.type.__name__} is not known. Name it with "
            'stored_as, as in stored_as(np.longdouble, "real(16)")'
        )
    return FileKind(float if dtype.kind == "f" else complex, np.finfo(dtype).bits // 8)


def _fields(data: Any, dtype: np.dtype[Any], convert: str) -> Array:
    """The values of a structured dtype, or of one with a shape, converted field by field."""
    if dtype.shape:
        return array_of(data, dtype.base, convert).reshape(-1, *dtype.shape)
    values = np.frombuffer(data, dtype).copy()
    for name in dtype.names or ():
        field = array_of(values[name].tobytes(), dtype[name].base, convert)
        values[name] = field.reshape(values[name].shape)
    return values
