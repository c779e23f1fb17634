"""The markers of unformatted sequential records, as gfortran lays them out.

A record is one or more subrecords, each between two markers that hold its length. The first marker
is negative if another subrecord follows, and the second if one came before.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

from nagio.units.connections.specifiers import Specifiers

Data = bytes | bytearray | memoryview


class MarkerLayout(NamedTuple):
    marker_size: int
    byte_order: Literal["little", "big"]

    def marker(self, length: int) -> bytes:
        return length.to_bytes(self.marker_size, self.byte_order, signed=True)

    def length(self, marker: Data) -> int:
        return int.from_bytes(marker, self.byte_order, signed=True)


def layout_of(specifiers: Specifiers) -> MarkerLayout:
    return MarkerLayout(specifiers.record_marker, specifiers.byte_order)


class Framer:
    """Puts the markers among the pieces of one record, on their way to `write`.

    If the record's `length` is not known, each subrecord starts as a full one that another follows,
    and `mend` is told how far back the last one's marker lies, and what it should hold.
    """

    def __init__(
        self,
        layout: MarkerLayout,
        longest: int,
        length: int | None,
        write: Callable[[Data], None],
        mend: Callable[[int, bytes], None],
    ) -> None:
        self._layout, self._longest, self._left = layout, longest, length
        self._write, self._mend = write, mend
        self._size, self._sign = 0, 1
        self._open()

    def put(self, data: Data) -> None:
        piece = memoryview(data)
        while len(piece) > (room := self._longest - self._size):
            self._write(piece[:room])
            self._write(self._layout.marker(self._sign * self._longest))
            piece, self._size, self._sign = piece[room:], 0, -1
            self._left = None if self._left is None else self._left - self._longest
            self._open()
        self._write(piece)
        self._size += len(piece)

    def close(self) -> None:
        self._write(self._layout.marker(self._sign * self._size))
        if self._left is None:
            self._mend(self._size + 2 * self._layout.marker_size, self._layout.marker(self._size))

    def _open(self) -> None:
        left = self._longest + 1 if self._left is None else self._left
        self._write(self._layout.marker(left if left <= self._longest else -self._longest))
