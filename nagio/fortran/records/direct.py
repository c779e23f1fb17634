"""Direct access: records of one length, with no markers or line ends, found by their number."""

from nagio.errors import NagValueError
from nagio.fortran.errors import BadDataError
from nagio.fortran.records.sources import RecordSource
from nagio.fortran.records.unformatted import ByteSource
from nagio.units.adapters.text import Characters
from nagio.units.connections.connection import Connection
from nagio.units.connections.read_buffer import BLOCK

_LAST_OFFSET = 2**63 - 1


def length_of(connection: Connection) -> int:
    return connection.specifiers.recl or 1


def begin(connection: Connection, job: str, is_unformatted: bool, rec: int | None) -> bool:
    """Begin a statement's job. Returns whether it counts in bytes, as direct records do too."""
    is_binary = is_unformatted or connection.specifiers.frames_records
    is_binary = is_binary or (rec is not None and not _counts_characters(connection))
    connection.begin(job, is_binary)
    connection.note_form(is_unformatted)
    return is_binary


def go_to(connection: Connection, record: int) -> None:
    if record * length_of(connection) > _LAST_OFFSET:
        raise NagValueError(f"Record {record} of {connection} lies beyond any file's size.")
    connection.buffer.seek((record - 1) * length_of(connection))


def _counts_characters(connection: Connection) -> bool:
    return not connection.info().closed and type(connection.adapter) is Characters


def _never_written(source: RecordSource, connection: Connection) -> BadDataError:
    count = -(-connection.buffer.size() // length_of(connection))
    complaint = f"The record was never written; the file ends with record {count}"
    return source.bad_data(complaint, fault="no record")


class DirectLines(RecordSource):
    """Formatted records, from the one numbered `record` on.

    With `takes_gaps`, as for compiled Fortran, one that was passed over reads as its zeros.
    """

    def __init__(self, connection: Connection, record: int, takes_gaps: bool = False) -> None:
        self.unit = connection.unit
        self._connection, self._record, self._takes_gaps = connection, record - 1, takes_gaps

    @property
    def number(self) -> int:
        return self._record

    def read(self) -> str:
        connection, length = self._connection, length_of(self._connection)
        self._record += 1
        go_to(connection, self._record)
        data = connection.buffer.read_at(connection.buffer.tell(), length)
        if not (data if self._takes_gaps else data.strip(b"\0")):
            raise _never_written(self, connection)
        go_to(connection, self._record + 1)
        connection.bookmark.go_on_at(self._record + 1)
        return data.decode(connection.encoding or "utf-8", "surrogateescape")

    def look_ahead(self, size: int) -> tuple[bytes | bytearray, int]:
        return self._connection.buffer.look_ahead(size)

    def passed(self, size: int, records: int) -> None:
        self._connection.buffer.skip(size)
        self._record += records
        self._connection.bookmark.go_on_at(self._record + 1)

    def __str__(self) -> str:
        return str(self._connection)


class DirectRecord(ByteSource):
    """One unformatted record."""

    def __init__(self, connection: Connection, record: int, takes_gaps: bool = False) -> None:
        super().__init__(connection)
        self._record, self._length = record, length_of(connection)
        go_to(connection, record)
        is_gap = not takes_gaps and connection.bookmark.was_skipped(record) and self._is_all_zeros()
        if is_gap or not self._buffer.want(1):
            raise _never_written(self, connection)

    @property
    def number(self) -> int:
        return self._record

    @property
    def left(self) -> int:
        return self._length - self._taken

    def fill(self, memory: memoryview) -> None:
        if self.left < len(memory):
            raise self._too_short(self._length, self._taken + len(memory))
        if self._read_into(memory) < len(memory):
            complaint = f"The file ends after {self._taken} bytes of the record"
            raise self.bad_data(complaint, fault="cut record")

    def _is_all_zeros(self) -> bool:
        start, stop = self._buffer.tell(), self._buffer.tell() + self._length
        pieces = (
            self._buffer.read_at(at, min(BLOCK, stop - at)) for at in range(start, stop, BLOCK)
        )
        return not any(piece.strip(b"\0") for piece in pieces)

    def rest(self) -> bytes:
        self._buffer.want(size := max(0, self.left))
        self._taken += size
        return self._buffer.take(size)

    def end(self) -> None:
        self._buffer.seek(self._record * self._length)
        self._connection.bookmark.go_on_at(self._record + 1)
