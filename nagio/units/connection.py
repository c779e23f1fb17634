"""One unit and its stream: the checks, and reading and writing whatever the stream's kind."""

import codecs
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import NamedTuple

from nagio.errors import UnitError
from nagio.support.text import cause_of, printable
from nagio.units import streams
from nagio.units.files import OpenFile
from nagio.units.streams import Stream


class UnitInfo(NamedTuple):
    """What `FileObjManager.inquire` knows about a unit."""

    unit: int
    connected: bool = False
    name: str | None = None
    closed: bool = False
    readable: bool = False
    writable: bool = False
    seekable: bool = False
    owned: bool = False
    """Whether the manager opened the file, and so will close it."""


class Mark(NamedTuple):
    """A place on a unit. Two marks are equal if nothing moved the unit between them."""

    stream_id: int
    offset: int | None
    """What the stream's ``tell`` said, if it is seekable."""
    taken: int
    """Otherwise, how many bytes it has given."""
    unread: bytes
    encoding: str | None
    undecoded: bytes


class Connection:
    """A unit's hold on a stream. Reading gives bytes, and text streams are read as UTF-8.

    Start each job with `start_reading` or `start_writing`, which make the checks, and end one
    that reads with `stop_reading`. A failure of the stream becomes a UnitError, chained to its
    cause.
    """

    def __init__(self, unit: int, stream: Stream, file: OpenFile | None = None) -> None:
        self.unit = unit
        self.file = file
        self.path = file.name if file else None
        self.lock = threading.RLock()
        """Held for the length of a job, so that threads do not split one."""
        self._stream = stream
        self._source: Stream = None  # the stream itself, or the bytes beneath its text
        self._left_at = 0  # where we last stopped reading those bytes
        self._unread = b""  # taken from the stream, but not yet by our caller
        self._taken = 0
        self._encoding: str | None = None  # what `transcode` turns into UTF-8
        self._undecoded = b""  # half a character of that
        self._held_at: Mark | None = None  # where a job ended with some of those three in hand
        self._may_have_tail = False  # whether old data may follow the position
        self._takes_text = False

    @property
    def stream(self) -> Stream:
        return self._stream

    @property
    def name(self) -> str | None:
        return self.path or streams.name_of(self.stream)

    def info(self) -> UnitInfo:
        stream, owned = self.stream, self.file is not None
        if streams.is_closed(stream):
            return UnitInfo(self.unit, True, self.name, closed=True, owned=owned)
        with self._failures("Inquiring about"):
            can = streams.can_read(stream), streams.can_write(stream), self.can_seek()
        return UnitInfo(self.unit, True, self.name, False, *can, owned)

    def start_reading(self) -> None:
        """Check that the unit can be read, and pick the fastest way that gives the same data."""
        self._check_open()
        if not streams.can_read(self.stream):
            raise self._refusal("is write-only, so it cannot be read")
        self._drop_stale_data()
        self._may_have_tail = True
        self._source = self.stream
        beneath = streams.bytes_beneath(self.stream)
        if beneath is not None and self._text_is_level_with(beneath):
            self._source = beneath

    def stop_reading(self) -> None:
        self._held_at = self.mark() if self._unread or self._encoding else None

    @property
    def declared_encoding(self) -> str | None:
        """The encoding of a text stream whose bytes are being read in its stead."""
        return None if self._source is self.stream else str(self.stream.encoding)

    @property
    def reads_lines_quickly(self) -> bool:
        """Whether `read_line` can do better than to ask for one byte at a time."""
        return streams.implements(self._source, "readline")

    def read(self, size: int) -> bytes:
        """Up to `size` bytes. Only the end of the stream gives none."""
        if not self._unread:
            self._unread = self._take("read", size)
        data, self._unread = self._unread[:size], self._unread[size:]
        return data

    def read_into(self, buffer: memoryview) -> int:
        """Like `read`, but into the caller's buffer. Returns the number of bytes."""
        if self._unread or self._encoding or not streams.fills_buffers(self._source):
            data = self.read(len(buffer))
            buffer[: len(data)] = data
            return len(data)
        with self._failures("Reading"):
            count: int | None = self._source.readinto(buffer)
            self._note_position()
        if count is None:
            raise self._no_data_yet()
        self._taken += count
        return count

    def read_line(self, limit: int) -> bytes:
        """The bytes up to and including the next LF, at most `limit`. Nothing is read ahead."""
        line = bytearray()
        has_readline = self.reads_lines_quickly
        while len(line) < limit and not line.endswith(b"\n"):
            room = limit - len(line)
            if not self._unread:
                self._unread = self._take(*(("readline", room) if has_readline else ("read", 1)))
            if not self._unread:
                break
            line += self.read(min(room, self._unread.find(b"\n") + 1 or room))
        return bytes(line)

    def unread(self, data: bytes) -> None:
        """Put `data` back, to be read next."""
        self._unread = data + self._unread

    def transcode(self, encoding: str) -> None:
        """Turn all further data from `encoding`, a UTF with a stated byte order, into UTF-8."""
        self._encoding = encoding
        self._unread = self._transcoded(self._unread)

    def start_writing(self) -> None:
        """Check that the unit can be written, and find out whether it takes text or bytes.

        As in Fortran, writing after a read or a rewind drops the rest of the file.
        """
        self._check_open()
        with self._failures("Writing to"):
            writable = streams.can_write(self.stream)
            self._takes_text = writable and streams.takes_text(self.stream)
        if not writable:
            raise self._refusal("is read-only, so it cannot be written")
        if self._may_have_tail and self.can_seek():
            self._drop_stale_data()
            self._drop_tail()

    def write(self, data: str | bytes) -> None:
        """Write all of `data`. Bytes are taken to be UTF-8, and text is stored as UTF-8."""
        with self._failures("Writing to"):
            if self._takes_text:
                _write_text(self.stream, data if isinstance(data, str) else _decode(data))
            else:
                _write_bytes(self.stream, _encode(data) if isinstance(data, str) else data)

    def flush(self) -> None:
        if hasattr(self.stream, "flush"):
            with self._failures("Writing to"):
                self.stream.flush()

    def rewind(self) -> None:
        self.check_seekable("rewound")
        self.return_to(Mark(id(self.stream), 0, 0, b"", None, b""))

    def mark(self) -> Mark:
        """Where the unit is."""
        stream = self.stream
        offset = streams.offset_of(stream) if self.can_seek() else None
        taken = self._taken if offset is None else 0
        return Mark(id(stream), offset, taken, self._unread, self._encoding, self._undecoded)

    def return_to(self, mark: Mark) -> None:
        if mark.offset is None:
            raise self._refusal("does not tell its position, so it cannot go back")
        with self.lock, self._failures("Seeking on"):
            self.stream.seek(mark.offset)
            self._unread, self._encoding, self._undecoded = mark[3:]
            self._left_at, self._held_at, self._may_have_tail = mark.offset, mark, True

    def can_seek(self) -> bool:
        # A gzip reader calls itself seekable even on a pipe.
        return streams.can_seek(self.file.on_disk if self.file else self.stream)

    def check_seekable(self, moved: str) -> None:
        self._check_open()
        if not self.can_seek():
            raise self._refusal(f"is not seekable, so it cannot be {moved}; reopen it instead")

    def disconnect(self) -> None:
        """Let go of the stream, closing it only if we opened it."""
        if self.file:
            # Nothing can be lost then, and a fake file whose file system is gone fails to close.
            with suppress(Exception) if streams.is_closed(self.file.on_disk) else nullcontext():
                self.file.close()

    def __str__(self) -> str:
        return f"unit {self.unit}" + (f" ('{printable(self.name)}')" if self.name else "")

    def _check_open(self) -> None:
        if not streams.is_stream(self.stream):
            raise self._refusal("is connected to an object that is not a stream")
        if streams.is_closed(self.stream):
            raise self._refusal("is closed")

    def _drop_stale_data(self) -> None:
        """Forget what we hold if its owner has moved the stream, or redirected it, since."""
        if self._held_at and self._held_at != self.mark():
            self._unread, self._encoding, self._undecoded = b"", None, b""
        self._held_at = None

    def _drop_tail(self) -> None:
        if self._encoding:
            raise self._refusal(f"is in {self._encoding}, so it cannot be written after a read")
        counts_characters = self._takes_text and self._source is self.stream
        with self._failures("Writing to"):
            ahead = len(_decode(self._unread) if counts_characters else self._unread)
            streams.truncate(self.stream, ahead)
        self._unread, self._may_have_tail = b"", False

    def _text_is_level_with(self, beneath: Stream) -> bool:
        """Whether the text layer holds nothing back: it is at 0, or where we left the bytes."""
        try:
            position = self.stream.tell()
            if position == 0 and beneath.tell() != 0:
                self.stream.seek(0)
            return position in (0, self._left_at) and position == beneath.tell()
        except (OSError, ValueError):  # for one, tell() is refused after next()
            return False

    def _note_position(self) -> None:
        if self._source is not self.stream:
            self._left_at = self._source.tell()

    def _take(self, method: str, size: int) -> bytes:
        while data := self._take_as_stored(method, size):
            self._taken += len(data)
            if data := self._transcoded(data):
                return data
        # Half a character at the end must show, or a cut-off file would pass for a whole one.
        rest, self._undecoded = self._undecoded, b""
        return "\N{REPLACEMENT CHARACTER}".encode() if rest else b""

    def _transcoded(self, data: bytes) -> bytes:
        if not self._encoding:
            return data
        decoder = codecs.getincrementaldecoder(self._encoding)("replace")
        text = decoder.decode(self._undecoded + data)
        self._undecoded = decoder.getstate()[0]
        return text.encode()

    def _take_as_stored(self, method: str, size: int) -> bytes:
        with self._failures("Reading"):
            data = getattr(self._source, method)(size)
            self._note_position()
        if isinstance(data, str):
            return _encode(data)
        if isinstance(data, bytes | bytearray | memoryview):
            return bytes(data)
        if data is None:
            raise self._no_data_yet()
        raise self._refusal(f"is not a stream: reading it gave {type(data).__name__}")

    def _no_data_yet(self) -> UnitError:
        return self._refusal("gave None in place of data; non-blocking streams cannot be read")

    def _refusal(self, complaint: str) -> UnitError:
        return UnitError(f"The file object on {self} {complaint}.")

    @contextmanager
    def _failures(self, action: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            hint = " Open the file in binary mode." if isinstance(error, UnicodeError) else ""
            raise UnitError(f"{action} {self} failed: {cause_of(error)}.{hint}") from error


class StandardConnection(Connection):
    """A preconnected unit. It looks its stream up at each use, so that redirection works."""

    def __init__(self, unit: int, attribute: str) -> None:
        super().__init__(unit, None)
        self._attribute = attribute

    @property
    def stream(self) -> Stream:
        return getattr(sys, self._attribute)


def _encode(text: str) -> bytes:
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        return text.encode("utf-8", "backslashreplace")


def _decode(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def _write_text(stream: Stream, text: str) -> None:
    try:
        stream.write(text)
    except UnicodeEncodeError as error:
        encoding = getattr(stream, "encoding", None) or error.encoding
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))


def _write_bytes(stream: Stream, data: bytes) -> None:
    """Write until all is taken, since a raw stream may take a part. None counts as all."""
    while data:
        count = stream.write(data)
        if count == 0:
            raise OSError("the stream takes no more data")
        data = data[count:] if isinstance(count, int) else b""
