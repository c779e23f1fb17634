"""CLOSE."""

from contextlib import suppress

from nagio.errors import UnitError
from nagio.fortran.statements.control import word
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.units import access as units
from nagio.units import files
from nagio.units.connections import ending
from nagio.units.connections.connection import StandardConnection
from nagio.units.connections.specifiers import Specifiers
from nagio.units.messages.reporter import Reporter


class _Default(str):
    """A word that the caller did not give."""


_KEEP = _Default("keep")


def close_unit(unit: int, *, status: str = _KEEP, io_manager: FileObjManager | None = None) -> None:
    """``CLOSE (unit, STATUS=status)``, where `status` is "keep" or "delete".

    A file object that you registered is only disconnected, and its file is never deleted.

    Raises
    ------
    UnitError
        If the last of the data could not be written, a compressed file that was read is damaged,
        or the file could not be deleted. Also if a scratch file is to be kept: it stays open then.
    """
    with Reporter("nagio.fortran.close_unit", io_manager) as reporter:
        deletes = word(status, "status", ("keep", "delete")) == "delete"
        table = units.table_of(reporter.manager)
        connection = table.find(arguments.integer(unit, "unit"))
        file = connection and connection.file
        if connection and file and not file.name and not deletes and status is not _KEEP:
            raise connection.refusal("is a scratch file, which cannot be kept")
        if not (deletes and file and file.location and not files.is_special(file.location)):
            disconnect(unit, reporter.manager)
            return
        with suppress(UnitError):  # what could not be written is not wanted
            table.disconnect(unit, check=False)
        files.remove(file.location)


def disconnect(unit: int, manager: FileObjManager) -> None:
    """Finish the unit's last record and close it."""
    if connection := units.table_of(manager).find(unit):
        with connection.lock:
            try:
                ending.end_record(connection)
            finally:
                with suppress(UnitError):
                    connection.bookmark.stop_writing_at(None)
                    if isinstance(connection, StandardConnection):
                        connection.configure(Specifiers())
                manager.close(unit)
