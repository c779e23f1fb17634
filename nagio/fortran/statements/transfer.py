"""READ and WRITE."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from nagio.fortran.editing import formats, output
from nagio.fortran.editing.formats import Format
from nagio.fortran.editing.formatted_input import FormattedInput
from nagio.fortran.editing.list_input import ListInput
from nagio.fortran.errors import ReadError, Unreadable
from nagio.fortran.items import InputList, output_values
from nagio.fortran.records import sequential
from nagio.fortran.records.sequential import InternalRecords, Records
from nagio.manager import FileObjManager
from nagio.support import arguments
from nagio.units.messages import Reporter

_STANDARD_INPUT, _STANDARD_OUTPUT = 5, 6


def read(
    unit: int | Literal["*"], fmt: str = "*", *items: Any, io_manager: FileObjManager | None = None
) -> Any:
    """``READ (unit, fmt) items``.

    Parameters
    ----------
    unit : int or "*"
        "*" is unit 5.
    fmt : str
        "*" for list-directed input, or a format such as ``"(I5, 2F10.3)"``.
    *items
        Each is one of these. With none, a record is skipped.

        - A scalar, or its type: int, float, complex, bool, str, one of NumPy's, or a `Character`.
          A null value leaves a scalar as it was, and gives None for a type.
        - An array or a list, filled in place. Arrays are filled by columns.
        - ``interleave(i, j, a)``, for ``(i(k), j(k), a(k), k = 1, n)``.
        - A function that takes the scalars before it and returns one of the last two:
          ``int, lambda n: x[:n]`` stands for ``n, x(1:n)``.

    Returns
    -------
    The scalars as a tuple, or bare if there is one, or None if there is none.

    Raises
    ------
    EndOfFileError
        If the file ends first.
    BadDataError
        If a value is not of its item's type, or the input is past a limit.
    UnitError
        If the unit cannot be read.
    """
    with _Statement("nagio.fortran.read", io_manager) as statement:
        number, format, variables = _unit(unit, _STANDARD_INPUT), _format(fmt), InputList(items)
        with sequential.reading(number, statement.manager) as source:
            return _transfer(source, format, variables)


def read_internal(text: str, fmt: str = "*", *items: Any) -> Any:
    """``READ (text, fmt) items``: like `read`, with the lines of a string as the records."""
    with _Statement("nagio.fortran.read_internal"):
        if not isinstance(text, str):
            raise arguments.wrong_type("text", "a string", text)
        return _transfer(InternalRecords(text), _format(fmt), InputList(items))


def write(
    unit: int | Literal["*"],
    fmt: str = "*",
    *items: Any,
    advance: bool = True,
    io_manager: FileObjManager | None = None,
) -> None:
    """``WRITE (unit, fmt) items``. The last record written becomes the last of the file.

    Parameters
    ----------
    unit : int or "*"
        "*" is unit 6. A negative unit discards.
    fmt : str
        "*" for list-directed output, or a format such as ``"(1X, A, 1P, E12.4)"``.
    *items
        Scalars, arrays (written by columns), and iterables of them.
    advance : bool
        False is ``ADVANCE='NO'``: the next WRITE goes on in the same record.

    Raises
    ------
    NagTypeError
        If an item does not suit its edit descriptor. Nothing is written then.
    UnitError
        If the unit cannot be written.
    """
    with _Statement("nagio.fortran.write", io_manager) as statement:
        number, format = _unit(unit, _STANDARD_OUTPUT), _format(fmt)
        advance = advance and (format is None or format.advances)
        text = _text(format, items, advance)
        with sequential.writing(number, statement.manager) as target:
            target.write(text, advance)


def write_internal(fmt: str = "*", *items: Any) -> str:
    """``WRITE (text, fmt) items``: returns what `write` would write, less the last line end."""
    with _Statement("nagio.fortran.write_internal"):
        return _text(_format(fmt), items, advance=True)


class _Statement(Reporter):
    """Programs read until the file ends or a value fails, so neither goes to the error unit."""

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, ReadError):
            error.function = self.function
        else:
            super().__exit__(kind, error, traceback)


def _unit(unit: object, standard: int) -> int:
    return standard if isinstance(unit, str) and unit == "*" else arguments.integer(unit, "unit")


def _format(fmt: object) -> Format | None:
    if not isinstance(fmt, str):
        raise arguments.wrong_type("fmt", "'*' or a format in a string", fmt)
    return None if fmt.strip() == "*" else formats.parse(fmt)


def _transfer(source: Records | InternalRecords, format: Format | None, into: InputList) -> Any:
    try:
        _fill(source, format, into)
    except ReadError as error:
        error.return_data = tuple(into.scalars)
        raise
    return tuple(into.scalars) if len(into.scalars) > 1 else next(iter(into.scalars), None)


def _fill(source: Records | InternalRecords, format: Format | None, into: InputList) -> None:
    values = ListInput(source) if format is None else FormattedInput(source, format)
    with np.errstate(over="ignore"):  # as in gfortran, too large a real is infinite
        for number, (kind, container, index) in enumerate(into, 1):
            try:
                value = values.value(kind)
            except Unreadable as fault:
                where = f", at column {values.column}, for item {number}"
                raise source.bad_data(str(fault), where) from None
            if value is not None:
                container[index] = kind.make(value)
    values.finish()


def _text(format: Format | None, items: Iterable[Any], advance: bool) -> str:
    values = output_values(items)
    if format is None:
        return output.list_directed(values)
    return output.formatted(format, values, advance)
