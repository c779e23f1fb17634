"""FileObjManager: the public face of the units."""

import weakref
from collections.abc import Iterable
from typing import Self

from nagio.errors import NagTypeError, NagValueError, UnitError
from nagio.support import arguments
from nagio.units import files
from nagio.units.adapters import Stream, probing
from nagio.units.connections import ending
from nagio.units.connections.connection import UnitInfo
from nagio.units.table import ADVISORY_UNIT, ERROR_UNIT, LAST_USER_UNIT, STANDARD_OUTPUT, UnitTable


class FileObjManager:
    """Maps file objects to Fortran-style unit numbers.

    Any object with ``read`` or ``write`` will do: text or binary, seekable or not. Units 5, 6
    and 0 start out on standard input, output and error, and 9, the advisory unit, on standard
    output. The manager is thread-safe. As a context manager it disconnects every unit at the end.

    Parameters
    ----------
    fileobjs : file object or iterable of them, optional
        File objects to register at once.
    locus_in_output : bool
        Whether each line of a listing, log or warning starts with the name of its function.
    echo_warnings : bool
        Whether a warning is written to the advisory unit before Python issues it.
    implicit_files : bool
        Whether a unit that is used with no OPEN is the file ``fort.N``.
    """

    def __init__(
        self,
        fileobjs: Stream | Iterable[Stream] | None = None,
        locus_in_output: bool = True,
        *,
        echo_warnings: bool = True,
        implicit_files: bool = False,
    ) -> None:
        self.locus_in_output = locus_in_output
        self.echo_warnings = echo_warnings
        self._advunit = ADVISORY_UNIT
        self._errunit = ERROR_UNIT
        self._table = UnitTable()
        self.implicit_files = implicit_files
        weakref.finalize(self, self._table.close_unattended).atexit = False  # the table sees to it
        if fileobjs is not None:
            self.register(fileobjs)

    @property
    def implicit_files(self) -> bool:
        """Whether a unit that is used with no OPEN is the file ``fort.N``.

        Unit 9 is then such a unit too, and advisory output that went to it goes to unit 6.
        """
        return self._table.implicit_files

    @implicit_files.setter
    def implicit_files(self, wanted: bool) -> None:
        before, after = (ADVISORY_UNIT, STANDARD_OUTPUT)[:: 1 if wanted else -1]
        is_in_use = before in self._table.by_unit and self._table.by_unit[before].for_messages
        if bool(wanted) != self.implicit_files and self._advunit == before and not is_in_use:
            self._advunit = after
        if advisory := self._table.standard_units.get(ADVISORY_UNIT):
            advisory.revoke_loan()
        self._table.implicit_files = bool(wanted)

    @property
    def advunit(self) -> int:
        """The unit for listings, logs and warnings. Set a negative number to discard them."""
        return self._advunit

    @advunit.setter
    def advunit(self, unit: int) -> None:
        self._advunit = self._chosen(arguments.integer(unit, "advunit"), self._advunit)

    @property
    def errunit(self) -> int:
        """The unit for error messages. Set a negative number to discard them."""
        return self._errunit

    @errunit.setter
    def errunit(self, unit: int) -> None:
        self._errunit = self._chosen(arguments.integer(unit, "errunit"), self._errunit)

    def register(
        self, fileobjs: Stream | Iterable[Stream], unit: int | None = None
    ) -> int | list[int]:
        """Connect one file object and return its unit, or several and return a list of units.

        `unit` picks the number for one object, from 0 to 2**30, and first disconnects what is
        there. Without it, an object that is already connected keeps its number.

        Raises
        ------
        NagTypeError
            If an object is not a stream. Nothing is registered then.
        NagValueError
            If `unit` is out of range, or is given with several objects.
        """
        single = probing.is_stream(fileobjs) or files.is_path(fileobjs)
        if single or not isinstance(fileobjs, Iterable):
            return self._connect(_checked_stream(fileobjs, "fileobjs"), unit)
        several = [_checked_stream(item, "fileobjs") for item in fileobjs]
        if unit is not None and len(several) != 1:
            raise NagValueError(f"One unit cannot hold {len(several)} file objects.")
        return [self._connect(stream, unit) for stream in several]

    def register_to_advunit(self, fileobj: Stream) -> int:
        """Send advisory output to `fileobj`. Returns the advisory unit, which keeps its number."""
        self._advunit = self._rebind(self._advunit, ADVISORY_UNIT, fileobj)
        return self._advunit

    def register_to_errunit(self, fileobj: Stream) -> int:
        """Write error messages to `fileobj`, as well as raising them. Returns the error unit."""
        self._errunit = self._rebind(self._errunit, ERROR_UNIT, fileobj)
        return self._errunit

    def unit_from_fileobj(self, fileobj: Stream | files.PathName) -> int:
        """Return the unit of a file object, and register the object first if it has none.

        Given a path, it opens that file for reading.
        """
        if files.is_path(fileobj):
            return self.open(fileobj)
        return self._connect(_checked_stream(fileobj, "fileobj"), None)

    def fileobj_from_unit(self, unit: int) -> Stream:
        """The file object on `unit`. For a file that the manager opened, it is a binary one.

        Raises
        ------
        UnitError
            If the unit is not connected.
        """
        return self._table.get(arguments.integer(unit, "unit")).exposed_stream()

    def open(self, path: files.PathName, mode: str = "r", unit: int | None = None) -> int:
        """Open a file and return its unit.

        `mode` is "r", "w", "x", "a", or one of them with "+"; a "b" or "t" changes nothing.
        For reading, a gzip, bzip2 or xz file is recognised by its content and decompressed. For
        writing, a file is compressed if its name ends in .gz, .bz2 or .xz.

        Raises
        ------
        UnitError
            If the file cannot be opened. If it is missing, this is a FileNotFoundError too.
        """
        name = files.path_name(path)
        if isinstance(mode, str):
            mode = mode.replace("b", "").replace("t", "")
        mode = arguments.choice(mode, "mode", files.PURPOSES)
        if unit is not None:
            unit = user_unit(unit)
            self._table.disconnect(unit)  # first, since it may be this very file
        file = files.open_file(name, mode)
        return self._table.connect(file.stream, unit, file).unit

    def close(self, unit: int | None = None) -> None:
        """Disconnect `unit`, or every unit. Only files that the manager opened are closed.

        A preconnected unit returns to its standard stream. As in Fortran, closing a unit that is
        not connected does nothing.

        Raises
        ------
        UnitError
            If the last of a file's data could not be written.
        """
        if unit is None:
            self._table.disconnect_all()
        else:
            self._table.disconnect(arguments.integer(unit, "unit"))

    def rewind(self, unit: int) -> None:
        """Go back to the start of the unit's file.

        Raises
        ------
        UnitError
            If the unit is not connected, is closed or is not seekable.
        """
        connection = self._table.use(arguments.integer(unit, "unit"))
        with connection.lock:
            ending.end_record(connection)
            with connection.job("move"):
                connection.rewind()

    def inquire(self, unit: int) -> UnitInfo:
        """What `unit` is connected to, if anything, and what it can do."""
        unit = arguments.integer(unit, "unit")
        connection = self._table.find(unit)
        return connection.info() if connection else UnitInfo(unit)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<FileObjManager with units {self._table.units()}>"

    def _connect(self, stream: Stream, unit: int | None) -> int:
        if unit is None:
            return self._table.adopt(stream).unit
        return self._table.connect(stream, user_unit(unit)).unit

    def _rebind(self, unit: int, usual_unit: int, fileobj: Stream) -> int:
        stream = _checked_stream(fileobj, "fileobj")
        if probing.is_closed(stream):
            raise UnitError("The file object is closed, so it cannot take messages.")
        if not probing.can_write(stream):
            raise UnitError("The file object is read-only, so it cannot take messages.")
        # With implicit files the advisory unit is 6, which must stay the program's own output.
        is_shared = unit == STANDARD_OUTPUT and self.implicit_files
        number = None if is_shared else unit if unit >= 0 else usual_unit
        connection = self._table.connect(stream, number)
        connection.choose_for_messages()
        return connection.unit

    def _chosen(self, unit: int, before: int) -> int:
        if unit != before and (connection := self._table.by_unit.get(unit)):
            connection.choose_for_messages()
        return unit


def _checked_stream(candidate: object, argument: str) -> Stream:
    if files.is_path(candidate):
        raise NagTypeError("is a path, not a stream; use open() for a path.", argument=argument)
    if not probing.is_stream(candidate):
        raise NagTypeError(
            f"is not a stream: {type(candidate).__name__} has no read or write method.",
            argument=argument,
        )
    return candidate


def user_unit(unit: int) -> int:
    """`unit`, which must be one of the numbers that a user may pick."""
    unit = arguments.integer(unit, "unit")
    if not 0 <= unit <= LAST_USER_UNIT:
        raise NagValueError(f"unit is {unit}; choose a number from 0 to {LAST_USER_UNIT}.")
    return unit
