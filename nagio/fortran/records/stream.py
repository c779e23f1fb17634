"""Unformatted stream access: bytes, and no records."""

from nagio.errors import NagTypeError
from nagio.fortran.errors import EndOfFileError
from nagio.fortran.records.unformatted import ByteSource
from nagio.units.connections.connection import Connection


class StreamBytes(ByteSource):
    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._start = self._buffer.tell() if connection.adapter.seekable else None

    @property
    def number(self) -> None:
        return None

    def fill(self, memory: memoryview) -> None:
        if self._read_into(memory) < len(memory):
            where = "" if self._start is None else f" from position {self._start + 1}"
            detail = (
                f"End of file on {self}: the items need more than the {self._taken} bytes{where}."
            )
            self._start = None  # as in gfortran, the unit stays at the end
            raise EndOfFileError(detail, unit=self.unit)

    def rest(self) -> bytes:
        complaint = "holds a str, and a stream has no record to tell its length: use a Character."
        raise NagTypeError(complaint, argument="items")

    def _next_piece(self) -> int:
        buffer = self._buffer
        if self._connection.adapter.seeks_cheaply:
            return max(0, buffer.size() - buffer.tell())
        buffer.want(1 << 20)
        return len(buffer.data) - buffer.index

    def give_up(self) -> None:
        if self._start is not None:
            self._buffer.seek(self._start)
