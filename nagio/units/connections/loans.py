"""The terms on which a connection lends its position to the compiled statements.

Programs run the same small statement many thousands of times, and a job's checks would cost far
more than the statement. So after a job the connection tells its port how to reach the stream. The
port then does whole statements alone, until one needs Python or anything else uses the unit.
"""

import io
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from nagio.units.adapters import Adapter, probing
from nagio.units.adapters.binary import Buffered
from nagio.units.adapters.layered import TextFile
from nagio.units.connections.connection import Connection, StandardConnection
from nagio.units.connections.forking import ForkedFile

_IN_MEMORY = (io.BytesIO, io.StringIO)

Call = Callable[..., Any] | None


class StreamCalls(NamedTuple):
    """How the port reaches a stream. What it cannot do has no call."""

    mark: Call = None
    """For a stream that others can see: it gives another number once they have used it."""
    seek: Call = None
    read: Call = None
    read_line: Call = None
    peek: Call = None
    """For a pipe: shows bytes, which `read` then takes."""
    write: Call = None
    """Returns how much it took."""
    holds_text: bool = False
    only_ascii: bool = False
    """Whether any other text needs Python, to be encoded or counted."""
    may_defer: bool = False
    """Whether compiled Fortran may read ahead, and gather its WRITEs."""


class LoanTerms(NamedTuple):
    """native/editor/units/port.hpp reads these."""

    calls: StreamCalls
    is_unformatted: bool
    mark: int
    offset: int
    size: int
    """That of a file with direct or stream access."""
    data: bytes | bytearray
    """What has been read around the position, which is at `data_index` in it."""
    data_index: int
    passed: int | None
    read_so_far: int | None
    written_so_far: int | None
    next_record: int
    has_gaps: bool
    follows: tuple[str, object] | None
    """An attribute of ``sys``, and the stream that it must still be."""


def offer(connection: Connection, writes: bool) -> None:
    """After a job that went well: lend the position, if the stream is one whose ways we know."""
    bookmark, buffer = connection.bookmark, connection.buffer
    is_odd = bookmark.past_end or bookmark.unended or (connection.wide and not writes)
    if not connection.port or is_odd or connection.before_use or not _may_lend(connection):
        return
    calls, is_positional = _calls(connection, writes)
    if calls is None:
        return
    size = buffer.size() if is_positional and calls.write else -1
    offset = buffer.tell() if calls.seek else 0
    if connection.fork and calls.mark and calls.seek:
        buffer.settle()
    connection.end()
    follows = None
    if isinstance(connection, StandardConnection):
        follows = connection.attribute, connection.stream
        if writes:
            calls = calls._replace(may_defer=_is_output_to_file(connection))
    if not connection.is_alone:
        calls = calls._replace(may_defer=False)
    connection.lend(
        LoanTerms(
            calls,
            connection.holds_binary,
            calls.mark() if calls.mark else 0,
            offset,
            size,
            buffer.data if buffer.private else b"",
            buffer.index if buffer.private else 0,
            bookmark.passed,
            bookmark.read_so_far,
            bookmark.written_so_far,
            bookmark.next_record,
            bookmark.has_gaps,
            follows,
        )
    )


def _is_output_to_file(console: StandardConnection) -> bool:
    """Nobody watches such a file line by line, unless it is unbuffered or takes errors too."""
    if console.attribute != "stdout" or getattr(console.stream, "write_through", False):
        return False
    file = probing.identity_of(console.stream)
    return file is not None and file != probing.identity_of(sys.stderr)


def _calls(connection: Connection, writes: bool) -> tuple[StreamCalls | None, bool]:
    """The calls, and whether they are those of direct or stream access."""
    is_positional = connection.specifiers.access != "sequential" and connection.adapter.seekable
    if connection.fork and connection.fork.may_change:
        calls = _calls_after_fork(connection, connection.fork, writes)
        return calls, is_positional and calls is not None and calls.seek is not None
    if is_positional:
        calls = _positional_calls(connection)
        if not writes or (calls and calls.write) or not _adds_to_stream(connection):
            return calls, True
    return _writing_calls(connection) if writes else _reading_calls(connection), False


def _may_lend(connection: Connection) -> bool:
    """Units that share a file must see each other's WRITEs. The port knows only usual records."""
    disk_file, specifiers = connection.disk_file, connection.specifiers
    if specifiers.frames_records or (specifiers.ends_records_otherwise and connection.writable):
        return False
    return disk_file is None or (len(disk_file.members) == 1 and not disk_file.replaced)


def _adds_to_stream(connection: Connection) -> bool:
    """Whether a unit with stream access stands at its end, where WRITEs need no offsets."""
    buffer = connection.buffer
    if connection.specifiers.access != "stream" or not buffer.adapter.marks_are_offsets:
        return False
    is_at_end = buffer.tell() == buffer.size()
    buffer.settle()
    if is_at_end:
        connection.journal.note_end(connection.left_at)
    return is_at_end


def _reading_calls(connection: Connection) -> StreamCalls | None:
    side, adapter = connection.buffer.adapter, connection.adapter
    stream, only_ascii = side.stream, side.holds_text or _has_code_page(connection)
    if not (connection.readable and side.marks_are_offsets):
        return None
    if connection.buffer.private:
        return StreamCalls(seek=side.seek, read=side.read, only_ascii=only_ascii, may_defer=True)
    if side.seekable and _is_known(side) and (side is adapter or not adapter.writable):
        return StreamCalls(
            mark=stream.tell,
            seek=stream.seek,
            read=stream.read,
            read_line=stream.readline,
            holds_text=side.holds_text,
            only_ascii=only_ascii,
            may_defer=True,
        )
    is_pipe = type(side) is Buffered and side.peeks and not probing.is_terminal(stream)
    if is_pipe and connection.buffer.is_settled:
        return StreamCalls(
            mark=lambda: int(adapter.side_to_read() is not side),
            read=stream.read,
            peek=stream.peek,
            only_ascii=only_ascii,
            may_defer=True,
        )
    return None


def _writing_calls(connection: Connection) -> StreamCalls | None:
    side = connection.journal.adapter
    stream, only_ascii = side.stream, _has_code_page(connection)
    # The console and logs are never cut, so it does not matter who else has written to them.
    is_log = isinstance(connection, StandardConnection) or not side.seekable
    if type(stream) in _IN_MEMORY:
        return StreamCalls(
            mark=stream.tell,
            write=stream.write,
            holds_text=side.holds_text,
            only_ascii=only_ascii,
            may_defer=True,
        )
    if type(side) is Buffered and connection.buffer.private:
        return StreamCalls(write=stream.raw.write, only_ascii=only_ascii, may_defer=True)
    if side is not connection.adapter:
        return None
    if isinstance(side, TextFile):
        write, only_ascii = side.ascii_writer(), True
    else:
        write = _beneath_buffer(side)
    mark = None if is_log else stream.tell
    return write and StreamCalls(mark, write=write, only_ascii=only_ascii, may_defer=not is_log)


def _positional_calls(connection: Connection) -> StreamCalls | None:
    side = connection.buffer.adapter
    stream, is_private = side.stream, connection.buffer.private
    calls = _reading_calls(connection)
    can_write = connection.writable and not side.appends and side is connection.adapter
    can_write &= not (connection.fork and connection.fork.forbids_writing)
    if not can_write or (connection.file and connection.file.packed):
        return calls
    if is_private and type(side) is Buffered:
        stream.flush()  # from here on, the buffer is passed by
        mark, raw, write = None, stream.raw, stream.raw.write
    elif not is_private and _is_known(side):
        mark, raw, write = stream.tell, stream, _beneath_buffer(side) or stream.write
    else:
        return calls
    return StreamCalls(
        mark,
        raw.seek,
        calls and raw.read,
        calls and calls.read_line,
        write=write,
        holds_text=side.holds_text,
        only_ascii=side.holds_text or _has_code_page(connection),
        may_defer=True,
    )


def _calls_after_fork(connection: Connection, fork: ForkedFile, writes: bool) -> StreamCalls | None:
    """Other processes may write, so each WRITE finds the end, and a record is read afresh."""
    access, side = connection.specifiers.access, connection.buffer.adapter
    if writes and fork.is_appending:
        calls = _writing_calls(connection)
        if not (calls and calls.write):
            return None
        connection.bookmark.recount(None)
        return calls._replace(write=fork.appending(calls.write))
    if fork.shares_offset or (writes and access != "direct"):
        return None
    if access == "sequential":
        return _reading_calls(connection)
    if side is not connection.adapter or not (type(side) is Buffered and side.seeks_cheaply):
        return None
    connection.buffer.settle()
    side.flush()  # from here on, the buffer is passed by
    raw, read = side.stream.raw, side.stream.raw.read if connection.readable else None
    write = raw.write if access == "direct" and connection.writable and not side.appends else None
    return StreamCalls(
        raw.tell, raw.seek, read, read, None, write, False, _has_code_page(connection)
    )


def _is_known(side: Adapter) -> bool:
    return type(side.stream) in _IN_MEMORY or (type(side) is Buffered and side.seeks_cheaply)


def _beneath_buffer(side: Adapter) -> Call:
    return side.write_once if isinstance(side, Buffered) and side.is_on_descriptor else None


def _has_code_page(connection: Connection) -> bool:
    return connection.encoding not in (None, "utf-8")
