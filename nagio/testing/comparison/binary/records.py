"""Reads the records of a binary file in pieces, so that one of any size takes little memory."""

import io
import struct

from nagio.testing.comparison.sources import STEP, OutputSource

_LAYOUTS = tuple(map(struct.Struct, ("<i", ">i", "<q", ">q")))
_ENOUGH_RECORDS = 64


class MarkerError(Exception):
    """A record's markers do not match, or the file ends within it. Its argument is the reader."""


class RecordReader:
    """Without a `marker`, the whole file is one record."""

    def __init__(self, stream: io.BufferedReader, marker: struct.Struct | None) -> None:
        self._read, self._marker = stream.read, marker
        self._length = self._left = 0  # of the subrecord: negative if another follows it
        self._is_open = self._has_begun = False

    def begin(self) -> bool:
        """Go to the next record, once this one has been read. Returns False at the end."""
        if self._marker is None:
            is_first, self._has_begun = not self._has_begun, True
            return is_first
        if head := self._read(self._marker.size):
            self._open(head)
        return bool(head)

    def read(self, size: int) -> bytes:
        """That many bytes, or fewer at the end of the record."""
        if self._marker is None:
            return self._read(size)
        data = b""
        while self._is_open:
            piece = self._read(wanted := min(size - len(data), self._left))
            data, self._left = data + piece, self._left - wanted
            if len(piece) < wanted:
                raise MarkerError(self)
            if self._left:
                break
            if abs(self._unpacked(self._read(self._marker.size))) != abs(self._length):
                raise MarkerError(self)
            self._is_open = False
            if self._length < 0:
                self._open(self._read(self._marker.size))
        return data

    def skip(self) -> int:
        """Pass over the rest of the record, and return its size."""
        return sum(map(len, iter(lambda: self.read(STEP), b"")))

    def _open(self, head: bytes) -> None:
        self._length = self._unpacked(head)
        self._left, self._is_open = abs(self._length), True

    def _unpacked(self, data: bytes) -> int:
        if self._marker is None or len(data) < self._marker.size:
            raise MarkerError(self)
        length: int = self._marker.unpack(data)[0]
        return length


def marker_of(source: OutputSource) -> struct.Struct | None:
    """The form of the markers around the file's records, or None if it has none."""
    return next((marker for marker in _LAYOUTS if _fits(source, marker)), None)


def described(marker: struct.Struct) -> str:
    order = "big" if marker.format.startswith(">") else "little"
    return f"{order}-endian markers of {marker.size} bytes"


def _fits(source: OutputSource, marker: struct.Struct) -> bool:
    """Zeros fit any markers as empty records, so there must be some data too."""
    with source.opened() as stream:
        reader, size = RecordReader(stream, marker), 0
        try:
            for _ in range(_ENOUGH_RECORDS):
                if size > STEP or not reader.begin():
                    break
                size += reader.skip()
        except MarkerError:
            return False
    return size > 0
