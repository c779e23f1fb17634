"""REWIND, BACKSPACE, ENDFILE, FLUSH and WAIT, with gfortran's rules and messages."""

import errno
import os

from nagio.fortran.libraries.entries import layouts, memory
from nagio.fortran.libraries.entries.blocks import (
    BAD_OPTION,
    BAD_UNIT,
    OPTION_CONFLICT,
    ParameterBlock,
    Slot,
    StatementFailure,
    statement,
)
from nagio.fortran.libraries.entries.request import Request
from nagio.fortran.statements import positioning
from nagio.units.connections.specifiers import Specifiers

_ID, _ONLY_ID, _BAD_ID = Slot(7, 48), 1, 5019


def _system_failure(number: int) -> StatementFailure:
    return StatementFailure(number, os.strerror(number))


@statement("st_rewind")
def rewind(request: Request, block: ParameterBlock) -> None:
    if (connection := request.find(block.unit)) is None:
        return
    if connection.specifiers.access == "direct":
        raise StatementFailure(BAD_OPTION, "Cannot REWIND a file opened for DIRECT access")
    if not (info := connection.info()).seekable and not info.closed:
        raise _system_failure(errno.ESPIPE)
    positioning.rewind(block.unit, io_manager=request.manager)


@statement("st_backspace")
def backspace(request: Request, block: ParameterBlock) -> None:
    if (connection := request.find(block.unit)) is None:
        raise StatementFailure(BAD_UNIT, "Unattached unit")
    if connection.specifiers.access == "direct":
        raise StatementFailure(OPTION_CONFLICT, "Cannot BACKSPACE a file opened for DIRECT access")
    if connection.specifiers.access == "stream" and connection.holds_binary:
        raise StatementFailure(OPTION_CONFLICT, "Cannot BACKSPACE an unformatted stream file")
    positioning.backspace(block.unit, io_manager=request.manager)


@statement("st_endfile")
def endfile(request: Request, block: ParameterBlock) -> None:
    if (connection := request.find(block.unit)) is None:
        if block.unit < 0:
            raise StatementFailure(BAD_OPTION, "Bad unit number in statement")
        layout = layouts.layout_for(request, block.unit)
        connection = request.connect(block.unit, None, Specifiers(**layout))
    if connection.specifiers.access == "direct":
        message = "Cannot perform ENDFILE on a file opened for DIRECT access"
        raise StatementFailure(OPTION_CONFLICT, message)
    if connection.specifiers.access == "sequential" and connection.bookmark.past_end:
        message = "Cannot perform ENDFILE on a file already positioned after the EOF marker"
        raise StatementFailure(OPTION_CONFLICT, message)
    if not (info := connection.info()).writable and not info.closed:
        raise _system_failure(errno.EINVAL)
    positioning.endfile(block.unit, io_manager=request.manager)


@statement("st_flush")
def flush(request: Request, block: ParameterBlock) -> None:
    """The runtime has tried to hand the output over already, so this only repeats a failure."""
    if (connection := request.find(block.unit)) is None:
        raise StatementFailure(-BAD_UNIT, "Specified UNIT in FLUSH is not connected")
    connection.recall()


@statement("st_wait", "st_wait_async")
def wait(request: Request, block: ParameterBlock) -> None:
    """Every transfer is complete when it returns. `statement` reports one that has failed."""
    is_waiting = block.has(_ID) and request.find(block.unit)
    if is_waiting and memory.integer_at(block.word(_ID.offset)) not in (0, _ONLY_ID):
        raise StatementFailure(_BAD_ID, "Bad ID in WAIT statement")
