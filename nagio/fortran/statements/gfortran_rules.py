"""What compiled Fortran's READ and WRITE must meet: gfortran's refusals, numbers and messages."""

import errno
import os
from collections.abc import Callable
from typing import Any, TypeVar

from nagio.errors import NagException, NagValueError, UnitError
from nagio.fortran.editing import compiled
from nagio.fortran.errors import EndOfFileError, EndOfRecordError
from nagio.fortran.statements.control import Control
from nagio.fortran.statements.opening.connecting import connect
from nagio.fortran.statements.opening.specifiers import specifiers_of
from nagio.units.connections.connection import Connection, StandardConnection
from nagio.units.table import ADVISORY_UNIT, UnitTable

Outcome = tuple[int, str]
"""IOSTAT and IOMSG."""

Error = TypeVar("Error", bound=NagException)

_CONFLICT, _BAD_OPTION, _MISSING_OPTION, _FORMAT, _BAD_ACTION = 5001, 5002, 5003, 5006, 5007
_OTHER = 5000

# By the `fault` of a job's source or sink.
_OF_RECORDS = {
    "no record": (_BAD_OPTION, "Non-existing record number"),
    "cut record": (5016, "I/O past end of record on unformatted file"),
    "short record": (5016, "I/O past end of record on unformatted file"),
    "markers": (5017, "Unformatted file structure has been corrupted"),
    "cut off": (-1, "End of file"),
    "long direct record": (5018, "Write exceeds length of DIRECT access record"),
    "long line": (-2, "End of record"),
    "long record": (5016, "I/O past end of record on unformatted file"),
}


def connection_for_gfortran(
    table: UnitTable, unit: int, is_unformatted: bool, opener: Callable[[int, bool], Any] | None
) -> Connection:
    """A unit with no OPEN is ``fort.N``, and that takes in the advisory unit's number."""
    connection = table.find(unit)
    if connection and not (unit == ADVISORY_UNIT and isinstance(connection, StandardConnection)):
        return connection
    if unit < 0:
        message = "Unit number is negative and unit was not already opened with OPEN(NEWUNIT=...)"
        raise _with(UnitError(f"Unit {unit} is not connected."), _BAD_OPTION, message)
    with table.opening_implicitly():
        if unit not in table.by_unit and opener:
            opener(unit, is_unformatted)
        elif unit not in table.by_unit:
            form = "unformatted" if is_unformatted else "formatted"
            connect(table, unit, None, specifiers_of({"form": form}))
    return table.get(unit)


def check_for_gfortran(
    connection: Connection, control: Control, writes: bool, is_legacy: bool, is_being_read: bool
) -> None:
    """Refuse what gfortran refuses. The unit's lock is held."""
    if is_being_read:
        complaint = "is in the middle of a READ, whose item list cannot use it too"
        raise _with(connection.refusal(complaint), 5020, "Recursive I/O not allowed")
    info, specifiers = connection.info(), connection.specifiers
    if not info.closed and not (info.writable if writes else info.readable):
        verb, mode = ("Write", "READ") if writes else ("Read", "WRITE")
        complaint = "is read-only" if writes else "is write-only"
        message = f"Cannot {verb.lower()} {'to' if writes else 'from'} file opened for {mode}"
        raise _with(connection.refusal(complaint), _BAD_ACTION, message)
    try:
        control.check(connection)
    except UnitError as error:
        raise _with(error, *_mismatch(control, specifiers.form, specifiers.access)) from None
    is_past_end = specifiers.access == "sequential" and connection.bookmark.past_end
    if is_past_end and not is_legacy:
        message = (
            "Sequential READ or WRITE not allowed after EOF marker, "
            "possibly use REWIND or BACKSPACE"
        )
        raise _with(connection.refusal("is past the end of its file"), _CONFLICT, message)


def program_for_gfortran(fmt: str, has_dec_extensions: bool) -> bytes:
    try:
        return compiled.program(fmt)
    except NagValueError as error:
        raise _with(error, _FORMAT, error.detail) from None


def outcome_of(error: BaseException, records: object) -> tuple[int, str, bool]:
    """IOSTAT and IOMSG, and whether the error is one that no IOSTAT may catch."""
    if not isinstance(error, NagException):
        return _OTHER, type(error).__name__, True
    return *_outcome(error, getattr(records, "fault", "")), False


def _outcome(error: NagException, fault: str) -> Outcome:
    if outcome := getattr(error, "_gfortran", None) or _OF_RECORDS.get(fault):
        return outcome
    if isinstance(error, EndOfFileError):
        return -1, "End of file"
    if isinstance(error, EndOfRecordError):
        return -2, "End of record"
    if isinstance(cause := error.__cause__, Exception):
        number = getattr(cause, "errno", None)
        number = number if isinstance(number, int) and number > 0 else errno.EIO
        return number, str(getattr(cause, "strerror", None) or cause) or os.strerror(number)
    return _OTHER, error.detail.replace("\n", " ")


def _mismatch(control: Control, form: str | None, access: str) -> Outcome:
    if form == "unformatted" and control.fmt is not None:
        return _CONFLICT, "Format present for UNFORMATTED data transfer"
    if form == "formatted" and control.fmt is None:
        return _CONFLICT, "Missing format for FORMATTED data transfer"
    if access == "direct" and not control.rec:
        return _MISSING_OPTION, "Direct access data transfer requires record number"
    if control.rec:
        return _CONFLICT, f"Record number not allowed for {access} access data transfer"
    return _BAD_OPTION, "POS=specifier not allowed, Try OPEN with ACCESS='stream'"


def _with(error: Error, iostat: int, message: str) -> Error:
    vars(error)["_gfortran"] = iostat, message
    return error
