"""Goes through the records of an unformatted file, in whichever layout it has."""

import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagValueError
from nagio.fortran.errors import BadDataError, Unreadable
from nagio.fortran.items.file_kinds import order_mark
from nagio.fortran.items.record_arrays import array_of
from nagio.fortran.records import layouts
from nagio.fortran.records.markers import MarkerLayout
from nagio.fortran.records.unformatted import SequentialRecord
from nagio.fortran.statements.control import word
from nagio.units.connections.connection import Connection
from nagio.units.connections.specifiers import CONVERSIONS, byte_order_of

_BLOCK = 1 << 16
_LARGE = 1 << 14  # a record of as many bytes is read straight into its own memory
_BATCH = 200  # records or so; many more would outlive collections of garbage, and cause more
_MARKER_CODES = {4: "i", 8: "q"}


class BinaryRecord:
    """One record of an unformatted file.

    Attributes
    ----------
    size : int
        The number of bytes in it, without the markers.
    offset : int
        Where its first marker is, in bytes from the start of the file. On a stream that cannot
        seek, this counts from where `read_records` began.
    """

    __slots__ = ("_convert", "_memory", "offset", "size")

    def __init__(self, memory: Any, offset: int, convert: str) -> None:
        self._memory, self._convert = memory, convert
        self.size, self.offset = len(memory), offset

    @property
    def data(self) -> bytes:
        """A copy of its bytes."""
        return bytes(self._memory)

    def array(self, type: Any) -> NDArray[Any]:
        """All of it, as values of one type in the file's byte order.

        `type` is int, float, complex or bool, with the sizes that READ gives them, a NumPy type or
        dtype, or `stored_as` one of those. A structured dtype describes a record of mixed items.
        Where no conversion is due, the array shares the record's memory.

        Raises
        ------
        BadDataError
            If the bytes do not divide evenly among values of this type, or a value does not fit.
        """
        try:
            return array_of(self._memory, type, self._convert)
        except Unreadable as fault:
            raise BadDataError(
                f"Bad data in the record at byte {self.offset + 1}.\n{fault}."
            ) from None

    def __repr__(self) -> str:
        return f"<record of {self.size} bytes at offset {self.offset}>"


class RecordWalker:
    """Goes through the records ahead of a unit. Use it only in a job that has begun.

    It takes the records that are plainly sound, and leaves all others to READ's `SequentialRecord`.
    """

    def __init__(
        self, connection: Connection, convert: str = "auto", record_marker: int | None = None
    ) -> None:
        specifiers, convert = connection.specifiers, word(convert, "convert", CONVERSIONS)
        if record_marker not in (None, *_MARKER_CODES):
            raise NagValueError(f"record_marker is {record_marker!r}; use 4 or 8.")
        if specifiers.frames_records:
            raise connection.refusal(f'has recordtype="{specifiers.recordtype}": READ it with rest')
        if specifiers.form == "formatted" or specifiers.access != "sequential":
            raise connection.refusal("was not opened for unformatted sequential records")
        if convert == "auto" and specifiers.convert != "native":
            convert = specifiers.convert
        if record_marker is None and specifiers.record_marker != 4:
            record_marker = specifiers.record_marker
        order = None if convert == "auto" else byte_order_of(convert)
        self.layout = layouts.find_layout(connection, record_marker, order)
        self.convert = f"{self.layout.byte_order}_endian" if convert == "auto" else convert
        self._connection, self._buffer = connection, connection.buffer
        code = order_mark(self.convert) + _MARKER_CODES[self.layout.marker_size]
        self._marker, self._marker_type = struct.Struct(code), np.dtype(code)
        self._counted = 0  # the offset on a stream that cannot seek
        self._known_size = self._buffer.size() if connection.adapter.seeks_cheaply else 0

    @property
    def offset(self) -> int:
        return self._buffer.tell() if self._connection.adapter.seekable else self._counted

    def next_records(self, reads_ahead: bool) -> list[BinaryRecord]:
        """The next record, and with `reads_ahead` any that follow closely. None at the end."""
        offset, length = self.offset, self.next_marker()
        records = (
            self.small_records(reads_ahead) if length < _LARGE else self._large(length, offset)
        )
        if not records and (record := self.open_record()):
            records.append(BinaryRecord(record.whole(), offset, self.convert))
            self._counted += record.extent
        return records

    def _large(self, length: int, offset: int) -> list[BinaryRecord]:
        """One call reads its bytes, its second marker and the next record's first."""
        buffer, size = self._buffer, self._marker.size
        if offset + length + 2 * size > self._known_size:
            return []
        memory, done = np.empty(length + 2 * size, np.uint8), 0
        view = memory.data
        try:
            buffer.advance(size)
            while done < length + size and (count := buffer.read_into(view[done:])):
                done += count
            is_sound = done >= length + size and self._marker.unpack_from(view, length)[0] == length
        except BaseException:
            buffer.seek(offset)
            raise
        if not is_sound:
            buffer.seek(offset)
            return []
        buffer.unread(bytes(view[length + size : done]))
        self._connection.bookmark.pass_records(1)
        return [BinaryRecord(memory[:length], offset, self.convert)]

    def small_records(self, reads_ahead: bool) -> list[BinaryRecord]:
        """Like `next_records`, but it gives none if the next is large, split or damaged."""
        buffer, size, length_at = self._buffer, self._marker.size, self._marker.unpack_from
        records: list[BinaryRecord] = []
        if not 0 <= (length := self.next_marker()) < _LARGE:
            return records
        if len(buffer.data) - buffer.index < length + 2 * size:
            buffer.want(_BLOCK if reads_ahead else length + 2 * size)
        data, start, convert = buffer.data, buffer.index, self.convert
        shift, last = self.offset - start, len(data) - size
        reach = min(last, start + _BATCH * (length + 2 * size) - 1) if reads_ahead else -1
        while length >= 0 and (stop := start + size + length) <= last:
            if length_at(data, stop)[0] != length:
                break
            records.append(BinaryRecord(data[start + size : stop], start + shift, convert))
            start = stop + size
            length = length_at(data, start)[0] if start <= reach else -1
        self._pass(start - buffer.index, len(records))
        return records

    def next_marker(self) -> int:
        """The size of the next record. It is negative if that is split, and at the end."""
        buffer = self._buffer
        if not buffer.want(self._marker.size):
            return -1
        length: int = self._marker.unpack_from(buffer.data, buffer.index)[0]
        return length

    def open_record(self) -> "MeasuredRecord | None":
        return MeasuredRecord(self._connection, self.layout) if self._buffer.want(1) else None

    def skip_repeats(self, sizes: list[int]) -> int:
        """Pass over records for as long as they have these sizes in turn. Returns the rounds."""
        buffer, size, rounds = self._buffer, self._marker.size, 0
        stride = sum(sizes) + 2 * size * len(sizes)
        reach = min(64 * stride, 16 * _BLOCK)
        while stride <= min(_LARGE * len(sizes), 4 * _BLOCK):
            buffer.want(reach)
            count = min(reach, len(buffer.data) - buffer.index) // stride
            if not count:
                break
            data = buffer.data[buffer.index : buffer.index + count * stride]
            fits, start = np.ones(count, bool), 0
            for length in sizes:
                for place in (start, start + size + length):
                    fits &= np.ndarray(count, self._marker_type, data, place, stride) == length
                start += length + 2 * size
            sound = count if fits.all() else int(fits.argmin())
            self._pass(sound * stride, sound * len(sizes))
            rounds, reach = rounds + sound, min(8 * reach, 16 * _BLOCK)
            if sound < count:
                break
        return rounds

    def _pass(self, size: int, records: int) -> None:
        self._buffer.advance(size)
        self._counted += size
        self._connection.bookmark.pass_records(records)


class MeasuredRecord(SequentialRecord):
    """A record that counts its bytes: `size` without the markers, and `extent` with them."""

    def __init__(self, connection: Connection, layout: MarkerLayout) -> None:
        self.size = self.extent = 0
        super().__init__(connection, layout)

    def take(self, most: int) -> bytes:
        """Its next bytes: `most` of them, if it has as many."""
        data = bytearray()
        while len(data) < most and (self._left or self._next_subrecord()):
            self.fill(memoryview(piece := bytearray(min(self._left, most - len(data)))))
            data += piece
        return bytes(data)

    def whole(self) -> Any:
        try:
            data = self.remainder()
            self.end()
        except BaseException:
            self.give_up()
            raise
        return data

    def _open_subrecord(self) -> None:
        super()._open_subrecord()
        self.size += self._size
        self.extent += self._size + 2 * self._layout.marker_size
