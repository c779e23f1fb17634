"""The table from unit numbers to connections that stands behind a manager."""

import itertools
import os
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from nagio.errors import UnitError
from nagio.units import streams
from nagio.units.connection import Connection, StandardConnection
from nagio.units.files import OpenFile
from nagio.units.streams import Stream

ERROR_UNIT = 0
ADVISORY_UNIT = 9
LAST_USER_UNIT = 1000
PRECONNECTED = {ERROR_UNIT: "stderr", 5: "stdin", 6: "stdout", ADVISORY_UNIT: "stdout"}

_FIRST_SWEEP = 64

# One counter for the process: a stale or foreign number can never mean another file.
_automatic_units = itertools.count(LAST_USER_UNIT + 1)
_tables: "weakref.WeakSet[UnitTable]" = weakref.WeakSet()
_process_lock = threading.RLock()


class UnitTable:
    """Connects, finds and disconnects units. Every method is thread-safe."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._standard = {
            unit: StandardConnection(unit, attribute) for unit, attribute in PRECONNECTED.items()
        }
        self._by_unit: dict[int, Connection] = {}
        self._by_stream: dict[int, list[Connection]] = {}  # keyed by id(): streams need not hash
        self._next_sweep = _FIRST_SWEEP
        with _process_lock:
            _tables.add(self)

    def find(self, unit: int) -> Connection | None:
        return self._by_unit.get(unit) or self._standard.get(unit)

    def get(self, unit: int) -> Connection:
        """The unit's connection, or a UnitError that says why there is none."""
        connection = self.find(unit)
        if connection is None:
            raise UnitError(_why_not_connected(unit))
        return connection

    def find_stream(self, stream: Stream) -> Connection | None:
        """The oldest connection to this very object."""
        with self._lock:
            connections = self._by_stream.get(id(stream))
            return connections[0] if connections else None

    def adopt(self, stream: Stream) -> Connection:
        """The connection to `stream`, made now if there is none."""
        with self._lock:
            return self.find_stream(stream) or self.connect(stream)

    def connect(
        self, stream: Stream, unit: int | None = None, file: OpenFile | None = None
    ) -> Connection:
        """Connect `stream` to `unit`, in place of what is there, or to a new automatic unit."""
        with self._lock:
            if unit is None:
                self._forget_closed_files()
                with _process_lock:
                    unit = next(_automatic_units)
            elif (current := self._by_unit.get(unit)) and current.stream is stream:
                return current
            else:
                self.disconnect(unit)
            return self._insert(Connection(unit, stream, file))

    def disconnect(self, unit: int) -> None:
        """Free the unit. A preconnected one returns to its standard stream."""
        if connection := self._remove(unit):
            connection.disconnect()

    @contextmanager
    def diverted(self, unit: int, stream: Stream) -> Iterator[None]:
        """Put `stream` on `unit` for the block. What was there stays open, and comes back."""
        with self._lock:
            before = self._remove(unit)
            self.connect(stream, unit)
        try:
            yield
        finally:
            with self._lock:
                self.disconnect(unit)
                if before:
                    self._insert(before)

    def disconnect_all(self) -> None:
        """Free every unit, and only then raise the first failure, if there was one."""
        failures = []
        for unit in self.units():
            try:
                self.disconnect(unit)
            except UnitError as failure:
                failures.append(failure)
        if failures:
            raise failures[0]

    def units(self) -> list[int]:
        """The connected units, less those that are on their standard stream."""
        with self._lock:
            return list(self._by_unit)

    def _insert(self, connection: Connection) -> Connection:
        self._by_unit[connection.unit] = connection
        self._by_stream.setdefault(id(connection.stream), []).append(connection)
        return connection

    def _remove(self, unit: int) -> Connection | None:
        with self._lock:
            connection = self._by_unit.pop(unit, None)
            if connection:
                siblings = self._by_stream[id(connection.stream)]
                siblings.remove(connection)
                if not siblings:
                    del self._by_stream[id(connection.stream)]
            return connection

    def _forget_closed_files(self) -> None:
        """Sweep each time that the table has doubled, which costs a constant time a unit."""
        if len(self._by_unit) < self._next_sweep:
            return
        for unit, connection in list(self._by_unit.items()):
            if unit > LAST_USER_UNIT and streams.is_closed(connection.stream):
                self.disconnect(unit)
        self._next_sweep = max(_FIRST_SWEEP, 2 * len(self._by_unit))

    def _renew_locks(self) -> None:
        self._lock = threading.RLock()
        for connection in (*self._standard.values(), *self._by_unit.values()):
            connection.lock = threading.RLock()


def _why_not_connected(unit: int) -> str:
    with _process_lock:
        elsewhere = any(table.find(unit) for table in list(_tables))
    if elsewhere:
        return (
            f"Unit {unit} is not connected to this manager, but to another manager. "
            "Pass that one as io_manager."
        )
    if unit > LAST_USER_UNIT:
        return f"Unit {unit} is not connected: it was closed, or never handed out."
    return f"Unit {unit} is not connected. Register a file object or open a path first."


def _after_fork() -> None:
    """A lock that another thread held at the fork would stay held for ever in the child."""
    global _process_lock
    _process_lock = threading.RLock()
    for table in list(_tables):
        table._renew_locks()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
