"""The blocks in which gfortran's code passes a statement's specifiers, and how a statement fails.

The offsets and flags are those that -fdump-tree-original and -fdump-rtl-expand show.
"""

import ctypes
import os
import struct
from collections.abc import Callable
from typing import NamedTuple

from nagio.errors import NagException, UnitError
from nagio.fortran.errors import StopError
from nagio.fortran.libraries.entries import memory
from nagio.fortran.libraries.entries.request import Request, entry
from nagio.fortran.libraries.extension import runtime
from nagio.units.connections.connection import Connection, StandardConnection

# gfortran's iostat numbers. A failure of the system has its errno.
SYSTEM_FAILURE, OPTION_CONFLICT, BAD_OPTION, MISSING_OPTION = 5000, 5001, 5002, 5003
ALREADY_OPEN, BAD_UNIT, INQUIRY_OF_INTERNAL_UNIT = 5004, 5005, 5018

UNLIMITED_RECL = 2**63 - 2**31 - 1
"""What INQUIRE says. As a default integer it is the greatest one."""

_HEAD = struct.Struct("IiPi")
_OUTCOME, _INTERNAL = 3, 1 << 14
_STANDARD_NAMES = {5: "stdin", 6: "stdout", 0: "stderr"}


class Slot(NamedTuple):
    """Where a specifier lies in its block, and the bit that says that the statement has it."""

    bit: int
    offset: int
    length_offset: int | None = None
    """For a string, whose address is at `offset`."""


class StatementFailure(Exception):
    """What IOSTAT and IOMSG are to be."""

    def __init__(self, iostat: int, message: str) -> None:
        self.iostat, self.message = iostat, message


class ParameterBlock:
    """The block of one statement."""

    def __init__(self, address: int) -> None:
        self.address = address
        self.flags, self.unit, self._source, self.line = _HEAD.unpack(
            ctypes.string_at(address, _HEAD.size)
        )

    def has(self, slot: Slot) -> bool:
        return bool(self.flags >> slot.bit & 1)

    def word(self, offset: int) -> int:
        return memory.integer_at(self.address + offset, 8)

    def place(self, slot: Slot) -> tuple[int, int]:
        """A string's address and length."""
        assert slot.length_offset is not None
        return self.word(slot.offset), self.word(slot.length_offset)

    def choice(self, slot: Slot) -> str:
        return memory.text_at(*self.place(slot)).lower()

    def place_in_source(self, request: Request, is_internal: bool = False) -> str:
        """The first line of gfortran's message about the statement."""
        place = f"At line {self.line} of file {memory.c_text_at(self._source)}"
        if is_internal or self.unit in (0, -1):
            return place
        name = (connection := request.find(self.unit)) and name_of(connection)
        return f"{place} (unit = {self.unit}" + (f", file = '{name}')" if name else ")")

    def stop_error(self, request: Request, message: str, is_internal: bool = False) -> StopError:
        """The error that ends a program which does not catch this statement's failure."""
        detail = f"{self.place_in_source(request, is_internal)}\nFortran runtime error: {message}"
        return StopError(detail, status=2, file=memory.c_text_at(self._source), line=self.line)


def name_of(connection: Connection) -> str | None:
    if isinstance(connection, StandardConnection):
        return _STANDARD_NAMES.get(connection.unit)
    return connection.name or ("(scratch)" if connection.file else None)


def errno_of(error: BaseException | None) -> int | None:
    """That of the system's failure which lies behind one of our errors."""
    while error and not (isinstance(error, OSError) and error.errno):
        error = error.__cause__
    return error.errno if isinstance(error, OSError) else None


Serving = Callable[[Request, ParameterBlock], None]


def statement(*names: str) -> Callable[[Serving], Serving]:
    """An entry point that takes a block. A failure goes to IOSTAT or ERR=, or is a StopError."""

    def add(function: Serving) -> Serving:
        @entry(*names)
        def served(request: Request, address: int) -> None:
            block = ParameterBlock(address)
            if block.flags & _OUTCOME:  # the compiled code has refused the unit's number
                return None
            if held := request.program.held_failures.pop(block.unit, None):
                return fail(request, block, *held)
            try:
                function(request, block)
            except StatementFailure as failure:
                cause = failure.__cause__
                fail(request, block, failure.iostat, os.fsencode(failure.message), cause)
            except NagException as error:
                number = errno_of(error)
                message = os.strerror(number) if number else error.detail
                fail(request, block, number or SYSTEM_FAILURE, os.fsencode(message), error)

        return function

    return add


def fail(
    request: Request,
    block: ParameterBlock,
    iostat: int,
    message: bytes,
    cause: BaseException | None,
) -> None:
    if 0 < iostat < SYSTEM_FAILURE:
        request.program.errno = iostat
    if not runtime().report(block.address, iostat, message):
        text = os.fsdecode(message)
        raise block.stop_error(request, text) from cause or _error_for(block, text)


def _error_for(block: ParameterBlock, message: str) -> NagException:
    return UnitError(f"The statement on unit {block.unit} failed: {message}.")


_ASYNCHRONOUS = Slot(18, 160, 168)


@entry("unhandled_failure")
def unhandled_failure(
    request: Request, address: int, iostat: int, message: bytes, cause: BaseException | None
) -> None:
    """A READ or WRITE has failed. If it is asynchronous, the WAIT for it may yet catch that."""
    block = ParameterBlock(address)
    is_internal = bool(block.flags & _INTERNAL)
    if block.has(_ASYNCHRONOUS) and block.choice(_ASYNCHRONOUS) == "yes" and not is_internal:
        request.program.held_failures.setdefault(block.unit, (iostat, message, cause))
    else:
        raise block.stop_error(request, os.fsdecode(message), is_internal) from cause


@entry("generate_error")
def generate_error(request: Request, address: int, iostat: int, message: int) -> None:
    fail(request, ParameterBlock(address), memory.int32(iostat), ctypes.string_at(message), None)
