"""Lays out what one WRITE has edited as the unit's records."""

from collections.abc import Iterable
from contextlib import ExitStack

from nagio.errors import NagMemoryError
from nagio.fortran.records import direct, line_ends, unformatted
from nagio.fortran.records.markers import Data, Framer, layout_of
from nagio.support.memory import describe
from nagio.units.connections import loans
from nagio.units.connections.connection import Connection
from nagio.units.connections.write_job import WriteJob
from nagio.units.files.spooling import Spool

MOST_PADDING_IN_MEMORY = 1 << 28

_JOINED = 1 << 16  # smaller pieces go out in one write


class RecordSink:
    """Its job begins only when there is data, so a faulty item leaves the unit as it was.

    The unit's lock is held. `commit` or `abandon` is the last call.

    Attributes
    ----------
    fault : str
        The kind of the last refusal, from which gfortran's IOSTAT follows.
    """

    fault = ""

    def __init__(self, connection: Connection, rec: int | None, pos: int | None) -> None:
        self._connection, self._rec, self._pos = connection, rec, pos
        self._specifiers = connection.specifiers
        self._job: WriteJob | None = None
        self._held = bytearray()
        self._is_binary = self._is_unformatted = self._ends_file = False
        self._records = self._old_size = 0
        self._so_far: int | None = None

    def commit(self) -> None:
        connection = self._connection
        job = self._begun()
        self._let_go()
        job.commit()
        bookmark = connection.bookmark
        if self._rec:
            old_count = -(-self._old_size // direct.length_of(connection))
            bookmark.note_written(self._rec, self._records, old_count)
        else:
            bookmark.pass_records(self._records)
            bookmark.stop_writing_at(self._so_far)

    def offer_loan(self) -> None:
        if self._connection.last_job == "write":
            loans.offer(self._connection, writes=True)

    def abandon(self) -> None:
        if self._job:
            self._job.abandon()
        self._connection.leave_turn()

    def _write(self, data: Data) -> None:
        if len(data) < _JOINED:
            self._held += data
        if len(data) >= _JOINED or len(self._held) >= _JOINED:
            self._let_go()
        if len(data) >= _JOINED:
            self._begun().write(memoryview(data))

    def _let_go(self) -> None:
        data, self._held = bytes(self._held), bytearray()
        self._begun().write(data)

    def _pad(self, byte: bytes, count: int) -> None:
        for left in range(count, 0, -_JOINED):
            self._write(byte * min(left, _JOINED))

    def _check_length(self, size: int) -> None:
        if (length := self._specifiers.recl) is not None and size > length:
            kind = "record" if self._is_unformatted else "line"
            self.fault = (
                "long direct record" if self._rec and self._is_unformatted else f"long {kind}"
            )
            complaint = f"has recl={length}, and this record would have {size} bytes or more"
            if self._is_unformatted:
                complaint += unformatted.words_hint(length, size)
            raise self._connection.refusal(complaint)

    def _check_padding(self, size: int) -> None:
        """A file in memory holds each byte that a WRITE passes over or pads with."""
        connection = self._connection
        is_scratch = connection.file is not None and not connection.file.name
        if size > MOST_PADDING_IN_MEMORY and connection.disk_file is None and not is_scratch:
            raise NagMemoryError(
                f"This WRITE would add {describe(size)} of padding to {connection}. For a file in "
                f"memory the limit is {describe(MOST_PADDING_IN_MEMORY)}: use a smaller recl or "
                "position, or a file on disk."
            )

    def _begun(self) -> WriteJob:
        if self._job:
            return self._job
        connection = self._connection
        self._is_binary = direct.begin(connection, "write", self._is_unformatted, self._rec)
        overwrites = False
        if self._rec or (self._specifiers.access == "stream" and connection.adapter.seekable):
            overwrites = self._position()
        elif self._pos:
            connection.go_to(self._pos - 1)
        elif connection.wide is None and not self._is_unformatted and self._follows_old_text():
            line_ends.detect_encoding(connection)
        self._job = WriteJob(connection, self._is_binary, overwrites)
        return self._job

    def _follows_old_text(self) -> bool:
        buffer = self._connection.buffer
        return buffer.adapter.seekable and buffer.adapter.marks_are_offsets and buffer.tell() > 0

    def _position(self) -> bool:
        """Returns whether the rest of the file stays."""
        connection = self._connection
        try:
            if connection.adapter.appends and (self._rec or self._pos):
                raise connection.refusal("only appends, so it cannot be written at a position")
            if self._rec:
                direct.go_to(connection, self._rec)
            elif self._pos:
                connection.go_to(self._pos - 1)
            self._old_size = connection.buffer.size()
            gap = connection.buffer.tell() - self._old_size
            self._check_padding(gap)
        except BaseException:
            connection.abandon()
            raise
        return not self._ends_file or gap > 0


class TextSink(RecordSink):
    """For formatted records. Their text comes in UTF-8."""

    def __init__(
        self, connection: Connection, rec: int | None, pos: int | None, advances: bool
    ) -> None:
        super().__init__(connection, rec, pos)
        self._ends_file = advances and not rec
        self._is_first = True

    def encoded(self, text: str) -> bytes:
        return WriteJob(self._connection).encoded(text, None)

    def put_lines(self, data: bytes, records: int, is_open: bool | None = None) -> None:
        """For sequential and stream access: text that holds so many line feeds.

        `is_open` says whether a CLOSE is to end the last record. By default it does if need be.
        """
        if self._specifiers.recl is not None:
            first, *others = data.decode("utf-8", "surrogateescape").split("\n")
            self._check_length(max([(self._so_far or 0) + len(first), *map(len, others)]))
        job = self._begun()
        if self._is_first:
            self._is_first, bookmark = False, self._connection.bookmark
            self._so_far = bookmark.written_so_far
            if bookmark.unended:  # the last record lacks its end, and must not be added to
                data = b"\n" + data
        job.write(data)
        if records:
            self._records += records
            self._so_far = len(data) - 1 - data.rfind(b"\n") or None
        elif data or not self._records:
            self._so_far = (self._so_far or 0) + len(data)
        if is_open is not None:
            self._so_far = (self._so_far or 0) if is_open else None

    def put_padded(self, data: bytes, records: int) -> None:
        """For direct access: so many records of ASCII, each of the right length."""
        self._write(data)
        self._records += records

    def put_records(self, records: Iterable[bytes]) -> None:
        """For direct access: whole records, in which a line feed is data."""
        job, connection = self._begun(), self._connection
        texts = [record.decode("utf-8", "surrogateescape") for record in records]
        encoding = connection.encoding if self._is_binary else None
        sized = [(job.encoded(text, encoding), len(text)) for text in texts]
        sized = [(data, len(data) if self._is_binary else size) for data, size in sized]
        for _, size in sized:
            self._check_length(size)
        length = direct.length_of(connection)
        self._check_padding(sum(length - size for _, size in sized))
        for data, size in sized:
            self._write(data)
            self._pad(b" ", length - size)
        self._records += len(sized)


class ByteSink(RecordSink):
    """For one unformatted record, or for bytes with stream access.

    Compiled Fortran cannot say how long a record will be. Its first marker is then mended at the
    end, or where the stream does not allow that, the record is put together aside.
    """

    def __init__(self, connection: Connection, rec: int | None, pos: int | None) -> None:
        super().__init__(connection, rec, pos)
        self._is_unformatted = True
        self._size = 0
        self._framer: Framer | None = None
        self._aside: Spool | None = None
        self._cleanup = ExitStack()

    def start(self, length: int | None) -> None:
        """The first call, with the number of bytes to come if that is known."""
        self._check_length(length or 0)
        if self._rec:
            self._check_padding(direct.length_of(self._connection) - (length or 0))
        self._begun()
        if self._specifiers.access != "sequential":
            return
        if length is None and not self._can_mend():
            self._aside = self._cleanup.enter_context(Spool())
        else:
            self._framer = self._new_framer(length)

    def put(self, data: Data) -> None:
        self._size += len(data)
        self._check_length(self._size)
        if self._aside:
            self._aside.write(data)
        else:
            (self._framer.put if self._framer else self._write)(data)

    def commit(self) -> None:
        with self._cleanup:
            if aside := self._aside:
                self._framer = self._new_framer(self._size)
                aside.seek(0)
                while data := aside.read(16 * _JOINED):
                    self._framer.put(data)
        if self._framer:
            self._framer.close()
        if self._rec:
            self._pad(b"\0", direct.length_of(self._connection) - self._size)
        self._records = 1
        super().commit()

    def abandon(self) -> None:
        with self._cleanup:
            super().abandon()

    def _can_mend(self) -> bool:
        connection = self._connection
        is_packed = connection.file and connection.file.packed
        return connection.adapter.seekable and not (connection.adapter.appends or is_packed)

    def _new_framer(self, length: int | None) -> Framer:
        layout = layout_of(self._specifiers)
        usual = unformatted.LONGEST_SUBRECORD if layout.marker_size == 4 else 2**62
        longest = self._specifiers.longest_subrecord or usual
        return Framer(layout, longest, length, self._write, self._mend)

    def _mend(self, distance: int, marker: bytes) -> None:
        self._let_go()
        self._begun().overwrite(distance, marker)
