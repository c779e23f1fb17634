"""A clean manager, units made from strings, and captured messages."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import nagio
from nagio import scopes
from nagio.errors import UnitError
from nagio.manager import FileObjManager
from nagio.testing.failing import as_bytes
from nagio.units import access
from nagio.units.table import ADVISORY_UNIT, ERROR_UNIT


@contextmanager
def fresh_manager() -> Iterator[FileObjManager]:
    """Make ``nagio.default_manager`` as new for the block, and then as it was.

    It stays the same object, so a name bound by ``from nagio import default_manager`` follows.
    The new units belong to the thread or task that enters the block, and a thread that enters no
    block of its own shares them. Files that the block opened are closed at its end.
    """
    fresh = FileObjManager()
    try:
        with scopes.standing_for(fresh):
            yield nagio.default_manager
    finally:
        with suppress(UnitError):  # a fake file system may be gone by now
            fresh.close()


def unit_from_string(
    content: str | bytes = "", unit: int | None = None, *, io_manager: FileObjManager | None = None
) -> int:
    """Connect an in-memory file that holds `content`, and return its unit.

    It can be read, written and rewound. `unit` picks the number; 5 stands in for standard input.
    """
    manager = access.manager_for(io_manager)
    stream = io.BytesIO(as_bytes(content))
    manager.register(stream, unit)
    return manager.unit_from_fileobj(stream)


class CapturedOutput:
    """What `capture_output` has caught so far. It stays readable after the block."""

    def __init__(self) -> None:
        self._advisory, self._errors = io.StringIO(), io.StringIO()

    @property
    def advisory(self) -> str:
        """Listings, logs and warnings."""
        return self._advisory.getvalue()

    @property
    def errors(self) -> str:
        """Error messages."""
        return self._errors.getvalue()


@contextmanager
def capture_output(io_manager: FileObjManager | None = None) -> Iterator[CapturedOutput]:
    """Capture what is written to the advisory and error units, which keep their numbers.

    A unit that has been turned off is captured too. After the block, both are as they were.
    """
    manager, captured = access.manager_for(io_manager), CapturedOutput()
    table = access.table_of(manager)
    with ExitStack() as cleanup:
        for name in ("advunit", "errunit"):
            cleanup.callback(setattr, manager, name, getattr(manager, name))
        if manager.advunit < 0 or manager.advunit == ERROR_UNIT:
            manager.advunit = ADVISORY_UNIT
        if manager.errunit < 0 or manager.errunit == manager.advunit:
            manager.errunit = ERROR_UNIT
        cleanup.enter_context(table.diverted(manager.advunit, captured._advisory))
        cleanup.enter_context(table.diverted(manager.errunit, captured._errors))
        yield captured
