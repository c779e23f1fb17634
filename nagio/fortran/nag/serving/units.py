"""Makes a manager behave as Fortran's units do, for as long as a NAG routine runs."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from nagio.manager import FileObjManager
from nagio.units import access
from nagio.units.table import ADVISORY_UNIT, STANDARD_OUTPUT


class FortranUnits:
    """In Fortran a unit with no OPEN is ``fort.N``, and 9 is a unit like any other.

    So advisory output goes to 6, unless the program or Python has asked for it on 9. Calls overlap
    in monitors and in threads: the first one changes the manager, and the last one restores it.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._calls: dict[FileObjManager, int] = {}
        self._advisory: dict[FileObjManager, tuple[int, int]] = {}  # before the calls, and in them
        self._program_has_chosen = False

    @contextmanager
    def of(self, manager: FileObjManager) -> Iterator[None]:
        with self._lock:
            if not manager.implicit_files:
                self._change(manager)
            self._calls[manager] = self._calls.get(manager, 0) + 1
        try:
            yield
        finally:
            with self._lock:
                if others := self._calls.pop(manager) - 1:
                    self._calls[manager] = others
                elif manager in self._advisory:
                    self._restore(manager)

    def _change(self, manager: FileObjManager) -> None:
        ninth = access.table_of(manager).by_unit.get(ADVISORY_UNIT)
        python_has_chosen = ninth is not None and ninth.for_messages and ninth.file is None
        before = during = manager.advunit
        if before == ADVISORY_UNIT and not (self._program_has_chosen or python_has_chosen):
            during = STANDARD_OUTPUT
        self._advisory[manager] = before, during
        manager.implicit_files = True
        manager._advunit = during  # the property would take the unit for messages, and for good

    def _restore(self, manager: FileObjManager) -> None:
        before, during = self._advisory.pop(manager)
        access.table_of(manager).implicit_files = False
        if manager.advunit == during:
            manager._advunit = before
        else:
            self._program_has_chosen = True
