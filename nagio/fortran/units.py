"""OPEN, CLOSE, INQUIRE, and the statements that move a unit."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from io import SEEK_END
from typing import NamedTuple

from nagio import access, arguments, compression, files
from nagio.connection import Connection
from nagio.errors import NagValueError, UnitError
from nagio.fortran import records
from nagio.fortran.records import Records
from nagio.manager import FileObjManager, user_unit
from nagio.messages import Reporter

_STATUSES = ("unknown", "old", "new", "replace", "scratch")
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


def open_unit(
    unit: int | None = None,
    file: files.PathName | None = None,
    *,
    status: str = "unknown",
    action: str | None = None,
    position: str = "asis",
    io_manager: FileObjManager | None = None,
) -> int:
    """``OPEN (unit, FILE=file, ...)`` for sequential, formatted access. Returns the unit.

    Parameters
    ----------
    unit : int, optional
        From 0 to 1000. None is ``NEWUNIT=``.
    file : path, optional
        Trailing blanks are dropped. The default is ``fort.N``, and a scratch file takes none.
    status : {"unknown", "old", "new", "replace", "scratch"}
        A scratch file has no name, stays in memory up to 16 MiB, and is gone once closed.
    action : {"read", "write", "readwrite"}, optional
        By default both, or only reading if the file is read-only, compressed or a pipe.
    position : {"asis", "rewind", "append"}

    Raises
    ------
    UnitError
        If the file cannot be opened, is missing though "old", or exists though "new".
    """
    with Reporter("nagio.fortran.open_unit", io_manager) as reporter:
        unit = None if unit is None else user_unit(unit)
        status = _word(status, "status", _STATUSES)
        action = None if action is None else _word(action, "action", ("read", "write", "readwrite"))
        append = _word(position, "position", ("asis", "rewind", "append")) == "append"
        if status == "scratch":
            if file is not None:
                raise NagValueError("A scratch file has no name, so give no file.")
            scratch = files.scratch_file()
            return access.table_of(reporter.manager).connect(scratch.stream, unit, scratch).unit
        if file is None and unit is None:
            raise NagValueError("Give a unit, a file or status='scratch'.")
        name = file_name(f"fort.{unit}" if file is None else file)
        mode = _mode(name, status, action, append)
        unit = reporter.manager.open(name, mode, unit)
        _place(access.table_of(reporter.manager).get(unit), mode, append)
        return unit


def close_unit(
    unit: int, *, status: str = "keep", io_manager: FileObjManager | None = None
) -> None:
    """``CLOSE (unit, STATUS=status)``, where `status` is "keep" or "delete".

    A file object that you registered is only disconnected, and its file is never deleted.

    Raises
    ------
    UnitError
        If the last of the data could not be written, or the file could not be deleted.
    """
    with Reporter("nagio.fortran.close_unit", io_manager) as reporter:
        delete = _word(status, "status", ("keep", "delete")) == "delete"
        file = disconnect(arguments.integer(unit, "unit"), reporter.manager)
        if delete and file and file.location and not files.is_special(file.location):
            files.remove(file.location)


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
        records.writing(arguments.integer(unit, "unit"), reporter.manager) as position,
    ):
        position.end_file()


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


def file_name(file: object) -> str:
    """A file's name, less the blanks that pad a Fortran string."""
    name = files.path_name(file, "file")
    return name.rstrip(" ") if isinstance(file, str | bytes) else name


def disconnect(unit: int, manager: FileObjManager) -> files.OpenFile | None:
    """Finish the unit's last record and close it. Returns its file, if the manager opened it."""
    connection = access.table_of(manager).find(unit)
    if connection is None:
        return None
    with connection.lock:
        try:
            with Records(connection) as position:
                position.finish_record()
        finally:
            manager.close(unit)
    return connection.file


@contextmanager
def _positioning(function: str, unit: int, io_manager: object) -> Iterator[Records]:
    with Reporter(function, io_manager) as reporter:
        connection = access.table_of(reporter.manager).get(arguments.integer(unit, "unit"))
        with connection.lock, Records(connection) as position:
            yield position


def _word(value: object, name: str, allowed: Collection[str]) -> str:
    word = value.strip().lower() if isinstance(value, str) else value
    return arguments.choice(word, name, allowed)


def _mode(name: str, status: str, action: str | None, append: bool) -> str:
    """The mode for Python's ``open``. None of them empties a file that Fortran would keep."""
    exists = files.exists(name)
    if status == "old" and not exists:
        return "r" if action == "read" else "r+"  # both fail, and say why
    if action is None and exists and status in ("old", "unknown"):
        action = files.possible_action(name)
    both = "" if action == "write" else "+"
    if status == "new":
        return "x" + both
    if action == "read":
        return "r"
    if status == "replace" or not exists or files.is_special(name):
        return "w" + both
    if both:
        return "r+"
    return "w" if compression.codec_for_name(name) and not append else "a"


def _place(connection: Connection, mode: str, append: bool) -> None:
    if append and mode in ("r", "r+") and connection.can_seek():
        connection.stream.seek(0, SEEK_END)
    elif mode == "a" and not append:
        connection.rewind()  # so that the old records go at the first WRITE, and not before


def _unit_of_file(name: str, manager: FileObjManager) -> int | None:
    table = access.table_of(manager)
    for unit in table.units():
        with suppress(UnitError):
            connection = table.get(unit)
            path = connection.file.location if connection.file else connection.name
            if path and not connection.info().closed and files.are_same(path, name):
                return unit
    return None
