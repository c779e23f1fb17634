"""Unformatted sequential records, as gfortran lays them out.

A record is one or more subrecords, each between two markers that hold its length. The first marker
is negative if another subrecord follows, and the second if one came before.
"""

import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Literal, NamedTuple

from nagio.errors import UnitError
from nagio.fortran.errors import BadDataError
from nagio.fortran.records.sources import Source
from nagio.units.connections.connection import Connection
from nagio.units.connections.intake import BLOCK
from nagio.units.connections.state import Specifiers

LONGEST_SUBRECORD = 2**31 - 9

Data = bytes | bytearray | memoryview


class Layout(NamedTuple):
    marker_size: int
    byte_order: Literal["little", "big"]

    def marker(self, length: int) -> bytes:
        return length.to_bytes(self.marker_size, self.byte_order, signed=True)

    def length(self, marker: Data) -> int:
        return int.from_bytes(marker, self.byte_order, signed=True)


USUAL = Layout(4, sys.byteorder)


def layout_of(specifiers: Specifiers) -> Layout:
    is_big = {"big_endian": True, "little_endian": False}.get(specifiers.convert)
    if is_big is None:
        is_big = (sys.byteorder == "big") != (specifiers.convert == "swap")
    return Layout(specifiers.record_marker, "big" if is_big else "little")


def framed(pieces: Iterable[Data], length: int, layout: Layout) -> Iterator[Data]:
    """The pieces, which have `length` bytes in all, with the markers among them."""
    most = LONGEST_SUBRECORD if layout.marker_size == 4 else length
    size = room = min(length, most)
    sign, left = 1, length - size
    yield layout.marker(-size if left else size)
    for data in pieces:
        piece = memoryview(data)
        while len(piece) > room:
            yield piece[:room]
            yield layout.marker(sign * size)
            piece, sign = piece[room:], -1
            size = room = min(left, most)
            left -= size
            yield layout.marker(-size if left else size)
        room -= len(piece)
        yield piece
    yield layout.marker(sign * size)


class ByteSource(Source):
    """The bytes of one unformatted READ."""

    def __init__(self, connection: Connection) -> None:
        self.unit = connection.unit
        self._connection, self._intake = connection, connection.intake
        self._taken = 0
        self.byte_order = layout_of(connection.specifiers).byte_order

    def fill(self, buffer: memoryview) -> None:
        """Fill all of `buffer`, or raise."""
        raise NotImplementedError

    def rest(self) -> bytes:
        """What is left of the record."""
        raise NotImplementedError

    def finish(self) -> None:
        """Pass over what is left of the record."""

    def __str__(self) -> str:
        return str(self._connection)

    def _read_into(self, buffer: memoryview) -> int:
        """As much as there is."""
        done = 0
        if len(buffer) < BLOCK:
            self._intake.want(len(buffer))
        while done < len(buffer) and (count := self._intake.read_into(buffer[done:])):
            done += count
        self._taken += done
        return done

    def _too_short(self, length: int) -> BadDataError:
        return self.bad_data(f"The record has {length} bytes, and the items need more")


class Record(ByteSource):
    """The next record of a sequential file. Its second marker is checked before the READ ends."""

    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._layout = layout_of(connection.specifiers)
        self._start = self._intake.tell() if connection.adapter.seekable else None
        self._is_open, self._sign = False, 1
        self._left = self._size = 0
        self._has_more = False
        if not self._intake.want(1):
            connection.place.past_end = True
            raise self.end_of_file()
        self._is_open = True
        self._intake.want(8)  # even an empty record has as many
        self._head = self._ahead(8)
        try:
            self._open_subrecord()
        except BaseException:
            self.give_up()
            raise

    @property
    def number(self) -> int | None:
        passed = self._connection.place.passed
        return None if passed is None else passed + self._is_open

    def fill(self, buffer: memoryview) -> None:
        while buffer:
            if not self._left and not self._next_subrecord():
                raise self._too_short(self._taken)
            size = min(len(buffer), self._left)
            if self._read_into(buffer[:size]) < size:
                raise self._malformed("The file ends within the record")
            buffer, self._left = buffer[size:], self._left - size

    def rest(self) -> bytes:
        data = bytearray()
        while self._left or self._has_more:
            if self._left or self._next_subrecord():
                self.fill(memoryview(piece := bytearray(min(self._left, BLOCK))))
                data += piece
        return bytes(data)

    def finish(self) -> None:
        while self._is_open:
            if self._left > BLOCK and self._connection.adapter.seeks_cheaply:
                self._intake.seek(min(self._intake.tell() + self._left, self._intake.size()))
            else:
                self._intake.skip(self._left)
            self._left = 0
            self._next_subrecord()

    def give_up(self) -> None:
        if self._is_open and self._start is not None:
            self._intake.seek(self._start)

    def _ahead(self, size: int) -> bytes:
        return bytes(self._intake.data[self._intake.index : self._intake.index + size])

    def _open_subrecord(self) -> None:
        size = self._layout.marker_size
        if not self._intake.want(size):
            raise self._malformed("The file ends within the record's marker")
        length = self._layout.length(self._ahead(size))
        if abs(length) < BLOCK:  # so that a pipe which fails has given up nothing
            self._intake.want(2 * size + abs(length))
        self._intake.index += size
        self._left = self._size = abs(length)
        self._has_more = length < 0

    def _next_subrecord(self) -> bool:
        """Check the marker that ends this subrecord. Returns whether another follows."""
        if not self._is_open:
            return False
        if not self._intake.want(self._layout.marker_size):
            raise self._malformed("The file ends within the record")
        length = self._layout.length(self._intake.take(self._layout.marker_size))
        if length != self._sign * self._size:
            raise self._malformed(f"Its markers disagree: {self._size} bytes, and then {length}")
        if self._has_more:
            self._sign = -1
            self._open_subrecord()
            return True
        place, self._is_open = self._connection.place, False
        place.past_end = False
        place.passed = None if place.passed is None else place.passed + 1
        return False

    def _malformed(self, fault: str) -> BadDataError:
        cause = "The file is cut off or damaged"
        if self.number in (1, None):
            cause += '. If it has no markers, open it with access="stream"'
        with suppress(UnitError):
            other = self._other_layout()
            is_guess = self._start is None  # a pipe cannot go back to look
            cause = (
                f"{cause}.\nOr, by its first bytes: {other}"
                if other and is_guess
                else other or cause
            )
        where = "" if self._start is None else f", at byte {self._start + 1}"
        return self.bad_data(f"{fault}.\n{cause}", where)

    def _other_layout(self) -> str | None:
        if self.number not in (1, None):
            return None
        if len(self._head) >= 4 and all(
            32 <= byte < 127 or byte in b"\t\r\n" for byte in self._head
        ):
            return 'This looks like text: open it with form="formatted"'
        for size in (self._layout.marker_size, 12 - self._layout.marker_size):
            for layout in (Layout(size, "little"), Layout(size, "big")):
                if layout != self._layout and self._fits(layout):
                    return _advice(layout, self._layout)
        return None

    def _fits(self, layout: Layout) -> bool:
        marker = self._head[: layout.marker_size]
        length = abs(layout.length(marker))
        if self._start is None:
            is_likely = 0 < length < (2**31 if layout.marker_size == 8 else self._size)
            return len(marker) == layout.marker_size and is_likely
        offset = self._start + layout.marker_size + length
        if not length or offset >= self._intake.size():
            return False
        return self._intake.read_at(offset, layout.marker_size) == layout.marker(length)


def _advice(found: Layout, ours: Layout) -> str:
    facts, keywords = [], []
    if found.byte_order != ours.byte_order:
        facts.append(f"is in the other byte order, {found.byte_order}-endian")
        keywords.append(f'convert="{found.byte_order}_endian"')
    if found.marker_size != ours.marker_size:
        facts.append(f"has {found.marker_size}-byte markers")
        keywords.append(f"record_marker={found.marker_size}")
    return f"The file {' and '.join(facts)}: open it with {', '.join(keywords)}"


def backspace(connection: Connection) -> None:
    intake, place, layout = connection.intake, connection.place, layout_of(connection.specifiers)
    offset, size, is_first = intake.tell(), layout.marker_size, False
    if not offset:
        return
    while not is_first:
        length = layout.length(intake.read_at(offset - size, size)) if offset >= size else 0
        start, is_first = offset - 2 * size - abs(length), length >= 0
        if start < 0 or abs(layout.length(intake.read_at(start, size))) != abs(length):
            raise BadDataError(
                f"No record ends at byte {offset} of {connection}, so it cannot be backspaced.\n"
                "The file is damaged, or needs another convert= or record_marker=.",
                unit=connection.unit,
                record=place.passed,
            )
        offset = start
    intake.seek(offset)
    place.passed = place.passed - 1 if place.passed else None if offset else 0
