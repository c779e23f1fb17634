"""INQUIRE."""

from typing import Any, NamedTuple

from nagio.errors import NagValueError
from nagio.fortran.records.unformatted import layout_of
from nagio.fortran.statements.opening.connecting import file_name
from nagio.fortran.statements.opening.reopening import has_file
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.units import access, files
from nagio.units.connections.connection import Connection
from nagio.units.messages.reporter import Reporter

_ACTIONS = {(True, True): "READWRITE", (True, False): "READ", (False, True): "WRITE"}
_UNLIMITED_RECL = 2**31 - 1


class _Fields(NamedTuple):
    exist: bool
    opened: bool = False
    number: int = -1
    named: bool = False
    name: str | None = None
    action: str = "UNDEFINED"


class Inquiry(_Fields):
    """The answers of `inquire`, under the names of Fortran's specifiers. Words are in upper case.

    It unpacks into ``exist, opened, number, named, name, action``. The others are attributes only.

    Attributes
    ----------
    pos, size : int
        The next byte, from 1, and the number of bytes. -1 where the stream cannot tell at once,
        as with a pipe or the size of a compressed sequential file.
    """

    exist: bool
    opened: bool
    number: int
    named: bool
    name: str | None
    action: str

    form = access = position = blank = delim = pad = decimal = encoding = convert = "UNDEFINED"
    recl = pos = size = -1
    nextrec = 0


def inquire(
    unit: int | None = None,
    *,
    file: files.PathName | None = None,
    io_manager: FileObjManager | None = None,
) -> Inquiry:
    """``INQUIRE (unit, ...)`` or ``INQUIRE (FILE=file, ...)``. It never moves the unit."""
    with Reporter("nagio.fortran.inquire", io_manager) as reporter:
        if (unit is None) == (file is None):
            raise NagValueError("Give either a unit or a file.")
        table = access.table_of(reporter.manager)
        if unit is not None:
            connection = table.find(unit := arguments.integer(unit, "unit"))
            return (connection and _of_unit(connection)) or Inquiry(exist=unit >= 0)
        name = file_name(file)
        for connection in filter(None, map(table.find, table.units())):
            if has_file(connection, name) and (inquiry := _of_unit(connection)):
                return inquiry
        inquiry = Inquiry(files.exists(name), named=True, name=name)
        inquiry.size = files.size_of(name)
        return inquiry


def _of_unit(connection: Connection) -> Inquiry | None:
    with connection.lock:
        info = connection.info()
        if info.closed:
            return None
        action = _ACTIONS.get((info.readable, info.writable), "UNDEFINED")
        inquiry = Inquiry(True, True, info.unit, info.name is not None, info.name, action)
        vars(inquiry).update(_specifiers(connection), **_whereabouts(connection))
        return inquiry


def _specifiers(connection: Connection) -> dict[str, Any]:
    specifiers = connection.specifiers
    facts: dict[str, Any] = {
        "form": "UNFORMATTED" if connection.holds_binary else "FORMATTED",
        "access": specifiers.access.upper(),
        "recl": -2 if specifiers.access == "stream" else specifiers.recl or _UNLIMITED_RECL,
        "convert": f"{layout_of(specifiers).byte_order.upper()}_ENDIAN",
    }
    if not connection.holds_binary:
        facts |= {name: getattr(specifiers, name).upper() for name in ("blank", "pad", "decimal")}
        facts["delim"] = specifiers.delim.replace("unspecified", "none").upper()
        facts["encoding"] = (specifiers.encoding or "unknown").upper()
    if specifiers.access == "direct":
        facts["nextrec"] = connection.place.next_record
    return facts


def _whereabouts(connection: Connection) -> dict[str, Any]:
    specifiers, pos, size = connection.specifiers, -1, -1
    if connection.adapter.seekable:
        connection.begin("look")
        intake = connection.intake
        is_cheap = intake.adapter.seeks_cheaply or (connection.file and not connection.file.packed)
        try:
            if intake.adapter.marks_are_offsets:
                pos = intake.tell() + 1
                size = intake.size() if is_cheap or specifiers.access != "sequential" else -1
        finally:
            connection.end()
    if specifiers.access == "direct":
        position = "undefined"
    elif not connection.last_job:
        position = specifiers.position
    else:
        position = "rewind" if pos == 1 else "append" if pos - 1 == size else "asis"
    return {"pos": pos, "size": size, "position": position.upper()}
