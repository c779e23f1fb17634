"""A unit as Fortran sees it: a sequence of records, with one position among them."""

import re
import weakref
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from nagio.errors import UnitError
from nagio.fortran.errors import BadDataError, EndOfFileError
from nagio.manager import FileObjManager
from nagio.units import access, streams
from nagio.units.connection import Connection, Mark, StandardConnection

LONGEST_RECORD = 1 << 26

_HEAD = 8  # the bytes that tell the encoding
_FIRST_PIECE = 1 << 10
_PIECE = 1 << 16
_REMEMBERED = 256  # the BACKSPACEs in a row that need no pass over the file
_RECORD_END = re.compile(rb"\r\n|\n|\r(?=.)", re.DOTALL)
_BOM = "\ufeff".encode()
_CONTROL_Z = b"\x1a"
_WIDE_ENCODINGS = {
    "utf-32-le": re.compile(rb"\xff\xfe\0\0"),
    "utf-32-be": re.compile(rb"\0\0\xfe\xff"),
    "utf-16-le": re.compile(rb"\xff\xfe|(?:[\t\r -~]\0)+\n\Z|(?:[\t\r -~]\0){4}"),
    "utf-16-be": re.compile(rb"\xfe\xff|(?:\0[\t\r -~])+\0\n\Z|(?:\0[\t\r -~]){4}"),
}


@dataclass
class _Position:
    """What the last statement knew. It holds for as long as the unit is at `mark`."""

    mark: Mark | None = None
    passed: int | None = None
    """How many records lie before the position, if that is known."""
    starts: deque[Mark] = field(default_factory=lambda: deque(maxlen=_REMEMBERED))
    """Where the last of them start."""
    past_end: bool = False
    mid_record: bool = False


_positions: "weakref.WeakKeyDictionary[Connection, _Position]" = weakref.WeakKeyDictionary()


@contextmanager
def reading(unit: int, manager: FileObjManager) -> Iterator["Records"]:
    with access.reading(unit, manager) as connection, Records(connection) as records:
        yield records


@contextmanager
def writing(unit: int, manager: FileObjManager) -> Iterator["Records"]:
    with access.writing(unit, manager) as connection, Records(connection) as records:
        yield records


class Records:
    """One statement's use of a connection, whose lock the caller holds. A context manager."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._at = _positions.get(connection) or _Position()
        here = connection.mark()
        if self._at.mark != here:  # the first statement, or something else has moved the unit
            self._at = _Position(here, passed=0 if _is_start(here) else None)

    def __enter__(self) -> "Records":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._at.mark = self._connection.mark()
        _positions[self._connection] = self._at

    @property
    def number(self) -> int | None:
        """The number of the record that was read last, if there is a way to tell."""
        if self._at.passed is None and self._connection.mark().offset is not None:
            with suppress(UnitError):
                self._at.passed = self._recount()
        return self._at.passed

    def read(self, limit: int = LONGEST_RECORD) -> str:
        """The next record, without its line end. One of over `limit` bytes is bad data."""
        start = self._connection.mark()
        if self._at.passed == 0:
            self._detect_encoding()
        data = self._take_record(limit)
        if data is None:
            self._at.past_end = True
            raise self._end_of_file()
        self._note_record(start)
        if len(data) > limit:
            raise self.bad_data(f"The record is longer than the limit of {limit} bytes")
        return self._decoded(data)

    def write(self, text: str, advance: bool = True) -> None:
        """Write the lines of `text` as records. Without `advance`, the last stays unfinished."""
        if self._at.passed == 0 and not self._at.mid_record:
            self._drop_old_content()
        lines = text.split("\n")
        for number, line in enumerate(lines, 1):
            if not self._at.mid_record:
                self._note_record(self._connection.mark())
            self._at.mid_record = number == len(lines) and not advance
            self._connection.write(line if self._at.mid_record else line + "\n")

    def finish_record(self) -> None:
        """End the record that a non-advancing WRITE left open, if there is one."""
        if self._at.mid_record:
            self.write("")

    def end_file(self) -> None:
        self.finish_record()
        if self._connection.can_seek():
            self._connection.return_to(self._connection.mark())
            self._connection.start_writing()
        self._at.past_end = True

    def rewind(self) -> None:
        self._connection.check_seekable("rewound")
        self.finish_record()
        self._connection.rewind()
        self._at = _Position(passed=0)

    def backspace(self) -> None:
        self._connection.check_seekable("backspaced")
        self.finish_record()
        if self._at.past_end:  # the end of the file counts as a record
            self._at.past_end = False
            return
        if not self._at.starts:
            self._retrace()
        if self._at.starts:
            self._connection.return_to(self._at.starts.pop())
            if self._at.passed is not None:
                self._at.passed -= 1

    def bad_data(self, complaint: str, where: str = "") -> BadDataError:
        """The error for a fault in the record that was read last."""
        record = self.number
        place = f"record {record}" if record else "a record"
        detail = f"Bad data in {place} of {self._connection}{where}.\n{complaint}."
        return BadDataError(detail, unit=self._connection.unit, record=record)

    def _end_of_file(self) -> EndOfFileError:
        passed = self.number
        record = None if passed is None else passed + 1
        detail = f"End of file on {self._connection}"
        detail += f": there is no record {record}." if record else "."
        return EndOfFileError(detail, unit=self._connection.unit, record=record)

    def _note_record(self, start: Mark) -> None:
        self._at.starts.append(start)
        self._at.past_end = False
        if self._at.passed is not None:
            self._at.passed += 1

    def _detect_encoding(self) -> None:
        head = self._connection.read_line(_HEAD)
        self._connection.unread(head)
        for encoding, pattern in _WIDE_ENCODINGS.items():
            if pattern.match(head):
                self._connection.transcode(encoding)
                break

    def _take_record(self, limit: int) -> bytearray | None:
        """The next record's bytes, or enough of them to show that it is too long."""
        connection, data = self._connection, bytearray()
        piece = connection.read_line(_FIRST_PIECE)
        while piece:
            data += piece
            start = max(0, len(data) - len(piece) - 1)
            may_end = data.find(b"\n", start) >= 0 or data.find(b"\r", start) >= 0  # the faster
            if may_end and (end := _RECORD_END.search(data, start)):
                connection.unread(bytes(data[end.end() :]))
                del data[end.start() :]
                return data
            if len(data) > limit + 1:
                return data
            # Byte by byte, a long record would take minutes. The surplus stays on the unit.
            in_blocks = len(data) >= _FIRST_PIECE and not connection.reads_lines_quickly
            piece = connection.read(_PIECE) if in_blocks else connection.read_line(_PIECE)
        data = data.removesuffix(_CONTROL_Z)
        return None if data in (b"", _BOM) else data.removesuffix(b"\r")

    def _decoded(self, data: bytearray) -> str:
        if data.startswith(_BOM):  # in any record, since files get joined
            del data[: len(_BOM)]
        try:
            return data.decode()
        except UnicodeError:
            return data.decode(self._connection.declared_encoding or "utf-8", "surrogateescape")

    def _drop_old_content(self) -> None:
        """Make a first record the only one. A stream that only writes may be a log: spare it."""
        connection = self._connection
        if isinstance(connection, StandardConnection) or not streams.can_read(connection.stream):
            return
        if connection.mark().offset == 0:
            connection.rewind()
            connection.start_writing()

    def _retrace(self) -> None:
        """Come to the same place again from the start, to learn where the records start."""
        if self._at.passed == 0:
            return
        self._connection.start_reading()
        passed = self._recount() if self._at.passed is None else self._at.passed
        self.rewind()
        self._connection.start_reading()
        for _ in range(passed):
            self.read()

    def _recount(self) -> int:
        """The number of records before the position. Nothing beyond it is read."""
        connection = self._connection
        here = connection.mark()
        connection.return_to(here)  # refuses, with nothing yet read, if there is no way back
        try:
            connection.rewind()
            connection.start_reading()
            if _plain_offset(here) >= _HEAD:
                self._detect_encoding()
            count, last = _line_ends(self._pieces_up_to(_plain_offset(here)))
            count -= _line_ends([here.unread])[0]
            unterminated = last not in b"\r\n" + _CONTROL_Z and not here.unread
            return count + (unterminated and not connection.read(1))
        finally:
            connection.return_to(here)

    def _pieces_up_to(self, offset: int) -> Iterator[bytes]:
        """Steps that cannot overshoot, as a character is 1 to 4 of a stream's own bytes."""
        budget = 4 * offset  # a device may give data for ever, and never move
        while budget > 0:
            mark = self._connection.mark()
            gap = offset - _plain_offset(mark)
            size = len(mark.unread) or (gap > 0 and min(_PIECE, gap // 4 + (gap < 4)))
            if not size or not (data := self._connection.read(size)):
                return
            budget -= len(data)
            yield data


class InternalRecords:
    """The lines of a string, read as an internal file."""

    def __init__(self, text: str) -> None:
        self._lines = re.split(r"\r\n|\n|\r", text)
        if len(self._lines) > 1 and not self._lines[-1]:
            self._lines.pop()
        self._passed = 0

    def read(self) -> str:
        self._passed += 1
        if self._passed > len(self._lines):
            detail = f"End of file on the internal file: there is no record {self._passed}."
            raise EndOfFileError(detail, record=self._passed)
        return self._lines[self._passed - 1]

    def bad_data(self, complaint: str, where: str = "") -> BadDataError:
        detail = f"Bad data in record {self._passed} of the internal file{where}.\n{complaint}."
        return BadDataError(detail, record=self._passed)


def _line_ends(pieces: Iterable[bytes]) -> tuple[int, bytes]:
    """How many line ends the pieces hold, and their last byte."""
    count, last = 0, b""
    for data in pieces:
        count += data.count(b"\n") + data.count(b"\r") - (last + data).count(b"\r\n")
        last = data[-1:]
    return count, last


def _plain_offset(mark: Mark) -> int:
    """A text stream keeps its decoder's state in the upper bits of its offset."""
    return (mark.offset or 0) % 2**64


def _is_start(mark: Mark) -> bool:
    return not mark.offset and not mark.taken
