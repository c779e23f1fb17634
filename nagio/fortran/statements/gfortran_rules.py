"""What compiled Fortran's READ and WRITE must meet: gfortran's refusals, numbers and messages."""

import errno
import os
import re
from collections.abc import Callable
from typing import Any, TypeVar

from nagio.errors import NagException, NagValueError, UnitError
from nagio.fortran.editing import compiled, format_parser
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
_LONGEST_QUOTE = 80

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
# Our words for what is wrong with a format, and gfortran's.
_OF_FORMATS = {
    r"'(.+)' is not recognised": r"Unexpected element '\1' in format",
    "in brackets": "Missing initial left parenthesis in format",
    "bracket is not closed": "Unexpected end of format string",
    "quoted string": "Unterminated character constant in format",
    "without its width": "Nonnegative width required in format",
    "without a point": "Period required in format",
    "without its number of digits": "Nonnegative width required in format",
    "without a number above 0": "Positive width required in format",
}
_ZERO_WIDTHS = {"G": 2008, "D": 2018, "E": 2018, "EN": 2018, "ES": 2018}  # since which standard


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


def program_for_gfortran(fmt: str, has_dec_extensions: bool, standard: int) -> bytes:
    """`standard` is the year of the one that a pedantic program is held to, or 0."""
    try:
        descriptors = format_parser.parse(fmt, has_dec_extensions).descriptors
    except NagValueError as error:
        raise _with(error, _FORMAT, _format_message(fmt, error.detail)) from None
    too_new = {name for name, year in _ZERO_WIDTHS.items() if 0 < standard < year}
    for name in (each.name for each in descriptors if each.width == 0 and each.name in too_new):
        place = fmt.upper().find(f"{name}0") + len(name) + 1
        refusal = NagValueError(f"Fortran {standard} has no edit descriptor {name}0.")
        raise _with(refusal, _FORMAT, _pointing("Zero width in format descriptor", fmt, place))
    return compiled.program(fmt)


def step_back_over(connection: Connection, tail: bytes) -> bool:
    """Go back to where a non-advancing WRITE stood in its record, if that still ends so."""
    so_far = connection.bookmark.written_so_far or 0
    if connection.specifiers.ends_records_otherwise:
        return False
    if so_far < len(tail) or not (connection.readable and connection.adapter.seekable):
        return False
    with connection.job("move"):
        start = connection.buffer.tell() - len(tail)
        if connection.buffer.read_at(start, len(tail)) != tail:
            return False
        connection.buffer.seek(start)
        connection.note_step_back()
        connection.bookmark.stop_writing_at(so_far - len(tail))
    return True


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
    if form == "unformatted" and control.fmt == "namelist":
        return _CONFLICT, "Namelist formatting for unit connected with FORM='UNFORMATTED'"
    if form == "unformatted" and control.fmt is not None:
        return _CONFLICT, "Format present for UNFORMATTED data transfer"
    if form == "formatted" and control.fmt is None:
        return _CONFLICT, "Missing format for FORMATTED data transfer"
    if access == "direct" and not control.rec:
        return _MISSING_OPTION, "Direct access data transfer requires record number"
    if control.rec:
        return _CONFLICT, f"Record number not allowed for {access} access data transfer"
    return _BAD_OPTION, "POS=specifier not allowed, Try OPEN with ACCESS='stream'"


def _format_message(fmt: str, detail: str) -> str:
    place, cause = next(iter(re.findall(r"at position (\d+): (.*)", detail)), (1, detail))
    found = ((re.search(ours, cause), theirs) for ours, theirs in _OF_FORMATS.items())
    message = next((match.expand(theirs) for match, theirs in found if match), cause)
    return _pointing(message, fmt, int(place) + fmt[int(place) - 1 :].startswith(" "))


def _pointing(message: str, fmt: str, place: int) -> str:
    return f"{message}\n{fmt[:_LONGEST_QUOTE]}\n{'^':>{min(place, _LONGEST_QUOTE)}}"


def _with(error: Error, iostat: int, message: str) -> Error:
    vars(error)["_gfortran"] = iostat, message
    return error
