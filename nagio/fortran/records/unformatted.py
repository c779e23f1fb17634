"""Reads unformatted records, and says what is wrong with those that are not sound."""

from contextlib import suppress
from typing import Any

import numpy as np

from nagio.errors import UnitError
from nagio.fortran.errors import BadDataError
from nagio.fortran.records.markers import MarkerLayout, layout_of
from nagio.fortran.records.sources import RecordSource
from nagio.units.connections.connection import Connection
from nagio.units.connections.read_buffer import BLOCK

LONGEST_SUBRECORD = 2**31 - 9

_PIECE = 1 << 20
_NO_MARKERS = 'If the file has no markers, open it with access="stream"'


def words_hint(recl: int, needed: int) -> str:
    """What to add to a complaint that `recl` is too small for an unformatted record."""
    if needed > 4 * recl:
        return ""
    return (
        ".\nIntel's compiler counts an unformatted recl in words of 4 bytes. "
        f"If this one comes from such a program, use recl={4 * recl}"
    )


class ByteSource(RecordSource):
    """The bytes of one unformatted READ."""

    def __init__(self, connection: Connection) -> None:
        self.unit = connection.unit
        self._connection, self._buffer = connection, connection.buffer
        self._taken = 0
        self.byte_order = connection.specifiers.byte_order
        self.convert = connection.specifiers.convert

    @property
    def left(self) -> int | None:
        """How many bytes the record still has, if that is known."""
        return None

    def fill(self, memory: memoryview) -> None:
        """Fill all of `memory`, or raise."""
        raise NotImplementedError

    def rest(self) -> bytes:
        """What is left of the record."""
        raise NotImplementedError

    def remainder(self) -> Any:
        """What is left of the record or the stream, in writable memory of its own.

        Whatever a marker claims, memory is taken only for bytes that exist.
        """
        pieces = []
        while size := self._next_piece():
            pieces.append(np.empty(size, np.uint8))
            self.fill(pieces[-1].data)
        return pieces[0] if len(pieces) == 1 else np.concatenate([np.empty(0, np.uint8), *pieces])

    def look_ahead(self, size: int) -> tuple[bytes, int]:
        """Up to `size` of the record's next bytes: as many as can be seen at no risk."""
        if self.left is not None:
            self._buffer.want(min(size, self.left))
        data, start = self._buffer.look_ahead(size := min(size, self._within_reach(size)))
        return bytes(data[start : start + size]), 0

    def passed(self, size: int, records: int) -> None:
        self._taken += self._buffer.skip(size)

    def __str__(self) -> str:
        return str(self._connection)

    def _next_piece(self) -> int:
        return self._at_hand(self.left or 0)

    def _at_hand(self, claimed: int) -> int:
        if claimed > _PIECE and self._connection.adapter.seeks_cheaply:
            return min(claimed, max(1, self._buffer.size() - self._buffer.tell()))
        return min(claimed, _PIECE)

    def _within_reach(self, size: int) -> int:
        return size if self.left is None else self.left

    def _read_into(self, memory: memoryview) -> int:
        """As much as there is."""
        done = 0
        if len(memory) < BLOCK:
            self._buffer.want(len(memory))
        while done < len(memory) and (count := self._buffer.read_into(memory[done:])):
            done += count
        self._taken += done
        return done

    def _too_short(self, length: int, needed: int | None = None) -> BadDataError:
        """`needed` is for a record whose length OPEN has given."""
        complaint = f"The record has {length} bytes, and the items need more"
        if needed and length == self._connection.specifiers.recl:
            complaint += words_hint(length, needed)
        if not length and self.number == 1:  # any zeros look like an empty record
            complaint += f".\n{_NO_MARKERS}"
        return self.bad_data(complaint, fault="short record")


class SequentialRecord(ByteSource):
    """The next record of a sequential file. Its second marker is checked before the READ ends."""

    def __init__(self, connection: Connection, layout: MarkerLayout | None = None) -> None:
        super().__init__(connection)
        self._layout = layout or layout_of(connection.specifiers)
        self.byte_order = self._layout.byte_order
        self._start = self._buffer.tell() if connection.adapter.seekable else None
        self._is_open, self._sign = False, 1
        self._left = self._size = 0
        self._has_more = False
        if not self._buffer.want(1):
            connection.bookmark.meet_end()
            raise self.end_of_file()
        self._is_open = True
        self._buffer.want(8)  # even an empty record has as many
        self._head = self._ahead(8)
        try:
            self._open_subrecord()
        except BaseException:
            self.give_up()
            raise

    @property
    def number(self) -> int | None:
        passed = self._connection.bookmark.passed
        return None if passed is None else passed + self._is_open

    @property
    def left(self) -> int | None:
        return None if self._has_more else self._left

    def passed(self, size: int, records: int) -> None:
        super().passed(size, records)
        self._left -= size

    def fill(self, memory: memoryview) -> None:
        while memory:
            if not self._left and not self._next_subrecord():
                raise self._too_short(self._taken)
            size = min(len(memory), self._left)
            if self._read_into(memory[:size]) < size:
                raise self._malformed("The file ends within the record")
            memory, self._left = memory[size:], self._left - size

    def rest(self) -> bytes:
        data = bytearray()
        while self._left or self._has_more:
            if self._left or self._next_subrecord():
                self.fill(memoryview(piece := bytearray(min(self._left, BLOCK))))
                data += piece
        return bytes(data)

    def end(self) -> None:
        while self._is_open:
            if self._left > BLOCK and self._connection.adapter.seeks_cheaply:
                self._buffer.seek(min(self._buffer.tell() + self._left, self._buffer.size()))
            else:
                self._buffer.skip(self._left)
            self._left = 0
            self._next_subrecord()

    def give_up(self) -> None:
        if self._is_open and self._start is not None:
            self._buffer.seek(self._start)

    def _next_piece(self) -> int:
        while not self._left and self._has_more:
            self._next_subrecord()
        return self._at_hand(self._left)

    def _within_reach(self, size: int) -> int:
        return self._left

    def _ahead(self, size: int) -> bytes:
        return bytes(self._buffer.data[self._buffer.index : self._buffer.index + size])

    def _open_subrecord(self) -> None:
        size = self._layout.marker_size
        if not self._buffer.want(size):
            raise self._malformed("The file ends within the record's marker")
        length = self._layout.length(self._ahead(size))
        if abs(length) < BLOCK:  # so that a pipe which fails has given up nothing
            self._buffer.want(2 * size + abs(length))
        self._buffer.advance(size)
        self._left = self._size = abs(length)
        self._has_more = length < 0

    def _next_subrecord(self) -> bool:
        """Check the marker that ends this subrecord. Returns whether another follows."""
        if not self._is_open:
            return False
        if not self._buffer.want(self._layout.marker_size):
            raise self._malformed("The file ends within the record")
        length = self._layout.length(self._buffer.take(self._layout.marker_size))
        if length != self._sign * self._size:
            raise self._malformed(f"Its markers disagree: {self._size} bytes, and then {length}")
        if self._has_more:
            self._sign = -1
            self._open_subrecord()
            return True
        self._is_open = False
        self._connection.bookmark.pass_records(1)
        return False

    def _malformed(self, fault: str) -> BadDataError:
        cause = "The file is cut off or damaged"
        if self.number in (1, None):
            cause += f". {_NO_MARKERS}"
        with suppress(UnitError):
            other = self._other_layout()
            is_guess = self._start is None  # a pipe cannot go back to look
            cause = (
                f"{cause}.\nOr, by its first bytes: {other}"
                if other and is_guess
                else other or cause
            )
        where = "" if self._start is None else f", at byte {self._start + 1}"
        return self.bad_data(f"{fault}.\n{cause}", where, fault="markers")

    def _other_layout(self) -> str | None:
        if self.number not in (1, None):
            return None
        if len(self._head) >= 4 and all(
            32 <= byte < 127 or byte in b"\t\r\n" for byte in self._head
        ):
            return 'This looks like text: open it with form="formatted"'
        for size in (self._layout.marker_size, 12 - self._layout.marker_size):
            for layout in (MarkerLayout(size, "little"), MarkerLayout(size, "big")):
                if layout != self._layout and self._fits(layout):
                    return _advice(layout, self._layout)
        return None

    def _fits(self, layout: MarkerLayout) -> bool:
        marker = self._head[: layout.marker_size]
        length = abs(layout.length(marker))
        if self._start is None:
            is_likely = 0 < length < (2**31 if layout.marker_size == 8 else self._size)
            return len(marker) == layout.marker_size and is_likely
        offset = self._start + layout.marker_size + length
        if not length or offset >= self._buffer.size():
            return False
        return self._buffer.read_at(offset, layout.marker_size) == layout.marker(length)


def _advice(found: MarkerLayout, ours: MarkerLayout) -> str:
    facts, keywords = [], []
    if found.byte_order != ours.byte_order:
        facts.append(f"is in the other byte order, {found.byte_order}-endian")
        keywords.append(f'convert="{found.byte_order}_endian"')
    if found.marker_size != ours.marker_size:
        facts.append(f"has {found.marker_size}-byte markers")
        keywords.append(f"record_marker={found.marker_size}")
    return f"The file {' and '.join(facts)}: open it with {', '.join(keywords)}"


def backspace(connection: Connection) -> None:
    buffer, bookmark = connection.buffer, connection.bookmark
    layout = layout_of(connection.specifiers)
    offset, size, is_first = buffer.tell(), layout.marker_size, False
    if not offset:
        return
    while not is_first:
        length = layout.length(buffer.read_at(offset - size, size)) if offset >= size else 0
        start, is_first = offset - 2 * size - abs(length), length >= 0
        if start < 0 or abs(layout.length(buffer.read_at(start, size))) != abs(length):
            raise BadDataError(
                f"No record ends at byte {offset} of {connection}, so it cannot be backspaced.\n"
                "The file is damaged, or needs another convert= or record_marker=.",
                unit=connection.unit,
                record=bookmark.passed,
            )
        offset = start
    buffer.seek(offset)
    bookmark.recount(bookmark.passed - 1 if bookmark.passed else None if offset else 0)
