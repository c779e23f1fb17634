"""How the layers above reach a unit: checked, locked, and connected for as long as a job lasts."""

import operator
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, SupportsIndex, TypeAlias

import nagio
from nagio.errors import NagTypeError
from nagio.manager import FileObjManager
from nagio.support.arguments import wrong_type
from nagio.units import files, streams
from nagio.units.connection import Connection
from nagio.units.table import UnitTable

Place: TypeAlias = files.PathName | SupportsIndex | streams.Stream
"""Where data comes from or goes to: a path, a unit or a file object."""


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
    table = table_of(manager)
    with ExitStack() as cleanup:
        if files.is_path(source):
            connection = table.get(manager.open(files.path_name(source)))
            cleanup.callback(table.disconnect, connection.unit)
        else:
            connection = _connection_to(source, "source", table, cleanup)
        with connection.lock:
            connection.start_reading()
            try:
                yield connection
            finally:
                connection.stop_reading()


@contextmanager
def writing(target: Place, manager: FileObjManager) -> Iterator[Connection]:
    """A connection that is ready to write. A path changes only if the whole block succeeds."""
    table = table_of(manager)
    with ExitStack() as cleanup:
        if files.is_path(target):
            file = cleanup.enter_context(files.replacing(files.path_name(target)))
            connection = _connection_to(file.stream, "target", table, cleanup)
            connection.path = file.name
        else:
            connection = _connection_to(target, "target", table, cleanup)
        with connection.lock:
            connection.start_writing()
            yield connection
            connection.flush()


def _connection_to(place: Any, argument: str, table: UnitTable, cleanup: ExitStack) -> Connection:
    if streams.is_stream(place):
        connection = table.find_stream(place)
        if connection is None:
            connection = table.connect(place)
            cleanup.callback(table.disconnect, connection.unit)
        return connection
    try:
        unit = operator.index(place)
    except TypeError:
        raise NagTypeError(
            f"is not a stream, a path or a unit, but {type(place).__name__}.", argument=argument
        ) from None
    if unit < 0 and argument == "target":
        return Connection(unit, _Discard())
    return table.get(unit)


class _Discard:
    """What a negative output unit is connected to."""

    def write(self, data: object) -> None:
        pass
