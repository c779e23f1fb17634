"""gfortran's intrinsics that take a unit: FGETC, FPUTC, FSEEK, FTELL, FLUSH, ISATTY and others."""

import ctypes
import os
from collections.abc import Callable
from contextlib import suppress

from nagio.errors import UnitError
from nagio.fortran.libraries.entries import memory
from nagio.fortran.libraries.entries.request import SERVED, Request, entry, entry_with_status
from nagio.units.adapters import probing
from nagio.units.connections import loans
from nagio.units.connections.connection import Connection, StandardConnection
from nagio.units.connections.write_job import WriteJob

_FAILED = -1
_ALL_KINDS = (1, 2, 4, 8)
_DESCRIPTORS = {5: 0, 6: 1, 0: 2}


def _on_unit(request: Request, unit: int, job: Callable[[Connection], int]) -> int:
    """These intrinsics report every failure as a status."""
    if connection := request.find(unit):
        with suppress(UnitError), connection.lock:
            return job(connection)
    return _FAILED


def _get(request: Request, unit: int, text: int, length: int) -> int:
    def job(connection: Connection) -> int:
        with connection.job("read", connection.holds_binary):
            byte = connection.read(1)
            connection.renew_bookmark()
        memory.put_text(text, length, byte)
        loans.offer(connection, writes=False)
        return 0 if byte else _FAILED

    return _on_unit(request, unit, job)


def _put(request: Request, unit: int, text: int) -> int:
    def job(connection: Connection) -> int:
        connection.begin("write", connection.holds_binary)
        overwrites = connection.adapter.seekable and not isinstance(connection, StandardConnection)
        writing = WriteJob(connection, connection.holds_binary, overwrites)
        try:
            writing.write(memory.bytes_at(text, 1))
            writing.commit()
        except BaseException:
            writing.abandon()
            raise
        loans.offer(connection, writes=True)
        return 0

    return _on_unit(request, unit, job)


@entry_with_status("fgetc", 2, (), _ALL_KINDS)
def fgetc(request: Request, kind: int, unit: int, text: int, length: int) -> int:
    return _get(request, memory.integer_at(unit), text, length)


@entry_with_status("fget", 1, (), _ALL_KINDS)
def fget(request: Request, kind: int, text: int, length: int) -> int:
    return _get(request, 5, text, length)


@entry_with_status("fputc", 2, (), _ALL_KINDS)
def fputc(request: Request, kind: int, unit: int, text: int) -> int:
    return _put(request, memory.integer_at(unit), text)


@entry_with_status("fput", 1, (), _ALL_KINDS)
def fput(request: Request, kind: int, text: int) -> int:
    return _put(request, 6, text)


def _offset_of(connection: Connection) -> int:
    connection.require_seekable("asked for its position")
    with connection.job("look", connection.holds_binary):
        return connection.buffer.tell() if connection.buffer.adapter.marks_are_offsets else _FAILED


@entry("ftell")
def ftell(request: Request, unit: int) -> int:
    return _on_unit(request, memory.integer_at(unit), _offset_of)


def _ftell_subroutine(kind: int) -> Callable[[Request, int, int], None]:
    return lambda request, unit, offset: memory.put_integer(offset, ftell(request, unit), kind)


SERVED.update({f"ftell_i{kind}_sub": _ftell_subroutine(kind) for kind in _ALL_KINDS})


@entry("fseek_sub")
def fseek(request: Request, unit: int, offset: int, whence: int, status: int) -> None:
    def job(connection: Connection) -> int:
        here = _offset_of(connection)
        with connection.job("move", connection.holds_binary):
            origins = {os.SEEK_SET: 0, os.SEEK_CUR: here, os.SEEK_END: connection.buffer.size()}
            origin = origins.get(memory.integer_at(whence))
            if origin is None or (target := origin + memory.integer_at(offset, 8)) < 0:
                return _FAILED
            connection.go_to(target)
        return 0

    memory.put_integer(status, _on_unit(request, memory.integer_at(unit), job))


@entry("flush_i4", "flush_i8")
def flush(request: Request) -> None:
    """The runtime has brought every file object up to date before it calls Python."""


def descriptor_of(request: Request, unit: int) -> int:
    """-1 for a unit that has none, as when its file is in memory."""
    connection = request.find(unit)
    if isinstance(connection, StandardConnection):
        return _DESCRIPTORS[unit]
    descriptor = probing.descriptor_of(connection.exposed_stream()) if connection else None
    return _FAILED if descriptor is None else descriptor


@entry("fnum_i4", "fnum_i8")
def fnum(request: Request, unit: int) -> int:
    return descriptor_of(request, memory.integer_at(unit))


def _is_terminal(request: Request, unit: int) -> bool:
    connection = request.find(unit)
    return connection is not None and probing.is_terminal(connection.stream)


@entry("isatty_l4", "isatty_l8")
def isatty(request: Request, unit: int) -> int:
    return _is_terminal(request, memory.integer_at(unit))


def _terminal_name(request: Request, unit: int) -> bytes:
    with suppress(OSError):
        if _is_terminal(request, unit):
            return os.fsencode(getattr(os, "ttyname")(descriptor_of(request, unit)))  # noqa: B009
    return b""


@entry("ttynam_sub")
def ttynam_subroutine(request: Request, unit: int, name: int, length: int) -> None:
    memory.put_text(name, length, _terminal_name(request, memory.integer_at(unit)))


@entry("ttynam")
def ttynam(request: Request, result: int, length: int, unit: int) -> None:
    """The program frees the result."""
    name, strdup = _terminal_name(request, memory.int32(unit)), ctypes.CDLL(None).strdup
    strdup.restype = ctypes.c_void_p
    memory.put_integer(result, strdup(name) if name else 0, 8)
    memory.put_integer(length, len(name), 8)
