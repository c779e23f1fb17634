"""Direct access: records of one length, with no markers or line ends, found by their number."""

import bisect

from nagio.errors import NagValueError
from nagio.fortran.errors import BadDataError
from nagio.fortran.records.sources import Source
from nagio.fortran.records.unformatted import ByteSource
from nagio.support import memory
from nagio.units.connections.connection import Connection

_LAST_OFFSET = 2**63 - 1


def length_of(connection: Connection) -> int:
    return connection.specifiers.recl or 1


def go_to(connection: Connection, record: int) -> None:
    if record * length_of(connection) > _LAST_OFFSET:
        raise NagValueError(f"Record {record} of {connection} lies beyond any file's size.")
    connection.intake.seek((record - 1) * length_of(connection))


def note_written(connection: Connection, first: int, count: int, old_size: int) -> None:
    """Keep track of the records that WRITEs have passed over, which the file holds as zeros."""
    gaps, last = connection.place.gaps, first + count - 1
    if first > (unwritten := -(-old_size // length_of(connection)) + 1):
        gaps.append((unwritten, first - 1))
    start = stop = bisect.bisect_left(gaps, first, key=lambda gap: gap[1])
    while stop < len(gaps) and gaps[stop][0] <= last:
        stop += 1
    if start < stop:
        ends = (gaps[start][0], first - 1), (last + 1, gaps[stop - 1][1])
        gaps[start:stop] = [gap for gap in ends if gap[0] <= gap[1]]
    connection.place.next_record = last + 1


def require_room(connection: Connection, old_size: int) -> None:
    """A file in memory holds each byte that a WRITE passes over."""
    if connection.disk_file is None and (connection.file is None or connection.file.name):
        memory.require(connection.intake.tell() - old_size, f"The gap in {connection}")


def _never_written(source: Source, connection: Connection) -> BadDataError:
    count = -(-connection.intake.size() // length_of(connection))
    return source.bad_data(f"The record was never written; the file ends with record {count}")


class Fields(Source):
    """Formatted records, from the one numbered `record` on."""

    def __init__(self, connection: Connection, record: int) -> None:
        self.unit = connection.unit
        self._connection, self._record = connection, record - 1

    @property
    def number(self) -> int:
        return self._record

    def read(self) -> str:
        connection, length = self._connection, length_of(self._connection)
        self._record += 1
        go_to(connection, self._record)
        data = connection.intake.read_at(connection.intake.tell(), length)
        if not data.strip(b"\0"):
            raise _never_written(self, connection)
        go_to(connection, self._record + 1)
        connection.place.next_record = self._record + 1
        return data.decode(connection.encoding or "utf-8", "surrogateescape")

    def __str__(self) -> str:
        return str(self._connection)


class Slot(ByteSource):
    """One unformatted record."""

    def __init__(self, connection: Connection, record: int) -> None:
        super().__init__(connection)
        self._record, self._length = record, length_of(connection)
        gaps = connection.place.gaps
        gap = bisect.bisect_left(gaps, record, key=lambda gap: gap[1])
        go_to(connection, record)
        if (gap < len(gaps) and gaps[gap][0] <= record) or not self._intake.want(1):
            raise _never_written(self, connection)

    @property
    def number(self) -> int:
        return self._record

    def fill(self, buffer: memoryview) -> None:
        if self._length < self._taken + len(buffer):
            raise self._too_short(self._length)
        if self._read_into(buffer) < len(buffer):
            raise self.bad_data(f"The file ends after {self._taken} bytes of the record")

    def rest(self) -> bytes:
        self._intake.want(size := max(0, self._length - self._taken))
        self._taken += size
        return self._intake.take(size)

    def finish(self) -> None:
        self._connection.place.next_record = self._record + 1
