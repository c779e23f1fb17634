"""Finds the ends of lines, in any of the encodings that we read.

They are LF, CRLF, CR, and the CR CR LF of a file that was converted to CRLF twice.
"""

import re

import numpy as np

from nagio.units.connections.connection import Connection
from nagio.units.connections.read_buffer import ReadBuffer

CONTROL_Z = b"\x1a"

_HEAD = 8  # the bytes that tell the encoding
_FIRST_LOOK = 1 << 7
_WIDE_LOOK = 1 << 10
_STEP = 1 << 20
_WIDE_ENCODINGS = {
    "utf-32-le": re.compile(rb"\xff\xfe\0\0"),
    "utf-32-be": re.compile(rb"\0\0\xfe\xff"),
    "utf-16-le": re.compile(rb"\xff\xfe|(?:[\t\r -~]\0)+\n|(?:[\t\r -~]\0){4}"),
    "utf-16-be": re.compile(rb"\xfe\xff|(?:\0[\t\r -~])+\0\n|(?:\0[\t\r -~]){4}"),
}
_PLAIN_START = re.compile(rb"[^\0\xfe\xff][^\0]")
_CODE_UNITS = {"utf-16-le": "<u2", "utf-16-be": ">u2", "utf-32-le": "<u4", "utf-32-be": ">u4"}


def detect_encoding(connection: Connection) -> None:
    """See whether the file is UTF-16 or UTF-32, by its first bytes."""
    buffer, head = connection.buffer, b""
    if buffer.adapter.holds_text or not buffer.adapter.readable:
        connection.note_wide("")
        return
    if buffer.adapter.seekable and (offset := buffer.tell()):
        head = buffer.read_at(0, min(_HEAD, offset))
    elif connection.bookmark.passed == 0:
        while True:
            head = bytes(buffer.data[buffer.index : buffer.index + _HEAD])
            if (
                len(head) == _HEAD
                or b"\n" in head
                or _PLAIN_START.match(head)
                or not buffer.extend()
            ):
                break
    found = (name for name, pattern in _WIDE_ENCODINGS.items() if pattern.match(head))
    connection.note_wide(next(found, ""))


def next_line(buffer: ReadBuffer, wide: str | None, limit: int) -> tuple[int, int | None]:
    """Bring a line into view. Returns the bytes of it and of its end, or past `limit`, None."""
    width = np.dtype(_CODE_UNITS[wide]).itemsize if wide else 1
    scanned, is_all = 0, False
    while True:
        steps, start = buffer.data, buffer.index + scanned
        if wide:
            steps, start = _a_byte_for_each_step(steps[start : start + _WIDE_LOOK], wide), 0
        held = len(buffer.data) - buffer.index
        is_in_view = not wide or held <= scanned + _WIDE_LOOK
        feed = steps.find(b"\n", start)
        back = steps.find(b"\r", start, len(steps) if feed < 0 else feed)
        if back < 0 <= feed:
            return scanned + (feed - start) * width, width
        if back >= 0:
            end = bytes(steps[back : back + 3])
            if end not in (b"\r", b"\r\r") or (is_all and is_in_view):
                size = feed - back + 1 if end == b"\r\r\n" or back + 1 == feed else 1
                return scanned + (back - start) * width, width * size
        scanned += max(0, len(steps) - start - 2) * width  # the last CRs may yet get their LF
        if scanned > limit:
            return scanned, None
        if is_in_view and is_all:
            return held, 0
        if is_in_view:
            is_all = not buffer.extend()


def start_of_line_before(connection: Connection) -> tuple[int, bool]:
    """The offset at which the line before the position starts, and whether it has an end."""
    buffer, wide = connection.buffer, connection.wide
    width = np.dtype(_CODE_UNITS[wide]).itemsize if wide else 1
    stop, size, has_end = buffer.tell(), _FIRST_LOOK, None
    while True:
        start = max(0, stop - size)
        steps = _steps(connection, start, stop)
        if has_end is None:
            steps = steps.removesuffix(CONTROL_Z)
            has_end = steps.endswith((b"\n", b"\r"))
            if steps.endswith(b"\n"):
                steps = steps[:-1].removesuffix(b"\r")
            steps = steps.removesuffix(b"\r")
        if (found := max(steps.rfind(b"\n"), steps.rfind(b"\r"))) >= 0 or not start:
            return start + (found + 1) * width, has_end
        stop, size = start, min(4 * size, _STEP)


def count_lines(connection: Connection) -> int:
    """The number of lines that lie wholly before the position."""
    buffer, count, last = connection.buffer, 0, b""
    here = buffer.tell()
    for start in range(0, here, _STEP):
        steps = _steps(connection, start, min(here, start + _STEP))
        count += steps.count(b"\n") + steps.count(b"\r")
        count -= (last[-1:] + steps).count(b"\r\n") + (last + steps).count(b"\r\r\n")
        last = steps[-2:]
    return count + (last[-1:] not in b"\r\n" + CONTROL_Z and not buffer.read_at(here, 1))


def _steps(connection: Connection, start: int, stop: int) -> bytes:
    data = connection.buffer.read_at(start, stop - start)
    if connection.wide:
        return bytes(_a_byte_for_each_step(data, connection.wide))
    if connection.buffer.adapter.holds_text and not data.isascii():
        return data.decode(errors="surrogateescape").encode("ascii", "replace")
    return data


def _a_byte_for_each_step(data: bytes | bytearray, wide: str) -> bytearray:
    dtype = np.dtype(_CODE_UNITS[wide])
    units = np.frombuffer(data, dtype, len(data) // dtype.itemsize)
    return bytearray(np.minimum(units, 255).astype(np.uint8).tobytes())
