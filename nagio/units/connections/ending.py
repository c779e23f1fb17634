"""The end of a unit's life: its last record, its close, and the end of the process."""

import sys
from collections.abc import Iterable
from contextlib import suppress

from nagio.errors import UnitError
from nagio.units.adapters import probing
from nagio.units.connections.connection import Connection
from nagio.units.connections.write_job import WriteJob


def end_record(connection: Connection) -> None:
    """Give a record that a non-advancing WRITE left open its line end. The lock is held."""
    if probing.is_closed(connection.stream) or not connection.bookmark.has_open_record:
        return
    connection.begin("write")
    bookmark, output = connection.bookmark, WriteJob(connection)
    try:
        if bookmark.has_open_record:  # unless the stream's owner has moved on
            output.write(b"\n")
        output.commit()
    except BaseException:
        output.abandon()
        raise
    if bookmark.has_open_record:
        bookmark.pass_records(1)


def close(connection: Connection, check: bool = True) -> None:
    """Finish with a unit, which is let go of whatever fails."""
    with connection.lock:
        try:
            connection.announce_use("close")
            if connection.file:
                end_record(connection)
        except BaseException:
            with suppress(UnitError):
                connection.disconnect(check=False)
            raise
        connection.disconnect(check)


def close_unattended(connections: Iterable[Connection], process: int, at_exit: bool) -> None:
    """No caller is left to raise to, so failures are printed. A child spares what it inherited."""
    for connection in connections:
        if connection.process != process or not connection.lock.acquire(True, 1):
            continue
        try:
            if at_exit:
                end_record(connection)
            close(connection)
        except UnitError as error:
            if not probing.is_closed(sys.stderr):
                print(f"nagio: {error.detail}", file=sys.stderr)
        except Exception:  # a fake file system may be gone by now
            pass
        finally:
            connection.lock.release()
