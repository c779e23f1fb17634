"""What a path leads to."""

import os
import re
import stat
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from nagio.errors import MissingFileError, UnitError
from nagio.support.arguments import wrong_type
from nagio.support.text import cause_of, printable

PathName: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]

_STANDARD = {"/dev/stdin": 0, "/dev/stdout": 1, "/dev/stderr": 2}
_MOST_LINKS = 40


def is_path(candidate: object) -> bool:
    # Some file objects are path-like too, and some paths have a `read` method; none is "closed".
    return isinstance(candidate, str | bytes | os.PathLike) and not hasattr(candidate, "closed")


def path_name(path: Any, argument: str = "path") -> str:
    if not is_path(path):
        raise wrong_type(argument, "a path", path)
    return os.fsdecode(path)


def exists(name: str) -> bool:
    return os.path.exists(name)


def status_of(name: str) -> os.stat_result | None:
    try:
        return os.stat(name)
    except (OSError, ValueError):
        return None


def identity(name: str) -> tuple[int, int] | None:
    status = status_of(name)
    return (status.st_dev, status.st_ino) if status else None


def size_of(name: str) -> int:
    """-1 if there is no such file."""
    status = status_of(name)
    return status.st_size if status else -1


def permissions_of(name: str) -> tuple[bool, bool]:
    """Whether the file may be read, and whether it may be written."""
    return os.access(name, os.R_OK), os.access(name, os.W_OK)


def are_same(name: str, other: str) -> bool:
    return identity(name) == identity(other) is not None


def descriptor_named(name: str) -> int | None:
    """The descriptor of this process that a name such as /dev/stdout stands for, if any."""
    pattern = rf"/(?:dev|proc/(?:self|thread-self|{os.getpid()}(?:/task/\d+)?))/fd/(\d{{1,9}})"
    try:
        for _ in range(_MOST_LINKS):
            folder, last = os.path.split(os.path.abspath(name))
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


def is_folder(name: str) -> bool:
    return os.path.isdir(name)


def files_in(folder: str, is_wanted: Callable[[str], bool] = bool) -> list[str]:
    """The files at any depth, by their relative names, with slashes. Links are followed."""

    def below(prefix: str, ancestors: set[object]) -> Iterator[str]:
        here = os.path.join(folder, prefix)
        if (key := identity(here)) in ancestors:  # a link that leads back up
            return
        try:
            names = [prefix + entry for entry in sorted(os.listdir(here))]
        except OSError as error:
            raise failure("list", here, error) from error
        for name in filter(is_wanted, names):
            status = status_of(path := os.path.join(folder, name))
            if status and stat.S_ISDIR(status.st_mode):
                yield from below(f"{name}/", {*ancestors, key})
            elif status and not stat.S_ISREG(status.st_mode):
                raise UnitError(f"'{printable(path)}' is a pipe or a device, and not a file.")
            else:
                yield name

    return list(below("", set()))


def remove(name: str) -> None:
    try:
        os.remove(name)
    except OSError as error:
        raise failure("delete", name, error) from error


def failure(action: str, name: str, error: Exception, purpose: str = "") -> UnitError:
    kind = MissingFileError if isinstance(error, FileNotFoundError) else UnitError
    return kind(f"Cannot {action} '{printable(name)}'{purpose}: {cause_of(error)}.")
