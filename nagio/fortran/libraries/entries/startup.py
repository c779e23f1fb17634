"""A main program's start and end: its options, its command line, and the files that it leaves."""

import ctypes
import os
from collections.abc import Collection

from nagio.errors import UnitError
from nagio.fortran.errors import StopError
from nagio.fortran.libraries.entries import layouts, memory
from nagio.fortran.libraries.entries.request import SERVED, ProgramState, Request, entry
from nagio.fortran.statements.closing import disconnect
from nagio.units.connections import ending
from nagio.units.connections.connection import Connection

_GNU_EXTENSIONS, _FORTRAN_2018 = 1 << 5, 1 << 9
_STANDARDS = {_FORTRAN_2018: 2018, 1 << 7: 2008, 1 << 4: 2003}
# As GCC's manual lists them: the standards to warn of and to allow, and whether to be pedantic,
# to print a backtrace, to show the sign of zero and to check bounds.
_USUAL_OPTIONS = (2116, -1, 0, 0, 1, 0)
_TRUNCATED, _MISSING = -1, 42
_CONSOLE_UNITS = (0, 6)


def begin_program(request: Request) -> Collection[Connection]:
    """Returns the connections that are not the program's own."""
    return set(request.connections())


def end_program(request: Request, others: Collection[Connection]) -> None:
    """Finish each record that is open, and close the files that the program has opened."""
    program = request.program
    failures: list[tuple[str, BaseException | None]] = []
    program.closed_consoles.clear()
    if program.has_changed_libgfortran:
        _give_options(request, _USUAL_OPTIONS)
    for connection in request.connections():
        is_implicit = connection.file and connection.name == f"fort.{connection.unit}"
        is_own = connection in program.opened or is_implicit
        try:
            if is_own and connection not in others:
                disconnect(connection.unit, request.manager)
            elif connection.unit not in _CONSOLE_UNITS:
                with connection.lock:
                    ending.end_record(connection)
        except UnitError as error:
            failures.append((error.detail, error))
    while program.held_failures:
        _, message, cause = program.held_failures.popitem()[1]
        failures.append((os.fsdecode(message), cause))
    for detail, cause in failures:
        raise StopError(f"Fortran runtime error: {detail}", status=2) from cause


def share_options(program: ProgramState) -> None:
    program.share_options(bool(program.layout or os.environ.get(layouts.CONVERT_VARIABLE)))


@entry("set_options")
def set_options(request: Request, count: int, address: int) -> None:
    given = (ctypes.c_int32 * memory.int32(count)).from_address(address)
    options = (*given, *_USUAL_OPTIONS[len(given) :])
    warned_of, allowed, is_pedantic, _, sign_zero, bounds = options[:6]
    program = request.program
    program.shows_negative_zero, program.is_legacy = bool(sign_zero), not warned_of
    allows = (year for bit, year in _STANDARDS.items() if allowed & bit)
    program.standard = next(allows, 1995) if is_pedantic else 0
    program.allows_shared_files = bool(allowed & _FORTRAN_2018)
    share_options(request.program)
    # Internal files and intrinsics need them too. A backtrace would take over Python's signals.
    if is_pedantic or bounds or program.is_legacy or not sign_zero or not allowed & _GNU_EXTENSIONS:
        _give_options(request, (warned_of, allowed, is_pedantic, 0, sign_zero, bounds))
        program.has_changed_libgfortran = True


def _give_options(request: Request, options: tuple[int, ...]) -> None:
    request.program.forward("set_options", len(options), (ctypes.c_int32 * len(options))(*options))


@entry("set_convert")
def set_convert(request: Request, code: int) -> None:
    request.program.layout["convert"] = layouts.BYTE_ORDERS[code & 3]
    share_options(request.program)


@entry("set_record_marker")
def set_record_marker(request: Request, size: int) -> None:
    request.program.layout["record_marker"] = memory.int32(size)
    share_options(request.program)


@entry("set_max_subrecord_length")
def set_longest_subrecord(request: Request, length: int) -> None:
    request.program.layout["longest_subrecord"] = memory.int32(length)
    share_options(request.program)


@entry("set_fpe")
def set_traps(request: Request) -> None:
    """A trap would end Python. `attach` has warned that there are none."""


@entry("set_args")
def set_arguments(request: Request, count: int, address: int) -> None:
    request.program.arguments = list((ctypes.c_char_p * memory.int32(count)).from_address(address))


@entry("iargc")
def argument_count(request: Request) -> int:
    return len(request.program.arguments) - 1


def _argument(request: Request, number: int) -> bytes | None:
    arguments = request.program.arguments
    return arguments[number] if 0 <= number < len(arguments) else None


def _add_command_line_intrinsics(kind: int) -> None:
    def answer(text: bytes | None, value: int, length: int, status: int, room: int) -> None:
        memory.put_text(value, room, text or b"")
        memory.put_integer(length, len(text or b""), kind)
        is_cut = value and len(text or b"") > room
        is_missing = text is None or (value and not room)
        memory.put_integer(status, _MISSING if is_missing else _TRUNCATED if is_cut else 0, kind)

    def getarg(request: Request, number: int, value: int, room: int) -> None:
        answer(_argument(request, memory.integer_at(number, kind)), value, 0, 0, room)

    def get_command_argument(request: Request, number: int, *others: int) -> None:
        answer(_argument(request, memory.integer_at(number, kind)), *others[:4])

    def get_command(request: Request, *words: int) -> None:
        answer(b" ".join(request.program.arguments), *words[:4])

    for function in (getarg, get_command_argument, get_command):
        SERVED[f"{function.__name__}_i{kind}"] = function


_add_command_line_intrinsics(4)
_add_command_line_intrinsics(8)
