"""INQUIRE."""

from typing import Any, NamedTuple

from nagio.errors import NagValueError
from nagio.fortran.editing.binary import BinaryOutput
from nagio.fortran.items.output_list import output_values
from nagio.fortran.statements.opening.connecting import file_name
from nagio.fortran.statements.opening.reopening import has_file
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.units import access, files
from nagio.units.connections.connection import Connection
from nagio.units.connections.specifiers import LEGACY_FORMATS, Modes
from nagio.units.messages.reporter import Reporter

_ACTIONS = {(True, True): "READWRITE", (True, False): "READ", (False, True): "WRITE"}
_ACCESSES = ("sequential", "direct", "stream")
_DEFAULT_MODES = Modes("null", "point", "none", "yes", "processor_defined", "processor_defined")
_ALWAYS_DEFINED = ("round", "sign")  # gfortran gives these for an unformatted file too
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
    iolength : int
        The length of the unformatted record that the items make, or -1 if none were given.
    """

    exist: bool
    opened: bool
    number: int
    named: bool
    name: str | None
    action: str

    form = access = position = convert = encoding = asynchronous = "UNDEFINED"
    recordtype = carriagecontrol = "UNDEFINED"
    blank = decimal = delim = pad = round = sign = "UNDEFINED"
    sequential = direct = stream = formatted = unformatted = "UNKNOWN"
    read = write = readwrite = "NO"
    recl = record_marker = pos = size = iolength = -1
    nextrec = 0
    pending = False


def inquire(
    unit: int | None = None,
    *,
    file: files.PathName | None = None,
    iolength: Any = None,
    id: int | None = None,
    io_manager: FileObjManager | None = None,
) -> Inquiry:
    """``INQUIRE (unit, ...)`` or ``INQUIRE (FILE=file, ...)``. It never moves the unit.

    ``inquire(iolength=(n, x)).iolength`` is ``INQUIRE (IOLENGTH=length) n, x``. An `id` changes
    nothing, since no transfer is ever pending.
    """
    with Reporter("nagio.fortran.inquire", io_manager) as reporter:
        if sum(given is not None for given in (unit, file, iolength)) != 1:
            raise NagValueError("Give either a unit or a file, or else the items for iolength.")
        table = access.table_of(reporter.manager)
        if iolength is not None:
            return _with(Inquiry(exist=False), iolength=_length_of(iolength))
        if unit is not None:
            connection = table.find(unit := arguments.integer(unit, "unit"))
            return (connection and _of_unit(connection)) or Inquiry(exist=unit >= 0)
        name = file_name(file)
        for connection in filter(None, map(table.find, table.units())):
            if has_file(connection, name) and (inquiry := _of_unit(connection)):
                return inquiry
        return _of_closed_file(name)


def _with(inquiry: Inquiry, **facts: Any) -> Inquiry:
    vars(inquiry).update(facts)
    return inquiry


def _length_of(items: Any) -> int:
    record = BinaryOutput("native")
    for value in output_values([items]):
        record.item(value)
    return record.length


def _of_closed_file(name: str) -> Inquiry:
    inquiry = _with(Inquiry(files.exists(name), named=True, name=name), size=files.size_of(name))
    if not inquiry.exist:
        return inquiry
    return _with(inquiry, **_permissions(*files.permissions_of(name)))


def _permissions(can_read: bool, can_write: bool) -> dict[str, str]:
    return _yes_or_no(read=can_read, write=can_write, readwrite=can_read and can_write)


def _yes_or_no(**facts: bool) -> dict[str, str]:
    return {name: "YES" if holds else "NO" for name, holds in facts.items()}


def _of_unit(connection: Connection) -> Inquiry | None:
    with connection.lock:
        info = connection.info()
        if info.closed:
            return None
        action = _ACTIONS.get((info.readable, info.writable), "UNDEFINED")
        inquiry = Inquiry(True, True, info.unit, info.name is not None, info.name, action)
        facts = _specifiers(connection) | _permissions(info.readable, info.writable)
        return _with(inquiry, **facts, **_whereabouts(connection))


def _specifiers(connection: Connection) -> dict[str, Any]:
    specifiers, is_binary = connection.specifiers, connection.holds_binary
    convert, has_markers = specifiers.convert, is_binary and specifiers.access == "sequential"
    facts: dict[str, Any] = {
        "form": "UNFORMATTED" if is_binary else "FORMATTED",
        "access": specifiers.access.upper(),
        "recl": -2 if specifiers.access == "stream" else specifiers.recl or _UNLIMITED_RECL,
        "convert": (
            convert if convert in LEGACY_FORMATS else f"{specifiers.byte_order}_endian"
        ).upper(),
        "record_marker": specifiers.record_marker if has_markers else -1,
        "recordtype": (
            specifiers.recordtype or _usual_recordtype(specifiers.access, is_binary)
        ).upper(),
        "carriagecontrol": (
            specifiers.carriagecontrol or ("none" if is_binary else "list")
        ).upper(),
        "asynchronous": specifiers.asynchronous.upper(),
        **_yes_or_no(formatted=not is_binary, unformatted=is_binary),
        **_yes_or_no(**{way: specifiers.access == way for way in _ACCESSES}),
    }
    modes = _DEFAULT_MODES.overridden_by(specifiers.modes)._asdict()
    facts |= {name: modes[name].upper() for name in (_ALWAYS_DEFINED if is_binary else modes)}
    if not is_binary:
        facts["encoding"] = (specifiers.encoding or "unknown").upper()
    if specifiers.access == "direct":
        facts["nextrec"] = connection.bookmark.next_record
    return facts


def _usual_recordtype(access: str, is_binary: bool) -> str:
    if access == "direct":
        return "fixed"
    return "stream_lf" if not is_binary else "stream" if access == "stream" else "variable"


def _whereabouts(connection: Connection) -> dict[str, Any]:
    specifiers, pos, size = connection.specifiers, -1, -1
    if connection.adapter.seekable:
        with connection.job("look"):
            buffer, file = connection.buffer, connection.file
            is_cheap = buffer.adapter.seeks_cheaply or (file and not file.packed)
            if buffer.adapter.marks_are_offsets:
                pos = buffer.tell() + 1
                size = buffer.size() if is_cheap or specifiers.access != "sequential" else -1
    if specifiers.access == "direct":
        position = "undefined"
    elif not connection.last_job:
        position = specifiers.position
    else:
        position = "rewind" if pos == 1 else "append" if pos - 1 == size else "asis"
    return {"pos": pos, "size": size, "position": position.upper()}
