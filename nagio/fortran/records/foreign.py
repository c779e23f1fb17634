"""Intel's and DEC's types of sequential record, which gfortran does not have.

| recordtype | A record is |
|---|---|
| fixed | `recl` bytes, padded with blanks or zeros |
| variable | Between two markers, even if it is text |
| segmented | Segments, each after a count and a flag of two bytes, and padded to an even length |
| stream | Its bytes alone |
| stream_lf | Followed by a line feed, even if it is not text |
"""

from nagio.fortran.errors import BadDataError
from nagio.fortran.records import lines, unformatted
from nagio.fortran.records.markers import layout_of
from nagio.fortran.records.sources import RecordSource
from nagio.fortran.records.unformatted import ByteSource, SequentialRecord
from nagio.units.connections.connection import Connection
from nagio.units.connections.specifiers import Specifiers

_LONGEST_SEGMENT = 2044
_FIRST, _LAST = 1, 2  # the bits of a segment's flag


def framed(data: bytes, specifiers: Specifiers) -> bytes:
    """One record as the file holds it."""
    kind, order = specifiers.recordtype, specifiers.byte_order
    if kind == "fixed":
        return data.ljust(specifiers.recl or 0, b" " if specifiers.form == "formatted" else b"\0")
    if kind == "variable":
        marker = layout_of(specifiers).marker(len(data))
        return marker + data + marker
    if kind != "segmented":
        return data + b"\n"
    parts = []
    for start in range(0, max(len(data), 1), _LONGEST_SEGMENT):
        piece = data[start : start + _LONGEST_SEGMENT]
        flag = _FIRST * (not start) | _LAST * (start + _LONGEST_SEGMENT >= len(data))
        count = len(piece) + 2  # which takes in the flag
        parts += [count.to_bytes(2, order), flag.to_bytes(2, order), piece, b" " * (count % 2)]
    return b"".join(parts)


class ForeignRecord(ByteSource):
    """The next record, which is taken whole before any of its items."""

    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._start = self._buffer.tell() if connection.adapter.seekable else None
        self._is_open = False
        if not self._buffer.want(1):
            connection.bookmark.meet_end()
            raise self.end_of_file()
        self._is_open = True
        try:
            self._data = self._whole(connection.specifiers)
        except BaseException:
            self.give_up()
            raise

    @property
    def number(self) -> int | None:
        passed = self._connection.bookmark.passed
        return None if passed is None else passed + self._is_open

    @property
    def left(self) -> int:
        return len(self._data) - self._taken

    def fill(self, memory: memoryview) -> None:
        if len(memory) > self.left:
            raise self._too_short(len(self._data), self._taken + len(memory))
        memory[:] = self._data[self._taken : self._taken + len(memory)]
        self._taken += len(memory)

    def rest(self) -> bytes:
        data, self._taken = self._data[self._taken :], len(self._data)
        return data

    def look_ahead(self, size: int) -> tuple[bytes, int]:
        return self._data[self._taken : self._taken + size], 0

    def passed(self, size: int, records: int) -> None:
        self._taken += size

    def end(self) -> None:
        self._is_open = False
        self._connection.bookmark.pass_records(1)

    def give_up(self) -> None:
        if self._is_open and self._start is not None:
            self._buffer.seek(self._start)
        elif self._is_open:
            self.end()

    def _at_hand(self, claimed: int) -> int:
        return claimed

    def _whole(self, specifiers: Specifiers) -> bytes:
        if specifiers.recordtype == "fixed":
            return self._exactly(specifiers.recl or 1)
        if specifiers.recordtype == "segmented":
            return self._segments()
        buffer, seen = self._buffer, 0
        while (feed := buffer.data.find(b"\n", buffer.index + seen)) < 0:
            seen = len(buffer.data) - buffer.index
            if not buffer.extend():
                return buffer.take(seen)
        return buffer.take(feed + 1 - buffer.index)[:-1]

    def _segments(self) -> bytes:
        pieces: list[bytes] = []
        while True:
            head = self._exactly(4)
            count, flag = (int.from_bytes(half, self.byte_order) for half in (head[:2], head[2:]))
            if count < 2 or flag > _FIRST | _LAST or bool(flag & _FIRST) == bool(pieces):
                complaint = f"Segment {len(pieces) + 1} has the count {count} and the flag {flag}"
                cause = "The file is damaged, or has another recordtype or byte order"
                raise self.bad_data(f"{complaint}.\n{cause}", fault="markers")
            pieces.append(self._exactly(count - 2 + count % 2)[: count - 2])
            if flag & _LAST:
                return b"".join(pieces)

    def _exactly(self, size: int) -> bytes:
        if not self._buffer.want(size):
            raise self.bad_data("The file ends within the record", fault="cut record")
        return self._buffer.take(size)


class ForeignLines(RecordSource):
    """Formatted records that are of a fixed length, or stand between markers."""

    def __init__(self, connection: Connection) -> None:
        self.unit, self._connection = connection.unit, connection

    @property
    def number(self) -> int | None:
        return self._connection.bookmark.passed

    def read(self) -> str:
        connection = self._connection
        is_marked = connection.specifiers.recordtype == "variable"
        record = (SequentialRecord if is_marked else ForeignRecord)(connection)
        try:
            data = record.rest()
            record.end()
        except BadDataError:
            record.give_up()
            raise
        return data.decode(connection.encoding or "utf-8", "surrogateescape")

    def preview(self) -> bytes:
        """A record cannot be put back on every stream, so the next is taken to hold something."""
        return b"?"

    def __str__(self) -> str:
        return str(self._connection)


def backspace(connection: Connection) -> None:
    specifiers, buffer, bookmark = connection.specifiers, connection.buffer, connection.bookmark
    if specifiers.recordtype in ("variable", "stream_lf"):
        (unformatted if specifiers.recordtype == "variable" else lines).backspace(connection)
        return
    here = buffer.tell()
    if specifiers.recordtype == "fixed":
        passed = max(0, (here - 1) // (specifiers.recl or 1))
        start = passed * (specifiers.recl or 1)
    else:  # a segment has no count at its end, so the records are followed from the start
        buffer.seek(start := 0)
        bookmark.recount(passed := 0)
        while buffer.tell() < here:
            start, passed = buffer.tell(), bookmark.passed or 0
            ForeignRecord(connection).end()
    buffer.seek(start)
    bookmark.recount(passed)
