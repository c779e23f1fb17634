"""What a path leads to."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

from nagio.errors import MissingFileError, UnitError
from nagio.support import system
from nagio.support.arguments import wrong_type
from nagio.support.text import cause_of, printable

PathName: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]

_STANDARD = {"/dev/stdin": 0, "/dev/stdout": 1, "/dev/stderr": 2}
_MOST_LINKS = 40
_FOLDER = ContextVar("nagio.folder", default="")


def is_path(candidate: object) -> bool:
    # Some file objects are path-like too, and some paths have a `read` method; none is "closed".
    return isinstance(candidate, str | bytes | os.PathLike) and not hasattr(candidate, "closed")


def path_name(path: Any, argument: str = "path") -> str:
    if not is_path(path):
        raise wrong_type(argument, "a path", path)
    return os.fsdecode(path)


@contextmanager
def working_in(folder: str) -> Iterator[None]:
    """Make relative names start from `folder`, for this thread or task and for nagio alone."""
    token = _FOLDER.set(folder)
    try:
        yield
    finally:
        _FOLDER.reset(token)


def for_system(name: str) -> str:
    """The name as it must be given to the system."""
    folder = _FOLDER.get()
    return os.path.join(folder, name) if folder and name else name


def exists(name: str) -> bool:
    return os.path.exists(for_system(name))


def status_of(name: str) -> os.stat_result | None:
    try:
        return os.stat(for_system(name))
    except (OSError, ValueError):
        return None


def identity(name: str) -> tuple[int, int] | None:
    status = status_of(name)
    return system.identity(status) if status else None


def size_of(name: str) -> int:
    """-1 if there is no such file."""
    status = status_of(name)
    return status.st_size if status else -1


def permissions_of(name: str) -> tuple[bool, bool]:
    """Whether the file may be read, and whether it may be written."""
    return os.access(for_system(name), os.R_OK), os.access(for_system(name), os.W_OK)


def are_same(name: str, other: str) -> bool:
    if key := identity(name):
        return key == identity(other)
    return exists(name) and spelling(name) == spelling(other)


def spelling(name: str) -> str:
    """One way to write the path, for a file that has no `identity`."""
    return os.path.normcase(os.path.realpath(for_system(name)))


def descriptor_named(name: str) -> int | None:
    """The descriptor of this process that a name such as /dev/stdout stands for, if any."""
    pattern = rf"/(?:dev|proc/(?:self|thread-self|{os.getpid()}(?:/task/\d+)?))/fd/(\d{{1,9}})"
    try:
        for _ in range(_MOST_LINKS):
            folder, last = os.path.split(os.path.abspath(for_system(name)))
            if last.isdigit() or last.startswith("std"):
                name = os.path.join(os.path.realpath(folder), last)
                if found := re.fullmatch(pattern, name):
                    return int(found[1])
                if name in _STANDARD:
                    return _STANDARD[name]
            name = os.path.join(folder, os.readlink(name))
    except (OSError, ValueError):  # it is no link
        pass
    return None


def is_special(name: str) -> bool:
    """Whether `name` is a device, a pipe or no file name at all, so that it cannot be replaced."""
    if "\0" in name or not os.path.basename(name) or descriptor_named(name) is not None:
        return True
    status = status_of(name)
    return status is not None and not stat.S_ISREG(status.st_mode)


def is_named_pipe(name: str) -> bool:
    status = status_of(name)
    return status is not None and stat.S_ISFIFO(status.st_mode) and descriptor_named(name) is None


def remove(name: str) -> None:
    try:
        os.remove(for_system(name))
    except OSError as error:
        raise failure("delete", name, error) from error


def failure(action: str, name: str, error: Exception, purpose: str = "") -> UnitError:
    kind = MissingFileError if isinstance(error, FileNotFoundError) else UnitError
    return kind(f"Cannot {action} '{printable(name)}'{purpose}: {cause_of(error)}.")
