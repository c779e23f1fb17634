"""OPEN and CLOSE."""

from collections.abc import Collection
from io import SEEK_END

from nagio.errors import NagValueError
from nagio.fortran.records.sequential import Records
from nagio.manager import FileObjManager, user_unit
from nagio.support import arguments
from nagio.units import access, compression, files
from nagio.units.connection import Connection
from nagio.units.messages import Reporter

_STATUSES = ("unknown", "old", "new", "replace", "scratch")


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
