"""What the editors read their records from."""

import re

from nagio.fortran.errors import BadDataError, EndOfFileError, EndOfRecordError
from nagio.support.text import printable
from nagio.units.connections.connection import Connection

LONGEST_RECORD = 1 << 26

_NOTHING = b"", 0


class RecordSource:
    """The text records of one READ.

    Attributes
    ----------
    continues : bool
        Whether what `read_piece` gave last was not the end of its record.
    is_unended : bool
        Whether the file ends within the record that was read last.
    has_code_page : bool
        Whether what `look_ahead` shows is in an encoding other than UTF-8.
    fault : str
        The kind of the last fault in the records, from which gfortran's IOSTAT follows.
    """

    continues = is_unended = has_code_page = False
    fault = ""
    _blamed: int | None = None
    unit: int | None = None

    @property
    def number(self) -> int | None:
        """The number of the record that was read last, if there is a way to tell."""
        raise NotImplementedError

    def read(self) -> str:
        """The next record, without its line end."""
        raise NotImplementedError

    def read_piece(self, separator: bytes) -> str:
        """Like `read`, but a long record may come in pieces that end in a blank or `separator`."""
        return self.read()

    def preview(self) -> bytes:
        """The next record in UTF-8. The unit stays before it."""
        raise NotImplementedError

    def blame(self, record: int | None) -> None:
        """Make `bad_data` name this record, though later ones have been looked at."""
        self._blamed = record

    def skip_rest(self) -> None:
        """Pass over the pieces that remain of the record."""

    def give_up(self) -> None:
        """After a failure, leave the unit at the start of a record, if that can be done."""

    def look_ahead(self, size: int) -> tuple[bytes | bytearray, int]:
        """For the compiled code: a buffer of any length, and where in it the next record starts."""
        return _NOTHING

    def passed(self, size: int, records: int) -> None:
        """Note how much of what `look_ahead` showed has been read."""

    def end(self) -> None:
        """The statement has all its items."""
        self.skip_rest()

    def bad_data(self, complaint: str, where: str = "", fault: str = "") -> BadDataError:
        """The error for a fault in the record that was read last. `fault` names its kind."""
        record = self._blamed or self.number
        detail = f"Bad data in {_named(record)} of {self}{where}.\n{complaint}."
        self.fault = fault
        return BadDataError(detail, unit=self.unit, record=record)

    def end_of_file(self, complaint: str = "") -> EndOfFileError:
        passed = self.number
        record = None if passed is None else passed + 1
        detail = f"End of file on {self}" + (f": there is no record {record}." if record else ".")
        return EndOfFileError(f"{detail}\n{complaint}".strip(), unit=self.unit, record=record)

    def end_of_record(self, size: int) -> EndOfRecordError:
        return end_of_record(self, self.unit, self.number, size)


def end_of_record(
    file: object, unit: int | None, record: int | None, size: int
) -> EndOfRecordError:
    detail = f"End of record: {_named(record)} of {file} is shorter than the fields."
    error = EndOfRecordError(detail, unit=unit, record=record)
    error.size = size
    return error


class InternalFile(RecordSource):
    """The lines of a string."""

    def __init__(self, text: str) -> None:
        self._lines = re.split(r"\r\n|\n|\r", text) if "\r" in text else text.split("\n")
        if len(self._lines) > 1 and not self._lines[-1]:
            self._lines.pop()
        self._passed = 0

    @property
    def number(self) -> int:
        return self._passed

    def read(self) -> str:
        if self._passed == len(self._lines):
            raise self.end_of_file()
        self._passed += 1
        return self._lines[self._passed - 1]

    def preview(self) -> bytes:
        text = self.read()
        self._passed -= 1
        return text.encode("utf-8", "surrogateescape")

    def passed(self, size: int, records: int) -> None:
        self._passed += records

    def __str__(self) -> str:
        return "the internal file"


def title_of(connection: Connection) -> str:
    """What a message calls the file."""
    return f"'{printable(connection.name)}'" if connection.name else str(connection)


def _named(record: int | None) -> str:
    return f"record {record}" if record else "a record"
