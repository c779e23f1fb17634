"""Fortran's kinds by name, and values to and from the bytes that each kind takes in a file."""

import functools
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from nagio.errors import NagTypeError, NagValueError
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.items.kinds import TYPE_NAMES
from nagio.fortran.items.variables import Character
from nagio.fortran.undeclared import reals
from nagio.fortran.undeclared.reals import Array

_KINDS: dict[type, tuple[int, ...]] = {
    bool: (1, 2, 4, 8, 16),
    int: (1, 2, 4, 8, 16),
    float: (4, 8, 10, 16),
    complex: (4, 8, 10, 16),
}
_TYPES = {name: plain for plain, name in TYPE_NAMES.items()}
_SYNONYMS = {"doubleprecision": "real(8)", "doublecomplex": "complex(8)", "byte": "integer(1)"}
_DECLARATION = re.compile(
    rf"({'|'.join(_TYPES)})(?:\*([0-9]{{1,9}})|\((?:(kind|len)=)?([0-9]{{1,9}})\))?"
)


class FileKind(NamedTuple):
    """A type with gfortran's kind number. For a string, the number is its length."""

    type: type
    number: int

    @property
    def size(self) -> int:
        """The bytes that one value takes. real(10) is padded to 16."""
        part = 16 if self.number == 10 and self.type is not str else self.number
        return 2 * part if self.type is complex else part

    def __str__(self) -> str:
        return f"{TYPE_NAMES[self.type]}({self.number})"


@dataclass(frozen=True)
class Stored:
    item: Any
    kind: FileKind

    def wanted(self) -> Any:
        """What `decoded` is to give for the item."""
        item = self.item
        given = item if isinstance(item, type) else type(item)
        if given in (int, Decimal):
            return given
        return item.dtype if isinstance(item, np.ndarray) else np.dtype(given)


@functools.lru_cache(maxsize=256)
def file_kind(declaration: str) -> FileKind:
    """The kind that a declaration such as "real(8)" or "complex*16" names."""
    text = "".join(declaration.lower().split())
    if match := _DECLARATION.fullmatch(_SYNONYMS.get(text, text)):
        plain, size, keyword, number = _TYPES[match[1]], match[2], match[3], match[4]
        if plain is str and keyword != "kind" and (length := int(size or number or 1)):
            return FileKind(str, length)
        kind = int(size) / (2 if plain is complex else 1) if size else int(number or 4)
        if kind in _KINDS.get(plain, ()) and keyword != "len":
            return FileKind(plain, int(kind))
    raise NagValueError(
        f"{quoted(declaration)} is not one of gfortran's kinds. Write it as in a declaration: "
        '"integer(2)", "logical(4)", "real*16", "complex(8)" or "character(12)".'
    )


def byte_order(convert: str) -> str:
    """NumPy's mark for the byte order that a word of ``convert=`` stands for."""
    if convert in ("native", "swap"):
        return "<" if (sys.byteorder == "little") == (convert == "native") else ">"
    return ">" if convert in ("big_endian", "ibm") else "<"


def array_of(data: Any, item: Any, convert: str) -> Array:
    """All of `data` as values of one type, which may be anything that `rest` takes."""
    try:
        dtype, convertor = _plan(item, convert)
    except TypeError:  # a list of fields cannot be looked up
        dtype, convertor = _plan(_dtype_of(item), convert)
    if len(data) % dtype.itemsize:
        raise Unreadable(
            f"Its {len(data)} bytes do not divide into values of {dtype.itemsize} bytes: "
            f"{len(data) % dtype.itemsize} would be left over"
        )
    return convertor(data) if convertor else np.frombuffer(data, dtype)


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
        dtype = wanted.newbyteorder(byte_order(convert))  # type: ignore[arg-type]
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
    is_legacy = convert in reals.LEGACY_FORMATS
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


def decoded(data: Any, kind: FileKind, convert: str, wanted: Any) -> Array:
    """The values in `data`, as an array of `wanted`: a dtype, or int, Decimal or str."""
    order = byte_order(convert)
    if kind.type is str:
        texts = np.frombuffer(data, f"S{kind.number}")
        is_raw = isinstance(wanted, np.dtype) and wanted.kind == "S"
        return texts if is_raw else np.char.decode(texts, "utf-8", "surrogateescape")
    if kind.type is bool:
        part = min(kind.size, 8)
        return np.asarray(np.frombuffer(data, f"u{part}").reshape(-1, kind.size // part).any(1))
    if kind.type is int:
        return _integers(data, kind.number, order, wanted)
    if kind.type is complex:
        parts = decoded(data, FileKind(float, kind.number), convert, np.finfo(wanted).dtype)
        return np.frombuffer(np.array(parts), wanted.newbyteorder("="))
    if kind.number > 8:
        _refuse_wide(kind, convert)
        halves = _halves(np.frombuffer(data, f"{order}u8"), order)
        if wanted is Decimal:
            return np.array(reals.to_decimals(halves, kind.number), object)
        return reals.from_wide(halves, kind.number, wanted.newbyteorder("="))
    if wanted is Decimal:
        exact = decoded(data, kind, convert, np.dtype(np.longdouble))
        return np.array(reals.to_decimals(reals.to_wide(exact, 16), 16), object)
    if convert in reals.LEGACY_FORMATS:
        bits = np.frombuffer(data, f"{order}u{kind.number}")
        return reals.from_legacy(bits, convert, wanted.newbyteorder("="))
    return reals.narrowed(np.frombuffer(data, f"{order}f{kind.number}"), wanted.newbyteorder("="))


def encoded(values: Array, kind: FileKind, convert: str) -> Array:
    """The bytes that hold `values`, a flat array of numbers or logicals."""
    order = byte_order(convert)
    if kind.type is complex:
        values = values if values.dtype.kind == "c" else values.astype(complex)
        parts = np.stack([values.real, values.imag], axis=1).ravel()
        return encoded(parts, FileKind(float, kind.number), convert)
    if kind.type is not float:
        _require_range(values, 8 * kind.number, True, str(kind))
        if kind.number < 16:
            return values.astype(f"{order}i{kind.number}").view(np.uint8)
        rows = [divmod(int(value) % (1 << 128), 1 << 64)[::-1] for value in values.tolist()]
        words = _halves(np.array(rows, np.uint64), order)
    elif kind.number > 8:
        _refuse_wide(kind, convert)
        words = _halves(reals.to_wide(values, kind.number), order)
    else:
        legacy = convert in reals.LEGACY_FORMATS
        dtype = np.dtype(np.longdouble if legacy else f"f{kind.number}")
        if values.dtype.kind != "f":
            values = reals.from_wide(reals.to_wide(values, 16), 16, dtype)
        if legacy:
            words = reals.to_legacy(values, convert, kind.number)
        else:
            words = reals.narrowed(values, dtype)
    return np.ascontiguousarray(words, words.dtype.newbyteorder(order)).ravel().view(np.uint8)  # type: ignore[arg-type]


def _integers(data: Any, size: int, order: str, wanted: Any) -> Array:
    if size < 16:
        values = np.frombuffer(data, f"{order}i{size}")
    else:
        low, high = _halves(np.frombuffer(data, f"{order}u8"), order).view(np.int64).T
        values = low
        if (high != low >> 63).any():
            values = high.astype(object) << 64 | low.astype(np.uint64).astype(object)
    if wanted is int:
        return values.astype(object if size == 16 else np.int64)
    _require_range(values, 8 * wanted.itemsize, wanted.kind == "i", wanted.name)
    return values.astype(wanted.newbyteorder("="))


def _require_range(values: Array, bits: int, is_signed: bool, holder: str) -> None:
    least = -(1 << bits - 1) if is_signed else 0
    for value in (int(values.min()), int(values.max())) if values.size else ():
        if not least <= value < least + (1 << bits):
            raise Unreadable(f"The value {Decimal(value):.40g} does not fit into {holder}")


def _halves(words: Array, order: str) -> Array:
    """Rows of two, turned between the file's order and the less significant half first."""
    return words.astype(np.uint64).reshape(-1, 2)[:, :: 1 if order == "<" else -1]


def _refuse_wide(kind: FileKind, convert: str) -> None:
    if convert in reals.LEGACY_FORMATS:
        raise Unreadable(f'convert="{convert}" has reals of kinds 4 and 8 only, and not {kind}')
