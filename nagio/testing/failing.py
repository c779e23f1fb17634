"""A stream that fails on cue."""

import errno
import io
import os
from typing import Any

from nagio.errors import NagValueError
from nagio.support import arguments


class FailingStream(io.RawIOBase):
    """A binary stream that works up to a chosen point, and fails at every use from there on.

    Like a pipe, it cannot seek. What was written to it is in `written`.

    Parameters
    ----------
    content : str or bytes
        What reading gives. Text is stored as UTF-8.
    after_bytes, after_lines : int, optional
        How much can be read, or written, before the failure. Give at most one. By default, and at
        the latest, reading fails where `content` ends; by default writing fails there too.
    error : exception, optional
        What is raised. The default is an OSError for an input/output error.
    """

    def __init__(
        self,
        content: str | bytes = b"",
        *,
        after_bytes: int | None = None,
        after_lines: int | None = None,
        error: BaseException | None = None,
    ) -> None:
        self._content = as_bytes(content)
        if after_bytes is not None and after_lines is not None:
            raise NagValueError("Give after_bytes or after_lines, not both.")
        self._lines = None if after_lines is None else _count(after_lines, "after_lines")
        self._bytes = len(self._content)
        if after_bytes is not None:
            self._bytes = _count(after_bytes, "after_bytes")
        self._error = error or OSError(errno.EIO, os.strerror(errno.EIO))
        self._position, self._end = 0, self._allowed(self._content)
        self.written = b""

    def readable(self) -> bool:
        return True

    def writable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._position == self._end:
            raise self._error
        count = min(len(buffer), self._end - self._position)
        buffer[:count] = self._content[self._position : self._position + count]
        self._position += count
        return count

    def write(self, data: Any) -> int:
        wanted = self.written + bytes(data)
        count = self._allowed(wanted) - len(self.written)
        if data and not count:
            raise self._error
        self.written = wanted[: len(self.written) + count]
        return count

    def _allowed(self, data: bytes) -> int:
        """How many bytes of `data` come before the point of failure."""
        if self._lines is None:
            return min(len(data), self._bytes)
        return len(b"".join(data.splitlines(keepends=True)[: self._lines]))


def as_bytes(content: object) -> bytes:
    if isinstance(content, str):
        return content.encode(errors="surrogateescape")
    if not isinstance(content, bytes | bytearray):
        raise arguments.wrong_type("content", "a string or bytes", content)
    return bytes(content)


def _count(value: int, name: str) -> int:
    count = arguments.integer(value, name)
    if count < 0:
        raise NagValueError(f"{name} is {count}, but cannot be negative.")
    return count
