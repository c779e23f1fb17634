"""INQUIRE."""

from contextlib import suppress
from typing import NamedTuple

from nagio.errors import NagValueError, UnitError
from nagio.fortran.statements.opening import file_name
from nagio.manager import FileObjManager
from nagio.units import access, files
from nagio.units.messages import Reporter

_ACTIONS = {(True, True): "READWRITE", (True, False): "READ", (False, True): "WRITE"}


class Inquiry(NamedTuple):
    """The answers of `inquire`, under the names of Fortran's specifiers."""

    exist: bool
    opened: bool = False
    number: int = -1
    named: bool = False
    name: str | None = None
    action: str = "UNDEFINED"
    """Otherwise "READ", "WRITE" or "READWRITE"."""


def inquire(
    unit: int | None = None,
    *,
    file: files.PathName | None = None,
    io_manager: FileObjManager | None = None,
) -> Inquiry:
    """``INQUIRE (unit, ...)`` or ``INQUIRE (FILE=file, ...)``."""
    with Reporter("nagio.fortran.inquire", io_manager) as reporter:
        if (unit is None) == (file is None):
            raise NagValueError("Give either a unit or a file.")
        if unit is None:
            name = file_name(file)
            unit = _unit_of_file(name, reporter.manager)
            if unit is None:
                return Inquiry(files.exists(name), named=True, name=name)
        info = reporter.manager.inquire(unit)
        if not info.connected or info.closed:
            return Inquiry(exist=info.unit >= 0)
        action = _ACTIONS.get((info.readable, info.writable), "UNDEFINED")
        return Inquiry(True, True, info.unit, info.name is not None, info.name, action)


def _unit_of_file(name: str, manager: FileObjManager) -> int | None:
    table = access.table_of(manager)
    for unit in table.units():
        with suppress(UnitError):
            connection = table.get(unit)
            path = connection.file.location if connection.file else connection.name
            if path and not connection.info().closed and files.are_same(path, name):
                return unit
    return None
