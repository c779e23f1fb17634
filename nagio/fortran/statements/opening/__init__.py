"""OPEN."""

from nagio.errors import NagValueError
from nagio.fortran.statements.opening.connecting import connect, file_name
from nagio.fortran.statements.opening.reopening import (
    changes_only_editing,
    has_already,
    open_again,
    open_anew,
)
from nagio.fortran.statements.opening.specifiers import checked, specifiers_of
from nagio.manager import FileObjManager, user_unit
from nagio.support import arguments
from nagio.units import access as units
from nagio.units import files
from nagio.units.adapters import Stream, probing
from nagio.units.messages.reporter import Reporter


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
    round: str | None = None,
    sign: str | None = None,
    encoding: str | None = None,
    asynchronous: str | None = None,
    recordtype: str | None = None,
    carriagecontrol: str | None = None,
    io_manager: FileObjManager | None = None,
) -> int:
    """``OPEN (unit, FILE=file, ...)``. Returns the unit.

    If the unit is connected already, and `file` is the same file or is left out, the call changes
    only the edit modes. The unit then keeps its position, unless `position` is given.

    Parameters
    ----------
    unit : int, optional
        A number from 0 to 2**30. With None, nagio picks a number, as ``NEWUNIT=`` does. You may
        pass that number to a later call, for as long as the unit is open.
    file : path or file object, optional
        Trailing blanks in a path are ignored. The default is ``fort.N``. For a scratch file, leave
        this argument out.
    status : {"unknown", "old", "new", "replace", "scratch"}
        A scratch file has no name, stays in memory up to 16 MiB, and is gone once closed.
    action : {"read", "write", "readwrite"}, optional
        By default, all that the file allows.
    position : {"asis", "rewind", "append"}
    form : {"formatted", "unformatted", "binary"}, optional
        By default, formatted for sequential access, and otherwise unformatted. Intel's "binary" is
        an unformatted stream.
    access : {"sequential", "direct", "stream", "append"}, optional
    recl : int, optional
        In bytes: the length of a direct record, or the most that a sequential one may have.
    convert : {"native", "swap", "big_endian", "little_endian", "auto", "ibm", "vaxd", "vaxg"}
        "auto" finds the byte order and `record_marker` from the file's markers, and `inquire`
        then gives them. The last three also convert the reals of IBM's mainframes and of the VAX.
    record_marker : {4, 8}, optional
        The bytes in an unformatted record's markers, as in gfortran's ``-frecord-marker``.
    blank : {"null", "zero"}, optional
        This and the next five are the edit modes.
    decimal : {"point", "comma"}, optional
    delim : {"none", "apostrophe", "quote"}, optional
    pad : {"yes", "no"}, optional
    round : {"up", "down", "zero", "nearest", "compatible", "processor_defined"}, optional
    sign : {"plus", "suppress", "processor_defined"}, optional
    encoding : str, optional
        "default", "utf-8", or Python's name for a code page.
    asynchronous : {"no", "yes"}, optional
        It changes only what `inquire` says, since every transfer is complete when it returns.
    recordtype : {"fixed", "variable", "segmented", "stream", "stream_lf"}, optional
    carriagecontrol : {"list", "fortran", "none"}, optional
        These two are Intel's and DEC's extensions.

    Raises
    ------
    UnitError
        If the file cannot be opened, or is missing with status "old", or exists with status "new".
    """
    given = {name: value for name, value in locals().items() if value is not None}
    with Reporter("nagio.fortran.open_unit", io_manager) as reporter:
        table, asked = units.table_of(reporter.manager), checked(given)
        if unit is not None and (unit := arguments.integer(unit, "unit")) not in table.by_unit:
            unit = user_unit(unit)
        if asked["status"] == "scratch" and file is not None:
            raise NagValueError("A scratch file has no name, so leave out the argument file.")
        if asked["status"] != "scratch" and file is None and unit is None:
            raise NagValueError("Give a unit, a file or status='scratch'.")
        target = (
            file
            if file is None or (probing.is_stream(file) and not files.is_path(file))
            else file_name(file)
        )
        current = None if unit is None else table.find(unit)
        if current and has_already(current, target, asked["status"]):
            if changes_only_editing(current, asked):
                open_again(current, asked)
                return current.unit
            return open_anew(current, table, asked).unit
        return connect(table, unit, target, specifiers_of(asked)).unit
