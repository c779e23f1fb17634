"""OPEN and CLOSE."""

import codecs
import dataclasses
from contextlib import suppress
from typing import Any

from nagio.errors import NagValueError, UnitError
from nagio.fortran.statements.control import DECIMALS, positive, word
from nagio.manager import FileObjManager, user_unit
from nagio.support import arguments
from nagio.units import access as units
from nagio.units import ending, files
from nagio.units.adapters import Stream, probing
from nagio.units.connection import Connection, StandardConnection
from nagio.units.messages import Reporter
from nagio.units.state import Place, Specifiers
from nagio.units.table import ADVISORY_UNIT, UnitTable
from nagio.units.writing import Output

_WORDS = {
    "status": ("unknown", "old", "new", "replace", "scratch"),
    "action": ("read", "write", "readwrite"),
    "position": ("asis", "rewind", "append"),
    "form": ("formatted", "unformatted"),
    "access": ("sequential", "direct", "stream", "append"),
    "convert": ("native", "swap", "big_endian", "little_endian"),
    "blank": ("null", "zero"),
    "delim": ("none", "apostrophe", "quote"),
    "pad": ("yes", "no"),
    "decimal": DECIMALS,
}
_EDITING = ("blank", "delim", "pad", "decimal")  # which a second OPEN of a file may change


class _Default(str):
    """A word that the caller did not give."""


_KEEP = _Default("keep")


def open_unit(
    unit: int | None = None,
    file: files.PathName | Stream | None = None,
    *,
    status: str = "unknown",
    action: str | None = None,
    position: str = "asis",
    form: str | None = None,
    access: str | None = None,
    recl: int | None = None,
    convert: str | None = None,
    record_marker: int | None = None,
    blank: str | None = None,
    delim: str | None = None,
    pad: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    io_manager: FileObjManager | None = None,
) -> int:
    """``OPEN (unit, FILE=file, ...)``. Returns the unit.

    On a unit that has this file already, or with no file on one that is connected, it keeps the
    position and changes only `blank`, `delim`, `pad`, `decimal` and any `position` that is given.

    Parameters
    ----------
    unit : int, optional
        From 0 to 2**30. None is ``NEWUNIT=``.
    file : path or file object, optional
        A path loses its trailing blanks. The default is ``fort.N``, and a scratch file takes none.
    status : {"unknown", "old", "new", "replace", "scratch"}
        A scratch file has no name, stays in memory up to 16 MiB, and is gone once closed.
    action : {"read", "write", "readwrite"}, optional
        By default, all that the file allows.
    position : {"asis", "rewind", "append"}
    form : {"formatted", "unformatted"}, optional
        By default, formatted for sequential access, and otherwise unformatted.
    access : {"sequential", "direct", "stream", "append"}, optional
    recl : int, optional
        In bytes: the length of a direct record, or the most that a sequential one may have.
    convert : {"native", "swap", "big_endian", "little_endian"}, optional
    record_marker : {4, 8}, optional
        The bytes in an unformatted record's markers, as in gfortran's ``-frecord-marker``.
    blank, delim, pad, decimal : str, optional
        As in Fortran.
    encoding : str, optional
        "default", "utf-8", or Python's name for a code page.

    Raises
    ------
    UnitError
        If the file cannot be opened, is missing though "old", or exists though "new".
    """
    given = {name: value for name, value in locals().items() if value is not None}
    with Reporter("nagio.fortran.open_unit", io_manager) as reporter:
        unit = None if unit is None else user_unit(unit)
        table, asked = units.table_of(reporter.manager), _checked(given)
        if asked["status"] == "scratch" and file is not None:
            raise NagValueError("A scratch file has no name, so give no file.")
        if asked["status"] != "scratch" and file is None and unit is None:
            raise NagValueError("Give a unit, a file or status='scratch'.")
        target = (
            file
            if file is None or (probing.is_stream(file) and not files.is_path(file))
            else file_name(file)
        )
        current = None if unit is None else table.find(unit)
        if current and _has_already(current, target, asked["status"]):
            if _changes_only_editing(current, asked):
                _open_again(current, asked)
                return current.unit
            target = _same_file_anew(current, table, asked)
        return _open(table, unit, target, _specifiers(asked)).unit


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


def file_name(file: object) -> str:
    """A file's name, less the blanks that pad a Fortran string."""
    name = files.path_name(file, "file")
    return name.rstrip(" ") if isinstance(file, str | bytes) else name


def disconnect(unit: int, manager: FileObjManager) -> None:
    """Finish the unit's last record and close it."""
    if connection := units.table_of(manager).find(unit):
        with connection.lock:
            try:
                ending.end_record(connection)
            finally:
                connection.place.open_record = False
                if isinstance(connection, StandardConnection):
                    connection.specifiers = Specifiers()
                manager.close(unit)


def _checked(given: dict[str, Any]) -> dict[str, Any]:
    asked: dict[str, Any] = {
        name: word(given[name], name, _WORDS[name]) for name in _WORDS if name in given
    }
    asked = {"status": "unknown", "position": "asis"} | asked
    if asked.get("access") == "append":
        asked.update(access="sequential", position="append")
    if "recl" in given:
        asked["recl"] = positive(given["recl"], "recl")
    if "record_marker" in given:
        asked["record_marker"] = arguments.integer(given["record_marker"], "record_marker")
        if asked["record_marker"] not in (4, 8):
            raise NagValueError(f"record_marker is {asked['record_marker']}; use 4 or 8.")
    if "encoding" in given:
        asked["encoding"] = _encoding(given["encoding"])
    return asked


def _encoding(name: object) -> str | None:
    if not isinstance(name, str):
        raise arguments.wrong_type("encoding", "a string", name)
    if name.strip().lower() == "default":
        return None
    with suppress(LookupError, ValueError):
        if probing.extends_ascii(name := codecs.lookup(name.strip()).name):
            return name.removesuffix("-sig")
    raise NagValueError(
        f"encoding is {name!r}; use 'default', 'utf-8' or a code page such as 'cp1252'."
    )


def _specifiers(asked: dict[str, Any]) -> Specifiers:
    specifiers = Specifiers(**asked)
    access = specifiers.access
    specifiers.form = specifiers.form or ("formatted" if access == "sequential" else "unformatted")
    if access == "direct" and (not specifiers.recl or specifiers.position != "asis"):
        raise NagValueError('access="direct" needs recl, and takes no position.')
    if access == "stream" and specifiers.recl:
        raise NagValueError('access="stream" takes no recl.')
    if specifiers.form == "unformatted" and (
        wrong := [n for n in (*_EDITING, "encoding") if n in asked]
    ):
        raise NagValueError(f'{wrong[0]} needs form="formatted".')
    return specifiers


def _has_already(current: Connection, target: object, status: str) -> bool:
    if probing.is_closed(current.stream):
        return False
    if isinstance(current, StandardConnection):
        return target is None and status != "scratch" and current.unit != ADVISORY_UNIT
    if status == "scratch":
        return current.file is not None and not current.file.name
    if isinstance(target, str):
        is_stale = current.disk_file is not None and bool(current.disk_file.replaced)
        return not is_stale and has_file(current, target)
    return target is None or target is current.stream


def has_file(connection: Connection, name: str) -> bool:
    if connection.disk_file:
        return probing.identity_of(connection.stream) == files.identity(name)
    path = connection.file.location if connection.file else connection.name
    return path is not None and files.are_same(path, name)


def _changes_only_editing(current: Connection, asked: dict[str, Any]) -> bool:
    now, info = current.specifiers, current.info()
    action = "read" * info.readable + "write" * info.writable
    held = {**dataclasses.asdict(now), "action": action, "form": now.form or asked.get("form")}
    held["encoding"] = (
        asked.get("encoding")
        if {now.encoding, asked.get("encoding")} <= {None, "utf-8"}
        else now.encoding
    )
    fixed = (name for name in asked if name not in (*_EDITING, "status", "position"))
    return asked["status"] not in ("new", "replace") and all(
        held[name] == asked[name] for name in fixed
    )


def _open_again(connection: Connection, asked: dict[str, Any]) -> None:
    with connection.lock:
        connection.quick = 0
        changes = {name: asked[name] for name in (*_EDITING, "form") if name in asked}
        if changes and not connection.specifiers.form:
            changes.setdefault("form", "formatted")
        connection.specifiers = dataclasses.replace(connection.specifiers, **changes)
        connection.holds_binary |= connection.specifiers.form == "unformatted"
        if asked["position"] != "asis":
            ending.end_record(connection)
            connection.specifiers.position = asked["position"]
            _go_to_start_or_end(connection, asked["position"] == "append")


def _same_file_anew(current: Connection, table: UnitTable, asked: dict[str, Any]) -> Any:
    """Close the file, so that it can be opened in another way. Returns what to open."""
    if current.file and not current.file.name:
        raise current.refusal("is a scratch file, so it must be closed to be opened in another way")
    if current.file and asked["status"] == "new":
        raise UnitError(f"Cannot open {current} as new: the file exists.")
    with current.lock:
        ending.end_record(current)
    table.disconnect(current.unit)
    if current.file:
        is_near = files.are_same(current.file.name, current.file.location or "")
        return current.file.name if is_near else current.file.location
    return current.stream if not isinstance(current, StandardConnection) else None


def _open(table: UnitTable, unit: int | None, target: Any, specifiers: Specifiers) -> Connection:
    if unit is not None and (current := table.by_unit.get(unit)):
        with current.lock:
            ending.end_record(current)
    if target is not None and not isinstance(target, str):
        connection = table.connect(target, unit)
    else:
        name = f"fort.{unit}" if target is None else target
        file = (
            files.scratch_file() if specifiers.status == "scratch" else _open_path(name, specifiers)
        )
        connection = table.connect(file.stream, unit, file)
    try:
        with connection.lock:
            connection.specifiers = specifiers
            connection.holds_binary = specifiers.form == "unformatted"
            _start(connection)
    except BaseException:
        with suppress(UnitError):
            table.disconnect(connection.unit, check=False)
        raise
    return connection


def _open_path(name: str, specifiers: Specifiers) -> files.OpenFile:
    is_text = specifiers.form == "formatted" and specifiers.access != "direct"
    two_way = specifiers.action in (None, "readwrite")
    return files.open_file(name, _mode(name, specifiers), by_suffix=not is_text, two_way=two_way)


def _mode(name: str, specifiers: Specifiers) -> str:
    """The mode for Python's ``open``. None of them empties a file that Fortran would keep."""
    status, action, exists = specifiers.status, specifiers.action, files.exists(name)
    if status == "old" and not exists:
        return "r" if action == "read" else "r+"  # both fail, and say why
    if status == "new":
        return "x+"
    if action == "read":
        return "r"
    possible = files.possible_action(name) if exists else "readwrite"
    if files.is_special(name):
        action = action or ("write" if status == "replace" and possible == "read" else possible)
        return {"read": "r", "write": "w", "readwrite": "w" if possible == "write" else "r+"}[
            action
        ]
    if status == "replace":
        return "w" if possible == "write" else "w+"
    if action is None and possible == "read":
        return "r"
    if possible == "write":
        return "a"
    if specifiers.position == "append" and specifiers.access == "sequential":
        return "a+"
    return "r+" if exists else "w+"


def _start(connection: Connection) -> None:
    """Bring a new connection to where its OPEN says."""
    specifiers, info = connection.specifiers, connection.info()
    if info.closed or (specifiers.access == "direct" and not info.seekable):
        raise connection.refusal(
            "is closed" if info.closed else "cannot seek, so it has no direct access"
        )
    if not info.seekable:
        return
    if connection.file:
        if specifiers.position == "append" or connection.file.mode == "a":
            _go_to_start_or_end(connection, specifiers.position == "append")
    elif connection.adapter.readable or specifiers.position != "asis":  # or it may be a log
        _go_to_start_or_end(
            connection, specifiers.position == "append" and specifiers.status != "replace"
        )
        if specifiers.status == "new" and next(units.contents(connection), b""):
            raise connection.refusal('is not empty, so it cannot have status="new"')
        if specifiers.status == "replace":
            connection.begin("write")
            output = Output(connection)
            output.start(must_cut=True)
            output.commit()
    connection.last_job = ""


def _go_to_start_or_end(connection: Connection, to_end: bool) -> None:
    connection.begin("move", connection.holds_binary)
    if connection.adapter.seekable:
        connection.rewind()
        if to_end and (size := connection.intake.size()):
            connection.intake.seek(size)
            connection.place = Place()
        connection.stepped_back = not to_end
    connection.end()
