"""gfortran's intrinsics that take a file's name. Like OPEN, they see a fake file system."""

import errno
import os
import stat
from collections.abc import Callable

from nagio.fortran.libraries.entries import memory, stopping
from nagio.fortran.libraries.entries.request import SERVED, Request, entry, entry_with_status
from nagio.fortran.statements.inquiry import inquire

_BOTH_KINDS = (4, 8)
_PERMISSIONS = {"r": os.R_OK, "w": os.W_OK, "x": os.X_OK, " ": os.F_OK}
_FACTS = ("dev", "ino", "mode", "nlink", "uid", "gid", "rdev", "size", "atime", "mtime", "ctime")
_MORE_FACTS = ("blksize", "blocks")
# These stay libgfortran's. They pass through Python so that the files are up to date for them.
_FORWARDED = (
    *("system", "system_sub", "execute_command_line_i4", "execute_command_line_i8"),
    *("chmod_func", "chmod_i4_sub", "chmod_i8_sub"),
)


def _status(request: Request, job: Callable[[], object]) -> int:
    """0, or the errno of the job's failure."""
    try:
        job()
    except OSError as error:
        request.program.errno = error.errno or errno.EIO
        return request.program.errno
    return 0


def _add_with_one_name(intrinsic: str, function: str, function_kinds: tuple[int, ...]) -> None:
    @entry_with_status(intrinsic, 1, function_kinds)
    def served(request: Request, kind: int, name: int, length: int) -> int:
        return _status(request, lambda: getattr(os, function)(memory.name_at(name, length)))


def _add_with_two_names(intrinsic: str, function: str) -> None:
    @entry_with_status(intrinsic, 2, _BOTH_KINDS)
    def served(
        request: Request, kind: int, old: int, new: int, old_size: int, new_size: int
    ) -> int:
        names = memory.name_at(old, old_size), memory.name_at(new, new_size)
        return _status(request, lambda: getattr(os, function)(*names))


def _add_stat(function: str) -> None:
    @entry_with_status(function, 2, _BOTH_KINDS)
    def served(request: Request, kind: int, name: int, array: int, length: int) -> int:
        path = memory.name_at(name, length)
        return _status(request, lambda: _put_facts(array, getattr(os, function)(path), kind))


_add_with_one_name("unlink", "unlink", ())
_add_with_one_name("chdir", "chdir", _BOTH_KINDS)
_add_with_two_names("rename", "rename")
_add_with_two_names("link", "link")
_add_with_two_names("symlnk", "symlink")
_add_stat("stat")
_add_stat("lstat")


def _put_facts(array: int, facts: object, kind: int) -> None:
    values = (int(getattr(facts, f"st_{name}", 0) or 0) for name in _FACTS + _MORE_FACTS)
    memory.put_integers(array, values, kind)


@entry_with_status("fstat", 2, _BOTH_KINDS)
def fstat(request: Request, kind: int, unit: int, array: int) -> int:
    if (connection := request.find(memory.integer_at(unit))) is None:
        return 0  # as gfortran has it
    if connection.file and connection.file.location:
        path = connection.file.location
        return _status(request, lambda: _put_facts(array, os.stat(path), kind))
    size = inquire(connection.unit, io_manager=request.manager).size
    mode = (stat.S_IFREG if size >= 0 else stat.S_IFIFO) | 0o600
    _put_facts(array, os.stat_result((mode, 0, 0, 1, 0, 0, max(size, 0), 0, 0, 0)), kind)
    return 0


@entry_with_status("getcwd", 1, ())
def getcwd(request: Request, kind: int, name: int, length: int) -> int:
    def job() -> None:
        if len(folder := os.fsencode(os.getcwd())) > length:
            raise OSError(errno.ERANGE, "")
        memory.put_text(name, length, folder)

    return _status(request, job)


@entry("access_func")
def access(request: Request, name: int, mode: int, name_length: int, mode_length: int) -> int:
    path, letters = (
        memory.name_at(name, name_length),
        set(memory.text_at(mode, mode_length).lower()),
    )
    if not letters <= _PERMISSIONS.keys():
        return -1

    def job() -> None:
        os.stat(path)
        if not os.access(path, sum(_PERMISSIONS[letter] for letter in letters)):
            raise OSError(errno.EACCES, "")

    return _status(request, job)


@entry("ierrno_i4", "ierrno_i8")
def ierrno(request: Request) -> int:
    return request.program.errno


@entry("gerror")
def gerror(request: Request, text: int, length: int) -> None:
    memory.put_text(text, length, os.strerror(request.program.errno))


@entry("perror_sub")
def perror(request: Request, text: int, length: int) -> None:
    stopping.tell(request, f"{memory.text_at(text, length)}: {os.strerror(request.program.errno)}")


def _forwarding(name: str) -> Callable[..., int]:
    return lambda request, *words: request.program.forward(name, *words)


SERVED.update({name: _forwarding(name) for name in _FORWARDED})
