"""NAG's X04 routines: the error and advisory units, opening and closing, and single records."""

from collections.abc import Iterator
from contextlib import contextmanager

from nagio.errors import NagValueError, UnitError
from nagio.fortran.editing import compiled
from nagio.fortran.errors import EndOfFileError
from nagio.fortran.items import Character
from nagio.fortran.records import lines
from nagio.fortran.statements import closing, twin
from nagio.fortran.statements.opening.connecting import file_name
from nagio.fortran.x04.ifail import Call
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.units import access, files
from nagio.units.messages.reporter import Reporter

_MODES = {0: ("r", 2), 1: ("w", 3), 2: ("a", 4)}  # mode: how to open, and the errno if that fails


def x04aaf(iflag: int, nerr: int = 0, *, io_manager: FileObjManager | None = None) -> int:
    """Return the error unit's number, after setting it if `iflag` is 1 rather than 0.

    A negative number turns error messages off.
    """
    with Reporter("nagio.fortran.x04aaf", io_manager) as reporter:
        if _sets(iflag):
            reporter.manager.errunit = _for_messages(arguments.integer(nerr, "nerr"), reporter)
        return reporter.manager.errunit


def x04abf(iflag: int, nadv: int = 0, *, io_manager: FileObjManager | None = None) -> int:
    """Return the advisory unit's number, after setting it if `iflag` is 1 rather than 0.

    A negative number turns advisory messages off.
    """
    with Reporter("nagio.fortran.x04abf", io_manager) as reporter:
        if _sets(iflag):
            reporter.manager.advunit = _for_messages(arguments.integer(nadv, "nadv"), reporter)
        return reporter.manager.advunit


def x04acf(
    iounit: int,
    file: files.PathName,
    mode: int,
    ifail: int,
    *,
    io_manager: FileObjManager | None = None,
) -> int:
    """Open `file` on unit `iounit` to read (`mode` 0), write (1) or append (2).

    Returns
    -------
    ifail : int
        1 if `mode` is none of those; 2, 3 or 4 if the file cannot be opened in mode 0, 1 or 2.
    """
    with Call("nagio.fortran.x04acf", ifail, io_manager) as call:
        unit, name = arguments.integer(iounit, "iounit"), file_name(file)
        mode = arguments.integer(mode, "mode")
        if mode not in _MODES:
            raise NagValueError(f"On entry, mode = {mode}.\nConstraint: 0 <= mode <= 2.", errno=1)
        letter, errno = _MODES[mode]
        with _numbered(NagValueError, errno):
            call.manager.open(name, letter, unit)
    return call.ifail


def x04adf(iounit: int, ifail: int, *, io_manager: FileObjManager | None = None) -> int:
    """Close unit `iounit`. As in Fortran, a unit that is not connected may be closed too.

    Returns
    -------
    ifail : int
        1 if the unit is negative, or the last of its data could not be written.
    """
    with Call("nagio.fortran.x04adf", ifail, io_manager) as call, _numbered(UnitError, 1):
        unit = arguments.integer(iounit, "iounit")
        if unit < 0:
            raise UnitError(f"On entry, iounit = {unit}.\nConstraint: iounit >= 0.")
        closing.disconnect(unit, call.manager)
    return call.ifail


def x04baf(nout: int, rec: str, *, io_manager: FileObjManager | None = None) -> None:
    """Write `rec` without its trailing blanks, or one blank if that leaves nothing.

    Nothing is written if `nout` is negative. Raises a UnitError if the unit cannot be written.
    """
    with Reporter("nagio.fortran.x04baf", io_manager) as reporter:
        if not isinstance(rec, str):
            raise arguments.wrong_type("rec", "a string", rec)
        unit, items = arguments.integer(nout, "nout"), (rec.rstrip(" ") or " ",)
        core = compiled.editor or twin
        core.write(reporter.manager, unit, "(A)", items, None, None, True, None)


def x04bbf(
    nin: int, length: int, ifail: int, *, io_manager: FileObjManager | None = None
) -> tuple[str, int]:
    """Read a record. Nothing is read if `nin` is negative.

    Returns
    -------
    record : str
        Cut, or padded with blanks, to `length` characters. All blank if nothing was read.
    ifail : int
        1 at the end of the file.

    Raises
    ------
    UnitError
        If the unit cannot be read, whatever `ifail` is.
    """
    record = ""
    with Call("nagio.fortran.x04bbf", ifail, io_manager) as call, _numbered(EndOfFileError, 1):
        unit, record = arguments.integer(nin, "nin"), Character(length)
        if unit >= 0:
            with lines.reading(unit, call.manager) as source:
                record = Character(length, source.read())
    return str(record), call.ifail


def _for_messages(unit: int, reporter: Reporter) -> int:
    if connection := access.table_of(reporter.manager).find(unit):
        connection.choose_for_messages()
    return unit


def _sets(iflag: int) -> bool:
    flag = arguments.integer(iflag, "iflag")
    if flag not in (0, 1):
        raise NagValueError(f"On entry, iflag = {flag}.\nConstraint: iflag = 0 or 1.")
    return flag == 1


@contextmanager
def _numbered(kind: type[NagValueError], errno: int) -> Iterator[None]:
    """Give errors of this kind the routine's errno, which makes them subject to ``ifail``."""
    try:
        yield
    except kind as error:
        error.errno = errno
        raise
