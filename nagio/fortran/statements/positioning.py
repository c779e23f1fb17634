"""REWIND, BACKSPACE, ENDFILE and FLUSH."""

from collections.abc import Iterator
from contextlib import contextmanager

import nagio
from nagio.fortran.editing import compiled
from nagio.fortran.records import foreign, lines, unformatted
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.units import access
from nagio.units.connections import ending, loans
from nagio.units.connections.connection import Connection
from nagio.units.connections.write_job import WriteJob
from nagio.units.messages.reporter import Reporter


def rewind(unit: int, *, io_manager: FileObjManager | None = None) -> None:
    """``REWIND unit``. Raises a UnitError if the unit is not connected or not seekable."""
    with _moving("nagio.fortran.rewind", unit, io_manager) as connection:
        connection.rewind()


def backspace(unit: int, *, io_manager: FileObjManager | None = None) -> None:
    """``BACKSPACE unit``: go back one record, if there is one.

    After an end of file, the first call only steps back over that end. Raises a UnitError if the
    unit is not connected or not seekable, or if its file is not divided into records.
    """
    if compiled.editor and compiled.editor.backspace(io_manager, unit):
        return
    with _moving("nagio.fortran.backspace", unit, io_manager, lends=True) as connection:
        connection.require_seekable("backspaced")
        if connection.holds_binary and connection.specifiers.access == "stream":
            raise connection.refusal("is an unformatted stream, which has no records")
        if connection.bookmark.past_end:  # the end of the file counts as a record
            connection.bookmark.step_back_over_end()
        elif connection.specifiers.frames_records:
            foreign.backspace(connection)
        elif not connection.adapter.readable:
            _backspace_by_name(connection)
        else:
            (unformatted if connection.holds_binary else lines).backspace(connection)
        connection.note_step_back()


def endfile(unit: int, *, io_manager: FileObjManager | None = None) -> None:
    """``ENDFILE unit``: end the file here. Raises a UnitError if the unit cannot be written."""
    with Reporter("nagio.fortran.endfile", io_manager) as reporter:
        table, number = access.table_of(reporter.manager), arguments.integer(unit, "unit")
        if table.discards(number):
            return
        connection = table.use(number)
        with connection.lock:
            _require_sequence(connection)
            ending.end_record(connection)
            connection.begin("write", connection.holds_binary)
            WriteJob(connection, connection.holds_binary).cut()
            bookmark = connection.bookmark
            bookmark.pass_records(0, bookmark.unended)
            if connection.specifiers.access != "stream":
                bookmark.meet_end()


def flush(unit: int, *, io_manager: FileObjManager | None = None) -> None:
    """``FLUSH (unit)``. Every WRITE is flushed anyway, so this only checks that there is a unit."""
    try:
        if unit in (io_manager or nagio.default_manager)._table.by_unit:
            return
    except (AttributeError, TypeError):
        pass
    with Reporter("nagio.fortran.flush", io_manager) as reporter:
        if (number := arguments.integer(unit, "unit")) >= 0:
            access.table_of(reporter.manager).get(number)


@contextmanager
def _moving(
    function: str, unit: int, io_manager: object, lends: bool = False
) -> Iterator[Connection]:
    with Reporter(function, io_manager) as reporter:
        connection = access.table_of(reporter.manager).use(arguments.integer(unit, "unit"))
        with connection.lock:
            _require_sequence(connection)
            if connection.bookmark.has_open_record and connection.adapter.seekable:
                ending.end_record(connection)
            with connection.job("move", connection.holds_binary):
                yield connection
            if lends and compiled.editor and connection.readable:
                loans.offer(connection, writes=False)


def _backspace_by_name(connection: Connection) -> None:
    """A stream that only writes cannot show where its last record starts, but its file can."""
    with access.opened_again(connection) as twin:
        twin.configure(connection.specifiers)
        twin.buffer.seek(connection.adapter.mark() or 0)
        (unformatted if connection.holds_binary else lines).backspace(twin)
        offset = twin.buffer.tell()
    connection.adapter.stream.seek(offset)
    connection.stands_at(offset)
    connection.adapter.forget()
    connection.renew_bookmark(None if offset else 0)


def _require_sequence(connection: Connection) -> None:
    if connection.specifiers.access == "direct":
        raise connection.refusal('has access="direct", so only rec= can move it')
