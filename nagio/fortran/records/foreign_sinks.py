"""Lays out a WRITE as Intel's and DEC's types of record, or under their carriage control."""

from collections.abc import Iterable

from nagio.fortran.records import foreign
from nagio.fortran.records.markers import Data
from nagio.fortran.records.sinks import ByteSink, RecordSink, TextSink

# For the first character of a record: what comes before the rest, and what after it.
_CARRIAGE = {
    b"+": (b"", b"\r"),
    b"0": (b"\n\n", b"\r"),
    b"1": (b"\f", b"\r"),
    b"$": (b"\n", b""),
    b"\0": (b"", b""),
    b"": (b"", b"\r"),
}
_NEXT_LINE = b"\n", b"\r"


class ForeignTextSink(TextSink):
    """It is given whole records, in which a line feed is data, and then any part of another."""

    def put_records(self, records: Iterable[bytes]) -> None:
        for record in records:
            self._put(record, is_whole=True)
            self._records, self._so_far = self._records + 1, None

    def put_lines(self, data: bytes, records: int, is_open: bool | None = None) -> None:
        self._put(data, is_whole=False)

    def _put(self, text: bytes, is_whole: bool) -> None:
        specifiers, job = self._specifiers, self._begun()
        if self._is_first:
            self._is_first, self._so_far = False, self._connection.bookmark.written_so_far
        if specifiers.frames_records:
            if not is_whole:
                raise self._connection.refusal(
                    f'has recordtype="{specifiers.recordtype}", so each WRITE must end its record'
                )
            data = job.encoded(text.decode("utf-8", "surrogateescape"), self._connection.encoding)
            self._check_length(len(data))
            self._check_padding((specifiers.recl or 0) * (specifiers.recordtype == "fixed"))
            self._write(foreign.framed(data, specifiers))
        elif specifiers.carriagecontrol != "fortran":
            job.write(text)
        elif text or is_whole:
            is_begun = self._so_far is not None
            before, after = (b"", b"\r") if is_begun else _CARRIAGE.get(text[:1], _NEXT_LINE)
            job.write(before + text[not is_begun :] + after * is_whole)
            self._so_far = (self._so_far or 0) + len(text)


class ForeignByteSink(ByteSink):
    """It holds the whole record, which it frames at the end."""

    def start(self, length: int | None) -> None:
        self._check_length(length or 0)
        self._record = bytearray()

    def put(self, data: Data) -> None:
        self._record += data
        self._check_length(len(self._record))

    def commit(self) -> None:
        specifiers = self._specifiers
        if specifiers.recordtype == "stream_lf" and b"\n" in self._record:
            raise self._connection.refusal(
                'has recordtype="stream_lf", so a byte of 10 among these items would end the record'
            )
        self._check_padding((specifiers.recl or 0) * (specifiers.recordtype == "fixed"))
        self._write(foreign.framed(bytes(self._record), specifiers))
        self._records = 1
        RecordSink.commit(self)
