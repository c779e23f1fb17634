"""Unformatted stream access: bytes, and no records."""

from nagio.errors import NagTypeError
from nagio.fortran.errors import EndOfFileError
from nagio.fortran.records.unformatted import ByteSource
from nagio.units.connections.connection import Connection
from nagio.units.connections.state import Place


def go_to(connection: Connection, pos: int) -> None:
    """``POS=``, which counts from 1."""
    connection.require_seekable("given a position")
    connection.intake.seek(pos - 1)
    connection.place = Place(passed=0 if pos == 1 else None)
    connection.stepped_back, connection.outlet.end = True, None


class Bytes(ByteSource):
    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self._start = self._intake.tell() if connection.adapter.seekable else None

    @property
    def number(self) -> None:
        return None

    def fill(self, buffer: memoryview) -> None:
        if self._read_into(buffer) < len(buffer):
            where = "" if self._start is None else f" from position {self._start + 1}"
            detail = (
                f"End of file on {self}: the items need more than the {self._taken} bytes{where}."
            )
            self._start = None  # as in gfortran, the unit stays at the end
            raise EndOfFileError(detail, unit=self.unit)

    def rest(self) -> bytes:
        complaint = "holds a str, and a stream has no record to tell its length: use a Character."
        raise NagTypeError(complaint, argument="items")

    def give_up(self) -> None:
        if self._start is not None:
            self._intake.seek(self._start)
