"""Fortran's kinds by name, and values to and from the bytes that each kind takes in a file."""

import functools
import re
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from nagio.errors import NagValueError
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.items import foreign_reals as reals
from nagio.fortran.items.foreign_reals import Array
from nagio.fortran.items.kinds import TYPE_NAMES
from nagio.units.connections.specifiers import LEGACY_FORMATS, byte_order_of

ONLY_4_AND_8 = "IBM's and the VAX's reals can be converted only for kinds 4 and 8."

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


def order_mark(convert: str) -> Any:
    """NumPy's mark for the byte order that a word of ``convert=`` stands for."""
    return "<" if byte_order_of(convert) == "little" else ">"


def decoded(data: Any, kind: FileKind, convert: str, wanted: Any) -> Array:
    """The values in `data`, as an array of `wanted`: a dtype, or int, Decimal or str."""
    order = order_mark(convert)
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
        refuse_wide(kind, convert)
        halves = _halves(np.frombuffer(data, f"{order}u8"), order)
        if wanted is Decimal:
            return np.array(reals.to_decimals(halves, kind.number), object)
        return reals.from_wide(halves, kind.number, wanted.newbyteorder("="))
    if wanted is Decimal:
        exact = decoded(data, kind, convert, np.dtype(np.longdouble))
        return np.array(reals.to_decimals(reals.to_wide(exact, 16), 16), object)
    if convert in LEGACY_FORMATS:
        bits = np.frombuffer(data, f"{order}u{kind.number}")
        return reals.from_legacy(bits, convert, wanted.newbyteorder("="))
    return reals.narrowed(np.frombuffer(data, f"{order}f{kind.number}"), wanted.newbyteorder("="))


def encoded(values: Array, kind: FileKind) -> Array:
    """The bytes of a flat array's values, as compiled Fortran holds this kind in memory."""
    order = order_mark("native")
    if kind.type is str:
        return _strings(values, kind)
    if kind.type is complex:
        if values.dtype == object:
            parts = np.array([part for z in values for part in (z.real, z.imag)], object)
        else:
            parts = np.stack([values.real, values.imag], axis=1).ravel()
        return encoded(parts, FileKind(float, kind.number))
    if kind.type is not float:
        _require_range(values, 8 * kind.number, True, str(kind))
        if kind.number < 16:
            return values.astype(f"i{kind.number}").view(np.uint8)
        rows = [divmod(int(value) % (1 << 128), 1 << 64)[::-1] for value in values.tolist()]
        words = _halves(np.array(rows, np.uint64), order)
    elif kind.number > 8:
        words = _halves(reals.to_wide(values, kind.number), order)
    elif values.dtype == object:
        words = reals.from_wide(reals.to_wide(values, 16), 16, np.dtype(f"f{kind.number}"))
    else:
        words = reals.narrowed(values, np.dtype(f"f{kind.number}"))
    return np.ascontiguousarray(words).ravel().view(np.uint8)


def legacy_bytes(values: Array, convert: str) -> Array:
    """The bytes of a file that holds these singles or doubles as IBM's or the VAX's."""
    try:
        bits = reals.to_legacy(values, convert, values.itemsize)
    except Unreadable as fault:
        raise NagValueError(f"{fault}.") from None
    return bits.astype(bits.dtype.newbyteorder(order_mark(convert))).view(np.uint8)


def _strings(values: Array, kind: FileKind) -> Array:
    texts = []
    for text in values.tolist():
        data = (text if isinstance(text, bytes) else text.encode(errors="surrogateescape")).rstrip(
            b" "
        )
        if len(data) > kind.number:
            shown = quoted(data.decode(errors="surrogateescape"))
            raise Unreadable(f"The string {shown} does not fit into {kind}")
        texts.append(data.ljust(kind.number))
    return np.frombuffer(b"".join(texts), np.uint8)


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


def refuse_wide(kind: FileKind, convert: str) -> None:
    if convert in LEGACY_FORMATS and kind.number not in (4, 8):
        raise NagValueError(ONLY_4_AND_8)
