"""Unformatted transfers: values as the bytes that hold them."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nagio.fortran.editing import stored_kinds, stored_values
from nagio.fortran.editing.faults import fault
from nagio.fortran.items.blocks import Block, pieces
from nagio.fortran.items.file_kinds import FileKind, decoded, legacy_bytes, order_mark, refuse_wide
from nagio.fortran.items.input_list import AnyTarget, Slot
from nagio.fortran.items.kinds import Kind, kind_of
from nagio.fortran.items.remainders import RecordProbe
from nagio.fortran.items.stored import StoredBlock
from nagio.fortran.records.markers import Data
from nagio.fortran.records.unformatted import ByteSource
from nagio.units.connections.specifiers import LEGACY_FORMATS

_PIECE = 1 << 22  # bytes that are copied at a time
_SMALL = 1 << 12  # an array of fewer bytes joins its neighbours


class BinaryOutput:
    """The bytes of a WRITE. Their number is known before any large array has been copied."""

    def __init__(self, convert: str) -> None:
        self._convert, self._order = convert, order_mark(convert)
        self._small = bytearray()
        self._parts: list[bytearray | Block] = [self._small]
        self.length = 0

    def item(self, value: Any) -> None:
        if isinstance(value, StoredBlock):
            small: Iterable[Data] = [stored_values.in_file(value, self._convert).data]
        elif not isinstance(value, Block):
            small = [self._scalar(value)]
        elif (size := _row(value, self._order).itemsize * _rows(value)) < _SMALL or _has_text(
            value
        ):
            small = self._pieces(value)
        else:
            self._small, small = bytearray(), []
            self._parts += [value, self._small]
            self.length += size
        for piece in small:
            self._small += piece
            self.length += len(piece)

    def __iter__(self) -> Iterator[Data]:
        for part in self._parts:
            yield from self._pieces(part) if isinstance(part, Block) else [part]

    def _scalar(self, value: Any) -> bytes:
        if isinstance(value, bytes):
            return value
        kind = kind_of(value)
        if kind.dtype is None:
            return encoded(value, kind.length)
        if type(value) is not bool and kind.make is int and not -(2**31) <= value < 2**31:
            raise fault("wide integer")
        scalar = np.array([value], kind.dtype.newbyteorder(self._order))
        return self._converted(scalar).tobytes()

    def _converted(self, values: NDArray[Any]) -> memoryview:
        """The bytes of an array that is in the file's byte order."""
        if self._convert not in LEGACY_FORMATS:
            return _bytes_of(values)
        values = values.flatten("F")
        for part in _reals_in(values, self._convert):
            part[...] = legacy_bytes(part.astype(f"f{part.itemsize}"), self._convert).view(
                part.dtype
            )
        return _bytes_of(values)

    def _pieces(self, block: Block) -> Iterator[Data]:
        row = _row(block, self._order)
        if not (block.count and row.itemsize):
            return
        if len(block.arrays) == 1 and not _has_text(block):
            is_ready = block.arrays[0].flags.f_contiguous and block.arrays[0].dtype == row[0]
            for piece in pieces(block.arrays[0], block.count if is_ready else _most(row)):
                yield self._converted(np.asarray(piece, row[0], order="F"))
            return
        for start in range(0, _rows(block), _most(row)):
            rows = np.empty(min(_most(row), _rows(block) - start), row)
            for name, array, kind in zip(row.names or (), block.arrays, block.kinds, strict=True):
                values = array.T.flat[start : start + len(rows)]
                is_text = array.dtype.kind == "U"
                rows[name] = [encoded(text, kind.length) for text in values] if is_text else values
            yield self._converted(rows)


def fill(source: ByteSource, target: AnyTarget) -> None:
    order = source.byte_order
    assert not isinstance(target, StoredBlock)  # which only a READ of text is given
    if isinstance(target, RecordProbe):
        target.answer = source.remainder()
    elif not isinstance(target, Block):
        _fill_scalar(source, target, order)
    elif target.count and (row := _row(target, order)).itemsize:
        if len(target.arrays) == 1 and not _has_text(target):
            stored_kinds.check(source, target.arrays[0].dtype, target.count)
            _fill_array(source, target.arrays[0], row)
        else:
            _fill_rows(source, target, row)


def _fill_scalar(source: ByteSource, slot: Slot, order: str) -> None:
    kind, container, index = slot
    if kind.type is not str:
        assert kind.dtype is not None
        stored_kinds.check(source, kind.dtype, 1)
        value = _taken(source, 1, kind.dtype.newbyteorder(order))[0]  # type: ignore[arg-type]
        container[index] = kind.make(value)
        return
    length = kind.length
    if length is None and isinstance(container[index], str):
        length = len(encoded(container[index], None))
    data = source.rest() if length is None else _taken(source, length, np.dtype("u1")).tobytes()
    container[index] = kind.make(data.decode(errors="surrogateescape"))


def _fill_array(source: ByteSource, array: NDArray[Any], row: np.dtype[Any]) -> None:
    is_as_stored = array.dtype == row[0] and array.dtype != bool
    if array.flags.f_contiguous and is_as_stored and source.convert not in LEGACY_FORMATS:
        source.fill(_bytes_of(array))
        return
    for piece in pieces(array, _most(row)):
        piece[...] = _taken(source, piece.size, row[0]).reshape(piece.shape, order="F")


def _fill_rows(source: ByteSource, block: Block, row: np.dtype[Any]) -> None:
    for start in range(0, _rows(block), _most(row)):
        rows = _taken(source, min(_most(row), _rows(block) - start), row)
        for name, array, kind in zip(row.names or (), block.arrays, block.kinds, strict=True):
            values: Any = rows[name]
            if array.dtype.kind == "U":
                values = [kind.make(text.decode(errors="surrogateescape")) for text in values]
            array.T.flat[start : start + len(rows)] = values


def _taken(source: ByteSource, count: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    values = np.empty(count, dtype)
    source.fill(_bytes_of(values))
    for part in _reals_in(values, source.convert) if source.convert in LEGACY_FORMATS else ():
        kind = FileKind(float, part.itemsize)
        part[...] = decoded(part.tobytes(), kind, source.convert, np.dtype(f"f{kind.size}"))
    return values


def _reals_in(values: NDArray[Any], convert: str) -> Iterator[NDArray[Any]]:
    """Views of all the reals in a flat array, which may be structured or complex."""
    for field in [values[name] for name in values.dtype.names or ()] or [values]:
        if field.dtype.kind in "fc":
            refuse_wide(FileKind(float, field.real.itemsize), convert)
            yield from [field.real, field.imag] if field.dtype.kind == "c" else [field]


def _row(block: Block, order: str) -> np.dtype[Any]:
    """How the file holds one element of each of the block's arrays."""
    return np.dtype([("", _stored(kind, order)) for kind in block.kinds])


def _stored(kind: Kind, order: Any) -> np.dtype[Any]:
    if kind.dtype is None:
        return np.dtype(f"S{kind.length}")
    return np.dtype("u1") if kind.type is bool else kind.dtype.newbyteorder(order)


def _rows(block: Block) -> int:
    return block.count // max(1, len(block.arrays))


def _most(row: np.dtype[Any]) -> int:
    return max(1, _PIECE // row.itemsize)


def _has_text(block: Block) -> bool:
    return any(array.dtype.kind == "U" for array in block.arrays)


def _bytes_of(array: NDArray[Any]) -> memoryview:
    return array.reshape(-1, order="F").view(np.uint8).data


def encoded(text: str, length: int | None) -> bytes:
    """A string of fixed length takes as many bytes, so non-ASCII characters use up its blanks."""
    try:
        data = (text if length is None else text.rstrip(" ")).encode(errors="surrogateescape")
    except UnicodeError:
        raise fault("not UTF-8", text) from None
    if length is not None and len(data) > length:
        raise fault("long string", text, length)
    return data.ljust(length or 0)
