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
from nagio.units.connections import state
from nagio.units.connections.connection import Connection
from nagio.units.connections.writing import Output
from nagio.units.table import UnitTable, automatic_unit

Place: TypeAlias = files.PathName | SupportsIndex | Stream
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
def reading(source: Place, manager: FileObjManager) -> Iterator[Connection]:
    """A connection that is ready to read. A path is opened and closed; the rest stay open."""
    with ExitStack() as cleanup:
        if files.is_path(source):
            file = files.open_file(files.path_name(source), "r")
            connection = cleanup.enter_context(_for_one_job(file.stream, file))
        else:
            connection = _connection_to(source, "source", manager, cleanup)
        with connection.lock, connection.job("read"):
            connection.place = state.Place()
            yield connection


@contextmanager
def writing(target: Place, manager: FileObjManager) -> Iterator[Output]:
    """An output for text. If the block fails, a path is unchanged, and a unit gains nothing."""
    with ExitStack() as cleanup:
        if files.is_path(target):
            name = files.path_name(target)
            stream = cleanup.enter_context(files.replacing(name))
            connection = cleanup.enter_context(_for_one_job(stream))
            connection.path = name
        else:
            connection = _connection_to(target, "target", manager, cleanup)
        with output_on(connection) as output:
            yield output


@contextmanager
def output_on(connection: Connection) -> Iterator[Output]:
    with connection.lock:
        connection.begin("write")
        if connection.specifiers.form == "unformatted" or connection.specifiers.access == "direct":
            raise connection.refusal("was not opened for lines of text")
        output = Output(connection)
        try:
            yield output
            output.commit()
        except BaseException:
            output.abandon()
            raise
        if connection.last_job == "write":
            connection.place = state.Place()


def contents(connection: Connection) -> Iterator[bytes]:
    """All that a seekable unit holds, in pieces, even if it is write-only. The unit stays put.

    Text that the stream does not keep as bytes comes as UTF-8.
    """
    with connection.lock:
        connection.begin("look")
        if not connection.adapter.readable:
            with opened_again(connection) as twin:
                yield from iter(lambda: twin.read(_STEP), b"")
            return
        connection.require_seekable("read from its start")
        intake, offset = connection.intake, 0
        try:
            while data := intake.read_at(offset, _STEP):
                offset += intake.adapter.length(data)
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
def _for_one_job(stream: Stream, file: files.OpenFile | None = None) -> Iterator[Connection]:
    connection = Connection(automatic_unit(), stream, file)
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
    return discarding(unit) if unit < 0 and argument == "target" else table.use(unit)


def discarding(unit: int) -> Connection:
    """What a negative output unit is connected to."""
    return Connection(unit, _Discard())


class _Discard:
    def write(self, data: object) -> None:
        pass
