"""REWIND, BACKSPACE and ENDFILE."""

from collections.abc import Iterator
from contextlib import contextmanager

from nagio.fortran.records import sequential
from nagio.fortran.records.sequential import Records
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.units import access
from nagio.units.messages import Reporter


def rewind(unit: int, *, io_manager: FileObjManager | None = None) -> None:
    """``REWIND unit``. Raises a UnitError if the unit is not connected or not seekable."""
    with _positioning("nagio.fortran.rewind", unit, io_manager) as position:
        position.rewind()


def backspace(unit: int, *, io_manager: FileObjManager | None = None) -> None:
    """``BACKSPACE unit``: go back one record, if there is one.

    After an end of file, the first call only steps back over that end. Raises a UnitError if the
    unit is not connected or not seekable.
    """
    with _positioning("nagio.fortran.backspace", unit, io_manager) as position:
        position.backspace()


def endfile(unit: int, *, io_manager: FileObjManager | None = None) -> None:
    """``ENDFILE unit``: end the file here. Raises a UnitError if the unit cannot be written."""
    with (
        Reporter("nagio.fortran.endfile", io_manager) as reporter,
        sequential.writing(arguments.integer(unit, "unit"), reporter.manager) as position,
    ):
        position.end_file()


@contextmanager
def _positioning(function: str, unit: int, io_manager: object) -> Iterator[Records]:
    with Reporter(function, io_manager) as reporter:
        connection = access.table_of(reporter.manager).get(arguments.integer(unit, "unit"))
        with connection.lock, Records(connection) as position:
            yield position
