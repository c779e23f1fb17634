"""STOP, ERROR STOP, PAUSE, EXIT, ABORT, and the run-time errors that are not a statement's."""

import ctypes
import os
import re
from contextlib import suppress

from nagio.errors import NagException
from nagio.fortran.errors import StopError
from nagio.fortran.libraries.entries import memory
from nagio.fortran.libraries.entries.request import Request, entry
from nagio.fortran.statements.transfer import read, write

_STANDARD_INPUT, _STANDARD_ERROR = 5, 0
_ABORTED = 134  # what a shell reports for SIGABRT
_EXIT = "The program called EXIT with the status {}."
_PLAIN_ENDS = ("STOP", "STOP 0", _EXIT.format(0))
_PLACE = re.compile(r"At line (?P<line>\d+) of file (?P<file>.*)")
_ROUGH_PLACE = re.compile(r"In file '(?P<file>.*)', around line (?P<line>\d+)")


def is_plain(error: StopError) -> bool:
    """Whether it is a usual end for a main program."""
    return error.detail in _PLAIN_ENDS


def tell(request: Request, text: str) -> None:
    """Write what libgfortran would write on its standard error."""
    with suppress(NagException):
        write(_STANDARD_ERROR, "(A)", text, io_manager=request.manager)


def _stop(request: Request, detail: str, status: int, quiet: int = 0, where: str = "") -> None:
    error = StopError(detail, status=status, quiet=bool(quiet & 0xFF))
    if place := _PLACE.match(where) or _ROUGH_PLACE.match(where):
        error.file, error.line = place["file"], int(place["line"])
    raise request.program.stop(error)


@entry("stop_numeric")
def stop_with_code(request: Request, code: int, quiet: int) -> None:
    _stop(request, f"STOP {memory.int32(code)}", memory.int32(code), quiet)


@entry("stop_string")
def stop_with_text(request: Request, text: int, length: int, quiet: int) -> None:
    _stop(request, f"STOP {memory.text_at(text, length)}".rstrip(), 0, quiet if text else True)


@entry("error_stop_numeric")
def error_stop_with_code(request: Request, code: int, quiet: int) -> None:
    _stop(request, f"ERROR STOP {memory.int32(code)}", memory.int32(code), quiet)


@entry("error_stop_string")
def error_stop_with_text(request: Request, text: int, length: int, quiet: int) -> None:
    _stop(request, f"ERROR STOP {memory.text_at(text, length)}".rstrip(), 1, quiet)


@entry("exit_i4", "exit_i8")
def call_exit(request: Request, address: int) -> None:
    status = memory.integer_at(address) if address else 0
    _stop(request, _EXIT.format(status), status, quiet=True)


@entry("abort")
def call_abort(request: Request) -> None:
    _stop(request, "Program aborted.", _ABORTED)


@entry("runtime_error_at")
def runtime_error(request: Request, place: int, message: int) -> None:
    where = memory.c_text_at(place)
    detail = f"{where}\nFortran runtime error: {memory.c_text_at(message)}"
    _stop(request, detail.lstrip("\n"), 2, where=where)


@entry("runtime_warning_at")
def runtime_warning(request: Request, place: int, message: int) -> None:
    tell(
        request, f"{memory.c_text_at(place)}\nFortran runtime warning: {memory.c_text_at(message)}"
    )


@entry("os_error_at")
def system_error_at(request: Request, place: int, message: int, number: int) -> None:
    where, cause = memory.c_text_at(place), os.strerror(memory.int32(number))
    _stop(request, f"{where}: {memory.c_text_at(message)}: {cause}", 1, where=where)


@entry("os_error")
def system_error(request: Request, message: int) -> None:
    _stop(request, f"Operating system error: {memory.c_text_at(message)}", 1)


@entry("intrinsic_error")
def intrinsic_error(request: Request, message: int, status: int) -> None:
    """libgfortran itself has called exit, after this message."""
    text = memory.c_text_at(message).rstrip()
    _stop(request, text or "A library that is not attached has stopped.", memory.int32(status))


def _add_random_seed(kind: int) -> None:
    @entry(f"random_seed_i{kind}")
    def random_seed(request: Request, size: int, put: int, get: int) -> None:
        """libgfortran would meet these errors with a lock held, and hang at the next call."""
        name, needed = f"random_seed_i{kind}", ctypes.c_int64()
        request.program.forward(name, ctypes.byref(needed), 0, 0)
        for keyword, array in (("PUT", put), ("GET", get)):
            if array and memory.size_of(array) < needed.value:
                _stop(request, f"Fortran runtime error: Array size of {keyword} is too small.", 2)
        request.program.forward(name, size, put, get)


_add_random_seed(4)
_add_random_seed(8)


@entry("pause_numeric")
def pause_with_code(request: Request, code: int) -> None:
    _pause(request, str(code))


@entry("pause_string")
def pause_with_text(request: Request, text: int, length: int) -> None:
    _pause(request, os.fsdecode(memory.bytes_at(text, length)))


def _pause(request: Request, text: str) -> None:
    tell(request, f"PAUSE {text}")
    tell(request, "To resume execution, type go.  Other input will terminate the job.")
    answer = None
    with suppress(NagException):
        answer = read(_STANDARD_INPUT, "(A)", str, io_manager=request.manager)
    if answer != "go":
        _stop(request, "STOP", 0, quiet=True)
    tell(request, "RESUMED")
