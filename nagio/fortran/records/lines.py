"""Formatted records that are lines of text: those of sequential and of stream access."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from nagio.errors import UnitError
from nagio.fortran.records import line_ends
from nagio.fortran.records.sources import LONGEST_RECORD, Source
from nagio.manager import FileObjManager
from nagio.units import access
from nagio.units.connections.connection import Connection

LONGEST_SKIP = 1 << 31

_PIECE = 1 << 20
_BOM = "\ufeff"


@contextmanager
def reading(unit: int, manager: FileObjManager) -> Iterator["Lines"]:
    """For a job that reads whole records."""
    connection = access.table_of(manager).use(unit)
    with connection.lock, connection.job("read"):
        yield Lines(connection)


class Lines(Source):
    """One statement's view of a connection, whose job has begun."""

    def __init__(self, connection: Connection) -> None:
        self.unit = connection.unit
        self._connection, self._intake = connection, connection.intake
        self._place = connection.place
        if connection.wide is None:
            line_ends.detect_encoding(connection)
        self._encoding = connection.wide or connection.encoding or "utf-8"

    @property
    def number(self) -> int | None:
        place = self._place
        if place.passed is None and self._connection.adapter.seekable:
            with suppress(UnitError):
                place.passed = line_ends.count_lines(self._connection)
        return None if place.passed is None else place.passed + (self.continues or bool(place.rest))

    def read(self, limit: int = LONGEST_RECORD) -> str:
        """The next record, without its line end. One of over `limit` bytes is bad data."""
        length, end = line_ends.next_line(self._intake, self._connection.wide, limit)
        text = self._text(length, end)
        self._pass(length, end)
        if length > limit:
            raise self.bad_data(f"The record is longer than the limit of {limit} bytes")
        return text

    def read_piece(self, separator: bytes) -> str:
        intake, wide = self._intake, self._connection.wide
        length, end = line_ends.next_line(intake, wide, _PIECE)
        if end is not None:
            text = self._text(length, end)
            self._pass(length, end)
            return text
        span = intake.index, intake.index + length
        last = max(intake.data.rfind(mark, *span) for mark in (b" ", b"\t", separator))
        if wide or last < 0:
            return self.read()
        self.continues, self._place.rest = True, None
        data = intake.take(last + 1 - intake.index)
        return data.decode(self._encoding, "surrogateescape").removeprefix(_BOM)

    def skip_rest(self) -> None:
        skipped = 0
        while self.continues:
            length, end = line_ends.next_line(self._intake, None, _PIECE)
            if end is not None:
                self._pass(length, end)
                return
            skipped += self._intake.skip(length)
            if skipped > LONGEST_SKIP:
                raise self.bad_data(f"Over {LONGEST_SKIP} bytes of the record are left unread")

    def give_up(self) -> None:
        if self._place.rest:
            self.read()
        self.skip_rest()

    def peek(self) -> tuple[str, int]:
        """For a non-advancing READ: the record, and the index at which the unit stands in it."""
        if self._place.rest is None:
            length, end = line_ends.next_line(self._intake, self._connection.wide, LONGEST_RECORD)
            text = self._text(length, end) if length <= LONGEST_RECORD else self.read()
            marks = length - len(self._encoded(text))  # a byte-order mark goes at once
            starts_with_mark = self._intake.data.startswith(self._mark(), self._intake.index)
            self._intake.index += marks if starts_with_mark else 0
            self._place.rest = text, 0
        return self._place.rest

    def stop_at(self, index: int) -> None:
        """Leave the unit at this index of the record that `peek` gave."""
        text, start = self.peek()
        self._intake.skip(len(self._encoded(text[start:index])))
        self._place.rest = text, index

    def look_ahead(self, size: int) -> tuple[bytes | bytearray, int]:
        if self._connection.wide or self.continues:
            return super().look_ahead(size)
        return self._intake.look_ahead(size)

    def passed(self, size: int, records: int) -> None:
        self._intake.skip(size)
        if self._place.passed is not None:
            self._place.passed += records

    def __str__(self) -> str:
        return str(self._connection)

    def _text(self, length: int, end: int | None) -> str:
        start, wide = self._intake.index, self._connection.wide
        if length > LONGEST_RECORD or end is None:
            return ""
        data = self._intake.data[start : start + length]
        if data.startswith(b"\xef\xbb\xbf") and not wide:  # in any record, since files get joined
            self._encoding, self._intake.adapter.code_page = "utf-8", "utf-8"
        text = data.decode(self._encoding, "replace" if wide else "surrogateescape")
        text = text.removeprefix(_BOM)
        if end == 0:
            text = text.removesuffix("\x1a")
            if not (text or self.continues or (self._place.rest and self._place.rest[1])):
                self._place.past_end = True
                raise self.end_of_file()
        return text

    def _pass(self, length: int, end: int | None) -> None:
        place = self._place
        self._intake.index += length + (end or 0)
        place.past_end, place.unended, place.rest, self.continues = False, end == 0, None, False
        if place.passed is not None:
            place.passed += 1

    def _encoded(self, text: str) -> bytes:
        return text.encode(self._encoding, "surrogateescape")

    def _mark(self) -> bytes:
        return _BOM.encode(self._connection.wide or "utf-8")


def backspace(connection: Connection) -> None:
    """Go to the start of the line before the position, or of the one that it is in."""
    place, intake = connection.place, connection.intake
    if connection.wide is None:
        line_ends.detect_encoding(connection)
    if (place.rest and not place.rest[1]) or not intake.tell():
        place.rest = None
        return
    offset, has_end = line_ends.start_of_line_before(connection)
    intake.seek(offset)
    if place.passed and (has_end or place.unended):
        place.passed -= 1
    elif not place.rest:
        place.passed = None if offset else 0
    place.unended, place.rest = False, None
