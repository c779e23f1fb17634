"""The adapters for streams of bytes, and so what every adapter offers."""

import errno
import io
import re
from collections.abc import Callable
from typing import Any

from nagio.support.interrupts import keep_result
from nagio.units.adapters import probing
from nagio.units.adapters.probing import Stream

_LINE_END = re.compile(rb"\r\n?|\n")
_FEW_BYTES = 1 << 10


class UnfitError(Exception):
    """The stream cannot do this. The message goes on from "The file object on unit 7"."""


def would_block() -> UnfitError:
    return UnfitError("has no data ready; non-blocking streams cannot be waited for")


def takes_no_more() -> UnfitError:
    return UnfitError("takes no more data now; non-blocking streams cannot be waited for")


class Adapter:
    """Any stream, through its plain methods. Text that it gives or wants counts as UTF-8.

    An *offset* counts from the start, in the steps that `length` measures. A *mark* is the
    cheapest thing that tells one position from another. Here the two are the same.
    """

    code_page: str | None = None
    """The encoding of the bytes that are read, if it is known not to be UTF-8."""
    holds_text = False
    marks_are_offsets = True

    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.readable = probing.can_read(stream)
        self.writable = probing.can_write(stream)
        self.seekable = probing.can_seek(stream)
        self.appends = self.writable and probing.appends(stream)
        self.peeks = self.readable and not self.seekable and probing.implements(stream, "peek")
        self.seeks_cheaply = self.seekable and not hasattr(stream, "peek")
        """Whether it pays to read ahead and step back. What unpacks data has a ``peek``."""
        self.unclaimed: list[Any] = []
        """What a stream that cannot seek has given. Whoever stores that empties this at once."""
        self._has_lines = (
            self.readable
            and probing.implements(stream, "readline")
            and not probing.is_memory_map(stream)  # its readline takes no limit
        )
        self._wants_text = False if isinstance(stream, io.RawIOBase | io.BufferedIOBase) else None

    def side_to_read(self) -> "Adapter":
        """The adapter through which this job reads and seeks."""
        return self

    def side_for_bytes(self) -> "Adapter":
        """The adapter for data that is not text."""
        return self

    def read(self, size: int) -> bytes:
        """At most `size` steps. Only the end of the stream gives nothing."""
        return self._as_bytes(self._pull(self.stream.read, size))

    def read_into(self, buffer: memoryview) -> int | None:
        """Like `read`, with no copy. None if this stream cannot be trusted to do so."""
        if type(self.stream) not in (io.BytesIO, io.FileIO):
            return None
        count: int | None = self.stream.readinto(buffer)
        if count is None:
            raise would_block()
        return count

    def read_line(self, limit: int) -> bytes:
        """Like `read`, but it neither waits past a line end nor takes what cannot go back."""
        if self.peeks and (ahead := self.peek()):
            end = _LINE_END.search(ahead, 0, limit + 1)
            return self.read(end.end() if end else min(limit, len(ahead)))
        if self.peeks:
            return self._confirm_end()
        if self._has_lines:
            return self._as_bytes(self._pull(self.stream.readline, limit))
        # Byte by byte, a long line would take minutes. The surplus stays on the unit.
        return self.read(limit if self.seekable or limit > 4 * _FEW_BYTES else 1)

    def leftovers(self) -> bytes:
        """What is `unclaimed`, as `read` would have given it."""
        kinds = str, bytes, bytearray, memoryview
        return b"".join(self._as_bytes(data) for data in self.unclaimed if isinstance(data, kinds))

    def peek(self) -> bytes:
        return self._as_bytes(self.stream.peek(1))

    def write(self, data: bytes | memoryview) -> None:
        """Write all of `data`, or raise."""
        if self._wants_text is None:
            self._wants_text = _takes_text(self.stream)
        if self._wants_text:
            self.stream.write(str(data, "utf-8", "surrogateescape"))
        else:
            write_all(self.stream, data if type(self.stream) is io.BytesIO else bytes(data))

    def flush(self) -> None:
        if hasattr(self.stream, "flush"):
            self.stream.flush()

    def length(self, data: bytes | bytearray) -> int:
        """How many steps `data` takes up in the stream."""
        return len(data)

    def tell(self) -> int:
        offset: int = self.stream.tell()
        return offset

    def seek(self, offset: int) -> None:
        self.stream.seek(offset)

    def size(self) -> int:
        """The offset of the end. This leaves the stream there."""
        self.stream.seek(0, io.SEEK_END)
        return self.tell()

    def mark(self) -> int | None:
        """None if the stream will not say where it is."""
        return self.tell()

    def trust_mark_of_utf8(self) -> None:
        """A byte-order mark has been read, which overrules the stream's own encoding."""
        self.code_page = "utf-8"

    def forget(self) -> None:
        """Someone else has moved the stream, and may have changed it."""

    def prepare_to_write(self) -> int:
        """Make sure that writing starts where reading stopped, and return the mark there."""
        return self.tell()

    def cut(self, mark: int) -> None:
        """End the stream at `mark`, and leave it there."""
        self.stream.seek(mark)
        if not probing.implements(self.stream, "truncate"):
            raise UnfitError("cannot be shortened, so old data would follow the new")
        try:
            self.stream.truncate()
        except OSError as error:
            if error.errno != errno.EINVAL:  # a device, which holds nothing
                raise

    def _confirm_end(self) -> bytes:
        """A buffer gives nothing both at the end and when it would block. `read` tells which."""
        if probing.is_terminal(self.stream):
            return b""
        return self._as_bytes(self._pull(self.stream.read, 1))

    def _pull(self, read: Callable[[int], Any], size: int) -> Any:
        if self.seekable:
            return read(size)
        keep_result(self.unclaimed, read, size)
        return self.unclaimed[-1]

    def _as_bytes(self, data: object) -> bytes:
        if type(data) is bytes:
            return data
        if isinstance(data, str):
            return data.encode("utf-8", "surrogateescape")
        if isinstance(data, bytes | bytearray | memoryview):
            return bytes(data)
        if data is None:
            raise would_block()
        raise UnfitError(f"is not a stream: reading it gave {type(data).__name__}")


class Buffered(Adapter):
    """What ``open`` gives in binary mode.

    Writing goes beneath the buffer, which would keep what a full disk refused and write it later.
    """

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self.is_on_descriptor = type(stream.raw) is io.FileIO
        self.seeks_cheaply = self.seekable and self.is_on_descriptor

    def read(self, size: int) -> bytes:
        return self._pull(self.stream.read1, size) or self._confirm_end()

    def read_line(self, limit: int) -> bytes:
        return super().read_line(limit) or (b"" if self.peeks else self._confirm_end())

    def read_into(self, buffer: memoryview) -> int | None:
        count: int = self.stream.readinto1(buffer) or 0
        if not count and (data := self._confirm_end()):
            buffer[0], count = data[0], 1
        return count

    def write(self, data: bytes | memoryview) -> None:
        self.stream.flush()
        try:
            write_all(self.stream.raw, data if type(self.stream.raw) is io.FileIO else bytes(data))
        finally:
            if self.seekable:
                self.stream.tell()  # the buffer learns where the file is

    def write_once(self, data: bytes) -> int | None:
        """Returns how much was taken. The caller's next ``tell`` shows the buffer where that is."""
        self.stream.flush()
        count: int | None = self.stream.raw.write(data)
        return count

    def cut(self, mark: int) -> None:
        self.stream.flush()  # which drops its read-ahead
        super().cut(mark)


def write_all(stream: Stream, data: bytes | memoryview) -> None:
    """A raw stream may take a part, or say None for nothing. From any other, None means all."""
    while len(data):
        count = stream.write(data)
        if count is None and isinstance(stream, io.RawIOBase):
            raise takes_no_more()
        if count == 0:
            raise OSError("the stream takes no more data")
        data = data[count:] if type(count) is int else b""


def _takes_text(stream: Stream) -> bool:
    try:
        stream.write("")
    except TypeError:
        return False
    return True
