"""The table from unit numbers to connections that stands behind a manager."""

import atexit
import itertools
import os
import sys
import threading
import weakref
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from nagio.errors import UnitError
from nagio.support import system
from nagio.units import files
from nagio.units.adapters import Stream, probing
from nagio.units.connections import ending
from nagio.units.connections.connection import Connection, StandardConnection
from nagio.units.files import OpenFile

ERROR_UNIT = 0
STANDARD_OUTPUT = 6
ADVISORY_UNIT = 9
LAST_USER_UNIT = 2**30
PRECONNECTED = {
    ERROR_UNIT: "stderr",
    5: "stdin",
    STANDARD_OUTPUT: "stdout",
    ADVISORY_UNIT: "stdout",
}

_FIRST_SWEEP = 64

# One counter for the process: a stale or foreign number can never mean another file.
automatic_unit = itertools.count(LAST_USER_UNIT + 1).__next__
_tables: "weakref.WeakSet[UnitTable]" = weakref.WeakSet()
_process_lock = threading.RLock()
_watched_process = 0


class UnitTable:
    """Connects, finds and disconnects units. Every method is thread-safe.

    Attributes
    ----------
    by_unit : dict
        The connections, less the standard ones. Others only read it.
    standard_units : dict
        The standard ones that have been used.
    implicit_files : bool
        Whether using a unit that is not connected opens ``fort.N``.
    """

    def __init__(self) -> None:
        self.by_unit: dict[int, Connection] = {}
        self.implicit_files = False
        self._lock = threading.RLock()
        self.standard_units: dict[int, StandardConnection] = {}
        self._by_stream: dict[int, list[Connection]] = {}  # keyed by id(): streams need not hash
        self._next_sweep = _FIRST_SWEEP
        with _process_lock:
            _tables.add(self)

    def find(self, unit: int) -> Connection | None:
        if connection := self.by_unit.get(unit):
            return connection
        if unit not in PRECONNECTED or (unit == ADVISORY_UNIT and self.implicit_files):
            return None
        return self.standard(unit)

    def standard(self, unit: int) -> Connection:
        """The unit's standard stream, whatever is connected in its place."""
        if unit not in self.standard_units:
            self.standard_units.setdefault(unit, StandardConnection(unit, PRECONNECTED[unit]))
        return self.standard_units[unit].follow()

    def discards(self, unit: int) -> bool:
        """Whether output to the unit goes nowhere."""
        return unit < 0 and unit not in self.by_unit

    def get(self, unit: int) -> Connection:
        """The unit's connection, or a UnitError that says why there is none."""
        connection = self.find(unit)
        if connection is None:
            raise UnitError(_why_not_connected(unit))
        return connection

    def use(self, unit: int) -> Connection:
        """Like `get`, for a job that may open the unit's implicit file."""
        if self.implicit_files and 0 <= unit <= LAST_USER_UNIT and not self.find(unit):
            with self._lock:
                if not self.find(unit):
                    name = f"fort.{unit}"
                    action = files.possible_action(name) if files.exists(name) else None
                    mode = {"read": "r", "write": "a", "readwrite": "r+", None: "x+"}[action]
                    file = files.open_file(name, mode, two_way=True)
                    self.connect(file.stream, unit, file)
        return self.get(unit)

    def opening_implicitly(self) -> AbstractContextManager[object]:
        """Held while a unit's implicit file is opened, so that only one thread does it."""
        return self._lock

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
        _watch_for_exit()
        while unit is not None and (current := self.by_unit.get(unit)):
            if current.stream is stream:
                return current
            self.disconnect(unit)  # which waits for any job, so not under the table's lock
        with self._lock:
            if unit is None:
                self._forget_closed_files()
                unit = automatic_unit()
            if unit not in self.by_unit:
                return self._insert(Connection(unit, stream, file))
        return self.connect(stream, unit, file)

    def disconnect(self, unit: int, check: bool = True) -> None:
        """Free the unit. A preconnected one returns to its standard stream."""
        if connection := self._remove(unit):
            ending.close(connection, check)

    @contextmanager
    def diverted(self, unit: int, stream: Stream) -> Iterator[None]:
        """Put `stream` on `unit` for the block. What was there stays open, and comes back."""
        with self._lock:
            before = self._remove(unit)
            self.connect(stream, unit).choose_for_messages()
        try:
            yield
        finally:
            self.disconnect(unit)
            if before:
                with self._lock:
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

    def close_unattended(self, at_exit: bool = False) -> None:
        """As at the end of a Fortran program, files that were left open are finished and closed."""
        connections = filter(None, map(self._remove, self.units()))
        ending.close_unattended(connections, os.getpid(), at_exit)

    def units(self) -> list[int]:
        """The connected units, less those that are on their standard stream."""
        with self._lock:
            return list(self.by_unit)

    def _insert(self, connection: Connection) -> Connection:
        if standard := self.standard_units.get(connection.unit):
            standard.revoke_loan()
        self.by_unit[connection.unit] = connection
        self._by_stream.setdefault(id(connection.stream), []).append(connection)
        return connection

    def _remove(self, unit: int) -> Connection | None:
        with self._lock:
            connection = self.by_unit.pop(unit, None)
            if connection:
                connection.revoke_loan()
                siblings = self._by_stream[id(connection.stream)]
                siblings.remove(connection)
                if not siblings:
                    del self._by_stream[id(connection.stream)]
            return connection

    def _forget_closed_files(self) -> None:
        """Sweep each time that the table has doubled, which costs a constant time a unit."""
        if len(self.by_unit) < self._next_sweep:
            return
        for unit, connection in list(self.by_unit.items()):
            if unit > LAST_USER_UNIT and probing.is_closed(connection.stream):
                self.disconnect(unit)
        self._next_sweep = max(_FIRST_SWEEP, 2 * len(self.by_unit))


def _why_not_connected(unit: int) -> str:
    with _process_lock:
        elsewhere = any(unit in table.by_unit for table in list(_tables))
    if elsewhere:
        return (
            f"Unit {unit} is not connected to this manager, but to another manager. "
            "Pass that one as io_manager."
        )
    if unit > LAST_USER_UNIT:
        return f"Unit {unit} is not connected: it was closed, or never handed out."
    return f"Unit {unit} is not connected. Register a file object or open a path first."


def _watch_for_exit() -> None:
    """A worker of multiprocessing runs no exit handlers but that library's own."""
    global _watched_process
    if _watched_process != os.getpid():
        _watched_process = os.getpid()
        library = sys.modules.get("multiprocessing.util")
        if library and sys.modules["multiprocessing"].parent_process():
            library.Finalize(None, close_all_at_exit, exitpriority=-100)


@atexit.register
def close_all_at_exit() -> None:
    for table in list(_tables):
        table.close_unattended(at_exit=True)


def _after_fork() -> None:
    """A lock that another thread held at the fork would stay held for ever in the child."""
    global _process_lock
    _process_lock = threading.RLock()
    for table in list(_tables):
        table._lock = threading.RLock()


system.at_fork(after_in_child=_after_fork)
