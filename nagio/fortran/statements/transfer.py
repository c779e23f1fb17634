"""READ and WRITE."""

from collections.abc import Iterable
from typing import Any, Literal

from nagio.errors import NagException
from nagio.fortran.editing import compiled
from nagio.fortran.errors import ReadError
from nagio.fortran.items.remainders import WHOLE_RECORD
from nagio.fortran.namelists.group import Namelist
from nagio.fortran.statements import hooks, twin
from nagio.fortran.statements.control import modes_of
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.units.messages.reporter import Reporter

hooks.install()


def read(
    unit: int | Literal["*"],
    fmt: str | Namelist | None = "*",
    *items: Any,
    rec: int | None = None,
    pos: int | None = None,
    advance: bool | str = True,
    size: bool = False,
    whole_record: bool = False,
    blank: str | None = None,
    decimal: str | None = None,
    pad: str | None = None,
    round: str | None = None,
    io_manager: FileObjManager | None = None,
) -> Any:
    """``READ (unit, fmt) items``.

    Parameters
    ----------
    unit : int or "*"
        "*" is unit 5.
    fmt : str, Namelist or None
        "*" for list-directed input, a format such as ``"(I5, 2F10.3)"``, or None for unformatted.
    *items
        Each is one of these. With none, a record is skipped.

        - A scalar, or its type: int, float, complex, bool, str, one of NumPy's, or a `Character`.
          A null value leaves a scalar as it was, and gives None for a type.
        - An array or a list, filled in place. Arrays are filled by columns.
        - ``interleave(i, j, a)``, for ``(i(k), j(k), a(k), k = 1, n)``.
        - ``elements(x, p)``, for ``(x(p(k)), k = 1, n)``.
        - A list or a generator of any of the last three.
        - A function that takes the scalars before it and returns one of the last four:
          ``int, lambda n: x[:n]`` stands for ``n, x(1:n)``.
        - ``stored_as(x, "real(16)")``, for a scalar or an array of another kind in the file.
        - ``rest(float)``, for all that is left of the record. It gives an array among the scalars.
    rec, pos : int, optional
        The record for direct access, and the position for stream access. Both count from 1.
    advance : bool or {"yes", "no"}
        With False or "no", the next READ goes on in the same record.
    size : bool
        For a READ that does not advance. If true, the result ends with Fortran's ``SIZE=``: the
        number of characters that the fields took.
    whole_record : bool
        If true, it is an error to leave any of the last record unread, but for blanks. That is the
        one check which catches a wrong declaration.
    blank, decimal, pad, round : str, optional
        Edit modes, with the words of `open_unit`. They override the unit's for this statement.

    Returns
    -------
    object
        The scalars that were read, as a tuple. A single scalar is returned by itself, and the
        result is None if there is no scalar.

    Raises
    ------
    EndOfFileError, EndOfRecordError
        If the file ends first. Or if the record ends first, in a READ that is non-advancing or has
        ``pad="no"``.
    BadDataError
        If a value is not of its item's type, a record is faulty, or the input is past a limit.
    UnitError
        If the unit cannot be read in this way.

    Warns
    -----
    NagAlgorithmicMajorWarning
        If an item is a temporary copy, such as ``x[[2, 0]]``, so that its values would be lost.
    """
    try:
        modes = None
        if blank is not None or decimal is not None or pad is not None or round is not None:
            modes = modes_of(blank, decimal, None, pad, round, None)
        if whole_record:
            items += (WHOLE_RECORD,)
        return (compiled.editor or twin).read(
            io_manager, unit, fmt, items, rec, pos, advance, modes, size
        )
    except (NagException, MemoryError):
        with _StatementReporter("nagio.fortran.read", io_manager):
            raise


def write(
    unit: int | Literal["*"],
    fmt: str | Namelist | None = "*",
    *items: Any,
    rec: int | None = None,
    pos: int | None = None,
    advance: bool | str = True,
    decimal: str | None = None,
    delim: str | None = None,
    round: str | None = None,
    sign: str | None = None,
    io_manager: FileObjManager | None = None,
) -> None:
    """``WRITE (unit, fmt) items``. In a sequential file, the record written becomes the last.

    Parameters
    ----------
    unit : int or "*"
        "*" is unit 6. Output to a negative unit is discarded.
    fmt : str, Namelist or None
        "*" for list-directed output, a format such as ``"(1X, A, 1P, E12.4)"``, or None for
        unformatted.
    *items
        Scalars, arrays (written by columns), and iterables of them.
    rec, pos : int, optional
        The record for direct access, and the position for stream access. Both count from 1.
    advance : bool or {"yes", "no"}
        With False or "no", the next WRITE goes on in the same record.
    decimal, delim, round, sign : str, optional
        Edit modes, with the words of `open_unit`. They override the unit's for this statement.

    Raises
    ------
    NagTypeError
        If an item does not suit its edit descriptor. Nothing is written then.
    UnitError
        If the unit cannot be written in this way.
    """
    try:
        modes = None
        if decimal is not None or delim is not None or round is not None or sign is not None:
            modes = modes_of(None, decimal, delim, None, round, sign)
        (compiled.editor or twin).write(io_manager, unit, fmt, items, rec, pos, advance, modes)
    except (NagException, MemoryError):
        with _StatementReporter("nagio.fortran.write", io_manager):
            raise


def read_internal(
    text: str | Iterable[str],
    fmt: str | Namelist = "*",
    *items: Any,
    whole_record: bool = False,
    blank: str | None = None,
    decimal: str | None = None,
    pad: str | None = None,
    round: str | None = None,
) -> Any:
    """``READ (text, fmt) items``: like `read`, on the lines of a string, or an array of them."""
    try:
        modes = None
        if blank is not None or decimal is not None or pad is not None or round is not None:
            modes = modes_of(blank, decimal, None, pad, round, None)
        if whole_record:
            items += (WHOLE_RECORD,)
        text = text if isinstance(text, str) else _joined(text)
        return (compiled.editor or twin).read_internal(text, _formatted(fmt), items, modes)
    except (NagException, MemoryError):
        with _StatementReporter("nagio.fortran.read_internal"):
            raise


def write_internal(
    fmt: str | Namelist = "*",
    *items: Any,
    decimal: str | None = None,
    delim: str | None = None,
    round: str | None = None,
    sign: str | None = None,
) -> str:
    """``WRITE (text, fmt) items``: returns what `write` would write, less the last line end."""
    try:
        modes = None
        if decimal is not None or delim is not None or round is not None or sign is not None:
            modes = modes_of(None, decimal, delim, None, round, sign)
        text: str = (compiled.editor or twin).write_internal(_formatted(fmt), items, modes)
        return text
    except (NagException, MemoryError):
        with _StatementReporter("nagio.fortran.write_internal"):
            raise


class _StatementReporter(Reporter):
    """Programs read until the file ends or a value fails, so neither goes to the error unit."""

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, ReadError):
            error.function = self.function
        else:
            super().__exit__(kind, error, traceback)


def _joined(text: object) -> str:
    lines = list(text) if isinstance(text, Iterable) else [text]
    if not all(isinstance(line, str) for line in lines):
        raise arguments.wrong_type("text", "a string, or a list of them", text)
    return "".join(f"{line}\n" for line in lines)


def _formatted(fmt: object) -> object:
    if fmt is None:
        raise arguments.wrong_type("fmt", "'*', a format in a string or a Namelist", fmt)
    return fmt
