"""How the layers above reach a unit: checked, locked, and connected for as long as a job lasts."""

import operator
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from typing import Any, SupportsIndex, TypeAlias

import nagio
from nagio.errors import NagTypeError, UnitError
from nagio.manager import FileObjManager
from nagio.support.arguments import wrong_type
from nagio.units import files
from nagio.units.adapters import Stream, probing
from nagio.units.connections.connection import Connection
from nagio.units.connections.write_job import WriteJob
from nagio.units.table import UnitTable, automatic_unit

FileSpec: TypeAlias = files.PathName | SupportsIndex | Stream
"""Where data comes from or goes to: a path, a unit or a file object."""

_STEP = 1 << 20


def manager_for(io_manager: object) -> FileObjManager:
    """The manager that an ``io_manager`` argument stands for."""
    if io_manager is None:
        return nagio.default_manager
    if not isinstance(io_manager, FileObjManager):
        raise wrong_type("io_manager", "a FileObjManager or None", io_manager)
    return io_manager


def table_of(manager: FileObjManager) -> UnitTable:
    return manager._table


@contextmanager
def connected(source: FileSpec, manager: FileObjManager) -> Iterator[Connection]:
    """The connection to read from. A path is opened and closed; the rest stay open."""
    with ExitStack() as cleanup:
        if files.is_path(source):
            file = files.open_file(files.path_name(source), "r")
            yield cleanup.enter_context(_for_one_job(file.stream, file))
        else:
            yield _connection_to(source, "source", manager, cleanup)


@contextmanager
def reading(source: FileSpec, manager: FileObjManager) -> Iterator[Connection]:
    """Like `connected`, with the lock held and a job begun."""
    with connected(source, manager) as connection, connection.lock, connection.job("read"):
        connection.renew_bookmark()
        yield connection


@contextmanager
def writing(target: FileSpec, manager: FileObjManager) -> Iterator[WriteJob]:
    """An output for text. If the block fails, a path is unchanged, and a unit gains nothing."""
    with ExitStack() as cleanup:
        if files.is_path(target):
            name = files.path_name(target)
            stream = cleanup.enter_context(files.replacing(name))
            connection = cleanup.enter_context(_for_one_job(stream, path=name))
        else:
            connection = _connection_to(target, "target", manager, cleanup)
        with output_on(connection) as output:
            yield output


@contextmanager
def output_on(connection: Connection) -> Iterator[WriteJob]:
    with connection.lock:
        connection.begin("write")
        output, specifiers = WriteJob(connection), connection.specifiers
        try:
            if specifiers.form == "unformatted" or specifiers.access == "direct":
                raise connection.refusal("was not opened for lines of text")
            yield output
            output.commit()
        except BaseException:
            output.abandon()
            raise
        if connection.last_job == "write":
            connection.renew_bookmark()


def contents(connection: Connection) -> Iterator[bytes]:
    """All that a seekable unit holds, in pieces, even if it is write-only. The unit stays put.

    Text that the stream does not keep as bytes comes as UTF-8.
    """
    with connection.lock:
        connection.begin("look")
        buffer, offset = connection.buffer, 0
        try:
            if not connection.adapter.readable:
                with opened_again(connection) as twin:
                    yield from iter(lambda: twin.read(_STEP), b"")
                return
            connection.require_seekable("read from its start")
            while data := buffer.read_at(offset, _STEP):
                offset += buffer.adapter.length(data)
                yield data
        finally:
            connection.end()


def opened_again(connection: Connection) -> AbstractContextManager[Connection]:
    """A connection that reads the file of one which only writes."""
    name = connection.file.location if connection.file else connection.name
    if (
        not name
        or files.is_special(name)
        or files.identity(name) != probing.identity_of(connection.stream)
    ):
        raise connection.refusal("is write-only, so it cannot be read")
    return reading(name, nagio.default_manager)


@contextmanager
def _for_one_job(
    stream: Stream, file: files.OpenFile | None = None, path: str | None = None
) -> Iterator[Connection]:
    connection = Connection(automatic_unit(), stream, file, path)
    try:
        yield connection
    except BaseException:
        with suppress(UnitError):
            connection.disconnect(check=False)
        raise
    connection.disconnect()


def _connection_to(
    place: Any, argument: str, manager: FileObjManager, cleanup: ExitStack
) -> Connection:
    table = table_of(manager)
    if isinstance(place, Connection):  # of a job that is under way
        return place
    if probing.is_stream(place):
        return table.find_stream(place) or cleanup.enter_context(_for_one_job(place))
    try:
        unit = operator.index(place)
    except TypeError:
        raise NagTypeError(
            f"is not a stream, a path or a unit, but {type(place).__name__}.", argument=argument
        ) from None
    return for_output(table, unit) if argument == "target" else table.use(unit)


def for_output(table: UnitTable, unit: int) -> Connection:
    """A negative unit discards, unless compiled Fortran has opened it with ``NEWUNIT=``."""
    return Connection(unit, _Discard()) if table.discards(unit) else table.use(unit)


def is_discarding(connection: Connection) -> bool:
    return isinstance(connection.stream, _Discard)


class _Discard:
    def write(self, data: object) -> None:
        pass
