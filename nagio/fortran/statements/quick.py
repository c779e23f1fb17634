"""Statements that skip the start and end of a job, since the last one left the unit plain.

Programs run the same small statement many thousands of times. `Connection.quick` says which kind
may come this way. Each function does the whole statement, or declines with nothing changed.
"""

import io
import sys
from typing import Any

from nagio.fortran.editing import compiled
from nagio.units.adapters.binary import Buffered
from nagio.units.connections.connection import Connection
from nagio.units.connections.writing import Output
from nagio.units.messages.reporter import Reporter

# On a file that only we can see, READ is all in the compiled code, which knows these two values.
READS_TEXT, READS_BYTES, WRITES_TEXT, WRITES_BYTES = range(1, 5)
SHARED = 4
"""Added to those for a stream that its owner may have moved."""

SHORT_RECORD = 1 << 12
"""The most that is looked at, in the hope of doing a whole statement in compiled code."""

_IN_MEMORY = (io.BytesIO, io.StringIO)


def allow(connection: Connection, kind: int) -> None:
    """Let statements of this kind come this way, if the stream is one whose ways we know."""
    if not (kind and compiled.editor and connection.adapter.seekable):
        return
    if connection.place.passed is None or len(getattr(connection.disk_file, "members", ())) > 1:
        return
    is_read = kind in (READS_TEXT, READS_BYTES)
    adapter = connection.intake.adapter if is_read else connection.adapter
    if connection.intake.private:
        connection.quick = kind * (is_read or type(adapter) is Buffered)
    elif adapter is connection.adapter or not connection.adapter.writable:  # or text may be held
        is_known = type(adapter.stream) in _IN_MEMORY or type(adapter) is Buffered
        connection.quick = (kind + SHARED) * (is_known and adapter.seeks_cheaply)


def read_shared(connection: Connection, program: bytes | None, items: tuple[Any, ...]) -> Any:
    """The scalars, or NotImplemented."""
    with connection.lock:
        if connection.quick != SHARED + (READS_BYTES if program is None else READS_TEXT):
            return NotImplemented
        stream, start, done = connection.intake.adapter.stream, connection.left_at, None
        try:
            if stream.tell() != start:
                return NotImplemented
            try:
                done = compiled.editor.read(
                    record := _next_record(stream, program), 0, program, items
                )
            finally:
                if not done or done[1] != len(record):
                    stream.seek(start + done[1] if done else start)
        except (OSError, ValueError):  # the usual way will meet it again, and name it
            done = None
        if not done:
            return NotImplemented
        connection.left_at += done[1]
        connection.place.passed += done[2]
        return done[0]


def write(
    connection: Connection, program: bytes | None, items: tuple[Any, ...], manager: Any
) -> bool:
    """Returns whether it has been done."""
    kind = WRITES_BYTES if program is None else WRITES_TEXT
    with connection.lock:
        is_shared = connection.quick == kind + SHARED
        if not (connection.quick == kind or (is_shared and _stands_at_end(connection))):
            return False
        if not (done := compiled.editor.write(program, items)):
            return False
        (data, records), adapter = done, connection.adapter
        try:
            if type(adapter) is Buffered:
                count = adapter.raw_write(data) or 0
            else:
                count = adapter.stream.write(data.decode() if adapter.holds_text else data)
        except (OSError, BufferError):
            return False  # nothing was written, and the usual way will say why
        if count != len(data):
            with Reporter("nagio.fortran.write", manager):
                connection.quick = 0
                Output(connection, binary=True).finish_short_write(data, count)
        elif is_shared:
            connection.left_at = connection.outlet.end = adapter.stream.tell()
        connection.place.passed += records
        return True


def _next_record(stream: Any, program: bytes | None) -> bytes:
    if program is None:
        head: bytes = stream.read(4)
        return head + bytes(stream.read(min(int.from_bytes(head, sys.byteorder) + 4, SHORT_RECORD)))
    line = stream.readline(SHORT_RECORD)
    return bytes(line, "utf-8", "surrogatepass") if type(line) is str else bytes(line)


def _stands_at_end(connection: Connection) -> bool:
    try:
        connection.stream.flush()
        return bool(connection.stream.tell() == connection.left_at)
    except (OSError, ValueError):
        return False
