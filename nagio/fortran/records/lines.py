"""Formatted records that are lines of text: those of sequential and of stream access."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from nagio.errors import UnitError
from nagio.fortran.records import line_ends
from nagio.fortran.records.sources import LONGEST_RECORD, RecordSource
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


class Lines(RecordSource):
    """One statement's view of a connection, whose job has begun.

    With `verbatim`, as for compiled Fortran, a byte-order mark and a final Ctrl-Z are data.
    """

    def __init__(self, connection: Connection, verbatim: bool = False) -> None:
        self.unit = connection.unit
        self._connection, self._buffer = connection, connection.buffer
        self._bookmark, self._verbatim = connection.bookmark, verbatim
        if connection.wide is None and not verbatim:
            line_ends.detect_encoding(connection)
        self._encoding = connection.wide or connection.encoding or "utf-8"
        self.has_code_page = self._encoding != "utf-8"

    @property
    def number(self) -> int | None:
        bookmark = self._bookmark
        if bookmark.passed is None and self._connection.adapter.seekable:
            with suppress(UnitError):
                bookmark.recount(line_ends.count_lines(self._connection))
        is_within = self.continues or bookmark.is_within_record
        return None if bookmark.passed is None else bookmark.passed + is_within

    def read(self, limit: int = LONGEST_RECORD) -> str:
        """The next record, without its line end. One of over `limit` bytes is bad data."""
        length, end = line_ends.next_line(self._buffer, self._connection.wide, limit)
        text = self._text(length, end)
        self._pass(length, end)
        if length > limit:
            raise self.bad_data(f"The record is longer than the limit of {limit} bytes")
        return text

    def read_piece(self, separator: bytes) -> str:
        buffer, wide = self._buffer, self._connection.wide
        length, end = line_ends.next_line(buffer, wide, _PIECE)
        if end is not None:
            text = self._text(length, end)
            self._pass(length, end)
            return text
        span = buffer.index, buffer.index + length
        last = max(buffer.data.rfind(mark, *span) for mark in (b" ", b"\t", separator))
        if wide or last < 0:
            return self.read()
        self.continues = True
        self._bookmark.pass_records(0)
        data = buffer.take(last + 1 - buffer.index)
        return self._unmarked(data.decode(self._encoding, "surrogateescape"))

    def skip_rest(self) -> None:
        skipped = 0
        while self.continues:
            length, end = line_ends.next_line(self._buffer, None, _PIECE)
            if end is not None:
                self._pass(length, end)
                return
            skipped += self._buffer.skip(length)
            if skipped > LONGEST_SKIP:
                raise self.bad_data(f"Over {LONGEST_SKIP} bytes of the record are left unread")

    def give_up(self) -> None:
        if self._bookmark.is_within_record:
            self.read()
        self.skip_rest()

    def preview(self) -> bytes:
        try:
            return self.peek()[0]
        finally:  # nothing has been read, not even the end of the file
            self._bookmark.pass_records(0, self._bookmark.unended)

    def peek(self) -> tuple[bytes, int]:
        """For a non-advancing READ: the record in UTF-8, and where the unit stands in it."""
        bookmark, buffer = self._bookmark, self._buffer
        if bookmark.rest is not None:
            return bookmark.rest
        length, end = line_ends.next_line(buffer, self._connection.wide, LONGEST_RECORD)
        text = self._text(length, end) if length <= LONGEST_RECORD else self.read()
        self.is_unended = end == 0
        mark = _BOM.encode(self._connection.wide or "utf-8")
        if not self._verbatim and buffer.data.startswith(mark, buffer.index):
            buffer.advance(len(mark))
        rest = text.encode("utf-8", "surrogateescape"), 0
        bookmark.stop_reading_at(bookmark.read_so_far or 0, rest)
        return rest

    def stop_after(self, size: int) -> None:
        """Leave the unit so many bytes further on in the record that `peek` gave."""
        data, start = self.peek()
        text = data[start : start + size].decode("utf-8", "surrogateescape")
        self._buffer.skip(len(text.encode(self._encoding, "surrogateescape")))
        so_far = (self._bookmark.read_so_far or 0) + size
        self._bookmark.stop_reading_at(so_far, (data, start + size))

    def look_ahead(self, size: int) -> tuple[bytes | bytearray, int]:
        if self._connection.wide or self.continues:
            return super().look_ahead(size)
        return self._buffer.look_ahead(size)

    def passed(self, size: int, records: int) -> None:
        self._buffer.skip(size)
        if records:
            self._bookmark.pass_records(records)

    def __str__(self) -> str:
        return str(self._connection)

    def _text(self, length: int, end: int | None) -> str:
        start, wide = self._buffer.index, self._connection.wide
        if length > LONGEST_RECORD or end is None:
            return ""
        data = self._buffer.data[start : start + length]
        # It may start any record, since files get joined.
        if data.startswith(b"\xef\xbb\xbf") and not (wide or self._verbatim):
            self._encoding = "utf-8"
            self._buffer.adapter.trust_mark_of_utf8()
        text = self._unmarked(data.decode(self._encoding, "replace" if wide else "surrogateescape"))
        if end == 0:
            text = text if self._verbatim else text.removesuffix("\x1a")
            if not (text or self.continues or self._bookmark.read_so_far):
                self._bookmark.meet_end()
                raise self.end_of_file()
        return text

    def _unmarked(self, text: str) -> str:
        return text if self._verbatim else text.removeprefix(_BOM)

    def _pass(self, length: int, end: int | None) -> None:
        self._buffer.advance(length + (end or 0))
        self._bookmark.pass_records(1, unended=end == 0)
        self.continues, self.is_unended = False, end == 0


def backspace(connection: Connection) -> None:
    """Go to the start of the line before the position, or of the one that it is in."""
    bookmark, buffer = connection.bookmark, connection.buffer
    if connection.wide is None:
        line_ends.detect_encoding(connection)
    if bookmark.read_so_far != 0 and buffer.tell():
        offset, has_end = line_ends.start_of_line_before(connection)
        buffer.seek(offset)
        if bookmark.passed and (has_end or bookmark.unended):
            bookmark.recount(bookmark.passed - 1)
        elif not bookmark.is_within_record:
            bookmark.recount(None if offset else 0)
    bookmark.pass_records(0)
