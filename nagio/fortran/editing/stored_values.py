"""The values of `stored_as` for the Python editors, which the compiled ones take from memory."""

import sys
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from nagio.fortran.items import file_kinds
from nagio.fortran.items.file_kinds import FileKind
from nagio.fortran.items.foreign_reals import Array
from nagio.fortran.items.input_list import Slot
from nagio.fortran.items.kinds import Kind, WideComplex, WideInteger, kind_of, kind_of_dtype
from nagio.fortran.items.reals import EXTENDED, QUADRUPLE, WideReal
from nagio.fortran.items.stored import StoredBlock
from nagio.units.connections.specifiers import LEGACY_FORMATS, byte_order_of

_WIDE = {10: EXTENDED, 16: QUADRUPLE}


def values_of(block: StoredBlock) -> Iterator[Any]:
    """Scalars that show their kind in their type."""
    kind, data = block.kind, block.data
    if kind.type is str:
        return (row.tobytes() for row in data.reshape(-1, kind.size))
    if kind.type is bool:
        return map(bool, file_kinds.decoded(data, kind, "native", bool))
    if kind.number <= 8:
        return iter(data.view(_dtype_of(kind)))
    if kind.type is int:
        return map(WideInteger, file_kinds.decoded(data, kind, "native", int))
    exact = file_kinds.decoded(data, FileKind(float, kind.number), "native", Decimal)
    patterns = (row.tobytes()[: kind.number] for row in data.reshape(-1, 16))
    parts = (WideReal.of(*pair, _WIDE[kind.number]) for pair in zip(exact, patterns, strict=True))
    return parts if kind.type is float else map(WideComplex, parts, parts)


def places_of(block: StoredBlock) -> Iterator[Slot]:
    kind, receiver = block.kind, _Receiver(block)
    if kind.type in (str, bool) or kind.number <= 8:
        form = kind_of(bool) if kind.type is bool else kind_of_dtype(_dtype_of(kind))
    elif kind.type is int:
        form = Kind(int, int, np.dtype("V16"), bounds=range(-(2**127), 2**127))
    else:
        form = Kind(kind.type, lambda value: value, np.dtype("V16"), wide=_WIDE[kind.number])
    return ((form, receiver, index) for index in range(block.count))


def in_file(block: StoredBlock, convert: str) -> Array:
    """The bytes that an unformatted file holds."""
    kind = block.kind
    part = FileKind(float, kind.number) if kind.type is complex else kind
    if part.type is float and convert in LEGACY_FORMATS:
        file_kinds.refuse_wide(part, convert)
        return file_kinds.legacy_bytes(block.data.view(_dtype_of(part)), convert)
    if kind.type is str or byte_order_of(convert) == sys.byteorder:
        return block.data
    return block.data.reshape(-1, part.size)[:, ::-1].flatten()


class _Receiver:
    def __init__(self, block: StoredBlock) -> None:
        self._block, self._rows = block, block.data.reshape(-1, block.kind.size)

    def __setitem__(self, index: int, value: Any) -> None:
        self._rows[index] = np.frombuffer(_bytes_of(value, self._block.kind), np.uint8)
        self._block.is_filled[index] = True


def _bytes_of(value: Any, kind: FileKind) -> bytes:
    if isinstance(value, WideComplex):
        return b"".join(_bytes_of(part, FileKind(float, kind.number)) for part in value)
    if isinstance(value, np.generic | bytes):
        return value[: kind.size] if isinstance(value, bytes) else value.tobytes()
    return file_kinds.encoded(np.array([value], object), kind).tobytes()


def _dtype_of(kind: FileKind) -> np.dtype[Any]:
    codes: dict[type, str] = {int: "i", float: "f", complex: "c", str: "S"}
    return np.dtype(f"{codes[kind.type]}{kind.size}")
