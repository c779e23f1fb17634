"""READ and WRITE."""

from collections.abc import Iterable
from typing import Any, Literal

import nagio
from nagio.fortran.editing import compiled
from nagio.fortran.items.input_list import InputList
from nagio.fortran.namelists.group import Namelist
from nagio.fortran.records.sources import InternalFile
from nagio.fortran.statements import quick, reading, writing
from nagio.fortran.statements.control import (
    Control,
    Statement,
    control_of,
    unit_number,
)
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.units import access
from nagio.units.connections.connection import Connection

_STANDARD_INPUT, _STANDARD_OUTPUT = 5, 6
_MOST_PROGRAMS = 1024

_programs: dict[Any, bytes] = {}  # a dictionary is quicker to ask than an lru_cache


def read(
    unit: int | Literal["*"],
    fmt: str | Namelist | None = "*",
    *items: Any,
    rec: int | None = None,
    pos: int | None = None,
    advance: bool | str = True,
    decimal: str | None = None,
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
    rec, pos : int, optional
        The record for direct access, and the position for stream access. Both count from 1.
    advance : bool or {"yes", "no"}
    decimal : {"point", "comma"}, optional

    Returns
    -------
    The scalars as a tuple, or bare if there is one, or None if there is none.

    Raises
    ------
    EndOfFileError, EndOfRecordError
        If the file ends first, or the record does and the READ does not advance or pad.
    BadDataError
        If a value is not of its item's type, a record is faulty, or the input is past a limit.
    UnitError
        If the unit cannot be read in this way.

    Warns
    -----
    NagAlgorithmicMajorWarning
        If an item is a copy that nothing keeps, such as ``x[[2, 0]]``.
    """
    if (
        rec is None
        and pos is None
        and decimal is None
        and advance is True
        and (editor := compiled.editor)
    ):
        result = editor.read_unit(io_manager or nagio.default_manager, unit, fmt, _programs, items)
        if result is NotImplemented and (ready := _ready(unit, fmt, io_manager)):
            result = quick.read_shared(ready[0], ready[1], items)
        if result is not NotImplemented:
            return result
    with Statement("nagio.fortran.read", io_manager) as statement:
        number, control = (
            unit_number(unit, _STANDARD_INPUT),
            _control(fmt, rec, pos, advance, decimal),
        )
        connection = access.table_of(statement.manager).use(number)
        return reading.from_unit(connection, control, items, statement)


def write(
    unit: int | Literal["*"],
    fmt: str | Namelist | None = "*",
    *items: Any,
    rec: int | None = None,
    pos: int | None = None,
    advance: bool | str = True,
    decimal: str | None = None,
    io_manager: FileObjManager | None = None,
) -> None:
    """``WRITE (unit, fmt) items``. In a sequential file, the record written becomes the last.

    Parameters
    ----------
    unit : int or "*"
        "*" is unit 6. A negative unit discards.
    fmt : str, Namelist or None
        "*" for list-directed output, a format such as ``"(1X, A, 1P, E12.4)"``, or None for
        unformatted.
    *items
        Scalars, arrays (written by columns), and iterables of them.
    rec, pos : int, optional
        The record for direct access, and the position for stream access. Both count from 1.
    advance : bool or {"yes", "no"}
        With False or "no", the next WRITE goes on in the same record.
    decimal : {"point", "comma"}, optional

    Raises
    ------
    NagTypeError
        If an item does not suit its edit descriptor. Nothing is written then.
    UnitError
        If the unit cannot be written in this way.
    """
    is_plain = rec is None and pos is None and decimal is None and advance is True
    ready = is_plain and _ready(unit, fmt, io_manager)
    if ready and quick.write(ready[0], ready[1], items, io_manager):
        return
    with Statement("nagio.fortran.write", io_manager) as statement:
        number, control = (
            unit_number(unit, _STANDARD_OUTPUT),
            _control(fmt, rec, pos, advance, decimal),
        )
        table = access.table_of(statement.manager)
        if number < 0:
            control = control._replace(rec=None, pos=None)
        writing.to_unit(
            table.use(number) if number >= 0 else access.discarding(number), control, items
        )


def read_internal(
    text: str | Iterable[str], fmt: str | Namelist = "*", *items: Any, decimal: str | None = None
) -> Any:
    """``READ (text, fmt) items``: like `read`, on the lines of a string, or an array of them."""
    with Statement("nagio.fortran.read_internal") as statement:
        if not isinstance(text, str):
            lines = list(text) if isinstance(text, Iterable) else [text]
            if not all(isinstance(line, str) for line in lines):
                raise arguments.wrong_type("text", "a string, or a list of them", text)
            text = "".join(f"{line}\n" for line in lines)
        control = _internal_control(fmt, decimal)
        if compiled.editor and isinstance(fmt, str) and not decimal and text.isascii():
            line = text.encode() if text.endswith("\n") else text.encode() + b"\n"
            if done := compiled.editor.read(line, 0, compiled.program(fmt), items):
                return done[0]
        return reading.from_source(
            InternalFile(text), control, control.modes(), InputList(items), statement
        )


def write_internal(fmt: str | Namelist = "*", *items: Any, decimal: str | None = None) -> str:
    """``WRITE (text, fmt) items``: returns what `write` would write, less the last line end."""
    with Statement("nagio.fortran.write_internal"):
        control, pieces = _internal_control(fmt, decimal), list[str]()
        pieces.append(writing.edited(control, control.modes(), items, pieces.append))
        return "".join(pieces).removesuffix("\n")


def _ready(unit: Any, fmt: object, io_manager: Any) -> tuple[Connection, bytes | None] | None:
    """The unit and the compiled format, if a quick statement may be possible."""
    try:
        connection = (io_manager or nagio.default_manager)._table.by_unit[unit.__index__()]
        return (connection, None if fmt is None else _programs[fmt]) if connection.quick else None
    except (KeyError, AttributeError, TypeError):
        return None


def _control(fmt: object, *specifiers: object) -> Control:
    control = control_of(fmt, *specifiers)
    if compiled.editor and isinstance(fmt, str) and fmt not in _programs:
        if len(_programs) >= _MOST_PROGRAMS:
            _programs.clear()
        _programs[fmt] = compiled.program(fmt)
    return control


def _internal_control(fmt: object, decimal: object) -> Control:
    if fmt is None:
        raise arguments.wrong_type("fmt", "'*', a format in a string or a Namelist", fmt)
    return control_of(fmt, decimal=decimal)
